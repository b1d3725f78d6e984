"""Every small instance, once up to symmetry.

Covered: each tree in which non-terminal nodes have degree 3 or more, with each placement of the
terminals, each assignment of cut requirements that some requirements produce, and each assignment
of lengths. A pair requires the least R(e) on its path, which is the most that gives those R(e).
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, pairwise, product
from typing import Any

from certify import Instance
from insp.cases.batches import Listed
from insp.strategies import Limits

BATCH = 50
Labels = tuple[int, ...]
Group = list[list[int]]  # permutations


def batches(limits: Limits, limit: int | None) -> Iterator[Listed]:
    cases = islice(filter(limits.is_in_class, instances(limits)), limit)
    start = 0
    while chunk := tuple(islice(cases, BATCH)):
        yield Listed(chunk, start)
        start += len(chunk)


def is_cut_short(limits: Limits, limit: int | None) -> bool:
    """Are there more cases than that?"""
    return limit is not None and sum(batch.size for batch in batches(limits, limit + 1)) > limit


def lacks_nodes(limits: Limits) -> bool:
    """Does the limit on nodes leave out some trees?"""
    return limits.max_nodes is not None and limits.max_nodes < 2 * limits.max_terminals - 2


def instances(limits: Limits) -> Iterator[Instance]:
    """Smallest first. R(e) runs from 2 (or 0, if ``outside``) and lengths from 1."""
    import networkx as nx

    values = range(0 if limits.outside else 2, limits.max_requirement + 1)
    for size in range(limits.min_terminals, limits.max_terminals + 1):
        if size < 2:
            yield Instance([], ["t0"][:size])
        for order in range(size, min(2 * size - 2, limits.max_nodes or 2 * size) + 1):
            graphs: Iterable[Any] = nx.nonisomorphic_trees(order)
            for graph in graphs:
                free = [v for v in range(order) if graph.degree[v] > 2]
                if len(free) < order - size:
                    continue
                maps = nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter()
                group = [[image[v] for v in range(order)] for image in maps]
                placements = (
                    tuple(int(v not in inner) for v in range(order))
                    for inner in combinations(free, order - size)
                )
                for is_terminal, keeping in _distinct(placements, group):
                    paths = dict(nx.all_pairs_shortest_path(graph))
                    tree = _Tree(list(graph.edges), is_terminal, paths)
                    yield from tree.instances(keeping, values, range(1, limits.max_length + 1))


def _distinct(labelings: Iterable[Labels], group: Group) -> Iterator[tuple[Labels, Group]]:
    """The least labeling of each orbit, with the symmetries that it keeps."""
    for labels in labelings:
        keeping = []
        for permutation in group:
            if (image := tuple(labels[i] for i in permutation)) < labels:
                break
            if image == labels:
                keeping.append(permutation)
        else:
            yield labels, keeping


class _Tree:
    def __init__(
        self,
        edges: list[tuple[int, int]],
        is_terminal: Labels,
        paths: dict[int, dict[int, list[int]]],
    ) -> None:
        self.edges = edges
        self.place = {frozenset(edge): i for i, edge in enumerate(edges)}
        terminals = [v for v, flag in enumerate(is_terminal) if flag]
        others = [v for v, flag in enumerate(is_terminal) if not flag]
        self.terminals = [f"t{i}" for i in range(len(terminals))]
        self.name = dict(zip(terminals, self.terminals, strict=True))
        self.name |= {v: f"n{i}" for i, v in enumerate(others)}
        self.around = [[i for i, edge in enumerate(edges) if v in edge] for v in others]
        self.paths = {
            (self.name[u], self.name[v]): [self.place[frozenset(e)] for e in pairwise(paths[u][v])]
            for u, v in combinations(terminals, 2)
        }

    def instances(
        self, on_nodes: Group, values: Sequence[int], lengths: Sequence[int]
    ) -> Iterator[Instance]:
        group = [[self.place[frozenset((p[u], p[v]))] for u, v in self.edges] for p in on_nodes]
        possible = filter(self._is_possible, product(values, repeat=len(self.edges)))
        for cuts, keeping in _distinct(possible, group):
            pairs = [(u, v, min(cuts[e] for e in path)) for (u, v), path in self.paths.items()]
            for chosen, _ in _distinct(product(lengths, repeat=len(self.edges)), keeping):
                edges = zip(self.edges, chosen, strict=True)
                tree = [(self.name[u], self.name[v], length) for (u, v), length in edges]
                yield Instance(tree, self.terminals, [pair for pair in pairs if pair[2]])

    def _is_possible(self, cuts: Labels) -> bool:
        """The largest requirement that enters a non-terminal node also leaves it."""
        tops = (sorted(cuts[e] for e in edges)[-2:] for edges in self.around)
        return all(second == first for second, first in tops)
