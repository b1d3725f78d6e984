"""Each rule of the kernel, with a proof that just holds and a forgery that just does not."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

from certify import Instance, InvalidProof, Realization, kernel, verify
from certify.tree_question import problem_of
from tests.reference import STAR, STAR_OPTIMUM

TRIANGLE = [("a", "b", 1), ("b", "c", 1), ("a", "c", 1)]


def star(*requirements, names="abc", existing=(), arm=1):
    return Instance([("x", name, arm) for name in names], list(names), requirements, existing)


def holds(check, *arguments):
    try:
        check(*arguments)
    except (ValueError, TypeError, LookupError):
        return False
    return True


def flow(u, v, level, *arcs):
    """An arc is written "ab" for one unit, or ("ab", amount)."""
    return ["flow", u, v, level, [[*a, 1] if isinstance(a, str) else [*a[0], a[1]] for a in arcs]]


def feasible(instance, links, *steps, scale=1):
    proof = {"scale": scale, "steps": steps}
    return holds(kernel.check_feasible, problem_of(instance), links, proof)


def bounded(instance, cost, *steps, fractional=False):
    return holds(kernel.check_branches, problem_of(instance), cost, fractional, steps)


def proves(instance, links, claim, cost=None, fractional=False, **more):
    proof = {"format": "insp-proof/1", "claim": claim, "fractional": fractional, **more}
    try:
        proved = verify(instance, Realization(links, cost), proof)
    except InvalidProof:
        return False
    assert (proved.fault or proved.verdict) == claim
    return True


# Flows

AB2, AB3 = star(("a", "b", 2)), star(("a", "b", 3))
AROUND = flow("a", "b", 2, "ab", "ac", "cb")


def test_a_flow_proves_its_level_and_no_more():
    assert feasible(AB2, TRIANGLE, AROUND)
    assert not feasible(AB3, TRIANGLE, AROUND)
    assert not feasible(AB2, TRIANGLE)
    assert not feasible(star(("a", "b", 1)), [])


def test_a_flow_proves_nothing_of_other_pairs():
    assert not feasible(star(("a", "c", 2)), TRIANGLE, AROUND)
    assert not feasible(star(("a", "b", 2), ("c", "b", 1)), TRIANGLE, AROUND)


@pytest.mark.parametrize(
    "forged",
    [
        flow("a", "b", 3, ("ab", 2), "ac", "cb"),  # more than the links
        flow("a", "b", 3, "ab", "ab", "ac", "cb"),  # a link twice
        flow("a", "b", 3, "ab", "ac", "cb"),  # less than the level
        flow("a", "b", 3, "ab", ("ba", -1), "ac", "cb"),
        flow("a", "b", 3, "ab", "ac", "cb", "ax", "xb"),  # through the tree
        flow("a", "b", 3, ("ab", 1.5), ("ac", 1.5), ("cb", 1.5)),
        flow("a", "b", 3),
        flow("a", "a", 3),
    ],
)
def test_a_forged_flow_is_refused(forged):
    assert not feasible(AB3, TRIANGLE, forged)


def test_a_flow_must_leave_and_arrive_whole():
    links = [("a", "c", 2), ("c", "b", 1), ("d", "b", 1)]
    instance = star(("a", "b", 2), names="abcd")
    assert not feasible(instance, links, flow("a", "b", 2, ("ac", 2), "cb", "db"))
    assert not feasible(instance, links, flow("a", "b", 2, ("ac", 2)))
    assert not feasible(instance, links, flow("a", "b", 2, "cb", "db"))


def test_repeated_and_existing_links_add_up_in_both_directions():
    instance = star(("a", "b", 4), existing=[("b", "a", 1), ("a", "b", 1)])
    links = [("a", "b", 1), ("b", "a", 1)]
    assert feasible(instance, links, flow("a", "b", 4, ("ab", 4)))
    assert feasible(instance, links, flow("b", "a", 4, ("ba", 4)))
    assert not feasible(instance, links[:1], flow("a", "b", 4, ("ab", 4)))


def test_the_scale_counts_for_links_and_levels_alike():
    halves = [(u, v, Fraction(1, 2)) for u, v, _ in TRIANGLE]
    assert feasible(star(("a", "b", 1)), halves, flow("a", "b", 1, "ab", "ac", "cb"), scale=2)
    assert not feasible(AB2, halves, AROUND, scale=2)
    assert not feasible(AB2, halves, AROUND, scale=1)
    assert not feasible(AB2, [], flow("a", "b", 2), scale=0)
    assert not feasible(AB2, [], flow("a", "b", 2, ("ba", 2)), scale=-1)


CHAIN = [("a", "b", 2), ("b", "c", 1), ("a", "c", 1)]


def test_a_class_acts_as_one_node_at_its_level_and_below():
    first = flow("a", "b", 2, ("ab", 2))
    assert feasible(star(("c", "b", 2)), CHAIN, first, flow("c", "a", 2, "ca", "cb"))
    assert feasible(star(("c", "b", 1)), CHAIN, first, flow("c", "a", 1, "cb"))


@pytest.mark.parametrize("before", [[], [flow("d", "c", 9, ("dc", 9))]])
def test_a_class_does_not_outlast_a_rise_of_the_level(before):
    links = [("a", "b", 1), ("b", "c", 2), ("c", "d", 9)]
    steps = *before, flow("a", "b", 1, "ab"), flow("a", "c", 2, ("bc", 2))
    assert not feasible(star(("a", "c", 2), names="abcd"), links, *steps)


def test_a_chain_of_flows_proves_its_least_level():
    links = [("a", "b", 1), ("b", "c", 2)]
    steps = flow("a", "b", 1, "ab"), flow("b", "c", 2, ("bc", 2))
    assert feasible(star(("a", "c", 1), ("b", "c", 2)), links, *steps)
    assert not feasible(star(("a", "c", 2)), links, *steps)


PATH = [("a", "c", 1), ("c", "b", 1)]
SPLIT = ["split", [["a", "c", "b", 1]]]


def test_a_split_makes_a_link_from_two():
    one = star(("a", "b", 1))
    assert feasible(one, PATH, SPLIT, flow("a", "b", 1, "ab"))
    assert not feasible(AB2, PATH, SPLIT, flow("a", "b", 2, ("ab", 2)))
    assert not feasible(one, PATH[:1], SPLIT, flow("a", "b", 1, "ab"))
    assert not feasible(one, PATH[1:], SPLIT, flow("a", "b", 1, "ab"))
    assert not feasible(AB2, PATH, SPLIT, SPLIT, flow("a", "b", 2, ("ab", 2)))
    assert not feasible(AB2, PATH, SPLIT, AROUND)


def test_a_split_cannot_be_negative():
    steps = ["split", [["a", "c", "b", -1]]], flow("a", "c", 1, "ac")
    assert not feasible(star(("a", "c", 1)), [("a", "b", 1)], *steps)


def test_undoing_restores_just_what_was_there():
    undone = SPLIT, ["undo"]
    assert feasible(star(("a", "b", 1)), PATH, *undone, flow("a", "b", 1, "ac", "cb"))
    assert not feasible(AB2, PATH, *undone, AROUND)
    assert not feasible(star(("a", "c", 2)), PATH, *undone, flow("a", "c", 2, ("ac", 2)))
    assert not feasible(star(("b", "c", 2)), PATH, *undone, flow("b", "c", 2, ("bc", 2)))
    assert not feasible(star(), PATH, *undone, ["undo"])
    assert not feasible(star(), PATH, SPLIT, ["forget"])
    assert not feasible(star(), PATH, [*SPLIT, []])


def test_splits_that_build_on_each_other_are_undone_in_reverse():
    links, instance = [*PATH, ("b", "d", 1)], star(("a", "d", 1), names="abcd")
    twice = ["split", [["a", "c", "b", 1], ["a", "b", "d", 1]]]
    assert feasible(instance, links, twice, flow("a", "d", 1, "ad"), ["undo"])


@pytest.mark.parametrize("place", [0, 48, 49, 50, 97, 98, 99, 200])
@pytest.mark.parametrize("pair", [("b", "c"), ("a", "c")])
def test_no_requirement_is_overlooked_in_a_long_list(place, pair):
    pairs = [("a", "b", 1), ("b", "c", 1)] * 100
    steps = flow("a", "b", 1, "ab"), flow("b", "c", 1, "bc")
    assert feasible(star(*pairs), TRIANGLE, *steps)
    assert not feasible(star(*pairs[:place], (*pair, 2), *pairs[place:]), TRIANGLE, *steps)


def test_a_small_requirement_counts_while_the_larger_ones_leave_it_out():
    assert not feasible(star(*[("a", "b", 2)] * 200, ("b", "c", 1)), TRIANGLE, AROUND)
    pairs = [("a", "b", 2), ("b", "c", 1)] * 100
    steps = AROUND, flow("b", "c", 1, "bc")
    assert not feasible(star(*pairs, ("a", "c", 2)), TRIANGLE, *steps)


# Branching. On these stars each link costs 2.

ONES = star(("a", "b", 1), ("b", "c", 1))
THREES = star(("a", "b", 3), ("b", "c", 3))
DEGREES = ["cut", ["a"]], ["cut", ["b"]], ["cut", ["c"]]
EACH = [[0, 1], [1, 1], [2, 1]]
ALL_LINKS = [[*pair, 1] for pair in combinations("abc", 2)]


def test_a_leaf_proves_its_sum_rounded_up_to_a_cost_that_whole_counts_can_have():
    steps = *DEGREES, ["leaf", 1, EACH]  # adds up to 9
    assert bounded(THREES, 10, *steps)
    assert not bounded(THREES, 12, *steps)
    assert bounded(THREES, 9, *steps, fractional=True)
    assert not bounded(THREES, 9 + Fraction(1, 10**30), *steps, fractional=True)


def test_a_leaf_that_ends_on_a_possible_cost_proves_no_more():
    assert bounded(AB2, 4, ["cut", ["a"]], ["leaf", 3, [[0, 6]]])
    assert not bounded(AB2, 6, ["cut", ["a"]], ["leaf", 3, [[0, 6]]])


def test_the_common_divisor_of_fractional_prices_is_exact():
    tree = [("a", "b", Fraction(2, 3)), ("b", "c", Fraction(2, 5))]  # the divisor is 2/15
    instance = Instance(tree, list("abc"), [("a", "b", 1)])
    steps = ["cut", ["a"]], ["leaf", 30, [[0, 17]]]
    assert bounded(instance, Fraction(10, 15), *steps)
    assert not bounded(instance, Fraction(10, 15), ["cut", ["a"]], ["leaf", 30, [[0, 16]]])


@pytest.mark.parametrize(
    "leaf",
    [
        ["leaf", 1, [[0, 3]]],
        ["leaf", 1, [[0, 2], [1, 2]]],
        ["leaf", 1, [[0, 2], [0, 2]]],
        ["leaf", 10, [[0, 21]]],
        ["leaf", 0, [[0, 1]]],
        ["leaf", -1, [[0, -9]]],
        ["leaf", 1, [[0, 2], [1, 2], [2, -2]]],
        ["leaf", 1, [[3, 9]]],
        ["leaf", 1, []],
    ],
)
def test_a_forged_leaf_is_refused(leaf):
    assert not bounded(AB2, 6, *DEGREES, leaf)


def test_an_empty_leaf_proves_only_a_cost_of_0():
    assert bounded(star(), 0, ["leaf", 1, []])
    assert not bounded(star(), 2, ["leaf", 1, []])
    assert not bounded(star(), 2)


def test_a_cut_needs_only_its_largest_requirement_less_the_existing_links():
    instance = star(("a", "b", 5), ("a", "c", 4), existing=[("c", "a", 2), ("b", "c", 1)])
    steps = ["cut", ["a"]], ["leaf", 1, [[0, 2]]]
    assert bounded(instance, 6, *steps)
    assert not bounded(instance, 8, *steps)


@pytest.mark.parametrize("side", [[], ["a", "b", "c"], ["x"], ["c"], ["a", "b"]])
def test_a_cut_that_parts_no_requirement_needs_nothing(side):
    assert not bounded(AB2, 2, ["cut", side], ["leaf", 1, [[0, 2]]])


def test_a_cut_into_parts_needs_a_forest_on_those_that_must_be_joined():
    steps = ["cut", ["a"], ["b"]], ["leaf", 1, [[0, 2]]]
    assert bounded(ONES, 4, *steps)
    assert not bounded(ONES, 6, *steps)
    assert not bounded(THREES, 12, *steps)
    assert not bounded(star(("a", "b", 1), ("b", "c", 0)), 4, *steps)
    assert not bounded(replace(ONES, existing=[("a", "c", 1)]), 4, *steps)
    assert not bounded(ONES, 4, *steps, fractional=True)


def test_a_terminal_in_two_parts_is_in_one():
    assert not bounded(ONES, 6, ["cut", ["a"], ["b"], ["c"], ["a"]], ["leaf", 1, [[0, 2]]])


def test_rounding_goes_up_on_both_sides_and_only_for_whole_counts():
    steps = *DEGREES, ["round", 2, EACH], ["leaf", 1, [[3, 2]]]
    assert bounded(THREES, 10, *steps)
    assert not bounded(THREES, 12, *steps)
    assert not bounded(THREES, 10, *steps, fractional=True)
    assert not bounded(AB2, 6, ["cut", ["a"]], ["round", 2, [[0, 1]]], ["leaf", 1, [[1, 9]]])
    assert not bounded(AB2, 6, ["cut", ["a"]], ["round", 1, [[0, 1]]], ["leaf", 1, [[1, 2]]])
    assert not bounded(AB2, 6, ["cut", ["a"]], ["round", -1, [[0, 1]]], ["leaf", 1, [[1, 9]]])


def branch_on_all_links(most):
    """At most so many links cannot meet the degrees of 3; one more costs enough."""
    too_few = ["leaf", 1, [[0, 99], [1, 99], [2, 99], [3, 198]]]
    return *DEGREES, ["branch", ALL_LINKS, most], too_few, ["leaf", 1, [[3, 2]]]


def test_both_sides_of_a_branch_need_a_leaf():
    steps = branch_on_all_links(4)
    assert bounded(THREES, 10, *steps)
    assert not bounded(THREES, 12, *steps)
    assert not bounded(THREES, 12, *steps[:-1])
    assert not bounded(THREES, 12, *branch_on_all_links(5))
    assert not bounded(THREES, 10, *steps, fractional=True)
    assert not bounded(THREES, 11, *branch_on_all_links(4.4))
    assert not bounded(THREES, 10, *DEGREES, ["twig", ALL_LINKS, 4], *steps[-2:])


def test_an_assumption_ends_with_its_branch():
    absurd, contradiction = ["branch", [], -1], ["leaf", 1, [[0, 99]]]  # 0 <= -1
    assert not bounded(AB2, 6, absurd, contradiction, contradiction)
    assert not bounded(AB2, 6, absurd, contradiction, ["leaf", 1, [[1, 99]]])
    derived = absurd, ["round", 1, [[0, 1]]], contradiction
    assert not bounded(AB2, 6, *derived, ["leaf", 1, [[1, 99]]])
    assert not bounded(AB2, 6, absurd, absurd, contradiction, contradiction, contradiction)


def test_a_branch_may_have_negative_factors_in_either_order_of_a_pair():
    """The links a-b are at least 2, or else a-c makes up for it, at twice the price."""
    line = Instance([("a", "b", 1), ("b", "c", 1)], list("abc"), [("a", "b", 2)])
    steps = ["cut", ["a"]], ["branch", [["b", "a", -1]], -2], ["leaf", 1, [[1, 1]]]
    assert bounded(line, 2, *steps, ["leaf", 1, [[0, 2], [1, 1]]])
    assert not bounded(line, 3, *steps, ["leaf", 1, [[0, 2], [1, 1]]])


def test_a_branch_needs_whole_factors():
    instance, halves = star(("a", "b", 1), names="ab"), [["a", "b", 0.5]]
    steps = ["cut", ["a"]], ["branch", halves, 0], ["leaf", 1, [[0, 9], [1, 18]]]
    assert not bounded(instance, 4, *steps, ["leaf", 1, [[1, 4]]])


def test_the_size_of_the_rows_is_limited():
    leaf = ["leaf", 1, [[0, 2]]]
    assert bounded(AB2, 4, *[["cut", ["a"]]] * 10_000, leaf)
    assert not bounded(AB2, 4, *[["cut", ["a"]]] * 10_001, leaf)
    assert bounded(AB2, 4, ["cut", ["a"]], ["round", 1, [[0, 10**18]]], leaf)
    assert not bounded(AB2, 4, ["cut", ["a"]], ["round", 1, [[0, 10**18 + 1]]], leaf)
    for most in (10**4000, -(10**4000) - 1):
        assert not bounded(AB2, 4, ["cut", ["a"]], ["branch", [], most], leaf, leaf)
    for size in (40, 41):
        many = star(("0", "1", 2), names=[str(i) for i in range(size)])
        assert bounded(many, 4, ["cut", ["0"]], leaf) == (size == 40)


def test_a_number_that_breaks_a_rule_is_named_as_the_cause():
    with pytest.raises(kernel.Invalid, match="a number is not allowed"):
        kernel.check_feasible(problem_of(star()), [], {"scale": 0, "steps": []})


# Claims

FLOWS = {
    "scale": 1,
    "steps": [flow("a", "b", 3, ("ab", 2), "ac", "cb"), flow("c", "a", 2, "ca", "cb")],
}
OPTIMAL = {"feasible": FLOWS, "bound": "closed-form"}


@pytest.mark.parametrize(
    ("more", "malformed"),
    [
        ([], False),
        ([("a", "b", 0)], False),
        ([("hub", "hub", -1), ("a", "a", Fraction(-1, 2))], False),
        ([("z", "z", 0)], True),
        ([("a", "hub", 0)], True),
        ([("hub", "a", 0)], True),
        ([("a", "b", 1), ("a", "b", -1)], True),
        ([("a", "b", Fraction(1, 2)), ("a", "b", Fraction(-1, 2))], True),
    ],
)
def test_an_answer_is_either_malformed_or_optimal(more, malformed):
    assert proves(STAR, STAR_OPTIMUM + more, "malformed") == malformed
    assert proves(STAR, STAR_OPTIMUM + more, "optimal", **OPTIMAL) != malformed


def test_counts_are_whole_once_they_are_added_up():
    halves = [("a", "b", 1.5), ("b", "a", 0.5), *STAR_OPTIMUM[1:]]
    assert not proves(STAR, halves, "fractional")
    assert proves(STAR, halves, "optimal", **OPTIMAL)
    assert proves(STAR, halves[1:], "fractional")
    assert proves(STAR, [("a", "b", 0.5), ("a", "c", 0.5)], "fractional")
    assert not proves(STAR, halves[1:], "fractional", fractional=True)


def test_fractional_counts_are_optimal_only_where_they_are_allowed():
    halves = [(u, v, Fraction(1, 2)) for u, v, _ in TRIANGLE]
    steps = [flow("a", "b", 1, "ab", "ac", "cb"), flow("c", "a", 1, "ca", "cb")]
    proof = {"feasible": {"scale": 2, "steps": steps}, "bound": "closed-form"}
    assert proves(ONES, halves, "optimal", fractional=True, **proof)
    assert not proves(ONES, halves, "optimal", **proof)
    assert not proves(ONES, halves, "optimal", fractional=1, **proof)


@pytest.mark.parametrize("bound", ["closed-form", [*DEGREES, ["leaf", 1, EACH]]])
def test_a_bound_for_whole_counts_does_not_serve_fractional_ones(bound):
    links = [("a", "b", 1), ("b", "c", 1)]
    flows = {"scale": 1, "steps": [flow("a", "b", 1, "ab"), flow("b", "c", 1, "bc")]}
    assert proves(ONES, links, "optimal", feasible=flows, bound=bound)
    assert not proves(ONES, links, "optimal", fractional=True, feasible=flows, bound=bound)
    assert not proves(ONES, TRIANGLE, "optimal", feasible=flows, bound=bound)
    assert not proves(ONES, links[:1], "optimal", feasible=flows, bound=bound)


@pytest.mark.parametrize(
    ("cost", "wrong"),
    [
        (None, False),
        (11, False),
        (10, True),
        (12, True),
        (0, True),
        (11 + Fraction(1, 10**30), True),
        ("11.000000011", False),
        ("10.999999989", False),
        ("11.000000011000001", True),
        ("10.999999988999999", True),
    ],
)
def test_a_cost_is_either_wrong_or_fit_for_an_optimum(cost, wrong):
    assert proves(STAR, STAR_OPTIMUM, "wrong-cost", cost) == wrong
    assert proves(STAR, STAR_OPTIMUM, "optimal", cost, **OPTIMAL) != wrong


def test_a_cost_is_wrong_only_if_the_links_have_one_and_it_differs():
    assert not proves(STAR, [("a", "hub", 1)], "wrong-cost", 7)
    assert not proves(STAR, [("a", "b", -1)], "wrong-cost", "-3.0")


def test_a_cut_must_be_too_small_with_the_existing_links():
    short = STAR_OPTIMUM[:2]
    assert proves(STAR, short, "infeasible", side=["a"])
    assert proves(STAR, short, "infeasible", side=["b", "c"])
    assert not proves(STAR, short, "infeasible", side=["b"])
    assert not proves(STAR, short, "infeasible", side=[])
    assert not proves(STAR, STAR_OPTIMUM, "infeasible", side=["a"])
    assert not proves(replace(STAR, existing=[("c", "a", 1)]), short, "infeasible", side=["a"])


DEARER = [("a", "b", 3), ("b", "c", 2)]


def test_the_other_answer_must_be_cheaper_and_feasible():
    assert proves(STAR, DEARER, "suboptimal", cheaper=STAR_OPTIMUM, feasible=FLOWS)
    assert not proves(STAR, STAR_OPTIMUM, "suboptimal", cheaper=STAR_OPTIMUM, feasible=FLOWS)
    assert not proves(STAR, STAR_OPTIMUM, "suboptimal", cheaper=STAR_OPTIMUM[1:], feasible=FLOWS)


def test_the_other_answer_must_be_well_formed_and_whole():
    links = [("a", "b", 1), ("b", "c", 1)]
    through = [["a", "x", 1], ["b", "x", 1], ["x", "c", 1]]
    flows = {"scale": 1, "steps": [flow("a", "b", 1, "ax", "xb"), flow("b", "c", 1, "bx", "xc")]}
    assert not proves(ONES, links, "suboptimal", cheaper=through, feasible=flows)

    steps = [flow("a", "b", 1, "ab", "ac", "cb"), flow("c", "a", 1, "ca", "cb")]
    halves = {"cheaper": TRIANGLE, "denominator": 2, "feasible": {"scale": 2, "steps": steps}}
    assert proves(ONES, links, "suboptimal", fractional=True, **halves)
    assert not proves(ONES, links, "suboptimal", **halves)
    written_out = halves | {"cheaper": [(u, v, Fraction(1, 2)) for u, v, _ in TRIANGLE]}
    assert not proves(ONES, links, "suboptimal", **written_out)


def test_the_other_answer_cannot_sell_existing_links():
    there = star(("a", "b", 1), existing=[("a", "b", 2)])
    flows = {"scale": 1, "steps": [flow("a", "b", 1, "ab")]}
    assert not proves(there, [], "suboptimal", cheaper=[["a", "b", -1]], feasible=flows)
    sold = {"cheaper": [["a", "b", 1]], "denominator": -1, "feasible": flows}
    assert not proves(there, [], "suboptimal", fractional=True, **sold)


def test_a_proof_of_the_other_kind_of_counts_can_be_refused():
    proof = {"format": "insp-proof/1", "claim": "infeasible", "fractional": True, "side": ["a"]}
    assert verify(STAR, Realization([]), proof, fractional=True).fractional
    with pytest.raises(InvalidProof, match="other kind of counts"):
        verify(STAR, Realization([]), proof, fractional=False)


@pytest.mark.parametrize("change", [{"format": "insp-proof/2"}, {"claim": "fine"}, {"claim": []}])
def test_an_unknown_format_or_claim_proves_nothing(change):
    proof = {"format": "insp-proof/1", "claim": "optimal", "fractional": False, **OPTIMAL}
    assert verify(STAR, Realization(STAR_OPTIMUM), proof)
    with pytest.raises(InvalidProof):
        verify(STAR, Realization(STAR_OPTIMUM), proof | change)


def test_only_nodes_of_the_tree_are_names():
    """Other keys could be chosen so that their hashes collide."""
    assert not proves(STAR, [], "infeasible", side=["a", 2**61])
    assert not feasible(AB2, TRIANGLE, [*AROUND[:4], [*AROUND[4], [0, 1, 0]]])
    assert not feasible(AB2, TRIANGLE, ["split", [[0, 1, 2, 0]]], AROUND)
    assert not bounded(star(), 0, ["branch", [[0, 1, 1]], 0], ["leaf", 1, []], ["leaf", 1, []])
