"""PHYLIP distance matrices: square or triangular, wrapped or not, with strict or relaxed names.

The file does not say which it is. Each reading is tried, and must account for every number.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import product

from certify import InvalidInput
from certify.arithmetic import Number, exact
from insp.formats import limits
from insp.formats.tables.matrix import Matrix

HEADER = re.compile(r"\s*+([1-9]\d{0,8})[ \t]*+\n(?!\s*+[(\[])")
_UNDER_A_YEAR = re.compile(r"\s*+\d{4}\s*+\n[^\n]*[,;]")  # a title, and no number of points
_exact = lru_cache(maxsize=4096)(exact)  # each way to read the file meets the same numbers
_STRICT_NAME = 10  # characters, as PHYLIP itself reads a name

Shape = Callable[[int, int], range]  # the columns that row i of n has numbers for
_SHAPES: tuple[Shape, ...] = (
    lambda i, n: range(n),  # a square
    lambda i, n: range(i),  # the lower half
    lambda i, n: range(i + 1),  # with the diagonal
    lambda i, n: range(i + 1, n),  # the upper half
    lambda i, n: range(i, n),  # with the diagonal
)


class _Misfit(Exception):
    """A way to read the file does not account for it."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line = line


def is_in(text: str) -> bool:
    """Tell whether a text begins with its number of points, and not with a year as its title."""
    return bool(HEADER.match(text)) and not _UNDER_A_YEAR.match(text)


def read(text: str) -> Matrix:
    """Read the matrix in the first way that fits, or report the way that got furthest."""
    header = HEADER.match(text)
    if not header:
        raise InvalidInput("line 1: expected the number of points")
    size = int(header[1])
    limits.require_at_most(size * size, limits.MAX_VALUES, "values")
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    misfits = []
    for is_strict, shape in product((False, True), _SHAPES):
        try:
            return _attempt(lines[1:], size, is_strict, shape)
        except _Misfit as misfit:
            misfits.append((misfit.line, str(misfit)))
    _, furthest = max(misfits, key=lambda misfit: misfit[0])
    raise InvalidInput(furthest)


def _attempt(lines: list[tuple[int, str]], size: int, is_strict: bool, shape: Shape) -> Matrix:
    """Read the numbered lines in one way, or raise ``_Misfit``."""
    matrix = Matrix([], [], [])
    rest = iter(lines)
    number = 1
    try:
        for i in range(size):
            number, line = next(rest)
            name, after_name = _split_name(line, is_strict)
            if not name or name in matrix.names:
                raise ValueError(f"a row needs a name of its own, not {name!r}")
            matrix.names.append(name)
            matrix.lines.append(number)
            columns = shape(i, size)
            values = list(map(_exact, after_name.split(maxsplit=size)))
            while len(values) < len(columns):  # the row is wrapped
                number, line = next(rest)
                values += map(_exact, line.split(maxsplit=size))
            if len(values) > len(columns):
                raise ValueError(f"the row of {name!r} has more than {len(columns)} numbers")
            row: list[Number | None] = [None] * size
            row[columns.start : columns.stop] = values
            if row[i]:
                raise ValueError(f"the distance from {name!r} to itself is not 0")
            matrix.values.append(row)
    except StopIteration:
        raise _Misfit(number, f"the file ends before {size} rows are complete") from None
    except ValueError as error:
        raise _Misfit(number, str(error)) from None
    if extra := next(rest, None):
        raise _Misfit(extra[0], f"more follows the {size} rows; give one matrix to a file")
    return matrix


def _split_name(line: str, is_strict: bool) -> tuple[str, str]:
    """Return the name at the start of a line, and the rest of the line."""
    if is_strict:
        return line[:_STRICT_NAME].strip(), line[_STRICT_NAME:]
    name, *rest = line.split(maxsplit=1)
    return name, "".join(rest)
