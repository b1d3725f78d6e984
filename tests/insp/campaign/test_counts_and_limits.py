"""A campaign counts only different cases, keeps to its time, and loses no failure."""

import resource
import subprocess
from xml.etree import ElementTree

import pytest

from certify import Instance
from insp.campaign import finding_files
from insp.cases.distinct import Digests, digest

OWN = """
import itertools, os, threading, time, insp
from certify import Instance
from hypothesis import assume, strategies as st
def chain(size):
    names = [f"c{i}" for i in range(size)]
    return insp.uniform_instance(names, [(u, v, 2) for u, v in itertools.pairwise(names)])
five = st.integers(2, 6).map(chain)
def pair(length): return Instance([("a", "b", length)], None, [("a", "b", 2)])
calls = itertools.count()
@st.composite
def with_a_dry_spell(draw):
    length = draw(st.integers(1, 10**9))
    assume(not 150 < next(calls) < 3000)
    return pair(length)
never = st.integers().filter(lambda n: False)
def after_a_wait(length):
    time.sleep(600 * (next(calls) > 20) + 0.2)
    return pair(length)
slow = st.integers(1, 10**9).map(after_a_wait)
def logged(i):
    print(ascii(i), file=open("seen", "a"))
    return insp.solve(i, check=False)
lock = threading.Lock()
def locking(i):
    if not os.path.exists("mended"):
        lock.acquire()
    return insp.solve(i, check=False)
def stalls(i):
    if next(calls) == 3 and not os.path.exists("stalled"):
        open("stalled", "w").close()
        time.sleep(99)
    return insp.solve(i, check=False)
def empty(i): return []
"""
FUZZ = "fuzz --seed 1 --no-ilp"
TINY = "--max-terminals 2 --max-nodes 2 --max-requirement 3 --max-length 1 --names plain"


@pytest.fixture(autouse=True)
def own(here):
    (here / "own.py").write_text(OWN)


@pytest.mark.parametrize("jobs", ["1", pytest.param("2", marks=pytest.mark.slow)])
def test_a_strategy_with_five_cases_is_reported_as_five(cli, jobs):
    data = cli(f"{FUZZ} --strategy own.py:five --examples 300 --jobs {jobs} --json").json
    assert (data["cases"], data["judged"]) == (5, 5)
    assert sum(data["coverage"]["terminals"].values()) == 5


def test_narrow_limits_count_each_case_once_and_say_that_there_are_no_more(cli, here):
    done = cli(f"{FUZZ} --solver own:logged --examples 300 {TINY}")
    seen = (here / "seen").read_text().splitlines()
    assert (
        f"no findings in {len(set(seen))} cases, the only different ones in 900 draws" in done.out
    )
    assert len(seen) <= 2 * len(set(seen)) < 600
    assert done.code == 0
    assert len(set(cli(f"generate --seed 1 --examples 300 {TINY}").out.splitlines())) == len(
        set(seen)
    )


def test_a_repeat_is_replaced_by_a_further_draw(cli, here):
    flags = "--max-terminals 3 --max-requirement 3 --max-length 2 --names plain --json"
    data = cli(f"{FUZZ} --solver own:logged --examples 150 {flags}").json
    assert data["drawn"] > data["cases"] == 150
    assert len(set((here / "seen").read_text().splitlines())) == 150


def test_digests_are_told_apart():
    had = Digests()
    items = [digest(Instance([("a", "b", 2**number)])) for number in range(1, 2000)]
    assert all(map(had.add, items))
    assert not any(map(had.add, items))


@pytest.mark.slow
def test_rounds_with_no_valid_draw_do_not_end_a_campaign(cli):
    done = cli(f"{FUZZ} --strategy own.py:with_a_dry_spell --examples 400 --json")
    assert (done.code, done.json["cases"]) == (0, 400)
    assert "only while the same modules are imported" in done.err


@pytest.mark.slow
def test_a_strategy_that_never_gives_a_case_is_refused(cli):
    done = cli(f"{FUZZ} --strategy own.py:never --examples 5")
    assert done.code == 2
    assert "no valid case" in done.err


@pytest.mark.slow
def test_the_time_holds_while_a_strategy_draws(cli):
    """If it did not, this would take ten minutes."""
    done = cli(f"{FUZZ} --strategy own.py:slow --time 6 --json")
    assert done.code == 0
    assert 0 < done.json["cases"] < 21


@pytest.mark.parametrize(
    "flags",
    [
        "--min-terminals 10^12",
        "--max-terminals 10^9",
        "--max-nodes 10^11",
        "--min-terminals 10^5 --only uniform",
    ],
)
@pytest.mark.parametrize("command", ["fuzz", "generate"])
def test_a_size_that_cannot_fit_in_memory_is_refused(cli, command, flags):
    done = cli(f"{command} {flags}")
    assert done.code == 2
    assert f"{flags.split()[0]} is too large" in done.err


def test_a_limit_on_the_process_counts_as_its_memory():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    line = ["insp", "generate", "--min-terminals", "900000"]
    done = subprocess.run(line, preexec_fn=limit, capture_output=True, text=True)
    assert "1.0 GB of memory" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("tracing", ["", "--no-coverage"])
def test_a_hang_that_needs_an_earlier_call_is_a_finding(cli, here, tracing):
    small = f"{tracing} --max-terminals 4 --max-nodes 6 --timeout 0.7 --shrink-time 8"
    done = cli(f"{FUZZ} --solver own:locking --examples 8 {small} --json")
    [finding] = done.json["findings"]
    assert (finding["fault"], finding["signature"]) == ("flaky", "timeout")
    assert cli("replay insp-findings").code == 1
    (here / "mended").touch()
    assert cli("replay insp-findings").code == 0


@pytest.mark.slow
def test_a_stall_that_does_not_come_again_is_only_slow(cli):
    done = cli(
        f"{FUZZ} --solver own:stalls --examples 8 --max-nodes 9 --timeout 1 --no-coverage --json"
    )
    assert (done.code, done.json["slow"]) == (0, 1)


@pytest.mark.parametrize("step", ["write_original", "replace_case"])
def test_a_failure_that_cannot_be_saved_is_still_shown(cli, monkeypatch, step):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(finding_files, step, full)
    done = cli(f"{FUZZ} --solver own:empty --examples 3 --shrink-time 2 --junit j.xml")
    assert done.code == 2
    assert "No space left" in done.err
    assert '  not saved     {"format": "insp-instance/1"' in done.out
    assert "1 failure that could not be saved" in done.out.splitlines()[-1]
    assert ElementTree.parse("j.xml").find(".//failure") is not None


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("--solver ilp --solver direct", "--solver is given more than once"),
        ("--io text", "--io has no effect without --command"),
        ("--no-coverage", "--no-coverage has no effect"),
        ("--exhaustive --seed 3", "--seed has no effect"),
        ("--memory 500", "--memory has no effect"),
        ("--json --verbose", "--verbose has no effect"),
    ],
)
def test_a_flag_that_does_nothing_gets_a_note(cli, flags, note):
    done = cli(f"fuzz --examples 1 {flags}")
    assert f"note: {note}" in done.err
    assert done.code == 0


def test_flags_that_work_get_none(cli):
    assert "note" not in cli("fuzz --examples 1 --examples 1 --seed 3 --names plain --verbose").err
