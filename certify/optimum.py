"""What is known of the optimum: one range, from one function, ``bounds_for``.

There are three sources: the question's own bounds, other answers that prove feasible, and the ILP.
The first is always asked. A rival costs a flow check and the ILP may take its whole time limit, so
they are asked in that order while the verdict is open; a rival also for the evidence that it gives.
Every lower bound is held against every upper one, and if any two cross, there is no verdict at all.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from certify import faults
from certify.arithmetic import Number, show
from certify.effort import Effort
from certify.flow.feasibility import violation
from certify.ilp.optimize import IlpResult, optimize
from certify.links import summed
from certify.problem import Link, Realization, require_realization
from certify.question import Bound, Question
from certify.report import Contradiction, Ratio


class CostRange(NamedTuple):
    """What the checks have shown of an answer's cost. For an exact answer the two are equal.

    ``lowest`` is the cost to beat: the answer is too dear if that is. It is None if the verdict
    does not turn on the cost. ``highest`` is the cost of links that have passed the flow check, so
    the optimum is no higher. It is None if none have.
    """

    lowest: Number | None = None
    highest: Number | None = None


class Offer(NamedTuple):
    """Another answer, which is well formed but may be infeasible."""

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
        """Return the optimum, if it is known."""
        return self.lower if self.lower == self.upper else None

    def beats(self, cost: Number, ratio: Ratio = 1) -> bool:
        """Return whether the cost is known to be more than so many times the optimum."""
        return self.upper is not None and exceeds(cost, ratio, self.upper)

    def allows(self, cost: Number, ratio: Ratio = 1) -> bool:
        """Return whether the cost is known to be at most so many times the optimum."""
        return not exceeds(cost, ratio, self.lower)

    def leaves_open(self, cost: Number, ratio: Ratio = 1) -> bool:
        """Return whether neither is known."""
        return not self.allows(cost, ratio) and not self.beats(cost, ratio)


@dataclass
class Memo:
    """The work done on one question. Calls that share it read no rival and solve no ILP twice."""

    rivals: Iterable[Realization] = ()  # read once, and only if needed
    untried: list[Offer] | None = None  # the rivals, cheapest last; None until they are read
    best: Offer | None = None  # the cheapest offer that has proved feasible
    ilp: IlpResult | None = None
    ilp_had_full_time: bool = False  # else it may have given up early


def bounds_for(
    question: Question, costs: CostRange, effort: Effort, memo: Memo | None = None
) -> Optimum:
    """Find out as much of the optimum as it takes to judge an answer with these costs.

    Raises ``Contradiction`` if the sources disagree.
    """
    memo = memo or Memo()
    optimum = _combined(question, costs, memo)
    if costs.lowest is not None and costs.lowest > optimum.lower:
        _ask_rivals(question, costs, effort, memo)
        optimum = _combined(question, costs, memo)

    is_needed = _needs_ilp(question, costs, effort, optimum)
    # One that gave up early is asked again, if another reading of the answer needs it.
    wants_answer = is_needed and not memo.ilp_had_full_time
    wants_second_opinion = effort.ilp == "if quick" and memo.ilp is None
    if wants_answer or wants_second_opinion:
        _ask_ilp(question, costs, effort, memo, is_needed)
        optimum = _combined(question, costs, memo)
    return optimum


def exceeds(cost: Number, ratio: Ratio, other: Number) -> bool:
    """Return whether the cost is more than ``ratio`` times the other. None exceeds infinity."""
    return not isinstance(ratio, float) and cost > ratio * other


def is_too_dear_by_theorem(question: Question, cost: Number) -> bool:
    """Return whether a theorem alone rejects this cost, be the answer feasible or not."""
    optima = (bound.value for bound in question.bounds if bound.attained)
    return any(exceeds(cost, question.ratio or 1, optimum) for optimum in optima)


def _needs_ilp(question: Question, costs: CostRange, effort: Effort, optimum: Optimum) -> bool:
    """Return whether the ILP should get its whole time limit."""
    if effort.ilp == "always":
        return True
    if effort.ilp == "never" or costs.lowest is None:
        return False
    # A small instance is settled exactly; a large one only as far as the ratio asks.
    if effort.ilp == "if quick" and optimum.leaves_open(costs.lowest):
        return True
    return optimum.leaves_open(costs.lowest, question.ratio or 1)


def _ask_rivals(question: Question, costs: CostRange, effort: Effort, memo: Memo) -> None:
    """Note the cheapest feasible rival, if it costs less than the answer."""
    if memo.untried is None:
        if not isinstance(memo.rivals, Iterable):
            kind = type(memo.rivals).__name__
            raise TypeError(f"rivals must be a list of Realizations, not of type {kind}")
        answers = (require_realization("a rival", rival).links for rival in memo.rivals)
        memo.untried = _offers(question, answers)
    ceiling = costs.lowest if costs.highest is None else costs.highest
    _keep_cheapest(question, memo.untried, ceiling, effort, memo)


def _ask_ilp(
    question: Question, costs: CostRange, effort: Effort, memo: Memo, is_needed: bool
) -> None:
    """Note the ILP's result. Its optimum counts only if a feasible answer has that cost."""
    known = _least_feasible_cost(costs, memo)
    floor = max(bound.value for bound in question.bounds)
    found = optimize(question, known, effort.time_limit, is_needed, floor)
    _keep_cheapest(question, _offers(question, found.offers), known, effort, memo)
    known = _least_feasible_cost(costs, memo)
    if found.optimum is not None and (known is None or found.optimum < known):
        found = IlpResult(None, obstacle="its answer does not pass the checks")
    memo.ilp = found
    memo.ilp_had_full_time = is_needed


def _offers(question: Question, answers: Iterable[Sequence[Link]]) -> list[Offer]:
    """Return the answers that are well formed, and whole if they must be. The cheapest is last."""
    offers = []
    for answer in answers:
        if question.malformed(answer):
            continue
        links = summed(answer)
        if question.fractional or not faults.not_whole(links):
            offers.append(Offer(question.cost(links), links))
    offers.sort(key=lambda offer: offer.cost)
    offers.reverse()  # so that of equal offers, the first given is the first tried
    return offers


def _keep_cheapest(
    question: Question, offers: list[Offer], ceiling: Number | None, effort: Effort, memo: Memo
) -> None:
    """Note the cheapest feasible offer, if it is below the ceiling and the best so far.

    Those that are tried are taken off the list.
    """
    while offers and (ceiling is None or offers[-1].cost < ceiling):
        offer = offers.pop()
        if memo.best and memo.best.cost <= offer.cost:
            return
        if not violation(question, offer.links, confirm=effort.all_pairs):
            memo.best = offer


def _least_feasible_cost(costs: CostRange, memo: Memo) -> Number | None:
    """Return the cost of the cheapest links that have passed the flow check, if any have."""
    if memo.best is None:
        return costs.highest
    if costs.highest is None:
        return memo.best.cost
    return min(costs.highest, memo.best.cost)


def _combined(question: Question, costs: CostRange, memo: Memo) -> Optimum:
    """Put together what the sources have said, or raise ``Contradiction`` if their bounds cross."""
    bounds = question.bounds
    ilp = memo.ilp
    lower = {bound.grounds: bound.value for bound in bounds}
    upper = {bound.grounds: bound.value for bound in bounds if bound.attained}
    if ilp and ilp.optimum is not None:
        lower["the ILP"] = ilp.optimum
        upper["the ILP"] = ilp.optimum
    if costs.highest is not None:
        upper["the answer"] = costs.highest
    if memo.best is not None:
        upper["another answer"] = memo.best.cost

    at_least = max(lower.values())
    at_most = min(upper.values(), default=None)
    if at_most is not None and at_most < at_least:
        figures = ", ".join(f"{show(n)} by {source}" for source, n in (lower | upper).items())
        raise Contradiction(f"the checks disagree about the cost: {figures}")

    strongest = max(bounds, key=lambda bound: (bound.value, bound.attained))
    # HiGHS's word alone may accept an answer at just its cost. It is no lower bound for another.
    if ilp and not ilp.proved and ilp.optimum != costs.highest:
        at_least = strongest.value
    return Optimum(at_least, at_most, bounds[0].value, strongest, memo.best, ilp)
