"""From a failing case to the smallest that still fails."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from certify import Instance, InvalidInput
from insp.cases.batches import drawn
from insp.cases.drawing import run_strategy
from insp.shrinking import passes
from insp.shrinking.passes.names import tidy
from insp.shrinking.passes.wandering import wander
from insp.shrinking.reducer import Reducer, ShrinkingTimeUp
from insp.strategies import Limits, kinds, public, usual_nodes

SECONDS = 30.0
_WANDER_TRIES = 4000
_FRESH_CASES = 600
_FEW_TERMINALS = 8


def shrink(
    instance: Instance, fails: Callable[[Instance], bool], *, time_limit: float = SECONDS
) -> Instance:
    """A small instance on which ``fails`` is still true, with as few terminals as can be found.

    An instance inside the theorem's condition stays inside it. If the time runs out first, that is
    logged as a warning.

    >>> big = Instance([("x", t, 7) for t in "abc"], requirements=[("a", t, 90) for t in "bc"])
    >>> small = shrink(big, lambda i: any(r > 4 for _, _, r in i.requirements))
    >>> small.tree, small.requirements
    ((('t0', 't1', 1),), (('t0', 't1', 5),))
    """
    if not fails(instance):
        raise InvalidInput("there is nothing to shrink: fails(instance) is false")
    reducer = Reducer(instance, fails, time_limit)
    if not minimize(reducer, time_limit, None):
        logging.getLogger("insp").warning(
            "shrinking stopped early, at its limit of %g s", time_limit
        )
    reducer.deadline = float("inf")  # three more runs at most
    tidy(reducer)
    return reducer.best


def by_hypothesis(reducer: Reducer, seconds: float, limits: Limits | None) -> None:
    """Hypothesis takes a drawn case down to a few terminals, and our passes polish that."""
    until = monotonic() + seconds / 30

    def fails(case: Instance) -> bool:
        if monotonic() > until or len(reducer.best.terminals) <= _FEW_TERMINALS:
            raise ShrinkingTimeUp
        return reducer.fails(reducer.admitted(case))

    if limits and len(reducer.best.terminals) > _FEW_TERMINALS and limits.holds(reducer.best):
        with suppress(ShrinkingTimeUp):
            run_strategy(public.simplifications(reducer.best, limits), 0, 20, fails)


def minimize(reducer: Reducer, seconds: float, limits: Limits | None) -> bool:
    """Reduce, and look further when that stalls. False if the time ran out while it had not."""
    settled = None
    with suppress(ShrinkingTimeUp):
        while settled is None or len(reducer.best.terminals) < len(settled.terminals):
            passes.reduce(reducer)
            settled = reducer.best
            if not wander(reducer, _WANDER_TRIES, seconds / 8) and limits:
                _draw_smaller(reducer, limits, seconds / 8)
        passes.reduce(reducer)
        return True
    return reducer.best is settled


def _draw_smaller(reducer: Reducer, limits: Limits, seconds: float) -> None:
    """The smallest case may look nothing like this one, so search afresh with fewer terminals."""
    most = len(reducer.best.terminals) - 1
    fewest = max(2, limits.min_terminals, min(most - 2, limits.most_terminals))
    if most < fewest or limits.max_terminals >= 10**6:
        return
    until = monotonic() + seconds
    smaller = replace(limits, min_terminals=fewest, max_terminals=most)
    if limits.for_ilp:
        smaller = replace(smaller, for_ilp=(most, *limits.for_ilp[1:]))
    if kinds.names_of(reducer.best) == "plain":
        smaller = replace(smaller, names="plain")
    if len(reducer.best.tree) < usual_nodes(most):
        smaller = replace(smaller, max_nodes=None)
    for batch in drawn(smaller, reducer.calls, min(_FRESH_CASES, 20 * most**2)):
        for instance in batch.instances():
            if monotonic() > until or reducer.consider(instance):
                return
