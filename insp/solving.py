"""Choose a method, and certify what it gives. The fallback on the ILP is decided here."""

import warnings

import certify
from certify import Contradiction, Instance, InvalidInput, Realization, Report, search
from certify.flow.feasibility import Progress
from certify.links import summed
from certify.problem import Link
from certify.tree import Tree
from insp.solvers import classes, direct, heuristics, splitting
from insp.solvers.rooted import Unsupported

METHODS = ("auto", "direct", "splitting", "ilp")
TIME_LIMIT = 30.0  # seconds for the ILP, which might otherwise run for hours


class UndecidedWarning(UserWarning):
    """The answer is feasible, but not proved optimal.

    To refuse such answers, turn the warning into an error:

    >>> with warnings.catch_warnings(action="error", category=UndecidedWarning):
    ...     solve(Instance([("a", "b", 5)], requirements=[("a", "b", 1)])).cost
    5
    """


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    fractional: bool = False,
    check: bool = True,
    time_limit: float = TIME_LIMIT,
) -> Realization:
    """Return an optimal realization, which is certified unless ``check`` is false.

    ``method`` is "auto", "direct", "splitting" or "ilp"; any other raises ``InvalidInput``. With
    ``fractional``, the counts of links need not be whole.

    Outside the theorem's condition, ``direct`` and ``splitting`` raise ``Unsupported``. Where
    no construction is exact, ``auto`` gives the ILP ``time_limit`` seconds; if that proves nothing,
    it returns its best feasible answer with an ``UndecidedWarning``.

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
    """Solve as ``solve`` does, and return the answer with the certifier's report.

    The report is None only if ``check`` is false and a theorem covers the construction.
    """
    if method not in METHODS:
        raise InvalidInput(f"method is {method!r}; it must be one of {', '.join(METHODS)}")
    if method == "ilp":
        try:
            return _unless_rejected(*search.by_ilp(instance, fractional, time_limit))
        except search.NoAnswer as reason:
            raise Unsupported(f"the method 'ilp' cannot solve this: {reason}") from None
    answer = _construct(instance, method, fractional)
    if answer is None:
        offers = heuristics.candidates(instance, fractional)
        return _unless_rejected(*search.best_of(instance, offers, fractional, time_limit))
    if not check:
        return answer, None
    report = certify.check(
        instance, answer, fractional=fractional, ilp=False, all_pairs=False, progress=progress
    )
    return _unless_rejected(answer, report)


def _construct(instance: Instance, method: str, fractional: bool) -> Realization | None:
    """Build an optimum by the method. If that is "auto", return None where nothing is exact."""
    if method == "splitting":
        construct = splitting.solve_fractional if fractional else splitting.solve
    else:
        construct = direct.solve_fractional if fractional else direct.solve
    try:
        return construct(instance)
    except Unsupported:
        if method != "auto":
            raise
    links = classes.optimal_links(instance, fractional)
    return None if links is None else _priced(instance, links)


def _priced(instance: Instance, links: list[Link]) -> Realization:
    """Return the links as a realization that has one row for each pair, and states its cost."""
    tree = Tree(instance)
    return Realization(summed(links), tree.cost(tree.loads(links)))


def _unless_rejected(answer: Realization, report: Report) -> tuple[Realization, Report]:
    """Return both, or raise ``Contradiction`` if our own answer was rejected: that is our bug."""
    if report.verdict == "rejected":
        raise Contradiction(f"the built-in solver's answer was rejected: {report.message}")
    return answer, report
