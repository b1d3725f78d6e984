"""Tell the rows of a table of links from the log lines around them."""

import re
from collections.abc import Sequence

from insp.formats import limits
from insp.formats.tables.cells import DELIMITERS, Names, is_number

_VERSION = re.compile(r"\d+\.\d{1,2}\.\d+")  # which would pass for a number with grouped digits


def table_alone(text: str, terminals: Names) -> tuple[str, list[int]]:
    """Return the text with its log lines left empty, and the numbers of those lines.

    A line that could be a row stays, however wrong, as to drop it could mend the answer. So a log
    line does not begin with a terminal, does not name two, and has not the shape of a row.
    """
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    lines = text.split("\n")

    def rows_by(delimiter: str) -> list[int]:
        """Return the indices of the lines that are rows if split at this delimiter."""
        return [i for i, line in enumerate(lines) if _is_row(_cells(line, delimiter), terminals)]

    delimiter = max(DELIMITERS, key=lambda candidate: len(rows_by(candidate)))
    rows = set(rows_by(delimiter))
    if not rows:
        return text, []
    first = min(rows)
    last_row = _cells(lines[max(rows)], delimiter)
    skipped = []
    for index, line in enumerate(lines):
        cells = _cells(line, delimiter)
        if index in rows or not any(cells):
            continue
        # Split at spaces, any sentence may have as many cells as a header.
        may_be_header = index == first - 1 if delimiter == " " else index < first
        if len(cells) == len(last_row) and may_be_header:
            continue
        if not (_has_shape_of(last_row, cells, terminals) or _names_a_row(line, terminals)):
            lines[index] = ""
            skipped.append(index + 1)
    return "\n".join(lines), skipped


def _cells(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else line.split(delimiter)
    return [cell.strip().strip('"') for cell in cells]


def _is_row(cells: Sequence[str], terminals: Names) -> bool:
    """Return whether the cells name two terminals, or begin with one and go on."""
    named = [cell for cell in cells if cell in terminals]
    return len(named) > 1 or (len(cells) > 1 and cells[0] in terminals)


def _names_a_row(line: str, terminals: Names) -> bool:
    """Return whether a line is a row by any delimiter, or the start of one that was cut short."""
    if line.strip().strip('"') in terminals:
        return True
    return any(_is_row(_cells(line, delimiter), terminals) for delimiter in DELIMITERS)


def _has_shape_of(row: Sequence[str], cells: Sequence[str], terminals: Names) -> bool:
    """Return whether the cells are as many as those of a row, with a number where it has one."""
    if len(cells) != len(row):
        return False
    counts = [i for i, cell in enumerate(row) if is_number(cell) and cell not in terminals]
    return any(_is_count(cells[i]) for i in counts or [-1])


def _is_count(cell: str) -> bool:
    return is_number(cell) and not _VERSION.fullmatch(cell)
