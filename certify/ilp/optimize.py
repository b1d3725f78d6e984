"""The ILP's optimum: from the exact search where that ends in time, and else from HiGHS.

The exact search goes first, for a few branches, which settles most instances. HiGHS is next if that
was not enough, or as a second opinion on a small instance that no theorem decides. Then the search
goes on, from HiGHS's answer. Both are exponential at worst, and stop at the time limit.
"""

from dataclasses import dataclass
from time import monotonic

from certify import kernel
from certify.arithmetic import Number, show
from certify.ilp.branching import BranchAndBound
from certify.ilp.model import SMALL, Model, Opinion
from certify.problem import Link
from certify.question import Question
from certify.report import Contradiction

_FEW_BRANCHES = 12  # a second opinion that is not needed must stay cheap, and so ends here

# Shares of the time limit. They leave each step time to run, and decide no result.
_FIRST_SEARCH = 1 / 4  # by when the first few branches end, so that HiGHS gets its turn
_HIGHS_OUT_OF_RANGE = 1 / 2  # by when HiGHS ends where only the search can prove anything
_SEARCH_AFTER_HIGHS = 1 / 10  # for proving an optimum that HiGHS has already vouched for


@dataclass(frozen=True)
class IlpResult:
    """What the exact search and HiGHS have found together."""

    optimum: Number | None  # None if it is not known
    proved: bool = False  # that nothing is cheaper; else only HiGHS says so
    offers: tuple[list[Link], ...] = ()  # answers that turned up, which nobody has checked
    obstacle: str = ""  # why the optimum is not known


def optimize(
    question: Question, known: Number | None, time_limit: float, needed: bool, floor: Number = 0
) -> IlpResult:
    """Find the optimum within the time limit. Unless it is ``needed``, give up early.

    ``known`` is the cost of a feasible answer. ``floor`` is a bound that is proved already. The
    search is not told of it, but if it ends there, its proof need not be checked.
    """
    start = monotonic()
    deadline = start + time_limit
    if len(question.nodes) > kernel.MAX_TERMINALS:
        return IlpResult(None, obstacle=f"more than {kernel.MAX_TERMINALS} terminals")
    search = BranchAndBound(question, known)
    share = 1 if question.fractional else _FIRST_SEARCH  # HiGHS is asked only of whole counts
    ended = search.run(start + share * time_limit, _FEW_BRANCHES)

    highs = Opinion(None, None)
    wants_second_opinion = needed and len(question.nodes) <= SMALL
    if not question.fractional and (not ended or wants_second_opinion):
        must_go_on = needed and not ended
        model = Model(question)
        if model.in_range:
            highs = model.solve(search.cost, deadline)
        elif must_go_on:  # its word will not count, but its answer may speed up the search
            highs = model.solve(search.cost, start + _HIGHS_OUT_OF_RANGE * time_limit)
        if highs.links is not None:
            search.beat(question.cost(highs.links))
        if must_go_on:
            briefly = min(deadline, monotonic() + _SEARCH_AFTER_HIGHS * time_limit)
            ended = search.run(deadline if highs.optimum is None else briefly)

    offers = tuple(links for links in (highs.links, search.links) if links is not None)
    if ended and search.cost is not None and (search.cost <= floor or _holds(question, search)):
        if highs.optimum is not None and highs.optimum != search.cost:
            figures = f"{show(search.cost)} by the exact search, {show(highs.optimum)} by HiGHS"
            raise Contradiction(f"the checks disagree about the cost: {figures}")
        return IlpResult(search.cost, True, offers)
    if ended:
        obstacle = "the proof of the exact search does not hold"
    elif needed or monotonic() > deadline:
        obstacle = "the time limit was reached"
    else:
        obstacle = "it would take long, and the verdict does not need it"
    return IlpResult(highs.optimum, False, offers, obstacle)


def _holds(question: Question, search: BranchAndBound) -> bool:
    """Return whether the kernel agrees that nothing costs less than the search's best."""
    cost = search.cost or 0
    try:
        kernel.check_branches(question.problem, cost, question.fractional, search.proof())
    except kernel.Invalid:
        return False
    return True
