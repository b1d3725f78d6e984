"""How each MILP solver writes a solution: its status, its values, and how many digits it keeps."""

import re
import struct
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from certify import InvalidInput
from certify.arithmetic import exact
from insp.formats import limits, markup
from insp.formats.milp import statuses, variables
from insp.formats.milp.statuses import NO_SOLUTION
from insp.formats.milp.variables import Lines, Value, listed

FULL = 15  # digits


@dataclass(frozen=True)
class Parsed:
    status: str  # in the solver's words, or empty
    values: Iterable[Value]  # read only if the status promises some
    digits: int = FULL
    remedy: str = "its numbers are doubles, which hold no more"
    columns: int | None = None  # in the model, where variables are known only by their place
    any_point: bool = False  # the solver writes this file also if it has no solution
    delimiter: str = " "  # a semicolon suggests a decimal comma
    solver: str = ""  # a key of ``settings.SOLVERS``
    gap_left: Fraction | None = None  # relative, between the answer and the solver's bound


def _status(pattern: str, lines: Lines) -> str:
    found = re.search(pattern, "\n".join(line for _, line in lines), re.M)
    return " ".join(found[1].split()) if found else ""


def _gap(reported: object) -> Fraction | None:
    try:
        return Fraction(exact(reported))
    except ValueError:
        return None


def _between(lines: Lines, first: str, last: str | None) -> Iterator[tuple[int, str]]:
    """The lines after the one that starts a section, up to the one that must end it."""
    rest = iter(lines)
    if not any(re.match(first, line) for _, line in rest):
        raise InvalidInput("it has no values of variables; is the file cut short?")
    for number, line in rest:
        if last and re.match(last, line):
            return
        yield number, line
    if last and not re.match(last, ""):
        raise InvalidInput("the variables have no end; is the file cut short?")


def _cbc(lines: Lines) -> Parsed:
    status = _status(r"\A\s*(.*) - objective value(?! 1e\+50| \d{51})", lines)
    status = status or _status(r"\A\s*(.*) - objective value", lines) + NO_SOLUTION
    return Parsed(status, listed(lines), 8, _CBC)


def _cbc_table(lines: Lines) -> Parsed:
    return Parsed("", listed(lines), 8, _CBC, any_point=True)


_CBC = "CBC's saveSolution command writes them all"


def cbc_binary(data: bytes) -> Parsed | None:
    """saveSolution: two counts, the objective, then primal and dual values of rows and columns."""
    rows, columns = struct.unpack_from("ii", data) if len(data) >= 16 else (-1, -1)
    if min(rows, columns) < 0 or len(data) != 16 + 16 * (rows + columns):
        return None
    values = struct.unpack_from(f"{columns}d", data, 16 + 16 * rows)
    numbered = ((f"column {j}", j, repr(x)) for j, x in enumerate(values, 1))
    return Parsed("", numbered, columns=columns, any_point=True, solver="CBC")


def _highs(lines: Lines) -> Parsed:
    """Raw and sparse. Dual values and the basis follow under the same heading."""

    def values() -> Iterator[Value]:
        for place, (number, line) in enumerate(lines, 1):
            if heading := re.fullmatch(r"# Columns -?(\d{1,9})(?: sparse)?\s*", line):
                block = lines[place : place + int(heading[1])]
                if sum(bool(line.strip()) for _, line in block) < int(heading[1]):
                    raise InvalidInput(
                        f"line {number}: fewer values follow; is the file cut short?"
                    )
                yield from listed(block)
                return
        raise InvalidInput("there is no '# Columns'; is the file cut short?")

    status = _status(r"\A\s*Model status\s+(.*)", lines)
    point = _status(r"^# Primal solution values\n(\w+)", lines)
    empty = point == "None" or (point == "Infeasible" and statuses.claim(status) != "optimal")
    gap = _gap(_status(r"^MIP_rel_gap (\S+)", lines))
    return Parsed(status + NO_SOLUTION if empty else status, values(), gap_left=gap)


def _highs_pretty(lines: Lines) -> Parsed:
    """Index, [status], lower, upper, primal, [dual], [type], name."""
    status, values = _status(r"^Model status: (.*)", lines), []
    for number, line in _between(lines, "Columns", "Rows"):
        if (fields := line.split()) and fields[0].isdigit():
            numbers = [field for field in fields[1:-1] if not field.isalpha() or field == "inf"]
            if len(numbers) < 3:
                return Parsed(status + NO_SOLUTION, ())
            values.append((f"line {number}", fields[-1], numbers[2]))
    percent = _gap(_status(r"^MIP rel gap: (\S+)%", lines))
    gap = None if percent is None else percent / 100
    remedy = "HiGHS's raw style, write_solution_style=0, has them all"
    return Parsed(status, values, 6, remedy, gap_left=gap)


def _highs_old(lines: Lines) -> Parsed:
    rows = enumerate(_between(lines, "Columns", "Rows"), 1)
    values = ((f"line {n}", j, line.partition(" ")[0]) for j, (n, line) in rows)
    status = "" if _status(r"^(T) Primal solution", lines) else "no solution"
    columns = int(_status(r"\A\s*(\d{1,9}) ", lines) or 0)
    return Parsed(status, values, columns=columns, any_point=True)


def _glpk_raw(lines: Lines) -> Parsed:
    """glpsol -w, and HiGHS in that style. A basic solution has a status before each value."""
    summary = _status(r"^s (.*)", lines).split() + [""] * 4
    kind, columns, flags = summary[0], summary[2], summary[3:]
    status = "optimal" if flags[:2] == ["f", "f"] else statuses.GLPK.get(flags[0], "undefined")

    def values() -> Iterator[Value]:
        for number, line in _between(lines, "s ", "e o f"):
            if (fields := [*line.split(), "", "", "", ""])[0] == "j" and fields[1].isdecimal():
                yield f"line {number}", int(fields[1][:9]), fields[3 if kind == "bas" else 2]

    said = _status(r"^c Status: *(.*)", lines) or status
    return Parsed(said, values(), columns=int(columns[:9]) if columns.isdecimal() else 0)


def _glpk_report(lines: Lines) -> Parsed:
    """glpsol -o, and HiGHS in that style. A long name has its values on the next line."""

    def values() -> Iterator[Value]:
        name = ""
        for number, line in _between(lines, r" *No\. +Column name", r"\s*$"):
            fields = line.split()
            if not name and not line.startswith("--") and len(fields) > 1:
                name, fields = fields[1], fields[2:]
            if name and (numbers := [f for f in fields if not (f.isalpha() or f == "*")]):
                yield f"line {number}", name, numbers[0]
                name = ""

    return Parsed(_status(r"^Status: *(.*)", lines), values(), 6, "glpsol -w FILE writes them all")


def _lp_solve(lines: Lines) -> Parsed:
    """It says nothing of an optimum, and speaks up for anything else. The last block counts."""
    status = _status(rf"^({statuses.LP_SOLVE})\s*$", lines)
    starts = [i for i, (_, line) in enumerate(lines) if line.startswith("Actual values of the var")]
    if not starts and not status:
        raise InvalidInput("it has no values of variables; give lp_solve the option -S3")
    block = _between(lines[starts[-1] :], "Actual", r"\s*$") if starts else iter(())
    status = (status or "optimal") if starts else status + NO_SOLUTION
    return Parsed(
        status, listed(list(block)), 6, "lp_solve prints no more, but its library has them"
    )


def _scip(lines: Lines) -> Parsed:
    status = _status(r"^solution status: *(.*)", lines)
    empty = _status(r"^(no solution) available", lines)
    return Parsed(status + NO_SOLUTION if empty else status, listed(lines))


def _gurobi(lines: Lines) -> Parsed:
    return Parsed("", listed(lines))


def _bare(lines: Lines) -> Parsed:
    """Names and values from a script. With an exponent, it is likely printf's six digits."""
    short = any("e+" in line for _, line in lines)
    status = _status(r"(?i)^\W*+(?:solution |model )?status\W++([a-z][a-z -]*+)\W*+$", lines)
    remedy = "print the values with 17 digits"
    delimiter = ";" if any(";" in line for _, line in lines if variables.are_in(line)) else " "
    digits = 6 if short else FULL
    return Parsed(status, variables.tabled(lines), digits, remedy, delimiter=delimiter)


class Dialect(NamedTuple):
    solver: str
    start: str  # a pattern
    read: Callable[[Lines], Parsed]


_DIALECTS = [
    Dialect("HiGHS", r"Model status[ \t]*+\n", _highs),
    Dialect("HiGHS", r"Columns\n", _highs_pretty),
    Dialect("HiGHS", r"\d+ \d+ : Number of columns and rows", _highs_old),
    Dialect("GLPK", r"(?>c(?: [^\n]*+)?\n){0,50}+s (?:mip|bas|ipt) ", _glpk_raw),
    Dialect("GLPK", r"Problem:[^\n]*\nRows: ", _glpk_report),
    Dialect("SCIP", r"solution status:|objective value:|no solution available|=obj=", _scip),
    Dialect("CBC", r"[^\n]{0,80} - objective value", _cbc),
    Dialect("lp_solve", r"Model name: ", _lp_solve),
    Dialect("CBC", r"name,solution\n", _cbc_table),
    Dialect("Gurobi", r"# (?:Solution|Objective|MIP start)", _gurobi),
    Dialect("", r"[yf]_\d+_\d[\d_]*+[ \t]++\S++\n", _bare),
    Dialect(
        "lp_solve",
        r"(?:[^\n]*+\n){0,60}?"
        rf"(?:{statuses.LP_SOLVE_VALUES}|(?:{statuses.LP_SOLVE})(?:\n|\Z))",
        _lp_solve,
    ),
]
STARTS = [re.compile(rf"\s*+(?:{dialect.start})") for dialect in _DIALECTS]
# What follows a log and has no name of a variable to show that it is a solution.
_NAMELESS = re.compile(r"^(?:s (?:mip|bas|ipt) \d|\d+ \d+ : Number of columns)", re.M)
_LP_SOLVE_VALUES = "\nActual values of the variables"


def recognise(text: str) -> Parsed | None:
    """Read a solver's text file, which may follow its log. Return None if it is no such file."""
    text = text.replace("\xa0", " ").replace("\u2013", "-")  # as pasted from a document
    for start, dialect in zip(STARTS, _DIALECTS, strict=True):
        if start.match(text):
            return _read(dialect, _numbered(text))
    if _LP_SOLVE_VALUES in text:
        return _read(_DIALECTS[-1], _numbered(text))
    return _after_log(text)


def _after_log(text: str) -> Parsed | None:
    """Read from the last heading above the values, as a log may have lines that are like one."""
    values = _NAMELESS.search(text) or variables.ROW.search(text)
    if values is None:
        return None
    lines = _numbered(text)
    first_value = text.count("\n", 0, values.start())
    offsets = list(accumulate((len(line) + 1 for _, line in lines[:first_value]), initial=0))
    named = [(re.compile(d.start), d) for d in _DIALECTS if d.solver not in ("", "lp_solve")]
    for index in reversed(range(first_value + 1)):
        for start, dialect in named:
            if start.match(text, offsets[index]):
                # A heading may have several lines, each of which could begin a file.
                top = index
                while top and dialect.solver != "CBC" and start.match(text, offsets[top - 1]):
                    top -= 1
                return _read(dialect, lines[top:])
    return None


def table(text: str) -> Parsed:
    """Read a table of the model's variables, as a user's script may write it."""
    return _bare(_numbered(text))


def _numbered(text: str) -> Lines:
    limits.require_at_most(text.count("\n"), 2 * limits.MAX_LINES, "lines")
    return list(enumerate(text.split("\n"), 1))


def _read(dialect: Dialect, lines: Lines) -> Parsed:
    return replace(dialect.read(lines), solver=dialect.solver)


def cplex(text: str) -> Parsed:
    """Of a pool of solutions, the first is the incumbent."""
    solutions: list[list[Value]] = [[]]
    said = []

    def visit(element: markup.Element) -> None:
        if element.tag == "variable":
            name, value = (element.attributes.get(key, "") for key in ("name", "value"))
            solutions[-1].append((f"line {element.line}", name, value))
        elif element.tag == "variables":
            solutions.append([])
        elif element.tag == "header":
            said.append(element.attributes.get("solutionStatusString", ""))

    markup.walk(text, visit)
    if len(solutions) == 1:
        raise InvalidInput("this XML is not a CPLEX solution: it has no <variables>")
    return Parsed(said[0] if said else "", solutions[0], solver="CPLEX")


def gurobi_json(data: dict[str, Any]) -> Parsed:
    info, entries = data["SolutionInfo"], data.get("Vars")
    code = info.get("Status") if isinstance(info, dict) else None
    status = statuses.GUROBI.get(code, "stopped") if isinstance(code, int) else ""
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        return Parsed(status + NO_SOLUTION, ())
    values = ((f"Vars[{i}]", str(e.get("VarName")), e.get("X")) for i, e in enumerate(entries))
    gap = _gap(info.get("MIPGap")) if isinstance(info, dict) else None
    return Parsed(status, values, solver="Gurobi", gap_left=gap)
