"""The question of an ``Instance``: links between terminals, at the lengths of paths in a tree.

Only this module and the theorems that it lists know that there is a tree. A cost takes near-linear
time, and so do all bounds but Frank's. The columns are quadratic, and are asked of few terminals.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from math import gcd
from typing import Any

from certify import faults, kernel
from certify.arithmetic import Number, show
from certify.bounds import augmentation, condition, connected, detours, relaxation, star
from certify.bounds.closed_form import closed_form
from certify.bounds.facts import TreeFacts
from certify.faults import Fault
from certify.problem import Instance, Link, nearest
from certify.question import Bound, Columns, Partition, Question
from certify.report import Ratio
from certify.tree import Tree

Theorem = Callable[[TreeFacts, Bound], Bound | None]

# All are asked. Of equally strong bounds, a report names the first.
THEOREMS: tuple[Theorem, ...] = (
    augmentation.prove,
    condition.prove,
    connected.prove,
    detours.prove,
    relaxation.prove,
    star.prove,
)


class TreeQuestion(Question):
    """Its nodes are the terminals, and any two of them may be linked."""

    def __init__(
        self, instance: Instance, fractional: bool = False, ratio: Ratio | None = None
    ) -> None:
        super().__init__(
            instance.terminals, instance.requirements, instance.existing, fractional, ratio
        )
        self._instance = instance

    @cached_property
    def facts(self) -> TreeFacts:
        """Return the tree, and all else that the theorems read."""
        return TreeFacts(self._instance, self.forest, self.fractional)

    def malformed(self, links: Iterable[Link]) -> Fault | None:
        return malformed(self._instance, links)

    def cost(self, links: Iterable[Link]) -> Number:
        tree = self.facts.tree
        return tree.cost(tree.loads(links))

    def columns(self) -> Columns:
        tree = self.facts.tree
        lengths = tree.prices(self.nodes)
        divisor = gcd(*lengths.values()) or 1
        prices = [length // divisor for length in lengths.values()]
        return Columns(list(lengths), prices, tree.unscaled(divisor))

    def likely_cuts(self, multiway: bool) -> Iterator[Partition]:
        """Yield the cuts at each edge and around each terminal, then those at each fork."""
        tree = self.facts.tree
        bits = {name: 1 << place for place, name in enumerate(self.nodes)}
        sides = tree.sides(self.nodes)
        for side in dict.fromkeys([*sides[1:], *bits.values()]):
            yield {name: side & bit != 0 for name, bit in bits.items()}
        if multiway:
            for fork in _forks(tree, sides):
                yield {name: tuple(side & bit != 0 for side in fork) for name, bit in bits.items()}

    def find_bounds(self) -> list[Bound]:
        basis = closed_form(self.facts)
        bounds = [basis]
        for theorem in THEOREMS:
            if bound := theorem(self.facts, basis):
                bounds.append(bound)
        return bounds

    def obstacle(self) -> str:
        facts = self.facts
        if facts.has_existing:
            return "there are existing links"
        edge = facts.low_edges[0]
        u, v = facts.tree.ends(edge)
        return f"edge {u!r} - {v!r} has R = {facts.largest[edge]}"

    def overloaded_edges(
        self, links: list[Link], cheaper: list[Link] | None, bound: Bound
    ) -> list[dict[str, Any]]:
        tree = self.facts.tree
        loads = tree.loads(links)
        needed = bound.loads if cheaper is None else tree.loads(cheaper)
        return [
            {
                "edge": tree.ends(edge),
                "length": tree.unscaled(tree.length[edge]),
                "load": loads[edge],
                "needed": needed[edge],
            }
            for edge in tree.edges
            if loads[edge] > needed[edge] and tree.length[edge] > 0
        ]

    def build_problem(self) -> kernel.Problem:
        return problem_of(self._instance)

    def direct_proof(self, cost: Number) -> Any:
        try:
            kernel.check_closed_form(self.problem, cost, self.fractional)
        except kernel.Invalid:
            return None
        return "closed-form"


def problem_of(instance: Instance) -> kernel.Problem:
    """Return the instance as the kernel takes it."""
    return kernel.Problem(
        instance.tree, instance.terminals, instance.requirements, instance.existing
    )


def malformed(instance: Instance, links: Iterable[Link]) -> Fault | None:
    """Return the fault of the first link that is not between terminals, or is negative.

    A loop at a node of the tree is harmless, whatever its count.
    """
    terminals = set(instance.terminals)
    suspects = [(u, v, n) for u, v, n in links if u not in terminals or v not in terminals or n < 0]
    if not suspects:
        return None
    nodes = terminals.union(*(edge[:2] for edge in instance.tree))
    for link in suspects:
        u, v, count = link
        for name in (u, v):
            if name not in nodes:
                cause = f"{name!r} is not in the tree{nearest(name, terminals)}"
                return faults.malformed(link, "unknown node", cause)
        if u == v:
            continue
        for name in (u, v):
            if name not in terminals:
                return faults.malformed(link, "non-terminal node", f"{name!r} is not a terminal")
        cause = f"the count {show(count)} is negative{faults.rounding_advice(-count)}"
        return faults.malformed(link, "negative count", cause)
    return None


def _forks(tree: Tree, sides: list[int]) -> list[list[int]]:
    """Return, for each node at which terminals part, its own side and those of its children."""
    forks: dict[int, list[int]] = {}
    for edge in tree.edges:
        node = tree.parent[edge]
        if sides[edge] not in (0, sides[node]):
            forks.setdefault(node, [sides[node]]).append(sides[edge])
    return [forks[node] for node in sorted(forks)]
