"""Square tables: recognise one, and find its names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product, takewhile

from certify import InvalidInput
from certify.arithmetic import Number
from insp.formats import limits
from insp.formats.options import Options
from insp.formats.tables.cells import Names, Numbers, Row, Sheet, is_blank, is_number, uncommented
from insp.formats.tables.headings import (
    is_prose,
    is_unit,
    names_ends,
    names_role,
    names_total,
    names_value,
)
from insp.formats.tables.triangles import squared

Grid = list[list[str]]


@dataclass
class Matrix:
    names: list[str]
    values: list[list[Number | None]]  # None where a cell is empty
    lines: list[int]

    def pairs(self) -> Iterator[tuple[int, int, Number | None, Number | None]]:
        """Each pair of distinct points, with the values below and above the diagonal."""
        for i, row in enumerate(self.values):
            for j in range(i):
                yield i, j, row[j], self.values[j][i]

    def is_triangular(self) -> bool:
        """Is one half all zeros or empty cells?"""
        return not all(any(pair[half] for pair in self.pairs()) for half in (2, 3))


def recognise(sheet: Sheet, known: Names, options: Options) -> Matrix | None:
    """The matrix on this sheet, or None if it holds something else.

    Names may stand above, beside, both or nowhere; title rows and a column of remarks are dropped.
    """
    rows = sheet.rows
    if any(
        map(_heads_pairs, (row for c in sheet.comments for row in uncommented(c, sheet.delimiter)))
    ):
        return None
    if rows and _has_header_of_pairs(rows):
        return None
    if len(rows) > 2 and not any(map(is_number, rows[0].cells)) and _is_units(rows[1], rows[0]):
        options.notify(f"line {rows[1].line} is skipped as a row of units")
        rows = [rows[0], *rows[2:]]
    attempts = [(header, [header, *rows]) for header in _commented_names(sheet, known)]
    for header, attempt in [*attempts, (None, rows)]:
        _refuse_totals(attempt, known)
        titles = len(list(takewhile(lambda row: _filled(row) == 1, attempt[:9])))
        square = squared(attempt) or squared(attempt[titles:]) or attempt
        if found := _in_rows(square, header is not None, sheet.delimiter, known, options):
            if header:
                options.notify(f"line {header.line} is read as the names, though it is a comment")
            return found
    return None


def _heads_pairs(comment: Row) -> bool:
    """Like "source target demand", and unlike "demands from row to column"."""
    cells = [cell for cell in comment.cells if cell]
    return names_ends(cells) and 4 * sum(map(names_role, cells)) >= 3 * len(cells)


def _has_header_of_pairs(rows: list[Row]) -> bool:
    """Tell whether NA stands under the three headings of an edge table, where it is a name."""
    header = rows[0].cells
    if len(header) != 3 or not all(header) or any(map(is_number, header)):
        return False
    body = rows[1:5]  # a matrix under three headings has no more rows
    titles = set(map(_loosely, header))
    if any(_loosely(row.cells[0]) in titles for row in body):
        return False
    has_blank_word = any(cell and is_blank(cell) for row in body for cell in row.cells)
    has_value = any(names_value(cell, alone=False) for cell in header)
    return has_blank_word and (has_value or names_ends(header))


def _is_units(row: Row, header: Row) -> bool:
    units = [cell for cell in row.cells[1:] if cell]
    same = len(units) > 1 and len(set(units)) == 1 and not (row.cells[0] and is_blank(units[0]))
    return (
        same
        and (is_unit(units[0]) or not (row.cells[0] or is_number(units[0])))
        and not names_ends(header.cells)
    )


def _commented_names(sheet: Sheet, known: Names) -> Iterator[Row]:
    """A comment with a name for each point, as numpy writes it."""
    rows = sheet.rows
    if not rows or not rows[0].cells[0] or not any(map(is_number, rows[0].cells)):
        return  # it has a header of its own
    labels = {row.cells[0] for row in rows}
    for comment in reversed(sheet.comments):
        for row in uncommented(comment, sheet.delimiter):
            names = [cell for cell in row.cells if cell]
            if len(set(names)) < len(names) or not 0 <= len(names) - len(rows) <= 1:
                continue
            if not all(map(is_number, labels)):
                fits = labels <= set(names)
            elif known:
                fits = 2 * sum(name in known for name in names) > len(names)
            else:
                fits = not any(is_prose(name) for name in names)
            if fits and not names_ends(names):
                yield row
                return


def _refuse_totals(rows: list[Row], known: Names) -> None:
    """A matrix has the same names above and beside it, and totals would pass for one more."""
    header = next((row for row in rows[:12] if _filled(row) > 2), None)
    if (
        not header
        or len(set(header.cells) & {row.cells[0] for row in rows if row is not header}) < 2
    ):
        return
    for row, cell, kind in (
        (rows[-1], rows[-1].cells[0], "row"),
        (header, header.cells[-1], "column"),
    ):
        if names_total(cell) and cell not in known:
            raise InvalidInput(f"line {row.line}: the {kind} {cell!r} holds totals, so remove it")


def resembles_one(rows: list[Row]) -> bool:
    """Do the names above the columns also stand beside the rows?"""
    header = next((row for row in rows[:12] if _filled(row) > 2), None)
    labels = {_loosely(row.cells[0]) for row in rows[:50] if row is not header}
    names = {_loosely(cell) for cell in header.cells if cell} if header else set()
    return not any(map(is_number, header.cells if header else ())) and len(names & labels) > 1


def _in_rows(
    rows: list[Row], named: bool, delimiter: str, known: Names, options: Options
) -> Matrix | None:
    """If ``named``, the first row is known to hold names, even if they are numbers."""
    # Names on both sides come first: if they are numbers, they would pass for one more row.
    layouts = chain(
        ((body, _by_names(header, _columns(header, body))) for header, body in _tables(rows)),
        ((body, _by_shape(header, body, named, known)) for header, body in _tables(rows)),
    )
    for body, layout in layouts:
        if layout:
            names, grid = layout[0], _transposed(layout[1])
            if len(set(names)) < len(names):
                twice = next(name for name in names if names.count(name) > 1)
                raise InvalidInput(f"line {body[names.index(twice)].line}: {twice!r} has two rows")
            numbers = Numbers((cell for row in grid for cell in row), delimiter, options)
            values = [
                [None if is_blank(cell) else numbers.read(cell, place) for cell in cells]
                for place, cells in zip((f"line {row.line}" for row in body), grid, strict=True)
            ]
            if any(_filled(row) > len(names) + 1 for row in body):
                options.notify("read as a square matrix; the columns that name no row are ignored")
            return Matrix([known.resolve(n) for n in names], values, [row.line for row in body])
    return None


def _tables(rows: list[Row]) -> Iterator[tuple[list[str], list[Row]]]:
    """Each way to split the rows into a header, perhaps empty, and a body that is nearly square."""
    for start in range(min(len(rows), 12)):
        titles = rows[: max(0, start - 1)]
        if any(_filled(row) > 1 and any(map(is_number, row.cells)) for row in titles):
            return  # data must not be skipped as a title
        header, body = rows[start - 1].cells if start else [], rows[start:]
        if names_ends(header) and not set(header[1:]) >= {row.cells[0] for row in body[:9]}:
            return
        heads, labels = [cell for cell in header if cell], [row.cells[0] for row in body[:9999]]
        if len(heads) == len(labels) > 1 and heads[1:] == labels[:-1] and _filled(body[0]) == 2:
            # A bare lower triangle has no row for its first name, and no column for its last.
            header, body = ["", *heads, labels[-1]], [Row(body[0].line, heads[:1]), *body]
        if len(body) > 1 and -1 <= max(len(row.cells) for row in body) - len(body) <= 4:
            limits.require_at_most(len(body) ** 2, limits.MAX_VALUES, "values")
            yield header, body


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:200] if not is_blank(cell)]
    return 2 * sum(map(is_number, filled)) >= len(filled)


def _loosely(name: str) -> str:
    """What is left of a name after R or a change of letter case has been at it."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]", "", Names.key(name).casefold()))


def _columns(header: list[str], body: list[Row]) -> Grid:
    width = max(len(body) + 1, len(header), *(len(row.cells) for row in body))
    return _transposed([row.cells + [""] * (width - len(row.cells)) for row in body])


def _transposed(grid: Grid) -> Grid:
    return [list(line) for line in zip(*grid, strict=True)]


def _by_names(header: list[str], columns: Grid) -> tuple[list[str], Grid] | None:
    """The same names above and beside the numbers, in any order."""
    width = len(columns)
    places = dict.fromkeys([0, 1, *range(width - 3, width)])
    for at, shift, key in product(places, (0, 1), (Names.key, _loosely)):  # R omits the corner cell
        labels = columns[at]
        cornerless = any(map(any, columns[len(header) :]))
        if not header or (not cornerless if shift else is_number("".join(header[at : at + 1]))):
            continue  # a row of data, as its corner shows
        heads = {key(head): c for c, head in enumerate(header, shift) if head and at != c < width}
        order = [heads.get(key(label), -1) for label in labels]
        if -1 not in order and len(set(order)) == len(labels):
            grid = [columns[c] for c in order]
            unused = set(range(at + 1, width)) - set(order)
            # Three pairs under pandas' default header and index have the same names too.
            listed = labels == ["0", "1", "2"] and not _empty_diagonal(grid)
            if (
                _numeric(grid)
                and not listed
                and not any(is_number(x) for c in unused for x in columns[c])
            ):
                return labels, grid
    return None


def _by_shape(
    header: list[str], body: list[Row], named: bool, known: Names
) -> tuple[list[str], Grid] | None:
    """A square of numbers with an empty diagonal, and names on at most one side."""
    size, line, columns = len(body), body[0].line, _columns(header, body)
    heads = [cell for cell in header if cell]
    if any(map(any, columns[size + 1 :])):
        return None
    if len(heads) != size and sum(map(is_number, heads)) > (len(heads) < 3):
        return None  # no title and no header, but a row of data
    named = named or (len(heads) == size and all(h in known and not is_number(h) for h in heads))
    if len(heads) < size:
        shared = set(heads) & set(columns[0])
        extra = [name for name in columns[0] if name not in shared]
        if len(shared) > 1 and extra and _numeric(columns[1:]):
            cause = f"this matrix has a row {extra[0]!r}, but no such column"
            raise InvalidInput(f"line {line}: {cause}")
        heads = []
    for labels, grid in ((columns[0], columns[1 : size + 1]), ([], columns[:size])):
        fits = all(labels) if labels else not any(columns[size])
        if fits and _is_square(grid, labels, named and bool(heads)):
            return _names(labels, heads[-size:], size, known, line), grid
    return None


def _empty_diagonal(grid: Grid) -> bool:
    return all(
        is_blank(column[i]) or not column[i].strip("0.,eE+-") for i, column in enumerate(grid)
    )


def _numeric(grid: Grid) -> bool:
    return all(_mostly_numbers(column) for column in grid[:20])


def _is_square(grid: Grid, labels: list[str], named: bool) -> bool:
    size = len(grid)
    if not (_numeric(grid) and _empty_diagonal(grid) and any(map(any, grid))):
        return False
    if named or size > 4 or not all(map(is_number, labels)):
        return True
    # A short list of pairs with numbers for names can look the same, but is not symmetric.
    mirrored = ((grid[i][j], grid[j][i]) for i in range(size) for j in range(i))
    return all(a == b or not (a and b) for a, b in mirrored)


def _names(labels: list[str], heads: list[str], size: int, known: Names, line: int) -> list[str]:
    def is_default(names: list[str]) -> bool:
        bare = [name.lstrip("VX") for name in names]
        return any(bare == [str(i + first) for i in range(size)] for first in (0, 1))

    if labels and heads and not is_default(labels) and not is_default(heads):
        row, column = next(((a, b) for a, b in zip(labels, heads, strict=True) if a != b), ("", ""))
        raise InvalidInput(f"line {line}: the rows have {row!r} where the columns have {column!r}")
    if labels and not (heads and is_default(labels) and not is_default(heads)):
        return labels
    if heads:
        return heads
    for first in (1, 0):
        names = [str(i + first) for i in range(size)]
        if not known or all(name in known for name in names):
            return names
    raise InvalidInput(f"line {line}: this matrix needs the terminals' names above or beside it")
