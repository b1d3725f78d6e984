"""Loads, prices and cut requirements, against walking every path."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from certify import Instance
from certify.tree import Tree
from certify.tree_question import TreeQuestion
from tests import reference


def random_instance(seed):
    """Terminals lie anywhere, so some branches have none. A length may be 0, or not whole."""
    random = Random(seed)
    names = [f"n{i}" for i in range(random.randint(2, 14))]
    lengths = random.choice([[0, 0, 1], [1, 2, 7], [0, 3, Fraction(1, 2), Fraction(5, 3)]])
    tree = [
        (random.choice(names[max(0, i - 4) : i]), names[i], random.choice(lengths))
        for i in range(1, len(names))
    ]
    terminals = random.sample(names, random.randint(2, min(len(names), 7)))
    pairs = [(*random.sample(terminals, 2), random.randint(0, 4)) for _ in terminals]
    return Instance(tree, terminals, pairs)


@pytest.fixture(scope="module")
def instances():
    return [random_instance(seed) for seed in range(80)]


def by_ends(tree, values):
    return {frozenset(tree.ends(e)): values[e] for e in tree.edges}


def test_an_edge_is_loaded_by_the_links_that_cross_it(instances):
    for instance in instances:
        tree = Tree(instance)
        links = [(u, v, Fraction(r + 1, 3)) for u, v, r in instance.requirements]
        sides = reference.edge_sides(instance)
        expected = {frozenset(edge): sum(reference.across(links, side)) for edge, side in sides}
        assert by_ends(tree, tree.loads(links)) == expected
        assert tree.cost(tree.loads(links)) == reference.cost(instance, links)


def test_an_edge_requires_the_most_that_any_pair_across_it_does(instances):
    for instance in instances:
        tree = Tree(instance)
        expected = {frozenset(e): r for e, r in reference.cut_requirements(instance).items()}
        assert by_ends(tree, tree.cut_requirements(instance.requirements)) == expected


def test_a_price_is_the_length_of_the_path(instances):
    for instance in instances:
        tree, d = Tree(instance), reference.distances(instance)
        expected = {(u, v): d[u][v] * tree.scale for u, v in combinations(instance.terminals, 2)}
        assert tree.prices(instance.terminals) == expected


def test_there_are_arms_just_where_a_link_costs_the_sum_of_its_ends(instances):
    for instance in instances:
        tree, d = Tree(instance), reference.distances(instance)
        starry = all(
            d[a][b] + d[c][e] == d[a][c] + d[b][e] == d[a][e] + d[b][c]
            for a, b, c, e in combinations(instance.terminals, 4)
        )
        arms = tree.arms()
        assert (arms is not None) == starry
        if starry:
            assert set(arms) == set(instance.terminals)
            for u, v in combinations(arms, 2):
                assert tree.unscaled(arms[u] + arms[v]) == d[u][v]


def test_only_edges_that_have_a_length_and_part_terminals_can_break_the_condition(instances):
    for instance in instances:
        question, largest = TreeQuestion(instance), reference.cut_requirements(instance)
        sides, terminals = dict(reference.edge_sides(instance)), set(instance.terminals)
        expected = {
            frozenset((u, v))
            for u, v, length in instance.tree
            if length and largest[u, v] < 2 and set() < sides[u, v] & terminals < terminals
        }
        assert {
            frozenset(question.facts.tree.ends(e)) for e in question.facts.low_edges
        } == expected


def test_the_ends_of_an_edge_start_with_the_one_nearer_the_first_terminal():
    tree = Tree(Instance([("far", "near", 1)], ["near", "far"]))
    assert [tree.ends(e) for e in tree.edges] == [["near", "far"]]
