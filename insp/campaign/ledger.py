"""The findings of a campaign: one for each fault and signature, with a few cases that differ."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from certify import Instance
from insp.campaign.events import Event, FindingFinished, FindingSaved, Note
from insp.campaign.excuses import Excuses
from insp.campaign.finding_files import MOST_FAILING
from insp.campaign.findings import Finding
from insp.campaign.known import Bound, OffBy, Scope
from insp.campaign.store import MOST_OTHERS, Store, shown_if_unsaved
from insp.campaign.summary import Seen, Summary
from insp.campaign.tasks import Search, Searched, Shrink, ShrinkOther
from insp.cases.batches import Drawn
from insp.cases.kind import kind_of
from insp.shrinking import shrink
from insp.shrinking.needs import Needs, widened
from insp.shrinking.triage import Depth, Shrunk
from insp.targets.judge import TIMEOUT, Identity, Outcome, in_own_terms

_MOST_WAITING = 200  # failures of a finding that wait while one is shrunk; more add nothing new
_MOST_ATTEMPTS = MOST_OTHERS + 2  # to shrink another case, as some come to nothing
_SHARE_OF_OTHER = 0.1  # of --shrink-time, for one other case: its passes usually take far less
_KEPT_EDGES = 500  # above which an unshrunk case would make every replay slow


class _Failure(NamedTuple):
    outcome: Outcome
    number: int | None  # of its case in the campaign
    origin: Drawn | None  # if the case is from a user's strategy


@dataclass
class _Entry:
    """A finding, while its campaign runs."""

    finding: Finding
    first: Outcome
    seconds_left: float  # for shrinking
    best: Outcome | None = None  # while its first failure is being shrunk
    is_busy: bool = False  # one of its failures is being shrunk
    attempts: int = 0
    bounds: list[Bound] = field(default_factory=list)  # of its shrunk cases
    waiting: deque[Instance] = field(default_factory=deque)  # not yet compared with the bounds
    failing: list[Instance] = field(default_factory=list)  # kept as they were found
    unlike: list[Instance] = field(default_factory=list)  # for which a bound was widened

    @property
    def scope(self) -> Scope:
        """What it stands for so far. Until it has bounds, that is all with its signature."""
        bounds = tuple(self.bounds) or (Bound(self.first.instance, Needs()),)
        return Scope(self.finding.key, frozenset([self.finding.identity]), bounds)


class Ledger:
    """Decides what becomes of each failure, and queues in ``to_shrink`` those that need it."""

    def __init__(self, summary: Summary, emit: Callable[[Event], None]) -> None:
        plan = summary.plan
        self._summary = summary
        self._plan = plan
        self._emit = emit
        self.store = Store(
            plan.out, plan.target, plan.seed, plan.campaign, plan.case_flags, plan.known, plan.test
        )
        self.excuses = Excuses(plan, lambda text: emit(Note(text)))
        self.to_shrink: deque[Shrink | ShrinkOther] = deque()
        self._entries: dict[str, _Entry] = {}
        # Failures that an older known finding may cover. The first of each list is being shrunk.
        self._on_trial: dict[Identity | None, list[_Failure]] = {}

    @property
    def scopes(self) -> tuple[Scope, ...]:
        return tuple(entry.scope for entry in self._entries.values())

    @property
    def is_full(self) -> bool:
        most = self._plan.max_findings
        return most is not None and len(self._entries) >= most

    @property
    def shrinking(self) -> Outcome | None:
        """The smallest form so far of a failure that is being shrunk."""
        return next((entry.best for entry in self._entries.values() if entry.best), None)

    def take(self, result: Searched, search: Search) -> None:
        """Take in the failures of a search. Its tally must have been added."""
        for key, case in result.repeats:
            self._repeat(self._entries[key], case)
        if result.failure:
            self._sort(_Failure(result.failure, result.number, self._origin(search)))
        self._list_known()

    def _origin(self, search: Search) -> Drawn | None:
        """Return the batch in which a user's strategy drew the case, where shrinking begins."""
        if self._plan.strategy is None:
            return None
        if isinstance(search.batch, Drawn):
            return search.batch
        return Drawn(self._plan.strategy, self._plan.seed, 0, 0)  # a saved case has no round

    def _list_known(self) -> None:
        """Name in the summary the known findings that have excused a failure."""
        for key, finding in self.excuses.findings.items():
            if key in self._summary.tally.failures:
                self._summary.known[key] = finding

    def _count(self, key: str, failure: _Failure) -> None:
        self._summary.tally.count_failures(key, Seen.of(failure.outcome, failure.number))

    def _sort(self, failure: _Failure) -> None:
        """Excuse a failure, add it to its finding, put it on trial, or make a finding of it."""
        outcome = failure.outcome
        entry = next((e for e in self._entries.values() if e.scope.looks_like(outcome)), None)
        if key := self.excuses.covering(outcome):
            self._count(key, failure)
        elif entry:
            self._count(entry.finding.key, failure)
            self._repeat(entry, outcome.instance)
        elif outcome.identity in self._on_trial:
            self._on_trial[outcome.identity].append(failure)
        elif self.excuses.may_cover(outcome):
            self._on_trial[outcome.identity] = [failure]
            # A short --shrink-time must not leave a broken build looking like the old bug.
            seconds = max(self._plan.shrink_seconds, shrink.SECONDS)
            self._queue(f"on trial: {outcome.identity}", failure, seconds, Depth.PASSES, ())
        else:
            self._open(failure)

    def _queue(
        self, key: str, failure: _Failure, seconds: float, depth: Depth, avoided: tuple[Scope, ...]
    ) -> None:
        limits = self._plan.limits_for_shrinking(failure.outcome.instance)
        if depth is Depth.THOROUGH and limits != self._plan.known_limits:
            depth = Depth.PASSES  # which draws no fresh case, and so none beyond the limits
        task = Shrink(
            key, failure.outcome, limits, seconds, depth, avoided, failure.origin, self._plan.budget
        )
        self.to_shrink.append(task)

    def _unsaved(self, failure: Outcome) -> None:
        self._summary.unsaved.append(in_own_terms(failure, self._plan.target))

    def _save(self, failure: _Failure) -> _Entry:
        with shown_if_unsaved(failure.outcome, self._unsaved):
            finding = self.store.save(failure.outcome, failure.number)
        entry = _Entry(finding, failure.outcome, self._plan.shrink_seconds)
        self._entries[finding.key] = entry
        self._summary.findings[finding.key] = finding
        self._count(finding.key, failure)
        return entry

    def _open(self, failure: _Failure) -> None:
        """Save a new failure at once, and have it shrunk."""
        if self.is_full:
            return
        self.excuses.explain_refusal(failure.outcome)
        entry = self._save(failure)
        finding = entry.finding
        self._emit(FindingSaved(finding))
        is_stored_case = finding.shrunk and finding.instance == failure.outcome.instance
        if not entry.seconds_left or (finding.shrunk and finding.identity.is_flaky):
            self._emit(FindingFinished(finding))
            return
        entry.best = failure.outcome
        entry.is_busy = True
        depth = Depth.NONE if is_stored_case else Depth.THOROUGH
        self._queue(finding.key, failure, entry.seconds_left, depth, self.excuses.scopes)

    def improved(self, key: str, outcome: Outcome) -> None:
        """Remember a smaller failure, for Ctrl-C to keep."""
        if key in self._entries:
            self._entries[key].best = outcome

    def take_shrunk(
        self, task: Shrink | ShrinkOther, shrunk: Shrunk | None, seconds: float
    ) -> None:
        """Take in the result of a task of ``to_shrink``, which has taken so many seconds."""
        entry = self._entries.get(task.key)
        if entry is None:
            assert isinstance(task, Shrink)
            assert shrunk
            self._end_trial(task.failure, shrunk)
            return
        entry.is_busy = False
        entry.seconds_left -= seconds
        if isinstance(task, Shrink):
            assert shrunk
            self._take_first(entry, shrunk)
        else:
            if shrunk and shrunk.needs is not None:
                self._update(entry, self.store.add(entry.finding, None, shrunk))
                entry.bounds.append(Bound(shrunk.outcome.instance, shrunk.needs))
            entry.waiting.append(task.case)  # shrinking may have slipped into yet another bug
        self._compare_waiting(entry)

    def _take_first(self, entry: _Entry, shrunk: Shrunk) -> None:
        """Store a finding's first shrunk failure, and take in the failures of its sample."""
        entry.best = None
        with shown_if_unsaved(shrunk.outcome, self._unsaved):
            self._update(entry, self.store.add(entry.finding, entry.first, shrunk))
        finding = entry.finding
        if finding.needs is not None:
            entry.bounds = [Bound(finding.instance, finding.needs)]
            entry.bounds += [Bound(other.instance, other.needs) for other in finding.others]
        self._emit(FindingFinished(finding))
        entry.waiting.appendleft(
            entry.first.instance
        )  # shrinking may have slipped into another bug
        for outcome in shrunk.sample.failing:
            self._summary.tally.count_failures(finding.key, Seen(off_by=OffBy.of(outcome)))
            self._keep(entry, outcome.instance)

    def _update(self, entry: _Entry, finding: Finding) -> None:
        entry.finding = finding
        self._summary.findings[finding.key] = finding

    def _end_trial(self, outcome: Outcome, shrunk: Shrunk) -> None:
        """Excuse a failure that was on trial or make a finding of it, then sort those behind it.

        A failure is on trial if an earlier release's finding may cover it, which only shrinking can
        tell. Later failures with its signature wait behind it.
        """
        first, *rest = self._on_trial.pop(outcome.identity)
        if key := self.excuses.try_shrunk(outcome, shrunk):
            self._count(key, first)
        else:
            self._open(first)
        for failure in rest:
            self._sort(failure)
        self._list_known()

    def _repeat(self, entry: _Entry, case: Instance) -> None:
        self._keep(entry, case)
        self._compare_waiting(entry)

    def _keep(self, entry: _Entry, case: Instance) -> None:
        """Keep one more failing case of a finding: for replay, and to compare with its bounds."""
        identity = entry.finding.identity
        if identity.is_flaky:  # it may be right in any one run
            return
        # A hang may have had only the short limit, so a replay could not rely on it.
        is_reliable = identity != TIMEOUT and kind_of(case).nodes(case) <= _KEPT_EDGES + 1
        if is_reliable and len(entry.failing) < MOST_FAILING:
            entry.failing.append(case)
        if len(entry.waiting) < _MOST_WAITING:
            entry.waiting.append(case)

    def _compare_waiting(self, entry: _Entry) -> None:
        """Shrink the next failure that meets no bound. With no room for it, widen a bound."""
        while entry.waiting and not entry.is_busy:
            case = entry.waiting.popleft()
            if entry.scope.needs_met_by(case) is not None:
                continue
            if self._has_room(entry):
                entry.is_busy = True
                entry.attempts += 1
                limits = self._plan.limits_for_shrinking(case)
                seconds = min(entry.seconds_left, self._seconds_for_other(entry))
                known = self.excuses.scopes
                task = ShrinkOther(entry.scope, case, limits, seconds, known, self._plan.budget)
                self.to_shrink.append(task)
            else:
                self._widen(entry, case)

    def _seconds_for_other(self, entry: _Entry) -> float:
        """Return the time for one other case. A hang gets all, as each of its runs is a wait."""
        if entry.finding.identity == TIMEOUT:
            return entry.seconds_left
        return _SHARE_OF_OTHER * self._plan.shrink_seconds

    def _has_room(self, entry: _Entry) -> bool:
        """Return whether the finding has the time and a place for another shrunk case."""
        if self._plan.strategy:  # its cases cannot be varied, so nothing shows how they differ
            return False
        has_time = entry.seconds_left > _SHARE_OF_OTHER * self._plan.shrink_seconds
        has_place = len(entry.bounds) <= MOST_OTHERS and entry.attempts < _MOST_ATTEMPTS
        return has_time and has_place

    def _widen(self, entry: _Entry, case: Instance) -> None:
        """Make the finding stand for a failure that will not be shrunk."""
        wider = widened([bound.needs for bound in entry.bounds], case)
        pairs = zip(entry.bounds, wider, strict=True)
        entry.bounds = [Bound(bound.case, needs) for bound, needs in pairs]
        entry.unlike.append(case)

    def close(self) -> None:
        """Save what is being shrunk, at its smallest so far, and what the campaign has seen."""
        for first, *_ in self._on_trial.values():  # there was no time to excuse it
            self._save(first)
        for entry in self._entries.values():
            if entry.best:
                self._update(entry, self.store.add(entry.finding, entry.first, Shrunk(entry.best)))
            seen = self._summary.tally.seen(entry.finding.key)
            self._update(entry, self.store.close(entry.finding, seen, entry.failing, entry.unlike))
        self._list_known()
