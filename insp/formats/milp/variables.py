"""Lines that hold a variable of the model and its value, as solvers and scripts write them."""

import csv
import re
from collections import deque
from collections.abc import Iterator

from certify import InvalidInput
from insp.formats.tables.cells import is_number

Lines = list[tuple[int, str]]  # numbered from 1
Value = tuple[str, str | int, object]  # the place; the variable, or its column from 1; its value

_DELIMITERS = (",", ";", "|", "\t")
_HEADER_LINES = 3  # the headings, and a rule or units beneath them
_NAME = r"(?:[yf]|flow|room)_\d[\d_]*+"  # of a variable or a row of the model
# Such a name, perhaps in quotes, and the separator after it if that is more than spaces.
_VARIABLE = re.compile(rf"(?<!\w)[\"']?(?P<name>{_NAME})(?!\w)[\"']?[ ]*+(?P<separator>[,;|=:\t]?)")
# A line with any name and its value, which are the two groups, and then only numbers.
# CBC puts an index in front, and ** if a bound is broken.
_ANY_VARIABLE = re.compile(
    r"[\s*]*+(?:\d++[\s,;]++)?\"?([A-Za-z_][^\s,;\"]*+)\"?[\s,;=]++\"?([-+]?\.?\d[-+.,\deE]*+)\"?"
    r"(?>\s++[-+.\d(]\S*+)*+\s*+$"
)
# How a name begins, or ends, if its value describes the run and is no variable's.
_SUMMARY = re.compile(r"obj|cost|total|status|time|gap|bound|nodes|iter|elapsed|.*[:=]$", re.I)
# What solvers and modelling libraries call the column of values.
_VALUE_HEADING = re.compile(
    r"(?:var ?)?val(?:ue)?|solution(?: value)?|activity|primal|level|x", re.I
)
_LINK = re.compile(r"(?<!\w)y_\d++_\d++(?!\w)")  # the name of a link variable, as a whole word
_LIKE_A_LINK = re.compile(r"\W*+y_", re.I)  # the start of a line that may misspell one
# A line of a solution: a link variable and then its value, or an index, numbers and last the
# variable. Models and logs name variables too, but not in these ways.
ROW = re.compile(
    r"^[ \t*]*+(?:\d++[ \t]++)?y_\d++_\d++[ \t,]++(?:[*A-Z]{1,2}+[ \t]++)?[-+]?\d"
    r"|^[ \t]*+\d++[ \t][^\n]{0,200}[ \t]y_\d++_\d++$",
    re.M,
)


def are_in(text: str) -> bool:
    """Return whether the text names a variable that counts links."""
    return bool(_LINK.search(text))


def listed(lines: Lines) -> Iterator[Value]:
    """Yield the values of a solver's file, where each is the first cell after its variable.

    Other lines are skipped, unless they look like the values of some other model.
    """
    for number, line in lines:
        if line.lstrip().startswith("#"):
            continue
        if found := _VARIABLE.search(line):
            cells = _cells_after(found, line)
            if found["separator"] == "," and len(cells) > 1:
                raise _unclear(number, found["name"])
            yield f"line {number}", found["name"], cells[0]
        else:
            yield from _foreign(number, line)


def tabled(lines: Lines) -> Iterator[Value]:
    """Yield the values of a table in which each row has a variable.

    A value is the one number after its variable, or else stands under a heading that says so.
    """
    above: deque[str] = deque(maxlen=_HEADER_LINES)
    has_begun = False
    for number, line in lines:
        found = _VARIABLE.search(line)
        if found and not line.lstrip().startswith("#"):
            has_begun = True
            yield f"line {number}", found["name"], _value(number, line, found, above)
        elif has_begun or _LIKE_A_LINK.match(line):
            yield from _foreign(number, line)
        elif line.strip():
            above.append(line)


def _foreign(number: int, line: str) -> Iterator[Value]:
    """Yield a value that is not the model's, so that it is refused."""
    if found := _ANY_VARIABLE.match(line):
        name, value = found.groups()
        if not _SUMMARY.match(name):
            yield f"line {number}", name, value


def _value(number: int, line: str, found: re.Match[str], above: deque[str]) -> str:
    """Return the cell of a row that holds the variable's value."""
    before = line[: found.start()].rstrip(" ")[-1:]
    delimiter = _delimiter(found)
    if before in _DELIMITERS and not found["separator"]:  # the variable is in the last column
        delimiter = before
    row = _cells(line, delimiter)
    for candidate in reversed(above):
        headings = _cells(candidate.lstrip("# "), delimiter)
        places = [i for i, heading in enumerate(headings) if _VALUE_HEADING.fullmatch(heading)]
        is_header = len(headings) == len(row) and not any(map(is_number, headings))
        if is_header and len(places) == 1 and row[places[0]] != found["name"]:
            return row[places[0]]
    cells = _cells_after(found, line)
    numbers = [cell for cell in cells if is_number(cell)]
    if len(numbers) > 1:
        raise _unclear(number, found["name"])
    return (numbers or cells)[0]


def _unclear(number: int, name: str) -> InvalidInput:
    """Return the error for a row in which more than one cell could be the value."""
    return InvalidInput(
        f"line {number}: several cells follow the variable {name}; keep one, or head its column "
        "'value', and put a number with a decimal comma in quotes"
    )


def _delimiter(found: re.Match[str]) -> str:
    """Return the delimiter that follows a variable, or else a space."""
    return found["separator"] if found["separator"] in _DELIMITERS else " "


def _cells_after(found: re.Match[str], line: str) -> list[str]:
    """Return the cells that follow a variable and hold anything; or one empty cell."""
    cells = _cells(line[found.end() :], _delimiter(found))
    return [cell for cell in cells if cell] or [""]


def _cells(line: str, delimiter: str) -> list[str]:
    """Split a line into cells, without the quotes and brackets of a printed tuple or list."""
    if delimiter == " ":
        return [cell.strip("\"',;()") for cell in line.split()]
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # the whole line will be refused as no number
        return [line]
    return [cell.strip().strip("()[]") for cell in row]
