import pytest

from benchmarks.bugs.outside import BUGS
from benchmarks.detection import cases_to_find
from insp.cases.batches import drawn
from insp.cases.defaults import limits_for
from insp.solving import solve_and_report
from strategies.kinds import condition_level


def cases(count, **limits):
    space = limits_for("", outside=True, **limits)
    found = [instance for batch in drawn(space, 1, count) for instance in batch.instances()]
    assert all(space.holds(instance) and not condition_level(instance) for instance in found)
    return found


def test_each_class_is_drawn_at_full_size_and_nothing_else_is():
    large = [
        instance
        for instance in cases(300)
        if len(instance.terminals) > 8 or any(r > 10**4 for _, _, r in instance.requirements)
    ]
    grounds = {solve_and_report(instance, time_limit=0)[1].grounds for instance in large}
    assert grounds == {"Theorem A", "Theorem B", "Theorem C"}


@pytest.mark.parametrize(
    "limits",
    [
        {"max_terminals": 7, "max_nodes": 8, "max_requirement": 3, "max_length": 2},
        {"max_terminals": 2, "max_requirement": 2},
        {"min_terminals": 30, "lengths": "decimal", "scaled": True},
    ],
)
def test_limits_that_are_given_hold(limits):
    assert len(cases(120, **limits)) == 120


def test_the_summary_says_what_decided(cli):
    done = cli("fuzz --outside --examples 30 --seed 1 --min-terminals 9 --max-requirement 5 --json")
    assert {"Theorem A", "Theorem B", "Theorem C"} <= set(done.json["decided_by"])
    assert sum(done.json["decided_by"].values()) == done.json["judged"]


@pytest.mark.slow
@pytest.mark.parametrize("bug", BUGS)
def test_a_bug_outside_the_condition_is_found(bug):
    assert cases_to_find(BUGS[bug].solve, 0, outside=True) <= 1000


def test_without_second_opinions_the_ilp_still_decides_what_no_theorem_does(cli, insp_fuzz):
    inside = cli("fuzz --no-ilp --examples 30 --seed 1 --json").json
    assert inside["judged"] == 30
    assert inside["ilp_checked"] == 0
    beyond = cli("fuzz --no-ilp --existing --examples 30 --seed 1 --json").json
    assert 0 < beyond["ilp_checked"] < beyond["judged"] == 30
    insp_fuzz("direct", examples=10, seed=1, no_ilp=True)
