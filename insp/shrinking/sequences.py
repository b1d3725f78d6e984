"""Shrink a failure that comes from state kept between calls: the earlier cases and the last."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from random import Random
from time import monotonic

from certify import Instance
from insp.cases.batches import ROUND, drawn
from insp.cases.copies import near_copy
from insp.shrinking import passes
from insp.shrinking.reducer import Reducer, ShrinkingTimeUp, size
from insp.strategies import Limits, edits
from insp.targets.judge import FLAKY_HANG, TIMEOUT, Judge, Outcome, as_flaky

Cases = tuple[Instance, ...]


class SequenceReducer:
    """Each trial takes a fresh process. The last case must be wrong after the others, not alone."""

    def __init__(
        self,
        judge: Judge,
        failure: Outcome,
        deadline: float,
        improved: Callable[[Outcome], None],
        admits: Callable[[Instance], bool],
        limits: Limits | None = None,
    ) -> None:
        self._limits = limits  # within which fresh cases may be drawn
        self.best, self._admits = failure, admits
        self._judge, self._deadline, self._improved = judge, deadline, improved
        self._hangs = failure.identity == FLAKY_HANG
        if self._hangs:
            _ = judge.start_up  # measured in a process of its own, so not within a sequence
        self._is_right_alone = cache(lambda case: bool(self._in_a_fresh_process((case,)).report))

    @property
    def cases(self) -> Cases:
        return (*self.best.earlier, self.best.instance)

    def repeats(self) -> bool:
        """Is it the sequence that causes the failure, and not chance?"""
        with suppress(ShrinkingTimeUp):
            return bool(self.best.earlier) and all(self._wrong(self.cases) for _ in range(3))
        return False

    def reduce(self) -> None:
        if not self._hangs:  # each hang would cost a wait, and a process
            self._draw_smaller()
        before = None
        while before is not self.best:
            before = self.best
            self._drop_cases()
            self._shrink_together()
            for place in reversed(range(len(self.cases))) if len(self.cases) <= 5 else ():
                left = self._deadline - monotonic()
                passes.reduce(Reducer(self.cases[place], partial(self._works_with, place), left))

    def _draw_smaller(self) -> None:
        """A fresh process is dear, so look for a smaller pair in one that is kept running."""
        if not (limits := self._limits):
            return
        random, judge = Random(0), self._judge
        too_many = min(len(self.best.instance.terminals), limits.most_terminals, 7)
        for count in range(max(2, limits.min_terminals), too_many):
            small = replace(limits, min_terminals=count, max_terminals=count, for_ilp=None)
            small = replace(small, max_nodes=min(3 * count, limits.max_nodes or 3 * count))
            fresh = (case for batch in drawn(small, 0, ROUND) for case in batch.instances())
            stream = [c for case in fresh for c in (case, near_copy(case, small, random)) if c]
            judge.runner.restart()
            tries = 3
            for case in filter(self._admits, stream):
                if tries and self._run(case).identity:
                    tries -= 1
                    if any(map(self._works, _endings(tuple(judge.runner.history)))):
                        return

    def _drop_cases(self) -> None:
        run = len(self.best.earlier)
        while run := (run + 1) // 2 if run > 1 else 0:
            start = 0
            while start < len(self.best.earlier):
                earlier = self.best.earlier[:start] + self.best.earlier[start + run :]
                if not (earlier and self._works((*earlier, self.best.instance))):
                    start += run

    def _shrink_together(self) -> None:
        """Stale state often shows only between cases that are alike, so change all in one way."""
        *earlier, last = self.cases
        for simplest in self._judge.target.smoke_cases[:1]:
            self._works((*[simplest] * len(earlier), last))
            self._works((simplest,) * len(self.cases))
        for count in range(2, max(len(case.terminals) for case in self.cases)):
            if self._works(tuple(_first_terminals(case, count) for case in self.cases)):
                break
        self._works(tuple(edits.renamed(case, case.terminals) for case in self.cases))

    def _works_with(self, place: int, case: Instance) -> bool:
        return self._works((*self.cases[:place], case, *self.cases[place + 1 :]))

    def _works(self, cases: Cases) -> bool:
        if _size(cases) >= _size(self.cases) or not all(map(self._admits, cases)):
            return False
        if not (wrong := self._wrong(cases)):
            return False
        self.best = as_flaky(replace(wrong, earlier=cases[:-1]))
        self._improved(self.best)
        return True

    def _wrong(self, cases: Cases) -> Outcome | None:
        outcome = self._in_a_fresh_process(cases)
        if outcome.identity is None or (outcome.identity == TIMEOUT) != self._hangs:
            return None
        if not self._is_right_alone(cases[-1]):
            return None
        return outcome

    def _in_a_fresh_process(self, cases: Cases) -> Outcome:
        self._judge.runner.restart()
        for case in cases:
            outcome = self._run(case)
        return outcome

    def _run(self, case: Instance) -> Outcome:
        left = self._deadline - monotonic()
        limit = self._judge.short_limit if self._hangs else self._judge.target.timeout
        if left <= 0 or (self._hangs and left <= limit):  # a run that is cut short is no hang
            raise ShrinkingTimeUp
        return self._judge.run_once(case, min(left, limit), quick=True)


def _endings(cases: Cases) -> list[Cases]:
    """The last two, which a stale cache needs; and all, which a table that fills up does."""
    return [ending for ending in dict.fromkeys([cases[-2:], cases]) if len(ending) > 1]


def _size(cases: Cases) -> tuple[int, ...]:
    totals = map(sum, zip(*map(size, cases), strict=True))
    return (len(cases[-1].terminals), len(cases), *totals)


def _first_terminals(case: Instance, count: int) -> Instance:
    smaller = edits.without_terminals(case, case.terminals[count:], inherit=True)
    return edits.repaired(edits.straightened(smaller, edits.bends(smaller)))
