"""Draw lengths with a structure. Each style returns one length for each edge of the case."""

from collections.abc import Callable

from certify import Instance
from strategies import edits
from strategies.dice import Dice
from strategies.shapes import Tree, degrees, hanging, tree_of

_SMALL = 9  # one digit, which keeps a case easy to read


def roll_regular_lengths(dice: Dice, case: Instance, top: int) -> list[int]:
    """Draw the lengths of one style. They aim to stay within ``top``, but may exceed it."""
    style = dice.pick(_STYLES)
    return style(dice, case, top)


def _any_length(dice: Dice, top: int) -> int:
    """Draw one positive length: 1, a small one, or one of any size."""
    small = min(top, dice.between(2, _SMALL))
    return dice.pick([1, small, dice.scale_free(1, top)])


def _small(dice: Dice, case: Instance) -> list[int]:
    """Draw a small length for each edge."""
    return [dice.between(1, _SMALL) for _ in case.tree]


def _equal(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give all edges the same length."""
    return [_any_length(dice, top)] * len(case.tree)


def _nearly_free(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give length 0 to all edges, or to all but one or two."""
    count = dice.pick([0, 0, 1, 1, 2])
    paid = {dice.below(len(case.tree)) for _ in range(count)}
    return [_any_length(dice, top) if place in paid else 0 for place in range(len(case.tree))]


def _equal_in_part(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give one length, often 0, to all the pendant edges or to all the inner ones."""
    shared = dice.pick([0, _any_length(dice, top)])
    for_pendant = dice.one_in(2)
    lengths = dice.pick([_small(dice, case), _equal(dice, case, top)])
    degree = degrees(tree_of(case))
    for place, (u, v, _) in enumerate(case.tree):
        is_pendant = degree[u] == 1 or degree[v] == 1
        if is_pendant == for_pendant:
            lengths[place] = shared
    return lengths


def _ultrametric(dice: Dice, case: Instance, top: int) -> list[int]:
    """Put every leaf equally far from one node."""
    tree = tree_of(case)
    degree = degrees(tree)
    nodes = list(degree)
    inner = [node for node in nodes if degree[node] > 1]
    root = case.terminals[0] if dice.one_in(3) else dice.pick(inner or nodes)
    parent = hanging(Tree(tree.edges, (root,)))

    greatest_rise = dice.pick([1, 3, _SMALL, max(1, top // len(nodes))])
    rise = {node: dice.between(1, greatest_rise) for node in nodes}  # above its highest child
    height = dict.fromkeys(nodes, 0)
    for node in reversed(parent):
        above = parent[node]
        height[above] = max(height[above], height[node] + rise[above])
    return [abs(height[u] - height[v]) for u, v in tree.edges]


def _multiples(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give the lengths a common factor."""
    any_factor = dice.scale_free(1, max(1, top // _SMALL))
    factor = dice.pick([2, 3, 10, any_factor])
    return [factor * length for length in _small(dice, case)]


def _clusters(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give length 0 to connected parts around a few terminals. One may be the whole tree."""
    around = edits.neighbours(case.tree)
    lengths = _small(dice, case)
    seeds = [dice.pick(case.terminals) for _ in range(dice.between(1, 3))]
    inside = dict.fromkeys(seeds)  # a set that keeps its order
    for _ in range(dice.between(1, 3)):
        for node in list(inside):
            for neighbour in around[node]:
                if dice.below(4) > 0:
                    inside[neighbour] = None
    for place, (u, v, _) in enumerate(case.tree):
        if u in inside and v in inside:
            lengths[place] = 0
    return lengths


def _zero_or_one(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give each edge length 0 or 1."""
    return [dice.below(2) for _ in case.tree]


def _in_order(dice: Dice, case: Instance, top: int) -> list[int]:
    """Give the edges distinct lengths, which rise or fall as they are listed."""
    consecutive = list(range(1, len(case.tree) + 1))
    doubling = [2**place for place in range(len(case.tree))]
    lengths = dice.pick([consecutive, doubling])
    if dice.one_in(2):
        lengths.reverse()
    return lengths


# A style that is listed twice is drawn twice as often.
_STYLES: list[Callable[[Dice, Instance, int], list[int]]] = [
    *[_equal] * 3,
    *[_ultrametric, _equal_in_part, _nearly_free] * 2,
    _multiples,
    _clusters,
    _zero_or_one,
    _in_order,
]
