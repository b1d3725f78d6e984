"""What is known of the optimum: one value, from one place.

There are four sources: the closed form, the theorems of ``bounds``, answers known to be feasible,
and the ILP. The first two are always asked. The others cost more, and are asked in that order while
the verdict is open; a rival is also asked for the evidence that it gives. Every lower bound is
held against every upper one, and if any two cross, there is no verdict at all.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from certify import bounds, faults
from certify.arithmetic import Number, show
from certify.bounds.closed_form import Bound, closed_form
from certify.effort import Effort
from certify.flow.feasibility import violation
from certify.ilp.optimize import IlpResult, optimize
from certify.links import summed
from certify.problem import Link, Realization, require_realization
from certify.question import Question
from certify.report import Contradiction, Ratio


class Offer(NamedTuple):
    cost: Number
    links: list[Link]


@dataclass(frozen=True)
class Optimum:
    """The optimum lies from ``lower`` to ``upper``. The other fields say how that is known."""

    lower: Number
    upper: Number | None  # None if no answer is known to exist at any particular cost
    closed_form: Number
    theorem: Bound  # the strongest one, or else the closed form
    best: Offer | None  # the cheapest feasible answer that a rival or the ILP has given
    ilp: IlpResult | None  # None if it was not asked

    @property
    def value(self) -> Number | None:
        return self.lower if self.lower == self.upper else None

    def beats(self, cost: Number, ratio: Ratio = 1) -> bool:
        """Is the cost known to be more than so many times the optimum?"""
        return self.upper is not None and exceeds(cost, ratio, self.upper)

    def allows(self, cost: Number, ratio: Ratio = 1) -> bool:
        """Is it known to be no more than that?"""
        return not exceeds(cost, ratio, self.lower)

    def leaves_open(self, cost: Number | None, ratio: Ratio) -> bool:
        return cost is not None and not (self.allows(cost, ratio) or self.beats(cost, ratio))


def exceeds(cost: Number, ratio: Ratio, other: Number) -> bool:
    return not isinstance(ratio, float) and cost > ratio * other


class Oracle:
    """Asks each source at most once, however many readings of an answer are judged."""

    def __init__(
        self,
        question: Question,
        effort: Effort,
        rivals: Iterable[Realization] = (),
        ratio: Ratio | None = None,
    ) -> None:
        self.ratio = ratio  # how many times the optimum an answer may cost
        self.question, self.effort, self._rivals = question, effort, rivals
        self._closed_form = closed_form(question)
        proved = (prove(question, self._closed_form) for prove in bounds.theorems())
        self._bounds = [self._closed_form, *filter(None, proved)]
        self._best: Offer | None = None
        self._ilp: IlpResult | None = None
        self._ilp_was_needed = False

    def optimum(self, feasible: Number | None = None, doubted: Number | None = None) -> Optimum:
        """``feasible`` is the cost of an answer, and the verdict turns on beating ``doubted``."""
        known = self._combined(feasible)
        if doubted is not None and doubted > known.lower:
            self._keep_cheapest(self._rival_offers, doubted if feasible is None else feasible)
            known = self._combined(feasible)
        when = self.effort.ilp
        # A small instance is settled exactly; a large one only as far as the ratio asks.
        is_open = known.leaves_open(doubted, self.ratio or 1)
        is_open |= when == "if quick" and known.leaves_open(doubted, 1)
        needed = when == "always" or (when != "never" and is_open)
        # One that gave up early is asked again, if another reading of the answer needs it.
        if (needed and not self._ilp_was_needed) or (when == "if quick" and self._ilp is None):
            self._ask_ilp(feasible, needed)
            known = self._combined(feasible)
        return known

    def proves_too_dear(self, cost: Number) -> bool:
        """By a theorem alone, whether or not the answer is feasible."""
        optima = (bound.value for bound in self._bounds if bound.attained)
        return any(exceeds(cost, self.ratio or 1, optimum) for optimum in optima)

    @cached_property
    def _rival_offers(self) -> list[Offer]:
        if not isinstance(self._rivals, Iterable):
            kind = type(self._rivals).__name__
            raise TypeError(f"rivals must be a list of Realizations, not of type {kind}")
        rivals = (require_realization("a rival", rival) for rival in self._rivals)
        return self._offers(rival.links for rival in rivals)

    def _offers(self, answers: Iterable[Sequence[Link]]) -> list[Offer]:
        """Those that are well formed and whole, dearest first."""
        question, offers = self.question, []
        for answer in answers:
            if not faults.malformed(question.instance, answer):
                links = summed(answer)
                if question.fractional or not faults.not_whole(links):
                    offers.append(Offer(question.cost(links), links))
        return sorted(offers, key=lambda offer: offer.cost)[::-1]

    def _keep_cheapest(self, offers: list[Offer], ceiling: Number | None) -> None:
        """Keep the cheapest offer that is feasible, if it beats the ceiling and the best so far."""
        while offers and (ceiling is None or offers[-1].cost < ceiling):
            offer = offers.pop()
            if self._best and self._best.cost <= offer.cost:
                return
            if not violation(self.question, offer.links, confirm=self.effort.all_pairs):
                self._best = offer

    def _ask_ilp(self, feasible: Number | None, needed: bool) -> None:
        known = self._least_known(feasible)
        floor = max(bound.value for bound in self._bounds)
        found = optimize(self.question, known, self.effort.time_limit, needed, floor)
        self._keep_cheapest(self._offers(found.offers), known)
        known = self._least_known(feasible)
        if found.optimum is not None and (known is None or found.optimum < known):
            found = IlpResult(None, obstacle="its answer does not pass the checks")
        self._ilp, self._ilp_was_needed = found, needed

    def _least_known(self, feasible: Number | None) -> Number | None:
        costs = feasible, self._best.cost if self._best else None
        return min((cost for cost in costs if cost is not None), default=None)

    def _combined(self, feasible: Number | None) -> Optimum:
        lower = {bound.grounds: bound.value for bound in self._bounds}
        upper = {bound.grounds: bound.value for bound in self._bounds if bound.attained}
        if self._ilp and self._ilp.optimum is not None:
            lower["the ILP"] = upper["the ILP"] = self._ilp.optimum
        if feasible is not None:
            upper["the answer"] = feasible
        if self._best is not None:
            upper["another answer"] = self._best.cost

        at_least, at_most = max(lower.values()), min(upper.values(), default=None)
        if at_most is not None and at_most < at_least:
            figures = ", ".join(f"{show(n)} by {source}" for source, n in (lower | upper).items())
            raise Contradiction(f"the checks disagree about the cost: {figures}")
        if self._ilp and not self._ilp.proved and self._ilp.optimum != feasible:
            at_least = max(bound.value for bound in self._bounds)  # HiGHS's word may only accept
        strongest = max(self._bounds, key=lambda bound: (bound.value, bound.attained))
        return Optimum(at_least, at_most, self._closed_form.value, strongest, self._best, self._ilp)
