"""Near copies of a case, which differ from it in one thing.

A solver that keeps results under too short a key gives a copy the answer to the original. So each
change is one after which that answer is likely to be wrong.
"""

from certify import Instance
from insp import theory
from insp.strategies import Dice, Limits, edits, mutations


def near_copy(instance: Instance, limits: Limits, dice: Dice) -> Instance | None:
    """Return a near copy, or None if no change stays within the limits."""
    if not instance.requirements or limits.is_large(instance):
        return None
    changes = mutations.by_weight(_WEIGHTS)
    for change in dice.sample(changes, len(changes)):
        copy = change(instance, dice, limits)
        if copy != instance and limits.conformed(copy) == copy and limits.holds(copy):
            return copy
    return None


def _lengthen_join(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Make an edge of the join the longest, or any edge if there is no join."""
    join = {frozenset(edge) for edge in theory.shortest_join(case)}
    places = [i for i, edge in enumerate(case.tree) if frozenset(edge[:2]) in join]
    place = dice.choice(places or range(len(case.tree)))
    longest = min(sum(edits.values(case, "tree")) + 1, limits.max_length)
    return edits.with_value(case, "tree", place, longest)


_WEIGHTS: mutations.Weights = {
    _lengthen_join: 2,
    mutations.shift_requirement: 1,
    mutations.shuffle_numbers: 1,
    mutations.shuffle_lists: 1,
    mutations.rename_terminals: 1,
    mutations.swap_places: 1,
}
