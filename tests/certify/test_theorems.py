"""Each theorem on its own: where it speaks, and that it says just what its statement does.

In a report the strongest theorem hides the others, so these tests ask each one directly.
"""

from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations
from random import Random

import networkx as nx
import pytest

import insp
from certify import Contradiction, Instance
from certify.bounds import augmentation, condition, connected, detours, relaxation, star
from certify.bounds.closed_form import closed_form
from certify.tree_question import THEOREMS, TreeQuestion
from tests import classes, reference

optimum = cache(reference.optimum)


def proved(theorem, instance, fractional=False):
    facts = TreeQuestion(instance, fractional).facts
    return theorem.prove(facts, closed_form(facts))


@cache
def outside(kind, count):
    """Instances that break the condition."""
    drawn = (classes.instance_of(kind, Random(seed)) for seed in range(1000, 1000 + count))
    return [instance for instance in drawn if TreeQuestion(instance).facts.low_edges]


@pytest.mark.parametrize("fractional", [False, True])
@pytest.mark.parametrize("existing", [[], [("a", "c", 1)]])
@pytest.mark.parametrize("required", [1, 2])
def test_a_theorem_speaks_only_where_its_premises_hold(required, existing, fractional):
    pairs = [("a", "b", 3), ("b", "c", required)]
    instance = replace(reference.STAR, requirements=pairs, existing=existing)
    if existing:
        expected = {augmentation}
    elif fractional:
        expected = {relaxation}
    else:
        expected = {condition} if required == 2 else {connected, detours, star}
    theorems = augmentation, condition, connected, detours, relaxation, star
    assert {theorem for theorem in theorems if proved(theorem, instance, fractional)} == expected


@cache
def bound_of_theorem_a(instance):
    largest = reference.cut_requirements(instance)
    tree = [(u, v, n if largest[u, v] else 3 * n) for u, v, n in instance.tree]
    return reference.closed_form(replace(instance, tree=tree))


def test_theorem_a_is_the_closed_form_with_unneeded_edges_three_times_as_long():
    for instance in [reference.REMARK_1, *(i for i in outside("any", 60) if len(i.tree) < 9)]:
        largest = reference.cut_requirements(instance)
        bound = proved(detours, instance)
        assert bound.value == bound_of_theorem_a(instance)
        assert bound.attained == all(largest[u, v] != 1 for u, v, n in instance.tree if n)


@cache
def bound_of_theorem_b(instance):
    """The value, and how many links the requirements lack to connect all terminals."""
    names, d = instance.terminals, reference.distances(instance)
    needs = nx.Graph((u, v) for u, v, r in instance.requirements if r)
    needs.add_nodes_from(names)
    missing = nx.number_connected_components(needs) - 1
    complete = nx.Graph((u, v, {"weight": d[u][v]}) for u in names for v in names if u < v)
    bridges = sorted(n for _, _, n in nx.minimum_spanning_tree(complete).edges(data="weight"))
    ones = [(u, v, 1) for u, v in pairwise(names)]
    joined = replace(instance, requirements=[*instance.requirements, *ones])
    return optimum(joined) - sum(bridges[len(bridges) - missing :]), missing


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["B", "any"])
def test_theorem_b_is_the_connected_optimum_less_the_dearest_bridges(kind):
    for instance in outside(kind, 120):
        value, missing = bound_of_theorem_b(instance)
        bound = proved(connected, instance)
        if value < closed_form(TreeQuestion(instance).facts).value:
            assert bound is None
        else:
            assert bound.value == value
            assert bound.attained == (not missing)


def test_theorem_c_is_the_optimum_of_a_star():
    for instance in outside("C", 150):
        bound = proved(star, instance)
        assert bound.value == optimum(instance)
        assert bound.attained


@pytest.mark.parametrize("fractional", [False, True])
def test_franks_theorem_is_a_bound_and_is_the_optimum_where_it_says_so(fractional):
    for seed in range(1000, 1080):
        instance = classes.instance_of("sparse augmentation", Random(seed))
        bound = proved(augmentation, instance, fractional)
        assert not fractional or bound.attained
        if bound:
            assert bound.value <= optimum(instance, fractional)
            assert not bound.attained or bound.value == optimum(instance, fractional)


def test_franks_theorem_decides_where_requirements_of_2_connect_all_terminals():
    for seed in range(1000, 1030):
        instance = classes.instance_of("augmentation", Random(seed))
        bound = proved(augmentation, instance)
        assert bound.attained
        assert bound.value == optimum(instance)


def test_the_end_that_is_added_for_parity_can_save_a_terminal_from_hanging_on_a_bridge():
    pairs, existing = [("p", "q", 3), ("p", "r", 1)], [("p", "q", 1)]
    instance = insp.node_cost_instance({"p": 4, "q": 5, "r": 1}, pairs, existing)
    bound = proved(augmentation, instance)
    assert bound.attained
    assert bound.value == optimum(instance) == 20


def test_a_terminal_may_have_any_name_in_an_augmentation():
    """The cuts that count are around a and b, and around c and d."""
    for a, b, c, d in permutations(["*", "**", "p", "q"]):
        existing = [(a, b, 5), (c, d, 5)]
        instance = insp.node_cost_instance({a: 4, b: 3, c: 2, d: 1}, [(a, c, 2)], existing)
        assert proved(augmentation, instance).value == 2 * (3 + 1)


def test_franks_theorem_is_still_a_bound_where_its_ends_make_a_bridge():
    """The closed form counts the existing links for p, though they lead nowhere."""
    arms = {"p": 3, "q": 4, "r": 5, "idle": 1}
    instance = insp.node_cost_instance(arms, [("p", "q", 1)], [("p", "r", 2)])
    bound = proved(augmentation, instance)
    assert closed_form(TreeQuestion(instance).facts).value < bound.value
    assert bound.value == optimum(instance) == 7
    assert not bound.attained


def test_franks_theorem_holds_where_two_tight_cuts_have_no_tight_union():
    arms = {"p": 1, "q": 3, "r": 4, "s": 3, "t": 2, "u": 1, "v": 4}
    existing = [("q", "t", 2), ("r", "v", 3), ("p", "u", 1)]
    tree = [("x", *arm) for arm in arms.items()]
    instance = Instance(tree, None, [("q", "p", 3), ("v", "t", 3)], existing)
    assert proved(augmentation, instance).value == optimum(instance)


@pytest.mark.parametrize(("limit", "speaks"), [(2, False), (3, True)])
def test_franks_theorem_is_asked_up_to_its_limit_of_terminals(monkeypatch, limit, speaks):
    monkeypatch.setattr(augmentation, "MAX_TERMINALS", limit)
    instance = replace(reference.STAR, existing=[("a", "c", 1)])
    assert bool(proved(augmentation, instance)) == speaks


@pytest.mark.parametrize("lie", [["a", "a"], ["ab"]], ids=["overlap", "stray"])
def test_cuts_that_prove_no_bound_on_an_augmentation_give_no_verdict(monkeypatch, lie):
    """The dearest terminal is a, so the first family may hold only that one, and only once."""
    families = iter([lie, ["a"], ["a"]])
    monkeypatch.setattr(augmentation, "_uncrossed", lambda *_: [*map(frozenset, next(families))])
    with pytest.raises(Contradiction, match="overlap or stray"):
        proved(augmentation, replace(reference.STAR, existing=[("a", "c", 1)]))


def test_every_theorem_is_asked():
    modules = augmentation, condition, connected, detours, relaxation, star
    assert set(THEOREMS) >= {module.prove for module in modules}


def test_tight_cuts_whose_union_is_not_tight_both_lose_what_they_share():
    family = [frozenset("pq"), frozenset("uv"), frozenset("xy")]
    uncrossed = augmentation._uncrossed(family, frozenset("qrx"), lambda cut: cut == set("rxy"))
    assert set(uncrossed) == {frozenset("p"), frozenset("uv"), frozenset("rxy")}


def test_the_closed_form_takes_existing_links_off_each_edge_down_to_0():
    instance = replace(reference.STAR, existing=[("a", "c", 1), ("b", "c", 2)])
    assert closed_form(TreeQuestion(instance, fractional=True).facts).value == 2 * 2 + 1


def test_loads_are_even_around_a_non_terminal_even_where_nothing_has_a_length():
    tree = [("x", name, 0) for name in ("p", "q", "r", "dead end")]
    question = TreeQuestion(Instance(tree, list("pqr"), [("p", "q", 3), ("q", "r", 3)]))
    loads = closed_form(question.facts).loads
    assert loads[question.facts.tree.index["dead end"]] == 0
    assert sum(loads[e] for e in question.facts.tree.edges) % 2 == 0
