"""Shrink a failure that comes from state kept between calls: the earlier cases and the last."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from time import monotonic

from certify import Instance
from insp.cases.batches import ROUND, drawn
from insp.cases.deadline import TimeUp
from insp.cases.kind import kind_of
from insp.shrinking import passes
from insp.shrinking.reducer import Reducer, size
from insp.strategies import Dice, Limits, edits
from insp.targets.judge import FLAKY_HANG, TIMEOUT, Judge, Outcome, as_flaky

Cases = tuple[Instance, ...]
_REPEATS = 3  # fresh processes in which a sequence must fail, before it is taken for the cause
_FEW_CASES = 5  # up to which each case is reduced by itself, as every step runs them all
_MOST_FRESH_TERMINALS = 6  # larger fresh cases are no easier to read than a reduced one
_TRIES = 3  # failures of each size that are tried again in fresh processes


class SequenceReducer:
    """Shrinks a sequence whose last case is wrong after the others, and right alone.

    Each trial takes a fresh process.
    """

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
        self.best = failure
        self._admits = admits
        self._judge = judge
        self._deadline = deadline
        self._improved = improved
        self._hangs = failure.identity == FLAKY_HANG
        if self._hangs:
            _ = judge.start_up  # measured in a process of its own, so not within a sequence
        self._is_right_alone = cache(lambda case: bool(self._in_a_fresh_process((case,)).report))

    @property
    def cases(self) -> Cases:
        return (*self.best.earlier, self.best.instance)

    def repeats(self) -> bool:
        """Return whether the sequence causes the failure, and not chance."""
        with suppress(TimeUp):
            return bool(self.best.earlier) and all(self._wrong(self.cases) for _ in range(_REPEATS))
        return False

    def reduce(self) -> None:
        """Shrink until no step helps. Raises ``TimeUp`` at the deadline."""
        if not self._hangs:  # each hang would cost a wait, and a process
            self._draw_smaller()
        before = None
        while before is not self.best:
            before = self.best
            self._drop_cases()
            self._shrink_together()
            if len(self.cases) <= _FEW_CASES:
                self._shrink_each()

    def _shrink_each(self) -> None:
        """Run the usual passes on each case in turn, the last first."""
        for place in reversed(range(len(self.cases))):
            left = self._deadline - monotonic()
            passes.reduce(Reducer(self.cases[place], partial(self._works_with, place), left))

    def _draw_smaller(self) -> None:
        """Look for a failure among small fresh cases, in one process, as starting one is dear."""
        limits = self._limits
        if limits is None:
            return
        dice = Dice(0)
        terminals = len(self.best.instance.terminals)
        too_many = min(terminals, limits.most_terminals, _MOST_FRESH_TERMINALS + 1)
        for count in range(max(2, limits.min_terminals), too_many):
            cases = list(filter(self._admits, _with_copies(limits, count, dice)))
            if self._finds_sequence_in(cases):
                return

    def _finds_sequence_in(self, cases: list[Instance]) -> bool:
        """Run the cases in one process, and return whether that led to a smaller sequence."""
        runner = self._judge.runner
        runner.restart()
        failures = (case for case in cases if self._run(case).identity)
        for _ in islice(failures, _TRIES):
            if any(map(self._works, _endings(tuple(runner.history)))):
                return True
        return False

    def _drop_cases(self) -> None:
        """Drop runs of earlier cases, halving their length down to 1."""
        run = len(self.best.earlier)
        while run > 1:
            run = (run + 1) // 2
            start = 0
            while start < len(self.best.earlier):
                earlier = self.best.earlier[:start] + self.best.earlier[start + run :]
                if not (earlier and self._works((*earlier, self.best.instance))):
                    start += run

    def _shrink_together(self) -> None:
        """Change all cases in one way, as stale state often shows only between similar ones."""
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
        """Try a sequence if it is smaller, and keep it if it fails."""
        if _size(cases) >= _size(self.cases) or not all(map(self._admits, cases)):
            return False
        wrong = self._wrong(cases)
        if wrong is None:
            return False
        self.best = as_flaky(replace(wrong, earlier=cases[:-1]))
        self._improved(self.best)
        return True

    def _wrong(self, cases: Cases) -> Outcome | None:
        """Return the last case's failure, if it is of the right sort and needs the others."""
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
            raise TimeUp
        return self._judge.run_once(case, min(left, limit), quick=True)


def _with_copies(limits: Limits, terminals: int, dice: Dice) -> Iterator[Instance]:
    """Yield a round of fresh cases with so many terminals, each followed by a near copy."""
    nodes = min(3 * terminals, limits.max_nodes or 3 * terminals)
    small = replace(
        limits, min_terminals=terminals, max_terminals=terminals, max_nodes=nodes, for_ilp=None
    )
    for batch in drawn(small, 0, ROUND):
        for case in batch.instances():
            yield case
            if copy := kind_of(case).near_copy(case, small, dice):
                yield copy


def _endings(cases: Cases) -> list[Cases]:
    """Return the last two cases, for a stale cache; and all, for a table that fills up."""
    return [ending for ending in dict.fromkeys([cases[-2:], cases]) if len(ending) > 1]


def _size(cases: Cases) -> tuple[int, ...]:
    """Return the key by which sequences are compared. The last case counts first."""
    totals = map(sum, zip(*map(size, cases), strict=True))
    return (len(cases[-1].terminals), len(cases), *totals)


def _first_terminals(case: Instance, count: int) -> Instance:
    smaller = edits.without_terminals(case, case.terminals[count:], inherit=True)
    return edits.with_condition(edits.without_bends(smaller))
