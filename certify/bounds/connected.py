"""Theorem B: the optimum where the requirements connect all terminals. In O(n log n).

A realization is 2-edge-connected blocks, joined by bridges. The blocks load a subforest of the
tree. Each node belongs to the *region* of its nearest terminal, and the only bridges needed are
one for each *border* between two regions. A dynamic program chooses the subforest and the bridges.

Requirements in k groups could be connected by k - 1 more bridges, so that optimum, less the k - 1
dearest bridges, is a lower bound for every instance. docs/theorems.md has the proof.
"""

from dataclasses import replace

from certify.bounds.facts import TreeFacts
from certify.question import Bound
from certify.tree import Tree

ByParity = tuple[int, int]  # the least cost with an even load, and with an odd one
EVEN = 0
ODD = 1


def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None:
    """Return the optimum outside the condition, or a lower bound if there are several groups."""
    if not facts.breaks_only_the_condition:
        return None
    bridges = _bridges(facts.tree)
    groups = len(facts.instance.terminals) - len(facts.forest)
    spared = sorted(bridges.values(), reverse=True)[: groups - 1]
    units = _connected_optimum(facts.tree, facts.largest, bridges) - sum(spared)
    value = facts.tree.unscaled(units)
    attained = groups == 1
    if value < closed_form.value and not attained:
        return None
    return replace(closed_form, value=value, attained=attained, grounds="Theorem B")


def _bridges(tree: Tree) -> dict[int, int]:
    """Return, for each border, the cost of a link between the terminals of its two regions."""
    far = sum(tree.length) + 1
    distance = [0 if is_terminal else far for is_terminal in tree.is_terminal]
    region = list(range(len(distance)))
    edges = [edge for edge in tree.edges if tree.terminals_below[edge]]
    # A path to the nearest terminal goes up and then down, so one pass each way finds it.
    upwards = [(edge, tree.parent[edge], edge) for edge in reversed(edges)]
    downwards = [(tree.parent[edge], edge, edge) for edge in edges]
    for u, v, edge in upwards + downwards:
        if distance[u] + tree.length[edge] < distance[v]:
            distance[v] = distance[u] + tree.length[edge]
            region[v] = region[u]
    return {
        edge: distance[u] + tree.length[edge] + distance[v]
        for u, v, edge in downwards
        if region[u] != region[v]
    }


def _connected_optimum(tree: Tree, largest: list[int], bridges: dict[int, int]) -> int:
    """Return the least cost of a subforest and its bridges.

    Upwards, each node knows the least cost below it under three conditions. ``bare``: no child edge
    is in the subforest. ``joined``: the node's block is connected to its region. ``free``: it may
    or may not be, yet. The last two are kept for each parity of the load on the child edges.

    ``largest[v]`` is R(e) of the edge above v, and ``bridges[v]`` the cost of that edge's bridge.
    """
    never = (max(largest) + 3) * sum(tree.length) + sum(bridges.values()) + 1  # above any cost
    bare = [0] * len(largest)
    free = [(0, never)] * len(largest)
    joined = [(never, never)] * len(largest)
    for v in reversed(tree.edges):
        if not tree.terminals_below[v]:
            continue
        if tree.is_terminal[v]:  # links may end here, and it is its own region
            either = min(free[v])
            free[v] = (either, either)
            joined[v] = (either, either)
        bridge = bridges.get(v, 0)

        # The edge stays out of the subforest, which it may only if a bridge can serve it.
        left_out = never
        if largest[v] < 2:
            left_out = min(bare[v], joined[v][EVEN]) + bridge

        # Or it is in, with a load of 2 or more.
        least = max(2, largest[v])
        even_load = tree.length[v] * (least + least % 2)
        odd_load = tree.length[v] * (least + 1 - least % 2)
        joining = (even_load + joined[v][EVEN] + bridge, odd_load + joined[v][ODD] + bridge)
        # A block that holds the region below can do the bridge's work, and be joined later.
        if_even = even_load + min(free[v][EVEN] + bridge, joined[v][EVEN])
        if_odd = odd_load + min(free[v][ODD] + bridge, joined[v][ODD])
        # The least cost if this child need not join its parent's block to its region.
        anyhow = (min(if_even, left_out), if_odd)

        up = tree.parent[v]
        bare[up] += left_out
        joined_earlier = _together(joined[up], anyhow)
        joined_here = _together(free[up], joining)
        joined[up] = _cheaper(joined_earlier, joined_here)
        free[up] = _together(free[up], anyhow)
    return min(free[0])  # the root is a terminal


def _together(a: ByParity, b: ByParity) -> ByParity:
    """Return the least costs of both parts, by the parity of the sum of their loads."""
    even = min(a[EVEN] + b[EVEN], a[ODD] + b[ODD])
    odd = min(a[EVEN] + b[ODD], a[ODD] + b[EVEN])
    return even, odd


def _cheaper(a: ByParity, b: ByParity) -> ByParity:
    """Return the lesser cost of two choices, for each parity."""
    return min(a[EVEN], b[EVEN]), min(a[ODD], b[ODD])
