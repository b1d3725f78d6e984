"""Tables with a row for each pair: two names and a number, among whatever else was saved."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from certify import InvalidInput
from certify.arithmetic import Number
from insp.formats import limits
from insp.formats.files import located
from insp.formats.options import Options
from insp.formats.tables import headings
from insp.formats.tables.cells import Names, Numbers, Row, Sheet, is_blank, is_number, uncommented
from insp.formats.tables.choice import roles
from insp.formats.tables.columns import Column, Roles
from insp.formats.tables.roots import root_row

_HEADING = re.compile(r"[\w #./-]*(?:[(\[][\w /]*[)\]])?|Unnamed: \d+")
_SPLIT_NUMBER = "a number with a decimal comma needs quotes, or semicolons between the fields"


@dataclass(slots=True)
class ListedPair:
    place: str
    u: str
    v: str
    value: Number | None  # None if the cell is empty


def read(sheet: Sheet, quantity: str, known: Names, options: Options) -> list[ListedPair]:
    """The pairs, with names as ``known`` spells them. Titles and a header are skipped."""
    if not (rows := sheet.rows):
        raise InvalidInput("it is empty")
    start = _start(rows, known, options)
    above, data = rows[:start], rows[start:]
    if not data:
        if len(above[-1].cells) < 3:
            raise InvalidInput(f"line {above[-1].line}: expected two names and a {quantity}")
        lone_header = len(above) == 1 and all(map(_HEADING.fullmatch, above[0].cells))
        if quantity != "count" or not lone_header:  # only "no links" is an answer
            raise InvalidInput(f"no row holds two names and a {quantity}")
        return []
    usual = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    header = _header(above, sheet, options) or _commented_header(sheet, usual, options)
    columns = _columns(header, data, usual)
    for row in data:
        if any(row.cells[len(columns) :]):
            hint = f"; {_SPLIT_NUMBER}" if _may_split_a_number(row, sheet.delimiter) else ""
            raise InvalidInput(f"line {row.line}: more cells than the other rows have{hint}")
    with located(f"line {(header or data[0]).line}"):
        chosen = roles(columns, quantity, known, options)
    if sheet.delimiter == "," and chosen.value:
        _mention_decimal_comma(data, columns, chosen, options)
    return _pairs(data, chosen, sheet.delimiter, quantity, known, options)


def _may_split_a_number(row: Row, delimiter: str) -> bool:
    neighbours = pairwise(row.cells)
    return delimiter == "," and any(a.isdigit() and b.isdigit() for a, b in neighbours)


def _mention_decimal_comma(
    data: list[Row], columns: list[Column], chosen: Roles, options: Options
) -> None:
    """Say so if digits follow the value in a row with more cells than there are headings."""
    headed = [column.number for column in columns if column.heading]
    if not (headed and chosen.value):
        return
    at = chosen.value.number - 1
    for row in data:
        parts = row.cells[at : at + 2]
        is_too_long = any(row.cells[headed[-1] :])
        if is_too_long and len(parts) == 2 and all(map(str.isdigit, parts)):
            reading = f"{','.join(parts)} is read as {parts[0]}, without the digits after the comma"
            options.notify(f"line {row.line}: {reading}; {_SPLIT_NUMBER}")
            return


def _start(rows: list[Row], known: Names, options: Options) -> int:
    """Where the data begins. A first row with a damaged number must not vanish as a header."""
    named = next((i for i, row in enumerate(rows[:12]) if _is_header(row, known)), None)
    if named is not None and not any(_has_numbers(row) for row in rows[:named]):
        units = named + 1 < len(rows) and _is_units(rows[named + 1])
        return named + 1 + units
    start = _first_data_row(rows, known, options)
    names = known or Names({c for row in rows[start:] for c in row.cells[:4] if c})
    return next((i for i, row in enumerate(rows[:start]) if _is_data(row, names)), start)


def _has_numbers(row: Row) -> bool:
    return sum(map(bool, row.cells)) > 2 and any(map(is_number, row.cells))


def _is_header(row: Row, known: Names) -> bool:
    """Beyond doubt: it names the two ends, and they are not nodes."""
    ends = [cell for cell in row.cells if len(cell) > 1 and headings.is_end(cell)]
    return (
        headings.names_ends(row.cells)
        and not _has_numbers(row)
        and not any(map(known.__contains__, ends))
    )


def _is_units(row: Row) -> bool:
    filled = [cell for cell in row.cells if not is_blank(cell)]
    vague = ("name", "text", "id", "city", "node", "string")
    units = [cell for cell in filled if cell.casefold() not in vague]
    are_words = len(units) == 1 or not any(cell.isalpha() and len(cell) == 1 for cell in units)
    words = {cell for cell in row.cells if cell not in ("", "-")}  # NA beside a word is a name
    nameless = not row.cells[0] and len(words) == 1 and not re.search(r"\d", "".join(words))
    return (
        not filled or nameless or (bool(units) and are_words and all(map(headings.is_unit, units)))
    )


def _header(above: list[Row], sheet: Sheet, options: Options) -> Row | None:
    """The last row above the data, unless that holds units. Those before it are titles."""
    if len(above) > 1 and _is_units(above[-1]):
        options.notify(f"line {above[-1].line} is skipped as a row of units")
        above = above[:-1]
    for row in above[:-1]:
        if sum(map(bool, row.cells)) > 1 and sheet.delimiter != " ":
            options.notify(f"line {row.line} is skipped as a title")
    return above[-1] if above and sum(map(bool, above[-1].cells)) > 1 else None


def _commented_header(sheet: Sheet, width: int, options: Options) -> Row | None:
    """A comment with a heading for each column, as numpy writes it."""
    for comment in reversed(sheet.comments):
        for row in uncommented(comment, sheet.delimiter):
            only_roles = len(row.cells) > 2 and all(map(headings.names_role, row.cells))
            if only_roles and len(row.cells) < width and not options.columns:
                sizes = f"{len(row.cells)} headings above {width} columns"
                raise InvalidInput(f"line {row.line}: {sizes}; mend it, or give --columns")
            if len(row.cells) != width or any(map(is_number, row.cells)):
                continue
            prose = comment.cells[0].split() == row.cells
            named = [c for c in row.cells if headings.names_role(c) and not headings.is_end(c)]
            ends = sum(map(headings.names_end, row.cells))
            if (
                not prose
                or ends >= 2
                or (named and (ends or max(map(len, row.cells)) < 3 or _is_terse(row, named)))
            ):
                options.notify(f"line {row.line} is read as the header, though it is a comment")
                return row
    return None


def _is_terse(row: Row, named: list[str]) -> bool:
    """Like "demand i j", and unlike "demand per day"."""
    return all(len(cell) <= 2 or cell in named or cell[-1].isdigit() for cell in row.cells)


def _columns(header: Row | None, data: list[Row], usual: int) -> list[Column]:
    width = max(usual, len(header.cells) if header else 0)
    limits.require_at_most(width * len(data), limits.MAX_VALUES, "values")
    columns = [
        Column(c + 1, None, [row.cells[c] if c < len(row.cells) else "" for row in data])
        for c in range(width)
    ]
    if header:
        titles = header.cells
        if len(titles) == width - 1 and width > 3 and columns[0].is_distinct_numbers:
            titles = ["", *titles]  # R's write.table leaves the row names without a heading
        for column, title in zip(columns, [*titles, *[""] * width], strict=False):
            column.heading = title
    return columns


def _pairs(
    data: list[Row], chosen: Roles, delimiter: str, quantity: str, known: Names, options: Options
) -> list[ListedPair]:
    us, vs = chosen.u.cells, chosen.v.cells
    values = chosen.value.cells if chosen.value else [""] * len(data)
    names = known or _own_names(us + vs)
    numbers = Numbers(values, delimiter, options)
    root = root_row(data, chosen, values, options) if quantity == "length" else None
    uses = Counter(us + vs) if any(map(headings.names_total, data[-1].cells)) else None
    pairs = []
    for i, (row, u, v, cell) in enumerate(zip(data, us, vs, values, strict=True)):
        place = f"line {row.line}"
        if i == root:
            continue
        totals = "this looks like a row of totals, so remove it"
        if not (u and v):
            cause = f"expected two names and a {quantity}"
            cause = totals if any(map(headings.names_total, row.cells)) else cause
            raise InvalidInput(f"{place}: a name is missing; {cause}")
        if uses and row is data[-1] and _is_total(u, v, uses, known):
            raise InvalidInput(f"{place}: {totals}")
        if "\n" in u + v:
            raise InvalidInput(f"{place}: a name runs over the end of the line; is a quote astray?")
        value = None if is_blank(cell) else numbers.read(cell, place)
        pairs.append(ListedPair(place, names.resolve(u), names.resolve(v), value))
    return pairs


def _own_names(cells: list[str]) -> Names:
    """Give each node its first spelling, but prefer 1 to the 1.0 that pandas makes of a parent."""
    spellings = {Names.key(cell): cell for cell in reversed(cells)}
    spellings.update((cell, cell) for cell in cells if cell.isdigit())
    return Names(spellings.values())


def _is_total(u: str, v: str, uses: Counter[str], known: Names) -> bool:
    return any(
        headings.names_total(n) and n not in known and uses[n] <= 1 + (u == v) for n in (u, v)
    )


def _first_data_row(rows: list[Row], known: Names, options: Options) -> int:
    def filled(row: Row) -> list[str]:
        return [cell for cell in row.cells if cell]

    start = next(
        (i for i, r in enumerate(rows) if len(filled(r)) > 2 and any(map(is_number, r.cells))), None
    )
    if start is None:  # no numbers at all: a header alone, or edges without lengths
        if max(len(filled(row)) for row in rows) != 2:
            return len(rows)
        start = next(i for i, row in enumerate(rows) if len(filled(row)) == 2)
        first = filled(rows[start])
        return start + (
            all(map(headings.names_end, first)) or any(map(headings.names_parent, first))
        )
    if filled(rows[start]) == ["0", "1", "2"] and start + 1 < len(rows):  # pandas' default header
        later = {cell for row in rows[start + 1 :] for cell in row.cells[:2]}
        plausible = "0" in known and "1" in known if known else later & {"0", "1"}
        if not (plausible and rows[start].cells[0]):
            return start + 1
        options.notify(
            f"line {rows[start].line} is read as data, though pandas writes such headers"
        )
    return start


def _is_data(row: Row, names: Names) -> bool:
    """Does it name a node, or hold a measure? A header may name one by chance."""
    cells = [cell for cell in row.cells if cell]
    others = [cell for cell in cells if cell not in names]
    if cells == ["0", "1", "2"]:  # settled in _first_data_row
        return False
    if not row.cells[0] and len(others) > 1 and not re.match(r"[-+]?\d", cells[-1]):
        return False  # above an index column
    if len(cells) > 2 and re.match(r"[-+]?\d", cells[-1]):
        return True
    headed = any(
        headings.names_value(cell, len(cells) > 2 and cell == cells[-1]) for cell in others
    )
    return len(cells) > max(1, len(others)) and not headed
