"""The tasks that look for a heuristic's worst ratio, and for a small case that has it."""

from contextlib import suppress
from dataclasses import dataclass
from random import Random
from time import monotonic

from certify import Instance
from insp.campaign.ratios import Ratios, Worst
from insp.campaign.summary import Tally
from insp.campaign.tasks import Search, Searched
from insp.cases.batches import Drawn
from insp.cases.climbing import neighbour
from insp.cases.custom import CustomStrategy
from insp.cases.distinct import digest
from insp.shrinking import passes
from insp.shrinking.passes.names import tidy
from insp.shrinking.reducer import Reducer, ShrinkingTimeUp
from insp.strategies import Limits
from insp.targets.judge import Judge


@dataclass(frozen=True)
class Climb:
    """It follows a search, with as many steps as that had cases. Its failures count as any do."""

    after: Search
    known: Ratios

    def run(self, judge: Judge) -> Searched:
        batch, result = self.after.batch, Searched()
        assert isinstance(batch, Drawn)
        ratios = Ratios(dict(self.known.by_size))
        deadline, seed = monotonic() + self.after.seconds, batch.seed + batch.start

        def step(case: Instance) -> float:
            tally = result.tallies.setdefault(digest(case), Tally(climbed=1))
            ratio = self.after.attempt(judge, case, result, tally, quick=True).ratio
            if ratio is not None:
                ratios.note(ratio, case)
                tally.ratios.note(ratio, case)
            if result.failure or monotonic() > deadline:
                raise ShrinkingTimeUp
            return float(min(ratio or 0, 10**9))

        with suppress(ShrinkingTimeUp):
            if isinstance(batch.source, CustomStrategy):
                from hypothesis import target

                batch.source.run(seed, batch.size, lambda case: target(step(case)) is None)
                return result
            random = Random(seed)
            for _ in range(batch.size if ratios.by_size else 0):
                if case := neighbour(ratios.start(random), batch.source, random):
                    step(case)
        return result


@dataclass(frozen=True)
class ShrinkWorst:
    worst: Worst
    limits: Limits
    seconds: float

    def run(self, judge: Judge) -> Worst:
        ratios = {self.worst.instance: self.worst.ratio}

        def is_as_bad(case: Instance) -> bool:
            if self.limits.holds(case):
                ratios[case] = judge.run_once(case, judge.short_limit, quick=True).ratio or 0
            return ratios.get(case, 0) >= self.worst.ratio

        reducer = Reducer(
            self.worst.instance, is_as_bad, self.seconds, in_class=self.limits.in_class
        )
        with suppress(ShrinkingTimeUp):
            passes.reduce(reducer)
        reducer.deadline = float("inf")  # three more runs at most
        tidy(reducer)
        return Worst(ratios[reducer.best], reducer.best)
