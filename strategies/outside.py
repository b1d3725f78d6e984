"""Draw cases outside the condition that a theorem decides, and that can so be of any size.

The three classes are those of Theorems A, B and C in docs/theorems.md.
"""

from dataclasses import replace
from itertools import pairwise

from certify.problem import Link, Requirement
from strategies.dice import Dice
from strategies.limits import Limits
from strategies.shapes import FEW_TERMINALS, Tree, named

NO_ONES = "no edge has R = 1"
CONNECTED = "all terminals are connected"
STAR = "a star"

_STAR_LEAVES = 3  # the fewest with which odd requirements make the centre of a star odd
_MOST_IN_STARS = 24  # terminals, as in a usual case
_LONGEST_ARM = 12  # in units: twice the longest edge between stars, so either can be the cheaper


def roll_class(dice: Dice, limits: Limits) -> tuple[str | None, Limits]:
    """Draw a class and return it with the full limits, or None with limits that suit the ILP."""
    if limits.for_ilp is None:
        return None, limits
    kinds = []
    connects_all = "uniform" in limits.only or "connected" in limits.only
    if limits.max_requirement > 1 and not connects_all:
        kinds.append(NO_ONES)
    if limits.min_requirement == 1:
        kinds.append(CONNECTED)
    if "binary" not in limits.only:
        kinds.append(STAR)
    if kind := dice.pick([None, *kinds, *kinds, None]):
        return kind, limits
    terminals, requirement, length = limits.for_ilp
    small = replace(limits, max_terminals=terminals, max_requirement=requirement, max_length=length)
    return None, small


def worth_a_detour(dice: Dice, limits: Limits) -> tuple[Tree, list[Link], list[Requirement]] | None:
    """Draw stars with odd requirements within each, and none between them.

    By Theorem A, a join pays three times for an edge between stars, and here that may or may not be
    the cheapest way. Return the tree, its lengths and the pairs, or None if the limits are too low.
    """
    most = min(limits.max_terminals, _MOST_IN_STARS)
    if limits.max_nodes:  # up to one node in four is a centre
        most = min(most, 3 * limits.max_nodes // 4)
    fewest = max(2 * _STAR_LEAVES, limits.min_terminals)
    if most < fewest or limits.max_requirement < 3:
        return None
    few = min(most, max(fewest, FEW_TERMINALS))
    size = dice.between(fewest, dice.pick([few, most]))
    tree = _roll_linked_stars(dice, size)

    terminals = set(tree.terminals)
    unit = dice.scale_free(1, max(1, limits.max_length // _LONGEST_ARM))
    leaves_at: dict[str, list[str]] = {}
    edges: list[Link] = []
    for u, v in tree.edges:
        if u in terminals or v in terminals:
            leaf, centre = (u, v) if u in terminals else (v, u)
            leaves_at.setdefault(centre, []).append(leaf)
            units = dice.between(3, _LONGEST_ARM)
        else:
            units = dice.between(1, _LONGEST_ARM // 2)
        edges.append((u, v, min(unit * units, limits.max_length)))
    odd = min(dice.pick([3, 3, 5]), limits.max_requirement)
    pairs = [(u, v, odd) for leaves in leaves_at.values() for u, v in pairwise(leaves)]
    return tree, edges, pairs


def _roll_linked_stars(dice: Dice, size: int) -> Tree:
    """Draw two stars or more, with ``size`` leaves in all, whose centres form a random tree."""
    stars = dice.between(2, size // _STAR_LEAVES)
    edges = []
    for leaf in range(size):  # the centres are numbered after the leaves
        star = leaf % stars if leaf < _STAR_LEAVES * stars else dice.below(stars)
        edges.append((size + star, leaf))
    for star in range(1, stars):
        edges.append((size + dice.below(star), size + star))
    tree, _ = named(dice, edges, list(range(size)))
    return tree


def moved_into(
    kind: str, dice: Dice, terminals: tuple[str, ...], pairs: list[Requirement]
) -> list[Requirement]:
    """Change requirements that have some R(e) below 2, so that they lie in the class ``kind``."""
    if kind == NO_ONES:
        return [(u, v, r if r > 1 else 0) for u, v, r in pairs]
    if dice.one_in(2):  # a backbone, and sites that need one link
        odds = dice.pick([1, 2, 2, 4])
        sites = {name for name in terminals if dice.one_in(odds)}
        pairs = [(u, v, min(r, 1) if u in sites or v in sites else r) for u, v, r in pairs]
    if kind == CONNECTED:
        return pairs + [(u, v, 1) for u, v in pairwise(dice.shuffled(terminals))]
    return _within_groups(dice, terminals, pairs)  # on a star, any requirements are in the class


def _within_groups(
    dice: Dice, terminals: tuple[str, ...], pairs: list[Requirement]
) -> list[Requirement]:
    """Part the terminals into random groups, and keep only the pairs within a group."""
    groups = dice.between(1, 1 + len(terminals) // 3)
    group = {name: dice.below(groups) for name in terminals}
    if dice.one_in(3):  # set some apart: terminals that need nothing may still take a spare end
        for place, name in enumerate(terminals):
            if dice.one_in(4):
                group[name] = groups + place
    return [(u, v, r) for u, v, r in pairs if group[u] == group[v]]
