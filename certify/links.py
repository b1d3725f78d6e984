"""Read an answer's links: are they between terminals, and are they whole?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify.numbers import Number, distance, exact, show
from certify.problem import Instance, Link, Realization, nearest

ROUNDING = Fraction(1, 10**4)  # an error below this is probably a float's


@dataclass(frozen=True)
class Fault:
    name: str
    message: str
    witness: dict[str, Any]


def malformed(instance: Instance, realization: Realization, tolerance: Number) -> Fault | None:
    terminals = set(instance.terminals)
    nodes = terminals.union(*(edge[:2] for edge in instance.tree))
    for u, v, count in realization.links:
        if u not in nodes or v not in nodes:
            name = v if u in nodes else u
            rule, cause = "unknown node", f"{name!r} is not in the tree{nearest(name, terminals)}"
        elif u == v:
            continue
        elif not (u in terminals and v in terminals):
            rule, cause = "non-terminal node", f"{v if u in terminals else u!r} is not a terminal"
        elif count < -tolerance:
            rule, cause = "negative count", f"the count {show(count)} is negative{advice(-count)}"
        else:
            continue
        witness = {"link": [u, v], "count": count, "rule": rule}
        return Fault("malformed", f"link {u!r} - {v!r}: {cause}", witness)
    return None


def summed(realization: Realization, tolerance: Number = 0, fractional: bool = False) -> list[Link]:
    """One link for each pair, without loops, rounded if it is within the tolerance."""
    counts: dict[tuple[str, str], Number] = {}
    for u, v, count in realization.links:
        if u != v:
            pair = (v, u) if (v, u) in counts else (u, v)
            counts[pair] = counts.get(pair, 0) + (max(count, 0) if tolerance else count)
    return [(u, v, _rounded(n, tolerance, fractional)) for (u, v), n in counts.items()]


def not_whole(links: list[Link]) -> Fault | None:
    """The link that is farthest from a whole number, if any is not one."""
    if not (broken := [link for link in links if link[2].denominator != 1]):
        return None
    u, v, count = max(broken, key=lambda link: distance(link[2], round(link[2])))
    message = f"link {u!r} - {v!r} has the count {show(count)}, which is not a whole number"
    message += advice(distance(count, round(count)))
    return Fault("fractional", message, {"link": [u, v], "count": count})


def advice(error: Number) -> str:
    """Suggest a tolerance that would cover a tiny error."""
    if error >= ROUNDING:
        return ""
    digits = next(d for d in (6, 5, 4) if error * 10**d <= 1)
    return f"; if this is rounding, try --tolerance 1e-{digits}"


def _rounded(count: Number, tolerance: Number, fractional: bool) -> Number:
    if tolerance:
        for denominator in range(1, 65 if fractional else 2):
            near = Fraction(round(count * denominator), denominator)
            if abs(near - count) <= tolerance:
                return exact(near)
    return exact(count)
