"""Draw requirements with a structure. Each style returns all the pairs of the case."""

from collections.abc import Callable
from itertools import combinations, pairwise
from operator import add, itemgetter, mul

from certify import Instance
from certify.problem import Requirement
from strategies import demand, edits
from strategies.dice import Dice

Value = Callable[[], int]  # draws one value


def roll_regular_pairs(dice: Dice, case: Instance, max_requirement: int) -> list[Requirement]:
    """Draw the pairs of one style, with values from 2 to ``max_requirement``."""
    value = demand.roll_values(dice, max_requirement)
    style = dice.pick(_STYLES)
    return [(u, v, max(2, min(r, max_requirement))) for u, v, r in style(dice, case, value)]


def _uniform(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """Require the same of every pair."""
    required = value()
    return [(u, v, required) for u, v in combinations(case.terminals, 2)]


def _by_levels(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """Give each terminal a level, and derive every pair's value from its two levels."""
    level = {name: max(2, value()) for name in case.terminals}
    rules: list[Callable[[int, int], int]] = [min, min, min, max, max, add, mul]
    rule = dice.pick(rules)
    return [(u, v, rule(level[u], level[v])) for u, v in combinations(case.terminals, 2)]


def _with_a_factor(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """Give a common factor to all values, or only to the largest at each terminal."""
    factor = dice.pick([2, 2, 3, 3, 5, 10, max(2, value())])
    least = dice.between(1, 2)
    pairs = [(u, v, factor * dice.between(least, 5)) for u, v, _ in case.requirements]
    if dice.one_in(2):
        return pairs
    largest = dict.fromkeys(case.terminals, 0)
    for u, v, required in pairs:
        largest[u] = max(largest[u], required)
        largest[v] = max(largest[v], required)
    for place, (u, v, required) in enumerate(pairs):
        if required + 1 < min(largest[u], largest[v]):
            pairs[place] = (u, v, required + 1)
    return pairs


def _from_a_hub(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """Pair one terminal, often the first, with each of the others."""
    hub = dice.pick([case.terminals[0], dice.pick(case.terminals)])
    return [(hub, name, value()) for name in case.terminals if name != hub]


def _in_a_ring(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """Pair each terminal with the next, in a chain or a closed ring."""
    order = dice.pick([list(case.terminals), edits.in_tree_order(case)])
    if dice.one_in(2):
        order.append(order[0])
    return [(u, v, value()) for u, v in pairwise(order)]


def _with_a_core(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """Require a high value within a core, which may be one pair, and a low one of all others."""
    low = max(2, value())
    high = low + dice.pick([1, 2, 3, low, value()])
    order = edits.in_tree_order(case)
    order = dice.pick([order, dice.shuffled(order)])
    size = dice.pick([2, 1 + len(order) // 2])
    core = order[:size]
    all_pairs = combinations(case.terminals, 2)
    return [(u, v, high if u in core and v in core else low) for u, v in all_pairs]


def _sorted(dice: Dice, case: Instance, value: Value) -> list[Requirement]:
    """List the case's own pairs by rising or by falling value."""
    return sorted(case.requirements, key=itemgetter(2), reverse=dice.one_in(2))


# A style that is listed twice is drawn twice as often.
_STYLES: list[Callable[[Dice, Instance, Value], list[Requirement]]] = [
    *[_uniform, _by_levels, _with_a_factor] * 2,
    _from_a_hub,
    _in_a_ring,
    _with_a_core,
    _sorted,
]
