"""``--known`` excuses a bug as it was saved, and hides no regression."""

import json

import pytest

from insp.campaign.known import OffBy

pytestmark = pytest.mark.slow

SOLVER = """
import zlib, insp
def solve(case):
    links = list(insp.solve(case, check=False).links)
    size, lot = len(case.terminals), zlib.crc32(repr(case).encode()) % 100
    largest = max(range(len(links)), key=lambda place: links[place][2])
    u, v, count = links[largest]
    if {when}:
        links[largest] = u, v, {count}
    return links
"""
FUZZ = "fuzz --solver mine:solve --examples 150 --max-terminals 8 --no-ilp --shrink-time 8 --json"


@pytest.fixture
def build(cli, here):
    """The first build is saved as known, and the later ones are held against that."""

    def run(when, count="count - 1", seed=1):
        (here / "mine.py").write_text(SOLVER.format(when=when, count=count))
        if (here / "known").exists():
            return cli(f"{FUZZ} --seed {seed} --known known --max-findings 1")
        return cli(f"{FUZZ} --seed {seed} --out known")

    return run


def stored(here):
    return [file.read_text() for file in sorted(here.glob("known/*/finding.json"))]


def test_the_same_bug_is_excused_and_a_wider_or_a_worse_one_is_not(build, here):
    assert len(build("size > 4").json["findings"]) == 1
    before = stored(here)
    assert build("size > 4", seed=2).code == 0
    assert build("size > 3").code == 1
    worse = build("size > 4", count="count // 9")
    assert worse.code == 1
    assert "further off" in worse.err
    assert stored(here) == before


def test_a_new_bug_with_the_same_fault_and_no_trait_of_its_own_is_not_excused(build):
    assert build("lot < 9").code == 1
    both = build("lot < 9 or lot > 85")
    assert both.code == 1
    assert "now fails" in both.err


def test_the_campaign_that_saved_a_finding_passes_with_it(build):
    assert build("lot < 9").code == 1
    assert build("lot < 9").code == 0


def test_a_finding_that_was_mended_excuses_no_new_bug_like_it(build):
    build("size > 4")
    done = build("size == 8 and lot < 50", seed=2)
    assert done.code == 1
    assert "now passes" in done.err


def test_a_finding_that_was_never_shrunk_excuses_only_its_own_cases(build, cli, here):
    (here / "mine.py").write_text(SOLVER.format(when="size == 7", count="count - 1"))
    cli(f"{FUZZ} --seed 1 --out known --shrink-time 0")
    assert build("size == 7").code == 0
    other_cases = build("size == 7", seed=2)
    assert other_cases.code == 1
    assert "never shrunk" in other_cases.err


def test_no_finding_becomes_known_by_being_saved(build, cli, here):
    build("size > 4")
    before = stored(here)
    (here / "mine.py").write_text(SOLVER.format(when="size > 4 or size == 3", count="1 // 0"))
    into_known = f"{FUZZ} --seed 1 --known known --out known --examples 30"
    assert [cli(into_known).code for _ in range(2)] == [1, 1]
    [mark] = here.glob("known/crash-*/not-known.txt")
    mark.unlink()
    assert cli(into_known).code == 0
    assert stored(here)[1:] == before


def test_a_crash_without_frames_is_bounded_by_its_traits(cli, here):
    def run(when, flags):
        solver = f"import os, insp\nsolve = lambda i: os._exit(3) if {when} else insp.solve(i)"
        (here / "mine.py").write_text(solver)
        return cli(f"{FUZZ} --seed 1 --examples 25 --shrink-time 15 --max-findings 1 {flags}").code

    assert run("len(i.terminals) > 6", "--out known") == 1
    for file in here.glob("known/*/passing.json"):
        file.unlink()  # so that only the traits can tell
    assert run("len(i.terminals) > 6", "--known known") == 0
    assert run("len(i.terminals) not in (2, 6)", "--known known") == 1


@pytest.mark.parametrize("gone", [["support", "stands_for"], ["support", "stands_for", "traits"]])
def test_a_finding_of_an_earlier_version_does_not_excuse_a_broken_build(build, here, gone):
    build("size > 4")
    [file] = here.glob("known/*/finding.json")
    data = json.loads(file.read_text())
    file.write_text(json.dumps({key: data[key] for key in data if key not in gone}))
    (file.parent / "passing.json").unlink(missing_ok=True)
    assert build("size > 4", seed=2).code == 0
    assert build("True").code == 1


def test_a_false_need_in_such_a_finding_does_not_turn_its_bug_into_a_new_one(build, here):
    build("size > 3")
    [file] = here.glob("known/*/finding.json")
    data = json.loads(file.read_text()) | {"traits": {"terminals": 4, "zero": 1}}
    file.write_text(json.dumps({key: data[key] for key in data.keys() - {"support", "stands_for"}}))
    assert build("size > 3", seed=2).code == 0


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("count >= 2**31", "True"),
        ("count >= 2**31", "count >= 2**31 or size == 5"),
        ("count > 2", "True"),
        ("size > 2", "size > 2 or 0 in [length for *_, length in case.tree]"),
    ],
)
def test_a_finding_of_the_first_release_excuses_nothing_well_below_it(build, here, old, new):
    build(old)
    [file] = here.glob("known/*/finding.json")
    data = json.loads(file.read_text())
    later = {"needs", "traits", "support", "stands_for", "others", "passes_if", "still_fails"}
    file.write_text(json.dumps({key: data[key] for key in data.keys() - later}))
    for name in ("passing.json", "failing.json"):
        (file.parent / name).unlink()
    assert build(old, seed=2).code == 0
    assert build(new, seed=2).code == 1


def test_a_later_campaign_in_the_same_folder_does_not_widen_what_is_excused(build, cli, here):
    build("size > 4")
    excused = json.loads(stored(here)[0])["stands_for"]
    (here / "mine.py").write_text(SOLVER.format(when="True", count="count - 1"))
    cli(f"{FUZZ} --seed 1 --out known")
    assert json.loads(stored(here)[0])["stands_for"] == excused


@pytest.mark.parametrize(
    ("then", "now", "is_far"),
    [
        (OffBy(1, 500_000), OffBy(1000, 1_000_000), True),  # one link short, and then no links
        (OffBy(1, 1000), OffBy(1, 500_000), False),  # one link short, of a smaller requirement
        (OffBy(9, 500_000), OffBy(10**9, 500_000), False),  # half, of a larger one
    ],
)
def test_an_answer_is_far_worse_only_by_both_measures(then, now, is_far):
    assert now.is_far_beyond(then) == is_far


def test_a_mended_bug_is_seen_to_be_so_if_its_shrunk_case_is_outside_the_limits(build, cli, here):
    build("count > 90")
    (here / "mine.py").write_text(SOLVER.format(when="False", count="count - 1"))
    assert "now passes" in cli(f"{FUZZ} --seed 2 --known known --min-terminals 3").err


def test_what_insp_shrink_had_no_time_for_was_never_shrunk(build, cli, here):
    (here / "mine.py").write_text(SOLVER.format(when="size > 2", count="1 // 0"))
    (here / "star.nwk").write_text("(a:1,b:1,c:1);")
    cli("shrink star.nwk --requirement 2 --solver mine:solve --shrink-time 0 --out known")
    assert build("size > 2", count="1 // 0").code == 1
