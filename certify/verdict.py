"""The definition of a right answer. Read this file first."""

from collections.abc import Iterable

from certify.arithmetic import Number
from certify.effort import Effort
from certify.flow.feasibility import Progress
from certify.optimum import Oracle
from certify.problem import Instance, Realization, require_types
from certify.question import Question
from certify.report import Ratio, Report, as_ratio
from certify.tolerance import with_tolerance
from certify.trial import Trial


def judge(trial: Trial) -> Report:
    """An answer is rejected only with evidence, and optimal only with a proof. All is exact."""
    fault = (
        trial.malformed()  # its links join terminals, and no count is negative
        or trial.not_whole()  # its counts are whole
        or trial.infeasible()  # every pair has the connectivity that it requires
        or trial.mispriced()  # it costs what it claims
        or trial.suboptimal()  # nothing is known to cost less, by more than any ratio allowed
    )
    if fault:
        return trial.rejected(fault)
    if trial.meets_lower_bound():
        return trial.optimal()
    if trial.is_within_ratio():
        return trial.within_ratio()
    return trial.undecided()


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
    effort = Effort.chosen(instance, all_pairs, ilp, time_limit, progress)
    oracle = Oracle(
        Question(instance, fractional), effort, rivals, None if ratio is None else as_ratio(ratio)
    )
    return with_tolerance(judge, oracle, realization, tolerance)
