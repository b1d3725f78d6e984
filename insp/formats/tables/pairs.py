"""Tables with a row for each pair: two names and a number, among whatever else was saved."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from certify import InvalidInput
from certify.arithmetic import Number
from certify.problem import Link
from insp.formats import limits
from insp.formats.files import located
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.tables import choice, headings
from insp.formats.tables.cells import Names, Numbers, Row, Sheet, is_blank
from insp.formats.tables.columns import Chosen, Column
from insp.formats.tables.frame import Frame, is_total, of_list, usual_width
from insp.formats.tables.roots import root_row

_SPLIT_NUMBER = "a number with a decimal comma needs quotes, or semicolons between the fields"
_TOTALS = "this looks like a row of totals, so remove it"


@dataclass(slots=True)
class ListedPair:
    place: str
    u: str
    v: str
    value: Number | None  # None if the cell is empty


def filled(pairs: Iterable[ListedPair], quantity: str) -> list[Link]:
    """Return the pairs as triples, or refuse the first that has no value."""
    triples = []
    for pair in pairs:
        if pair.value is None:
            cause = f"the {quantity} of {pair.u!r} - {pair.v!r} is missing"
            raise InvalidInput(f"{pair.place}: {cause}")
        triples.append((pair.u, pair.v, pair.value))
    return triples


def read(sheet: Sheet, known: Names, reading: Reading) -> list[ListedPair]:
    """Return the pairs on the sheet, with names as ``known`` spells them."""
    frame = of_list(sheet, known, reading)
    if not frame.body:
        return []
    columns = _columns(frame)
    _refuse_long_rows(frame.body, len(columns), sheet.delimiter)
    first_row = frame.header or frame.body[0]
    with located(f"line {first_row.line}"):
        chosen = choice.choose(columns, known, reading)
    if sheet.delimiter == "," and chosen.value:
        _mention_decimal_comma(frame.body, columns, chosen.value, reading)
    return _pairs(frame.body, chosen, sheet.delimiter, known, reading)


def _columns(frame: Frame) -> list[Column]:
    """Return the columns of the body, each with its heading. Short rows are padded."""
    width = max(usual_width(frame.body), len(frame.headings))
    limits.require_at_most(width * len(frame.body), limits.MAX_VALUES, "values")
    columns = []
    for index in range(width):
        cells = [row.cells[index] if index < len(row.cells) else "" for row in frame.body]
        columns.append(Column(index + 1, None, cells))
    if frame.header:
        titles = frame.headings
        if len(titles) == width - 1 and width > 3 and columns[0].is_distinct_numbers:
            titles = ["", *titles]  # R's write.table leaves the row names without a heading
        for index, column in enumerate(columns):
            column.heading = titles[index] if index < len(titles) else ""
    return columns


def _refuse_long_rows(rows: list[Row], width: int, delimiter: str) -> None:
    for row in rows:
        if not any(row.cells[width:]):
            continue
        cause = "more cells than the other rows have"
        if delimiter == "," and any(a.isdigit() and b.isdigit() for a, b in pairwise(row.cells)):
            cause += f"; {_SPLIT_NUMBER}"
        raise InvalidInput(f"line {row.line}: {cause}")


def _mention_decimal_comma(
    rows: list[Row], columns: list[Column], value: Column, reading: Reading
) -> None:
    """Say so if digits follow the value in a row with more cells than there are headings."""
    headed = [column.number for column in columns if column.heading]
    if not headed:
        return
    index = value.number - 1
    for row in rows:
        parts = row.cells[index : index + 2]
        is_too_long = any(row.cells[headed[-1] :])
        if is_too_long and len(parts) == 2 and all(map(str.isdigit, parts)):
            taken = f"{','.join(parts)} is read as {parts[0]}, without the digits after the comma"
            reading.notify(f"line {row.line}: {taken}; {_SPLIT_NUMBER}")
            return


def _pairs(
    rows: list[Row], chosen: Chosen, delimiter: str, known: Names, reading: Reading
) -> list[ListedPair]:
    """Read a pair from the chosen columns of each row, but for that of a tree's root."""
    ends = chosen.u.cells + chosen.v.cells
    values = chosen.value.cells if chosen.value else [""] * len(rows)
    names = known or _own_names(ends)
    numbers = Numbers(values, delimiter, reading)
    root = root_row(rows, chosen, values, reading) if reading.role is Role.TREE else None
    totals = rows[-1] if _ends_in_totals(chosen, ends, known) else None
    pairs = []
    cells = zip(rows, chosen.u.cells, chosen.v.cells, values, strict=True)
    for index, (row, u, v, cell) in enumerate(cells):
        if index == root:
            continue
        place = f"line {row.line}"
        if not (u and v):
            raise InvalidInput(f"{place}: a name is missing; {_why_nameless(row, reading.role)}")
        if row is totals:
            raise InvalidInput(f"{place}: {_TOTALS}")
        if "\n" in u + v:
            raise InvalidInput(f"{place}: a name runs over the end of the line; is a quote astray?")
        value = None if is_blank(cell) else numbers.read(cell, place)
        pairs.append(ListedPair(place, names.resolve(u), names.resolve(v), value))
    return pairs


def _why_nameless(row: Row, role: Role) -> str:
    if any(map(headings.names_total, row.cells)):
        return _TOTALS
    return f"expected two names and a {role.quantity}"


def _ends_in_totals(chosen: Chosen, ends: list[str], known: Names) -> bool:
    """Tell whether the last row has a word for a total in place of a name, and no other row has."""
    last = Counter([chosen.u.cells[-1], chosen.v.cells[-1]])
    return any(is_total(name, known) and ends.count(name) == uses for name, uses in last.items())


def _own_names(cells: list[str]) -> Names:
    """Give each node its first spelling, but prefer 1 to the 1.0 that pandas makes of a parent."""
    spellings = {Names.key(cell): cell for cell in reversed(cells)}
    spellings.update((cell, cell) for cell in cells if cell.isdigit())
    return Names(spellings.values())
