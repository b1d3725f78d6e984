"""Delimited text as spreadsheets, pandas and R save it: rows of cells, and the numbers in them."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from unicodedata import normalize

from certify import InvalidInput
from certify.arithmetic import Number, exact, show
from insp.formats import limits
from insp.formats.reading import Reading
from insp.formats.tables.headings import names_ends

BLANKS = ("", "-", "na", "n/a", "nan", "#n/a", "null", "none")
_PUNCTUATION = "\t;,|"
DELIMITERS = _PUNCTUATION + " "  # of two that do equally well, the earlier is taken
# The delimiter is chosen by the start of the text, so that a long file is split only once.
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 50
_HEADER_LINES = 20  # in which a header is looked for, below any titles
_COMMENTS_KEPT = 5  # a header that is a comment stands close above the rows

_EXCEL_HINT = re.compile(r'\s*"?sep=(.)"?[;,\t]*\n', re.I)
_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' \xa0\u202f]*+(?:[eE][-+]?\d++|/\d++)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?>\1\d{3})*+(?:(?!\1)[.,]\d*)?")
_WHOLE_FLOAT = re.compile(r"[0-9]{1,20}\.0|[0-9]\.[0-9]{1,20}e\+[01][0-9]")  # by pandas, numpy
_DECIMAL_OR_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MARKS = {"point": ".", "comma": ","}


@dataclass(slots=True)
class Row:
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """Return the cells that are not empty."""
        return [cell for cell in self.cells if cell]

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells))


@dataclass
class Sheet:
    rows: list[Row]  # those that hold anything
    delimiter: str
    comments: list[Row]  # the last few above the first row, each as one cell without its #


def is_number(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell))


def is_blank(cell: str) -> bool:
    """Tell whether a cell is empty, or has a word for a missing value."""
    return cell.lower() in BLANKS


def is_zero(cell: str) -> bool:
    """Tell whether a cell has nothing but the characters of 0, 0.0 or 0e+00."""
    return not cell.strip("0.,eE+-")


def split(text: str) -> Sheet:
    """Find the delimiter of a text, and split it into rows of cells."""
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    limits.require_few_values(text, _PUNCTUATION + "\n")
    if hint := _EXCEL_HINT.match(text):
        delimiter = hint[1]
        text = "\n" * hint[0].count("\n") + text[hint.end() :]  # lines keep their numbers
    else:
        delimiter = _delimiter_of(text[:_SAMPLE_CHARACTERS])
    if delimiter in '"\n':
        raise InvalidInput(f"line 1: {delimiter!r} cannot separate fields")
    if delimiter not in _PUNCTUATION:
        limits.require_few_values(text, delimiter)
    rows = list(_rows(text, delimiter))
    comments = _comments_above(rows[0].line, text) if rows else []
    return Sheet(rows, delimiter, comments)


def uncommented(comment: Row, delimiter: str) -> Iterator[Row]:
    """Yield each way to read a comment as a row, as numpy's header may have any delimiter."""
    for candidate in dict.fromkeys(delimiter + DELIMITERS):
        with suppress(InvalidInput):
            for row in _rows(comment.cells[0].lstrip(" "), candidate):
                yield Row(comment.line, row.cells)


def _comments_above(first_row: int, text: str) -> list[Row]:
    lines = text.split("\n", first_row - 1)[:-1]
    comments = [
        Row(number, [line.lstrip().lstrip("#")])
        for number, line in enumerate(lines, 1)
        if "#" in line
    ]
    return comments[-_COMMENTS_KEPT:]


def _delimiter_of(sample: str) -> str:
    """Return the delimiter that gives a header, or else the most rows that look like data."""
    # A header comes first: split at spaces, "Plan for 2026" or "7 km" would pass for data.
    lines = sample.split("\n", _HEADER_LINES)[:_HEADER_LINES]
    for delimiter in _PUNCTUATION:
        if _gives_header(lines, delimiter):
            return delimiter
    return max(DELIMITERS, key=lambda candidate: _score(sample, candidate))


def _gives_header(lines: list[str], delimiter: str) -> bool:
    """Tell whether the delimiter gives three or more headings, above a row of as many cells."""
    rows = [line.split(delimiter) for line in lines if delimiter in line]
    if len(rows) < 2 or len(rows[0]) != len(rows[1]):
        return False
    filled = [cell for cell in rows[0] if cell]
    header = [cell.strip(' "#') for cell in rows[0]]
    if len(filled) < 3 or any(map(is_number, header)):
        return False
    return delimiter == "\t" or names_ends(header)


def _score(sample: str, delimiter: str) -> tuple[int, int]:
    """Count the first rows that look like two names and a number, or failing that, two names."""
    triples = 0
    pairs = 0
    with suppress(InvalidInput):  # the sample may end inside a quote
        for row in islice(_rows(sample, delimiter), _SAMPLE_ROWS):
            cells = row.filled
            by_spaces = delimiter == " "
            has_other_delimiter = by_spaces and any(cell[-1] in ",;|" for cell in cells)
            if len(row.cells) > 2 and row.has_number and not has_other_delimiter:
                triples += 1
            if len(cells) == 2 or (len(cells) > 2 and not by_spaces):
                pairs += 1
    return (triples, 0) if triples else (0, pairs)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows that are neither empty nor comments."""
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            limits.require_at_most(len(raw), limits.MAX_COLUMNS, "cells in a row")
            cells = [cell.strip() for cell in raw]
            if delimiter == " " and cells and not cells[-1]:
                cells.pop()  # spaces at the end of the line
            if any(cells) and not _is_comment(cells):
                if any("\n" in cell for cell in cells) and text.count('"') % 2:
                    raise csv.Error("a quote is never closed")
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InvalidInput(f"line {line}: not a table: {error}") from None


def _is_comment(cells: list[str]) -> bool:
    first = cells[0]
    if first.startswith("#"):  # but "#1" may be a name
        return first[1:2] in ("", " ", "#") or not any(map(is_number, cells[1:]))
    return first.startswith("```")


class Numbers:
    """Reads the numbers of one table, whose decimal mark is settled by all of them together."""

    def __init__(self, cells: Iterable[str], delimiter: str, reading: Reading) -> None:
        self._reading = reading
        self._has_noted = False
        self._cache: dict[str, Number] = {}
        # Spreadsheets save with semicolons where the comma is the decimal mark.
        self._usual_mark = "," if delimiter == ";" else "."
        chosen = reading.options.decimal
        self._marks = {_MARKS[chosen]} if chosen else _decimal_marks(cells)

    def read(self, cell: str, place: str) -> Number:
        """Return the exact number in a cell."""
        if cell not in self._cache:
            try:
                self._cache[cell] = exact(self._plain(cell))
            except ValueError as error:
                raise InvalidInput(f"{place}: {error}") from None
            if not (self._marks or self._has_noted) and _DECIMAL_OR_THOUSANDS.fullmatch(cell):
                self._mention_guess(cell, place)
        return self._cache[cell]

    def _mention_guess(self, cell: str, place: str) -> None:
        self._has_noted = True
        mark = "comma" if self._usual_mark == "," else "point"
        other = "point" if self._usual_mark == "," else "comma"
        self._reading.notify(
            f"{place}: {cell} is read as {show(self._cache[cell])}, with a decimal {mark}; "
            f"if that marks thousands, give --decimal {other}"
        )

    def _plain(self, cell: str) -> str:
        """Return the cell in ASCII, with a decimal point and without marks for thousands."""
        text = cell if cell.isascii() else normalize("NFKC", cell).replace("\u2212", "-")
        if not is_number(text):
            return text
        if "," in text or "." in text:
            self._reading.record.used.add("decimal")
        if len(self._marks) == 1:
            [mark] = self._marks
        else:
            mark = self._usual_mark
            has_both_marks = len(self._marks) > 1
            if _DECIMAL_OR_THOUSANDS.fullmatch(text) and (has_both_marks or mark not in text):
                remedy = "say which with --decimal point or --decimal comma"
                raise ValueError(f"{cell!r} could be a decimal or have a thousands mark; {remedy}")
        grouped = _GROUPED.fullmatch(text)
        if grouped and grouped[1] != mark:
            text = text.replace(grouped[1], "")
        return text.replace(",", ".")


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in set(cells):
        has_mark = "," in cell or "." in cell
        if not has_mark or not is_number(cell) or _DECIMAL_OR_THOUSANDS.fullmatch(cell):
            continue
        last = max(".,", key=cell.rfind)
        if cell.count(last) == 1:
            marks.add(last)
        else:  # it marks thousands, as in 1,000,000
            marks.add("." if last == "," else ",")
    return marks


class Names:
    """Matches names as a table spells them to names that are known already."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = set(known)
        self._by_key: dict[str, str | None] = {}  # None where several names have the key
        for name in known:
            key = self.key(name)
            self._by_key[key] = None if key in self._by_key else name

    @staticmethod
    def key(name: str) -> str:
        """Undo what saving a file can do to a name: split accents, outer spaces, 3.0 for 3."""
        name = normalize("NFC", name).replace("\xa0", " ").strip()
        if _WHOLE_FLOAT.fullmatch(name):
            number = exact(name)
            if isinstance(number, int):
                return str(number)
        return name

    def __bool__(self) -> bool:
        return bool(self._known)

    def __contains__(self, name: str) -> bool:
        return self.resolve(name) in self._known

    def resolve(self, name: str) -> str:
        """Return the one known name that this stands for, or else the name itself."""
        if name in self._known:
            return name
        return self._by_key.get(self.key(name)) or name


def loose_key(name: str) -> str:
    """Return what is left of a name after R or a change of letter case has been at it."""
    letters_and_digits = re.sub(r"[\W_]", "", Names.key(name).casefold())
    return re.sub(r"^x(?=\d)", "", letters_and_digits)  # R puts an X before a leading digit
