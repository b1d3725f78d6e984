"""The flow checks on networks that are small enough to try every cut."""

from functools import cache
from itertools import combinations, pairwise
from random import Random

import pytest

import insp
from certify import Contradiction
from certify.flow import hints
from certify.flow.allpairs import unmet_pair
from certify.flow.feasibility import Network, find
from certify.forest import kruskal
from tests import reference
from tests.certify.flows import cut_in

NAMES = "abcdefgh"


@cache
def tight_network(seed):
    """Links, and a forest of pairs that require just what those give them."""
    random = Random(seed)
    counts = random.choice([[1], [1, 2, 3], [1, 1, 2, 9]])
    links = [(*random.sample(NAMES, 2), random.choice(counts)) for _ in range(16)]
    sides = [side for size in range(1, 5) for side in combinations(NAMES, size)]
    cuts = sorted(
        ((sum(reference.across(links, side)), side) for side in sides), key=lambda c: c[0]
    )
    pairs = [random.sample(NAMES, 2) for _ in range(random.randint(3, 12))]
    exact = [(u, v, next(n for n, side in cuts if (u in side) != (v in side))) for u, v in pairs]
    return links, [pair for pair in kruskal(exact) if pair[2]]


@pytest.mark.parametrize(("hub", "count"), [(hints.HUB, 300), (2, 60)])
def test_a_network_meets_its_own_connectivities_and_none_of_them_plus_1(monkeypatch, hub, count):
    monkeypatch.setattr(hints, "HUB", hub)
    for seed in range(count):
        links, forest = tight_network(seed)
        network = Network(NAMES, links)
        assert cut_in(network, forest) is None
        for u, v, flow in forest:
            pair, side = cut_in(network, kruskal([*forest, (u, v, flow + 1)]))
            assert pair == (u, v, flow + 1)
            assert sum(reference.across(links, side)) == flow


def test_thinning_away_nodes_of_odd_degree_adds_no_capacity():
    """The two largest pairs are checked without x, y and z, which have three links each."""
    leaves = [("c", leaf, 1) for leaf in "pqrstu"]
    links = [*((u, v, 1) for u in "abc" for v in "xyz"), ("b", "c", 7), *leaves]
    network = Network("abcxyzpqrstu", links)
    assert cut_in(network, [("b", "c", 7), ("a", "b", 3), *leaves]) is None
    assert cut_in(network, [("b", "c", 7), ("a", "b", 4), *leaves]) == (("a", "b", 4), {"a"})


def test_the_check_ends_though_a_hub_is_too_weak_to_join_the_core():
    names = [f"t{i}" for i in range(hints.HUB + 2)]
    chain = [(u, v, 1000) for u, v in pairwise(names)]
    network = Network([*names, "hub"], [*chain, *((name, "hub", 1) for name in names)])
    assert cut_in(network, [(names[0], names[-1], 1000)]) is None


def test_an_unmet_pair_that_a_second_flow_meets_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(Network, "short_side", lambda *_: None)
    with pytest.raises(Contradiction):
        find(Network("ab", [("a", "b", 1)]), [("a", "b", 2)])


def test_the_second_opinion_names_the_first_unmet_pair():
    pairs = [("a", "d", 0), ("a", "b", 2), ("c", "a", 2), ("b", "d", 1)]
    instance = insp.uniform_instance("abcd", pairs)
    assert unmet_pair(
        instance.terminals, instance.requirements, [("a", "b", 2), ("b", "c", 1)]
    ) == ("c", "a", 2)
    assert unmet_pair(
        instance.terminals, instance.requirements, [("a", "b", 2), ("b", "c", 2)]
    ) == ("b", "d", 1)
    assert (
        unmet_pair(
            instance.terminals, instance.requirements, [("a", "b", 2), ("b", "c", 2), ("c", "d", 1)]
        )
        is None
    )
