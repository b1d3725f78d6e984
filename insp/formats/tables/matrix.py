"""Square tables: recognise one, and find its names."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from certify import InvalidInput
from certify.arithmetic import Number, show
from insp.formats.reading import Reading
from insp.formats.tables.cells import (
    Names,
    Numbers,
    Row,
    Sheet,
    is_blank,
    is_number,
    is_zero,
    loose_key,
)
from insp.formats.tables.frame import Frame, is_row_of_data, of_matrix, wide_row
from insp.formats.tables.pairs import ListedPair

Grid = list[list[str]]

# A table's kind is judged by its top left part, so that each wrong frame costs little.
_SAMPLE_COLUMNS = 20
_SAMPLE_CELLS = 200
_SAMPLE_LABELS = 50
_LIST_WIDTH = 4  # a larger square is no list of pairs: an index, two names and a value


@dataclass
class Matrix:
    names: list[str]
    values: list[list[Number | None]]  # None where a cell is empty
    lines: list[int]

    def pairs(self) -> Iterator[tuple[int, int, Number | None, Number | None]]:
        """Yield each pair of distinct points, with the values below and above the diagonal."""
        for i, row in enumerate(self.values):
            for j in range(i):
                yield i, j, row[j], self.values[j][i]

    def is_triangular(self) -> bool:
        """Tell whether one half has only zeros and empty cells."""
        has_lower = any(below for _, _, below, _ in self.pairs())
        return not (has_lower and any(above for _, _, _, above in self.pairs()))


class _Square(NamedTuple):
    names: list[str]
    columns: Grid  # in the order of the names


def recognise(sheet: Sheet, known: Names, reading: Reading) -> Matrix | None:
    """Return the matrix on this sheet, or None if it holds something else.

    Names may stand above, beside, both or nowhere; title rows and a column of remarks are dropped.
    """
    for frames in of_matrix(sheet, known, reading.notify):
        # Names on both sides come first: if they are numbers, they would pass for one more row.
        for frame in frames:
            if square := _by_names(frame):
                return _read(square, frame, sheet.delimiter, known, reading)
        for frame in frames:
            if square := _by_shape(frame, known):
                return _read(square, frame, sheet.delimiter, known, reading)
    return None


def resembles_one(rows: list[Row]) -> bool:
    """Tell whether some of the names above the columns also stand beside the rows."""
    header = wide_row(rows)
    if header is None or header.has_number:
        return False
    labels = {loose_key(row.cells[0]) for row in rows[:_SAMPLE_LABELS] if row is not header}
    return len(labels.intersection(map(loose_key, header.filled))) > 1


def links(square: Matrix, reading: Reading) -> list[ListedPair]:
    """Return the links in a symmetric or a triangular matrix of counts.

    Any other is refused, as it could mean the sum of its halves or the larger.
    """
    is_triangular = square.is_triangular()
    if loops := [line for i, line in enumerate(square.lines) if square.values[i][i]]:
        reading.notify(f"line {loops[0]}: the diagonal is skipped, as a link joins two terminals")
    found = []
    for i, j, below, above in square.pairs():
        if not (below or above):
            continue
        link = ListedPair(
            f"line {square.lines[i]}", square.names[j], square.names[i], below or above
        )
        if not is_triangular and below != above:
            counts = f"{show(above or 0)} one way and {show(below or 0)} the other"
            raise InvalidInput(f"{link.place}: the count of {link.u!r} - {link.v!r} is {counts}")
        found.append(link)
    return found


def _read(square: _Square, frame: Frame, delimiter: str, known: Names, reading: Reading) -> Matrix:
    """Turn the cells of a square into numbers."""
    names = square.names
    lines = [row.line for row in frame.body]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InvalidInput(f"line {lines[names.index(twice)]}: {twice!r} has two rows")
    rows = _transposed(square.columns)
    numbers = Numbers((cell for row in rows for cell in row), delimiter, reading)
    values = []
    for line, row in zip(lines, rows, strict=True):
        place = f"line {line}"
        values.append([None if is_blank(cell) else numbers.read(cell, place) for cell in row])
    if any(len(row.filled) > len(names) + 1 for row in frame.body):
        reading.notify("read as a square matrix; the columns that name no row are ignored")
    if frame.comment:
        reading.notify(f"line {frame.comment.line} is read as the names, though it is a comment")
    return Matrix([known.resolve(name) for name in names], values, lines)


def _columns(frame: Frame) -> Grid:
    """Return the columns of the body, padded to at least one for names and one for each row."""
    rows = [row.cells for row in frame.body]
    width = max(len(rows) + 1, len(frame.headings), *map(len, rows))
    return _transposed([cells + [""] * (width - len(cells)) for cells in rows])


def _transposed(grid: Grid) -> Grid:
    return [list(line) for line in zip(*grid, strict=True)]


def _by_names(frame: Frame) -> _Square | None:
    """Find a square with the same names above and beside its numbers, in any order."""
    header = frame.headings
    if not header:
        return None
    columns = _columns(frame)
    width = len(columns)
    is_header_short = any(map(any, columns[len(header) :]))
    # The names of the rows are in one of the first two columns, or of the last three.
    places = dict.fromkeys([0, 1, width - 3, width - 2, width - 1])
    for place, shift, key in product(places, (0, 1), (Names.key, loose_key)):
        # R omits the corner cell, so that each heading belongs one column further right.
        if shift and not is_header_short:
            continue
        corner = "".join(header[place : place + 1])
        if not shift and is_number(corner):
            continue  # a row of data
        headed = {
            key(heading): column
            for column, heading in enumerate(header, shift)
            if heading and column != place and column < width
        }
        if square := _matched(columns, place, [headed.get(key(name)) for name in columns[place]]):
            return square
    return None


def _matched(columns: Grid, place: int, matches: list[int | None]) -> _Square | None:
    """Return the square if each name in the column at ``place`` has matched a column of its own."""
    labels = columns[place]
    order = [column for column in matches if column is not None]
    if len(set(order)) < len(labels):
        return None
    grid = [columns[column] for column in order]
    if labels == ["0", "1", "2"] and not _has_empty_diagonal(grid):
        return None  # three pairs under pandas' default header and index have these names too
    unused = set(range(place + 1, len(columns))) - set(order)
    if not _is_numeric(grid) or any(is_number(cell) for c in unused for cell in columns[c]):
        return None
    return _Square(labels, grid)


def _by_shape(frame: Frame, known: Names) -> _Square | None:
    """Find a square of numbers with an empty diagonal, and names on at most one side."""
    size = len(frame.body)
    line = frame.body[0].line
    columns = _columns(frame)
    heads = [cell for cell in frame.headings if cell]
    if any(map(any, columns[size + 1 :])):
        return None
    if len(heads) != size and is_row_of_data(heads):
        return None
    are_known = len(heads) == size and all(h in known and not is_number(h) for h in heads)
    if len(heads) < size:
        _refuse_row_without_column(heads, columns, line)
        heads = []  # they are a title
    has_certain_names = bool(heads) and (are_known or frame.comment is not None)

    labels = columns[0]
    beside_labels = columns[1 : size + 1]
    if all(labels) and _is_square(beside_labels, labels, has_certain_names):
        return _Square(_names(labels, heads[-size:], size, known, line), beside_labels)
    if not any(columns[size]) and _is_square(columns[:size], [], has_certain_names):
        return _Square(_names([], heads[-size:], size, known, line), columns[:size])
    return None


def _refuse_row_without_column(heads: list[str], columns: Grid, line: int) -> None:
    shared = set(heads) & set(columns[0])
    extra = [name for name in columns[0] if name not in shared]
    if len(shared) > 1 and extra and _is_numeric(columns[1:]):
        raise InvalidInput(f"line {line}: this matrix has a row {extra[0]!r}, but no such column")


def _has_empty_diagonal(grid: Grid) -> bool:
    return all(is_blank(column[i]) or is_zero(column[i]) for i, column in enumerate(grid))


def _is_numeric(grid: Grid) -> bool:
    """Tell whether each column is at least half numbers, so that a typo is reported as one."""
    for column in grid[:_SAMPLE_COLUMNS]:
        filled = [cell for cell in column[:_SAMPLE_CELLS] if not is_blank(cell)]
        numbers = [cell for cell in filled if is_number(cell)]
        if 2 * len(numbers) < len(filled):
            return False
    return True


def _is_square(grid: Grid, labels: list[str], has_certain_names: bool) -> bool:
    """Tell whether the columns are those of a matrix, and not of a list that looks like one."""
    if not (_is_numeric(grid) and _has_empty_diagonal(grid) and any(map(any, grid))):
        return False
    size = len(grid)
    if has_certain_names or size > _LIST_WIDTH or not all(map(is_number, labels)):
        return True
    # A short list of pairs with numbers for names can look the same, but is not symmetric.
    mirrored = ((grid[i][j], grid[j][i]) for i in range(size) for j in range(i))
    return all(one == other for one, other in mirrored if one and other)


def _names(labels: list[str], heads: list[str], size: int, known: Names, line: int) -> list[str]:
    """Return the names beside the rows or above the columns, or else number the points."""
    has_own_labels = bool(labels) and not _are_default_names(labels, size)
    has_own_heads = bool(heads) and not _are_default_names(heads, size)
    if has_own_labels and has_own_heads:
        differing = ((a, b) for a, b in zip(labels, heads, strict=True) if a != b)
        row, column = next(differing, ("", ""))
        raise InvalidInput(f"line {line}: the rows have {row!r} where the columns have {column!r}")
    if has_own_heads:
        return heads
    if labels or heads:
        return labels or heads
    for first in (1, 0):
        names = _numbered(first, size)
        if not known or all(name in known for name in names):
            return names
    raise InvalidInput(f"line {line}: this matrix needs the terminals' names above or beside it")


def _are_default_names(names: list[str], size: int) -> bool:
    """Tell whether these are the numbers that pandas gives, or R's V1, V2 or X1, X2."""
    bare = [name.lstrip("VX") for name in names]
    return bare in (_numbered(0, size), _numbered(1, size))


def _numbered(first: int, size: int) -> list[str]:
    return [str(number) for number in range(first, first + size)]
