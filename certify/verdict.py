"""The definition of a right answer. Read this file first.

An answer is rejected only with evidence, and optimal only with a proof. ``judge`` says so, in exact
arithmetic. The checks run from the cheapest to the dearest, and stop at the first fault.
"""

from collections.abc import Iterable
from functools import partial

from certify.arithmetic import Number
from certify.effort import Effort
from certify.flow.feasibility import Progress
from certify.kinds import question_for
from certify.links import summed
from certify.optimum import CostRange, Memo, bounds_for
from certify.problem import Instance, Realization, require_types
from certify.question import Question
from certify.report import Ratio, Report, as_ratio
from certify.tolerance import with_tolerance
from certify.trial import Reading, Span, Trial, check_flows, mispriced, not_whole, suboptimal
from certify.wording import Wording


def judge(question: Question, effort: Effort, memo: Memo, reading: Reading) -> Report:
    """Return the verdict on one reading of an answer."""
    trial = _examine(question, effort, reading)
    optimum = bounds_for(question, trial.costs, effort, memo)
    wording = Wording(question, effort, trial, optimum)
    # Nothing may be known to cost less, by more than any ratio allowed.
    if fault := trial.fault or suboptimal(question, trial, optimum):
        return wording.report("rejected", fault)
    # Only one set of counts that has passed the whole flow check can be accepted.
    feasible_cost = trial.costs.highest
    if reading.span or feasible_cost is None:
        return wording.report("undecided")
    if feasible_cost == optimum.lower:
        return wording.report("optimal")
    if question.ratio and optimum.allows(feasible_cost, question.ratio):
        return wording.report("within-ratio")
    return wording.report("undecided")


def _examine(question: Question, effort: Effort, reading: Reading) -> Trial:
    """Run the checks that need no optimum, up to the first fault."""
    links = summed(reading.links)
    # Its links can be bought, and no count is negative.
    if fault := question.malformed(reading.links):
        return Trial(reading, links, None, fault)
    cost = question.cost(links)
    # Its counts are whole.
    if fault := not_whole(question, links):
        return Trial(reading, links, cost, fault)

    span = reading.span or Span(links, links)
    lowest = question.cost(span.lowest) if reading.span else cost
    highest = question.cost(span.highest) if reading.span else cost
    # Every pair has the connectivity that it requires.
    flows = check_flows(question, links, span, lowest, effort)
    # It costs what it claims.
    fault = flows.fault or mispriced(question, reading, cost)
    costs = CostRange(
        lowest=None if fault else lowest,
        highest=highest if flows.status == "passed" else None,
    )
    return Trial(reading, links, cost, fault, flows, costs)


def check(
    instance: Instance,
    realization: Realization,
    *,
    fractional: bool = False,
    tolerance: Number | float = 0,
    all_pairs: bool | None = None,
    ilp: bool | None = None,
    time_limit: float = 30,
    rivals: Iterable[Realization] = (),
    progress: Progress | None = None,
    ratio: Ratio | str | None = None,
) -> Report:
    """Judge an answer. Raises ``Contradiction`` if the checks disagree with each other.

    ``fractional`` allows any non-negative counts. With a ``tolerance``, each count stands for
    any value so near it. ``all_pairs`` and ``ilp`` force those checks on or off; by default they
    run up to 8 terminals, and the ILP also where nothing else can decide, for ``time_limit``
    seconds. The flow check has as long, if a theorem shows the answer to be too dear anyway.
    ``rivals`` are other answers, read only if needed and never trusted: a cheaper one that passes
    the checks proves this one suboptimal. With a ``ratio``, it may cost so many times the optimum.

    >>> instance = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    >>> check(instance, Realization([("a", "b", 3)])).verdict
    'optimal'
    >>> check(instance, Realization([("a", "b", 2)])).witness
    {'pair': ['a', 'b'], 'side': ['a'], 'capacity': 2, 'required': 3}
    """
    require_types(instance, realization)
    question = question_for(instance, fractional, None if ratio is None else as_ratio(ratio))
    effort = Effort.chosen(question, all_pairs, ilp, time_limit, progress)
    judge_reading = partial(judge, question, effort, Memo(rivals))
    return with_tolerance(judge_reading, question, realization, tolerance)
