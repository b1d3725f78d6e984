"""The ``Report`` of a verdict that has been reached: its message, its grounds, and each check.

This is kept apart so that the modules which decide hold no prose. It decides nothing and runs no
check, and only reads what the trial and the optimum have recorded.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from certify.arithmetic import Number, exact, show
from certify.effort import Effort
from certify.faults import Fault
from certify.ilp.model import SMALL
from certify.optimum import Optimum, exceeds
from certify.question import Question
from certify.report import UNPROVED, Check, Ratio, Report, Status, Verdict, show_ratio
from certify.trial import Trial

Outcome = tuple[Status, str]  # of one check, with its detail

_NOT_REACHED: Outcome = ("skipped", "an earlier check failed")


@dataclass(frozen=True)
class Wording:
    """All that is known of one answer, to be put into words."""

    question: Question
    effort: Effort
    trial: Trial
    optimum: Optimum

    def report(self, verdict: Verdict, fault: Fault | None = None) -> Report:
        """Return the report of this verdict. Only "rejected" has a fault."""
        optimum = self.optimum
        grounds = self._grounds(verdict)
        return Report(
            verdict=verdict,
            fault=fault.name if fault else None,
            message=fault.message if fault else self._message(verdict, grounds),
            cost=self.trial.cost,
            lower_bound=optimum.lower,
            closed_form=optimum.closed_form,
            ilp_optimum=optimum.ilp.optimum if optimum.ilp else None,
            witness=fault.witness if fault else None,
            checks=self._checks(verdict),
            grounds=grounds,
            links=tuple(self.trial.reading.links),
            worst_ratio=self._worst_ratio(),
        )

    @property
    def _cost(self) -> Number:
        """Return the cost of an answer that is not malformed."""
        assert self.trial.cost is not None
        return self.trial.cost

    def _message(self, verdict: Verdict, grounds: str | None) -> str:
        """Say why an answer without a fault has its verdict."""
        cost = show(self._cost)
        lower = show(self.optimum.lower)
        if verdict == "optimal":
            caveat = f", by {UNPROVED}" if grounds == UNPROVED else ""
            return f"feasible, and no answer costs less than {cost}{caveat}"
        if verdict == "within-ratio":
            ratio = show_ratio(self.question.ratio or 1)
            least = "lower bound" if self.optimum.value is None else "optimum"
            figures = f"it costs {cost}, and the {least} is {lower}"
            return f"feasible, and within a ratio of {ratio}: {figures}"
        if self.trial.reading.span:
            return self.trial.reading.doubt
        caveat = f"which may not be attainable because {self.question.obstacle()}"
        return f"feasible, but above the lower bound {lower}, {caveat}"

    def _grounds(self, verdict: Verdict) -> str | None:
        """Name what decided whether the cost is right, if anything did."""
        optimum = self.optimum
        cost_to_beat = self.trial.costs.lowest
        if cost_to_beat is None or verdict == "undecided":
            return None
        if optimum.theorem.attained:
            return optimum.theorem.grounds
        if self._cost == optimum.theorem.value:
            return "a lower bound"
        if optimum.ilp and optimum.ilp.proved:
            return "the ILP"
        if verdict == "within-ratio":
            return "a lower bound"
        if optimum.beats(cost_to_beat):
            return "a cheaper answer"
        return UNPROVED

    def _worst_ratio(self) -> Ratio | None:
        """Return the cost over the least one known, if a ratio was allowed and it came to that."""
        costs = self.trial.costs
        best = self.optimum.upper
        if not self.question.ratio or costs.lowest is None or costs.highest is None or best is None:
            return None
        if best >= self._cost:
            return 1
        if best == 0:
            return inf
        return exact(Fraction(self._cost) / best)

    def _checks(self, verdict: Verdict) -> tuple[Check, ...]:
        """Say what each check did."""
        others = [
            Check("feasibility", *self._feasibility()),
            Check("all-pairs", *self._all_pairs()),
            Check("closed-form", *self._theorems()),
            Check("ilp", *self._ilp()),
        ]
        if verdict == "undecided" and self.trial.reading.span:
            # Each of these may have passed on different counts of the span.
            others = [_unsure(check) for check in others]
        return (Check("integrality", *self._integrality()), *others)

    def _integrality(self) -> Outcome:
        fault = self.trial.fault.name if self.trial.fault else None
        if fault == "malformed":
            return _NOT_REACHED
        if self.question.fractional:
            return "skipped", "fractional counts are allowed"
        return _status(fault != "fractional"), "every count must be a whole number"

    def _feasibility(self) -> Outcome:
        status = self.trial.feasibility.status
        if status == "skipped":
            return _NOT_REACHED
        if status == "inconclusive":
            return status, "out of time, and it is too dear either way"
        return status, "maximum flows, with contraction"

    def _all_pairs(self) -> Outcome:
        status = self.trial.feasibility.status  # where both ran, they have agreed
        if status == "skipped":
            return _NOT_REACHED
        if status == "inconclusive":
            return "skipped", "the verdict does not need it"
        if not self.effort.all_pairs:
            return "skipped", f"not asked for; the default up to {SMALL} terminals"
        return status, "a networkx maximum flow for each pair"

    def _theorems(self) -> Outcome:
        if self.trial.costs.lowest is None:
            return _NOT_REACHED
        bound = self.optimum.theorem
        value = show(bound.value)
        if self._cost == self.optimum.closed_form:
            return "passed", f"the cost equals the lower bound {value}"
        if bound.attained:
            return self._against(bound.value), f"the optimum is {value} by {bound.grounds}"
        if self._cost == bound.value:
            return "passed", f"the cost equals the lower bound {value}, by {bound.grounds}"
        return "inconclusive", f"{value} is only a lower bound, because {self.question.obstacle()}"

    def _ilp(self) -> Outcome:
        found = self.optimum.ilp
        if found is None:
            return "skipped", self._why_no_ilp()
        if found.optimum is None:
            return "skipped", f"not used: {found.obstacle}"
        value = show(found.optimum)
        if not found.proved:
            value += ", by HiGHS and unproved"
        if self.trial.costs.lowest is None:
            return "inconclusive", f"it does not judge this answer; a right one costs {value}"
        return self._against(found.optimum), f"the optimum is {value}"

    def _why_no_ilp(self) -> str:
        if self.effort.ilp == "never":
            return "not asked for"
        if len(self.question.nodes) > SMALL:
            return f"more than {SMALL} terminals, and the verdict does not need it"
        return "the verdict does not need it"

    def _against(self, optimum: Number) -> Status:
        """Return how the answer fares against a check that gives this optimum."""
        ratio = self.question.ratio
        if ratio and self.trial.costs.highest is not None:
            return _status(not exceeds(self._cost, ratio, optimum))
        return _status(self._cost == optimum)


def _status(passed: bool) -> Status:
    return "passed" if passed else "failed"


def _unsure(check: Check) -> Check:
    """Return the check as inconclusive, if it ran at all."""
    return check if check.status == "skipped" else replace(check, status="inconclusive")
