"""Programs that were written for a release keep working."""

import importlib.util
import shutil
import subprocess
import sys

import pytest
from hypothesis import find
from hypothesis import strategies as st

import certify
import insp
import strategies
from tests.release import faulty_3ba014b, samples, surface
from tests.release.running import run

CLASSES = [
    "unit-cost",
    "node-cost",
    "binary",
    "leaf-terminals",
    "positive-lengths",
    "uniform",
    "connected",
]
PROGRAMS = {"cbc": "cbc", "glpk": "glpsol"}
MODULES = {"scip": "pyscipopt", "gurobi": "gurobipy", "cplex": "cplex"}


@pytest.mark.slow
def test_nothing_that_was_released_has_gone(here):
    present = set(surface.facts())
    released = surface.RELEASED.read_text().splitlines()
    assert [fact for fact in released if fact not in present] == []


def test_the_fixture_takes_every_released_keyword(insp_fuzz, here):
    running = {"io": "json", "timeout": 5, "memory": None, "fractional": False, "tolerance": 0}
    budget = {"examples": 8, "time": 60, "seed": 1, "max_findings": 1, "shrink_time": 1}
    sizes = {"min_terminals": 2, "max_terminals": 3, "max_requirement": 5, "max_length": 5}
    kinds = {"lengths": "decimal", "outside": True, "existing": True}
    insp_fuzz(solver="auto", command=None, **running, **budget, **sizes, **kinds)
    later = {"persistent": False, "no_ilp": True, "max_nodes": 9, "names": "any", "wide": True}
    insp_fuzz("auto", solver_option=(), **later, **budget, **sizes)


def test_the_fixture_takes_the_keywords_of_special_cases(insp_fuzz, here):
    insp_fuzz("auto", examples=3, only="binary,uniform", min_requirement=3, max_terminals=4)
    insp_fuzz("auto", examples=3, only=["binary", "uniform"], max_terminals=4)
    insp_fuzz("auto", examples=3, strategy=faulty_3ba014b.chains())
    insp_fuzz("auto", examples=3, strategy="tests.release.faulty_3ba014b:chains", ratio="4/3")


def test_assert_solves_takes_the_settings_of_the_fixture(files):
    star = insp.read_instance("star.json")
    settings = {"timeout": 5, "memory": None, "fractional": False, "tolerance": 0, "no_ilp": True}
    insp.assert_solves(faulty_3ba014b.twice, star, after=[star], ratio=2, **settings)


def test_the_packages_are_offered_under_insp_too():
    assert insp.certify.Instance is certify.Instance
    assert insp.strategies.instances is strategies.instances


def test_hypothesis_knows_the_type_of_instances():
    found = find(st.from_type(certify.Instance), lambda instance: True)
    assert certify.check(found, insp.solve(found))


def test_the_package_runs_as_a_module_and_tells_its_version():
    output = subprocess.check_output([sys.executable, "-m", "insp", "--version"], text=True)
    assert output.split() == ["insp", insp.__version__]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_keeps_its_name(name):
    assert run(f"generate --seed 1 --only {name}").code == 0


@pytest.mark.parametrize(
    "name", ["auto", "direct", "splitting", "ilp", "highs", *PROGRAMS, *MODULES]
)
def test_a_solver_keeps_its_name(files, name):
    if name in PROGRAMS and not shutil.which(PROGRAMS[name]):
        pytest.skip(f"{name} is not installed")
    if name in MODULES and not importlib.util.find_spec(MODULES[name]):
        pytest.skip(f"{name} is not installed")
    assert run(f"replay instances --solver {name}").code == 0


@pytest.mark.slow
def test_a_command_may_read_and_write_files(files):
    command = "insp solve {instance} -o {realization}"
    assert run("replay instances --command", command).code == 0


@pytest.mark.parametrize(
    ("answer", "flags", "verdict", "fault"),
    [
        ("right", "", "optimal", None),
        ("near", "--tolerance 1e-6", "optimal", None),
        ("suboptimal", "--ratio inf", "within-ratio", None),
        ("malformed", "", "rejected", "malformed"),
        ("fractional", "", "rejected", "fractional"),
        ("infeasible", "", "rejected", "infeasible"),
        ("wrong-cost", "", "rejected", "wrong-cost"),
        ("suboptimal", "", "rejected", "suboptimal"),
    ],
)
def test_verdicts_and_faults_keep_their_names(files, answer, flags, verdict, fault):
    report = run(f"certify star.json {answer}.json --json {flags}").json
    assert report["verdict"] == verdict
    assert report["fault"] == fault


def test_rows_of_folders_keep_their_verdicts(files):
    rows = run("certify instances right absent unreadable --jobs 1 --json").json["results"]
    assert {row["solver"]: (row["verdict"], row["fault"]) for row in rows} == {
        "right": ("optimal", None),
        "absent": ("rejected", "missing"),
        "unreadable": ("unreadable", None),
    }


@pytest.mark.slow
def test_the_options_of_pytest_save_a_finding_and_then_excuse_it(pytester):
    samples.write(pytester.path)
    pytester.makepyfile(
        """
        def test_solver(insp_fuzz):
            insp_fuzz("empty.py:solve", strategy="mine.py:star", shrink_time=0)
        """
    )
    budget = ["--insp-examples=2", "--insp-time=60", "--insp-seed=1", "--insp-shards=1"]
    pytester.runpytest_subprocess(*budget, "--insp-out=saved").assert_outcomes(failed=1)
    pytester.runpytest_subprocess(*budget, "--insp-known=saved").assert_outcomes(passed=1)
