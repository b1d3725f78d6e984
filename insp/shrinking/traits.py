"""What a failure can depend on. Each trait is a number that can be measured on any case."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import inf

from certify import Instance
from insp import theory
from insp.evidence import round_number
from insp.shrinking import variations
from insp.strategies import Shape, edits, kinds


class Measures(Shape):
    """A shape that also knows its shortest join, which takes a solver to find."""

    @cached_property
    def join_degrees(self) -> dict[str, int]:
        return edits.degrees(theory.shortest_join(self.instance))

    @property
    def has_long_join(self) -> bool:
        """Return whether the join passes through a branching node that is no terminal."""
        passed = {node for node, degree in self.join_degrees.items() if degree > 1}
        return any(self.degrees[node] > 2 for node in passed.difference(self.instance.terminals))


@dataclass(frozen=True)
class Trait:
    """An amount that a case has. For a trait that is only there or not, it is true or false."""

    # They complete "needs ...", with {} for the amount. A trait without is too vague to be listed.
    words: str
    amount: Callable[[Measures], int]
    without: Callable[[Instance, int], variations.Variants] = variations.perturbed
    baseline: int = 0  # up to this amount, it is not worth a word
    unusual: float = 1  # from this amount up, few cases have it
    explains: tuple[str, ...] = ()  # traits that come with this one

    def measure(self, instance: Instance) -> int:
        """Return its amount in a case. For several traits, share one ``Measures`` instead."""
        return self.amount(Measures(instance))

    def is_unusual(self, amount: int) -> bool:
        return amount >= self.unusual and amount > self.baseline

    def phrase(self, least: int) -> str:
        return self.words.format(round_number(least))


FEW = ("one terminal", "two terminals", "three terminals")
_PADDING = ("bare leaf", "bend")

# The keys are stored in findings, so they must keep their meaning.
TRAITS = {
    "terminals": Trait(
        "{} terminals or more",
        lambda shape: shape.terminals,
        variations.fewer_terminals,
        baseline=2,
        unusual=9,
    ),
    "three terminals": Trait(
        "3 terminals or fewer", lambda shape: shape.terminals <= 3, variations.more_terminals
    ),
    "two terminals": Trait(
        "2 terminals or fewer",
        lambda shape: shape.terminals <= 2,
        variations.more_terminals,
        explains=("three terminals", "all pairs", "hub", "ultrametric"),
    ),
    "one terminal": Trait(
        "one terminal or none",
        lambda shape: shape.terminals <= 1,
        variations.more_terminals,
        explains=("two terminals", "three terminals"),
    ),
    "nodes": Trait(
        "{} nodes or more",
        lambda shape: shape.nodes,
        variations.fewer_nodes,
        baseline=7,
        unusual=20,
        explains=_PADDING,
    ),
    "path": Trait(
        "a path of {} edges or more",
        lambda shape: shape.longest_path,
        variations.shallower,
        baseline=7,
        unusual=12,
        explains=("nodes", *_PADDING),
    ),
    "degree": Trait(
        "a node with {} edges or more",
        lambda shape: shape.largest_degree,
        variations.narrower,
        baseline=3,
        unusual=5,
        explains=("nodes", "bare leaf"),
    ),
    "inner terminal": Trait(
        "a terminal inside the tree",
        lambda shape: shape.has_inner_terminal,
        variations.terminals_as_leaves,
        unusual=inf,
    ),
    "bare leaf": Trait(
        "a leaf that is no terminal", lambda shape: shape.has_bare_leaf, variations.no_bare_leaf
    ),
    "bend": Trait(
        "a non-terminal node of degree 2", lambda shape: shape.has_bend, variations.no_bend
    ),
    "requirement": Trait(
        "a requirement of {} or more",
        lambda shape: shape.largest_requirement,
        variations.lower("requirements"),
        baseline=5,
        unusual=50,
    ),
    "length": Trait(
        "a length of {} or more",
        lambda shape: shape.largest_length,
        variations.lower("tree"),
        baseline=9,
        unusual=50,
    ),
    "cost": Trait(
        "a cost of {} or more",
        lambda shape: shape.cut_bound,
        variations.cheaper,
        baseline=99,
        explains=("requirement", "length", "odd", "unequal requirements", "unequal lengths"),
    ),
    "fraction": Trait(
        "a length that is not whole",
        lambda shape: shape.has_fractional_length,
        variations.whole_lengths,
    ),
    "zero": Trait(
        "an edge of length 0",
        lambda shape: 0 in shape.lengths,
        variations.positive_lengths,
        explains=("unequal lengths",),
    ),
    "low edge": Trait(
        "an edge with R below 2",
        lambda shape: shape.condition_level < kinds.EVERYWHERE,
        variations.no_low_edge,
        explains=("small",),
    ),
    "small": Trait(
        "a requirement of 0 or 1",
        lambda shape: not shape.requirements.isdisjoint((0, 1)),
        variations.no_small_pair,
        explains=("unequal requirements",),
    ),
    "repeated": Trait(
        "a pair that is listed twice",
        lambda shape: shape.distinct_pairs < shape.listed_pairs,
        variations.spanning_pairs,
        explains=("cycle",),
    ),
    "cycle": Trait(
        "",
        lambda shape: shape.listed_pairs >= shape.terminals > 0,
        variations.spanning_pairs,
        unusual=inf,
    ),
    "existing": Trait(
        "existing links", lambda shape: bool(shape.instance.existing), variations.no_existing
    ),
    "names": Trait(
        "names other than t0 and n0", lambda shape: shape.names != "plain", variations.plain_names
    ),
    "order": Trait(
        "an edge or a pair listed out of order",
        lambda shape: shape.is_out_of_order,
        variations.parents_first,
        unusual=inf,
    ),
    "odd": Trait(
        "an odd requirement",
        lambda shape: shape.has_odd_requirement,
        variations.even_requirements,
        unusual=inf,
    ),
    "join": Trait(
        "a join",
        lambda shape: bool(shape.join_degrees),
        variations.even_requirements,
        unusual=inf,
        explains=("odd",),
    ),
    "long join": Trait(
        "a join through a branching node",
        lambda shape: shape.has_long_join,
        variations.short_join,
        unusual=inf,
        explains=("join", "odd"),
    ),
    "unequal requirements": Trait(
        "unequal requirements",
        lambda shape: len(shape.requirements) > 1,
        variations.equal("requirements"),
        unusual=inf,
    ),
    "unequal lengths": Trait(
        "unequal lengths",
        lambda shape: len(shape.lengths) > 1,
        variations.equal("tree"),
        unusual=inf,
    ),
}

# Special cases, which most tiny instances are.
REGULAR = {
    "equal requirements": Trait(
        "equal requirements",
        lambda shape: len(shape.requirements) <= 1,
        explains=("levels", "factor of requirements"),
    ),
    "all pairs": Trait(
        "every pair listed", lambda shape: shape.lists_all_pairs, explains=("cycle",)
    ),
    "levels": Trait(
        "requirements that follow from a level for each terminal",
        lambda shape: shape.has_levels,
        explains=("all pairs", "cycle"),
    ),
    "hub": Trait("one terminal in every pair", lambda shape: shape.has_hub),
    "factor of requirements": Trait(
        "requirements with a common factor", lambda shape: shape.factor_of_requirements > 1
    ),
    "equal lengths": Trait(
        "equal lengths", lambda shape: len(shape.lengths) <= 1, explains=("factor of lengths",)
    ),
    "factor of lengths": Trait(
        "lengths with a common factor", lambda shape: shape.factor_of_lengths > 1
    ),
    "star": Trait("a tree that is a star", lambda shape: shape.is_star),
    "no branching": Trait("a tree that is a path", lambda shape: shape.is_path),
    "ultrametric": Trait(
        "terminals equally far from one point", lambda shape: shape.is_ultrametric
    ),
    "twins": Trait("two branches that are alike", lambda shape: shape.has_twin_subtrees),
}
TRAITS |= REGULAR
# Shrinking brings these about whatever the bug is, so that a shrunk case has them says nothing.
SPECIAL_CASES = frozenset([*FEW, *REGULAR])
# These grow with any terminal that is added, and so are no sign of another bug.
_SIZES = ("cost", "nodes", "terminals")


def adds_a_rare_trait(case: Instance, before: Instance) -> bool:
    """Return whether a variation has gained something through which another bug might strike."""
    new = Measures(case)
    old = Measures(before)
    if new.has_odd_requirement and not old.has_odd_requirement:
        return True  # it is not rare, but every bug in the join needs it
    for key, trait in TRAITS.items():
        if key in _SIZES or trait.unusual == inf:
            continue
        if not trait.is_unusual(trait.amount(old)) and trait.is_unusual(trait.amount(new)):
            return True
    return False
