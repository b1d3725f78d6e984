"""The plugin, from a separate project under real xdist."""

import signal
import sys
from xml.etree import ElementTree

import pytest

import certify
import insp
import strategies

pytestmark = pytest.mark.slow

RIGHT = """
import insp

def solve(instance):
    with open("cases.log", "a") as log:
        print(repr(instance)[:3000], file=log)
    return insp.solve(instance, check=False)

def test_solver(insp_fuzz):
    insp_fuzz(solve, max_terminals=9)
"""
WRONG = """
import insp

def solve(instance):
    return [] if len(instance.terminals) > 2 else insp.solve(instance)

def test_solver(insp_fuzz):
    insp_fuzz(SOLVER, examples=60, shrink_time=4)
"""


def test_shards_split_the_budget_and_draw_different_cases_in_ci(pytester, monkeypatch):
    monkeypatch.setenv("CI", "true")
    pytester.makepyfile(test_mine=RIGHT)
    result = pytester.runpytest_subprocess("-n2", "--insp-examples=120")
    result.assert_outcomes(passed=2)
    assert "seed" not in result.stdout.str() + result.stderr.str()
    assert not (pytester.path / "insp-findings").exists()
    cases = (pytester.path / "cases.log").read_text().splitlines()
    assert len(cases) == 120
    assert len(set(cases)) > 100


@pytest.mark.parametrize("mode", ["prepend", "importlib"])
def test_a_failure_shows_its_evidence_and_is_saved_once(pytester, mode, monkeypatch):
    monkeypatch.setenv("CI", "true")  # where the short summary is not cut short
    pytester.makepyfile(test_mine=WRONG.replace("SOLVER", "solve"))
    options = "-n2", "--junitxml=j.xml", "--insp-out=found", f"--import-mode={mode}"
    result = pytester.runpytest_subprocess(*options)
    result.assert_outcomes(failed=2)
    [folder] = (pytester.path / "found").iterdir()
    replay = f"insp replay found/{folder.name} --solver test_mine.py:solve"
    for text in result.stdout.str(), ElementTree.parse("j.xml").find(".//failure").text:
        assert all(part in text for part in ("t0, t1, t2\n", "one side", replay, "--insp-seed="))
    assert (result.stdout.str() + result.stderr.str()).count("one side") == 1
    assert "still failing" in pytester.run(sys.executable, "-m", *replay.split()).stdout.str()


def test_a_lambda_is_replayed_through_its_test(pytester):
    pytester.makepyfile(test_mine=WRONG.replace("SOLVER", "lambda instance: solve(instance)"))
    result = pytester.runpytest_subprocess("--insp-shards=2")
    result.assert_outcomes(failed=2)
    assert "pytest test_mine.py::test_solver --insp-out=insp-findings" in result.stdout.str()
    assert len(list((pytester.path / "insp-findings").iterdir())) == 1
    pytester.runpytest_subprocess("--insp-known=insp-findings").assert_outcomes(passed=1)


def test_a_test_that_ran_no_case_does_not_pass(pytester):
    pytester.makepyfile(test_mine=RIGHT)
    pytester.runpytest_subprocess("--insp-time=0").assert_outcomes(failed=1)
    result = pytester.runpytest_subprocess("--insp-examples=1", "--insp-shards=2")
    result.assert_outcomes(passed=1, skipped=1)


ENDLESS = (
    "def test_solver(insp_fuzz):\n    insp_fuzz(lambda i: [], time=99, seed=4321, shrink_time=0)"
)


def test_a_time_out_of_the_test_shows_the_seed_and_the_findings(pytester):
    pytester.makepyfile(test_mine=ENDLESS)
    pytester.runpytest_subprocess("--timeout=5", "--junitxml=j.xml").assert_outcomes(failed=1)
    text = ElementTree.parse("j.xml").find(".//failure").text
    assert all(part in text for part in ("Timeout", "one side", "--insp-seed=4321"))


@pytest.mark.parametrize(("stop", "evidence"), [(signal.SIGTERM, True), (signal.SIGKILL, False)])
def test_a_run_that_is_cancelled_has_logged_them(pytester, stop, evidence):
    pytester.makepyfile(test_mine=ENDLESS)
    with pytester.popen([sys.executable, "-m", "pytest"], stdin=None, text=True) as run:
        assert "found infeasible; saved in" in run.stderr.readline()
        run.send_signal(stop)
        assert ("one side" in run.stderr.read()) == evidence
    assert run.returncode != 0
    left = [file.read_text() for file in pytester.path.glob("insp-findings/seed-*.txt")]
    assert ["--insp-seed=4321" in text for text in left] == ([] if evidence else [True])


THEIRS = """
import insp
{first}

def solve(instance):
    import certify, strategies
    assert certify.MINE == strategies.MINE
    return insp.solve(instance)

def test_theirs_stay_theirs(insp_fuzz):
    insp_fuzz(solve, examples=5)
    import certify, strategies
    from strategies.names import MINE
    assert certify.MINE == strategies.MINE == MINE

def test_ours_are_offered():
    from hypothesis import find
    from insp.certify import check
    case = find(insp.strategies.instances(), lambda case: True)
    assert check(case, insp.solve(case))
"""


@pytest.mark.parametrize("first", ["", "import certify, strategies.names"])
def test_a_suite_may_have_modules_with_our_names(pytester, first):
    mine = dict.fromkeys(["certify", "strategies/__init__", "strategies/names"], "MINE = 1")
    files = mine | {"test_mine": THEIRS.format(first=first)}
    pytester.makepyfile(**{f"tests/{name}": text for name, text in files.items()})
    pytester.runpytest_subprocess("tests", "-p", "no:xdist").assert_outcomes(passed=2)


def test_a_solver_gets_the_submodules_of_its_own_certify(pytester):
    solver = "from certify.report import MINE\nfrom insp import solve"
    pytester.makepyfile(**{"certify/__init__": "", "certify/report": "MINE = 1", "mine": solver})
    for jobs in "12":
        line = f"-m insp fuzz --solver mine:solve --examples 3 --jobs {jobs}"
        assert pytester.run(sys.executable, *line.split()).ret == 0


def test_without_such_modules_the_two_names_are_one_package():
    assert insp.certify == certify
    assert insp.strategies == strategies
