"""What a campaign asks of a kind of case: how to draw, change, measure and show one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from certify import Instance
from certify.arithmetic import Number
from certify.problem import Link
from insp.cases.tree_metric import TreeMetric
from insp.strategies import Dice, Domain, Limits

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class Kind(Protocol):
    """A kind of instance. Code that holds a case asks ``kind_of`` and does not look inside it."""

    def draw(self, block: bytes, limits: Limits) -> Instance:
        """Make the case for these random bytes."""

    def limits_like(self, case: Instance) -> Limits:
        """Return limits within which to draw fresh cases, when only this case is given."""

    def near_copy(self, case: Instance, limits: Limits, dice: Dice) -> Instance | None:
        """Change one thing, so that the old answer is likely to be wrong; or return None."""

    def neighbour(self, case: Instance, limits: Limits, dice: Dice) -> Instance | None:
        """Change the case toward one that is hard for a heuristic; or return None."""

    def simplifications(self, case: Instance, limits: Limits) -> SearchStrategy[Instance]:
        """Return a strategy that mostly draws this case, and that Hypothesis can shrink."""

    def domain_of(self, case: Instance, asked: Domain | None) -> Domain:
        """Return the domain in which the changes to this case must stay."""

    def terminals(self, case: Instance) -> int:
        """Count the terminals."""

    def nodes(self, case: Instance) -> int:
        """Count all nodes."""

    def size(self, case: Instance) -> tuple[int, ...]:
        """Return the key by which shrinking compares cases. Smaller is simpler."""

    def bulk(self, case: Instance) -> int:
        """Return how much the case has that the plainest with so many terminals would not."""

    def longest_edge(self, case: Instance) -> Number:
        """Return the greatest length, or 0 if there is no edge."""

    def features(self, case: Instance) -> list[str]:
        """List what a campaign's summary counts the case as."""

    def arguments(self, case: Instance) -> dict[str, Sequence[str] | Sequence[Link]]:
        """Return the keyword arguments that build the case, in the order to show them in."""


_TREE_METRIC: Kind = TreeMetric()


def kind_of(subject: Instance | Limits) -> Kind:
    """Return the kind of a case, or of the cases within some limits. So far there is one."""
    return _TREE_METRIC
