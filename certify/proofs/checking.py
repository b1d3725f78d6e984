"""The kernel, for the data classes."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from certify import kernel
from certify.problem import Instance, Realization, require_types
from certify.question import problem_of


class InvalidProof(Exception):
    """The proof does not hold. That says nothing about the answer."""


@dataclass(frozen=True)
class Proved:
    """What a proof has shown. It is about ``fractional`` counts, or about whole ones."""

    verdict: Literal["optimal", "rejected"]
    fault: str | None
    fractional: bool

    def __bool__(self) -> bool:
        """True only if optimal, so that ``assert verify(...)`` cannot pass a wrong answer."""
        return self.verdict == "optimal"


def verify(
    instance: Instance, realization: Realization, proof: Any, *, fractional: bool | None = None
) -> Proved:
    """Check a proof, as ``json.load`` gives it, or raise ``InvalidProof``.

    A proof says whether counts may be fractional. Give ``fractional`` to accept only one kind.
    """
    require_types(instance, realization)
    return verified(problem_of(instance), realization, proof, fractional)


def verified(
    problem: kernel.Problem, answer: Realization, proof: Any, fractional: bool | None
) -> Proved:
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
