"""Does the target fail on this case as it did on the first? Asked within a deadline."""

from collections.abc import Callable
from time import monotonic

from certify import Instance
from insp.cases.deadline import TimeUp
from insp.strategies import Domain, Limits
from insp.targets.judge import FLAKY, TIMEOUT, Judge, Outcome, as_flaky

_FLAKY_RUNS = 8  # of one case, which show both outcomes of a coin in all but 1 try of 128
# Shares of the time that are kept for confirming the result. A hang is confirmed by waiting for
# it, and anything else by one run in a fresh process.
_CONFIRMING_A_HANG = 0.4
_CONFIRMING = 0.05
_SLOWER = 4  # times as long as the first failure, which a run may take on a busy machine


class Probe:
    """Runs cases, and says whether they fail as the first one did.

    The last part of the time, after ``deadline``, is kept for confirming the result. A failure that
    is ``avoided`` does not count, so that shrinking cannot slip into it.
    """

    def __init__(
        self,
        judge: Judge,
        failure: Outcome,
        limits: Domain | None,
        seconds: float,
        avoided: Callable[[Outcome], bool],
    ) -> None:
        self.judge = judge
        self.failure = failure
        self.latest = failure
        self.limits = limits
        self.hangs = failure.identity == TIMEOUT
        self.flaky = failure.identity == FLAKY
        self._avoided = avoided
        self._end = monotonic() + seconds
        confirming = _CONFIRMING * seconds
        if self.hangs:
            confirming = min(judge.target.timeout + 1, _CONFIRMING_A_HANG * seconds)
        self.deadline = self._end - confirming

    def outcome(self, case: Instance) -> Outcome | None:
        """Run a case. Returns None for one outside the limits, which the target may not take."""
        if self.limits and not self.limits.holds(case):
            return None
        limit = self.judge.short_limit  # waiting out every hang would allow only a few steps
        if not self.hangs:
            limit = min(self.judge.target.timeout, limit + _SLOWER * self.failure.seconds + 1)
        left = self.deadline - monotonic()
        if left <= 0 or (self.hangs and left <= limit):
            raise TimeUp
        limit = min(limit, left)
        if self.flaky:
            return self._sometimes(case, limit)
        return self.judge.run_once(case, limit, quick=True)

    def may_be_slow_on(self, case: Instance) -> bool:
        """Return whether the case is so large that a right solver might seem to hang."""
        return isinstance(self.limits, Limits) and self.limits.is_large(case)

    def is_alike(self, outcome: Outcome) -> bool:
        """Return whether it has the first failure's fault and signature, and is not avoided."""
        return outcome.identity == self.failure.identity and not self._avoided(outcome)

    def fails(self, case: Instance) -> bool:
        """Return whether the case fails as the first did. If so, ``latest`` is its outcome."""
        outcome = self.outcome(case)
        if outcome is None or not self.is_alike(outcome):
            return False
        self.latest = outcome
        return True

    def _sometimes(self, case: Instance, limit: float) -> Outcome:
        """Return a flaky outcome if a few runs show both a wrong and a right answer."""
        has_passed = False
        wrong = None
        for _ in range(_FLAKY_RUNS):
            outcome = self.judge.run_once(case, limit, quick=True)
            if outcome.report:
                has_passed = True
            elif outcome.identity not in (None, TIMEOUT):
                wrong = outcome
            else:
                break
            if has_passed and wrong is not None:
                return as_flaky(wrong)
        return outcome

    def confirmed(self, candidate: Outcome) -> Outcome | None:
        """Run a failure again in a fresh process, with every check. Returns None if it is gone."""
        if candidate is self.failure:
            return candidate
        judge = self.judge
        left = self._end - monotonic()
        judge.runner.restart()
        if self.flaky:
            outcome = judge.run_confirmed(candidate.instance, 5 * _FLAKY_RUNS)
        elif not self.hangs:
            outcome = judge.run_once(candidate.instance)
        elif left >= judge.short_limit:
            wait = round(min(left, judge.target.timeout + 1), 1)
            outcome = judge.run_once(candidate.instance, wait)
        else:
            return None
        return outcome if outcome.identity == self.failure.identity else None
