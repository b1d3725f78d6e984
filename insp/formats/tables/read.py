"""Read any table: a matrix, or a list of pairs."""

import re

from certify import InvalidInput
from insp.formats import limits
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.tables import cells, edge_lists, matrix, pairs, phylip
from insp.formats.tables.matrix import Matrix
from insp.formats.tables.pairs import ListedPair
from insp.formats.tables.triangles import squared

_IDLE_LINE = re.compile(r"\n(?=[ \t,;|]*+(?:\n|\Z)|#)")


def table(text: str, known: cells.Names, reading: Reading) -> Matrix | list[ListedPair]:
    """Read the table in a text. The ``known`` names help to tell its parts apart."""
    if phylip.is_in(text):
        try:
            return phylip.read(text)
        except InvalidInput:
            if not _is_bare_triangle(text):  # whose first row is one number too
                raise
    if reading.role is Role.TREE:
        _require_few_edges(text)
    if edge_lists.START.match(text):
        return pairs.read(edge_lists.split(text), known, reading)
    sheet = cells.split(text)
    if reading.columns and not reading.columns.shared:  # a matrix has none to choose
        return pairs.read(sheet, known, reading)
    if square := matrix.recognise(sheet, known, reading):
        return square
    try:
        return pairs.read(sheet, known, reading)
    except InvalidInput:
        if not matrix.resembles_one(sheet.rows):
            raise
    raise InvalidInput(
        f"line {sheet.rows[0].line}: this matrix is neither square nor a whole triangle of "
        "numbers, with the same names in the same order above and beside it"
    )


def _is_bare_triangle(text: str) -> bool:
    """Tell whether the text is half a matrix without any names."""
    rows = cells.split(text).rows
    return len(rows) > 1 and cells.is_number(rows[1].cells[0]) and squared(rows) is not None


def _require_few_edges(text: str) -> None:
    """Refuse a tree with too many nodes before its lines are split into cells."""
    lines = text.count("\n") + 1
    if not limits.MAX_NODES <= lines <= limits.MAX_LINES + 1:
        return  # there are few enough, or the limit on lines will refuse them
    edges = lines - len(_IDLE_LINE.findall(text))
    has_header = not re.search(r"\d", text[: text.index("\n")])
    if has_header:
        edges -= 1
    limits.require_at_most(edges + 1, limits.MAX_NODES, "nodes")
