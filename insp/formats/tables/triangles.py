"""One half of a matrix, with no cells for the other half: fill it out to a square."""

from insp.formats import limits
from insp.formats.tables.cells import Row, is_blank, is_number, is_zero

Grid = list[list[str]]


def squared(rows: list[Row]) -> list[Row] | None:
    """Return the rows of the square, with any names, or None if these are no triangle."""
    if len(rows) < 2:
        return None
    # A triangle's widest row is at one end. A header and a missing diagonal add a row each.
    widest = max(len(row.cells) for row in (rows[0], rows[1], rows[-1]))
    if len(rows) > widest + 2:
        return None
    for header, body in (([], rows), (rows[0].cells, rows[1:])):
        heads = [cell for cell in header if cell]
        has_corner = bool(heads) and not header[0]
        labels, values = _labels_and_values(body, has_corner)
        grid = _grid(values)
        if not grid:
            continue
        names = _names(heads, labels, values, len(grid))
        if names is None:
            continue
        lines = [body[min(i, len(body) - 1)].line for i in range(len(grid))]
        if not names:
            return list(map(Row, lines, _mirrored(grid)))
        named = [[name, *cells] for name, cells in zip(names, grid, strict=True)]
        return [Row(rows[0].line, ["", *names]), *map(Row, lines, named)]
    return None


def _labels_and_values(body: list[Row], has_corner: bool) -> tuple[list[str], Grid]:
    """Return the names beside the rows, if there are any, and the other cells that are filled."""
    first_cells = [row.cells[0] for row in body]
    has_labels = has_corner or any(cell and not is_number(cell) for cell in first_cells)
    start = 1 if has_labels else 0
    values = [[cell for cell in row.cells[start:] if not is_blank(cell)] for row in body]
    return (first_cells if has_labels else []), values


def _mirrored(grid: Grid) -> Grid:
    """Fill in the other half, as without names a nearly empty row would pass for a title."""
    return [[cell or grid[j][i] for j, cell in enumerate(row)] for i, row in enumerate(grid)]


def _grid(values: Grid) -> Grid | None:
    """Return the square whose lower half has rows that grow by one cell, or upper that shrink."""
    counts = [len(cells) for cells in values]
    is_upper = counts[0] > counts[-1]
    rising = counts[::-1] if is_upper else counts
    fewest = rising[0]
    if len(values) < 2 or fewest > 1 or rising != list(range(fewest, fewest + len(values))):
        return None
    limits.require_at_most(len(values) ** 2, limits.MAX_VALUES, "values")
    if not all(is_number(cell) for cells in values for cell in cells):
        return None
    if fewest == 1:
        values = _without_diagonal(values, is_upper)
    if is_upper:
        return [[""] * i + ["0", *cells] for i, cells in enumerate(values)]
    return [[*cells, "0"] + [""] * (len(values) - i - 1) for i, cells in enumerate(values)]


def _without_diagonal(values: Grid, is_upper: bool) -> Grid:
    """Return a row for each point: drop a diagonal of zeros, or else add the row that is empty."""
    if is_upper:
        if all(is_zero(cells[0]) for cells in values):
            return [cells[1:] for cells in values]
        return [*values, []]
    if all(is_zero(cells[-1]) for cells in values):
        return [cells[:-1] for cells in values]
    return [[], *values]


def _names(heads: list[str], labels: list[str], values: Grid, size: int) -> list[str] | None:
    """Return a name for each point, or no names at all; or None if they do not fit the square.

    The first point of an upper half may lack a column, and its last a row; or the reverse.
    """
    if not labels:
        return heads if len(heads) in (0, size) else None
    is_upper = len(values[0]) > len(values[-1])
    if len(labels) >= size:
        names = labels
    elif is_upper:
        names = labels + heads[-1:]
    else:
        names = [head for head in heads if head not in labels][-1:] + labels
    fitting = (names, names[1:], names[:-1])
    heads_agree = not heads or heads in fitting or heads[1:] in fitting  # after a corner cell
    if heads_agree and len(names) == size and all(names):
        return names
    return None
