"""The five faults, each with evidence that a person can verify by hand.

A solver is blamed only through a ``Fault`` made here. A cut is added up again from the links before
it is shown, whichever check found it. Each takes time linear in the answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify.arithmetic import Number, distance, exact, show
from certify.links import capacity_across
from certify.problem import Link, Requirement
from certify.report import Contradiction, Ratio, show_ratio

ROUNDING = Fraction(1, 10**4)  # an error below this is probably a float's


@dataclass(frozen=True)
class Fault:
    """What is wrong with an answer, in words and as data."""

    name: str
    message: str
    witness: dict[str, Any]


def malformed(link: Link, rule: str, cause: str) -> Fault:
    """Return the fault of a link that cannot be bought."""
    u, v, count = link
    witness = {"link": [u, v], "count": count, "rule": rule}
    return Fault("malformed", f"link {u!r} - {v!r}: {cause}", witness)


def not_whole(links: list[Link]) -> Fault | None:
    """Return the fault of the link that is farthest from a whole number, if any is not one."""
    broken = [link for link in links if link[2].denominator != 1]
    if not broken:
        return None
    u, v, count = max(broken, key=lambda link: _distance_to_whole(link[2]))
    message = f"link {u!r} - {v!r} has the count {show(count)}, which is not a whole number"
    message += rounding_advice(_distance_to_whole(count))
    return Fault("fractional", message, {"link": [u, v], "count": count})


def infeasible(
    nodes: Sequence[str], present: list[Link], pair: Requirement, side: set[str]
) -> Fault:
    """Return the fault of a cut that the links present, new and existing, leave too small.

    The smaller side is the one shown. Raises ``Contradiction`` if the cut is large enough.
    """
    u, v, required = pair
    capacity = exact(capacity_across(present, side))
    if capacity >= required or u not in side or v in side:
        raise Contradiction(f"the cut found between {u!r} and {v!r} is not violated")
    if 2 * len(side) > len(nodes):
        side = set(nodes) - side
        u, v = v, u
    message = f"{u!r} and {v!r} need {show(required)}, but a cut between them has only "
    message += show(capacity) + rounding_advice(required - capacity)
    witness = {"pair": [u, v], "side": sorted(side), "capacity": capacity, "required": required}
    return Fault("infeasible", message, witness)


def wrong_cost(claimed: Number, cost: Number) -> Fault:
    """Return the fault of a claim that is not the cost of the links."""
    message = f"the answer claims to cost {show(claimed)}, but its links cost {show(cost)}"
    return Fault("wrong-cost", message, {"claimed": claimed, "cost": cost})


def suboptimal(
    cost: Number,
    better: Number,
    *,
    is_optimum: bool,
    cheaper: list[Link] | None,
    edges: list[dict[str, Any]],
    ratio: Ratio | None,
) -> Fault:
    """Return the fault of a cost that a ``better`` one beats by more than any ratio allowed."""
    rival = "the optimum is" if is_optimum else "another answer costs"
    message = f"it costs {show(cost)}, but {rival} {show(better)}"
    if ratio is not None:
        message += f"; a ratio of {show_ratio(ratio)} was allowed"
    witness = {
        "optimum": better if is_optimum else None,
        "edges": edges,
        "cheaper": None if cheaper is None else [list(link) for link in cheaper],
    }
    return Fault("suboptimal", message, witness)


def rounding_advice(error: Number) -> str:
    """Suggest a tolerance that would cover a tiny error. Return "" for a larger one."""
    if error >= ROUNDING:
        return ""
    digits = next(digits for digits in (6, 5, 4) if error * 10**digits <= 1)
    return f"; if this is rounding, try --tolerance 1e-{digits}"


def _distance_to_whole(count: Number) -> Number:
    return distance(count, round(count))
