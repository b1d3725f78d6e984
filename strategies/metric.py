"""Draw the lengths of a tree's edges. All edges of a case share one style."""

from collections.abc import Callable
from fractions import Fraction

from certify.arithmetic import exact
from certify.problem import Link
from strategies.dice import Dice
from strategies.shapes import Tree, degrees

Style = Callable[[bool], int]  # draws a whole length, given whether the edge ends in a leaf
_DENOMINATORS = (3, 2, 6, 7, 60, 1001, 720720)  # primes, and numbers with many factors


def roll_lengths(
    dice: Dice, tree: Tree, max_length: int, kind: str, high: bool = False, scaled: bool = False
) -> list[Link]:
    """Return the tree's edges with lengths of the given kind, up to ``max_length``.

    ``high`` puts some lengths at the limit. With ``scaled``, the limit bounds their numerators.
    """
    denominator = _roll_denominator(dice, kind)
    top = max_length if scaled else max_length * denominator
    style = _roll_high_style(dice, top) if high else _roll_style(dice, top)
    odds_of_zero = dice.pick([2, 6]) if dice.one_in(4) else None
    degree = degrees(tree)
    edges: list[Link] = []
    for u, v in tree.edges:
        if odds_of_zero and dice.one_in(odds_of_zero):
            edges.append((u, v, 0))
            continue
        is_pendant = degree[u] == 1 or degree[v] == 1
        numerator = min(top, style(is_pendant))
        length = numerator if denominator == 1 else exact(Fraction(numerator, denominator))
        edges.append((u, v, length))
    return edges


def _roll_denominator(dice: Dice, kind: str) -> int:
    """Draw the denominator that all lengths of a case share."""
    if kind == "mixed":
        kind = dice.pick(["integer", "integer", "decimal", "fraction"])
    if kind == "decimal":
        return int(10 ** dice.between(1, 9))
    if kind == "fraction":
        return dice.pick(_DENOMINATORS)
    return 1


def _roll_style(dice: Dice, top: int) -> Style:
    """Draw a style: tied, small, nearly tied, spread, far apart, or with long pendant edges."""
    big = dice.pick([dice.scale_free(1, top), top])

    def longer_if_pendant(pendant: bool) -> int:
        """Make the way to a leaf dear, so that a join takes long paths between inner nodes."""
        length = dice.between(1, 3)
        extra = dice.between(5, 30)
        return length + extra if pendant else length

    styles: list[Style] = [
        lambda pendant: 1,
        lambda pendant: dice.between(1, 3),
        lambda pendant: dice.between(1, 10),
        lambda pendant: dice.between(1, 100),
        lambda pendant: _just_below(dice, big),
        lambda pendant: dice.scale_free(1, top),
        lambda pendant: dice.pick([1, big]),
        lambda pendant: dice.between(1, big),
        longer_if_pendant,
        lambda pendant: _just_below(dice, big) if pendant else dice.between(1, 3),
    ]
    return dice.pick(styles)


def _roll_high_style(dice: Dice, top: int) -> Style:
    """Draw a style that puts all lengths at the limit, or half of them."""
    styles: list[Style] = [
        lambda pendant: _just_below(dice, top),
        lambda pendant: _just_below(dice, dice.pick([3, top])),
    ]
    return dice.pick(styles)


def _just_below(dice: Dice, top: int) -> int:
    """Draw a positive length at or a little below ``top``, so that lengths nearly tie."""
    return max(1, top - dice.below(3))
