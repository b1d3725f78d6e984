"""What the certifier needs to know of an instance, whatever its kind.

The checks, the ILP and the prover ask a ``Question`` for its nodes, columns, costs and bounds, and
never look at the instance behind it. So another kind of instance is one more subclass, which
``kinds`` then names. Each part is worked out when it is first read, and only once.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from certify import kernel
from certify.arithmetic import Number
from certify.faults import Fault
from certify.forest import maximum_spanning_forest
from certify.problem import Link, Requirement
from certify.report import Ratio

Partition = Mapping[str, Hashable]  # a label for each node; those with equal labels are one part


@dataclass(frozen=True)
class Bound:
    """No answer costs less than ``value``. If it is ``attained``, some answer costs just that."""

    value: Number
    attained: bool
    grounds: str  # completes "the optimum is 12 by ..."
    loads: list[int]  # what each edge must carry; only the question that gave the bound reads it


class Columns(NamedTuple):
    """The pairs that may be linked. Each price is a whole number of the largest possible unit."""

    pairs: list[tuple[str, str]]
    prices: list[int]
    unit: Number


class Question(ABC):
    """Which links between the ``nodes`` meet the ``requirements`` at the least cost?

    The ``existing`` links are free. Counts are whole unless ``fractional``. With a ``ratio``, an
    answer may cost so many times the optimum.
    """

    def __init__(
        self,
        nodes: Sequence[str],
        requirements: Sequence[Requirement],
        existing: Sequence[Requirement],
        fractional: bool,
        ratio: Ratio | None,
    ) -> None:
        self.nodes = nodes
        self.requirements = requirements
        self.existing = existing
        self.fractional = fractional
        self.ratio = ratio

    @cached_property
    def forest(self) -> list[Requirement]:
        """Return the few requirements that imply all the others, largest first."""
        return maximum_spanning_forest(self.requirements, len(self.nodes))

    # Costs

    @abstractmethod
    def malformed(self, links: Iterable[Link]) -> Fault | None:
        """Return the fault of the first link that cannot be bought, if there is one."""

    @abstractmethod
    def cost(self, links: Iterable[Link]) -> Number:
        """Return the total price of links that are not malformed."""

    # Columns, for the ILP

    @abstractmethod
    def columns(self) -> Columns:
        """Return the pairs that may be linked, with their prices."""

    @abstractmethod
    def likely_cuts(self, multiway: bool) -> Iterable[Partition]:
        """Return cuts for the ILP to start with: in two parts, and with ``multiway`` in more.

        They only save time. The ILP finds any other cut that it needs.
        """

    # Bounds

    @cached_property
    def bounds(self) -> list[Bound]:
        """Return what is proved of the optimum without a search. The first is the closed form."""
        return self.find_bounds()

    @abstractmethod
    def find_bounds(self) -> list[Bound]:
        """Work out ``bounds``, of which there must be at least one."""

    @abstractmethod
    def obstacle(self) -> str:
        """Say why no bound is known to be attained. Call it only if none is."""

    @abstractmethod
    def overloaded_edges(
        self, links: list[Link], cheaper: list[Link] | None, bound: Bound
    ) -> list[dict[str, Any]]:
        """Return where the links buy more than the cheaper ones, or without those, the bound."""

    # Proofs

    @cached_property
    def problem(self) -> kernel.Problem:
        """Return the instance as the kernel takes it."""
        return self.build_problem()

    @abstractmethod
    def build_problem(self) -> kernel.Problem:
        """Build ``problem`` from the instance itself, so that it shares no mistake with us."""

    @abstractmethod
    def direct_proof(self, cost: Number) -> Any:
        """Return a proof's "bound" for this cost if one needs no search, and else None."""
