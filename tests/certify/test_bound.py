from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import insp
import strategies
from certify import Instance, Realization, check
from certify.bounds.closed_form import closed_form
from certify.effort import Effort
from certify.optimum import CostRange, bounds_for
from certify.tree import Tree
from certify.tree_question import TreeQuestion
from tests import reference


def bound_of(instance):
    """The closed form with its loads, and the optimum if a theorem gives it."""
    known = bounds_for(TreeQuestion(instance), CostRange(), Effort(False, "never", 0))
    loads = closed_form(TreeQuestion(instance).facts).loads
    return SimpleNamespace(value=known.closed_form, loads=loads, optimum=known.value)


@given(st.data(), st.booleans())
def test_the_closed_form_matches_trying_every_join(data, outside):
    cases = strategies.instances(max_terminals=5, lengths="fraction", outside=outside)
    instance = data.draw(cases)
    assert bound_of(instance).value == reference.closed_form(instance)


@given(strategies.instances(lengths="fraction"), st.randoms())
def test_loads_price_links_by_their_paths(instance, random):
    links = [(*random.sample(instance.terminals, 2), random.randint(1, 9)) for _ in range(9)]
    tree = Tree(instance)
    assert tree.cost(tree.loads(links)) == reference.cost(instance, links)


@settings(max_examples=300)
@given(st.data())
def test_an_optimum_is_claimed_exactly_where_a_theorem_gives_it(data):
    tree = data.draw(strategies.trees(max_terminals=5))
    edges = [(u, v, data.draw(st.sampled_from([1, 0, 1, 2]))) for u, v in tree.edges]
    values = st.sampled_from([0, 1, 1, 2, 3])
    pairs = [(u, v, data.draw(values)) for u, v in combinations(tree.terminals, 2)]
    instance = Instance(edges, tree.terminals, pairs[: data.draw(st.integers(0, 10))])

    d, largest = reference.distances(instance), reference.cut_requirements(instance)
    starry = all(
        d[a][b] + d[c][e] == d[a][c] + d[b][e] == d[a][e] + d[b][c]
        for a, b, c, e in combinations(tree.terminals, 4)
    )
    connected = all(
        any(reference.across(instance.requirements, side)) for side in reference.sides(instance)
    )
    no_ones = all(largest[u, v] != 1 for u, v, length in edges if length)
    expected = reference.optimum(instance) if starry or connected or no_ones else None
    assert bound_of(instance).optimum == expected


@given(st.lists(st.tuples(st.permutations("abcdefg"), st.sampled_from([1, 1, 2, 3])), max_size=7))
def test_uniform_cost_needs_no_ilp(pairs):
    instance = insp.uniform_instance("abcdefg", [(*names[:2], r) for names, r in pairs], cost=3)
    answer = insp.solve(instance, time_limit=0)
    assert answer.cost == reference.optimum(instance)
    assert check(instance, answer, ilp=False).verdict == "optimal"
    assert check(instance, Realization([*answer.links, ("a", "b", 1)]), ilp=False).fault


@pytest.mark.parametrize("count", [0, 1])
def test_only_existing_links_that_are_there_void_the_theorem(count):
    instance = replace(reference.REMARK_1, existing=(("u1", "u2", count),))
    assert bound_of(instance).optimum == (None if count else 39)


@given(strategies.instances(max_terminals=5, max_requirement=4, max_length=3, existing=True))
def test_with_existing_links_it_is_still_a_lower_bound(instance):
    assert bound_of(instance).value <= reference.optimum(instance)


@settings(max_examples=300)
@given(strategies.instances(max_terminals=12, max_requirement=5, max_length=4))
def test_its_loads_are_those_of_a_realization(instance):
    tree, bound = Tree(instance), bound_of(instance)
    capacity = {tuple(tree.ends(e)): bound.loads[e] for e in tree.edges}
    assert insp.realize(instance, capacity).cost == bound.value == insp.solve(instance).cost


@pytest.mark.parametrize(("arm", "optimum"), [((1, 2), 12), ((4, 1), 14)])
def test_an_arm_of_a_star_may_have_several_edges(arm, optimum):
    tree = [("x", "a", 3), ("x", "b", 3), ("x", "y", arm[0]), ("y", "c", arm[1])]
    assert bound_of(Instance(tree, None, [("a", "b", 1), ("a", "c", 1)])).optimum == optimum
    tree[2:] = [("x", "y", 1), ("y", "c", 4)]
    assert bound_of(Instance(tree, None, [("a", "b", 1)])).optimum == 6


def test_fractional_counts_give_fractional_loads():
    tree = Tree(reference.STAR)
    assert tree.loads([("a", "b", Fraction(1, 2))]).count(Fraction(1, 2)) == 2
