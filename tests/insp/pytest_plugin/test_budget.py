"""A test that passes has run what was asked, and its JUnit file says how much that was."""

from collections import Counter
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.slow

SUITE = """
import unittest
import pytest

QUICK = {"max_terminals": 5, "no_ilp": True}

class TestUnit(unittest.TestCase):
    @pytest.fixture(autouse=True)
    def take(self, insp_fuzz):
        self.fuzz = insp_fuzz

    def test_unit(self):
        self.fuzz("direct", examples=6, **QUICK)

def test_asked_late(request):
    request.getfixturevalue("insp_fuzz")("direct", examples=6, **QUICK)

def test_two_calls(insp_fuzz):
    insp_fuzz("direct", examples=1, **QUICK)
    insp_fuzz("direct", examples=5, **QUICK)

@pytest.mark.parametrize("name", ["shard1", "shard2"])
def test_named(insp_fuzz, name):
    insp_fuzz("direct", examples=3, **QUICK)
"""
ONE = "def test_it(insp_fuzz):\n    insp_fuzz('direct', max_terminals=3, no_ilp=True, {})"


def cases_by_function(file="j.xml"):
    cases = Counter()
    for item in ElementTree.parse(file).findall("testsuite/properties/property"):
        if item.get("name") == "insp_test":
            function = item.get("value").partition("::")[2].partition("[")[0]
        elif item.get("name") == "insp_cases":
            cases[function] += int(item.get("value"))
    return cases


@pytest.mark.parametrize(
    "flags",
    [
        ["-n2", "--dist=loadscope"],
        ["-n2", "--dist=each"],
        ["--insp-shards=3", "-k", "shard3 or unit or late"],
    ],
)
def test_every_test_runs_all_its_cases(pytester, flags):
    pytester.makepyfile(test_mine=SUITE)
    assert pytester.runpytest_subprocess("--junitxml=j.xml", *flags).ret == 0
    functions = ["test_unit", "test_asked_late", "test_two_calls", "test_named"]
    assert cases_by_function() == dict.fromkeys(functions, 6)
    assert ElementTree.parse("j.xml").findall(".//testcase/properties") == []


def test_the_shard_that_failed_last_runs_all_cases(pytester):
    fails = "\n    assert 'shard2' not in request.node.name"
    test = ONE.format("examples=6").replace("(insp_fuzz)", "(insp_fuzz, request)")
    pytester.makepyfile(test_mine=test + fails)
    pytester.runpytest_subprocess("--insp-shards=2").assert_outcomes(passed=1, failed=1)
    result = pytester.runpytest_subprocess("--insp-shards=2", "--lf", "--junitxml=j.xml")
    assert cases_by_function() == {"test_it": 6}
    result.stdout.fnmatch_lines(["insp, note: test_mine.py::test_it: 1 of its 2 shards*"])


def test_a_repeated_call_gets_new_cases(pytester):
    pytester.makepyfile(
        test_mine="""
        import insp

        def solve(instance):
            with open("cases.log", "a") as log:
                print(repr(instance), file=log)
            return insp.solve(instance, check=False)

        def test_it(insp_fuzz):
            for _ in range(2):
                insp_fuzz(solve, examples=10, max_terminals=6, no_ilp=True)
        """
    )
    pytester.runpytest_subprocess("--insp-seed=1").assert_outcomes(passed=1)
    assert len(set((pytester.path / "cases.log").read_text().splitlines())) > 15


@pytest.mark.parametrize("flag", ["--insp-examples=0", "--insp-examples=-3", "--insp-time=nan"])
def test_a_budget_of_nothing_fails_every_shard(pytester, flag):
    pytester.makepyfile(test_mine=ONE.format(""))
    result = pytester.runpytest_subprocess(flag, "--insp-shards=2")
    result.assert_outcomes(failed=2)
    assert f"{flag.replace('=', ' is ')}, so no case would run" in result.stdout.str()


def notes(result):
    return [line.removeprefix("insp, note: ") for line in result.outlines if "note: " in line]


def test_options_get_a_note_if_no_test_fuzzes(pytester):
    pytester.makepyfile(test_mine="def test_it(insp_fuzz):\n    pass")
    result = pytester.runpytest("--insp-seed=1", "--insp-out=insp-findings")
    assert notes(result) == ["no test called insp_fuzz, so --insp-seed, --insp-out had no effect"]


def test_notes_come_back_from_the_workers(pytester):
    pytester.makepyfile(test_mine=SUITE)
    flags = "-n1", "-k", "unit", "--insp-shards=2", "--insp-seed=1", "--insp-seed=2"
    assert notes(pytester.runpytest_subprocess(*flags)) == [
        "--insp-seed=1 had no effect, as --insp-seed=2 came after it",
        "test_mine.py::TestUnit::test_unit: --insp-shards had no effect, "
        "as pytest cannot split it; it runs all cases",
    ]


def test_a_search_that_time_cuts_short_says_so_and_xunit1_keeps_its_properties(pytester):
    pytester.makepyfile(test_mine=ONE.format("examples=100_000, time=1, ratio=2"))
    result = pytester.runpytest_subprocess("--junitxml=j.xml", "-o", "junit_family=xunit1")
    assert notes(result) == [
        "test_mine.py::test_it: the time ran out before all 100,000 cases had run"
    ]
    listed = ElementTree.parse("j.xml").findall(".//testcase/properties/property")
    assert [item.get("name") for item in listed] == ["insp_seed", "insp_cases", "insp_worst_ratio"]


def test_a_skip_in_a_strategy_hides_no_finding(pytester):
    pytester.makepyfile(
        test_mine="""
        import glob, insp, pytest
        from hypothesis import strategies as st

        def pair(requirement):
            if glob.glob("insp-findings/*/finding.json"):
                pytest.skip("no more")
            return insp.uniform_instance("ab", [("a", "b", requirement)])

        def test_it(insp_fuzz):
            insp_fuzz(lambda case: [], strategy=st.integers(2, 999).map(pair), shrink_time=0)
        """
    )
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["no more", "*one side*"])
