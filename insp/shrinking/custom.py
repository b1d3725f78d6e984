"""Shrink a failure by Hypothesis alone, so that it stays among what a user's strategy can draw."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count
from time import monotonic

from certify import Instance
from insp.cases.batches import EXAMPLES, Drawn, seed_of_round
from insp.cases.custom import CustomStrategy
from insp.cases.deadline import TimeUp
from insp.shrinking.probe import Probe
from insp.targets.judge import Outcome


def shrink_by_strategy(
    probe: Probe, origin: Drawn, improved: Callable[[Outcome], None]
) -> tuple[Outcome, bool]:
    """Return the smallest failure, and whether Hypothesis came to its end.

    The round in which the case was drawn is run again, with the solver left out until that case.
    If it does not come up, as a saved one does not, later rounds are searched for the same fault.
    """
    assert isinstance(origin.source, CustomStrategy)
    is_met = False
    failures: list[Outcome] = []

    @cache
    def outcome_of(case: Instance) -> Outcome | None:
        return probe.latest if probe.fails(case) else None

    def fails(case: Instance) -> bool:
        nonlocal is_met
        if monotonic() > probe.deadline:  # drawing alone can take any time
            raise TimeUp
        is_met = is_met or case == probe.failure.instance
        outcome = outcome_of(case) if is_met else None
        if outcome is None:
            return False
        failures.append(outcome)
        improved(outcome)
        return True

    with suppress(TimeUp):
        for number in count(origin.round):
            origin.source.run(seed_of_round(origin.seed, number), EXAMPLES, fails)
            if failures:
                return failures[-1], True  # Hypothesis ends by running its smallest case again
            if monotonic() > probe.deadline:  # as a round with no valid draw runs nothing
                break
            is_met = True
    smallest = failures[-1] if failures else probe.failure
    return smallest, False
