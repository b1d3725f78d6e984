"""The kernel, for the data classes.

It hands an ``Instance`` and a ``Realization`` to the kernel as they are, and turns whatever a
damaged proof raises there into ``InvalidProof``. It adds no rule, and next to no time.
"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from certify import kernel
from certify.kinds import question_for
from certify.problem import Instance, Realization, require_types


class InvalidProof(Exception):
    """The proof does not hold. That says nothing about the answer."""


@dataclass(frozen=True)
class Proved:
    """What a proof has shown. It is about ``fractional`` counts, or about whole ones."""

    verdict: Literal["optimal", "rejected"]
    fault: str | None
    fractional: bool

    def __bool__(self) -> bool:
        """Return whether it is optimal, so that ``assert verify(...)`` passes no wrong answer."""
        return self.verdict == "optimal"


def verify(
    instance: Instance, realization: Realization, proof: Any, *, fractional: bool | None = None
) -> Proved:
    """Check a proof, as ``json.load`` gives it, or raise ``InvalidProof``.

    A proof says whether counts may be fractional. Give ``fractional`` to accept only one kind.

    >>> instance = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    >>> proof = {"format": "insp-proof/1", "claim": "infeasible", "fractional": False}
    >>> verify(instance, Realization([("a", "b", 2)]), {**proof, "side": ["a"]})
    Proved(verdict='rejected', fault='infeasible', fractional=False)
    """
    require_types(instance, realization)
    return verified(question_for(instance).problem, realization, proof, fractional)


def verified(
    problem: kernel.Problem, answer: Realization, proof: Any, fractional: bool | None
) -> Proved:
    """Do as ``verify`` does, on an instance that is already in the kernel's form."""
    claimed = None if answer.cost is None else Fraction(answer.cost)
    rounded = isinstance(answer.cost, Decimal)
    try:
        claim = kernel.verify(problem, (answer.links, claimed, rounded), proof, fractional)
    except kernel.Invalid as error:
        raise InvalidProof(str(error)) from None
    except (TypeError, ValueError, LookupError) as error:
        kind = "missing or unknown" if isinstance(error, KeyError) else type(error).__name__
        cause = f"{kind}: {str(error)[:100]}"
        raise InvalidProof(f"it does not follow the format {kernel.FORMAT} ({cause})") from None
    if claim == "optimal":
        return Proved("optimal", None, proof["fractional"])
    return Proved("rejected", claim, proof["fractional"])
