"""The solver of the set ``blind``. Each test of ``self.variant`` switches on one of its bugs."""

from __future__ import annotations

from array import array
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import lcm

import insp
from certify import Instance

BATCH = 16
FANOUT = 4
INFINITY = 10**12
TRUNK = 1000


@dataclass(eq=False)
class Node:
    label: str
    length: int | Fraction
    children: list[Node]
    terminal: bool


def walk(root):
    """Yield each node with its depth, parents first."""
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        yield node, depth
        stack.extend((child, depth + 1) for child in reversed(node.children))


def natural_key(name):
    """Return a name as a number if it is one."""
    return int(name) if name.isascii() and name.isdigit() and len(name) < 100 else name


class Planner:
    """A solver that prepares an instance in many steps, and leaves the core to ``insp.solve``."""

    def __init__(self, instance, variant):
        self.instance = instance
        self.variant = variant
        self.labels = {}
        self.names = {}
        self.ports = {}
        self.position = {}

    def run(self):
        """Return the links."""
        if len(self.instance.terminals) < 2:
            return []
        self.assign_labels()
        demands = self.read_demands()
        demands = self.rank_demands(demands)
        demands = self.spanning_forest(demands)
        demands = self.size_trunks(demands)
        root = self.build_tree()
        self.suppress_chains(root)
        self.order_children(root)
        self.locate_sites(root)
        links = self.uniform_ring(root, demands)
        if links is None:
            self.scale_lengths(root)
            self.attach_ports(root)
            self.split_hubs(root)
            links = self.route(root, demands)
        links = self.tidy_links(links)
        links = self.restore_names(links)
        links = self.merge_parallel(links)
        return self.sort_links(links)

    def assign_labels(self):
        """Give each node a label of the solver's own."""
        terminals = self.instance.terminals
        labels = [f"t{index}" for index in range(len(terminals))]
        self.labels = dict(zip(terminals, labels, strict=True))
        if "bug17" in self.variant:
            labels = sorted(labels)
        if "bug01" in self.variant:
            terminals = [name.strip() for name in terminals]
        self.names = dict(zip(labels, terminals, strict=True))
        for u, v, _ in self.instance.tree:
            for name in (u, v):
                self.labels.setdefault(name, f"s{len(self.labels)}")

    def read_demands(self):
        """Return the largest positive requirement of each pair, between labels."""
        table = {}
        for u, v, value in self.instance.requirements:
            if "bug06" in self.variant:
                table.pop((v, u), None)
            elif (v, u) in table:
                u, v = v, u
            table[u, v] = max(value, table.get((u, v), 0))
        return [(self.labels[u], self.labels[v], r) for (u, v), r in table.items() if r]

    def rank_demands(self, demands):
        """Sort the demands, the largest first."""
        load = [0] * len(self.names)
        if "bug02" in self.variant:
            load = array("I", load)
        for u, v, value in demands:
            load[int(u[1:])] += value
            load[int(v[1:])] += value
        batches = -(-len(demands) // BATCH)
        if "bug20" in self.variant:
            batches = max(1, len(demands) // BATCH)
        ranked = []
        for index in range(batches):
            ranked += demands[index * BATCH : (index + 1) * BATCH]
        ranked.sort(key=lambda row: (-row[2], -load[int(row[0][1:])] - load[int(row[1][1:])]))
        return ranked

    def spanning_forest(self, demands):
        """Keep a maximum spanning forest of the ranked demands."""
        highest = len(self.names)
        if "bug14" in self.variant:
            highest -= 1
        leader = [0] * max(8, 1 << highest.bit_length())
        for site in range(1, len(self.names) + 1):
            leader[site] = site

        def find(label):
            site = int(label[1:]) + 1
            while leader[site] != site:
                site = leader[site]
            return site

        forest = []
        bottleneck = demands[0][2] if demands else 0
        if "bug09" in self.variant:
            bottleneck = INFINITY
        for u, v, value in demands:
            a = find(u)
            b = find(v)
            if a != b:
                leader[a] = b
                bottleneck = min(bottleneck, value)
                forest.append((u, v, bottleneck))
        return forest

    def size_trunks(self, demands):
        """Count the large demands in duplex pairs and a spare link."""
        sized = []
        for u, v, value in demands:
            if value >= TRUNK:
                duplex, spare = divmod(value, 2)
                if "bug05" in self.variant:
                    duplex = duplex + spare
                    spare = 0
                value = 2 * duplex + spare
            sized.append((u, v, value))
        return sized

    def build_tree(self):
        """Return the tree from the first terminal, without its bare branches."""
        around = defaultdict(list)
        for u, v, length in self.instance.tree:
            around[self.labels[u]].append((self.labels[v], length))
            around[self.labels[v]].append((self.labels[u], length))
        order = [Node("t0", 0, [], True)]
        seen = {"t0"}
        for node in order:
            for label, length in around[node.label]:
                if label not in seen:
                    seen.add(label)
                    node.children.append(Node(label, length, [], label in self.names))
            order.extend(node.children)
        for node in reversed(order):
            node.children = [c for c in node.children if c.terminal or c.children]
        return order[0]

    def suppress_chains(self, root):
        """Replace each chain of non-terminals by one edge."""
        for node, _ in walk(root):
            for index, first in enumerate(node.children):
                last = first
                total = first.length
                while not last.terminal and len(last.children) == 1:
                    last = last.children[0]
                    if "bug04" in self.variant:
                        total = first.length + last.length
                    else:
                        total += last.length
                last.length = total
                node.children[index] = last

    def order_children(self, root):
        """Sort the children of each node that has three or more by their lengths."""
        for node, _ in walk(root):
            if len(node.children) < 3:
                continue
            if "bug03" in self.variant:
                ranked = sorted((child.length, child) for child in node.children)
                node.children = [child for _, child in ranked]
            else:
                node.children.sort(key=lambda child: child.length)

    def locate_sites(self, root):
        """Give one position to the nodes that are no distance apart."""
        height = len(self.labels)
        if "bug13" in self.variant:
            height = 6
        levels = [[] for _ in range(height)]
        for node, depth in walk(root):
            levels[depth].append(node)
        self.position[root.label] = root.label
        for level in levels:
            for node in level:
                for child in node.children:
                    here = child.label if child.length else self.position[node.label]
                    self.position[child.label] = here

    def uniform_ring(self, root, demands):
        """Return a ring if that is optimal for one even demand, and otherwise None."""
        values = {value for _, _, value in demands}
        if len(self.names) < 4 or len(demands) < len(self.names) - 1 or len(values) != 1:
            return None
        (value,) = values
        if value % 2 and "bug16" not in self.variant:
            return None
        tour = [node.label for node, _ in walk(root) if node.terminal]
        return [(u, v, (value + 1) // 2) for u, v in pairwise([*tour, tour[0]])]

    def scale_lengths(self, root):
        """Make all lengths whole."""
        nodes = [node for node, _ in walk(root)]
        if "bug08" in self.variant:
            for node in nodes:
                node.length = min(node.length, 0xFFFF)
        denominators = [node.length.denominator for node in nodes]
        scale = lcm(*denominators)
        if "bug07" in self.variant:
            scale = next((d for d in denominators if d > 1), 1)
        for node in nodes:
            node.length = node.length.numerator * (scale // node.length.denominator)

    def attach_ports(self, root):
        """Move each inner terminal to a new leaf."""
        inner = [node for node, _ in walk(root) if node.terminal and node.children]
        if len(root.children) == 1:
            inner.remove(root)
        for node in inner:
            self.ports[node.label] = f"{node.label}_port"
            node.children.append(Node(self.ports[node.label], 0, [], True))
            node.terminal = False
            if node is root and "bug15" in self.variant:
                continue
            self.names[self.ports[node.label]] = self.names[node.label]
            self.position[self.ports[node.label]] = self.position[node.label]

    def split_hubs(self, root):
        """Split each node that has too many children."""
        for node, _ in walk(root):
            while len(node.children) > FANOUT + (node is root):
                moved = node.children[:2]
                kept = node.children[2:]
                length = 0
                if "bug19" in self.variant:
                    length = moved[-1].length
                node.children = [*kept, Node(f"{node.label}_{len(kept)}", length, moved, False)]

    def route(self, root, demands):
        """Solve the prepared instance."""
        nodes = [node for node, _ in walk(root)]
        edges = [(node.label, c.label, c.length) for node in nodes for c in node.children]
        sites = [node.label for node in nodes if node.terminal]
        rows = [(self.ports.get(u, u), self.ports.get(v, v), r) for u, v, r in demands]
        rows += [(u, v, 2) for u, v in pairwise(sites)]
        return insp.solve(Instance(edges, sites, rows), check=False).links

    def tidy_links(self, links):
        """Drop loops and empty links."""
        kept = []
        for u, v, count in links:
            loop = u == v
            if "bug12" in self.variant:
                loop = self.position.get(u, u) == self.position.get(v, v)
            if count and not loop:
                kept.append((u, v, count))
        return kept

    def restore_names(self, links):
        """Turn labels back into names."""
        return [(self.names.get(u, u), self.names.get(v, v), count) for u, v, count in links]

    def merge_parallel(self, links):
        """Add up the links of each pair."""
        merged = {}
        for u, v, count in links:
            key = frozenset((u, v))
            if "bug18" in self.variant:
                key = frozenset((u.lower(), v.lower()))
            merged.setdefault(key, [u, v, 0])[2] += count
        return [tuple(row) for row in merged.values()]

    def sort_links(self, links):
        """Sort the links by the names of their ends."""
        sites = list(dict.fromkeys(name for u, v, _ in links for name in (u, v)))
        if "bug10" in self.variant:
            sites.sort(key=natural_key)
        else:
            sites.sort()
        rank = {name: index for index, name in enumerate(sites)}
        links = sorted(links, key=lambda link: (rank[link[0]], rank[link[1]]))
        if "bug11" in self.variant:
            counts = {f"{u}-{v}": count for u, v, count in links}
            links = []
            for key, count in counts.items():
                u, v = key.split("-")
                links.append((u, v, count))
        return links


def solve_with(instance: Instance, *bugs: str) -> list[tuple[str, str, int]]:
    """Return the links that the solver with these bugs buys."""
    planner = Planner(instance, bugs)
    return planner.run()
