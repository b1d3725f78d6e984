"""What links cost, and what the requirements ask of each tree edge.

A link costs its path length, so a realization costs the sum of length times *load*: the number of
links whose path uses the edge. Nodes are numbered in preorder from the first terminal. A subtree
is then a range of numbers, and the edge above node ``v`` is called ``v``. Nothing recurses.
Building takes linear time, and each link O(log n).
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import combinations, starmap
from operator import mul

from certify.arithmetic import Number, common_denominator, exact, scaled
from certify.problem import Instance, Link, Requirement


class Tree:
    """An instance's tree as arrays. Lengths are whole numbers, in units of ``1 / scale``."""

    def __init__(self, instance: Instance) -> None:
        self.scale = common_denominator(length for _, _, length in instance.tree)
        self.index: dict[str, int] = {}
        self.parent: list[int] = []
        self.length: list[int] = []
        self._number_nodes(instance)
        self.names = list(self.index)
        self.edges = range(1, len(self.names))

        terminals = set(instance.terminals)
        self.is_terminal = [name in terminals for name in self.names]
        self.terminals_below = self._subtree_sums([1 if flag else 0 for flag in self.is_terminal])
        self.size = self._subtree_sums([1] * len(self.names))
        # A chain follows children that hold over half of their parent's subtree, so a path to
        # the root changes chains O(log n) times.
        self._chain_top = list(range(len(self.names)))
        for edge in self.edges:
            if 2 * self.size[edge] > self.size[self.parent[edge]]:
                self._chain_top[edge] = self._chain_top[self.parent[edge]]

    def _number_nodes(self, instance: Instance) -> None:
        """Fill in ``index``, ``parent`` and ``length`` by a depth-first search."""
        neighbours: dict[str, list[tuple[str, int]]] = {name: [] for name in instance.terminals}
        for u, v, length in instance.tree:
            units = scaled(length, self.scale)
            neighbours.setdefault(u, []).append((v, units))
            neighbours.setdefault(v, []).append((u, units))
        root = next(iter(neighbours), "")  # an empty tree gets one node, so that node 0 exists
        stack = [(root, 0, 0)]
        while stack:
            name, parent, length = stack.pop()
            node = len(self.parent)
            self.index[name] = node
            self.parent.append(parent)
            self.length.append(length)
            for v, units in neighbours.pop(name, ()):
                if v not in self.index:
                    stack.append((v, node, units))

    def ends(self, edge: int) -> list[str]:
        """Return the names of an edge's upper and lower end."""
        return [self.names[self.parent[edge]], self.names[edge]]

    def unscaled(self, units: Number) -> Number:
        """Return a length or cost in the instance's own units."""
        return exact(units if self.scale == 1 else Fraction(units, self.scale))

    def cost(self, loads: Iterable[Number]) -> Number:
        """Return the sum of length times load, over all edges."""
        return self.unscaled(sum(starmap(mul, zip(self.length, loads, strict=True))))

    def loads(self, links: Iterable[Link]) -> list[Number]:
        """Return how many links use each edge.

        A link is marked once at each end and minus twice where its path turns. Over a subtree that
        adds up to 1 if just one end lies inside, and else to 0.
        """
        links = list(links)
        scale = common_denominator(count for _, _, count in links)
        marks = [0] * len(self.names)
        top = self._chain_top
        parent = self.parent
        for a, b, count in links:
            u = self.index[a]
            v = self.index[b]
            whole = scaled(count, scale)
            marks[u] += whole
            marks[v] += whole
            while top[u] != top[v]:  # climb until both are on one chain
                if top[u] > top[v]:
                    u = parent[top[u]]
                else:
                    v = parent[top[v]]
            marks[min(u, v)] -= 2 * whole
        sums = self._subtree_sums(marks)
        return list(sums) if scale == 1 else [exact(Fraction(n, scale)) for n in sums]

    def sides(self, terminals: Sequence[str]) -> list[int]:
        """Return a mask for each node, with bit i set if terminal i lies below it."""
        masks = [0] * len(self.names)
        for i, name in enumerate(terminals):
            masks[self.index[name]] = 1 << i
        return self._subtree_sums(masks)

    def prices(self, terminals: Sequence[str]) -> dict[tuple[str, str], int]:
        """Return the length of the path between every two of a few terminals."""
        lengths: Counter[int] = Counter()  # edges with the same terminals below them count as one
        for mask, length in zip(self.sides(terminals), self.length, strict=True):
            lengths[mask] += length
        prices = {}
        for (i, u), (j, v) in combinations(enumerate(terminals), 2):
            # An edge is on the path if just one of the two ends lies below it.
            prices[u, v] = sum(n for mask, n in lengths.items() if (mask >> i ^ mask >> j) & 1)
        return prices

    def arms(self) -> dict[str, int] | None:
        """Return each terminal's share, if a link costs the sum of its ends, and else None.

        That is so if every edge of positive length parts at most one terminal from the others.
        """
        terminals = self.terminals_below[0]
        arm = [0] * len(self.names)  # the length that lies above a node and leads to it alone
        for edge in self.edges:
            below = self.terminals_below[edge]
            parent = self.parent[edge]
            if below == terminals - 1:  # it leads to the root alone
                arm[0] += self.length[edge]
            elif below == 1:
                arm[edge] = self.length[edge]
                if self.terminals_below[parent] == 1:
                    arm[edge] += arm[parent]
            elif below > 1 and self.length[edge] > 0:
                return None
        return {name: arm[v] for v, name in enumerate(self.names) if self.is_terminal[v]}

    def cut_requirements(self, requirements: Iterable[Requirement]) -> list[int]:
        """Return R(e): the largest requirement with exactly one end below each edge.

        Each node has a heap of the requirements with an end below it, and hands that to its parent.
        The smaller heap is poured into the larger, so an entry moves O(log n) times.
        """
        heaps: list[list[tuple[int, int]]] = [[] for _ in self.names]  # (-requirement, far end)
        for a, b, required in requirements:
            u = self.index[a]
            v = self.index[b]
            heappush(heaps[u], (-required, v))
            heappush(heaps[v], (-required, u))
        largest = [0] * len(self.names)
        for v in reversed(self.edges):
            heap = heaps.pop()  # v's, as it is the last node left
            # Drop the largest while their far ends lie below v too.
            while heap and v <= heap[0][1] < v + self.size[v]:
                heappop(heap)
            largest[v] = -heap[0][0] if heap else 0
            above = heaps[self.parent[v]]
            if len(heap) > len(above):
                heap, above = above, heap
                heaps[self.parent[v]] = above
            for entry in heap:
                heappush(above, entry)
        return largest

    def _subtree_sums(self, values: list[int]) -> list[int]:
        """Replace each node's value by the sum over its subtree, and return the same list."""
        parent = self.parent
        for v in reversed(self.edges):
            values[parent[v]] += values[v]
        return values
