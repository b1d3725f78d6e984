"""A campaign: try saved findings, search, and shrink each new failure as it appears."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from signal import SIGINT
from time import monotonic
from typing import Any

from certify import Instance
from insp.campaign import pools
from insp.campaign.climb import Climb, ShrinkWorst
from insp.campaign.cluster import Dask
from insp.campaign.events import Event, Note, Progressed, Started
from insp.campaign.interrupts import never_dropped
from insp.campaign.ledger import Ledger
from insp.campaign.plan import Plan
from insp.campaign.summary import Summary, Tally
from insp.campaign.tasks import CheckSetUp, Result, Search, Searched, Shrink, ShrinkOther, Task
from insp.cases.batches import Drawn, Listed
from insp.cases.distinct import Digests
from insp.shrinking.triage import Shrunk
from insp.targets.judge import Outcome

_MOST_REPEATED = 2000  # digests, which travel with each task
_WORST_SECONDS = 5.0  # for shrinking the case with the worst ratio


def run(plan: Plan, emit: Callable[[Event], None] = lambda event: None) -> Summary:
    """Run to the end of the budget. However it ends, the summary is whole.

    What cut it short is in ``Summary.error``, for the caller to raise once it has reported.
    """
    campaign = _Campaign(plan, emit)
    summary, started = campaign.summary, monotonic()
    try:
        with never_dropped(KeyboardInterrupt, SIGINT), ExitStack() as stack:
            emit(Started())
            pool = campaign.open_pool()
            stack.callback(pool.close)
            stack.callback(campaign.save_worst)
            stack.callback(campaign.ledger.close)
            campaign.work(pool)
    except KeyboardInterrupt:
        summary.interrupted = True
    except BaseException as error:  # pytest-timeout's is no ``Exception``
        summary.error = error
    summary.seconds = monotonic() - started
    return summary


def _result(pool: pools.Pool, task: Task) -> Any:
    """Of a task that runs alone."""
    pool.submit(task)
    while not (done := pool.collect()):
        pass
    return done[0][1]


class _Campaign:
    def __init__(self, plan: Plan, emit: Callable[[Event], None]) -> None:
        self.plan, self.emit, self.summary = plan, emit, Summary(plan)
        self.ledger = Ledger(self.summary, emit)
        self.waiting: deque[Search] = deque()  # batches that were left unfinished
        self.to_climb: deque[Search] = deque()  # batches that no climb has followed yet
        self.shrink_began: dict[str, float] = {}
        self.began = monotonic()  # of the search, moved on by the time that shrinking takes
        self.budget = inf
        self.had = Digests()  # the cases that have been counted
        self.climbed = Digests()  # the same, of those that were tried for a worse ratio
        self.repeated: frozenset[bytes] = frozenset()  # some that came again, and need not be run

    def open_pool(self) -> pools.Pool:
        plan = self.plan
        if plan.scheduler:
            return Dask(plan.target, plan.scheduler)
        if plan.jobs == 1:
            return pools.Inline(plan.target, self.improved)
        return pools.Processes(plan.target, plan.jobs, self.improved, lambda t: self.emit(Note(t)))

    def work(self, pool: pools.Pool) -> None:
        plan, summary = self.plan, self.summary
        _result(pool, CheckSetUp())
        for recheck in self.ledger.excuses.rechecks():
            rechecked = _result(pool, recheck)
            self.ledger.excuses.narrow(recheck.scope.key, rechecked)
            if rechecked.regression:
                self.waiting.append(Search(Listed((rechecked.regression,)), plan.known_limits))
        self.drain(pool, self.saved_cases())
        summary.replayed, so_far = summary.tally.cases, summary.tally
        summary.tally = Tally()
        summary.tally.add(so_far, again=True)
        self.began, self.budget = monotonic(), inf if plan.seconds is None else plan.seconds
        summary.drawn = 0
        self.had = Digests()
        self.repeated = frozenset()
        summary.complete = self.search(pool)
        if (worst := summary.tally.ratios.worst) and worst.ratio > 1 and plan.known_limits:
            seconds = min(plan.shrink_seconds, _WORST_SECONDS)
            summary.tally.ratios.note(*_result(pool, ShrinkWorst(worst, plan.limits, seconds)))

    def search(self, pool: pools.Pool) -> bool:
        """Run the planned cases, and more in place of repeats. False if the budget ended first."""
        plan = self.plan
        batches = plan.batches()
        spare = 0
        while self.drain(pool, (Search(batch, plan.known_limits) for batch in batches)):
            missing = plan.quota - self.summary.tally.cases
            more = list(plan.spare_batches(spare, missing))
            if not more:
                return True
            spare += missing
            batches = iter(more)
        return False

    def save_worst(self) -> None:
        if (worst := self.summary.tally.ratios.worst) and worst.ratio > 1:
            self.summary.worst_file = self.ledger.store.save_worst(worst.instance)

    def saved_cases(self) -> Iterator[Search]:
        """Yield this target's findings, then those of others that lie within the limits."""
        plan = self.plan
        saved = self.ledger.store.earlier
        shrunk_first = [(finding, finding.instance) for finding in saved]
        shrunk_first += [(finding, case) for finding in saved for case in finding.cases()]
        own: dict[Instance, None] = {}
        others: dict[Instance, None] = {}
        for finding, case in shrunk_first:
            is_main = case in (finding.instance, finding.original)
            if finding.label != plan.target.label:
                if is_main and not plan.strategy and plan.limits.holds(case):
                    others[case] = None
            elif plan.may_run(case, finding.case_flags, is_main and plan.saved_beyond_limits):
                own[case] = None
        yield from self.saved_sequences()
        if own:
            yield Search(Listed(tuple(own)))
        if rest := tuple(case for case in others if case not in own):
            yield Search(Listed(rest), plan.limits)

    def saved_sequences(self) -> Iterator[Search]:
        """Yield this target's flaky findings, each with the cases that must come before it."""
        plan = self.plan
        for finding in self.ledger.store.earlier:
            if not finding.identity.is_flaky or finding.label != plan.target.label:
                continue
            earlier = finding.listed("sequence.json")
            cases = [*earlier, finding.instance]
            if all(plan.may_run(c, finding.case_flags, plan.saved_beyond_limits) for c in cases):
                yield Search(Listed((finding.instance,)), after=tuple(earlier))

    def drain(self, pool: pools.Pool, searches: Iterator[Search]) -> bool:
        """Run the searches and shrink what they find. False if the budget ended first."""
        out = 0
        while True:
            while out < pool.slots and (task := self.next_task(searches)):
                pool.submit(task)
                out += 1
            if not out:
                return not self.waiting and next(searches, None) is None
            for task, result in pool.collect():
                out -= 1
                self.receive(task, result, pool.slots)
            self.progressed()

    def next_task(self, searches: Iterator[Search]) -> Task | None:
        if self.ledger.to_shrink:
            shrink = self.ledger.to_shrink.popleft()
            self.shrink_began[shrink.key] = monotonic()
            return shrink
        if (left := self.began + self.budget - monotonic()) <= 0 or self.ledger.is_full:
            return None
        now: dict[str, Any] = {
            "known": self.ledger.excuses.scopes,
            "found": self.ledger.scopes,
            "seconds": min(left, 2.0),
            "seconds_left": left,
            "skipped": self.repeated,
        }
        if self.to_climb:
            return Climb(replace(self.to_climb.popleft(), **now), self.summary.tally.ratios)
        if not (search := self.waiting.popleft() if self.waiting else next(searches, None)):
            return None
        return replace(search, **now, traced=self.plan.traced)

    def receive(self, task: Task, result: Result, slots: int) -> None:
        if isinstance(task, Search | Climb) and isinstance(result, Searched):
            search = task if isinstance(task, Search) else task.after
            self.count(result)
            if isinstance(task, Search):
                self.summary.drawn += result.done
                self.follow_up(task, result.done)
            self.ledger.take(result, search)
        elif isinstance(task, Shrink | ShrinkOther) and isinstance(result, Shrunk | None):
            seconds = monotonic() - self.shrink_began.pop(task.key)
            self.began += seconds / slots
            self.ledger.take_shrunk(task, result, seconds)

    def count(self, result: Searched) -> None:
        """Add up what the cases have shown, but count none twice."""
        self.summary.tally.add_arcs(result.arcs)
        for key, tally in result.tallies.items():
            had = self.climbed if tally.climbed else self.had
            if had.add(key):
                self.summary.tally.add(tally)
            elif not tally.climbed and len(self.repeated) < _MOST_REPEATED:
                self.repeated |= {key}

    def follow_up(self, search: Search, done: int) -> None:
        if search.start + done < search.batch.size:
            self.waiting.append(replace(search, start=search.start + done))
        elif self.plan.target.ratio and isinstance(search.batch, Drawn):
            self.to_climb.append(search)

    def improved(self, key: str, outcome: Outcome) -> None:
        self.ledger.improved(key, outcome)
        self.progressed()

    def progressed(self) -> None:
        plan, cases = self.plan, self.summary.tally.cases
        elapsed = max(monotonic() - self.began, 1e-3)
        left = self.budget - elapsed
        if plan.examples is not None and cases:
            left = min(left, elapsed * (plan.examples / plan.shard[1] - cases) / cases)
        seconds_left = None if left == inf else max(left, 0)
        self.emit(Progressed(self.summary, self.ledger.shrinking, cases / elapsed, seconds_left))
