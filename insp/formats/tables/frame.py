"""Find the header and the body of a table, among titles, comments, a row of units and totals.

A list and a matrix cannot share one frame, since a row that heads the one may be data of the
other. A list has one frame. A matrix has several possible ones, and its shape decides.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from certify import InvalidInput
from insp.formats import limits
from insp.formats.files import Notify
from insp.formats.reading import Reading
from insp.formats.tables import headings
from insp.formats.tables.cells import Names, Row, Sheet, is_blank, is_number, loose_key, uncommented
from insp.formats.tables.triangles import squared

# Only the top of a table is searched, so that no long stretch of it can vanish as titles.
_TOP_ROWS = 12
_TRIANGLE_TITLES = 9
_SAMPLE_LABELS = 9  # enough to tell whether the rows are named as the columns are
_SPARE_COLUMNS = 4  # beside a matrix: for names, row numbers and remarks
_NAME_COLUMNS = 4  # the names of a list are among its first columns
_PANDAS_HEADER = ["0", "1", "2"]
_KINDS_OF_NAME = ("name", "text", "id", "city", "node", "string")  # in a row of units
_DIGITS_FIRST = re.compile(r"[-+]?\d")
_HEADING = re.compile(r"[\w #./-]*(?:[(\[][\w /]*[)\]])?|Unnamed: \d+")


@dataclass(frozen=True)
class Frame:
    header: Row | None
    body: list[Row]
    comment: Row | None = None  # the comment that is taken for a row, if one is

    @property
    def headings(self) -> list[str]:
        return self.header.cells if self.header else []


def usual_width(rows: list[Row]) -> int:
    """Return the number of cells that most rows have."""
    [(width, _)] = Counter(len(row.cells) for row in rows).most_common(1)
    return width


def _mention_units(row: Row, notify: Notify) -> None:
    notify(f"line {row.line} is skipped as a row of units")


def _comment_rows(sheet: Sheet) -> Iterator[tuple[Row, Row]]:
    """Yield each comment, the nearest first, with each way to read it as a row."""
    for comment in reversed(sheet.comments):
        for row in uncommented(comment, sheet.delimiter):
            yield comment, row


# A list of pairs


def of_list(sheet: Sheet, known: Names, reading: Reading) -> Frame:
    """Return the frame of a table with a row for each pair, and note the rows that are skipped."""
    if not sheet.rows:
        raise InvalidInput("it is empty")
    start = _body_start(sheet.rows, known, reading.notify)
    above = sheet.rows[:start]
    body = sheet.rows[start:]
    if not body:
        _require_header_without_links(above, reading)
        return Frame(above[0], [])
    if header := _header_among(above, sheet.delimiter, reading.notify):
        return Frame(header, body)
    if comment := _commented_header(sheet, usual_width(body), reading):
        reading.notify(f"line {comment.line} is read as the header, though it is a comment")
        return Frame(comment, body, comment)
    return Frame(None, body)


def _require_header_without_links(rows: list[Row], reading: Reading) -> None:
    """Refuse a table without data, unless it is a header alone, which says "no links"."""
    quantity = reading.role.quantity
    if len(rows[-1].cells) < 3:
        raise InvalidInput(f"line {rows[-1].line}: expected two names and a {quantity}")
    is_header = len(rows) == 1 and all(map(_HEADING.fullmatch, rows[0].cells))
    if not (is_header and reading.role.counts_links):
        raise InvalidInput(f"no row holds two names and a {quantity}")


def _body_start(rows: list[Row], known: Names, notify: Notify) -> int:
    """Return the index of the first row of data."""
    for index, row in enumerate(rows[:_TOP_ROWS]):
        if _has_pair_and_number(row):
            break
        if _is_certain_header(row, known):
            below = index + 1
            has_units = below < len(rows) and _is_units_of_list(rows[below])
            return below + 1 if has_units else below
    start = _first_plain_row(rows, known, notify)
    # A first row with a damaged number must not vanish as a header.
    names = known or Names({c for row in rows[start:] for c in row.cells[:_NAME_COLUMNS] if c})
    for index, row in enumerate(rows[:start]):
        if _is_damaged_data(row, names):
            return index
    return start


def _has_pair_and_number(row: Row) -> bool:
    return len(row.filled) > 2 and row.has_number


def _is_certain_header(row: Row, known: Names) -> bool:
    """Tell whether the row has headings for the two ends, which are not the names of nodes."""
    if not headings.names_ends(row.cells):
        return False
    ends = [cell for cell in row.cells if len(cell) > 1 and headings.is_end(cell)]
    return not any(end in known for end in ends)


def _first_plain_row(rows: list[Row], known: Names, notify: Notify) -> int:
    """Return the index of the first row that has the shape of data."""
    start = next((i for i, row in enumerate(rows) if _has_pair_and_number(row)), None)
    if start is None:
        return _first_row_without_numbers(rows)
    row = rows[start]
    below = start + 1
    if row.filled != _PANDAS_HEADER or below == len(rows):
        return start
    if known:
        are_nodes = "0" in known and "1" in known
    else:
        are_nodes = any(cell in ("0", "1") for later in rows[below:] for cell in later.cells[:2])
    if not (are_nodes and row.cells[0]):
        return below
    notify(f"line {row.line} is read as data, though pandas writes such headers")
    return start


def _first_row_without_numbers(rows: list[Row]) -> int:
    """Return where edges without lengths begin, or the number of rows if there are none."""
    widths = [len(row.filled) for row in rows]
    if max(widths) != 2:
        return len(rows)
    start = widths.index(2)
    first = rows[start].filled
    is_header = all(map(headings.names_end, first)) or any(map(headings.names_parent, first))
    return start + 1 if is_header else start


def _is_damaged_data(row: Row, names: Names) -> bool:
    """Tell whether a row above the plain ones holds a measure, or names a node.

    A header may name a node by chance, but then it also has a heading for the value.
    """
    cells = row.filled
    if cells == _PANDAS_HEADER:  # settled in _first_plain_row
        return False
    unknown = [cell for cell in cells if cell not in names]
    ends_in_measure = _DIGITS_FIRST.match(cells[-1])
    if not row.cells[0] and len(unknown) > 1 and not ends_in_measure:
        return False  # the headings beside an index column
    if len(cells) > 2 and ends_in_measure:
        return True
    for cell in unknown:
        is_in_place_of_value = len(cells) > 2 and cell == cells[-1]
        if headings.names_value(cell, alone=is_in_place_of_value):
            return False
    return len(cells) > 1 and len(unknown) < len(cells)


def _is_units_of_list(row: Row) -> bool:
    """Tell whether a row below the header is one like ",,km" or "name,name,km"."""
    filled = [cell for cell in row.cells if not is_blank(cell)]
    if not filled:
        return True
    words = {cell for cell in row.cells if cell not in ("", "-")}  # NA beside a word is a name
    if not row.cells[0] and len(words) == 1 and not re.search(r"\d", "".join(words)):
        return True
    units = [cell for cell in filled if cell.casefold() not in _KINDS_OF_NAME]
    has_letter = any(cell.isalpha() and len(cell) == 1 for cell in units)
    if len(units) > 1 and has_letter:  # m and b are likelier nodes than metres and bits
        return False
    return bool(units) and all(map(headings.is_unit, units))


def _header_among(above: list[Row], delimiter: str, notify: Notify) -> Row | None:
    """Return the last row above the data, unless that holds units. Those before it are titles."""
    if len(above) > 1 and _is_units_of_list(above[-1]):
        _mention_units(above[-1], notify)
        above = above[:-1]
    for row in above[:-1]:
        if len(row.filled) > 1 and delimiter != " ":
            notify(f"line {row.line} is skipped as a title")
    if above and len(above[-1].filled) > 1:
        return above[-1]
    return None


def _commented_header(sheet: Sheet, width: int, reading: Reading) -> Row | None:
    """Return a comment with a heading for each column, as numpy writes it."""
    for comment, row in _comment_rows(sheet):
        has_only_headings = len(row.cells) > 2 and all(map(headings.names_role, row.cells))
        if has_only_headings and len(row.cells) < width and not reading.columns:
            sizes = f"{len(row.cells)} headings above {width} columns"
            raise InvalidInput(f"line {row.line}: {sizes}; mend it, or give --columns")
        if len(row.cells) != width or row.has_number:
            continue
        may_be_sentence = comment.cells[0].split() == row.cells
        if not may_be_sentence or _are_headings(row.cells):
            return row
    return None


def _are_headings(words: list[str]) -> bool:
    """Tell headings such as "from to km" or "demand i j" from a sentence like "demand per day"."""
    ends = [word for word in words if headings.names_end(word)]
    values = [word for word in words if headings.names_role(word) and not headings.is_end(word)]
    if len(ends) >= 2:
        return True
    if not values:
        return False
    are_terse = all(len(word) <= 2 or word in values or word[-1].isdigit() for word in words)
    return bool(ends) or are_terse


# A matrix


def of_matrix(sheet: Sheet, known: Names, notify: Notify) -> Iterator[list[Frame]]:
    """Yield the frames that a matrix on this sheet may have, with a nearly square body each.

    Those that take a comment for the names come first, and then those that do not.
    """
    rows = sheet.rows
    if any(_is_comment_on_pairs(row) for _, row in _comment_rows(sheet)):
        return
    if rows and _has_header_of_pairs(rows):
        return
    if len(rows) > 2 and not rows[0].has_number and _is_units_of_matrix(rows[1], rows[0]):
        _mention_units(rows[1], notify)
        rows = [rows[0], *rows[2:]]
    if comment := _commented_names(sheet, known):
        yield _square_frames([comment, *rows], known, comment)
    yield _square_frames(rows, known, None)


def wide_row(rows: list[Row]) -> Row | None:
    """Return the first row near the top with three cells or more: the header, if there is one."""
    return next((row for row in rows[:_TOP_ROWS] if len(row.filled) > 2), None)


def _is_comment_on_pairs(comment: Row) -> bool:
    """Tell a comment like "source target demand" from one like "demands from row to column"."""
    words = comment.filled
    if not headings.names_ends(words):
        return False
    roles = [word for word in words if headings.names_role(word)]
    return 4 * len(roles) >= 3 * len(words)  # a sentence has more than one other word in four


def _has_header_of_pairs(rows: list[Row]) -> bool:
    """Tell whether NA stands under the three headings of an edge table, where it is a name."""
    header = rows[0].cells
    if len(header) != 3 or not all(header) or rows[0].has_number:
        return False
    body = rows[1:5]  # a matrix under three headings has no more rows
    titles = set(map(loose_key, header))
    if any(loose_key(row.cells[0]) in titles for row in body):
        return False
    has_blank_word = any(is_blank(cell) for row in body for cell in row.filled)
    has_value = any(headings.names_value(cell, alone=False) for cell in header)
    return has_blank_word and (has_value or headings.names_ends(header))


def _is_units_of_matrix(row: Row, header: Row) -> bool:
    """Tell whether a row has one unit, or without a name one word, under each of the names."""
    label = row.cells[0]
    units = [cell for cell in row.cells[1:] if cell]
    if len(units) < 2 or len(set(units)) > 1 or headings.names_ends(header.cells):
        return False
    unit = units[0]
    if label:
        return headings.is_unit(unit) and not is_blank(unit)
    return headings.is_unit(unit) or not is_number(unit)


def _commented_names(sheet: Sheet, known: Names) -> Row | None:
    """Return a comment with a name for each point, as numpy writes it."""
    rows = sheet.rows
    if not rows or not rows[0].cells[0] or not rows[0].has_number:
        return None  # it has a header of its own
    labels = {row.cells[0] for row in rows}
    for _, row in _comment_rows(sheet):
        names = row.filled
        has_one_for_each_row = len(names) in (len(rows), len(rows) + 1)  # or a corner cell too
        if len(set(names)) < len(names) or not has_one_for_each_row:
            continue
        if not all(map(is_number, labels)):
            are_names = labels <= set(names)
        elif known:
            are_names = 2 * len([name for name in names if name in known]) > len(names)
        else:
            are_names = not any(map(headings.is_prose, names))
        if are_names and not headings.names_ends(names):
            return row
    return None


def _square_frames(rows: list[Row], known: Names, comment: Row | None) -> list[Frame]:
    """Return each way to split the rows into titles, perhaps a header, and a nearly square body."""
    _refuse_totals(rows, known)
    titles = list(takewhile(lambda row: len(row.filled) == 1, rows[:_TRIANGLE_TITLES]))
    rows = squared(rows) or squared(rows[len(titles) :]) or rows
    frames = []
    for start in range(min(len(rows), _TOP_ROWS)):
        skipped = rows[: max(0, start - 1)]
        if any(len(row.filled) > 1 and row.has_number for row in skipped):
            break  # data must not be skipped as a title
        frame = Frame(rows[start - 1] if start else None, rows[start:], comment)
        if _heads_a_list(frame):
            break
        frame = _with_missing_names(frame)
        size = len(frame.body)
        width = max(len(row.cells) for row in frame.body)
        # The rows of a triangle without a diagonal are one cell short.
        if size > 1 and size - 1 <= width <= size + _SPARE_COLUMNS:
            limits.require_at_most(size**2, limits.MAX_VALUES, "values")
            frames.append(frame)
    return frames


def _heads_a_list(frame: Frame) -> bool:
    """Tell whether the header names two ends, and those are not just the names of the rows."""
    labels = {row.cells[0] for row in frame.body[:_SAMPLE_LABELS]}
    return headings.names_ends(frame.headings) and not labels <= set(frame.headings[1:])


def _with_missing_names(frame: Frame) -> Frame:
    """Complete a lower triangle that has no row for its first name, and no column for its last."""
    if frame.header is None:
        return frame
    heads = frame.header.filled
    if len(heads) < 2 or len(heads) != len(frame.body) or len(frame.body[0].filled) != 2:
        return frame
    labels = [row.cells[0] for row in frame.body]
    if heads[1:] != labels[:-1]:
        return frame
    header = Row(frame.header.line, ["", *heads, labels[-1]])
    first_row = Row(frame.body[0].line, [heads[0]])
    return Frame(header, [first_row, *frame.body], frame.comment)


def is_total(name: str, known: Names) -> bool:
    """Tell whether a name is a word for a total, and not that of a known node."""
    return headings.names_total(name) and name not in known


def is_row_of_data(cells: list[str]) -> bool:
    """Tell whether the cells have too many numbers for a title. A short one may have a year."""
    numbers = [cell for cell in cells if is_number(cell)]
    allowed = 1 if len(cells) < 3 else 0
    return len(numbers) > allowed


def _refuse_totals(rows: list[Row], known: Names) -> None:
    """Refuse a matrix with a row or column of totals, which would pass for one more point."""
    header = wide_row(rows)
    if header is None:
        return
    labels = {row.cells[0] for row in rows if row is not header}
    if len(labels.intersection(header.cells)) < 2:
        return  # a matrix has the same names above and beside it
    last_row = (rows[-1].line, "row", rows[-1].cells[0])
    last_column = (header.line, "column", header.cells[-1])
    for line, kind, name in (last_row, last_column):
        if is_total(name, known):
            raise InvalidInput(f"line {line}: the {kind} {name!r} holds totals, so remove it")
