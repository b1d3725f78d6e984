"""Which columns of a table hold the two names, and which the value.

A heading that names a role is believed, whatever lies under it. The cells decide only where the
headings are silent, and if two columns could be meant, the table is refused.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from certify import InvalidInput
from insp.formats.tables import headings
from insp.formats.tables.cells import Names, is_blank, is_number
from insp.formats.tables.headings import Fit

SHOWN_LETTERS = 30  # of a heading or a name, to keep a message short
_SHOWN_COLUMNS = 5  # in a message
_SAMPLE_CELLS = 1000  # by which a column is judged, so that a long table takes no longer
_COMPARED_COLUMNS = 20  # for shared names, as each is compared with every other
_MEASURE = re.compile(r"(?:[$€£¥]|[A-Z]{3} )? ?[-+]?\d[\d.,' ]*+ ?(?:[^\W\d_]{1,6}(?:/s)?|[$€£%])?")
_REMEDY = "say which to read with --columns A,B,VALUE"


@dataclass(eq=False)  # two columns with the same cells are still two
class Column:
    number: int  # from 1
    heading: str | None  # None if the table has no header
    cells: list[str]

    def __str__(self) -> str:
        if not self.heading:
            return str(self.number)
        return f"{self.number} ({self.heading[:SHOWN_LETTERS]!r})"

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Tell whether at least half of the cells that are not blank pass the test."""
        filled = [cell for cell in self.cells[:_SAMPLE_CELLS] if not is_blank(cell)]
        passed = [cell for cell in filled if test(cell)]
        return 2 * len(passed) >= len(filled)

    def fit(self, quantity: str) -> Fit:
        """Return how well the heading names the quantity."""
        return headings.fit(self.heading, quantity) if self.heading else Fit.UNKNOWN

    def holds(self, known: Names) -> bool:
        """Tell whether there are known names, and the column mostly has those."""
        return bool(known) and self.mostly(lambda cell: cell in known)

    @property
    def counts_up(self) -> bool:
        """Tell whether the cells number the rows, from 0 or from 1."""
        return any(
            all(cell == str(number) for number, cell in enumerate(self.cells, first))
            for first in (0, 1)
        )

    @property
    def is_distinct_numbers(self) -> bool:
        """Tell whether the cells could be row numbers of a data frame that has been filtered."""
        return all(map(str.isdigit, self.cells)) and len(set(self.cells)) == len(self.cells)


class Chosen(NamedTuple):
    """The columns that are read."""

    u: Column
    v: Column
    value: Column | None


def is_measure(cell: str) -> bool:
    """Tell whether a cell has a number, perhaps with a unit or a currency."""
    return is_number(cell) or bool(_MEASURE.fullmatch(cell))


def listed(columns: Sequence[object]) -> str:
    """Join two or more columns for a message."""
    if len(columns) > _SHOWN_COLUMNS:
        shown = columns[: _SHOWN_COLUMNS - 1]
        return f"{', '.join(map(str, shown))} and {len(columns) - len(shown):,} more"
    return f"{', '.join(map(str, columns[:-1]))} and {columns[-1]}"


def inferred(columns: list[Column], quantity: str, known: Names) -> Chosen:
    """Guess the columns to read: by their headings first, and the remaining ones by their cells."""
    if len(columns) < 2:
        raise _no_pairs(quantity)
    others = columns[1:] if _numbers_rows(columns[0], quantity) else columns
    value = _headed_value(others, len(columns), quantity)
    if value is None:
        others = [column for column in others if not _holds_another_quantity(column, quantity)]
    others = [column for column in others if column is not value]
    ends = _headed_ends(others, known)
    others = [column for column in others if any(column.cells) and column not in ends]
    others = _without_index(others, ends, value)
    if value is None:
        value = _unheaded_value(others, len(ends), quantity)
    if len(ends) < 2:
        others = [column for column in others if column is not value]
        ends = _unheaded_ends(others, ends, value, known, quantity)
    return Chosen(ends[0], ends[1], value)


def _numbers_rows(first: Column, quantity: str) -> bool:
    """Tell whether the column is one like "k" or "branch" above 1, 2, 3."""
    is_hint = headings.is_hint(first.heading or "", quantity)
    return is_hint and len(first.cells) > 1 and first.counts_up


def _holds_another_quantity(column: Column, quantity: str) -> bool:
    heading = column.heading or ""
    return headings.names_another_quantity(heading, quantity) and column.mostly(is_measure)


def _headed_value(columns: list[Column], width: int, quantity: str) -> Column | None:
    """Return the column whose heading names the quantity best, whether or not it can be read."""
    fits = {column: column.fit(quantity) for column in columns}
    candidates = [column for column in columns if fits[column] >= Fit.PERHAPS]
    if len(candidates) > 1 and _is_key(candidates[0]):
        key, *others = candidates
        if all(fits[key] > fits[other] for other in others):
            raise _unclear(candidates, quantity)  # as with "demand" above 1, 2, 3
        candidates = others
    if width == 3 and len(candidates) > 1:  # "l,r,n" could hardly be anything else
        candidates = [c for c in candidates if fits[c] > Fit.PERHAPS] or candidates[-1:]
    if not candidates:
        return None
    best_fit = max(fits[column] for column in candidates)
    best = [column for column in candidates if fits[column] == best_fit]
    if len(best) > 1:
        raise _unclear(best, quantity)
    [value] = best
    is_letter = best_fit == Fit.PERHAPS and len(value.heading or "") == 1
    if is_letter and not value.mostly(is_measure):
        return None  # it heads names, as in "k,l,value"
    return value


def _is_key(column: Column) -> bool:
    """Tell whether this is the first column, and numbers or names the rows."""
    return column.number == 1 and (column.counts_up or not column.mostly(is_measure))


def _narrowed(
    columns: list[Column], wanted: int, clues: Iterable[Callable[[Column], bool]]
) -> list[Column]:
    """Filter the columns by each clue in turn while there are too many, unless too few remain."""
    for clue in clues:
        if len(columns) <= wanted:
            break
        fewer = list(filter(clue, columns))
        if len(fewer) >= wanted:
            columns = fewer
    return columns


def _headed_ends(columns: list[Column], known: Names) -> list[Column]:
    """Return the columns whose headings name an end: none, one or two."""
    ends = [column for column in columns if headings.names_end(column.heading or "")]
    if len(ends) == 1 and headings.names_parent(ends[0].heading or ""):
        return ends + _children_of(ends[0], columns)
    clues: list[Callable[[Column], bool]] = [
        lambda column: column.holds(known),
        lambda column: headings.is_end(column.heading or ""),
    ]
    ends = _narrowed(ends, 2, clues)
    if len(ends) > 2:
        raise _unclear(ends, "names")
    return ends


def _children_of(parents: Column, columns: list[Column]) -> list[Column]:
    """Return the one column like "id" that the parents refer to, or none if that is unclear."""
    labels = [c for c in columns if c is not parents and headings.names_label(c.heading or "")]
    named = set(parents.cells)
    labels = [column for column in labels if named.intersection(column.cells)] or labels
    return labels if len(labels) == 1 else []


def _without_index(columns: list[Column], ends: list[Column], value: Column | None) -> list[Column]:
    """Return the columns without the row numbers that pandas, R and databases put first."""
    needed = 2 - len(ends)
    if value is None:
        needed += 1
    while columns and len(columns) >= needed:
        first = columns[0]
        if any(end.number < first.number for end in ends):
            break
        is_label = first.heading == "" or headings.names_other(first.heading or "")
        if len(columns) > needed:  # with a column to spare, either sign will do
            is_index = is_label or first.counts_up
        else:
            is_index = is_label and first.is_distinct_numbers and value is None
        if not is_index:
            break
        columns = columns[1:]
    return columns


def _unheaded_value(columns: list[Column], headed_ends: int, quantity: str) -> Column | None:
    """Return the only column of numbers that the names leave over."""
    width = len(columns) + headed_ends
    if width < 3:
        numeric = [column for column in columns if column.mostly(is_number)]
        if not headed_ends and len(numeric) == 1:  # one name and a number
            raise _no_pairs(quantity)
        return None
    measures = [c for c in columns if c.fit(quantity) != Fit.NOT and c.mostly(is_measure)]
    if width == 3 and len(measures) > 1:  # some names are numbers, so the value is last or first
        numeric = [column for column in measures if column.mostly(is_number)] or measures
        return numeric[-1] if numeric[-1] is columns[-1] else numeric[0]
    if len(measures) > 1:
        numbers = [column.number for column in measures]
        raise InvalidInput(f"columns {listed(numbers)} all hold numbers; {_REMEDY}")
    if measures:
        return measures[0]
    if headed_ends < 2:
        raise _no_pairs(quantity)
    return None


def _unheaded_ends(
    columns: list[Column], ends: list[Column], value: Column | None, known: Names, quantity: str
) -> list[Column]:
    """Complete the ends by the columns that hold known names, share names or precede the value."""
    missing = 2 - len(ends)
    if len(columns) > missing:
        sharing = _sharing_names([*ends, *columns[:_COMPARED_COLUMNS]])
        clues: list[Callable[[Column], bool]] = [
            lambda column: column.holds(known),
            lambda column: column in sharing,
            lambda column: not known and value is not None and column.number < value.number,
        ]
        columns = _narrowed(columns, missing, clues)
    if len(columns) < missing:
        raise _no_pairs(quantity)
    if len(columns) > missing:
        raise _unclear([*ends, *columns], "names")
    return sorted([*ends, *columns], key=lambda column: column.number)


def _sharing_names(columns: list[Column]) -> set[Column]:
    """Return the columns that have a cell in common with another one."""
    names = {column: set(column.cells) - {""} for column in columns}
    sharing = set()
    for one, other in combinations(columns, 2):
        if not names[one].isdisjoint(names[other]):
            sharing |= {one, other}
    return sharing


def _no_pairs(quantity: str) -> InvalidInput:
    return InvalidInput(f"expected two names and a {quantity} in each row")


def _unclear(columns: list[Column], what: str) -> InvalidInput:
    return InvalidInput(f"columns {listed(columns)} could each hold the {what}; {_REMEDY}")
