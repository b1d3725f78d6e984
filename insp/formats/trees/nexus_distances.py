"""The DISTANCES block of a NEXUS file, as PAUP*, SplitsTree and phangorn write it."""

from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import NamedTuple

from certify import InvalidInput
from certify.arithmetic import Number, exact
from insp.formats import limits
from insp.formats.tables.matrix import Matrix
from insp.formats.trees.newick_syntax import Span
from insp.formats.trees.nexus_words import NOWHERE, words_in

_MAX_SETTINGS = 100  # words of FORMAT or DIMENSIONS, which have a handful
_MAX_SIZE_DIGITS = 9  # far beyond any matrix, and int() refuses very long numbers
_SWITCHES = ("labels", "diagonal", "interleave")  # each is turned off by a NO before it


@dataclass
class Block:
    """Where the commands of one block stand, each without its first word."""

    taxa: Span | None
    commands: dict[str, Span] = field(default_factory=dict)


class _Word(NamedTuple):
    text: str
    line: int


def read(text: str, block: Block) -> Matrix:
    """Return the matrix of a block that has a MATRIX command."""
    settings = _settings(text, block)
    taxa_span = block.commands.get("taxlabels") or block.taxa or NOWHERE
    taxa = [word.text for word in _words(text, taxa_span)]
    start, end = block.commands["matrix"]
    words = _words(text, (start, end))
    line = text.count("\n", 0, start) + 1
    place = f"line {line}"
    size = _size(settings.get("ntax", str(len(taxa))), place)
    row_columns = [_columns(i, size, settings, place) for i in range(size)]
    is_labelled = settings["labels"] != "no"
    if not is_labelled and len(taxa) != size:
        raise InvalidInput(f"{place}: a matrix without labels needs {size} TAXLABELS")
    if settings["interleave"] == "no":
        rows = _rows(words, row_columns, taxa, is_labelled, place)
    elif is_labelled:
        rows = _interleaved_rows(words)
    else:
        raise InvalidInput(f"{place}: an interleaved matrix needs labels")
    if len(rows) != size:
        raise InvalidInput(
            f"{place}: the matrix has {len(rows)} rows of different names, not {size}"
        )
    return _matrix(rows, row_columns, settings["missing"])


def _size(stated: str, place: str) -> int:
    """Return the number of rows that a block states, if it is a usable one."""
    if not stated.isdecimal() or len(stated) > _MAX_SIZE_DIGITS or not int(stated):
        raise InvalidInput(f"{place}: the matrix needs its size, as in DIMENSIONS NTAX=5")
    size = int(stated)
    limits.require_at_most(size * size, limits.MAX_VALUES, "values")
    return size


def _words(text: str, span: Span) -> list[_Word]:
    """Return the words in a span, each with the number of its line."""
    line = 1
    counted = 0
    found = []
    for word in words_in(text, *span):
        line += text.count("\n", counted, word.end)
        counted = word.end
        found.append(_Word(word.text, line))
        limits.require_at_most(len(found), limits.MAX_VALUES, "values")
    return found


def _settings(text: str, block: Block) -> dict[str, str]:
    """Return what DIMENSIONS and FORMAT say, over the defaults of the specification."""
    settings = {
        "triangle": "lower",
        "labels": "yes",
        "diagonal": "yes",
        "interleave": "no",
        "missing": "?",
    }
    for command in ("dimensions", "format"):
        found = words_in(text, *block.commands.get(command, NOWHERE))
        words = [word.text.lower() for word in islice(found, _MAX_SETTINGS)]
        for i, word in enumerate(words):
            after = words[i + 1 : i + 3]
            if len(after) == 2 and after[0] == "=":
                settings[word] = "no" if after[1] == "false" else after[1]
            elif word in _SWITCHES:
                # In "DIAGONAL=NO LABELS", the NO belongs to the setting before.
                is_negated = words[i - 1 : i] == ["no"] and words[i - 2 : i - 1] != ["="]
                settings[word] = "no" if is_negated else "yes"
            elif word.removeprefix("no") in _SWITCHES:
                settings[word.removeprefix("no")] = "no"
    return settings


def _columns(row: int, size: int, settings: dict[str, str], place: str) -> list[int]:
    """Return the columns for which a row has numbers."""
    halves = {"lower": range(row + 1), "upper": range(row, size), "both": range(size)}
    if settings["triangle"] not in halves:
        raise InvalidInput(f"{place}: TRIANGLE must be LOWER, UPPER or BOTH")
    columns = halves[settings["triangle"]]
    return [column for column in columns if column != row or settings["diagonal"] != "no"]


def _rows(
    words: list[_Word], row_columns: list[list[int]], taxa: list[str], is_labelled: bool, place: str
) -> dict[str, list[_Word]]:
    """Split the words by count, since a row may be wrapped. Each row begins with its label."""
    expected = sum(map(len, row_columns))
    if is_labelled:
        expected += len(row_columns)
    if len(words) != expected or not words:
        cause = f"the matrix has {len(words):,} entries, but its size and FORMAT need {expected:,}"
        raise InvalidInput(f"{place}: {cause}")
    rest = iter(words)
    rows = {}
    for i, columns in enumerate(row_columns):
        label = next(rest) if is_labelled else None
        numbers = list(islice(rest, len(columns)))
        if label is None:
            first = numbers[0] if numbers else words[0]  # a triangle may have an empty row
            label = _Word(taxa[i], first.line)
        rows[label.text] = [label, *numbers]
    return rows


def _interleaved_rows(words: list[_Word]) -> dict[str, list[_Word]]:
    """Gather the lines that begin with the same label."""
    rows: dict[str, list[_Word]] = {}
    for _, line in groupby(words, key=lambda word: word.line):
        label, *numbers = line
        rows.setdefault(label.text, [label]).extend(numbers)
    return rows


def _matrix(rows: dict[str, list[_Word]], row_columns: list[list[int]], missing: str) -> Matrix:
    """Put the numbers of each row in its columns. The word ``missing`` leaves a cell empty."""
    matrix = Matrix(list(rows), [], [])
    for (label, *numbers), columns in zip(rows.values(), row_columns, strict=True):
        if len(numbers) != len(columns):
            cause = f"the row of {label.text!r} has {len(numbers)} numbers, not {len(columns)}"
            raise InvalidInput(f"line {label.line}: {cause}")
        values: list[Number | None] = [None] * len(rows)
        for column, word in zip(columns, numbers, strict=True):
            try:
                values[column] = None if word.text.lower() == missing else exact(word.text)
            except ValueError as error:
                raise InvalidInput(f"line {word.line}: {error}") from None
        matrix.values.append(values)
        matrix.lines.append(label.line)
    return matrix
