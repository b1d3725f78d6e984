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
from insp.formats.options import Options
from insp.formats.tables.headings import names_ends

BLANKS = ("", "-", "na", "n/a", "nan", "#n/a", "null", "none")
_DELIMITERS = "\t;,| "
_HINT = re.compile(r'\s*"?sep=(.)"?[;,\t]*\n', re.I)
_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' \xa0\u202f]*+(?:[eE][-+]?\d++|/\d++)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?>\1\d{3})*+(?:(?!\1)[.,]\d*)?")
_WHOLE_FLOAT = re.compile(r"[0-9]{1,20}\.0|[0-9]\.[0-9]{1,20}e\+[01][0-9]")  # by pandas, numpy
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or thousands?


@dataclass(slots=True)
class Row:
    line: int
    cells: list[str]


def is_number(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell))


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


@dataclass
class Sheet:
    rows: list[Row]  # those that hold anything
    delimiter: str
    comments: list[Row]  # the last few above the first row, each as one cell without its #


def split(text: str) -> Sheet:
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    limits.require_few_values(text, "\t;,|\n")
    if hint := _HINT.match(text):
        delimiter, text = hint[1], "\n" * hint[0].count("\n") + text[hint.end() :]
    elif headed := _by_header(sample := text[:200_000]):
        delimiter = headed
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _score(sample, candidate))
    if delimiter in '"\n':
        raise InvalidInput(f"line 1: {delimiter!r} cannot separate fields")
    if delimiter not in "\t;,|":
        limits.require_few_values(text, delimiter)
    rows = list(_rows(text, delimiter))
    above = text.split("\n", rows[0].line - 1)[:-1] if rows else []
    comments = [
        Row(n, [line.lstrip().lstrip("#")]) for n, line in enumerate(above, 1) if "#" in line
    ]
    return Sheet(rows, delimiter, comments[-5:])


def uncommented(comment: Row, delimiter: str) -> Iterator[Row]:
    """The ways to read a comment as a row. numpy leaves the delimiter of its header to the user."""
    for candidate in dict.fromkeys(delimiter + _DELIMITERS):
        with suppress(InvalidInput):
            for row in _rows(comment.cells[0].lstrip(" "), candidate):
                yield Row(comment.line, row.cells)


def _by_header(sample: str) -> str | None:
    """Split at spaces, "Plan for 2026", "node 1" or "7 km" would pass for data."""
    first = sample.split("\n", 20)[:20]
    for delimiter in "\t;,|":
        lines = [line.split(delimiter) for line in first if delimiter in line]
        if len(lines) > 1 and len(lines[0]) == len(lines[1]) and sum(map(bool, lines[0])) > 2:
            header = [cell.strip(' "#') for cell in lines[0]]
            if not any(map(is_number, header)) and (delimiter == "\t" or names_ends(header)):
                return delimiter
    return None


def _score(sample: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows look like data when split this way."""
    full = pairs = 0
    try:
        for row in islice(_rows(sample, delimiter), 50):
            cells = [cell for cell in row.cells if cell]
            clean = delimiter != " " or not any(cell[-1] in ",;|" for cell in cells)
            full += len(row.cells) > 2 and clean and any(map(is_number, cells))
            pairs += len(cells) > 1 and (delimiter != " " or len(cells) == 2)
    except InvalidInput:
        pass
    return (full, 0) if full else (0, pairs)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            limits.require_at_most(len(raw), limits.MAX_COLUMNS, "cells in a row")
            cells = [cell.strip() for cell in raw]
            if delimiter == " " and cells and not cells[-1]:
                cells.pop()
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

    def __init__(self, cells: Iterable[str], delimiter: str, options: Options) -> None:
        decimal, self._notify, self._noted = options.decimal, options.notify, False
        self._known: dict[str, Number] = {}
        self._record = options.record
        self._usual = "," if delimiter == ";" else "."
        self._marks = {{"point": ".", "comma": ","}[decimal]} if decimal else set()
        for cell in () if decimal else set(cells):
            if ("," in cell or "." in cell) and is_number(cell) and not _EITHER.fullmatch(cell):
                last = max(".,", key=cell.rfind)
                self._marks.add(last if cell.count(last) == 1 else ".,".replace(last, ""))

    def read(self, cell: str, place: str) -> Number:
        if cell not in self._known:
            try:
                self._known[cell] = number = exact(self._plain(cell))
            except ValueError as error:
                raise InvalidInput(f"{place}: {error}") from None
            if not (self._marks or self._noted) and _EITHER.fullmatch(cell):
                self._noted = True
                mark, other = ("comma", "point") if self._usual == "," else ("point", "comma")
                self._notify(
                    f"{place}: {cell} is read as {show(number)}, with a decimal {mark}; "
                    f"if that marks thousands, give --decimal {other}"
                )
        return self._known[cell]

    def _plain(self, cell: str) -> str:
        text = cell if cell.isascii() else normalize("NFKC", cell).replace("\u2212", "-")
        if not is_number(text):
            return text
        if "," in text or "." in text:
            self._record.used.add("decimal")
        mark = next(iter(self._marks)) if len(self._marks) == 1 else self._usual
        if _EITHER.fullmatch(text) and len(self._marks) != 1 and (self._marks or mark not in text):
            remedy = "say which with --decimal point or --decimal comma"
            raise ValueError(f"{cell!r} could be a decimal or have a thousands mark; {remedy}")
        if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != mark:
            text = text.replace(grouped[1], "")
        return text.replace(",", ".")


class Names:
    """Matches names as a table spells them to names that are known already."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = set(known)
        self._similar: dict[str, str | None] = {}
        for name in known:
            key = self.key(name)
            self._similar[key] = None if key in self._similar else name

    @staticmethod
    def key(name: str) -> str:
        """Spellings that saving a file can change: accents, outer spaces, 3.0 for 3."""
        name = normalize("NFC", name).replace("\xa0", " ").strip()
        if _WHOLE_FLOAT.fullmatch(name) and isinstance(number := exact(name), int):
            return str(number)
        return name

    def __bool__(self) -> bool:
        return bool(self._known)

    def __contains__(self, name: str) -> bool:
        return self.resolve(name) in self._known

    def resolve(self, name: str) -> str:
        return name if name in self._known else self._similar.get(self.key(name)) or name
