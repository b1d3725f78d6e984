"""A solver for network synthesis on a tree, in several variants."""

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
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        yield node, depth
        stack.extend((child, depth + 1) for child in reversed(node.children))


def natural_key(name):
    return int(name) if name.isascii() and name.isdigit() and len(name) < 100 else name


class Planner:
    def __init__(self, instance, variant):
        self.instance = instance
        self.variant = variant
        self.labels = {}
        self.names = {}
        self.ports = {}
        self.position = {}

    def run(self):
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
        table = {}
        for u, v, value in self.instance.requirements:
            if "bug06" in self.variant:
                table.pop((v, u), None)
            elif (v, u) in table:
                u, v = v, u
            table[u, v] = max(value, table.get((u, v), 0))
        return [(self.labels[u], self.labels[v], r) for (u, v), r in table.items() if r]

    def rank_demands(self, demands):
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
            a, b = find(u), find(v)
            if a != b:
                leader[a] = b
                bottleneck = min(bottleneck, value)
                forest.append((u, v, bottleneck))
        return forest

    def size_trunks(self, demands):
        sized = []
        for u, v, value in demands:
            if value >= TRUNK:
                duplex, spare = divmod(value, 2)
                if "bug05" in self.variant:
                    duplex, spare = duplex + spare, 0
                value = 2 * duplex + spare
            sized.append((u, v, value))
        return sized

    def build_tree(self):
        around = defaultdict(list)
        for u, v, length in self.instance.tree:
            around[self.labels[u]].append((self.labels[v], length))
            around[self.labels[v]].append((self.labels[u], length))
        order, seen = [Node("t0", 0, [], True)], {"t0"}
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
        for node, _ in walk(root):
            for index, first in enumerate(node.children):
                last, total = first, first.length
                while not last.terminal and len(last.children) == 1:
                    last = last.children[0]
                    if "bug04" in self.variant:
                        total = first.length + last.length
                    else:
                        total += last.length
                last.length = total
                node.children[index] = last

    def order_children(self, root):
        for node, _ in walk(root):
            if len(node.children) < 3:
                continue
            if "bug03" in self.variant:
                ranked = sorted((child.length, child) for child in node.children)
                node.children = [child for _, child in ranked]
            else:
                node.children.sort(key=lambda child: child.length)

    def locate_sites(self, root):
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
        values = {value for _, _, value in demands}
        if len(self.names) < 4 or len(demands) < len(self.names) - 1 or len(values) != 1:
            return None
        (value,) = values
        if value % 2 and "bug16" not in self.variant:
            return None
        tour = [node.label for node, _ in walk(root) if node.terminal]
        return [(u, v, (value + 1) // 2) for u, v in pairwise([*tour, tour[0]])]

    def scale_lengths(self, root):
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
        for node, _ in walk(root):
            while len(node.children) > FANOUT + (node is root):
                moved, kept = node.children[:2], node.children[2:]
                length = 0
                if "bug19" in self.variant:
                    length = moved[-1].length
                node.children = [*kept, Node(f"{node.label}_{len(kept)}", length, moved, False)]

    def route(self, root, demands):
        nodes = [node for node, _ in walk(root)]
        edges = [(node.label, c.label, c.length) for node in nodes for c in node.children]
        sites = [node.label for node in nodes if node.terminal]
        rows = [(self.ports.get(u, u), self.ports.get(v, v), r) for u, v, r in demands]
        rows += [(u, v, 2) for u, v in pairwise(sites)]
        return insp.solve(Instance(edges, sites, rows), check=False).links

    def tidy_links(self, links):
        kept = []
        for u, v, count in links:
            loop = u == v
            if "bug12" in self.variant:
                loop = self.position.get(u, u) == self.position.get(v, v)
            if count and not loop:
                kept.append((u, v, count))
        return kept

    def restore_names(self, links):
        return [(self.names.get(u, u), self.names.get(v, v), count) for u, v, count in links]

    def merge_parallel(self, links):
        merged = {}
        for u, v, count in links:
            key = frozenset((u, v))
            if "bug18" in self.variant:
                key = frozenset((u.lower(), v.lower()))
            merged.setdefault(key, [u, v, 0])[2] += count
        return [tuple(row) for row in merged.values()]

    def sort_links(self, links):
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


def solve_with(instance: Instance, bugs: frozenset[str]) -> list[tuple[str, str, int]]:
    planner = Planner(instance, bugs)
    return planner.run()


def bug01(instance):
    return solve_with(instance, PROFILES[0])


def bug02(instance):
    return solve_with(instance, PROFILES[1])


def bug03(instance):
    return solve_with(instance, PROFILES[2])


def bug04(instance):
    return solve_with(instance, PROFILES[3])


def bug05(instance):
    return solve_with(instance, PROFILES[4])


def bug06(instance):
    return solve_with(instance, PROFILES[5])


def bug07(instance):
    return solve_with(instance, PROFILES[6])


def bug08(instance):
    return solve_with(instance, PROFILES[7])


def bug09(instance):
    return solve_with(instance, PROFILES[8])


def bug10(instance):
    return solve_with(instance, PROFILES[9])


def bug11(instance):
    return solve_with(instance, PROFILES[10])


def bug12(instance):
    return solve_with(instance, PROFILES[11])


def bug13(instance):
    return solve_with(instance, PROFILES[12])


def bug14(instance):
    return solve_with(instance, PROFILES[13])


def bug15(instance):
    return solve_with(instance, PROFILES[14])


def bug16(instance):
    return solve_with(instance, PROFILES[15])


def bug17(instance):
    return solve_with(instance, PROFILES[16])


def bug18(instance):
    return solve_with(instance, PROFILES[17])


def bug19(instance):
    return solve_with(instance, PROFILES[18])


def bug20(instance):
    return solve_with(instance, PROFILES[19])


def pair01(instance):
    return solve_with(instance, PROFILES[20])


def pair02(instance):
    return solve_with(instance, PROFILES[21])


def pair03(instance):
    return solve_with(instance, PROFILES[22])


def pair04(instance):
    return solve_with(instance, PROFILES[23])


def pair05(instance):
    return solve_with(instance, PROFILES[24])


def pair06(instance):
    return solve_with(instance, PROFILES[25])


def pair07(instance):
    return solve_with(instance, PROFILES[26])


def pair08(instance):
    return solve_with(instance, PROFILES[27])


def pair09(instance):
    return solve_with(instance, PROFILES[28])


def pair10(instance):
    return solve_with(instance, PROFILES[29])


BUGS = {
    "bug01": bug01,
    "bug02": bug02,
    "bug03": bug03,
    "bug04": bug04,
    "bug05": bug05,
    "bug06": bug06,
    "bug07": bug07,
    "bug08": bug08,
    "bug09": bug09,
    "bug10": bug10,
    "bug11": bug11,
    "bug12": bug12,
    "bug13": bug13,
    "bug14": bug14,
    "bug15": bug15,
    "bug16": bug16,
    "bug17": bug17,
    "bug18": bug18,
    "bug19": bug19,
    "bug20": bug20,
}
PAIRS = {
    "pair01": ("bug09", "bug17"),
    "pair02": ("bug04", "bug05"),
    "pair03": ("bug18", "bug20"),
    "pair04": ("bug06", "bug12"),
    "pair05": ("bug10", "bug19"),
    "pair06": ("bug03", "bug11"),
    "pair07": ("bug02", "bug13"),
    "pair08": ("bug01", "bug15"),
    "pair09": ("bug07", "bug16"),
    "pair10": ("bug08", "bug14"),
}
PROFILES = [frozenset([name]) for name in BUGS] + [frozenset(p) for p in PAIRS.values()]
FEWEST = {
    "bug01": 2,
    "bug02": 2,
    "bug03": 4,
    "bug04": 3,
    "bug05": 2,
    "bug06": 2,
    "bug07": 3,
    "bug08": 3,
    "bug09": 2,
    "bug10": 2,
    "bug11": 2,
    "bug12": 2,
    "bug13": 7,
    "bug14": 8,
    "bug15": 3,
    "bug16": 4,
    "bug17": 11,
    "bug18": 3,
    "bug19": 6,
    "bug20": 7,
}
WITNESS = {
    "bug01": Instance([("a ", "b", 1)], ["a ", "b"], [("a ", "b", 2)]),
    "bug02": Instance([("a", "b", 1)], ["a", "b"], [("a", "b", 4294967296)]),
    "bug03": Instance(
        [("hub", "a", 1), ("hub", "b", 1), ("hub", "c", 1), ("hub", "d", 2)],
        ["a", "b", "c", "d"],
        [("a", "b", 2), ("a", "c", 2), ("a", "d", 2)],
    ),
    "bug04": Instance(
        [("hub", "a", 4), ("hub", "b", 4), ("hub", "x", 1), ("x", "y", 5), ("y", "c", 1)],
        ["a", "b", "c"],
        [("a", "b", 3), ("a", "c", 3)],
    ),
    "bug05": Instance([("a", "b", 1)], ["a", "b"], [("a", "b", 1001)]),
    "bug06": Instance([("a", "b", 1)], ["a", "b"], [("a", "b", 3), ("b", "a", 2)]),
    "bug07": Instance(
        [("hub", "a", Fraction(1, 2)), ("hub", "b", Fraction(4, 3)), ("hub", "c", 2)],
        ["a", "b", "c"],
        [("a", "b", 3), ("a", "c", 3)],
    ),
    "bug08": Instance(
        [("hub", "a", 70000), ("hub", "b", 80000), ("hub", "c", 90000)],
        ["a", "b", "c"],
        [("a", "b", 3), ("a", "c", 3)],
    ),
    "bug09": Instance([("a", "b", 1)], ["a", "b"], [("a", "b", 1000000000001)]),
    "bug10": Instance([("1", "b", 1)], ["1", "b"], [("1", "b", 2)]),
    "bug11": Instance([("a-1", "b", 1)], ["a-1", "b"], [("a-1", "b", 2)]),
    "bug12": Instance([("a", "b", 0)], ["a", "b"], [("a", "b", 2)]),
    "bug13": Instance(
        [("a", "b", 1), ("b", "c", 1), ("c", "d", 1), ("d", "e", 1), ("e", "f", 1), ("f", "g", 1)],
        ["a", "b", "c", "d", "e", "f", "g"],
        [("a", "g", 2)],
    ),
    "bug14": Instance(
        [
            ("hub", "a", 1),
            ("hub", "b", 1),
            ("hub", "c", 1),
            ("hub", "d", 1),
            ("hub", "e", 1),
            ("hub", "f", 1),
            ("hub", "g", 1),
            ("hub", "h", 1),
        ],
        ["a", "b", "c", "d", "e", "f", "g", "h"],
        [
            ("a", "b", 2),
            ("a", "c", 2),
            ("a", "d", 2),
            ("a", "e", 2),
            ("a", "f", 2),
            ("a", "g", 2),
            ("a", "h", 2),
        ],
    ),
    "bug15": Instance(
        [("a", "b", 1), ("a", "c", 1)], ["a", "b", "c"], [("a", "b", 2), ("a", "c", 2)]
    ),
    "bug16": Instance(
        [("hub", "a", 1), ("hub", "b", 1), ("hub", "c", 1), ("hub", "d", 1)],
        ["a", "b", "c", "d"],
        [("a", "b", 3), ("a", "c", 3), ("a", "d", 3)],
    ),
    "bug17": Instance(
        [
            ("hub", "a", 1),
            ("hub", "b", 2),
            ("hub", "c", 3),
            ("hub", "d", 4),
            ("hub", "e", 5),
            ("hub", "f", 6),
            ("hub", "g", 7),
            ("hub", "h", 8),
            ("hub", "i", 9),
            ("hub", "j", 10),
            ("hub", "k", 11),
        ],
        ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k"],
        [
            ("a", "c", 6),
            ("a", "b", 2),
            ("a", "d", 2),
            ("a", "e", 2),
            ("a", "f", 2),
            ("a", "g", 2),
            ("a", "h", 2),
            ("a", "i", 2),
            ("a", "j", 2),
            ("a", "k", 2),
        ],
    ),
    "bug18": Instance(
        [("hub", "a", 1), ("hub", "A", 1), ("hub", "b", 1)],
        ["a", "A", "b"],
        [("a", "A", 2), ("a", "b", 2)],
    ),
    "bug19": Instance(
        [
            ("hub", "a", 3),
            ("hub", "b", 6),
            ("hub", "c", 5),
            ("hub", "d", 5),
            ("hub", "e", 6),
            ("hub", "f", 1),
        ],
        ["a", "b", "c", "d", "e", "f"],
        [("a", "b", 5), ("a", "c", 3), ("a", "d", 3), ("a", "e", 5), ("a", "f", 2)],
    ),
    "bug20": Instance(
        [
            ("hub", "a", 1),
            ("hub", "b", 1),
            ("hub", "c", 1),
            ("hub", "d", 1),
            ("hub", "e", 1),
            ("hub", "f", 1),
            ("hub", "g", 1),
        ],
        ["a", "b", "c", "d", "e", "f", "g"],
        [
            ("a", "b", 2),
            ("a", "c", 2),
            ("a", "d", 2),
            ("a", "e", 2),
            ("a", "f", 2),
            ("a", "g", 2),
            ("b", "c", 2),
            ("b", "d", 2),
            ("b", "e", 2),
            ("b", "f", 2),
            ("b", "g", 2),
            ("c", "d", 2),
            ("c", "e", 2),
            ("c", "f", 2),
            ("c", "g", 2),
            ("d", "e", 2),
            ("f", "g", 4),
        ],
    ),
}

# The set was written for these numbers, which lie beyond the default limits.
FLAGS = ("--lengths", "mixed", "--max-requirement", "10^18")
