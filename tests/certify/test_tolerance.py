"""A count with a tolerance is an interval."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import insp
import strategies
from certify import Instance, Realization, check, optimum, tree_question
from certify.problem import Rounding
from tests import reference
from tests.reference import STAR, STAR_OPTIMUM

T = Fraction(1, 1000)
SQUARE = [("a", t, 2) for t in "bcd"]


def square(*counts):
    """Counts that add up to 2 make an optimum of SQUARE on a star with equal arms."""
    pairs = zip(["ab", "cd", "ac", "bd", "ad", "bc"], sorted(counts * 2), strict=True)
    return [(*pair, count) for pair, count in pairs]


NEAR_MISS = square("0.6123", "0.6543", "0.7333")


@pytest.mark.parametrize(
    ("more", "claim", "fault"),
    [
        ([("p", "q", 1)], None, None),
        ([("p", "q", 1)], "10.001", None),
        ([], None, "infeasible"),
        ([("p", "q", "0.998")], None, "infeasible"),
        ([("p", "q", 1)], 11, "wrong-cost"),
        ([("p", "q", 2)], None, "suboptimal"),
    ],
)
def test_a_near_miss_excuses_no_other_fault(more, claim, fault):
    instance = Instance([("x", t, 1) for t in "abcdpq"], None, [*SQUARE, ("p", "q", 1)])
    answer = Realization(NEAR_MISS + more, claim)
    report = check(instance, answer, fractional=True, tolerance=Fraction(1, 10**4))
    assert report.verdict == ("rejected" if fault else "undecided")
    assert report.fault == fault


def test_an_optimum_does_not_lose_to_itself_by_being_rounded(monkeypatch):
    instance = Instance([("x", t, 1) for t in "abcdpq"], None, SQUARE, [("p", "q", 1)])
    answer = Realization(square("0.66663", "0.62141", "0.71196"))
    options = {"fractional": True, "tolerance": 1e-4, "rivals": [answer]}
    assert check(instance, answer, **options).verdict == "optimal"
    padded = Instance(
        [*instance.tree, ("x", "r", 1), ("x", "s", 1)],
        None,
        [*SQUARE, ("r", "s", 1)],
        [("p", "r", 1), ("q", "s", 1)],
    )
    answer = Realization([*answer.links, ("r", "s", 1)])
    assert check(padded, answer, ilp=False, **options).verdict == "optimal"
    monkeypatch.setattr(tree_question, "THEOREMS", ())
    options["rivals"] = iter([answer])
    assert check(padded, answer, ilp=False, **options).verdict == "undecided"


def test_each_listed_count_has_the_tolerance():
    singly = [(u, v, "1.0009") for u, v, count in STAR_OPTIMUM for _ in range(count)]
    assert check(STAR, Realization(singly), tolerance=T).verdict == "optimal"
    assert check(STAR, Realization([("a", "b", "2.0018"), *singly[2:]]), tolerance=T).fault


def test_intervals_that_hold_several_whole_numbers_blame_nobody():
    edge = Instance([("a", "b", 1)], requirements=[("a", "b", 4)])
    verdicts = [
        check(edge, Realization([("a", "b", 1)] * n), tolerance=0.4) for n in (2, 3, 4, 6, 7)
    ]
    assert [r.fault or r.verdict for r in verdicts] == [
        "infeasible",
        "undecided",
        "optimal",
        "undecided",
        "suboptimal",
    ]


@pytest.mark.parametrize(
    ("claim", "verdict"), [(15, "optimal"), (14.9999995, "undecided"), (14.9999, "rejected")]
)
def test_a_claim_may_be_the_cost_of_counts_that_were_printed_rounded(claim, verdict):
    edge = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    assert check(edge, Realization([("a", "b", 3)], claim), tolerance=1e-6).verdict == verdict


def test_noise_below_zero_may_be_in_the_claim_too():
    enough = Instance([("a", "b", 5)], None, [("a", "b", 3)], existing=[("a", "b", 3)])
    assert check(enough, Realization([("a", "b", -1e-9)], -5e-9), tolerance=1e-6)


def test_the_ilp_is_solved_once_for_all_readings(monkeypatch):
    calls, real = [], optimum.optimize
    monkeypatch.setattr(optimum, "optimize", lambda *given: calls.append(given) or real(*given))
    star = insp.uniform_instance("abcd", SQUARE)
    report = check(star, Realization(NEAR_MISS), fractional=True, tolerance=1e-4)
    assert report.verdict == "undecided"
    assert len(calls) == 1


@settings(max_examples=200)
@given(st.data(), st.booleans(), st.booleans(), st.integers(1, 3))
def test_it_rejects_just_when_one_fault_holds_for_every_value(data, outside, existing, reach):
    limits = {"max_terminals": 5, "max_requirement": 5, "max_length": 9}
    instance = data.draw(strategies.instances(**limits, outside=outside, existing=existing))
    right = insp.solve(instance, fractional=True)
    noise = st.integers(-7 * reach, 7 * reach).map(lambda steps: steps * T / 7)
    links = [(u, v, n + data.draw(noise)) for u, v, n in right.links]
    claim = data.draw(st.none() | noise.map(lambda error: right.cost + 20 * error))
    report = check(
        instance, Realization(links, claim), fractional=True, tolerance=T, rivals=[right]
    )

    lowest, highest = ([(u, v, n + step) for u, v, n in links] for step in (-T, T))
    least, most = reference.cost(instance, lowest), reference.cost(instance, highest)
    shared = {
        "infeasible": not reference.feasible(instance, highest),
        "wrong-cost": claim is not None and not least <= claim <= most,
        "suboptimal": least > right.cost,
    }
    assert report.fault == next((fault for fault in shared if shared[fault]), None)
    assert not report or report.cost == right.cost
    assert report.fault in (None, "wrong-cost") or reach > 1


def test_a_negative_count_may_be_zero_by_its_tolerance_and_its_lost_digits_together():
    instance = Instance([("a", "b", 1), ("b", "c", 1)], ["a", "b", "c"], [("a", "b", 2)])
    rounding = Rounding((0, Fraction(5, 10**7)), "print more")
    answer = Realization([("a", "b", 2), ("b", "c", "-0.000001")], None, rounding)
    assert check(instance, answer, tolerance=6e-7).verdict == "optimal"
    assert check(instance, answer, tolerance=4e-7).fault == "malformed"
