"""Look for a smaller case among the random neighbours of one that no pass can reduce."""

from time import monotonic

from certify import Instance
from insp.shrinking.reducer import Reducer
from insp.strategies import Dice, mutations

_MOST_EDGES = 60  # in a larger case, a random step seldom meets what matters
_GROWTH = 3  # times the start's size, beyond which the walk has lost its way
_SMALLER = 0.6  # the share of steps that drop a terminal; the others only move on
# No pass adds a free edge or a bare leaf, and yet either can stand in for a terminal.
_WEIGHTS: mutations.Weights = {
    **mutations.GENTLE,
    mutations.zero_length: 1,
    mutations.add_bare_leaf: 1,
}


def wander(reducer: Reducer, steps: int, seconds: float) -> None:
    """Walk among failing neighbours of the best case, until one has fewer terminals."""
    here = reducer.best
    terminals = reducer.terminals
    if terminals <= 2 or len(here.tree) >= _MOST_EDGES:
        return
    too_many_rows = _GROWTH * max(terminals, len(here.tree), len(here.requirements + here.existing))
    dice = Dice(reducer.calls)
    until = monotonic() + seconds
    for _ in range(steps):
        if monotonic() > until or reducer.terminals < terminals:
            return
        candidate = _step(here, dice)
        if max(len(candidate.tree), len(candidate.requirements)) >= too_many_rows:
            continue
        candidate = reducer.domain.repair(candidate)
        if reducer.fails(candidate):
            here = candidate


def _step(case: Instance, dice: Dice) -> Instance:
    """Return a random neighbour, which often has a terminal less."""
    if dice.random() < _SMALLER:
        smaller = mutations.drop_terminal(case, dice, mutations.USUAL)
        return mutations.mutate(smaller, dice, _WEIGHTS, dice.randint(0, 3))
    return mutations.mutate(case, dice, _WEIGHTS, dice.randint(1, 3))
