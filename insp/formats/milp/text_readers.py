"""A reader for each text format in which a MILP solver writes a solution.

Most yield their values lazily. A file without a solution has none, and is then reported by its
status and not as cut short.
"""

import re
from collections.abc import Iterator

from certify import InvalidInput
from insp.formats.milp import statuses, variables
from insp.formats.milp.parsed import DOUBLE_DIGITS, Parsed, reported_gap
from insp.formats.milp.statuses import NO_SOLUTION
from insp.formats.milp.variables import Lines, Value, listed

_PRINTF_DIGITS = 6  # what C's %g prints
_MAX_INDEX_DIGITS = 9  # far beyond any model, and int() refuses very long numbers
_BLANK = re.compile(r"\s*$")  # a line with nothing on it


def _find(pattern: re.Pattern[str], lines: Lines) -> str:
    """Return the first group of the first match in the lines, with single spaces; or ""."""
    found = pattern.search("\n".join(line for _, line in lines))
    return " ".join(found[1].split()) if found else ""


def _section(
    lines: Lines, heading: re.Pattern[str], end: re.Pattern[str]
) -> Iterator[tuple[int, str]]:
    """Yield the lines after a heading, up to the one that must end their section."""
    rest = iter(lines)
    if not any(heading.match(line) for _, line in rest):
        raise InvalidInput("it has no values of variables; is the file cut short?")
    for number, line in rest:
        if end.match(line):
            return
        yield number, line
    if end is not _BLANK:  # the end of the file is as good as a blank line
        raise InvalidInput("the variables have no end; is the file cut short?")


# CBC

_CBC_STATUS = re.compile(r"\A\s*(.*) - objective value")  # the first line, up to its number
# The same, unless the objective is 1e50, in either notation. CBC writes that if it has no solution.
_CBC_STATUS_WITH_SOLUTION = re.compile(r"\A\s*(.*) - objective value(?! 1e\+50| \d{51})")
_CBC_DIGITS = 8
_CBC_REMEDY = "CBC's saveSolution command writes them all"


def cbc(lines: Lines) -> Parsed:
    """Read CBC's usual file: a line with the status, then a line for each variable."""
    status = _find(_CBC_STATUS_WITH_SOLUTION, lines)
    if not status:
        status = _find(_CBC_STATUS, lines) + NO_SOLUTION
    return Parsed(status, listed(lines), _CBC_DIGITS, _CBC_REMEDY)


def cbc_table(lines: Lines) -> Parsed:
    """Read CBC's CSV, which has no status."""
    return Parsed("", listed(lines), _CBC_DIGITS, _CBC_REMEDY, any_point=True)


# HiGHS

_RAW_STATUS = re.compile(r"\A\s*Model status\s+(.*)")  # the line below that heading
# "Feasible", "Infeasible" or "None", below the heading of the values.
_RAW_POINT = re.compile(r"^# Primal solution values\n(\w+)", re.M)
_RAW_GAP = re.compile(r"^MIP_rel_gap (\S+)", re.M)  # the gap that is left, as a share
_RAW_COLUMNS = re.compile(r"# Columns -?(\d{1,9})(?: sparse)?\s*")  # how many values follow
_PRETTY_STATUS = re.compile(r"^Model status: (.*)", re.M)  # the status, on its heading's line
_PRETTY_GAP = re.compile(r"^MIP rel gap: (\S+)%", re.M)  # the gap that is left, in percent
_OLD_HAS_POINT = re.compile(r"^(T) Primal solution", re.M)  # the flag is F if there is none
_OLD_COLUMNS = re.compile(r"\A\s*(\d{1,9}) ")  # the first number, which counts the columns
_COLUMNS_HEADING = re.compile("Columns")  # above the variables, in the pretty and the old style
_ROWS_HEADING = re.compile("Rows")  # below them


def highs_raw(lines: Lines) -> Parsed:
    """Read HiGHS's raw or sparse style."""
    status = _find(_RAW_STATUS, lines)
    point = _find(_RAW_POINT, lines)
    # An infeasible point that is called optimal is an answer, and a wrong one.
    if point == "None" or (point == "Infeasible" and statuses.claim(status) != "optimal"):
        status += NO_SOLUTION
    return Parsed(status, _highs_raw_values(lines), gap_left=reported_gap(_find(_RAW_GAP, lines)))


def _highs_raw_values(lines: Lines) -> Iterator[Value]:
    """Yield the first block of columns. Dual values and the basis follow under the same heading."""
    for after_heading, (number, line) in enumerate(lines, 1):
        if heading := _RAW_COLUMNS.fullmatch(line):
            promised = int(heading[1])
            block = lines[after_heading : after_heading + promised]
            filled = [line for _, line in block if line.strip()]
            if len(filled) < promised:
                raise InvalidInput(f"line {number}: fewer values follow; is the file cut short?")
            yield from listed(block)
            return
    raise InvalidInput("there is no '# Columns'; is the file cut short?")


def highs_pretty(lines: Lines) -> Parsed:
    """Read HiGHS's table of index, [status], lower, upper, primal, [dual], [type] and name."""
    status = _find(_PRETTY_STATUS, lines)
    values = []
    for number, line in _section(lines, _COLUMNS_HEADING, _ROWS_HEADING):
        fields = line.split()
        if not fields or not fields[0].isdigit():
            continue
        numbers = [field for field in fields[1:-1] if not field.isalpha() or field == "inf"]
        if len(numbers) < 3:  # the bounds alone
            return Parsed(status + NO_SOLUTION, ())
        _lower, _upper, primal = numbers[:3]
        values.append((f"line {number}", fields[-1], primal))
    percent = reported_gap(_find(_PRETTY_GAP, lines))
    gap = None if percent is None else percent / 100
    remedy = "HiGHS's raw style, write_solution_style=0, has them all"
    return Parsed(status, values, _PRINTF_DIGITS, remedy, gap_left=gap)


def highs_old(lines: Lines) -> Parsed:
    """Read HiGHS's old raw style, which has neither names nor a status."""
    rows = enumerate(_section(lines, _COLUMNS_HEADING, _ROWS_HEADING), 1)
    values = ((f"line {number}", column, line.partition(" ")[0]) for column, (number, line) in rows)
    status = "" if _find(_OLD_HAS_POINT, lines) else "no solution"
    columns = int(_find(_OLD_COLUMNS, lines) or 0)
    return Parsed(status, values, columns=columns, any_point=True)


# GLPK, and HiGHS in its styles

_GLPK_SUMMARY = re.compile(r"^s (.*)", re.M)  # "s KIND ROWS COLUMNS STATUS ...", above the values
_GLPK_END = re.compile("e o f")  # the last line of a raw file
_GLPK_COMMENTED_STATUS = re.compile(r"^c Status: *(.*)", re.M)  # the status in words, if given
_REPORT_STATUS = re.compile(r"^Status: *(.*)", re.M)  # the status in a report
_REPORT_HEADING = re.compile(r" *No\. +Column name")  # above its table of the variables


def glpk_raw(lines: Lines) -> Parsed:
    """Read the output of ``glpsol -w``."""
    kind, _rows, columns, primal, dual = _fields(_find(_GLPK_SUMMARY, lines), 5)
    # A basic solution has two flags, and is optimal if it is both primal and dual feasible.
    by_flags = "optimal" if primal == dual == "f" else statuses.GLPK.get(primal, "undefined")
    status = _find(_GLPK_COMMENTED_STATUS, lines) or by_flags
    count = int(columns[:_MAX_INDEX_DIGITS]) if columns.isdecimal() else 0
    return Parsed(status, _glpk_raw_values(lines, is_basic=kind == "bas"), columns=count)


def _glpk_raw_values(lines: Lines, is_basic: bool) -> Iterator[Value]:
    """Yield the lines "j COLUMN VALUE". A basic solution has a status before each value."""
    for number, line in _section(lines, _GLPK_SUMMARY, _GLPK_END):
        letter, column, third, fourth = _fields(line, 4)
        if letter == "j" and column.isdecimal():
            yield f"line {number}", int(column[:_MAX_INDEX_DIGITS]), fourth if is_basic else third


def _fields(line: str, count: int) -> list[str]:
    """Return so many first words of a line, with "" for each that it lacks."""
    padded = line.split() + [""] * count
    return padded[:count]


def glpk_report(lines: Lines) -> Parsed:
    """Read the output of ``glpsol -o``."""
    status = _find(_REPORT_STATUS, lines)
    remedy = "glpsol -w FILE writes them all"
    return Parsed(status, _glpk_report_values(lines), _PRINTF_DIGITS, remedy)


def _glpk_report_values(lines: Lines) -> Iterator[Value]:
    """Yield the first number after each name. A long name has its numbers on the next line."""
    name = ""
    for number, line in _section(lines, _REPORT_HEADING, _BLANK):
        fields = line.split()
        if not name and not line.startswith("--") and len(fields) > 1:
            _index, name, *fields = fields
        # Letters give a basic variable's status, and a star marks an integer.
        numbers = [field for field in fields if not (field.isalpha() or field == "*")]
        if name and numbers:
            yield f"line {number}", name, numbers[0]
            name = ""


# lp_solve

_LP_SOLVE_STATUS = re.compile(rf"^({statuses.LP_SOLVE})\s*$", re.M)  # a line that is a status
_LP_SOLVE_HEADING = re.compile("Actual values of the var")  # above each block of variables


def lp_solve(lines: Lines) -> Parsed:
    """Read what lp_solve prints. Of several solutions, the last one counts."""
    status = _find(_LP_SOLVE_STATUS, lines)
    headings = [i for i, (_, line) in enumerate(lines) if _LP_SOLVE_HEADING.match(line)]
    if headings:
        block = list(_section(lines[headings[-1] :], _LP_SOLVE_HEADING, _BLANK))
        status = status or "optimal"  # it speaks up for anything else
    elif status:
        block = []
        status += NO_SOLUTION
    else:
        raise InvalidInput("it has no values of variables; give lp_solve the option -S3")
    remedy = "lp_solve prints no more, but its library has them"
    return Parsed(status, listed(block), _PRINTF_DIGITS, remedy)


# SCIP, Gurobi and scripts

_SCIP_STATUS = re.compile(r"^solution status: *(.*)", re.M)  # the status, on its heading's line
_SCIP_NO_SOLUTION = re.compile(r"^(no solution) available", re.M)  # in place of the values
# A line with only a status in words, such as "Status: Optimal" or "# model status = optimal".
_SCRIPT_STATUS = re.compile(
    r"^\W*+(?:solution |model )?status\W++([a-z][a-z -]*+)\W*+$", re.I | re.M
)


def scip(lines: Lines) -> Parsed:
    """Read SCIP's file: a status, then names and values."""
    status = _find(_SCIP_STATUS, lines)
    if _find(_SCIP_NO_SOLUTION, lines):
        status += NO_SOLUTION
    return Parsed(status, listed(lines))


def gurobi(lines: Lines) -> Parsed:
    """Read Gurobi's file, which has names and values but no status."""
    return Parsed("", listed(lines))


def script(lines: Lines) -> Parsed:
    """Read a table of names and values, as a user's script may write it."""
    status = _find(_SCRIPT_STATUS, lines)
    has_exponent = any("e+" in line for _, line in lines)  # then it is likely printed with %g
    digits = _PRINTF_DIGITS if has_exponent else DOUBLE_DIGITS
    has_semicolons = any(";" in line for _, line in lines if variables.are_in(line))
    delimiter = ";" if has_semicolons else " "
    remedy = "print the values with 17 digits"
    return Parsed(status, variables.tabled(lines), digits, remedy, delimiter=delimiter)
