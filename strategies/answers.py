"""Damaged answers, for testing a checker."""

from fractions import Fraction
from itertools import combinations

from certify import Instance, Realization
from certify.arithmetic import Number
from certify.problem import Link
from certify.tree import Tree
from strategies.dice import Dice

KINDS = ("drop", "add", "move", "swap", "halve", "negate", "rename", "misprice")
_MOST_TO_SWAP = 12  # links: every two of them are tried, and each try walks the whole tree


def corrupt(dice: Dice, instance: Instance, realization: Realization, kind: str) -> Realization:
    """Return the realization with one change of the given kind, which is one of ``KINDS``."""
    links = dice.shuffled([link for link in realization.links if link[2] > 0])
    tree = Tree(instance)
    if kind == "misprice":
        return Realization(links, _cost(tree, links) + dice.pick([1, -1]))
    if kind == "add" or not links:
        if len(instance.terminals) < 2:
            return Realization(links)
        u, v, *_ = dice.shuffled(instance.terminals)
        return Realization([*links, (u, v, 1)])
    if kind == "swap":
        return Realization(_swapped(dice, tree, links))

    u, v, count = links.pop()
    step = min(count, 1)  # a fractional count may be less than one link
    unknown_name = max(tree.names, key=len) + "?"
    replacements: dict[str, list[Link]] = {
        "drop": [(u, v, count - step)],
        "move": [(u, v, count - step), (u, dice.pick(instance.terminals), step)],
        "halve": [(u, v, count - Fraction(step, 2))],
        "negate": [(u, v, -count)],
        "rename": [(u, unknown_name, count)],
    }
    return Realization(links + replacements[kind])


def _swapped(dice: Dice, tree: Tree, links: list[Link]) -> list[Link]:
    """Turn links ab and cd into ac and bd, or into ad and bc.

    Return the first swap that keeps the cost, or else the last one tried. If no two links have four
    different ends, return the links as they are.
    """
    swapped = links
    for i, j in combinations(range(min(len(links), _MOST_TO_SWAP)), 2):
        a, b, count_ab = links[i]
        c, d, count_cd = links[j]
        most = min(count_ab, count_cd)
        step = dice.pick([min(most, 1), most])
        if len({a, b, c, d}) < 4:
            continue
        old_cost = _cost(tree, [(a, b, step), (c, d, step)])
        for x, y in ((c, d), (d, c)):
            new = [(a, x, step), (b, y, step)]
            swapped = [*links, *new]
            swapped[i] = (a, b, count_ab - step)
            swapped[j] = (c, d, count_cd - step)
            if _cost(tree, new) == old_cost:
                return swapped
    return swapped


def _cost(tree: Tree, links: list[Link]) -> Number:
    return tree.cost(tree.loads(links))
