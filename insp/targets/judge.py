"""Run a target on a case, and decide what it is to blame for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from time import monotonic
from typing import NamedTuple

from certify import Contradiction, Instance, Realization, Report, check
from certify.report import Ratio
from insp.formats import dimacs, jsonio
from insp.solvers.classes import rivals
from insp.targets.runner import Run
from insp.targets.runners import runner_for
from insp.targets.target import Target

RERUNS = 20
_ILP_SECONDS = 5.0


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
    instance: Instance
    run: Run
    report: Report | None = None
    identity: Identity | None = None  # None unless the solver is at fault
    message: str = ""
    earlier: tuple[Instance, ...] = ()  # what a flaky solver's process had seen before
    seconds: float = 0.0
    cold: bool = False  # the first run of a lasting process, which pays for its imports

    @property
    def undecided(self) -> bool:
        return self.identity is None and not self.report and not self.run.declined

    @property
    def ratio(self) -> Ratio | None:
        return None if self.report is None else self.report.worst_ratio


class Judge:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.runner = runner_for(target)
        self._slowest = 0.0  # seconds, among the usual cases that got an answer

    @cached_property
    def start_up(self) -> float:
        """The seconds that the simplest case takes in a fresh process."""
        if not self.target.smoke_cases:
            return 0.5
        self.runner.restart()
        return self._timed(self.target.smoke_cases[0], self.target.timeout)[1]

    @property
    def short_limit(self) -> float:
        """For runs that are expected to hang: several times what any answer has taken."""
        return min(self.target.timeout, 0.3 + 4 * max(self.start_up, self._slowest))

    def _timed(self, instance: Instance, timeout: float, traced: bool = False) -> tuple[Run, float]:
        self.runner.start()
        run, started = self.runner.run_traced if traced else self.runner.run, monotonic()
        return run(instance, timeout), monotonic() - started

    def run_once(
        self,
        instance: Instance,
        timeout: float | None = None,
        quick: bool = False,
        traced: bool = False,
    ) -> Outcome:
        """One run. ``quick`` leaves out the checks that are only second opinions."""
        timeout = timeout or self.target.timeout
        outcome = self._judged(instance, timeout, quick, traced)
        if traced and outcome.identity == TIMEOUT and self.runner.slowed_by_tracing:
            return self._after_a_time_out(instance, timeout, quick)
        return outcome

    def _judged(self, instance: Instance, timeout: float, quick: bool, traced: bool) -> Outcome:
        try:
            run, seconds = self._timed(instance, timeout, traced)
            if run.answer is None:
                return Outcome(instance, run, None, _identity(run), run.message, seconds=seconds)
            report = self._checked(instance, run.answer, quick)
        except Contradiction as error:
            raise Contradiction(f"{error}, on this instance:\n{jsonio.write(instance)}") from None
        if len(instance.tree) < 100:
            self._slowest = max(self._slowest, seconds)
        message = report.message
        if run.claim:
            assessment = run.claim.assess(report, instance, self.target.fractional)
            message = assessment.added_to(message)
            if assessment.is_excused:
                return Outcome(instance, run, None, None, message, seconds=seconds)
        rule = (report.witness or {}).get("rule", "")
        identity = Identity(report.fault, rule) if report.fault else None
        cold = len(self.runner.history) == 1
        return Outcome(instance, run, report, identity, message, (), seconds, cold)

    def _checked(self, instance: Instance, answer: Realization, quick: bool) -> Report:
        if quick or self.target.no_ilp:
            report = checked(self.target, instance, answer, quick=True)
            if report.verdict != "undecided" and not _leaves_ratio_open(report):
                return report
        return checked(self.target, instance, answer, seconds=_ILP_SECONDS / (10 if quick else 1))

    def confirm(self, outcome: Outcome) -> Outcome:
        """What a failure amounts to once it has been run again.

        A time-out must repeat with more time. A fault that is sometimes absent is ``flaky``.
        """
        instance = outcome.instance
        if outcome.identity == TIMEOUT:
            outcome = self._after_a_time_out(instance, self.target.retry_timeout, quick=False)
        if outcome.identity in (None, TIMEOUT, FLAKY_HANG):
            return outcome
        earlier = tuple(self.runner.history)[:-1]
        self.runner.restart()  # the cause may be state left by earlier cases
        deadline = monotonic() + 2
        for attempt in range(RERUNS):
            if attempt >= 2 and monotonic() > deadline:
                break
            if self.run_once(instance, self.target.retry_timeout, quick=True).report:
                return as_flaky(replace(outcome, earlier=earlier))
        return outcome

    def _after_a_time_out(self, instance: Instance, timeout: float, quick: bool) -> Outcome:
        """Run the case that has just timed out again, which takes a fresh process.

        If it is quick there, either the machine stalled or the earlier cases made the solver hang.
        Running those first tells which.
        """
        earlier = tuple(self.runner.history)[:-1]
        alone = self.run_once(instance, timeout, quick)
        if not earlier or alone.identity or alone.seconds >= self.target.timeout:
            return alone
        self.runner.restart()
        for case in earlier:
            self.runner.run(case, self.target.retry_timeout)
        after = self.run_once(instance, self.target.retry_timeout, quick=True)
        return as_flaky(replace(after, earlier=earlier)) if after.identity == TIMEOUT else alone

    def run_confirmed(self, instance: Instance, attempts: int = 1) -> Outcome:
        """The confirmed outcome. More ``attempts`` give a flaky fault more chances to show."""
        for _ in range(attempts):
            if (outcome := self.confirm(self.run_once(instance))).identity:
                break
        return outcome

    def run_confirmed_after(self, earlier: Sequence[Instance], instance: Instance) -> Outcome:
        """That of a flaky case, in a process that has seen only the earlier ones."""
        if earlier:
            self.runner.restart()
        for case in earlier:
            self.runner.run(case, self.target.timeout)
        return self.run_confirmed(instance, RERUNS)


def _identity(run: Run) -> Identity | None:
    """Return the identity of a run that gave no answer, or None if that is no fault."""
    if not run.fault:
        return None
    frames = tuple(run.crash.frames) if run.crash else ()
    return Identity(run.fault, run.signature, frames)


def _leaves_ratio_open(report: Report) -> bool:
    """The answer passes, but its ratio may be worse than is known. A small ILP can tell."""
    if report.verdict != "within-ratio" or len(report.links) > 28:
        return False
    return (
        report.worst_ratio != inf and report.cost != (report.worst_ratio or 1) * report.lower_bound
    )


def as_flaky(wrong: Outcome) -> Outcome:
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
    return check(
        instance,
        answer,
        fractional=target.fractional,
        tolerance=target.count_tolerance,
        all_pairs=False if quick else None,
        ilp=False if quick else None,
        time_limit=seconds,
        rivals=rivals(instance, target.fractional),
        ratio=target.ratio,
    )


def in_own_terms(outcome: Outcome, target: Target) -> Outcome:
    """A program that reads the text format knows nodes by number, and only whole lengths."""
    if not target.reads_text:
        return outcome
    instance, answer = dimacs.as_read(outcome.instance, outcome.run.answer)
    outcome = replace(outcome, instance=instance, run=replace(outcome.run, answer=answer))
    if outcome.report is None or answer is None:
        return outcome
    report = checked(target, instance, answer)
    message = outcome.message.removesuffix(outcome.report.message) + report.message
    return replace(outcome, report=report, message=message)
