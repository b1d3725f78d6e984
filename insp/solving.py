"""Choose a method, and certify what it gives. The fallback on the ILP is decided here."""

import warnings
from dataclasses import replace
from time import monotonic

from certify import Contradiction, Instance, InvalidInput, Realization, Report
from certify import check as certify_answer
from certify.feasibility import Network, Progress
from certify.ilp import NoVote, optimize
from certify.numbers import Number
from certify.problem import Link
from certify.report import Check
from certify.trial import Trial
from insp.solvers import direct, heuristics, splitting
from insp.solvers.rooted import Unsupported

METHODS = ("auto", "direct", "splitting", "ilp")
TIME_LIMIT = 30.0


class UndecidedWarning(UserWarning):
    """The answer is feasible, but not proved optimal."""


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    fractional: bool = False,
    check: bool = True,
    time_limit: float = TIME_LIMIT,
) -> Realization:
    """An optimal realization, certified unless ``check`` is false.

    Outside the theorem's condition, ``direct`` and ``splitting`` raise ``Unsupported``. ``auto``
    gives the ILP ``time_limit`` seconds; if that proves nothing, it returns its best feasible
    answer with an ``UndecidedWarning``.

    >>> solve(Instance([("a", "b", 5)], requirements=[("a", "b", 3)])).cost
    15
    """
    realization, report = solve_and_report(instance, method, fractional, check, time_limit)
    if report is not None and report.verdict == "undecided":
        warnings.warn(report.message, UndecidedWarning, stacklevel=2)
    return realization


def solve_and_report(
    instance: Instance,
    method: str = "auto",
    fractional: bool = False,
    check: bool = True,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> tuple[Realization, Report | None]:
    """The report is None only for a construction that a theorem covers, left unchecked."""
    if method not in METHODS:
        raise InvalidInput(f"method is {method!r}; it must be one of {', '.join(METHODS)}")
    if method == "ilp":
        return _search(instance, fractional, time_limit, insist=True)
    try:
        realization = _construct(instance, method, fractional)
    except Unsupported:
        if method != "auto":
            raise
        return _search(instance, fractional, time_limit, insist=False)
    if not check:
        return realization, None
    report = _certified(instance, realization, fractional, progress)
    return realization, report


def _construct(instance: Instance, method: str, fractional: bool) -> Realization:
    solver = splitting if method == "splitting" else direct
    construct = solver.solve_fractional if fractional else solver.solve
    realization: Realization = construct(instance)
    return realization


def _certified(
    instance: Instance, realization: Realization, fractional: bool, progress: Progress | None = None
) -> Report:
    report = certify_answer(
        instance, realization, fractional=fractional, ilp=False, all_pairs=False, progress=progress
    )
    if report.verdict == "rejected":
        raise Contradiction(f"the built-in solver's answer was rejected: {report.message}")
    return report


def _search(
    instance: Instance, fractional: bool, time_limit: float, insist: bool
) -> tuple[Realization, Report]:
    """Start from the best quick answer, and let the ILP prove it or beat it."""
    trial = Trial(instance, fractional)
    offers = [list(offer.links) for offer in heuristics.candidates(instance, fractional)]
    if not Network(instance.terminals, instance.existing).violation(trial.forest):
        offers.insert(0, [])
    links = min(offers, key=trial.cost)
    optimum = None
    note = Check("ilp", "skipped", "the verdict does not need it")
    if insist or trial.cost(links) not in (trial.bound.value, trial.bound.optimum):
        try:
            known = None if insist else trial.cost(links)
            found = optimize(instance, trial.tree, trial.forest, fractional, known, time_limit)
            optimum, links = found.value, links if found.links is None else found.links
            note = Check("ilp", "passed", "it found nothing cheaper")
        except NoVote as reason:
            if insist:
                raise Unsupported(f"the method 'ilp' cannot solve this: {reason}") from None
            if reason.links is not None:
                links = min(links, _mended(trial, reason.links, links), key=trial.cost)
            note = Check("ilp", "skipped", f"no vote: {reason}")

    realization = Realization(links, trial.cost(links))
    report = _certified(instance, realization, fractional)
    report = replace(report, checks=(*report.checks[:-1], note))
    return realization, report if optimum is None else _with_optimum(report, optimum)


def _with_optimum(report: Report, optimum: Number) -> Report:
    """Add the ILP's result to a report made without it, which saves solving it twice."""
    if optimum != report.cost or optimum < report.lower_bound:
        raise Contradiction("the ILP's optimum does not match its answer or the closed form")
    message = "feasible, and the ILP found nothing cheaper"
    return replace(
        report, verdict="optimal", message=message, lower_bound=optimum, ilp_optimum=optimum
    )


def _mended(trial: Trial, links: list[Link], fallback: list[Link]) -> list[Link]:
    """Make an unfinished ILP's last solution feasible: fill each short cut by its cheapest link."""
    terminals, deadline = trial.instance.terminals, monotonic() + 5
    while monotonic() < deadline:
        present = [*links, *trial.instance.existing]
        if not (violation := Network(terminals, present).violation(trial.forest)):
            return links
        (_, _, required), side = violation
        short = required - sum(n for u, v, n in present if (u in side) != (v in side))
        offers = [[(u, v, short)] for u in sorted(side) for v in terminals if v not in side]
        links = links + min(offers, key=trial.cost)
    return fallback
