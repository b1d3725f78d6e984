"""The right solver, in small steps. A bug overrides one step, or hands it a changed instance.

It follows docs/algorithm.md, and raises every R(e) to 2. It shares no code with ``insp.solvers``.
"""

from dataclasses import dataclass, field

from benchmarks.bugs.trees import neighbours, rooted
from certify import Realization


@dataclass(eq=False)
class Node:
    """A node of the binary tree, with the edge above it."""

    below: list  # the terminals under it
    children: tuple = ()
    chain: list = field(default_factory=list)  # the lengths merged into the edge, lowest first
    need: int = 0  # R(e)
    extra: int = 0  # 1 if the edge is in the join

    @property
    def length(self):
        return sum(self.chain)

    @property
    def capacity(self):
        return self.need + self.extra


def take(ends, count):
    """Remove and return the first ``count`` link ends from a list of (terminal, count) runs."""
    taken = []
    while count > 0:
        terminal, run = ends.pop(0)
        if run > count:
            ends.insert(0, (terminal, run - count))
        taken.append((terminal, min(run, count)))
        count -= run
    return taken


class Solver:
    """The direct construction. An object solves one instance."""

    def __init__(self):
        # From (node, extra) to the least cost of a join from that edge down, and the children's
        # extras in that join.
        self.best = {}
        self.links = []

    def solve(self, tree, terminals, requirements):
        """Return an optimal answer, which claims no cost."""
        if len(terminals) < 2:
            return Realization([])
        nodes = self.binary_tree(tree, terminals)
        for node in nodes:
            node.need = self.need(node, requirements)
        self.join(nodes)
        ends = {}
        for node in reversed(nodes):
            ends[node] = self.ends_above(node, ends)
        self.links += [(terminals[0], name, count) for name, count in ends[nodes[0]]]
        return Realization(self.links)

    # The binary tree

    def binary_tree(self, tree, terminals):
        """Return the nodes of a binary tree below the first terminal, parents first."""
        root = terminals[0]
        around = neighbours(tree)
        parent, depth, _ = rooted(tree, root)
        parts = {name: [] for name in parent}
        for name in terminals[1:]:
            parts[name] = [Node([name])]
        for name in self.upwards(list(parent)[1:], depth):
            if parts[name]:
                node = self.merge(parts[name])
                node.chain.append(around[name][parent[name]])
                parts[parent[name]].append(node)
        nodes = [self.merge(parts[root])]
        for node in nodes:
            nodes += node.children
        return nodes

    def upwards(self, names, depth):
        """Turn names in breadth-first order into an order with children before parents."""
        return names[::-1]

    def merge(self, parts):
        """Return one subtree that holds all the parts, joined two at a time at no length."""
        node = parts[0]
        for part in parts[1:]:
            node = Node(node.below + part.below, (node, part))
        return node

    def need(self, node, requirements):
        """Return the largest requirement across the edge above a node, and at least 2."""
        below = set(node.below)
        crossing = [r for u, v, r in requirements if (u in below) != (v in below)]
        return max([2, *crossing])

    # The join

    def join(self, nodes):
        """Set ``extra`` on the shortest set of edges that makes every inner node even."""
        for node in reversed(nodes):
            for extra in (0, 1):
                cost = 0
                extras = ()
                if node.children:
                    a, b = node.children
                    odd = (a.need + b.need + node.need + extra) % 2
                    cost, extras = self.choose(a, b, odd)
                self.best[node, extra] = cost + self.price(node, extra), extras
        nodes[0].extra = self.top_extra(nodes[0])
        for node in nodes:
            _, extras = self.best[node, node.extra]
            for child, extra in zip(node.children, extras, strict=True):
                child.extra = extra

    def price(self, node, extra):
        """Return what the join pays for the edge above a node."""
        return extra * node.length

    def cost(self, node, extra):
        """Return the least cost of a join, from the edge above a node down."""
        return self.best[node, extra][0]

    def choose(self, a, b, odd):
        """Return the cost and the extras of the cheaper way to give two siblings this parity."""
        options = [(0, odd), (1, 1 - odd)]
        return min((self.cost(a, i) + self.cost(b, j), (i, j)) for i, j in options)

    def top_extra(self, top):
        """Return the cheaper extra for the edge at the root, whose parity is free."""
        return min((0, 1), key=lambda extra: self.cost(top, extra))

    # The links. The first three ends on an edge of the join are its marks.

    def ends_above(self, node, ends):
        """Link the ends that meet at a node, and return those that go on upwards."""
        if not node.children:
            return [(node.below[0], node.capacity)]
        b, a = sorted(node.children, key=self.rank)
        meeting = (a.capacity + b.capacity - node.capacity) // 2
        across_a, up_a = self.deal(a, ends[a], meeting, self.is_dominant(a, b, node))
        across_b, up_b = self.deal(b, ends[b], meeting, self.is_dominant(b, a, node))
        if meeting >= 2 and self.must_cross(a, b):
            across_b = self.cross(across_b)
        for u, run in across_a:
            self.links += [(u, v, count) for v, count in take(across_b, run)]
        return self.lift(node, up_a, up_b, self.is_dominant(node, a, b))

    def rank(self, node):
        """Return the key by which the greater of two siblings is called A, and the other B."""
        return node.need, node.extra

    def is_marked(self, node):
        """Return whether the ends on the edge above a node begin with marks."""
        return node.extra == 1

    def is_dominant(self, node, *others):
        """Return whether an edge has more capacity than both others at a node."""
        return node.capacity > max(other.capacity for other in others)

    def deal(self, node, ends, meeting, dominant):
        """Split a child's ends into the ``meeting`` that go to its sibling, and the rest."""
        across = []
        up = []
        if self.is_marked(node):
            x, y, z = (take(ends, 1) for _ in range(3))
            smaller, larger = (y + z, x) if dominant else (y, x + z)
            across, up = (smaller, larger) if 2 * meeting <= node.capacity else (larger, smaller)
        across += take(ends, meeting - len(across))
        return across, up + ends

    def must_cross(self, a, b):
        """Return whether B's first two ends are to be exchanged before they meet A's."""
        return self.is_marked(b)

    def cross(self, ends):
        """Exchange the first two ends."""
        first = take(ends, 1)
        second = take(ends, 1)
        return second + first + ends

    def lift(self, node, up_a, up_b, dominant):
        """Put the ends that go up into one list, with the marks first."""
        marks = []
        if self.is_marked(node):
            for ends in (up_b if dominant else up_a, up_b, up_a):
                marks += take(ends, 1)
        return marks + up_a + up_b


def solve(solver, instance, **changed):
    """Run a class of solver on an instance, of which some fields may be replaced."""
    fields = {
        "tree": instance.tree,
        "terminals": instance.terminals,
        "requirements": instance.requirements,
    }
    return solver().solve(**fields | changed)
