"""Tell which MILP solver wrote a text, and read the formats that are binary, XML or JSON."""

import re
import struct
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

from certify import InvalidInput
from insp.formats import limits, markup
from insp.formats.milp import statuses, text_readers, variables
from insp.formats.milp.parsed import Parsed, reported_gap
from insp.formats.milp.statuses import NO_SOLUTION
from insp.formats.milp.variables import Lines, Value


class Dialect(NamedTuple):
    """A text format of solutions."""

    solver: str  # "" for a user's script
    start: str  # a pattern for the first lines of such a file
    read: Callable[[Lines], Parsed]


# Comments, and then the line "s KIND ...". Real files have far fewer than 50 comments.
_GLPK_RAW_START = r"(?>c(?: [^\n]*+)?\n){0,50}+s (?:mip|bas|ipt) "
# SCIP's shell writes the status first, and its library the objective. MIPLIB's files have "=obj=".
_SCIP_START = r"solution status:|objective value:|no solution available|=obj="
_SCRIPT_START = r"[yf]_\d+_\d[\d_]*+[ \t]++\S++\n"  # a variable of the model, and its value
# lp_solve has no heading, so look among the first lines for its objective or its status.
_LP_SOLVE_START = (
    rf"(?:[^\n]*+\n){{0,60}}?(?:{statuses.LP_SOLVE_VALUES}|(?:{statuses.LP_SOLVE})(?:\n|\Z))"
)
_LP_SOLVE = Dialect("lp_solve", _LP_SOLVE_START, text_readers.lp_solve)

# The first that matches is taken, so the loosest come last.
_DIALECTS = [
    Dialect("HiGHS", r"Model status[ \t]*+\n", text_readers.highs_raw),
    Dialect("HiGHS", r"Columns\n", text_readers.highs_pretty),
    Dialect("HiGHS", r"\d+ \d+ : Number of columns and rows", text_readers.highs_old),
    Dialect("GLPK", _GLPK_RAW_START, text_readers.glpk_raw),
    Dialect("GLPK", r"Problem:[^\n]*\nRows: ", text_readers.glpk_report),
    Dialect("SCIP", _SCIP_START, text_readers.scip),
    Dialect("CBC", r"[^\n]{0,80} - objective value", text_readers.cbc),
    Dialect("lp_solve", r"Model name: ", text_readers.lp_solve),
    Dialect("CBC", r"name,solution\n", text_readers.cbc_table),
    Dialect("Gurobi", r"# (?:Solution|Objective|MIP start)", text_readers.gurobi),
    Dialect("", _SCRIPT_START, text_readers.script),
    _LP_SOLVE,
]
STARTS = [re.compile(rf"\s*+(?:{dialect.start})") for dialect in _DIALECTS]  # after any spaces
# The summary line of GLPK's raw style or HiGHS's old one. They name no variable, so only this
# shows where such a solution follows a log.
_NAMELESS = re.compile(r"^(?:s (?:mip|bas|ipt) \d|\d+ \d+ : Number of columns)", re.M)
_LP_SOLVE_HEADING = "\nActual values of the variables"

_CBC_HEADER = struct.Struct("iid")  # the numbers of rows and columns, and the objective
_PRIMAL_AND_DUAL = struct.calcsize("dd")  # the bytes that each row and each column takes


def recognise(text: str) -> Parsed | None:
    """Read a solver's text file, which may follow its log. Return None if it is no such file."""
    text = text.replace("\xa0", " ").replace("\u2013", "-")  # as pasted from a document
    for start, dialect in zip(STARTS, _DIALECTS, strict=True):
        if start.match(text):
            return _read(dialect, _numbered(text))
    if _LP_SOLVE_HEADING in text:
        return _read(_LP_SOLVE, _numbered(text))
    return _after_log(text)


def _after_log(text: str) -> Parsed | None:
    """Read from the last heading above the values, as a log may have lines that are like one."""
    values = _NAMELESS.search(text) or variables.ROW.search(text)
    if values is None:
        return None
    lines = _numbered(text)
    first_value = text.count("\n", 0, values.start())
    offsets = list(accumulate((len(line) + 1 for _, line in lines[:first_value]), initial=0))
    headed = [(re.compile(d.start), d) for d in _DIALECTS if d.solver not in ("", "lp_solve")]
    for index in reversed(range(first_value + 1)):
        for start, dialect in headed:
            if start.match(text, offsets[index]):
                # A heading may have several lines, each of which could begin a file.
                # CBC's has one, and a like line above it belongs to the log.
                top = index
                while top and dialect.solver != "CBC" and start.match(text, offsets[top - 1]):
                    top -= 1
                return _read(dialect, lines[top:])
    return None


def table(text: str) -> Parsed:
    """Read a table of the model's variables, as a user's script may write it."""
    return text_readers.script(_numbered(text))


def _numbered(text: str) -> Lines:
    """Return the lines with their numbers, unless there are too many."""
    limits.require_at_most(text.count("\n"), 2 * limits.MAX_LINES, "lines")
    return list(enumerate(text.split("\n"), 1))


def _read(dialect: Dialect, lines: Lines) -> Parsed:
    return replace(dialect.read(lines), solver=dialect.solver)


def cbc_binary(data: bytes) -> Parsed | None:
    """Read what CBC's saveSolution writes, or return None if the size does not fit that.

    After the header come the rows' primal and dual values, and then those of the columns.
    """
    if len(data) < _CBC_HEADER.size:
        return None
    rows, columns, _objective = _CBC_HEADER.unpack_from(data)
    columns_start = _CBC_HEADER.size + _PRIMAL_AND_DUAL * rows
    if min(rows, columns) < 0 or len(data) != columns_start + _PRIMAL_AND_DUAL * columns:
        return None
    primal = struct.unpack_from(f"{columns}d", data, columns_start)
    values = ((f"column {j}", j, repr(x)) for j, x in enumerate(primal, 1))
    return Parsed("", values, columns=columns, any_point=True, solver="CBC")


def cplex(text: str) -> Parsed:
    """Read CPLEX's XML. Of a pool of solutions, take the first, which is the incumbent."""
    solutions: list[list[Value]] = [[]]  # the last one is still being read
    said = []

    def visit(element: markup.Element) -> None:
        given = element.attributes
        if element.tag == "variable":
            value = f"line {element.line}", given.get("name", ""), given.get("value", "")
            solutions[-1].append(value)
        elif element.tag == "variables":  # it arrives as it closes
            solutions.append([])
        elif element.tag == "header":
            said.append(given.get("solutionStatusString", ""))

    markup.walk(text, visit)
    if len(solutions) == 1:
        raise InvalidInput("this XML is not a CPLEX solution: it has no <variables>")
    return Parsed(said[0] if said else "", solutions[0], solver="CPLEX")


def gurobi_json(data: dict[str, Any]) -> Parsed:
    """Read Gurobi's JSON, which has the key "SolutionInfo"."""
    info = data["SolutionInfo"]
    if not isinstance(info, dict):
        info = {}
    code = info.get("Status")
    status = statuses.GUROBI.get(code, "stopped") if isinstance(code, int) else ""
    entries = data.get("Vars")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        return Parsed(status + NO_SOLUTION, ())
    values = ((f"Vars[{i}]", str(e.get("VarName")), e.get("X")) for i, e in enumerate(entries))
    return Parsed(status, values, solver="Gurobi", gap_left=reported_gap(info.get("MIPGap")))
