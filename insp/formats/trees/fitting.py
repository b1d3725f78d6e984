"""Search for a tree that is close to a matrix in every entry.

Finding the closest is NP-hard. Neighbour joining gives the shape, and the lengths are then moved
until the largest error stops falling. Only whole numbers are used, and the work is counted and not
timed, so a matrix gets the same tree on every machine, and a proof about it holds there too.
"""

from itertools import combinations
from typing import NamedTuple

MAX_POINTS = 200  # neighbour joining is cubic, and takes about a second here
_WORK = 10_000_000  # edges visited in all sweeps together, which takes about as long
_SWEEPS = 8  # towards one aim, before it is taken to be out of reach


class Fit(NamedTuple):
    edges: list[tuple[int, int, int]]  # parent, child and length; the points are the first nodes
    error: int  # the largest difference from an entry


class _Pair(NamedTuple):
    distance: int
    path: list[int]  # each edge is named by its child


def fit(d: list[list[int]]) -> Fit:
    """Return the closest tree that is found for a symmetric matrix of two or more points."""
    parent, lengths = _join_neighbours(d)
    pairs = [_Pair(d[u][v], _path(parent, u, v)) for u, v in combinations(range(len(d)), 2)]
    lengths = _improved(lengths, pairs)
    edges = [(parent[child], child, lengths[child]) for child in sorted(parent)]
    return Fit(edges, _error(lengths, pairs))


def _join_neighbours(d: list[list[int]]) -> tuple[dict[int, int], list[int]]:
    """Return each node's parent and the length above it, by Saitou and Nei's neighbour joining.

    A parent has a larger number than its children.
    """
    between = {u: dict(enumerate(row)) for u, row in enumerate(d)}
    parent = {}
    lengths = [0] * len(d)
    while len(between) > 2:
        others = len(between) - 2
        total = {u: sum(row.values()) for u, row in between.items()}
        # Join the two that are nearest to each other, for how far they are from all the rest.
        _, u, v = min(
            (others * between[u][v] - total[u] - total[v], u, v)
            for u, v in combinations(between, 2)
        )
        from_u = between.pop(u)
        from_v = between.pop(v)
        apart = from_u[v]
        above_u = (apart + (total[u] - total[v]) // others) // 2
        lengths[u] = max(0, above_u)
        lengths[v] = max(0, apart - above_u)
        node = len(lengths)
        lengths.append(0)
        parent.update({u: node, v: node})
        from_node = {w: (from_u[w] + from_v[w] - apart) // 2 for w in between}
        for w, row in between.items():
            del row[u], row[v]
            row[node] = from_node[w]
        between[node] = from_node | {node: 0}
    last, root = between
    parent[last] = root
    lengths[last] = max(0, between[last][root])
    return parent, lengths


def _path(parent: dict[int, int], u: int, v: int) -> list[int]:
    """Return the edges between two nodes. The smaller node is no ancestor, so it climbs."""
    edges = []
    while u != v:
        if u > v:
            u, v = v, u
        edges.append(u)
        u = parent[u]
    return edges


def _error(lengths: list[int], pairs: list[_Pair]) -> int:
    """Return the largest difference between a path's length and its entry."""
    return max(abs(sum(map(lengths.__getitem__, path)) - distance) for distance, path in pairs)


def _improved(start: list[int], pairs: list[_Pair]) -> list[int]:
    """Return lengths with a smaller error: aim below the best so far, and less far on failure."""
    best = start
    error = _error(best, pairs)
    step = error // 4
    lengths = list(start)
    # Each sweep walks all paths twice: to move the lengths, and to measure the error.
    work_of_a_round = 2 * _SWEEPS * sum(len(pair.path) for pair in pairs)
    for _ in range(max(1, _WORK // work_of_a_round)):
        if not step:
            break
        before = error
        for _ in range(_SWEEPS):
            _sweep(lengths, pairs, max(0, before - step))
            reached = _error(lengths, pairs)
            if reached < error:
                best = list(lengths)
                error = reached
        if error == before:
            step = step * 3 // 4
    return best


def _sweep(lengths: list[int], pairs: list[_Pair], aim: int) -> None:
    """Bring each path in turn within ``aim`` of its entry, sharing the change among its edges."""
    for distance, path in pairs:
        length = sum(map(lengths.__getitem__, path))
        nearest_allowed = min(max(length, distance - aim), distance + aim)
        change = nearest_allowed - length
        if not change:
            continue
        # Short edges come first, so that the others take what those cannot give up.
        for done, edge in enumerate(sorted(path, key=lengths.__getitem__)):
            share = max(change // (len(path) - done), -lengths[edge])
            lengths[edge] += share
            change -= share
