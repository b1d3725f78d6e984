"""One answer under examination: the exact checks, and the record of what each of them did.

``verdict`` says in which order they run and what they add up to. Each takes for granted that those
before it found no fault.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import inf

from certify import faults
from certify.arithmetic import Number, exact, show
from certify.faults import Fault
from certify.flow.allpairs import unmet_pair
from certify.flow.feasibility import violation
from certify.flow.hints import OutOfTime, Work
from certify.ilp.model import SMALL
from certify.links import summed
from certify.optimum import Optimum, Oracle, exceeds
from certify.problem import Link, Realization
from certify.report import (
    UNPROVED,
    Check,
    Contradiction,
    Ratio,
    Report,
    Status,
    Verdict,
    show_ratio,
)

CHECKS = ("integrality", "feasibility", "all-pairs", "closed-form", "ilp")
_NOT_REACHED = {name: Check(name, "skipped", "an earlier check failed") for name in CHECKS}


class Trial:
    def __init__(self, oracle: Oracle, answer: Realization) -> None:
        self.oracle, self.answer = oracle, answer
        self.question, self.instance = oracle.question, oracle.question.instance
        self.links = summed(answer.links)
        self.checks = dict(_NOT_REACHED)
        self._feasible: Number | None = None  # the cost of links that have passed the flow check
        self._doubted: Number | None = None  # set once only the price is left to decide

    @cached_property
    def cost(self) -> Number:
        return self.question.cost(self.links)

    @cached_property
    def optimum(self) -> Optimum:
        """Read only after the checks, as their results decide how much must be found out."""
        return self.oracle.optimum(self._feasible, self._doubted)

    # The checks

    def malformed(self) -> Fault | None:
        return faults.malformed(self.instance, self.answer.links)

    def not_whole(self) -> Fault | None:
        if self.question.fractional:
            self._note("integrality", "skipped", "fractional counts are allowed")
            return None
        fault = faults.not_whole(self.links)
        self._note("integrality", _status(not fault), "every count must be a whole number")
        return fault

    def infeasible(self) -> Fault | None:
        return self._infeasible(self.links, self.cost, self.cost)

    def _infeasible(self, links: list[Link], cost: Number, least_cost: Number) -> Fault | None:
        """It may run out of time only if ``least_cost`` will be rejected as too dear."""
        effort = self.oracle.effort
        seconds = effort.time_limit if self.oracle.proves_too_dear(least_cost) else None
        try:
            cut = violation(
                self.question, links, effort.progress, Work(seconds), confirm=effort.all_pairs
            )
        except OutOfTime:
            self._note("feasibility", "inconclusive", "out of time, and it is too dear either way")
            self._note("all-pairs", "skipped", "the verdict does not need it")
            return None
        self._note("feasibility", _status(not cut), "maximum flows, with contraction")
        if not effort.all_pairs:
            self._note(
                "all-pairs", "skipped", f"not asked for; the default up to {SMALL} terminals"
            )
        elif bool(unmet_pair(self.instance, [*links, *self.instance.existing])) != bool(cut):
            raise Contradiction("the flow check and networkx disagree")
        else:
            self._note("all-pairs", _status(not cut), "a networkx maximum flow for each pair")
        if cut:
            return faults.infeasible(self.instance, self.links, *cut)
        self._feasible = cost
        return None

    def mispriced(self) -> Fault | None:
        if self.answer.cost is None or (claimed := exact(Fraction(self.answer.cost))) == self.cost:
            return None
        return faults.wrong_cost(claimed, self.cost)

    def suboptimal(self) -> Fault | None:
        return self._suboptimal(self.cost)

    def _suboptimal(self, cost: Number) -> Fault | None:
        self._doubted = cost
        optimum = self.optimum
        if not optimum.beats(cost, self.oracle.ratio or 1):
            return None
        cheaper = optimum.best.links if optimum.best and optimum.best.cost < cost else None
        tree, least_loads = self.question.tree, optimum.theorem.loads
        fault = faults.suboptimal(tree, self.links, optimum.value, cheaper, least_loads)
        if (ratio := self.oracle.ratio) is None:
            return fault
        return replace(
            fault, message=f"{fault.message}; a ratio of {show_ratio(ratio)} was allowed"
        )

    def meets_lower_bound(self) -> bool:
        """Links whose flow check was cut short never do."""
        return self._feasible == self.optimum.lower

    def is_within_ratio(self) -> bool:
        ratio = self.oracle.ratio
        return bool(ratio and self._feasible is not None and self.optimum.allows(self.cost, ratio))

    # The verdicts

    def rejected(self, fault: Fault) -> Report:
        return self._report("rejected", fault.message, fault)

    def optimal(self) -> Report:
        message = f"feasible, and no answer costs less than {show(self.cost)}"
        if self._grounds() == UNPROVED:
            message += f", by {UNPROVED}"
        return self._report("optimal", message)

    def within_ratio(self) -> Report:
        least = "optimum" if self.optimum.value is not None else "lower bound"
        message = f"feasible, and within a ratio of {show_ratio(self.oracle.ratio or 1)}: "
        message += f"it costs {show(self.cost)}, and the {least} is {show(self.optimum.lower)}"
        return self._report("within-ratio", message)

    def undecided(self) -> Report:
        message = f"feasible, but above the lower bound {show(self.optimum.lower)}, "
        message += f"which may not be attainable because {self.question.obstacle}"
        return self._report("undecided", message)

    def _report(self, verdict: Verdict, message: str, fault: Fault | None = None) -> Report:
        optimum = self.optimum
        if self._doubted is not None:
            self._note("closed-form", *self._by_theorem())
        self._note("ilp", *self._by_ilp())
        return Report(
            verdict=verdict,
            fault=fault.name if fault else None,
            message=message,
            cost=None if fault and fault.name == "malformed" else self.cost,
            lower_bound=optimum.lower,
            closed_form=optimum.closed_form,
            ilp_optimum=optimum.ilp.optimum if optimum.ilp else None,
            witness=fault.witness if fault else None,
            checks=tuple(self.checks.values()),
            grounds=None if self._doubted is None or verdict == "undecided" else self._grounds(),
            links=self.answer.links,
            worst_ratio=self._ratio() if self.oracle.ratio else None,
        )

    def _ratio(self) -> Ratio | None:
        if self._doubted is None or self._feasible is None or (best := self.optimum.upper) is None:
            return None
        if best >= self.cost:
            return 1
        return exact(Fraction(self.cost) / best) if best else inf

    def _grounds(self) -> str:
        optimum = self.optimum
        if optimum.theorem.attained:
            return optimum.theorem.grounds
        if self.cost == optimum.theorem.value:
            return "a lower bound"
        if optimum.ilp and optimum.ilp.proved:
            return "the ILP"
        if self.is_within_ratio() and not self.meets_lower_bound():
            return "a lower bound"
        return "a cheaper answer" if optimum.beats(self._doubted or 0) else UNPROVED

    def _by_theorem(self) -> tuple[Status, str]:
        bound = self.optimum.theorem
        value = show(bound.value)
        if self.cost == self.optimum.closed_form:
            return "passed", f"the cost equals the lower bound {value}"
        if bound.attained:
            return _status(self._passes(bound.value)), f"the optimum is {value} by {bound.grounds}"
        if self.cost == bound.value:
            return "passed", f"the cost equals the lower bound {value}, by {bound.grounds}"
        return "inconclusive", f"{value} is only a lower bound, because {self.question.obstacle}"

    def _by_ilp(self) -> tuple[Status, str]:
        found = self.optimum.ilp
        if found:
            if found.optimum is None:
                return "skipped", f"no vote: {found.obstacle}"
            value = show(found.optimum) + ("" if found.proved else ", by HiGHS and unproved")
            if self._doubted is None:
                return "inconclusive", f"it does not judge this answer; a right one costs {value}"
            return _status(self._passes(found.optimum)), f"the optimum is {value}"
        if self.oracle.effort.ilp == "never":
            return "skipped", "not asked for"
        if len(self.instance.terminals) > SMALL:
            return "skipped", f"more than {SMALL} terminals, and the verdict does not need it"
        return "skipped", "the verdict does not need it"

    def _passes(self, optimum: Number) -> bool:
        if self.oracle.ratio and self._feasible is not None:
            return not exceeds(self.cost, self.oracle.ratio, optimum)
        return self.cost == optimum

    def _note(self, name: str, status: Status, detail: str) -> None:
        self.checks[name] = Check(name, status, detail)


def _status(passed: bool) -> Status:
    return "passed" if passed else "failed"
