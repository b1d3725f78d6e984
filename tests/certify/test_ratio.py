"""An answer that may cost so many times the optimum."""

from fractions import Fraction
from math import inf
from random import Random

import pytest

import insp
from certify import Instance, InvalidInput, NoProof, Realization, check, prove
from certify.ilp import optimize
from certify.optimum import is_too_dear_by_theorem
from certify.proofs.proving import proof_of
from certify.tree_question import TreeQuestion
from tests import reference, small

PAIR = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
FOUR = Realization([("a", "b", 4)])
# Its optimum, 9, lies above every lower bound that a theorem gives.
TANGLED = Instance(
    [("x", "y", 2), ("x", "a", 1), ("x", "b", 1), ("y", "c", 0), ("y", "d", 1), ("x", "e", 2)],
    requirements=[("c", "b", 1), ("d", "a", 1), ("d", "e", 1)],
)


@pytest.mark.parametrize("ratio", [Fraction(4, 3), "4/3", 1.5, "inf", inf])
def test_a_dearer_answer_within_the_ratio_passes(ratio):
    report = check(PAIR, FOUR, ratio=ratio)
    assert report.verdict == "within-ratio"
    assert report
    assert report.fault is None
    assert report.worst_ratio == Fraction(4, 3)
    assert all(step.status != "failed" for step in report.checks)


@pytest.mark.parametrize("ratio", [1, 1.3333333333, Fraction(4, 3) - Fraction(1, 10**30)])
def test_the_least_excess_is_suboptimal(ratio):
    report = check(PAIR, FOUR, ratio=ratio)
    assert report.fault == "suboptimal"
    assert report.worst_ratio == Fraction(4, 3)
    assert "was allowed" in report.message


def test_an_optimal_answer_is_still_called_so():
    report = check(PAIR, Realization([("a", "b", 3)]), ratio=2)
    assert report.verdict == "optimal"
    assert report.worst_ratio == 1


def test_no_ratio_excuses_another_fault():
    assert check(PAIR, Realization([("a", "b", 2)]), ratio="inf").fault == "infeasible"
    assert check(PAIR, Realization(FOUR.links, 15), ratio="inf").fault == "wrong-cost"
    assert check(PAIR, Realization([("a", "b", 3.5)]), ratio="inf").fault == "fractional"


def test_any_cost_against_an_optimum_of_0_is_beyond_every_finite_ratio():
    free = Instance([("a", "b", 5)], requirements=[])
    assert check(free, FOUR, ratio=10**30).fault == "suboptimal"
    assert check(free, FOUR, ratio="inf").worst_ratio == inf


def test_without_a_ratio_none_is_reported():
    assert check(PAIR, FOUR).worst_ratio is None


@pytest.mark.parametrize("ratio", [0, 0.99, "-2", "nan", "twice"])
def test_a_ratio_below_1_is_refused(ratio):
    with pytest.raises(InvalidInput, match="ratio"):
        check(PAIR, FOUR, ratio=ratio)


def test_there_is_no_proof_of_a_ratio():
    assert prove(PAIR, FOUR)["claim"] == "suboptimal"

    with pytest.raises(NoProof, match="ratio"):
        proof_of(check(PAIR, FOUR, ratio=2), PAIR, FOUR, False, 1)


def test_between_the_two_bounds_it_is_undecided():
    best = insp.solve(TANGLED)
    doubled = Realization([(u, v, 2 * count) for u, v, count in best.links])
    lower = check(TANGLED, best, ilp=False).lower_bound
    assert lower < best.cost

    def verdict(ratio):
        return check(TANGLED, doubled, ratio=ratio, ilp=False, rivals=[best]).verdict

    assert verdict(Fraction(2 * best.cost, lower)) == "within-ratio"
    assert verdict(2) == "undecided"
    assert verdict(1.99) == "rejected"
    assert check(TANGLED, doubled, ratio=2).verdict == "within-ratio"


def test_no_ratio_rests_on_floats(monkeypatch):
    best = insp.solve(TANGLED)
    doubled = Realization([(u, v, 2 * count) for u, v, count in best.links])
    by_highs = optimize.IlpResult(best.cost, offers=(best.links,))
    monkeypatch.setattr("certify.optimum.optimize", lambda *arguments: by_highs)
    assert check(TANGLED, doubled, ratio=2).verdict == "undecided"
    assert check(TANGLED, doubled, ratio=9).grounds == "a lower bound"


def test_it_agrees_with_enumeration():
    random, verdicts = Random(0), set()
    for _ in range(40):
        instance = small.ordinary(random, random.random() < 0.3, terminals=(2, 5))
        pairs = [(u, v, min(r, 5)) for u, v, r in instance.requirements]
        instance = Instance(instance.tree, instance.terminals, pairs, instance.existing)
        least, cost = reference.optimum(instance), reference.cost(instance, pairs)
        ratio = random.choice([1, Fraction(6, 5), 2, Fraction(cost, least) if least else 3])
        expected = "within-ratio" if cost <= ratio * least else "rejected"
        verdicts.add(verdict := check(instance, Realization(pairs), ratio=ratio).verdict)
        assert verdict == ("optimal" if cost == least else expected)
    assert verdicts == {"optimal", "within-ratio", "rejected"}


def test_the_ilp_is_asked_if_the_ratio_is_open_however_many_terminals_there_are():
    idle = [("x", f"idle{i}", 50) for i in range(5)]
    large = Instance([*TANGLED.tree, *idle], requirements=TANGLED.requirements)
    doubled = Realization([(u, v, 2 * count) for u, v, count in insp.solve(TANGLED).links])
    assert check(large, doubled, ratio=2).grounds == "the ILP"
    assert check(large, doubled, ratio=3).grounds == "a lower bound"
    assert check(TANGLED, doubled, ratio=3).worst_ratio == 2


def test_only_an_optimum_with_its_ratio_lets_the_flow_check_stop_early():
    def is_too_dear(instance, cost, ratio=None):
        return is_too_dear_by_theorem(TreeQuestion(instance, ratio=ratio), cost)

    assert is_too_dear(PAIR, 16)
    assert not is_too_dear(PAIR, 15)
    assert not is_too_dear(PAIR, 30, ratio=2)
    assert is_too_dear(PAIR, 31, ratio=2)
    assert not is_too_dear(TANGLED, 9)  # above every lower bound, and optimal


def test_of_several_rivals_the_cheapest_sets_the_ratio():
    best = insp.solve(TANGLED)
    twice, thrice = (Realization([(u, v, k * n) for u, v, n in best.links]) for k in (2, 3))
    assert check(TANGLED, thrice, ratio=9, ilp=False, rivals=[twice, best]).worst_ratio == 3


def test_an_answer_that_is_not_known_to_be_feasible_has_no_ratio():
    assert check(PAIR, Realization([("a", "b", 2)]), ratio=2).worst_ratio is None


def test_the_message_says_whether_the_ratio_is_to_the_optimum():
    doubled = Realization([(u, v, 2 * count) for u, v, count in insp.solve(TANGLED).links])
    assert check(TANGLED, doubled, ratio=3).message.endswith("the optimum is 9")
    assert check(TANGLED, doubled, ratio=3, ilp=False).message.endswith("the lower bound is 7")
    assert check(TANGLED, doubled, ratio=2, ilp=False).grounds is None
