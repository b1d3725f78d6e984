from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import insp
import strategies
from certify import Contradiction, Instance, Realization, check, optimum
from certify.ilp import branching, model, rounding
from certify.ilp import optimize as ilp
from certify.ilp.cuts import Cuts
from certify.ilp.rows import Row
from certify.report import UNPROVED
from certify.tree_question import TreeQuestion
from tests import reference, small
from tests.reference import HARD, HARD_APART, HARD_OPTIMUM, REMARK_1

HUGE = Instance(
    [(u, v, n * 10**9 + i) for i, (u, v, n) in enumerate(HARD.tree)], None, HARD.requirements
)


def optimize(instance, fractional=False, time_limit=60):
    return ilp.optimize(TreeQuestion(instance, fractional), None, time_limit, needed=True)


def by_highs(instance):
    return model.Model(TreeQuestion(instance)).solve(None, model.monotonic() + 60)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(branching.BranchAndBound, "run", lambda *_: None)


@given(st.data(), st.booleans(), st.booleans())
def test_the_exact_search_reaches_the_optimum_of_all_cuts(data, fractional, existing):
    limits = {"max_terminals": 6, "max_requirement": 50, "max_length": 9, "lengths": "integer"}
    instance = data.draw(strategies.instances(**limits, outside=not existing, existing=existing))
    search = branching.BranchAndBound(TreeQuestion(instance, fractional), None)
    assert search.run(float("inf"))
    assert search.cost == reference.optimum(instance, fractional)
    assert search.cost == reference.cost(instance, search.links)
    assert reference.feasible(instance, search.links)


@settings(max_examples=60)
@given(data=st.data(), existing=st.booleans(), counting=st.booleans())
def test_highs_reaches_the_optimum_of_all_cuts(data, existing, counting):
    limits = {"max_terminals": 7, "max_requirement": 4, "max_length": 9}
    instance = data.draw(strategies.instances(**limits, outside=True, existing=existing))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(model, "SMALL", 0 if counting else 8)
        opinion = by_highs(instance)
    assert opinion.optimum == reference.optimum(instance)
    assert reference.feasible(instance, opinion.links)


@pytest.mark.parametrize("digits", [10, 13, 18, 400])
@pytest.mark.parametrize("existing", [False, True])
def test_near_ties_are_decided_as_enumeration_decides_them(digits, existing):
    random = Random(f"{digits} {existing}")
    for _ in range(12):
        instance = small.nearly_tied(random, 10**digits, existing)
        found = optimize(instance)
        assert found.proved
        assert found.optimum == reference.optimum_for_ones(instance)


def test_a_search_that_is_stopped_can_be_run_on():
    search = branching.BranchAndBound(TreeQuestion(REMARK_1), None)
    assert not search.run(0)
    assert not search.run(float("inf"), branches=1)
    assert search.run(float("inf"))
    assert search.cost == 39
    assert ilp._holds(TreeQuestion(REMARK_1), search)


@pytest.mark.parametrize(
    ("required", "length", "believed"),
    [
        (1, 10**5 - 1, True),
        (1, 10**5, False),
        (10**3, 10**4 - 1, True),
        (10**3, 10**4, False),
    ],
)
def test_highs_is_believed_only_within_its_range(required, length, believed):
    instance = Instance([("a", "b", 1), ("b", "c", length)], list("abc"), [("a", "c", required)])
    opinion = by_highs(instance)
    assert reference.cost(instance, opinion.links) == required * (length + 1)
    assert opinion.optimum == (required * (length + 1) if believed else None)


def test_an_optimum_that_only_highs_vouches_for_says_that_it_is_unproved(no_search):
    report = check(HARD, HARD_OPTIMUM)
    assert report.verdict == "optimal"
    assert report.grounds == UNPROVED
    assert "unproved" in report.message
    assert "unproved" in report.checks[-1].detail


def test_a_rejection_does_not_pass_its_word_off_as_a_bound(no_search):
    report = check(HARD, HARD_APART)
    assert report.grounds == "a cheaper answer"
    assert report.message == "it costs 46, but another answer costs 45"
    assert report.lower_bound == 43


def test_an_optimum_with_a_proof_does_not():
    report = check(HARD, HARD_OPTIMUM)
    assert report.grounds == "the ILP"
    assert "unproved" not in report.message + report.checks[-1].detail


def test_beyond_its_range_highs_only_offers_answers(no_search):
    report = check(HUGE, HARD_APART)
    assert report.fault == "suboptimal"
    assert report.witness["optimum"] is None
    assert check(HUGE, Realization(report.witness["cheaper"])).verdict == "undecided"


@pytest.mark.parametrize("answer", [HARD_OPTIMUM, HARD_APART])
@pytest.mark.parametrize("error", [0, 1])
def test_beyond_its_range_its_bound_neither_decides_nor_contradicts(
    monkeypatch, no_search, answer, error
):
    """HiGHS insists that the dearer answer, or one dearer still, is the optimum."""
    claimed = {frozenset(link[:2]): link[2] + error for link in HARD_APART.links}
    counts = [claimed.get(frozenset(pair), 0) for pair in Cuts(TreeQuestion(HUGE), False).pairs]
    monkeypatch.setattr(model, "_solve", lambda *_: (counts, True))
    assert check(HUGE, answer).verdict == "undecided"


def test_within_its_range_highs_is_a_second_opinion_on_the_search(monkeypatch):
    monkeypatch.setattr(model.Model, "solve", lambda *_: model.Opinion(40, None))
    with pytest.raises(Contradiction, match="39 by the exact search, 40 by HiGHS"):
        optimize(REMARK_1)


def test_a_wrong_row_in_the_search_costs_a_proof_and_no_verdict(monkeypatch):
    halved = rounding.halved
    monkeypatch.setattr(
        rounding, "halved", lambda rows: replace(r := halved(rows), least=r.least + 1)
    )
    monkeypatch.setattr(model.Model, "solve", lambda *_: model.Opinion(None, None))
    report = check(HUGE, HARD_APART)
    assert report.verdict == "undecided"
    assert "does not hold" in report.checks[-1].detail


@pytest.mark.parametrize(
    "links", [[], [(u, v, n / 2) for u, v, n in HARD_APART.links * 2][1:], [("u", "v", 1)]]
)
def test_an_answer_from_the_ilp_is_checked_like_any_other(monkeypatch, links):
    monkeypatch.setattr(optimum, "optimize", lambda *_: ilp.IlpResult(44, True, (links,)))
    assert check(HARD, HARD_APART).verdict == "undecided"


def test_an_opinion_that_is_not_needed_is_given_up_early(monkeypatch):
    monkeypatch.setattr(ilp, "_FEW_BRANCHES", 0)
    instance = Instance(reference.STAR.tree, None, [("a", "b", 10**20)])
    answer = insp.solve(instance)
    assert "does not need it" in check(instance, answer).checks[-1].detail
    assert check(instance, answer, ilp=True).ilp_optimum == answer.cost


def test_tiny_lengths_are_scaled():
    tree = [(u, v, Fraction(n, 10**12)) for u, v, n in REMARK_1.tree]
    tiny = Instance(tree, None, REMARK_1.requirements)
    assert optimize(tiny).optimum == by_highs(tiny).optimum == Fraction(39, 10**12)


def test_prices_are_divided_by_their_common_factor():
    tree = [(u, v, n * 10**15) for u, v, n in REMARK_1.tree]
    large = Instance(tree, None, REMARK_1.requirements)
    assert optimize(large).optimum == by_highs(large).optimum == 39 * 10**15


def test_a_time_out_inside_highs_gives_no_optimum(monkeypatch):
    monkeypatch.setattr(model, "monotonic", lambda: 0)
    assert (
        model.Model(TreeQuestion(reference.copies(REMARK_1, 3))).solve(None, 1e-9).optimum is None
    )


@pytest.mark.parametrize("damage", [lambda y: [n + 1 for n in y], lambda y: [0, sum(y), 0]])
def test_a_solution_is_not_taken_on_trust(monkeypatch, damage):
    """Either it costs more than the bound that HiGHS gave, or as much but misses a row."""
    real = model._run_highs

    def lying(*arguments):
        values, highs = real(*arguments)
        return damage(values), highs

    monkeypatch.setattr(model, "_run_highs", lying)
    equal = Instance([("x", t, 1) for t in "abc"], None, [("a", "b", 2), ("b", "c", 2)])
    assert by_highs(equal).optimum is None


def test_an_unfinished_run_is_mended_into_a_feasible_answer(monkeypatch):
    runs = iter([([0] * 45, True)])
    monkeypatch.setattr(model, "_solve", lambda *_: next(runs, None))
    opinion = by_highs(HARD)
    assert opinion.optimum is None
    assert reference.feasible(HARD, opinion.links)


def test_a_large_relaxation_gets_no_cuts_that_hold_only_for_whole_links():
    ring = insp.uniform_instance("abcdefghi", [("a", t, 1) for t in "bcdefghi"])
    assert optimize(ring).optimum == 8
    assert optimize(ring, fractional=True).optimum == 4.5


@pytest.mark.parametrize(("size", "cost"), [(40, 39), (41, None)])
def test_it_takes_up_to_40_terminals(size, cost):
    path = Instance([(i, i + 1, 1) for i in range(size - 1)], range(size), [(0, size - 1, 1)])
    assert optimize(path).optimum == cost


@pytest.mark.parametrize("fractional", [False, True])
def test_free_links_have_an_optimum(fractional):
    free = Instance([("x", t, 0) for t in "abc"], None, [("a", "b", 1), ("b", "c", 1)])
    found = optimize(free, fractional)
    assert found.optimum == 0
    assert reference.feasible(free, found.offers[0])


def test_a_deep_tree_gives_no_more_rows_than_a_shallow_one(monkeypatch):
    def rows(depth):
        path = [(f"p{i}", f"p{i + 1}", 1) for i in range(depth)]
        tree = [("t0", "p0", 1), *path, *((f"p{depth}", f"t{i}", i) for i in range(1, 9))]
        instance = Instance(tree, None, [("t0", f"t{i}", 1) for i in range(1, 9)])
        added = []
        monkeypatch.setattr(Cuts, "_add", lambda self, part: added.append(part))
        assert Cuts(TreeQuestion(instance), multiway=True).prices[0] == depth + 2
        return len(added)

    assert rows(20_000) == rows(1)


def test_the_clock_starts_before_the_model_is_built(monkeypatch):
    now, build = [0], Cuts.__init__
    for module in ("optimize", "model", "simplex"):
        monkeypatch.setattr(f"certify.ilp.{module}.monotonic", lambda: now[0])
    monkeypatch.setattr(Cuts, "__init__", lambda *a, **k: now.insert(0, 100) or build(*a, **k))
    assert optimize(REMARK_1, time_limit=60).obstacle == "the time limit was reached"


def test_a_rounded_sum_of_rows_proves_the_odd_link():
    half = rounding.halved([Row([1, 1, 0], 3), Row([1, 0, 1], 3), Row([0, 1, 1], 3)])
    assert half.factors == [1, 1, 1]
    assert half.least == 5


def test_a_search_whose_proof_does_not_hold_has_proved_nothing(monkeypatch):
    assert optimize(REMARK_1).proved
    monkeypatch.setattr(ilp, "_holds", lambda *_: False)
    assert not optimize(REMARK_1).proved
