"""Which saved findings a campaign takes for its own, when pytest tests share a folder."""

import json
from pathlib import Path

import pytest
from hypothesis import strategies as st

import insp
from insp.campaign import loop
from insp.campaign.plan import Plan, target_and_limits
from insp.cases.custom import CustomStrategy

CAPPED = """
def solve(instance):
    return [(u, v, min(count, 100)) for u, v, count in instance.requirements]
"""


@pytest.fixture
def fuzz(here):
    (here / "capped.py").write_text(CAPPED)

    def run(test, requirement, **more):
        target, limits = target_and_limits("capped.py:solve", {"no_ilp": True})
        pair = insp.uniform_instance("ab", [("a", "b", requirement)])
        strategy = CustomStrategy(st.just(pair))
        more.setdefault("shrink_seconds", 0)
        return loop.run(Plan(target, limits, 1, 1, strategy=strategy, test=test, **more))

    return run


def test_a_finding_is_run_first_by_its_own_test_alone(fuzz):
    [folder] = fuzz("large", 500).findings
    assert fuzz("small", 5).is_clean
    assert list(fuzz("large", 5).findings) == [folder]


def test_tests_that_meet_one_bug_in_one_run_get_a_folder_each(fuzz):
    [first] = fuzz("one", 500, campaign="run").findings.values()
    [second] = fuzz("two", 500, campaign="run").findings.values()
    assert (first.test, second.test) == ("one", "two")


def test_an_older_finding_of_an_unnamed_strategy_is_no_test_s(fuzz):
    [folder] = fuzz("large", 500).findings
    file = Path(folder, "finding.json")
    record = json.loads(file.read_text())
    del record["test"]
    file.write_text(json.dumps(record))
    assert fuzz("small", 5).is_clean


def test_a_known_finding_excuses_in_any_test_but_lends_it_no_case(fuzz):
    known = Path("known")
    fuzz("large", 500, out=known, shrink_seconds=1)
    assert fuzz("renamed", 500, known=known).is_clean
    [folder] = known.iterdir()
    failing = (folder / "instance.json").read_text().replace("500", "499")
    (folder / "passing.json").write_text(f"[{failing}]")
    assert fuzz("small", 5, known=known).is_clean
    assert not fuzz("large", 5, known=known).is_clean
