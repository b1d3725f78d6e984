"""The paper's Algorithms 1 and 2: give the tree capacities, then split off every inner node.

This is the readable reference. It needs maximum flows for each pair of edges at each node, so it
suits tens of terminals; ``direct`` reaches the same cost at any size.
"""

from collections import Counter
from fractions import Fraction
from heapq import heappop, heappush
from itertools import combinations
from operator import itemgetter

from certify.problem import Instance, Realization
from insp.solvers.join import inner_odd_join
from insp.solvers.rooted import (
    Rooted,
    cut_requirements,
    require_condition,
    require_no_existing,
    root,
)

Graph = list[Counter[int]]  # graph[u][v] parallel edges
Demand = tuple[int, int, int]


def solve(instance: Instance) -> Realization:
    """Algorithm 2: an optimal integer realization, where R(e) >= 2 on every edge."""
    tree = root(instance)
    largest = cut_requirements(tree, instance.requirements)
    require_condition(instance, tree, largest)
    need = [max(2, required) for required in largest]
    capacity = [r + extra for r, extra in zip(need, inner_odd_join(tree, need), strict=True)]
    cost = sum(length * c for length, c in zip(tree.length, capacity, strict=True))
    links = split_off(tree, capacity, demands(instance, tree))
    return Realization(links, Fraction(cost, tree.scale))


def solve_fractional(instance: Instance) -> Realization:
    """A half-integral optimum, for any requirements: split off twice the capacities, and halve."""
    require_no_existing(instance)
    tree = root(instance)
    capacity = [2 * required for required in cut_requirements(tree, instance.requirements)]
    cost = sum(length * c for length, c in zip(tree.length, capacity, strict=True))
    # All degrees are even, so no cut edge can appear, and nothing needs raising.
    pairs = [(tree.terminals[u], tree.terminals[v], 2 * r) for u, v, r in instance.requirements]
    links = [(u, v, Fraction(n, 2)) for u, v, n in split_off(tree, capacity, _spanning(pairs))]
    return Realization(links, Fraction(cost, 2 * tree.scale))


def demands(instance: Instance, tree: Rooted) -> list[Demand]:
    """A spanning tree of pairs that implies max(r, 2) between every two terminals.

    With r alone a cut edge could appear, and Mader's theorem would stop applying.
    """
    pairs = [(tree.terminals[u], tree.terminals[v], r) for u, v, r in instance.requirements]
    return _spanning(pairs + [(0, v, 2) for v in tree.terminals.values()])


def _spanning(pairs: list[Demand]) -> list[Demand]:
    group = {v: v for pair in pairs for v in pair[:2]}
    kept = []
    for u, v, required in sorted(pairs, key=itemgetter(2), reverse=True):
        if group[u] != group[v]:
            group = {w: group[u] if g == group[v] else g for w, g in group.items()}
            kept.append((u, v, required))
    return kept


def split_off(tree: Rooted, capacity: list[int], pairs: list[Demand]) -> list[tuple[str, str, int]]:
    """Algorithm 1: replace edges us, sv by uv until only terminals have edges."""
    graph: Graph = [Counter() for _ in tree.names]
    for e in tree.edges:
        _add(graph, e, tree.parent[e], capacity[e])
    for s in reversed(tree.edges):
        if tree.names[s] in tree.terminals:
            continue
        # Cuts only shrink, so a pair that is split as far as it can be needs no second visit.
        for u, v in combinations(list(graph[s]), 2):
            if most := min(graph[s][u], graph[s][v]):
                _split(graph, u, s, v, most)
                # Each split takes 2 from the cuts that it affects, so one trial tells the limit.
                _split(graph, u, s, v, -((_deficit(graph, pairs, 2 * most - 1) + 1) // 2))
        # By Mader's theorem, what is left can be split too: into loops, which are dropped.
        for u, count in list(graph[s].items()):
            _add(graph, u, s, -count)
    names = tree.names
    return [(names[u], names[v], n) for u in tree.edges for v, n in graph[u].items() if v < u]


def _add(graph: Graph, u: int, v: int, count: int) -> None:
    graph[u][v] = graph[v][u] = graph[u][v] + count
    if not graph[u][v]:
        del graph[u][v], graph[v][u]


def _split(graph: Graph, u: int, s: int, v: int, count: int) -> None:
    _add(graph, u, s, -count)
    _add(graph, s, v, -count)
    _add(graph, u, v, count)


def _deficit(graph: Graph, pairs: list[Demand], enough: int) -> int:
    """The most that any pair falls short, or any figure from ``enough`` up."""
    worst = 0
    for place, (u, v, required) in enumerate(pairs):
        worst = required - _flow(graph, u, v, required - worst) if required > worst else worst
        if worst >= enough:
            pairs.insert(0, pairs.pop(place))  # it is likely to stop the next trial too
            break
    return worst


def _flow(graph: Graph, source: int, sink: int, limit: int) -> int:
    """The maximum flow, up to ``limit``, by widest augmenting paths."""
    room = [dict(edges) for edges in graph]
    total = 0
    while total < limit:
        before: dict[int, int] = {}
        heap = [(total - limit, source, source)]
        while heap and sink not in before:
            width, u, came = heappop(heap)
            if u not in before:
                before[u] = came
                for v, free in room[u].items():
                    if free and v not in before:
                        heappush(heap, (max(width, -free), v, u))
        if sink not in before:
            break
        while u != source:
            room[before[u]][u] += width
            room[u][before[u]] -= width
            u = before[u]
        total -= width
    return total
