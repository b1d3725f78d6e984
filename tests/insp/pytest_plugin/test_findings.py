"""Each test keeps to its own findings, which replay from the folder in which pytest ran."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

TOGETHER = """
import os, insp, pytest
from hypothesis import strategies as st

def pairs(low):
    return st.integers(low, low + 9).map(lambda r: insp.uniform_instance("ab", [("a", "b", r)]))

def capped(case):
    return [(u, v, min(count, 100)) for u, v, count in case.requirements]

@pytest.mark.parametrize("size", ["large", "small"])
def test_it(insp_fuzz, size):
    quick = {"examples": 2, "shrink_time": 0, "no_ilp": True}
    low = int(os.environ["LOW"]) if size == "large" else 2
    insp_fuzz(capped, strategy=pairs(2), **quick)
    insp_fuzz(capped, strategy=pairs(low), **quick)
"""


def test_a_finding_fails_its_own_test_and_call_alone(pytester, monkeypatch):
    pytester.makepyfile(test_mine=TOGETHER)
    monkeypatch.setenv("LOW", "500")
    pytester.runpytest_subprocess("--insp-shards=2").assert_outcomes(passed=2, failed=2)
    monkeypatch.setenv("LOW", "2")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["FAILED*large*"])
    [folder] = (pytester.path / "insp-findings").iterdir()
    assert "test_mine.py::test_it[large], call 2" in (folder / "finding.json").read_text()
    result = pytester.runpytest_subprocess("-k", "small")
    result.stdout.fnmatch_lines([f"insp, note: *{folder.name} was not tried first, as its test*"])


SOLVER = """
import os, insp

def solve(case):
    return insp.solve(case, check=False) if "MENDED" in os.environ else []
"""
TESTS = """
import pytest
import mine

QUICK = {"examples": 1, "shrink_time": 0, "max_terminals": 2}

def wrapper(case):
    return mine.solve(case)

@pytest.mark.parametrize("solver", [mine.solve, wrapper, "mine:solve", lambda c: mine.solve(c)])
def test_it(insp_fuzz, solver):
    insp_fuzz(solver, **QUICK)

@pytest.mark.parametrize("solver", [wrapper, "moved.py:solve"])
def test_elsewhere(insp_fuzz, solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "moved.py").write_text("from mine import solve")
    insp_fuzz(solver, **QUICK)
"""


def test_replay_works_from_below_the_root_with_a_path_that_only_pytest_has(pytester, monkeypatch):
    pytester.makeini("[pytest]\naddopts = --insp-shards=2")
    conftest = "import sys, os\nsys.path.insert(0, os.path.dirname(__file__) + '/src')"
    pytester.makepyfile(**{"src/mine": SOLVER, "tests/test_mine": TESTS, "conftest": conftest})
    monkeypatch.chdir("tests")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    pytester.run("pytest").assert_outcomes(failed=6, skipped=6)
    scripts = list(Path().glob("insp-findings/*/replay.sh"))
    assert len(scripts) == 6
    for script in scripts:
        done = subprocess.run(["sh", script], capture_output=True, text=True)
        assert (done.returncode, "infeasible" in done.stdout) == (1, True), done
    monkeypatch.setenv("MENDED", "1")
    assert [subprocess.run(["sh", script]).returncode for script in scripts] == [0] * 6
