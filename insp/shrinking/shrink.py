"""From a failing case to the smallest that still fails."""

import logging
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from certify import Instance, InvalidInput
from insp.cases.deadline import TimeUp
from insp.cases.drawing import run_strategy
from insp.shrinking import passes
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.shrinking.passes.names import tidy
from insp.shrinking.passes.wandering import wander
from insp.shrinking.reducer import Reducer
from insp.strategies import Limits

SECONDS = 30.0
# Shares of the time for each try at leaving a local minimum. Most tries find nothing.
_SHARE_OF_HYPOTHESIS = 1 / 30
_SHARE_OF_WANDERING = 1 / 8
_FEW_TERMINALS = 8  # up to which the passes and wandering are left to do it alone
_DRAWS = 20  # for Hypothesis to meet a failure; most draws are the failing case itself


def shrink(
    instance: Instance, fails: Callable[[Instance], bool], *, time_limit: float = SECONDS
) -> Instance:
    """Return an instance on which ``fails`` is still true, with as few terminals as can be found.

    An instance inside the theorem's condition stays inside it. If the time runs out first, that is
    logged as a warning. Raises ``InvalidInput`` if ``fails(instance)`` is false.

    >>> big = Instance([("x", t, 7) for t in "abc"], requirements=[("a", t, 90) for t in "bc"])
    >>> small = shrink(big, lambda i: any(r > 4 for _, _, r in i.requirements))
    >>> small.tree, small.requirements
    ((('t0', 't1', 1),), (('t0', 't1', 5),))
    """
    if not fails(instance):
        raise InvalidInput("there is nothing to shrink: fails(instance) is false")
    reducer = Reducer(instance, fails, time_limit)
    if not minimize(reducer, time_limit):
        logging.getLogger("insp").warning(
            "shrinking stopped early, at its limit of %g s", time_limit
        )
    reducer.deadline = float("inf")  # three more runs at most
    tidy(reducer)
    return reducer.best


def minimize(
    reducer: Reducer, seconds: float, limits: Limits | None = None, budget: Budget = FULL_BUDGET
) -> bool:
    """Run the passes, and look for a way on whenever they stall.

    Returns False if the time ran out while there was still progress.
    """
    settled = None
    with suppress(TimeUp):
        while True:
            passes.reduce(reducer)
            settled = reducer.best
            terminals = reducer.terminals
            if limits:
                _by_hypothesis(reducer, limits, _SHARE_OF_HYPOTHESIS * seconds)
            if reducer.terminals == terminals:
                wander(reducer, budget.wander_steps, _SHARE_OF_WANDERING * seconds)
            if reducer.terminals == terminals:
                passes.reduce(reducer)
                return True
    return reducer.best is settled


def _by_hypothesis(reducer: Reducer, limits: Limits, seconds: float) -> None:
    """Let Hypothesis shrink a case that the passes have left large. It combines other changes."""
    until = monotonic() + seconds

    def fails(case: Instance) -> bool:
        if monotonic() > until or reducer.terminals <= _FEW_TERMINALS:
            raise TimeUp
        return reducer.fails(reducer.domain.repair(case))

    if reducer.terminals > _FEW_TERMINALS and limits.holds(reducer.best):
        with suppress(TimeUp):
            run_strategy(reducer.kind.simplifications(reducer.best, limits), 0, _DRAWS, fails)
