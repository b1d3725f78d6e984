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

BATCH = 50  # cases in a task: enough to be worth sending to a worker
Labels = tuple[int, ...]
Group = list[list[int]]  # permutations


def batches(limits: Limits, limit: int | None) -> Iterator[Listed]:
    """Yield the instances that are in the classes, in batches, up to so many."""
    cases = islice(filter(limits.is_in_class, instances(limits)), limit)
    start = 0
    while chunk := tuple(islice(cases, BATCH)):
        yield Listed(chunk, start)
        start += len(chunk)


def is_cut_short(limits: Limits, limit: int | None) -> bool:
    """Return whether there are more cases than the limit."""
    return limit is not None and sum(batch.size for batch in batches(limits, limit + 1)) > limit


def lacks_nodes(limits: Limits) -> bool:
    """Return whether the limit on nodes leaves out some trees."""
    return limits.max_nodes is not None and limits.max_nodes < 2 * limits.max_terminals - 2


def instances(limits: Limits) -> Iterator[Instance]:
    """Yield the smallest first. R(e) runs from 2 (or 0, if ``outside``) and lengths from 1."""
    cuts = range(0 if limits.outside else 2, limits.max_requirement + 1)
    lengths = range(1, limits.max_length + 1)
    for terminals in range(limits.min_terminals, limits.max_terminals + 1):
        if terminals < 2:
            yield Instance([], ["t0"][:terminals])
        most_nodes = 2 * terminals - 2  # those of a binary tree
        if limits.max_nodes is not None:
            most_nodes = min(most_nodes, limits.max_nodes)
        for nodes in range(terminals, most_nodes + 1):
            for tree, symmetries in _trees(nodes, terminals):
                yield from tree.instances(symmetries, cuts, lengths)


def _trees(nodes: int, terminals: int) -> Iterator[tuple["_Tree", Group]]:
    """Yield each tree with each placement of the terminals, and the symmetries that keep both."""
    import networkx as nx

    graphs: Iterable[Any] = nx.nonisomorphic_trees(nodes)
    for graph in graphs:
        branching = [v for v in range(nodes) if graph.degree[v] > 2]
        if len(branching) < nodes - terminals:
            continue
        maps = nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter()
        group = [[image[v] for v in range(nodes)] for image in maps]
        paths = dict(nx.all_pairs_shortest_path(graph))
        placements = (
            tuple(v not in bare for v in range(nodes))
            for bare in combinations(branching, nodes - terminals)
        )
        for is_terminal, symmetries in _distinct(placements, group):
            yield _Tree(list(graph.edges), is_terminal, paths), symmetries


def _distinct(labelings: Iterable[Labels], group: Group) -> Iterator[tuple[Labels, Group]]:
    """Yield the least labeling of each orbit, with the symmetries that keep it."""
    for labels in labelings:
        keeping = []
        for permutation in group:
            image = tuple(labels[i] for i in permutation)
            if image < labels:
                break
            if image == labels:
                keeping.append(permutation)
        else:
            yield labels, keeping


class _Tree:
    """A tree on numbered nodes, with its terminals placed and named."""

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
        """Yield each assignment of R(e) and lengths, once up to these symmetries of the nodes."""
        group = [[self.place[frozenset((p[u], p[v]))] for u, v in self.edges] for p in on_nodes]
        possible = filter(self._is_possible, product(values, repeat=len(self.edges)))
        for cuts, keeping in _distinct(possible, group):
            pairs = [(u, v, min(cuts[e] for e in path)) for (u, v), path in self.paths.items()]
            for chosen, _ in _distinct(product(lengths, repeat=len(self.edges)), keeping):
                edges = zip(self.edges, chosen, strict=True)
                tree = [(self.name[u], self.name[v], length) for (u, v), length in edges]
                yield Instance(tree, self.terminals, [pair for pair in pairs if pair[2]])

    def _is_possible(self, cuts: Labels) -> bool:
        """Return whether the largest R(e) that enters each non-terminal node also leaves it."""
        tops = (sorted(cuts[e] for e in edges)[-2:] for edges in self.around)
        return all(second == first for second, first in tops)
