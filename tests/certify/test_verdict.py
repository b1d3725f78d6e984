from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import insp
import strategies
from certify import Contradiction, Instance, InvalidInput, Realization, check, optimum, trial
from certify.flow import feasibility
from certify.flow.feasibility import Cut, Flows
from certify.flow.search import Search
from certify.ilp.optimize import IlpResult
from tests import reference
from tests.reference import (
    HALVES_APART,
    HARD,
    HARD_APART,
    HARD_OPTIMUM,
    REMARK_1,
    REMARK_1_OPTIMUM,
    STAR,
    STAR_OPTIMUM,
)

STAR_DEARER = [("a", "b", 3), ("b", "c", 2)]  # costs 13
SMALL = {"max_terminals": 6, "max_requirement": 9, "max_length": 20}


def expected_fault(instance, answer):
    if any(n < 0 or not {u, v} <= set(instance.terminals) for u, v, n in answer.links):
        return "malformed"
    if any(n % 1 for _, _, n in answer.links):
        return "fractional"
    if not reference.feasible(instance, answer.links):
        return "infeasible"
    cost = reference.cost(instance, answer.links)
    if answer.cost not in (None, cost):
        return "wrong-cost"
    return "suboptimal" if cost > reference.optimum(instance) else None


@settings(max_examples=300)
@given(st.data(), st.booleans(), st.booleans())
def test_agrees_with_enumerating_all_cuts(data, outside, existing):
    instance = data.draw(strategies.instances(**SMALL, outside=outside, existing=existing))
    right = insp.solve(instance)
    answer = data.draw(strategies.corrupted(instance, right) | st.just(right))
    report = check(instance, answer)
    assert report.fault == expected_fault(instance, answer)
    assert report.verdict == ("rejected" if report.fault else "optimal")
    assert (report.gap is None) == (report.fault not in (None, "suboptimal"))
    assert report.lower_bound == report.ilp_optimum == right.cost

    if report.fault == "infeasible":
        side, (u, v) = set(report.witness["side"]), report.witness["pair"]
        capacity = sum(reference.across(answer.links + instance.existing, side))
        assert capacity == report.witness["capacity"] < report.witness["required"]
        assert report.witness["required"] in reference.across(instance.requirements, side)
        assert u in side
        assert v not in side
    if report.fault == "suboptimal":
        assert reference.feasible(instance, report.witness["cheaper"])
        sides = {frozenset(edge): side for edge, side in reference.edge_sides(instance)}
        assert report.witness["edges"]
        for edge in report.witness["edges"]:
            load = sum(reference.across(answer.links, sides[frozenset(edge["edge"])]))
            assert edge["load"] == load > edge["needed"]


@given(st.data(), st.booleans(), st.booleans())
def test_without_second_opinions_no_verdict_is_wrong(data, outside, existing):
    instance = data.draw(strategies.instances(**SMALL, outside=outside, existing=existing))
    right = insp.solve(instance)
    answer = data.draw(strategies.corrupted(instance, right) | st.just(right))
    report = check(instance, answer, ilp=False, all_pairs=False)
    if report.verdict == "undecided":
        assert outside or existing
        assert expected_fault(instance, answer) in (None, "suboptimal")
    else:
        assert report.fault == expected_fault(instance, answer)
    assert report.lower_bound <= right.cost


def test_remark_1_is_optimal_at_39_though_the_closed_form_is_37():
    report = check(REMARK_1, REMARK_1_OPTIMUM)
    assert report.verdict == "optimal"
    assert report.cost == 39
    assert report.closed_form == 37
    assert report.ilp_optimum == 39
    assert report.gap == 0
    apart = check(REMARK_1, HALVES_APART)
    assert apart.fault == "suboptimal"
    assert apart.cost == 40
    assert apart.gap == 1


@pytest.mark.parametrize("answer", [HARD_OPTIMUM, HARD_APART])
@pytest.mark.parametrize("option", [{"ilp": False}, {"time_limit": 0}])
def test_outside_the_condition_the_closed_form_blames_nobody(answer, option):
    report = check(HARD, answer, **option)
    assert report.verdict == "undecided"
    assert report.lower_bound == 43
    assert report.ilp_optimum is None
    assert not report
    assert "has R = " in report.message


def test_a_rival_counts_only_if_it_is_a_cheaper_realization():
    def verdict(answer, *rivals):
        return check(HARD, answer, ilp=False, rivals=rivals).verdict

    halves = insp.solve(HARD, fractional=True)
    useless = Realization([]), halves, HARD_APART, Realization([("u", "v", 1)])
    useless += (Realization([*HARD_APART.links, ("u1", "v1", 1), ("u2", "v3", -1)]),)
    useless += (Realization([*HARD_OPTIMUM.links, ("u1", "u2", 1), ("u1", "u2", -1)]),)
    assert verdict(HARD_APART, *useless) == "undecided"
    assert verdict(HARD_APART, *useless, HARD_OPTIMUM) == "rejected"
    assert verdict(HARD_OPTIMUM, HARD_OPTIMUM) == "undecided"


def test_a_rival_may_lean_on_existing_links():
    instance = replace(STAR, existing=tuple(STAR_OPTIMUM))
    report = check(instance, Realization([("a", "b", 1)]), ilp=False, rivals=[Realization([])])
    assert report.fault == "suboptimal"
    assert report.witness["cheaper"] == []


@pytest.mark.parametrize(
    ("links", "cost", "fault"),
    [
        ([*STAR_OPTIMUM, ("a", "a", 0.5), ("hub", "hub", -7)], 11, None),
        ([("a", "b", 1.5), ("b", "a", 0.5), *STAR_OPTIMUM[1:]], None, None),
        ([*STAR_OPTIMUM, ("a", "b", 0)], None, None),
        ([*STAR_OPTIMUM, ("a", "hub", 0)], None, "malformed"),
        ([*STAR_OPTIMUM, ("hub", "a", 1)], None, "malformed"),
        ([*STAR_OPTIMUM, ("z", "z", 1)], None, "malformed"),
        ([*STAR_OPTIMUM, ("a", "b", 1), ("a", "b", -1)], None, "malformed"),
        ([("a", "b", 0.5), ("z", "a", 1)], 0, "malformed"),
        ([("a", "b", 0.5)], 0, "fractional"),
        ([], 5, "infeasible"),
        ([*STAR_OPTIMUM, ("a", "b", 1)], 11, "wrong-cost"),
        (STAR_OPTIMUM, 11.000000011, None),
        (STAR_OPTIMUM, 10.99999999, None),
        (STAR_OPTIMUM, 11.000000012, "wrong-cost"),
        (STAR_OPTIMUM, 10.999999988, "wrong-cost"),
        (STAR_OPTIMUM, 11 + Fraction(1, 10**30), "wrong-cost"),
        (STAR_OPTIMUM, 0, "wrong-cost"),
        ([*STAR_OPTIMUM, ("a", "b", 1)], 14, "suboptimal"),
    ],
)
def test_faults_come_in_order(links, cost, fault):
    assert check(STAR, Realization(links, cost)).fault == fault


def test_tolerance_rounds_and_then_checks_exactly():
    noisy = [("a", "b", 1.9999999), ("b", "c", 1.0000001), ("a", "c", 1), ("c", "a", -1e-9)]
    assert "--tolerance 1e-6" in check(STAR, Realization(noisy[:3])).message
    assert "--tolerance" not in check(STAR, Realization([("a", "b", 1.5)])).message
    assert check(STAR, Realization(noisy, 11), tolerance=1e-7).verdict == "optimal"
    assert check(STAR, Realization(noisy[:3], 10.9999999), tolerance=1e-6).verdict == "optimal"
    assert check(STAR, Realization(noisy), tolerance=1e-8).fault == "fractional"
    assert check(STAR, Realization(noisy[1:]), tolerance=0.4).fault == "infeasible"
    assert check(STAR, Realization([("a", "b", 2.5)]), tolerance=0.1).fault == "fractional"
    for tolerance in (0.5, -1):
        with pytest.raises(InvalidInput, match="tolerance"):
            check(STAR, Realization(noisy), tolerance=tolerance)


def test_fractional_answers_are_judged_against_the_relaxation():
    halves = insp.solve(REMARK_1, fractional=True)
    assert check(REMARK_1, halves, fractional=True, ilp=False).verdict == "optimal"
    assert halves.cost == 36
    assert check(REMARK_1, REMARK_1_OPTIMUM, fractional=True, ilp=False).fault == "suboptimal"
    short = Realization((u, v, n - Fraction(1, 10**20)) for u, v, n in halves.links)
    assert check(REMARK_1, short, fractional=True).fault == "infeasible"
    assert check(REMARK_1, short, fractional=True, tolerance=1e-9).verdict == "optimal"


@pytest.mark.parametrize(
    "instance", [Instance([]), Instance([], ["a"]), Instance(STAR.tree, ["a"])]
)
def test_one_terminal_or_none_needs_no_link(instance):
    assert insp.solve(instance).links == ()
    assert check(instance, Realization([])).verdict == "optimal"


@pytest.mark.parametrize("big", [2**53 + 1, 10**18, 10**400])
def test_one_link_in_a_huge_number_matters(big):
    instance = Instance([("a", "b", Fraction(1, 3))], requirements=[("a", "b", big)])
    reports = [check(instance, Realization([("a", "b", big + d)])) for d in (-1, 0, 1)]
    assert [report.fault for report in reports] == ["infeasible", None, "suboptimal"]
    assert reports[1].ilp_optimum == Fraction(big, 3)


def test_the_report_says_what_ran():
    def statuses(size, **options):
        instance = insp.uniform_instance(map(str, range(size)), [(0, i, 2) for i in range(1, size)])
        return [c.status for c in check(instance, insp.solve(instance), **options).checks]

    assert statuses(8) == statuses(9, ilp=True, all_pairs=True) == ["passed"] * 5
    assert statuses(9) == ["passed", "passed", "skipped", "passed", "skipped"]


def test_the_ilp_decides_larger_instances_when_nothing_else_can():
    instance = reference.copies(REMARK_1, 2)
    links = [(f"{u}.{k}", f"{v}.{k}", n) for k in (0, 1) for u, v, n in REMARK_1_OPTIMUM.links]
    assert check(instance, Realization(links)).verdict == "optimal"
    assert check(instance, Realization(links + links[:1])).fault == "suboptimal"


@pytest.mark.parametrize(
    ("instance", "links", "name", "lie"),
    [
        (STAR, STAR_OPTIMUM, "optimize", lambda *_: IlpResult(12, False)),
        (STAR, STAR_OPTIMUM, "optimize", lambda *_: IlpResult(12, True)),
        (STAR, [], "optimize", lambda *_: IlpResult(13, True, (STAR_DEARER,))),
        (REMARK_1, REMARK_1_OPTIMUM.links, "optimize", lambda *_: IlpResult(40, True)),
        (STAR, STAR_OPTIMUM, "unmet_pair", lambda *_: ("a", "b", 3)),
        (STAR, [], "unmet_pair", lambda *_: None),
    ],
)
def test_checks_that_disagree_give_no_verdict(monkeypatch, instance, links, name, lie):
    monkeypatch.setattr(optimum if name == "optimize" else trial, name, lie)
    with pytest.raises(Contradiction):
        check(instance, Realization(links))


@pytest.mark.parametrize(
    ("links", "lie"),
    [
        ([], Flows(None)),  # then the answer is cheaper than the lower bound
        (STAR_OPTIMUM, Cut(("a", "b", 3), {"a"})),
        (STAR_OPTIMUM, Cut(("a", "b", 3), {"c"})),
        (STAR_OPTIMUM, Cut(("a", "b", 3), {"a", "b"})),
    ],
)
def test_a_wrong_flow_check_gives_no_verdict(monkeypatch, links, lie):
    monkeypatch.setattr(feasibility, "find", lambda *_, **__: lie)
    with pytest.raises(Contradiction):
        check(STAR, Realization(links), all_pairs=False, ilp=False)


@pytest.mark.parametrize(("size", "all_pairs"), [(8, None), (9, True)])
def test_the_kernel_checks_the_flows_when_small_or_asked(monkeypatch, size, all_pairs):
    instance = insp.uniform_instance(range(size), [(0, v, 2) for v in range(1, size)])
    answer = insp.solve(instance)
    monkeypatch.setattr(Search, "unmet", lambda *_: None)
    with pytest.raises(Contradiction, match="the flow check and the kernel disagree"):
        check(instance, answer, all_pairs=all_pairs)


def test_a_tolerance_never_blames_a_right_fractional_answer():
    star = insp.uniform_instance("abcd", [("a", t, 2) for t in "bcd"])

    def verdict(*counts):
        pairs = zip(["ab", "cd", "ac", "bd", "ad", "bc"], sorted(counts * 2), strict=True)
        answer = Realization((*pair, count) for pair, count in pairs)
        return check(star, answer, fractional=True, tolerance=1e-4).verdict

    assert verdict(0.6667, 0.6543, 0.679) == "optimal"
    assert verdict(0.66666, 0.66666, 0.66666) == "optimal"
    assert verdict(0.6667, 0.6543, 0.67899) == verdict(0.6667, 0.6543, 0.67911) == "undecided"
    assert verdict(0.6667, 0.6543, 0.67) == verdict(0.6667, 0.6543, 0.69) == "rejected"


def test_a_report_says_when_counts_were_rounded():
    noisy = Realization([("a", "b", 2.1), *STAR_OPTIMUM[1:]])
    assert "rounded by up to 0.2" in check(STAR, noisy, tolerance=0.2).message
    assert check(STAR, Realization(noisy.links, "113/10"), tolerance=0.2).verdict == "optimal"
    assert "rounded" not in check(STAR, Realization(STAR_OPTIMUM), tolerance=0.2).message
    assert check(STAR, Realization([("a", "b", 2.45)]), tolerance=0.1).witness["count"] == Fraction(
        "2.45"
    )


@pytest.mark.parametrize(
    ("link", "rule", "culprit"),
    [
        (("a", "z", 1), "unknown node", "'z' is not in"),
        (("z", "a", 1), "unknown node", "'z' is not in"),
        (("a", "hub", 1), "non-terminal node", "'hub' is not a"),
        (("a", "b", -1), "negative count", "-1 is negative"),
    ],
)
def test_a_malformed_link_names_its_rule(link, rule, culprit):
    report = check(STAR, Realization([link]))
    assert report.witness["rule"] == rule
    assert culprit in report.message


@pytest.mark.parametrize(
    ("instance", "answer", "statuses"),
    [
        (STAR, Realization(STAR_OPTIMUM * 2), ["failed", "failed"]),
        (REMARK_1, HALVES_APART, ["failed", "failed"]),
        (HARD, HARD_OPTIMUM, ["inconclusive", "passed"]),
        (HARD, HARD_APART, ["inconclusive", "failed"]),
    ],
)
def test_each_cost_check_reports_its_own_result(instance, answer, statuses):
    report = check(instance, answer)
    assert [c.status for c in report.checks[-2:]] == statuses
    assert not report.fault or reference.cost(instance, report.witness["cheaper"]) < report.cost


@pytest.mark.parametrize(("denominator", "verdict"), [(64, "optimal"), (65, "undecided")])
def test_fractional_counts_round_to_denominators_up_to_64(denominator, verdict):
    star = insp.uniform_instance("abcd", [("a", t, 1) for t in "bcd"])
    counts = [Fraction(n, denominator) for n in (21, 22, denominator - 43) for _ in "12"]
    pairs = zip(["ab", "cd", "ac", "bd", "ad", "bc"], counts, strict=True)
    answer = Realization((*pair, count - Fraction(1, 10**9)) for pair, count in pairs)
    assert check(star, answer, fractional=True, tolerance=1e-8).verdict == verdict
