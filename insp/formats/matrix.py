"""Square tables: recognise one, and find its names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from certify import InvalidInput
from certify.numbers import Number
from insp.formats import limits
from insp.formats.cells import Names, Numbers, Row, is_blank, is_number
from insp.formats.options import Options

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


def recognise(rows: list[Row], delimiter: str, known: Names, options: Options) -> Matrix | None:
    """The matrix in these rows, or None if they are something else.

    Names may stand above, beside, both or nowhere; title rows and a column of remarks are dropped.
    """
    for start in range(min(len(rows), 12)):
        if (
            start > 1
            and _filled(rows[start - 2]) > 1
            and any(map(is_number, rows[start - 2].cells))
        ):
            break  # data must not be skipped as a title
        body = rows[start:]
        size, width = len(body), max(len(row.cells) for row in body)
        header = rows[start - 1].cells if start else None
        if size < 2 or not size - 1 <= width <= size + 4:
            continue
        limits.require_at_most(size * size, limits.MAX_VALUES, "values")
        if layout := _layout(header, body, known):
            names, grid = layout
            if len(set(names)) < size:
                twice = next(name for name in names if names.count(name) > 1)
                raise InvalidInput(f"line {body[names.index(twice)].line}: {twice!r} has two rows")
            numbers = Numbers((cell for row in grid for cell in row), delimiter, options.decimal)
            values = [
                [None if is_blank(cell) else numbers.read(cell, place) for cell in cells]
                for place, cells in zip((f"line {row.line}" for row in body), grid, strict=True)
            ]
            return Matrix([known.resolve(n) for n in names], values, [row.line for row in body])
    return None


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:200] if not is_blank(cell)]
    return 2 * sum(map(is_number, filled)) >= len(filled)


def _loosely(name: str) -> str:
    """What is left of a name after R or a change of letter case has been at it."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]", "", Names.key(name).casefold()))


def _layout(
    header: list[str] | None, body: list[Row], known: Names
) -> tuple[list[str], Grid] | None:
    """The names, and the cells by row."""
    width = max(len(body) + 1, len(header or ()), *(len(row.cells) for row in body))
    columns = _transposed([row.cells + [""] * (width - len(row.cells)) for row in body])
    found = header and _by_names(header, columns)
    found = found or _by_shape(
        [cell for cell in header or () if cell], columns, known, body[0].line
    )
    return (found[0], _transposed(found[1])) if found else None


def _transposed(grid: Grid) -> Grid:
    return [list(line) for line in zip(*grid, strict=True)]


def _by_names(header: list[str], columns: Grid) -> tuple[list[str], Grid] | None:
    """The same names above and beside the numbers, in any order."""
    width = len(columns)
    places = dict.fromkeys([0, 1, *range(width - 3, width)])
    for at, shift, key in product(places, (0, 1), (Names.key, _loosely)):  # R omits the corner cell
        labels = columns[at]
        heads = {key(head): c for c, head in enumerate(header, shift) if head and at != c < width}
        order = [heads.get(key(label), -1) for label in labels]
        if -1 not in order and len(set(order)) == len(labels):
            grid = [columns[c] for c in order]
            unused = set(range(at + 1, width)) - set(order)
            if _numeric(grid) and not any(is_number(cell) for c in unused for cell in columns[c]):
                return labels, grid
    return None


def _by_shape(
    heads: list[str], columns: Grid, known: Names, line: int
) -> tuple[list[str], Grid] | None:
    """A square of numbers with an empty diagonal, and names on at most one side."""
    size = len(columns[0])
    if any(map(any, columns[size + 1 :])):
        return None
    if len(heads) < size:  # a title, or else a row of data
        if len(heads) > 2 and _mostly_numbers(heads):
            return None
        if len(shared := set(heads) & set(columns[0])) > 1 and _numeric(columns[1:]):
            extra = next(name for name in columns[0] if name not in shared)
            raise InvalidInput(f"line {line}: this matrix has a row {extra!r}, but no such column")
        heads = []
    for labels, grid in ((columns[0], columns[1 : size + 1]), ([], columns[:size])):
        if (all(labels) if labels else not any(columns[size])) and _is_square(grid, labels):
            return _names(labels, heads[-size:], size, known, line), grid
    return None


def _numeric(grid: Grid) -> bool:
    return all(_mostly_numbers(column) for column in grid[:20])


def _is_square(grid: Grid, labels: list[str]) -> bool:
    size = len(grid)
    diagonal = (column[i] for i, column in enumerate(grid))
    if not (_numeric(grid) and all(is_blank(d) or not d.strip("0.,eE+") for d in diagonal)):
        return False
    if size > 4 or not all(map(is_number, labels)):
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
    if (
        names := heads
        if heads and is_default(labels) and not is_default(heads)
        else labels or heads
    ):
        return names
    for first in (1, 0):
        names = [str(i + first) for i in range(size)]
        if not known or all(name in known for name in names):
            return names
    raise InvalidInput(f"line {line}: this matrix needs the terminals' names above or beside it")
