"""The one layer that knows of rounding. It only chooses which exact readings to have judged.

With a tolerance, each listed count is an interval. The answer is ``optimal`` if one reading of it
is: the simplest numbers in the intervals, or the counts as given. It is ``rejected`` if one fault
holds for *every* reading. Connectivity and cost both grow with each count, so the top of the
intervals decides whether all are infeasible, and the bottom whether all are too dear. Anything else
is ``undecided``. That takes up to three verdicts, which share their work on the optimum.

A count that was printed with few digits is an interval in the same way, and so is a claimed cost
that is written as a float, with or without a tolerance.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from certify.arithmetic import Number, exact, show
from certify.kernel import CLAIM_SLACK
from certify.links import summed
from certify.problem import InvalidInput, Link, Realization
from certify.question import Question
from certify.report import Report
from certify.trial import Reading, Span

MAX_DENOMINATOR = 64  # of the fractions that a count is rounded to; each is tried in turn
_HALF = Fraction(1, 2)  # a margin from which an interval can hold two whole numbers


def with_tolerance(
    judge: Callable[[Reading], Report],
    question: Question,
    answer: Realization,
    tolerance: Number | float,
) -> Report:
    """Return the verdict on an answer whose counts may each be off by the tolerance."""
    tolerance = exact(tolerance)
    if not 0 <= tolerance < _HALF:
        raise InvalidInput(f"tolerance is {show(tolerance)}; it must be at least 0 and below 0.5")
    if not tolerance and not answer.rounding:
        return judge(_as_written(answer))

    errors = answer.rounding.errors if answer.rounding else [0] * len(answer.links)
    margins = [tolerance + error for error in errors]
    given = _without_tiny_negatives(answer.links, margins)
    if question.malformed(given):
        return judge(_one_reading(answer, given))
    counts = readings(answer.links, margins, question.fractional)
    # With units missing, no one reading speaks for the solver, even if it happens to be right.
    if _lacks_units(errors, question.fractional):
        return judge(_every_reading(answer, counts, margins))
    if question.fractional:  # what is right as it stands is not rounded
        report = judge(_one_reading(answer, given))
        if report:
            return _noting_rounding(report, given, answer, margins)
    report = judge(_one_reading(answer, counts.simplest))
    has_other_readings = counts.lowest != counts.highest
    # Even a single whole reading may have been priced at other, fractional values.
    if report.fault == "wrong-cost" or (report.fault and has_other_readings):
        report = judge(_every_reading(answer, counts, margins))
    return _noting_rounding(report, counts.simplest, answer, margins)


@dataclass(frozen=True)
class Readings:
    """The same pairs three times, with the least, the simplest and the greatest counts."""

    lowest: list[Link]
    simplest: list[Link]
    highest: list[Link]


def readings(links: Sequence[Link], margins: list[Number], fractional: bool) -> Readings:
    """Return the counts that each pair may have, if each link may be off by its margin."""
    intervals = list(zip(links, margins, strict=True))
    lowest = summed((u, v, max(0, n - margin)) for (u, v, n), margin in intervals)
    given = summed((u, v, max(0, n)) for u, v, n in links)
    highest = summed((u, v, n + margin) for (u, v, n), margin in intervals)
    counts = Readings([], [], [])
    for (u, v, low), (_, _, count), (_, _, high) in zip(lowest, given, highest, strict=True):
        if not fractional:
            low = ceil(low)
            high = floor(high)
        if low > high:  # it holds no whole number, and the exact check will say so
            low = count
            high = count
        counts.lowest.append((u, v, low))
        counts.simplest.append((u, v, _simplest(low, count, high)))
        counts.highest.append((u, v, high))
    return counts


def _simplest(low: Number, given: Number, high: Number) -> Number:
    """Return the number of least denominator from ``low`` to ``high``; of several, the nearest."""
    for denominator in range(1, MAX_DENOMINATOR + 1):
        least = ceil(low * denominator)
        most = floor(high * denominator)
        if least <= most:
            numerator = min(max(least, round(given * denominator)), most)
            return exact(Fraction(numerator, denominator))
    return given


def _without_tiny_negatives(links: Sequence[Link], margins: list[Number]) -> list[Link]:
    """Return the links, with 0 for each negative count that is within its margin of 0."""
    intervals = zip(links, margins, strict=True)
    return [(u, v, 0 if -margin <= n < 0 else n) for (u, v, n), margin in intervals]


def _lacks_units(errors: Sequence[Number], fractional: bool) -> bool:
    """Return whether a count was printed with too few digits to tell its whole part."""
    worst = max(errors, default=0)
    # A whole count that is printed down to its units, and so within a half, has lost nothing.
    return worst >= _HALF if fractional else worst > _HALF


def _as_written(answer: Realization) -> Reading:
    """Return the reading with the counts as they are. A cost written as a float is rounded."""
    reading = Reading.exactly(answer)
    if isinstance(answer.cost, Decimal):
        return replace(reading, claim_slack=CLAIM_SLACK)
    return reading


def _one_reading(answer: Realization, links: list[Link]) -> Reading:
    """Return the reading with these counts. The claim may also be the cost of those written."""
    return replace(_as_written(answer), links=links, priced=(Span(answer.links, answer.links),))


def _every_reading(answer: Realization, counts: Readings, margins: list[Number]) -> Reading:
    """Return the reading that stands for all, and shows their faults on the simplest counts."""
    doubt = "rounding gives no right answer, but the tolerance could hide each fault"
    if answer.rounding:
        doubt = f"the verdict depends on digits that were not printed; {answer.rounding.remedy}"
    # The solver may have priced any values in the intervals, whole or not.
    anywhere = readings(answer.links, margins, fractional=True)
    simplest = _one_reading(answer, counts.simplest)
    return replace(
        simplest,
        priced=(*simplest.priced, Span(anywhere.lowest, anywhere.highest)),
        span=Span(counts.lowest, counts.highest),
        doubt=doubt,
    )


def _noting_rounding(
    report: Report, judged: list[Link], answer: Realization, margins: list[Number]
) -> Report:
    """Add to the message that counts were rounded, if they were."""
    if summed(judged) == summed(answer.links):
        return report
    note = f"counts were rounded by up to {show(max(margins))}"
    return replace(report, message=f"{report.message} ({note})")
