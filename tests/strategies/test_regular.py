"""Cases with a structure in the whole instance, and near copies."""

from collections import Counter
from itertools import combinations, pairwise
from math import gcd

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from certify import Instance
from insp.cases.batches import drawn
from insp.cases.copies import near_copy
from strategies import edits, regularity
from strategies.dice import Dice
from strategies.limits import Limits
from strategies.properties import Shape
from tests import reference


@pytest.fixture(scope="module")
def cases():
    return [case for batch in drawn(Limits(), 3, 1000) for case in batch.instances()]


def values(case, field):
    return Counter(edits.values(case, field))


def is_uniform(case):
    return Shape(case).lists_all_pairs and len(values(case, "requirements")) == 1


def has_one_odd_pair_out(case):
    counts = sorted(values(case, "requirements").values())
    return Shape(case).lists_all_pairs and len(counts) == 2 and counts[0] == 1


def has_a_cluster(case):
    free = nx.Graph(edge[:2] for edge in case.tree if edge[2] == 0)
    return any(len(part & {*case.terminals}) > 2 for part in nx.connected_components(free))


STRUCTURES = {
    "uniform": is_uniform,
    "nearly uniform": has_one_odd_pair_out,
    "levels": lambda c: Shape(c).has_levels and not is_uniform(c),
    "a factor": lambda c: len(v := values(c, "requirements")) > 1 and gcd(*v) > 1,
    "equal lengths": lambda c: len(v := values(c, "tree")) == 1 and min(v) > 1,
    "ultrametric": lambda c: Shape(c).is_ultrametric and len(values(c, "tree")) > 2,
    "mirrored": lambda c: Shape(c).is_mirrored and len(values(c, "tree")) > 1,
    "long chains": lambda c: len(edits.bends(c)) > 2 * len(c.terminals),
    "clusters": has_a_cluster,
    "two at once": lambda c: Shape(c).has_levels and Shape(c).is_ultrametric,
}


@pytest.mark.parametrize("name", STRUCTURES)
def test_each_structure_comes_up_with_four_terminals_or_more(cases, name):
    assert sum(len(case.terminals) > 3 and STRUCTURES[name](case) for case in cases) >= 5


@given(strategies.instances(max_terminals=6, max_length=3))
def test_ultrametric_means_that_the_two_longest_sides_of_each_triangle_are_equal(case):
    far = reference.distances(case)
    sides = [
        sorted([far[a][b], far[a][c], far[b][c]]) for a, b, c in combinations(case.terminals, 3)
    ]
    assert Shape(case).is_ultrametric == all(middle == top for _, middle, top in sides)


def test_a_mirror_image_has_the_same_lengths():
    halves = [("x", "a", 1), ("x", "b", 2), ("x", "y", 5), ("y", "c", 2)]
    assert regularity.is_mirrored(Instance([*halves, ("y", "d", 1)]))
    assert not regularity.is_mirrored(Instance([*halves, ("y", "d", 3)]))


@given(strategies.instances(min_terminals=2, max_terminals=8), st.integers())
def test_a_near_copy_has_the_same_size(case, seed):
    copy = near_copy(case, Limits(), Dice(seed))
    assert copy != case
    assert len(copy.tree) == len(case.tree)
    assert Limits().holds(copy)


@pytest.mark.parametrize(
    "key",
    [
        lambda c: (tuple(edge[:2] for edge in c.tree), c.terminals, c.requirements),
        lambda c: (c.tree, c.terminals, tuple(pair[:2] for pair in c.requirements)),
        lambda c: (frozenset(c.tree), frozenset(c.terminals), frozenset(c.requirements)),
        lambda c: (tuple(edits.values(c, "tree")), tuple(edits.values(c, "requirements"))),
    ],
    ids=["lengths", "requirements", "order", "names"],
)
def test_a_key_that_leaves_something_out_is_soon_shared_by_two_cases_in_a_row(cases, key):
    assert sum(key(a) == key(b) and a != b for a, b in pairwise(cases)) >= 5
