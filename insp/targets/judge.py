"""Run a target on a case, and decide what it is to blame for."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from time import monotonic
from typing import NamedTuple

from certify import Contradiction, Instance, Realization, Report, check
from certify.report import Ratio
from insp.formats import dimacs, jsonio
from insp.solvers.classes import rivals
from insp.targets.code_coverage import Coverage
from insp.targets.host_process import HostProcess
from insp.targets.run import (
    Answered,
    Crashed,
    Declined,
    NoSolution,
    Result,
    Run,
    TimedOut,
    Unreadable,
)
from insp.targets.runners import runner_for
from insp.targets.target import Target

# A failure is run again to see whether it is flaky: often if that is quick, and else only twice.
RERUNS = 20
_LEAST_RERUNS = 2
_RERUN_SECONDS = 2.0

_ILP_SECONDS = 5.0  # for one case, so that a hard one does not hold up a campaign
_QUICK_ILP_SECONDS = 0.5  # for the many runs of a search or of shrinking
_SMALL_ILP_LINKS = 28  # the pairs of 8 terminals

# A run that is expected to hang gets several times what an answer takes, and some slack for a
# busy machine. Large cases do not count, as one of them would make every such wait long.
_HANG_FACTOR = 4
_HANG_SLACK_SECONDS = 0.3
_LARGE_TREE_EDGES = 100
_ASSUMED_START_UP_SECONDS = 0.5  # of a target that has no smoke case to be timed on


class Identity(NamedTuple):
    """What a failure looks like. A campaign keeps one finding for each, whatever its causes."""

    fault: str
    signature: str  # the kind and place of a crash, or the rule that a malformed answer breaks
    frames: tuple[str, ...] = ()  # of a crash: the user's own, innermost first

    @property
    def is_flaky(self) -> bool:
        return self.fault == "flaky"


TIMEOUT = Identity("timeout", "")
FLAKY = Identity("flaky", "")
FLAKY_HANG = Identity("flaky", "timeout")  # it hangs after other cases, and answers without them


@dataclass(frozen=True)
class Outcome:
    """A run, and what has been made of it."""

    instance: Instance
    run: Run
    report: Report | None = None
    identity: Identity | None = None  # None unless the solver is at fault
    message: str = ""
    earlier: tuple[Instance, ...] = ()  # what a flaky solver's process had seen before
    seconds: float = 0.0
    cold: bool = False  # the first run of a lasting process, which pays for its imports

    @property
    def declined(self) -> bool:
        return isinstance(self.run.result, Declined)

    @property
    def undecided(self) -> bool:
        """Whether the solver has neither passed, nor failed, nor declined."""
        return self.identity is None and not self.report and not self.declined

    @property
    def ratio(self) -> Ratio | None:
        return None if self.report is None else self.report.worst_ratio


class Judge:
    """Runs one target, and has its answers checked. Close its ``runner`` when it is done."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.runner = runner_for(target)
        self._slowest_answer = 0.0  # seconds

    @cached_property
    def start_up(self) -> float:
        """The seconds that the first smoke case takes in a fresh process."""
        if not self.target.smoke_cases:
            return _ASSUMED_START_UP_SECONDS
        self.runner.restart()
        _, seconds = self._run_timed(self.target.smoke_cases[0], self.target.timeout)
        return seconds

    @property
    def short_limit(self) -> float:
        """The time limit for runs that are expected to hang."""
        usual = max(self.start_up, self._slowest_answer)
        return min(self.target.timeout, _HANG_SLACK_SECONDS + _HANG_FACTOR * usual)

    def run_once(
        self,
        instance: Instance,
        timeout: float | None = None,
        quick: bool = False,
        traced: bool = False,
    ) -> Outcome:
        """Run the target on a case, and judge that one run.

        ``quick`` leaves out the checks that are only second opinions. ``traced`` notes which lines
        of a user's function run, for ``take_coverage``.
        """
        timeout = timeout or self.target.timeout
        host = self.runner.host
        tracer = host if traced and host and host.can_trace else None
        try:
            run, seconds = self._run_timed(instance, timeout, tracer)
            outcome = self._judge(instance, run, seconds, quick)
        except Contradiction as error:
            raise Contradiction(f"{error}, on this instance:\n{jsonio.write(instance)}") from None
        if tracer and outcome.identity == TIMEOUT:  # tracing may be what made it slow
            return self._rerun_timed_out(instance, timeout, quick)
        return outcome

    def run_confirmed(self, instance: Instance, attempts: int = 1) -> Outcome:
        """Run a case, and confirm a failure. More ``attempts`` give a flaky one more chances."""
        for _ in range(attempts):
            outcome = self.confirm(self.run_once(instance))
            if outcome.identity:
                break
        return outcome

    def run_confirmed_after(self, earlier: Sequence[Instance], instance: Instance) -> Outcome:
        """Try a flaky case many times, in a process that has seen only the earlier cases."""
        if earlier:
            self._restart_with(earlier, self.target.timeout)
        return self.run_confirmed(instance, RERUNS)

    def confirm(self, outcome: Outcome) -> Outcome:
        """Run the latest failure again, and return what it amounts to.

        A time-out must repeat with more time. A fault that is sometimes absent is ``flaky``.
        """
        instance = outcome.instance
        if outcome.identity == TIMEOUT:
            outcome = self._rerun_timed_out(instance, self.target.retry_timeout, quick=False)
        if outcome.identity in (None, TIMEOUT, FLAKY_HANG):
            return outcome
        earlier = self._cases_before_last()
        self.runner.restart()  # the cause may be state left by earlier cases
        if self._ever_passes(instance):
            return as_flaky(replace(outcome, earlier=earlier))
        return outcome

    def take_coverage(self) -> Coverage:
        """Return what the traced runs since the last call have covered."""
        host = self.runner.host
        return host.take_coverage() if host else Coverage()

    def _run_timed(
        self, instance: Instance, timeout: float, tracer: HostProcess | None = None
    ) -> tuple[Run, float]:
        self.runner.start()
        started = monotonic()
        with tracer.tracing() if tracer else nullcontext():
            run = self.runner.run(instance, timeout)
        return run, monotonic() - started

    def _judge(self, instance: Instance, run: Run, seconds: float, quick: bool) -> Outcome:
        """Check a run's answer, if it has one, and say what the solver is to blame for."""
        result = run.result
        if not isinstance(result, Answered):
            identity = identity_of(result)
            return Outcome(instance, run, None, identity, result.message, seconds=seconds)
        if len(instance.tree) < _LARGE_TREE_EDGES:
            self._slowest_answer = max(self._slowest_answer, seconds)

        report = self._check(instance, result.answer, quick)
        message = report.message
        if result.claim:
            assessment = result.claim.assess(report, instance, self.target.fractional)
            message = assessment.added_to(message)
            if assessment.is_excused:
                return Outcome(instance, run, message=message, seconds=seconds)
        identity = _identity_of_report(report)
        cold = len(self.runner.history) == 1
        return Outcome(instance, run, report, identity, message, seconds=seconds, cold=cold)

    def _check(self, instance: Instance, answer: Realization, quick: bool) -> Report:
        """Check an answer. Where second opinions are not wanted, ask one only to settle a doubt."""
        if quick or self.target.no_ilp:
            report = checked(self.target, instance, answer, quick=True)
            if report.verdict != "undecided" and not _leaves_ratio_open(report):
                return report
        seconds = _QUICK_ILP_SECONDS if quick else _ILP_SECONDS
        return checked(self.target, instance, answer, seconds=seconds)

    def _ever_passes(self, instance: Instance) -> bool:
        """Run a case that has failed several times more, and return whether one run passes."""
        deadline = monotonic() + _RERUN_SECONDS
        for attempt in range(RERUNS):
            if attempt >= _LEAST_RERUNS and monotonic() > deadline:
                break
            if self.run_once(instance, self.target.retry_timeout, quick=True).report:
                return True  # a report is true only if the answer passes
        return False

    def _rerun_timed_out(self, instance: Instance, timeout: float, quick: bool) -> Outcome:
        """Run the case that has just timed out again, which takes a fresh process.

        If it is quick there, either the machine stalled or the earlier cases made the solver hang.
        Running those first tells which.
        """
        earlier = self._cases_before_last()
        alone = self.run_once(instance, timeout, quick)
        if not earlier or alone.identity or alone.seconds >= self.target.timeout:
            return alone
        self._restart_with(earlier, self.target.retry_timeout)
        after = self.run_once(instance, self.target.retry_timeout, quick=True)
        if after.identity == TIMEOUT:
            return as_flaky(replace(after, earlier=earlier))
        return alone

    def _cases_before_last(self) -> tuple[Instance, ...]:
        return tuple(self.runner.history)[:-1]

    def _restart_with(self, cases: Sequence[Instance], timeout: float) -> None:
        """Start a fresh process, and give it these cases for the state that they leave."""
        self.runner.restart()
        for case in cases:
            self.runner.run(case, timeout)


def identity_of(result: Result) -> Identity | None:
    """Return the failure that a result is by itself, before any answer is checked."""
    match result:
        case Crashed(crash):
            return Identity("crash", crash.signature, tuple(crash.frames))
        case TimedOut():
            return TIMEOUT
        case Unreadable(signature=signature):
            return Identity("malformed", signature)
        case NoSolution():
            return Identity("no-solution", "")
        case _:
            return None


def _identity_of_report(report: Report) -> Identity | None:
    if not report.fault:
        return None
    witness = report.witness or {}
    return Identity(report.fault, witness.get("rule", ""))


def _leaves_ratio_open(report: Report) -> bool:
    """Return whether an answer passes, but a small ILP may show a worse ratio than is known."""
    if report.verdict != "within-ratio" or len(report.links) > _SMALL_ILP_LINKS:
        return False
    if report.worst_ratio == inf:
        return False
    # No ratio can be worse than the one against the lower bound.
    known_ratio = report.worst_ratio or 1
    return report.cost != known_ratio * report.lower_bound


def as_flaky(wrong: Outcome) -> Outcome:
    """Reword a failure as one that another run of the same case did not have."""
    assert wrong.identity
    message = f"sometimes right, and sometimes {wrong.identity.fault}: {wrong.message}"
    identity = FLAKY_HANG if wrong.identity == TIMEOUT else FLAKY
    return replace(wrong, identity=identity, message=message)


def checked(
    target: Target,
    instance: Instance,
    answer: Realization,
    quick: bool = False,
    seconds: float = _ILP_SECONDS,
) -> Report:
    """Certify an answer under the target's settings. ``quick`` leaves out second opinions."""
    second_opinions = False if quick else None  # None leaves the choice to ``check``
    return check(
        instance,
        answer,
        fractional=target.fractional,
        tolerance=target.count_tolerance,
        all_pairs=second_opinions,
        ilp=second_opinions,
        time_limit=seconds,
        rivals=rivals(instance, target.fractional),
        ratio=target.ratio,
    )


def in_own_terms(outcome: Outcome, target: Target) -> Outcome:
    """Restate an outcome as the target saw it.

    A program that reads the text format knows nodes by number, and only whole lengths.
    """
    if not target.reads_text:
        return outcome
    result = outcome.run.result
    instance, answer = dimacs.as_read(outcome.instance, outcome.run.answer)
    outcome = replace(outcome, instance=instance)
    if answer is None or not isinstance(result, Answered):
        return outcome
    run = replace(outcome.run, result=replace(result, answer=answer))
    if outcome.report is None:
        return replace(outcome, run=run)
    report = checked(target, instance, answer)
    message = outcome.message.removesuffix(outcome.report.message) + report.message
    return replace(outcome, run=run, report=report, message=message)
