"""Every measure of an instance. Features, traits and classes are tables of these."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from math import ceil, gcd

from certify import Instance
from certify.arithmetic import Number
from certify.forest import components
from certify.tree import Tree
from strategies import edits, kinds, regularity


class Shape:
    """The measures of one instance. Those that take a walk through it are made only once."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.terminals = len(instance.terminals)
        self.nodes = len(instance.tree) + 1
        self.listed_pairs = len(instance.requirements)
        self.possible_pairs = self.terminals * (self.terminals - 1) // 2

    # The tree

    @cached_property
    def _rooted(self) -> Tree:
        return Tree(self.instance)

    @cached_property
    def degrees(self) -> Counter[str]:
        return edits.degrees(self.instance.tree)

    @cached_property
    def largest_degree(self) -> int:
        return max(self.degrees.values(), default=0)

    @cached_property
    def bare_degrees(self) -> set[int]:
        """Return the degrees that occur among the nodes that are no terminals."""
        bare = self.degrees.keys() - self.instance.terminals
        return {self.degrees[name] for name in bare}

    @property
    def has_bare_leaf(self) -> bool:
        """Return whether some leaf is no terminal."""
        return 1 in self.bare_degrees

    @property
    def has_bend(self) -> bool:
        """Return whether some node of degree 2 is no terminal."""
        return 2 in self.bare_degrees

    @cached_property
    def inner_nodes(self) -> set[str]:
        return {name for name, degree in self.degrees.items() if degree > 1}

    @property
    def has_inner_terminal(self) -> bool:
        return not self.inner_nodes.isdisjoint(self.instance.terminals)

    @property
    def has_leaf_terminals(self) -> bool:
        """Return whether the terminals are exactly the leaves."""
        return self.degrees.keys() - self.inner_nodes == set(self.instance.terminals)

    @property
    def is_star(self) -> bool:
        return len(self.inner_nodes) <= 1

    @property
    def is_path(self) -> bool:
        return self.largest_degree <= 2

    @property
    def is_binary(self) -> bool:
        return set(self.degrees.values()) <= {1, 3}

    @cached_property
    def is_caterpillar(self) -> bool:
        """Return whether the tree branches, and its inner nodes form a path of three or more."""
        spine = [edge for edge in self.instance.tree if self.inner_nodes.issuperset(edge[:2])]
        return not self.is_path and max(edits.degrees(spine).values(), default=0) == 2

    @cached_property
    def longest_path(self) -> int:
        """Return the most edges on any path."""
        tree = self._rooted
        height = [0] * len(tree.names)
        longest = 0
        for node in reversed(tree.edges):
            parent = tree.parent[node]
            longest = max(longest, height[parent] + height[node] + 1)
            height[parent] = max(height[parent], height[node] + 1)
        return longest

    # The lengths

    @cached_property
    def lengths(self) -> set[Number]:
        return {length for _, _, length in self.instance.tree}

    @cached_property
    def _positive_lengths(self) -> list[Number]:
        return sorted(self.lengths - {0})

    @property
    def largest_length(self) -> int:
        """Return the longest edge's length, rounded up."""
        return ceil(max(self.lengths, default=0))

    @property
    def has_fractional_length(self) -> bool:
        return any(length.denominator > 1 for length in self.lengths)

    @property
    def has_nearly_tied_lengths(self) -> bool:
        """Return whether two lengths differ, but by less than one in a hundred."""
        return any(100 * (high - low) < low for low, high in pairwise(self._positive_lengths))

    @property
    def has_far_apart_lengths(self) -> bool:
        """Return whether one positive length is a thousand times another."""
        positive = self._positive_lengths
        return bool(positive) and positive[-1] >= 1000 * positive[0]

    @property
    def factor_of_lengths(self) -> int:
        return gcd(*(length.numerator for length in self.lengths))

    @cached_property
    def has_unit_cost(self) -> bool:
        """Return whether all pairs of terminals are equally far apart."""
        if self.terminals <= 2:
            return True
        arms = self._rooted.arms()
        return arms is not None and len(set(arms.values())) == 1

    @cached_property
    def is_ultrametric(self) -> bool:
        return regularity.is_ultrametric(self.instance)

    @cached_property
    def is_mirrored(self) -> bool:
        return regularity.is_mirrored(self.instance)

    @cached_property
    def has_twin_subtrees(self) -> bool:
        return regularity.has_twin_subtrees(self._rooted) or self.is_mirrored

    # The requirements

    @cached_property
    def requirements(self) -> set[int]:
        return {required for _, _, required in self.instance.requirements}

    @property
    def largest_requirement(self) -> int:
        return max(self.requirements, default=0)

    @property
    def has_odd_requirement(self) -> bool:
        return any(required % 2 for required in self.requirements)

    @property
    def has_only_odd_requirements(self) -> bool:
        return self.listed_pairs > 0 and all(required % 2 for required in self.requirements)

    @property
    def factor_of_requirements(self) -> int:
        return gcd(*self.requirements)

    @cached_property
    def distinct_pairs(self) -> int:
        return len({frozenset(pair[:2]) for pair in self.instance.requirements})

    @property
    def lists_all_pairs(self) -> bool:
        if self.listed_pairs < self.possible_pairs:  # which is quicker to see
            return False
        return self.distinct_pairs == self.possible_pairs

    @property
    def is_uniform(self) -> bool:
        """Return whether every pair is listed, and all require the same."""
        return len(self.requirements) <= 1 and self.lists_all_pairs

    @property
    def is_strictly_uniform(self) -> bool:
        """Return whether it is uniform, and lists no pair twice."""
        return self.listed_pairs == self.possible_pairs and self.is_uniform

    @cached_property
    def has_levels(self) -> bool:
        """Return whether each pair requires the lower of its ends' levels, or each the higher."""
        if not self.lists_all_pairs:
            return False
        return self._follows_levels(min, max) or self._follows_levels(max, min)

    def _follows_levels(
        self, rule: Callable[[int, int], int], opposite: Callable[[int, int], int]
    ) -> bool:
        """Return whether the rule gives every requirement from a level for each terminal."""
        pairs = self.instance.requirements
        level: dict[str, int] = {}
        for u, v, required in pairs:
            for end in (u, v):
                level[end] = opposite(level.get(end, required), required)
        return all(required == rule(level[u], level[v]) for u, v, required in pairs)

    @cached_property
    def has_hub(self) -> bool:
        """Return whether one terminal is in every pair."""
        pairs_at = edits.degrees(self.instance.requirements)
        return max(pairs_at.values(), default=0) == self.listed_pairs

    @cached_property
    def groups(self) -> list[list[str]]:
        """Return the sets of terminals that positive requirements connect, single ones included."""
        groups = components(pair for pair in self.instance.requirements if pair[2])
        joined = {name for group in groups for name in group}
        return groups + [[name] for name in self.instance.terminals if name not in joined]

    # The whole

    @cached_property
    def cut_bound(self) -> int:
        """Return the sum of length times R(e) over all edges, rounded down."""
        tree = self._rooted
        edges = zip(tree.length, tree.cut_requirements(self.instance.requirements), strict=True)
        return sum(length * required for length, required in edges) // tree.scale

    @cached_property
    def condition_level(self) -> int:
        return kinds.condition_level(self.instance)

    @cached_property
    def names(self) -> str:
        return kinds.names_of(self.instance)

    @cached_property
    def is_out_of_order(self) -> bool:
        """Return whether an edge comes before its parent, or a pair has its later end first."""
        instance = self.instance
        reached = {edge[0] for edge in instance.tree[:1]}
        for u, v, _ in instance.tree:
            if u not in reached:
                return True
            reached.add(v)
        place = {name: i for i, name in enumerate(instance.terminals)}
        return any(place[u] > place[v] for u, v, _ in instance.requirements)
