"""The paper's Algorithms 1 and 2: give the tree capacities, then split off every inner node.

This is the readable reference. It needs maximum flows for each pair of edges at each node, so it
suits tens of terminals; ``direct`` reaches the same cost at any size.
"""

from fractions import Fraction

from certify.problem import Instance, Realization
from insp.solvers.join import capacities, inner_odd_join
from insp.solvers.network import Demand, SplitNetwork, spanning
from insp.solvers.rooted import (
    Rooted,
    cut_requirements,
    require_condition,
    require_no_existing,
    root,
)


def solve(instance: Instance) -> Realization:
    """Return an optimal integer realization, by Algorithm 2.

    Raise ``Unsupported`` if there are existing links, or an edge of positive length has R(e) < 2.
    """
    tree = root(instance)
    largest = cut_requirements(tree, instance.requirements)
    require_condition(instance, tree, largest)
    need = [max(2, required) for required in largest]
    capacity = capacities(need, inner_odd_join(tree, need))
    links = split_off(tree, capacity, demands(instance, tree))
    return Realization(links, tree.cost(capacity))


def solve_fractional(instance: Instance) -> Realization:
    """Return a half-integral optimum, for any requirements: split off twice R(e), and halve.

    Raise ``Unsupported`` if there are existing links.
    """
    require_no_existing(instance)
    tree = root(instance)
    largest = cut_requirements(tree, instance.requirements)
    capacity = [2 * required for required in largest]
    # All degrees are even, so no cut edge can appear, and nothing needs raising.
    pairs = [(tree.terminals[u], tree.terminals[v], 2 * r) for u, v, r in instance.requirements]
    double = split_off(tree, capacity, spanning(pairs))
    halves = [(u, v, Fraction(count, 2)) for u, v, count in double]
    return Realization(halves, tree.cost(largest))


def demands(instance: Instance, tree: Rooted) -> list[Demand]:
    """Return a spanning tree of pairs that implies max(r, 2) between every two terminals.

    With r alone a cut edge could appear, and Mader's theorem would stop applying.
    """
    pairs = [(tree.terminals[u], tree.terminals[v], r) for u, v, r in instance.requirements]
    with_the_root = [(0, v, 2) for v in tree.terminals.values()]
    return spanning(pairs + with_the_root)


def split_off(tree: Rooted, capacity: list[int], pairs: list[Demand]) -> list[tuple[str, str, int]]:
    """Split off each non-terminal node, by Algorithm 1, and return the links that are left."""
    network = SplitNetwork(len(tree.names), pairs)
    for e in tree.edges:
        network.add(e, tree.parent[e], capacity[e])
    for s in reversed(tree.edges):
        if tree.names[s] not in tree.terminals:
            network.split_off(s)
    links = []
    for u, neighbours in enumerate(network.edges):
        for v, count in neighbours.items():
            if v < u:  # each edge is listed at both of its ends
                links.append((tree.names[u], tree.names[v], count))
    return links
