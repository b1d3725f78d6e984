"""A MILP solver's solution to the model that ``model`` writes.

Only the link variables are read. The objective is the solver's opinion, in its own rounding, and
the certifier forms its own. The status says only if there is a solution, and what it is called.
"""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import Any

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import Number, exact, show
from certify.forest import spanning_requirements
from certify.problem import Rounding
from insp.formats.milp import dialects, statuses
from insp.formats.milp.parsed import Parsed
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.tables.cells import Numbers

_LINK = re.compile(r"y_(\d{1,9})_(\d{1,9})")  # a link variable, with the numbers of its terminals
_OTHER_NAME = re.compile(r"(?:f|flow|room)_\d[\d_]*|none")  # the model's flows and rows
_PLAIN_NUMBER = re.compile(r"[-+./0-9eE]*")  # no decimal comma, and no mark between thousands
_NOT_A_DIGIT = re.compile(r"\D")  # in a mantissa, the sign and the point
# The banner with which a solver's log begins.
LOG = re.compile(
    r"\s*+(?:Welcome to the CBC|GLPSOL\b|Running HiGHS|SCIP version|Gurobi Optimizer"
    r"|Welcome to IBM)"
)
# The start of a model, after any comments: in LP format or in MPS.
MODEL = re.compile(r"\s*+(?>[\\*][^\n]*+\n)*+(?:Minimize\n|NAME\b[^\n]*+\nROWS\n)")


class NoSolution(InvalidInput):
    """The file of a solver that has found no solution. Its status says why."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        said = f"it says {self.status[:100]!r}"
        if statuses.claim(self.status) == "stopped":
            return f"the solver found no solution, as it stopped and claimed no optimum: {said}"
        return f"the solver found no solution: {said}"


def parse(text: str, data: Any = None) -> Parsed | None:
    """Read a solver's file, or return None. ``data`` is the text as JSON, if it is that."""
    if isinstance(data, dict) and "SolutionInfo" in data:
        return dialects.gurobi_json(data)
    if isinstance(data, dict) and any(map(_LINK.fullmatch, data)):
        # Loosely, so that a misspelt variable is refused and not skipped.
        names = [name for name in data if name.lower().startswith("y_")]
        return Parsed("", [(f"the key {name}", name, data[name]) for name in names])
    if data is not None:
        return None
    if text.lstrip().startswith(("<?xml", "<CPLEX", "<variables")):
        return dialects.cplex(text)
    return dialects.recognise(text)


def realization(parsed: Parsed, instance: Instance, reading: Reading | None = None) -> Realization:
    """Return the links that a solution buys, each with the error of its printed digits."""
    if not statuses.has_point(parsed.status):
        raise NoSolution(parsed.status.strip(", "))
    counts = _link_values(parsed, instance)
    texts = [str(value) for _, value in counts.values()]
    reading = reading or Reading(Role.ANSWER)
    # Solvers write a decimal point. Only a locale or a spreadsheet leaves anything to settle.
    is_plain = parsed.delimiter != ";" and all(_PLAIN_NUMBER.fullmatch(text) for text in texts)
    is_local = reading.options.decimal is not None or not is_plain
    numbers = Numbers(texts, parsed.delimiter, reading)
    links = []
    errors = []
    for (i, j), (place, value) in counts.items():
        where = f"{place}: y_{i}_{j}"
        try:
            count = numbers.read(str(value), where) if is_local else exact(value)
        except InvalidInput:  # a ValueError too, but it names its place already
            raise
        except ValueError as error:
            raise InvalidInput(f"{where}: {error}") from None
        if count:
            links.append((instance.terminals[i - 1], instance.terminals[j - 1], count))
            errors.append(_rounding_error(str(value), count, parsed.digits))
    return Realization(links, None, Rounding(tuple(errors), parsed.remedy))


def _link_values(parsed: Parsed, instance: Instance) -> dict[tuple[int, int], tuple[str, object]]:
    """Return the place and the value of each ``y_i_j``, by ``i`` and ``j``."""
    size = len(instance.terminals)
    in_order = [] if parsed.columns is None else _link_columns(instance, parsed.columns)
    counts = {}
    for place, variable, value in parsed.values:
        if not isinstance(variable, int):
            name = variable
        elif 1 <= variable <= len(in_order):
            name = in_order[variable - 1]
        else:
            continue  # the column of a flow
        if _OTHER_NAME.fullmatch(name):
            continue
        link = _LINK.fullmatch(name)
        if not link or not 1 <= int(link[1]) < int(link[2]) <= size:
            raise InvalidInput(f"{place}: this instance's model has no variable {name[:40]!r}")
        ends = int(link[1]), int(link[2])
        if ends in counts:
            raise InvalidInput(f"{place}: {name} has a value already")
        counts[ends] = place, value
    return counts


def _link_columns(instance: Instance, columns: int) -> list[str]:
    """Return the names of the first columns, for a file that has only their numbers.

    The links come first in the model, and every solver keeps that order.
    """
    size = len(instance.terminals)
    pairs = size * (size - 1) // 2
    flows = len(spanning_requirements(instance))
    expected = pairs * (1 + 2 * flows)  # a pair has its links, and each flow in both directions
    if columns != expected:
        raise InvalidInput(
            f"it has {columns:,} columns, but this instance's model has {expected:,}"
        )
    return [f"y_{i}_{j}" for i, j in combinations(range(1, size + 1), 2)]


def _rounding_error(text: str, count: Number, digits: int) -> Number:
    """Return half a unit of the last digit that was printed, or dropped as a trailing zero."""
    if "/" in text:
        return 0
    mantissa = text.lower().partition("e")[0]
    printed = len(_NOT_A_DIGIT.sub("", mantissa).lstrip("0"))
    magnitude = Decimal(show(count)).adjusted()
    last_place = magnitude - max(digits, printed) + 1
    return exact(Fraction(10) ** last_place / 2)
