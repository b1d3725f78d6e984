"""The definition of a right answer. Read this file first.

An answer is ``optimal`` if its links are whole, meet every requirement, and cost exactly a proved
lower bound. It is ``rejected`` only with evidence. Anything else is ``undecided``. Where two checks
can answer the same question, both are asked, and if they disagree there is no verdict at all.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal

from certify.feasibility import Progress
from certify.ilp import SMALL
from certify.links import malformed, summed
from certify.numbers import Number, exact, show
from certify.problem import Instance, InvalidInput, Link, Realization
from certify.report import Contradiction, Report
from certify.trial import Trial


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
) -> Report:
    """Judge an answer. Raises ``Contradiction`` if the checks disagree with each other.

    ``fractional`` allows any non-negative counts. ``tolerance`` first rounds counts that are so
    near a whole number (or a simple fraction). ``all_pairs`` and ``ilp`` force those checks on or
    off; by default they run up to 8 terminals, and the ILP also where nothing else can decide,
    for ``time_limit`` seconds. ``rivals`` are other answers, read only if needed and never
    trusted: a cheaper one that passes the checks proves this one suboptimal.

    >>> instance = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    >>> check(instance, Realization([("a", "b", 3)])).verdict
    'optimal'
    >>> check(instance, Realization([("a", "b", 2)])).witness
    {'pair': ['a', 'b'], 'side': ['a'], 'capacity': 2, 'required': 3}
    """
    if not 0 <= (tolerance := exact(tolerance)) < Fraction(1, 2):
        raise InvalidInput(f"tolerance is {show(tolerance)}; it must be at least 0 and below 0.5")
    if fractional and tolerance:  # an answer that is right as it stands is not rounded
        options: dict[str, Any] = {"all_pairs": all_pairs, "ilp": ilp, "time_limit": time_limit}
        if as_given := check(instance, realization, fractional=True, **options):
            return as_given
    small = len(instance.terminals) <= SMALL
    trial = Trial(instance, fractional)
    bound = trial.bound

    fault = malformed(instance, realization, tolerance)
    links: list[Link] = []
    loads = cost = feasible = None  # feasible: the least cost of an answer known to be one
    if not fault:
        links = summed(realization, tolerance, fractional)
        loads = trial.tree.loads(links)
        cost = trial.tree.cost(loads)
        plain = small if all_pairs is None else all_pairs
        fault = trial.integrality(links) or trial.feasibility(links, plain, progress)
        if not fault:
            feasible = cost
            fault = trial.claim(realization, cost)

    rival = None
    if feasible is not None and bound.optimum is None and feasible > bound.value:
        rival = trial.cheapest(rivals, feasible)
        feasible = trial.cost(rival) if rival is not None else feasible
    needed = not fault and rival is None and bound.optimum is None and cost != bound.value
    found = trial.program((small or needed) if ilp is None else ilp, ilp, feasible, time_limit)

    optimum = _agreed(bound.value, bound.optimum, found.value if found else None, feasible)
    lower = bound.value if optimum is None else optimum
    if cost is not None and loads is not None and fault is None:
        trial.note_costs(cost, found)
        if cost > lower and (optimum is not None or rival is not None):
            better = found.links if found and found.links is not None else rival
            fault = trial.suboptimal(cost, loads, optimum, better)

    verdict: Literal["optimal", "rejected", "undecided"]
    if fault and fractional and trial.blurred(fault, links, tolerance):
        # Any number can be a right fractional count, so rounding may have caused the fault.
        verdict, fault = "undecided", None
        message = "within the tolerance of a right answer, but rounding does not give one"
    elif fault:
        verdict, message = "rejected", fault.message
    elif cost == lower:
        verdict, message = "optimal", f"feasible, and no answer costs less than {show(lower)}"
    else:
        verdict = "undecided"
        message = (
            f"feasible, but above the lower bound {show(lower)}, which may not be attainable "
            f"because {bound.reason}"
        )
    if tolerance and links and links != summed(realization):
        message += f" (counts were rounded by up to {show(tolerance)})"
    return Report(
        verdict=verdict,
        fault=fault.name if fault else None,
        message=message,
        cost=cost,
        lower_bound=lower,
        closed_form=bound.value,
        ilp_optimum=found.value if found else None,
        witness=fault.witness if fault else None,
        checks=tuple(trial.checks.values()),
    )


def _agreed(
    bound: Number, by_theorem: Number | None, by_ilp: Number | None, feasible: Number | None
) -> Number | None:
    """The optimum if it is known, after holding all the figures against each other."""
    figures = {"closed form": bound, "theorem": by_theorem, "ILP": by_ilp, "feasible": feasible}
    known = [value for value in figures.values() if value is not None]
    optima = {value for value in (by_theorem, by_ilp) if value is not None}
    if known != sorted(known) or len(optima) > 1:
        listed = (f"{name} {show(value)}" for name, value in figures.items() if value is not None)
        raise Contradiction(f"the checks disagree about the cost: {', '.join(listed)}")
    if optima:
        return optima.pop()
    return bound if feasible == bound else None
