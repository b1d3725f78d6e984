"""Units of work. Each is plain data with a plain result, and needs no disk that the caller has."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic
from typing import Any, NamedTuple, Protocol

from certify import Instance
from insp.campaign.known import Scope
from insp.campaign.summary import Seen, Tally
from insp.cases.batches import Batch, Drawn
from insp.cases.deadline import TimeUp, ending_at
from insp.cases.distinct import digest
from insp.cases.drawing import run_strategy
from insp.cases.kind import kind_of
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.shrinking.triage import Depth, Shrunk, shrink_failure
from insp.strategies import Limits, public
from insp.targets.judge import FLAKY_HANG, TIMEOUT, Judge, Outcome, as_flaky
from insp.targets.target import SIMPLEST, Target

_LEAST_DRAWING = 3.0  # seconds, so that a short campaign on a busy machine still gets a case
_VARIED_TERMINALS = 100  # up to which a variation of a failing case is cheap to make and to run


@dataclass
class Searched:
    """The result of a search or a climb."""

    done: int = 0  # places of the batch
    # What each case has shown, by its digest. Only the campaign knows which cases are new.
    tallies: dict[bytes, Tally] = field(default_factory=dict)
    overall: Tally = field(default_factory=Tally)  # what a repeated case cannot change
    failure: Outcome | None = None  # one that is not excused, and has no finding yet
    number: int | None = None  # of its case
    repeats: list[tuple[str, Instance]] = field(default_factory=list)  # by their finding's key


@dataclass(frozen=True)
class Search:
    """Run a batch from ``start``. It returns early with a new failure, or when its time is up."""

    batch: Batch
    limits: Limits | None = None  # None if the cases need not lie in it, and every time-out counts
    start: int = 0
    known: tuple[Scope, ...] = ()  # what is excused
    found: tuple[Scope, ...] = ()  # the campaign's findings so far
    seconds: float = 1.0
    seconds_left: float = inf  # of the campaign, after which not even one case is drawn
    skipped: frozenset[bytes] = frozenset()  # the digests of cases that keep coming again
    traced: bool = False
    after: tuple[Instance, ...] | None = None  # for a flaky case: those that must come before it

    def run(self, judge: Judge) -> Searched:
        result = Searched()
        started = monotonic()
        with suppress(TimeUp):
            for place in range(self.start, self.batch.size):
                with ending_at(started + max(self.seconds_left, _LEAST_DRAWING)):
                    instance = self.batch.instance(place)
                result.done += 1
                if instance is not None:
                    self._run_case(judge, instance, place, result)
                if result.failure or monotonic() > started + self.seconds:
                    break
        result.overall.traced = judge.take_coverage()
        return result

    def _run_case(self, judge: Judge, instance: Instance, place: int, result: Searched) -> None:
        key = digest(instance)
        if key in self.skipped or key in result.tallies:
            return
        number = None if self.batch.start is None else self.batch.start + place + 1
        tally = Tally()
        result.tallies[key] = tally
        outcome = self.attempt(judge, instance, result, tally, number)
        tally.count(outcome, number)
        if not outcome.declined:
            result.overall.declines.accept(instance)

    def attempt(
        self,
        judge: Judge,
        instance: Instance,
        result: Searched,
        tally: Tally,
        number: int | None = None,
        quick: bool = False,
    ) -> Outcome:
        """Run one case, and note in the result whose failure it is, if it is one."""
        outcome = self._confirmed(judge, instance, tally, quick)
        if not outcome.identity:
            return outcome
        scope = self._record(outcome, number, result, tally)
        hidden = scope and self._hidden_failure(judge, instance, scope, number or 0)
        if hidden:
            self._record(hidden, None, result, tally)
        return outcome

    def _is_familiar(self, failure: Outcome) -> bool:
        """Return whether it is so like a confirmed failure that it needs no confirming."""
        return any(scope.covers(failure) for scope in (*self.known, *self.found))

    def _confirmed(self, judge: Judge, instance: Instance, tally: Tally, quick: bool) -> Outcome:
        """Return the outcome, confirmed if it is an unfamiliar failure."""
        if self.after is not None:
            return judge.run_confirmed_after(self.after, instance)
        scopes = (*self.known, *self.found)
        hanging = (scope for scope in scopes if {TIMEOUT, FLAKY_HANG} & scope.identities)
        is_expected_to_hang = any(scope.needs_met_by(instance) for scope in hanging)
        timeout = judge.short_limit if is_expected_to_hang else judge.target.timeout
        hangs_by_state = any(FLAKY_HANG in scope.identities for scope in scopes)
        traced = self.traced and not (quick or hangs_by_state)
        outcome = judge.run_once(instance, timeout, quick, traced)
        had_state = outcome.identity == TIMEOUT and len(judge.runner.history) > 1
        if hangs_by_state and had_state and judge.run_once(instance, timeout, quick=True).report:
            return as_flaky(outcome)  # to confirm each in full would take four time-outs
        if not outcome.identity or self._is_familiar(outcome):
            return outcome
        timed_out = outcome.identity == TIMEOUT
        if timed_out and self.limits and self.limits.is_large(instance):
            outcome = replace(outcome, identity=None)
        else:
            outcome = judge.confirm(outcome)
        if timed_out and outcome.identity not in (TIMEOUT, FLAKY_HANG):
            tally.count_slow(instance)
        return outcome

    def _record(
        self, failure: Outcome, number: int | None, result: Searched, tally: Tally
    ) -> Scope | None:
        """Count a failure for the finding that it belongs to, and return that one's scope."""
        scope = next((scope for scope in self.known if scope.covers(failure)), None)
        if scope is None:
            scope = next((scope for scope in self.found if scope.looks_like(failure)), None)
            if scope is None:
                result.failure = failure
                result.number = number
                return None
            result.repeats.append((scope.key, failure.instance))
        tally.count_failures(scope.key, Seen.of(failure, number))
        return scope

    def _hidden_failure(
        self, judge: Judge, instance: Instance, scope: Scope, turn: int
    ) -> Outcome | None:
        """Try a failing case without one of its needs, since one bug may hide another in it."""
        needs = scope.needs_met_by(instance)
        kind = kind_of(instance)
        if not (needs and self.limits) or kind.terminals(instance) > _VARIED_TERMINALS:
            return None
        variant = needs.suppressed(instance, turn)
        if variant is None:
            return None
        variant = kind.domain_of(instance, self.limits).repair(variant)
        if needs.met_by(variant) or not self.limits.holds(variant):
            return None
        outcome = judge.run_once(variant, judge.short_limit, quick=True)
        if outcome.identity in (None, TIMEOUT) or self._is_familiar(outcome):
            return None
        if scope in self.known and scope.looks_like(outcome):
            return None  # made from a failure of the known bug, so most likely one too
        outcome = judge.confirm(outcome)
        return outcome if outcome.identity else None


@dataclass(frozen=True)
class Shrink:
    """Shrink a new failure, without slipping into one that an ``avoided`` finding stands for."""

    key: str
    failure: Outcome
    limits: Limits | None
    seconds: float
    depth: Depth
    avoided: tuple[Scope, ...] = ()
    origin: Drawn | None = None  # if the case is from a user's strategy
    budget: Budget = FULL_BUDGET

    def run(self, judge: Judge, improved: Callable[[str, Outcome], None] | None = None) -> Shrunk:
        def report(outcome: Outcome) -> None:
            if improved:
                improved(self.key, outcome)

        return shrink_failure(
            judge,
            self.failure,
            self.limits,
            self.seconds,
            report,
            avoided=lambda outcome: any(scope.covers(outcome) for scope in self.avoided),
            origin=self.origin,
            depth=self.depth,
            budget=self.budget,
        )


@dataclass(frozen=True)
class ShrinkOther:
    """Shrink a failure that is unlike its finding's cases so far, and keep it unlike them."""

    scope: Scope  # of that finding
    case: Instance
    limits: Limits | None
    seconds: float
    known: tuple[Scope, ...]
    budget: Budget

    @property
    def key(self) -> str:
        return self.scope.key

    def run(self, judge: Judge) -> Shrunk | None:
        """Return the shrunk failure, or None if the case does not fail so again."""
        failure = judge.run_once(self.case, min(judge.target.timeout, judge.short_limit))
        if not self.scope.looks_like(failure):
            return None
        avoided = (self.scope, *self.known)
        shrunk = Shrink(
            self.key, failure, self.limits, self.seconds, Depth.PASSES, avoided, budget=self.budget
        )
        result = shrunk.run(judge)
        is_unconfirmed_hang = failure.identity == TIMEOUT and result.outcome is failure
        return None if is_unconfirmed_hang else result


class Rechecked(NamedTuple):
    mended: frozenset[Instance]  # those of its own cases that now pass
    regression: Instance | None  # a case that had passed, and now fails as the finding does


@dataclass(frozen=True)
class Recheck:
    """See whether the solver still behaves as it did when a known finding was saved."""

    scope: Scope
    failed: frozenset[Instance]  # cases of its own
    passed: tuple[Instance, ...]

    def run(self, judge: Judge) -> Rechecked:
        if any(
            identity.is_flaky for identity in self.scope.identities
        ):  # one run of a case says nothing
            return Rechecked(frozenset(), None)
        timeout = judge.short_limit if TIMEOUT in self.scope.identities else None
        mended = frozenset(c for c in self.failed if judge.run_once(c, timeout, quick=True).report)
        for case in self.passed:
            outcome = judge.run_once(case, timeout, quick=True)
            if self.scope.looks_like(outcome) and self.scope.looks_like(judge.confirm(outcome)):
                return Rechecked(mended, case)
        return Rechecked(mended, None)


def warm_up(judge: Judge) -> None:
    """Do the slow imports, ours and the target's, before they can count as search time."""
    Judge(Target()).run_once(SIMPLEST[1])
    run_strategy(public.seeds(), 0, 1, lambda block: False)
    judge.runner.start()


@dataclass(frozen=True)
class CheckSetUp:
    """Find out, before the search, whether the target is set up at all."""

    def run(self, judge: Judge) -> None:
        warm_up(judge)
        judge.runner.check_set_up()


class Task(Protocol):
    """Anything that a pool can run. It must be picklable, and so must its result."""

    def run(self, judge: Judge) -> Any: ...


Result = object
