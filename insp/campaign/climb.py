"""The tasks that look for a heuristic's worst ratio, and for a small case that has it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic

from certify import Instance
from insp.campaign.ratios import Ratios, Worst
from insp.campaign.summary import Tally
from insp.campaign.tasks import Search, Searched
from insp.cases.batches import Drawn
from insp.cases.custom import CustomStrategy
from insp.cases.deadline import TimeUp
from insp.cases.distinct import digest
from insp.cases.kind import kind_of
from insp.shrinking import passes
from insp.shrinking.passes.names import tidy
from insp.shrinking.reducer import Reducer
from insp.strategies import Dice, Limits
from insp.targets.judge import Judge

_HIGHEST_SCORE = 10**9  # a ratio may be infinite, and Hypothesis wants a finite score


@dataclass(frozen=True)
class Climb:
    """Look for a worse ratio near the worst cases so far. Its failures count as any do.

    It follows a search, and takes as many steps as that had cases.
    """

    after: Search
    known: Ratios

    def run(self, judge: Judge) -> Searched:
        batch = self.after.batch
        assert isinstance(batch, Drawn)
        result = Searched()
        ratios = Ratios(dict(self.known.by_size))
        deadline = monotonic() + self.after.seconds
        seed = batch.seed + batch.start

        def step(case: Instance) -> float:
            """Run a case, and return its ratio as a score."""
            tally = result.tallies.setdefault(digest(case), Tally(climbed=1))
            ratio = self.after.attempt(judge, case, result, tally, quick=True).ratio
            if ratio is not None:
                ratios.note(ratio, case)
                tally.ratios.note(ratio, case)
            if result.failure or monotonic() > deadline:
                raise TimeUp
            return float(min(ratio or 0, _HIGHEST_SCORE))

        with suppress(TimeUp):
            if isinstance(batch.source, CustomStrategy):
                _climb_within(batch.source, seed, batch.size, step)
            elif ratios.by_size:
                dice = Dice(seed)
                kind = kind_of(batch.source)
                for _ in range(batch.size):
                    if case := kind.neighbour(ratios.start(dice), batch.source, dice):
                        step(case)
        return result


def _climb_within(
    strategy: CustomStrategy, seed: int, steps: int, score: Callable[[Instance], float]
) -> None:
    """Let Hypothesis steer toward a high score, since we may not vary a user's cases."""
    from hypothesis import target

    def never_fails(case: Instance) -> bool:
        target(score(case))
        return False

    strategy.run(seed, steps, never_fails)


@dataclass(frozen=True)
class ShrinkWorst:
    """Find a small case whose ratio is at least as bad as the worst."""

    worst: Worst
    limits: Limits
    seconds: float

    def run(self, judge: Judge) -> Worst:
        ratios = {self.worst.instance: self.worst.ratio}

        def is_as_bad(case: Instance) -> bool:
            if self.limits.holds(case):
                ratios[case] = judge.run_once(case, judge.short_limit, quick=True).ratio or 0
            return ratios.get(case, 0) >= self.worst.ratio

        reducer = Reducer(self.worst.instance, is_as_bad, self.seconds, domain=self.limits)
        with suppress(TimeUp):
            passes.reduce(reducer)
        reducer.deadline = float("inf")  # three more runs at most
        tidy(reducer)
        return Worst(ratios[reducer.best], reducer.best)
