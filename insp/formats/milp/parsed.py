"""What a solver's file says, before it is matched to an instance."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic import exact
from insp.formats.milp.variables import Value

DOUBLE_DIGITS = 15  # the significant digits that a double always keeps


@dataclass(frozen=True)
class Parsed:
    """A solution in any solver's format."""

    status: str  # in the solver's words, or empty
    values: Iterable[Value]  # read only if the status promises some
    digits: int = DOUBLE_DIGITS  # the significant digits that this format prints
    remedy: str = "its numbers are doubles, which hold no more"  # how to get more digits
    columns: int | None = None  # in the model, where variables are known only by their place
    any_point: bool = False  # the solver writes this file also if it has no solution
    delimiter: str = " "  # a semicolon suggests a decimal comma
    solver: str = ""  # a key of ``settings.SOLVERS``
    gap_left: Fraction | None = None  # relative, between the answer and the solver's bound


def reported_gap(reported: object) -> Fraction | None:
    """Return a gap that a solver has written, or None if it is missing or no finite number."""
    try:
        return Fraction(exact(reported))
    except ValueError:
        return None
