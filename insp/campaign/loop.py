"""A campaign: try saved findings, search, and shrink each new failure as it appears."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from signal import SIGINT
from time import monotonic
from typing import Any

from insp.campaign import pools, saved
from insp.campaign.climb import Climb, ShrinkWorst
from insp.campaign.cluster import Dask
from insp.campaign.events import Event, Note, Progressed, Started
from insp.campaign.ledger import Ledger
from insp.campaign.plan import Plan
from insp.campaign.summary import Summary, Tally
from insp.campaign.tasks import CheckSetUp, Result, Search, Searched, Shrink, ShrinkOther, Task
from insp.cases.batches import Drawn, Listed
from insp.cases.distinct import Digests
from insp.shrinking.triage import Shrunk
from insp.signals import resend_lost_signal
from insp.targets.judge import Outcome

_MOST_REPEATED = 2000  # digests, which travel with each task
_WORST_SECONDS = 5.0  # for shrinking the case with the worst ratio, which the passes alone do
_TASK_SECONDS = 2.0  # after which a search reports back, so that progress shows


def run(plan: Plan, emit: Callable[[Event], None] = lambda event: None) -> Summary:
    """Run a campaign to the end of its budget. However it ends, the summary is whole.

    What cut it short is in ``Summary.error``, for the caller to raise once it has reported.
    """
    campaign = _Campaign(plan, emit)
    summary = campaign.summary
    started = monotonic()
    try:
        with resend_lost_signal(KeyboardInterrupt, SIGINT), ExitStack() as stack:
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


def _run_alone(pool: pools.Pool, task: Task) -> Any:
    """Run a task while no other is out, and return its result."""
    pool.submit(task)
    while True:
        for _, result in pool.collect():
            return result


class _Campaign:
    """Hands tasks to a pool, and takes in their results."""

    def __init__(self, plan: Plan, emit: Callable[[Event], None]) -> None:
        self.summary = Summary(plan)
        self.ledger = Ledger(self.summary, emit)
        self._plan = plan
        self._emit = emit
        self._unfinished: deque[Search] = deque()  # the rest of batches that returned early
        self._to_climb: deque[Search] = deque()  # batches that no climb has followed yet
        self._shrinking_since: dict[str, float] = {}  # by the key of the task
        self._began = monotonic()  # of the search, moved on by the time that shrinking takes
        self._budget = inf  # seconds of search
        self._counted = Digests()  # the cases that have been counted
        self._climbed = Digests()  # the same, of those that were tried for a worse ratio
        self._repeated: frozenset[bytes] = frozenset()  # some that came again, and need not be run

    def open_pool(self) -> pools.Pool:
        plan = self._plan
        if plan.scheduler:
            return Dask(plan.target, plan.scheduler)
        if plan.jobs == 1:
            return pools.Inline(plan.target, self._improved)
        return pools.Processes(plan.target, plan.jobs, self._improved, self._note)

    def work(self, pool: pools.Pool) -> None:
        """Go through a campaign's stages, in order."""
        _run_alone(pool, CheckSetUp())
        self._recheck_known(pool)
        self._drain(pool, saved.searches(self._plan, self.ledger.store.earlier))
        self._start_counting()
        self.summary.complete = self._search(pool)
        self._shrink_worst(pool)

    def save_worst(self) -> None:
        """Keep the case with the worst ratio, unless every answer was optimal."""
        worst = self.summary.tally.ratios.worst
        if worst and worst.ratio > 1:
            self.summary.worst_file = self.ledger.store.save_worst(worst.instance)

    def _recheck_known(self, pool: pools.Pool) -> None:
        """Narrow what known findings excuse. A case that has begun to fail is searched first."""
        for recheck in self.ledger.excuses.rechecks():
            rechecked = _run_alone(pool, recheck)
            self.ledger.excuses.narrow(recheck.scope.key, rechecked)
            if rechecked.regression:
                batch = Listed((rechecked.regression,))
                self._unfinished.append(Search(batch, self._plan.known_limits))

    def _start_counting(self) -> None:
        """Start the clock and the counts anew, and keep only what the saved cases have found."""
        summary = self.summary
        of_saved = summary.tally
        summary.replayed = of_saved.cases
        summary.drawn = 0
        summary.tally = Tally()
        summary.tally.add_discoveries(of_saved)
        self._counted = Digests()
        self._repeated = frozenset()
        self._began = monotonic()
        if self._plan.seconds is not None:
            self._budget = self._plan.seconds

    def _search(self, pool: pools.Pool) -> bool:
        """Run the planned cases, and more in place of repeats. False if the budget ended first."""
        plan = self._plan
        batches = plan.batches()
        spare = 0
        while self._drain(pool, (Search(batch, plan.known_limits) for batch in batches)):
            missing = plan.quota - self.summary.tally.cases
            more = list(plan.spare_batches(spare, missing))
            if not more:
                return True
            spare += missing
            batches = iter(more)
        return False

    def _shrink_worst(self, pool: pools.Pool) -> None:
        ratios = self.summary.tally.ratios
        limits = self._plan.known_limits
        if ratios.worst and ratios.worst.ratio > 1 and limits:
            seconds = min(self._plan.shrink_seconds, _WORST_SECONDS)
            ratios.note(*_run_alone(pool, ShrinkWorst(ratios.worst, limits, seconds)))

    def _drain(self, pool: pools.Pool, searches: Iterator[Search]) -> bool:
        """Run the searches and shrink what they find. False if the budget ended first."""
        running = 0
        while True:
            while running < pool.slots:
                task = self._next_task(searches)
                if task is None:
                    break
                pool.submit(task)
                running += 1
            if not running:
                return not self._unfinished and next(searches, None) is None
            for done, result in pool.collect():
                running -= 1
                self._receive(done, result, pool.slots)
            self._report_progress()

    def _next_task(self, searches: Iterator[Search]) -> Task | None:
        """Return what is most urgent: shrinking, a climb, an unfinished batch, or a new one."""
        if self.ledger.to_shrink:
            shrink = self.ledger.to_shrink.popleft()
            self._shrinking_since[shrink.key] = monotonic()
            return shrink
        left = self._began + self._budget - monotonic()
        if left <= 0 or self.ledger.is_full:
            return None
        if self._to_climb:
            search = self._up_to_date(self._to_climb.popleft(), left)
            return Climb(search, self.summary.tally.ratios)
        if self._unfinished:
            return self._up_to_date(self._unfinished.popleft(), left)
        new = next(searches, None)
        return new and self._up_to_date(new, left)

    def _up_to_date(self, search: Search, seconds_left: float) -> Search:
        """Return the search with what the campaign knows by now."""
        return replace(
            search,
            known=self.ledger.excuses.scopes,
            found=self.ledger.scopes,
            seconds=min(seconds_left, _TASK_SECONDS),
            seconds_left=seconds_left,
            skipped=self._repeated,
            traced=self._plan.traced,
        )

    def _receive(self, task: Task, result: Result, slots: int) -> None:
        if isinstance(task, Search) and isinstance(result, Searched):
            self._count(result, self._counted)
            self.summary.drawn += result.done
            self._follow_up(task, result.done)
            self.ledger.take(result, task)
        elif isinstance(task, Climb) and isinstance(result, Searched):
            self._count(result, self._climbed)
            self.ledger.take(result, task.after)
        elif isinstance(task, Shrink | ShrinkOther) and isinstance(result, Shrunk | None):
            seconds = monotonic() - self._shrinking_since.pop(task.key)
            self._began += seconds / slots  # the other slots have gone on searching
            self.ledger.take_shrunk(task, result, seconds)

    def _count(self, result: Searched, counted: Digests) -> None:
        """Add up what the cases have shown, but count none twice."""
        self.summary.tally.add(result.overall)
        for key, tally in result.tallies.items():
            # A repeat is timed too, as a case's first run may have been a process's first.
            self.summary.tally.slowest = max(self.summary.tally.slowest, tally.slowest)
            if counted.add(key):
                self.summary.tally.add(tally)
            elif counted is self._counted and len(self._repeated) < _MOST_REPEATED:
                self._repeated |= {key}

    def _follow_up(self, search: Search, done: int) -> None:
        """Queue the rest of a batch, or once it is finished and a ratio is promised, a climb."""
        if search.start + done < search.batch.size:
            self._unfinished.append(replace(search, start=search.start + done))
        elif self._plan.target.ratio and isinstance(search.batch, Drawn):
            self._to_climb.append(search)

    def _note(self, text: str) -> None:
        self._emit(Note(text))

    def _improved(self, key: str, outcome: Outcome) -> None:
        self.ledger.improved(key, outcome)
        self._report_progress()

    def _report_progress(self) -> None:
        plan = self._plan
        cases = self.summary.tally.cases
        elapsed = max(monotonic() - self._began, 1e-3)  # it is divided by
        left = self._budget - elapsed
        if plan.examples is not None and cases:
            cases_left = plan.examples / plan.shard[1] - cases
            left = min(left, cases_left * elapsed / cases)
        seconds_left = None if left == inf else max(left, 0)
        self._emit(Progressed(self.summary, self.ledger.shrinking, cases / elapsed, seconds_left))
