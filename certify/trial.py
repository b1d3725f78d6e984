"""The single checks on one reading of an answer, and the record of what they found.

Each is an exact function of its arguments, and takes for granted that those before it found no
fault. ``verdict`` says in which order they run and what they add up to. Only the flow check takes
more than a pass over the links.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from certify import faults
from certify.arithmetic import Number, distance, exact
from certify.effort import Effort
from certify.faults import Fault
from certify.flow.allpairs import unmet_pair
from certify.flow.feasibility import violation
from certify.flow.hints import OutOfTime, Work
from certify.optimum import CostRange, Optimum, is_too_dear_by_theorem
from certify.problem import Link, Realization
from certify.question import Question
from certify.report import Contradiction, Status


class Span(NamedTuple):
    """All answers whose counts lie from those of ``lowest`` to those of ``highest``."""

    lowest: Sequence[Link]
    highest: Sequence[Link]


@dataclass(frozen=True)
class Reading:
    """What an answer is taken to say. ``tolerance`` makes these, and the checks take them as given.

    With a ``span``, it stands for all the answers in that. Only a fault that they all share is
    then found, and it is shown on ``links``. Without such a fault, ``doubt`` is the message.
    """

    links: Sequence[Link]
    claim: Number | None  # the cost that it claims
    claim_slack: Number = 0  # the share of the cost by which the claim may be off
    priced: tuple[Span, ...] = ()  # other counts whose cost the claim may be
    span: Span | None = None
    doubt: str = ""

    @classmethod
    def exactly(cls, answer: Realization) -> "Reading":
        """Return the reading that takes every number as it is written."""
        claim = None if answer.cost is None else exact(Fraction(answer.cost))
        return cls(answer.links, claim)


class Feasibility(NamedTuple):
    """The result of the flow check. It is "inconclusive" if it ran out of time."""

    status: Status
    fault: Fault | None = None


NOT_REACHED = Feasibility("skipped")
_NO_COSTS = CostRange()


@dataclass(frozen=True)
class Trial:
    """What the checks that need no optimum have found."""

    reading: Reading
    links: list[Link]  # the reading's, summed
    cost: Number | None  # None if they are malformed
    fault: Fault | None
    feasibility: Feasibility = NOT_REACHED
    costs: CostRange = _NO_COSTS


def not_whole(question: Question, links: list[Link]) -> Fault | None:
    """Return the fault of a count that is not whole, unless fractions are allowed."""
    return None if question.fractional else faults.not_whole(links)


def check_flows(
    question: Question, links: list[Link], span: Span, least_cost: Number, effort: Effort
) -> Feasibility:
    """Check that the highest counts of the span are feasible. If not, show the cut on ``links``.

    The check may run out of time only if ``least_cost`` will be rejected as too dear anyway.
    """
    seconds = effort.time_limit if is_too_dear_by_theorem(question, least_cost) else None
    try:
        cut = violation(
            question, span.highest, effort.progress, Work(seconds), confirm=effort.all_pairs
        )
    except OutOfTime:
        return Feasibility("inconclusive")
    if effort.all_pairs:
        present = [*span.highest, *question.existing]
        unmet = unmet_pair(question.nodes, question.requirements, present)
        if (unmet is None) != (cut is None):
            raise Contradiction("the flow check and networkx disagree")
    if cut is None:
        return Feasibility("passed")
    fault = faults.infeasible(question.nodes, [*links, *question.existing], cut.pair, cut.side)
    return Feasibility("failed", fault)


def mispriced(question: Question, reading: Reading, cost: Number) -> Fault | None:
    """Return the fault of a claim that is neither the ``cost`` nor that of other counts allowed."""
    claim = reading.claim
    if claim is None or claim == cost:
        return None
    ranges = [(cost, cost)]
    ranges += [(question.cost(span.lowest), question.cost(span.highest)) for span in reading.priced]
    for low, high in ranges:
        slack = reading.claim_slack * distance(high, 0)
        if low - slack <= claim <= high + slack:
            return None
    return faults.wrong_cost(claim, cost)


def suboptimal(question: Question, trial: Trial, optimum: Optimum) -> Fault | None:
    """Return the fault of an answer whose lowest cost is beaten by more than any ratio allowed."""
    cost_to_beat = trial.costs.lowest
    if cost_to_beat is None or not optimum.beats(cost_to_beat, question.ratio or 1):
        return None
    assert trial.cost is not None
    assert optimum.upper is not None
    cheaper = None
    if optimum.best and optimum.best.cost < cost_to_beat:
        cheaper = optimum.best.links
    return faults.suboptimal(
        trial.cost,
        optimum.upper,
        is_optimum=optimum.value is not None,
        cheaper=cheaper,
        edges=question.overloaded_edges(trial.links, cheaper, optimum.theorem),
        ratio=question.ratio,
    )
