"""Replay and the debugger keep to a finding's classes and ratio, and say which case fails."""

import subprocess

import pytest

pytestmark = pytest.mark.slow

SOLVERS = """
import os, insp
def mended(): return os.path.exists("mended")
def large(i): return max(r for *_, r in i.requirements) >= 5
def from_four(i):
    assert len(i.terminals) >= 4
    return [] if large(i) and not mended() else insp.solve(i, check=False)
def heuristic(i):
    assert len(i.terminals) >= 3
    times = 3 if large(i) and not mended() else 2
    return [(u, v, times * count) for u, v, count in insp.solve(i, check=False).links]
def empty(i): return []
def logged(i): return print(len(i.terminals), file=open("sizes", "a")) or []
def half_mended(i):
    size = len(i.terminals)
    return insp.solve(i, check=False) if size < 4 else 1 / 0
calls = []
def declining(i):
    calls.append(i)
    if len(i.terminals) > 3:
        raise insp.Unsupported("too many")
    return [] if len(calls) > 5 else insp.solve(i, check=False)
"""
FUZZ = "fuzz --examples 20 --seed 1 --max-terminals 6 --no-ilp --shrink-time 5 --json --solver"


@pytest.fixture(autouse=True)
def solvers(here):
    (here / "mine.py").write_text(SOLVERS)


def debugged(*words, typed):
    line = ["insp", "replay", "--pdb", *words]
    return subprocess.run(line, input=typed, capture_output=True, text=True)


def test_a_solver_is_never_given_fewer_terminals_than_it_takes(cli, here):
    [finding] = cli(f"{FUZZ} mine:from_four --min-terminals 4").json["findings"]
    assert (finding["fault"], finding["terminals"]) == ("infeasible", 4)
    (here / "mended").touch()
    assert cli("replay insp-findings").code == 0
    assert cli("replay --regression --solver mine:from_four --min-terminals 4").code == 0
    assert cli(f"{FUZZ} mine:from_four --min-terminals 4").code == 0


def test_a_saved_case_below_the_least_terminals_is_not_run(cli, here):
    (here / "mended").touch()
    assert cli(f"{FUZZ} mine:from_four").code == 1
    assert cli(f"{FUZZ} mine:from_four --min-terminals 4").code == 0


def test_every_file_beside_a_finding_keeps_its_ratio(cli, here):
    [finding] = cli(f"{FUZZ} mine:heuristic --min-terminals 3 --ratio 2").json["findings"]
    [worst] = here.glob("insp-findings/worst-ratio-*.json")
    places = ["insp-findings", finding["instance"], worst]
    assert [cli("replay --solver mine:heuristic", place).code for place in places] == [1, 1, 1]
    (here / "mended").touch()
    assert [cli("replay --solver mine:heuristic", place).code for place in places] == [0, 0, 0]


def test_a_worst_case_with_no_finding_beside_it_is_held_to_no_ratio(cli, here):
    (here / "mended").touch()
    assert cli(f"{FUZZ} mine:heuristic --min-terminals 3 --ratio 2").code == 0
    done = cli("replay insp-findings --solver mine:heuristic")
    assert done.code == 0
    assert "give --ratio" in done.err
    assert cli("replay insp-findings --solver mine:heuristic --ratio 3/2").code == 1


def test_the_case_that_still_fails_is_named_and_debugged(cli, here):
    (here / "star.nwk").write_text("(a:1,b:1,c:1,d:1,e:1);")
    cli("shrink star.nwk --requirement 2 --solver mine:empty --shrink-time 5")
    assert (
        "on the case as it was found" in cli("replay insp-findings --solver mine:half_mended").out
    )
    done = debugged("insp-findings", "--solver", "mine:half_mended", typed="p size + 100\nq\n")
    assert "(Pdb) 105" in done.stdout
    assert done.returncode == 1


def test_the_class_flags_of_replay_apply_to_each_case_of_a_finding(cli, here):
    (here / "star.nwk").write_text("(a:1,b:1,c:1,d:1,e:1);")
    cli("shrink star.nwk --requirement 2 --solver mine:empty --shrink-time 5")
    done = cli("replay insp-findings --solver mine:from_four --min-terminals 4")
    assert done.code == 0
    assert "1 of the 2 cases" in done.err


def test_the_debugger_passes_earlier_cases_that_are_declined(cli):
    found = cli(f"{FUZZ} mine:declining --shrink-time 0").json["findings"]
    assert [finding["fault"] for finding in found] == ["flaky"]
    assert "(Pdb)" in debugged("insp-findings", typed="c\n").stdout


def test_a_file_of_a_finding_is_replayed_with_its_solver(cli):
    [finding] = cli(f"{FUZZ} mine:empty").json["findings"]
    assert cli("replay", finding["instance"]).code == 1


def test_a_campaign_with_another_ratio_leaves_a_finding_alone(cli, here):
    [finding] = cli(f"{FUZZ} mine:heuristic --min-terminals 3 --ratio 2").json["findings"]
    cli(f"{FUZZ} mine:heuristic --min-terminals 3")
    (here / "mended").touch()
    assert cli("replay", finding["folder"]).code == 0


def test_insp_shrink_takes_a_findings_own_case_further(cli):
    [finding] = cli(f"{FUZZ} mine:empty --min-terminals 5").json["findings"]
    assert cli("shrink --solver mine:empty --json", finding["instance"]).json["terminals"] == 2


def test_a_saved_case_beyond_the_limits_brings_no_larger_one_with_it(cli, here):
    cli(f"{FUZZ} mine:logged --min-terminals 6 --shrink-time 0")
    (here / "sizes").unlink()
    cli(f"{FUZZ} mine:logged --max-terminals 3")
    assert max(map(int, (here / "sizes").read_text().split())) == 6


def test_a_flaky_finding_is_run_first_with_its_earlier_cases(cli):
    [finding] = cli(f"{FUZZ} mine:declining --max-terminals 3").json["findings"]
    [again] = cli(f"{FUZZ} mine:declining --max-terminals 3 --examples 1").json["findings"]
    assert again["folder"] == finding["folder"]
