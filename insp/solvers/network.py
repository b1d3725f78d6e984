"""A multigraph that must keep some connectivities while its nodes are split off.

To *split* the edges us and sv is to replace them by uv. That is the step of the paper's
Algorithm 1 (``splitting``), and of Frank's algorithm (``augmenting``).
"""

from collections import Counter
from collections.abc import Iterable
from heapq import heappop, heappush
from operator import itemgetter

from insp.groups import Groups

Demand = tuple[int, int, int]  # two nodes, and the edge-disjoint paths that they need
Flow = dict[tuple[int, int], int]  # by arc, and negative on its reverse


def spanning(pairs: Iterable[Demand]) -> list[Demand]:
    """Return a maximum spanning forest of the pairs, largest first. It implies all the others."""
    groups = Groups[int]()
    forest = []
    for u, v, required in sorted(pairs, key=itemgetter(2), reverse=True):
        if required and groups.merge(u, v):
            forest.append((u, v, required))
    return forest


class SplitNetwork:
    """A multigraph with demands. ``edges[u][v]`` is the number of edges between u and v.

    Each demand remembers the flow that met it, and is routed again only if that no longer fits.
    """

    def __init__(self, size: int, demands: list[Demand]) -> None:
        self.edges: list[Counter[int]] = [Counter() for _ in range(size)]
        self.demands = demands
        self._flows: dict[Demand, Flow] = {}

    def add(self, u: int, v: int, count: int) -> None:
        """Add so many edges between u and v, or remove some if ``count`` is negative."""
        total = self.edges[u][v] + count
        if total:
            self.edges[u][v] = total
            self.edges[v][u] = total
        else:
            self.edges[u].pop(v, None)
            self.edges[v].pop(u, None)

    def split_off(self, s: int) -> None:
        """Replace edges us, sv by uv, as far as the demands allow, and drop the rest.

        If the degree of ``s`` is even and none of its edges is a bridge, then by Mader's theorem
        the rest could be split too: into loops.
        """
        around = self.edges[s]
        for u in list(around):
            # Cuts only shrink, so a pair that is split as far as it can be needs no second visit.
            barred = {u}
            while around[u]:
                partner = next((v for v in around if v not in barred), None)
                if partner is None:
                    break
                barred |= self._split_most(u, s, partner)
        for u, count in list(around.items()):
            self.add(u, s, -count)

    def _split_most(self, u: int, s: int, v: int) -> set[int]:
        """Split us and sv as often as the demands allow. Return who can be u's partner no more."""
        most = min(self.edges[s][u], self.edges[s][v])
        self._split(u, s, v, most)
        # Each split takes 2 from the cuts that it affects, so one trial tells how many to undo.
        # A shortfall of 2 * most - 1 undoes them all, and the search may stop there.
        short, side = self.shortfall(2 * most - 1)
        too_many = (short + 1) // 2
        self._split(u, s, v, -too_many)
        # That cut, if any, is now too tight for a split with any node on u's side of it.
        if s in side:
            return set(self.edges[s]) - side
        return side | {v}

    def _split(self, u: int, s: int, v: int, count: int) -> None:
        """Replace ``count`` pairs of edges us, sv by uv. A negative count undoes that."""
        self.add(u, s, -count)
        self.add(s, v, -count)
        self.add(u, v, count)

    def shortfall(self, enough: int) -> tuple[int, set[int]]:
        """Return the most by which a demand falls short, and one side of the cut that shows it.

        Stop at the first that falls short by ``enough``. If all are met, return 0 and no node.
        """
        worst = 0
        worst_side: set[int] = set()
        for demand in self.demands:
            flow = self._flows.get(demand)
            if flow and all(amount <= self.edges[u][v] for (u, v), amount in flow.items()):
                continue
            short, side = self._route(demand)
            if short > worst:
                worst = short
                worst_side = side
            if worst >= enough:
                break
        return worst, worst_side

    def _route(self, demand: Demand) -> tuple[int, set[int]]:
        """Send a demand along widest augmenting paths, and remember the flow if all of it fits.

        Return how much does not fit and, if that is not 0, the source's side of a minimum cut.
        """
        source, sink, left = demand
        flow: Flow = {}
        while left:
            width, before = self._widest_path(source, sink, left, flow)
            if not width:
                return left, set(before)
            v = sink
            while v != source:
                u = before[v]
                flow[u, v] = flow.get((u, v), 0) + width
                flow[v, u] = -flow[u, v]
                v = u
            left -= width
        self._flows[demand] = {arc: amount for arc, amount in flow.items() if amount > 0}
        return 0, set()

    def _widest_path(
        self, source: int, sink: int, limit: int, flow: Flow
    ) -> tuple[int, dict[int, int]]:
        """Find the path with the most room beside ``flow``, by Dijkstra's method.

        Return its width, up to ``limit`` and 0 if there is none, and the node before each one that
        was reached.
        """
        before: dict[int, int] = {}
        # Widths are negated, so the widest comes first. On a tie the sink does, then the nearest.
        heap = [(-limit, 0, source, source)]
        while heap:
            negated_width, steps, u, previous = heappop(heap)
            if u in before:
                continue
            before[u] = previous
            if u == sink:
                return -negated_width, before
            for v, count in self.edges[u].items():
                if v in before:
                    continue
                if room := count - flow.get((u, v), 0):
                    rank = 0 if v == sink else steps + 1
                    heappush(heap, (max(negated_width, -room), rank, v, u))
        return 0, before
