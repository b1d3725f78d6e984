"""The best answer that the certifier can find and prove, for instances that no construction covers.

The ILP both proves an optimum and gives one. Finding the answer and judging it share one ``Memo``,
so the ILP is solved once, within the time limit.
"""

from collections.abc import Iterable

from certify.effort import Effort
from certify.flow.feasibility import violation
from certify.kinds import question_for
from certify.optimum import CostRange, Memo, bounds_for
from certify.problem import Instance, Link, Realization
from certify.question import Question
from certify.report import Report
from certify.trial import Reading
from certify.verdict import judge


class NoAnswer(Exception):
    """The ILP found no feasible answer. The message says why."""


def best_of(
    instance: Instance, offers: Iterable[Realization], fractional: bool, time_limit: float
) -> tuple[Realization, Report]:
    """Return the cheapest offer, unless the ILP beats it, and the verdict on that answer."""
    question = question_for(instance, fractional)
    links: list[Link] = []
    if violation(question, links):  # else the existing links are enough
        links = min((list(offer.links) for offer in offers), key=question.cost)
    cost = question.cost(links)
    effort = Effort(False, "if needed", time_limit)
    memo = Memo()
    optimum = bounds_for(question, CostRange(cost, cost), effort, memo)
    if optimum.beats(cost) and not optimum.best:  # a theorem promises more than the offers hold
        effort = Effort(False, "always", time_limit)
        memo = Memo()
        optimum = bounds_for(question, CostRange(highest=cost), effort, memo)
    if optimum.best:
        links = optimum.best.links
    return _judged(question, effort, memo, links)


def by_ilp(instance: Instance, fractional: bool, time_limit: float) -> tuple[Realization, Report]:
    """Return the ILP's own best answer and the verdict on it, or raise ``NoAnswer``."""
    question = question_for(instance, fractional)
    effort = Effort(False, "always", time_limit)
    memo = Memo()
    optimum = bounds_for(question, CostRange(), effort, memo)
    if not optimum.best:
        raise NoAnswer(optimum.ilp and optimum.ilp.obstacle)
    return _judged(question, effort, memo, optimum.best.links)


def _judged(
    question: Question, effort: Effort, memo: Memo, links: list[Link]
) -> tuple[Realization, Report]:
    """Return the links as an answer, judged like any other."""
    answer = Realization(links, question.cost(links))
    return answer, judge(question, effort, memo, Reading.exactly(answer))
