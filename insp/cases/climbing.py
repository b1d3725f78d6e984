"""Changes to a case on which a heuristic does badly, in the hope of a worse one.

A worst case is mostly extreme: a few long edges among free ones, small or equal requirements, and
pairs that all cross the same cut. So the changes lean that way.
"""

from certify import Instance
from insp.strategies import Dice, Limits, mutations

_WEIGHTS: mutations.Weights = {
    **dict.fromkeys(mutations.GENTLE, 1),
    mutations.extreme_length: 7,
    mutations.move_pair: 8,
    mutations.one_long_edge: 4,
    mutations.extreme_requirements: 4,
    mutations.add_terminal: 4,
    mutations.drop_terminal: 4,
}


def neighbour(instance: Instance, limits: Limits, dice: Dice) -> Instance | None:
    """Change a case up to three times. Return None if that leaves the limits."""
    times = dice.choice([1, 1, 2, 3])
    changed = limits.conformed(mutations.mutate(instance, dice, _WEIGHTS, times, limits))
    if limits.is_large(changed) or not limits.holds(changed):
        return None
    return changed
