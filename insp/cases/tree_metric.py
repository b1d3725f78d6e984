"""The kind of case whose costs are the distances in a tree. ``Kind`` documents the methods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from certify import Instance
from certify.arithmetic import Number
from certify.problem import Link
from insp.cases.climbing import neighbour
from insp.cases.copies import near_copy
from insp.cases.features import features
from insp.strategies import Dice, Domain, Limits, Shape, edits, kinds, public

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class TreeMetric:
    def draw(self, block: bytes, limits: Limits) -> Instance:
        return public.whole_instance(block, limits)

    def limits_like(self, case: Instance) -> Limits:
        outside = kinds.condition_level(case) == kinds.OUTSIDE
        usual = Limits(outside=outside, existing=bool(case.existing), names="plain")
        if outside or case.existing:  # no theorem may decide these, so keep them quick for the ILP
            return replace(usual, max_terminals=8, max_requirement=100, max_length=100)
        return usual

    def near_copy(self, case: Instance, limits: Limits, dice: Dice) -> Instance | None:
        return near_copy(case, limits, dice)

    def neighbour(self, case: Instance, limits: Limits, dice: Dice) -> Instance | None:
        return neighbour(case, limits, dice)

    def simplifications(self, case: Instance, limits: Limits) -> SearchStrategy[Instance]:
        return public.simplifications(case, limits)

    def domain_of(self, case: Instance, asked: Domain | None) -> Domain:
        return (asked or Domain()).at_level_of(case)

    def terminals(self, case: Instance) -> int:
        return len(case.terminals)

    def nodes(self, case: Instance) -> int:
        return len(case.tree) + 1

    def size(self, case: Instance) -> tuple[int, ...]:
        """Put first what a reader must keep in mind: terminals, edges and pairs; then details."""
        pairs = case.requirements + case.existing
        return (
            len(case.terminals),
            len(case.tree),
            len(pairs),
            sum(value for _, _, value in pairs),
            sum(_weight(length) for _, _, length in case.tree),
            sum(1 + len(name) for name in edits.odd_names(case)),
        )

    def bulk(self, case: Instance) -> int:
        """Leave out what differs between equally good results of shrinking, as star or path."""
        shape = Shape(case)
        lengths = edits.values(case, "tree")
        surpluses = (
            shape.nodes - (2 * shape.terminals - 2),  # beyond those of a binary tree
            shape.listed_pairs + len(case.existing) - (shape.terminals - 1),  # beyond a tree's
            shape.largest_requirement - 2,
            shape.largest_length - 1,
            len([length for length in lengths if length == 0 or length.denominator > 1]),
            len(edits.odd_names(case)),
        )
        return sum(max(0, surplus) for surplus in surpluses)

    def longest_edge(self, case: Instance) -> Number:
        return max(edits.values(case, "tree"), default=0)

    def features(self, case: Instance) -> list[str]:
        return features(case)

    def arguments(self, case: Instance) -> dict[str, Sequence[str] | Sequence[Link]]:
        arguments: dict[str, Sequence[str] | Sequence[Link]] = {
            "tree": case.tree,
            "terminals": case.terminals,
        }
        if case.requirements:
            arguments["requirements"] = case.requirements
        if case.existing:
            arguments["existing"] = case.existing
        return arguments


def _weight(length: Number) -> int:
    """Rank a length: 1 is the simplest, then 0, then the others by their digits."""
    if length == 0:
        return 3
    return 2 * length.numerator + 10 * (length.denominator - 1)
