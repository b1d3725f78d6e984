"""A finding shows single changes to its case that were run, the most telling first."""

from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

import insp
import strategies
from benchmarks import detection
from certify import Instance, Realization
from insp.cases.batches import drawn
from insp.shrinking import changes
from insp.shrinking.triage import shrink_failure
from strategies.limits import Limits


@pytest.fixture
def shrunk(small_budget):
    """Find a failure of a solver, and shrink it."""

    def run(trigger, limits=None, solve=None):
        limits = limits or Limits()
        judge = detection.judge_of(solve or (lambda i: Realization([]) if trigger(i) else right(i)))
        _, failure = detection.first_failure(judge, drawn(limits, 2, 500))
        return shrink_failure(judge, failure, limits, 20, budget=small_budget)

    return run


def right(instance):
    return insp.solve(instance, check=False)


def words(result):
    return [change.words for change in result.nearby.passes_if]


def requirements(instance):
    return [required for *_, required in instance.requirements]


@pytest.mark.parametrize(
    ("trigger", "first"),
    [
        (lambda i: max(requirements(i)) > 1000, "t0-t1 requires 1000"),
        (lambda i: any(length > 65535 for *_, length in i.tree), "has length 65535"),
        (lambda i: any(length == 0 for *_, length in i.tree), "t0-t1 has length 1"),
        (lambda i: len(i.requirements) > len(i.terminals) ** 2 / 2 - 1, "the requirement t0-t1 2"),
        (lambda i: len(i.tree) > 9, "edge"),
        (lambda i: len(i.terminals) > 4, "the terminal t"),
        (lambda i: len(i.terminals) == 2, "a terminal t2 is added"),
    ],
)
def test_the_first_change_points_at_the_cause(shrunk, trigger, first):
    result = shrunk(trigger)
    assert first in words(result)[0]
    assert 1 <= len(words(result)) <= 3
    assert not any(trigger(change.instance) for change in result.nearby.passes_if)
    assert all(trigger(change.instance) for change in result.nearby.still_fails)


def test_a_name_is_cut_to_the_length_at_which_it_begins_to_fail(shrunk):
    def longest(instance):
        return max(map(len, instance.terminals))

    result = shrunk(lambda i: longest(i) > 8)
    assert longest(result.outcome.instance) == 9
    assert longest(result.nearby.passes_if[0].instance) == 8


def test_a_case_that_fails_in_another_way_or_is_declined_is_no_pass(shrunk):
    def solve(instance):
        if max(requirements(instance)) >= 100:
            return Realization([])
        return right(instance) if max(requirements(instance)) < 60 else 1 / 0

    assert words(shrunk(None, Limits(min_requirement=200), solve)) == []
    judge = detection.judge_of(solve)
    failure = judge.run_once(Instance([("t0", "t1", 1)], None, [("t0", "t1", 500)]))
    result = shrink_failure(judge, failure, None, 20)
    assert words(result) == ["t0-t1 requires 49", "t0-t1 requires 2"]
    assert "requirements" not in [change.topic for change in result.nearby.still_fails]


def test_in_a_class_the_changes_stay_inside_it(shrunk):
    limits = Limits(only=("uniform",), min_terminals=3)
    result = shrunk(lambda i: max(requirements(i)) > 6, limits)
    assert words(result) == ["every requirement is 1 less"]


@pytest.mark.parametrize(
    "limits", [Limits(min_terminals=4), Limits(min_terminals=9, names="plain")]
)
def test_no_case_that_shrinking_runs_is_outside_the_limits(shrunk, limits):
    seen = []

    def trigger(instance):
        seen.append(instance)
        return max(requirements(instance)) >= 5

    result = shrunk(trigger, limits)
    assert len(result.outcome.instance.terminals) == limits.min_terminals
    assert min(len(case.terminals) for case in seen if case.terminals != ("t0", "t1")) >= 4
    assert all(limits.holds(change.instance) for change in result.nearby.passes_if)


def test_a_program_that_reads_text_is_told_in_its_own_numbers():
    case = Instance([("b", "x", "1/2"), ("x", "a", 3)], ["a", "b"], [("b", "a", 7)])
    said = [change.words for group in changes.groups(case, as_text=True) for change in group]
    assert said[:2] == ["2-1 requires 6", "3-1 has length 4"]
    assert not [text for text in said if "called" in text or "names" in text]


@given(st.data(), st.booleans(), st.booleans())
def test_every_change_is_a_valid_case(data, outside, last_resorts):
    limits = {"max_terminals": 8, "max_nodes": 20, "outside": outside, "existing": outside}
    case = data.draw(strategies.instances(wide=True, **limits))
    for group in changes.groups(case, False, last_resorts):
        for change in islice(group, 5):
            assert abs(len(change.instance.terminals) - len(case.terminals)) <= 1
            assert change.words.isprintable()
