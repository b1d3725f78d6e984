"""What the theorems read of an instance. It is worked out once for all, in O(n log^2 n)."""

from certify.problem import Instance, Requirement
from certify.tree import Tree


class TreeFacts:
    """An instance with its tree as arrays, and what its requirements ask of each edge."""

    def __init__(self, instance: Instance, forest: list[Requirement], fractional: bool) -> None:
        tree = Tree(instance)
        self.instance = instance
        self.forest = forest
        self.fractional = fractional
        self.tree = tree
        self.has_existing = any(count for _, _, count in instance.existing)
        self.largest = tree.cut_requirements(forest)  # R(e), by edge
        # The edges that break the condition R(e) >= 2. One of length 0 is raised to 2 for free,
        # and one with no terminal below it carries nothing.
        self.low_edges = [
            edge
            for edge in tree.edges
            if self.largest[edge] < 2 and tree.length[edge] and tree.terminals_below[edge]
        ]

    @property
    def breaks_only_the_condition(self) -> bool:
        """Return whether only the condition fails: counts are whole, and no link exists yet."""
        return bool(self.low_edges) and not self.fractional and not self.has_existing
