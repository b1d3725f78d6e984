"""An instance as every check sees it. Each part is worked out once, in near-linear time."""

from collections.abc import Iterable
from functools import cached_property

from certify import kernel
from certify.arithmetic import Number
from certify.forest import spanning_requirements
from certify.problem import Instance, Link
from certify.tree import Tree


def problem_of(instance: Instance) -> kernel.Problem:
    """Return the instance as the kernel takes it."""
    return kernel.Problem(
        instance.tree, instance.terminals, instance.requirements, instance.existing
    )


class Question:
    """What is the cheapest realization, with whole counts or with ``fractional`` ones?"""

    def __init__(self, instance: Instance, fractional: bool = False) -> None:
        self.instance, self.fractional = instance, fractional
        self.tree = Tree(instance)
        self.forest = spanning_requirements(instance)
        self.has_existing = any(count for _, _, count in instance.existing)

    def cost(self, links: Iterable[Link]) -> Number:
        return self.tree.cost(self.tree.loads(links))

    @cached_property
    def problem(self) -> kernel.Problem:
        """Return the kernel's own view, which takes nothing from the other parts."""
        return problem_of(self.instance)

    @cached_property
    def largest(self) -> list[int]:
        """R(e), by edge."""
        return self.tree.cut_requirements(self.forest)

    @cached_property
    def low_edges(self) -> list[int]:
        """The edges that break the condition R(e) >= 2.

        One with no terminal below it carries nothing, and one of length 0 is raised to 2 for free.
        """
        tree, largest = self.tree, self.largest
        return [
            e for e in tree.edges if largest[e] < 2 and tree.length[e] and tree.terminals_below[e]
        ]

    @property
    def obstacle(self) -> str:
        """What puts an instance outside the theorems on the closed form."""
        if self.has_existing:
            return "there are existing links"
        u, v = self.tree.ends(edge := self.low_edges[0])
        return f"edge {u!r} - {v!r} has R = {self.largest[edge]}"
