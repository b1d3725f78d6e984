"""Assertions for a user's own tests."""

from collections.abc import Callable, Sequence
from typing import Any

from certify import Instance, InvalidInput, Report, check
from certify.arithmetic import Number
from insp import evidence
from insp.solvers.classes import rivals
from insp.targets.answers import Ambiguous, as_realization


def assert_optimal(
    instance: Instance,
    answer: Any,
    *,
    fractional: bool = False,
    tolerance: Number | float = 0,
    ratio: Number | float | str | None = None,
) -> Report:
    """Raise ``AssertionError`` with the evidence unless the answer is certified optimal.

    ``answer`` is a ``Realization``, a list of ``(u, v, count)``, a dict, a matrix or a networkx
    graph. With a ``ratio``, it may cost so many times the optimum. ``fractional`` and
    ``tolerance`` are as for ``certify.check``, whose report is returned.

    >>> pair = Instance([("a", "b", 5)], ["a", "b"], [("a", "b", 2)])
    >>> assert_optimal(pair, [("a", "b", 2)]).cost
    10
    >>> assert_optimal(pair, [("a", "b", 1)])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: infeasible: ...
    """
    __tracebackhide__ = True
    try:
        realization = as_realization(answer, instance)
    except InvalidInput as error:
        fault = "undecided" if isinstance(error, Ambiguous) else "malformed"
        raise AssertionError(f"{fault}: {error}") from None
    report = check(
        instance,
        realization,
        fractional=fractional,
        tolerance=tolerance,
        ratio=ratio,
        rivals=rivals(instance, fractional),
    )
    if not report:
        fault = report.fault or report.verdict
        raise AssertionError(evidence.failure(fault, report.message, instance, realization, report))
    return report


def assert_solves(
    solver: Callable[..., Any] | str,
    instance: Instance,
    *,
    after: Sequence[Instance] | None = None,
    **settings: Any,
) -> None:
    """Raise ``AssertionError`` if a campaign would blame the solver for this case.

    It runs in a process of its own, so it may crash or hang. ``solver`` and the settings are as for
    the pytest fixture. With ``after``, it gets those cases first, and this one several times.

    >>> pair = Instance([("a", "b", 5)], ["a", "b"], [("a", "b", 2)])
    >>> assert_solves(lambda instance: instance.requirements, pair)
    """
    __tracebackhide__ = True
    from insp.campaign.plan import target_and_limits
    from insp.targets.judge import Judge

    target, _ = target_and_limits(solver if isinstance(solver, str) else "auto", settings)
    if callable(solver):
        target = target.with_function(solver, "function", "")
    judge = Judge(target)
    try:
        if after is None:
            outcome = judge.run_confirmed(instance)
        else:
            outcome = judge.run_confirmed_after(after, instance)
    finally:
        judge.runner.close()
    if outcome.identity:
        text = evidence.failure(
            outcome.identity.fault,
            outcome.message,
            instance,
            outcome.run.answer,
            outcome.report,
            outcome.run.errors,
        )
        raise AssertionError(text)
