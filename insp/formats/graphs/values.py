"""Which attribute of the edges holds the length, the requirement or the count.

Attributes are judged by their names, as the headings of a table are. But a graph often has no
value at all, among attributes that describe something else.
"""

import re

from certify import InvalidInput
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.tables.cells import is_blank
from insp.formats.tables.choice import as_asked
from insp.formats.tables.columns import SHOWN_LETTERS, Chosen, Column, is_measure
from insp.formats.tables.headings import Fit

_SERIAL = ("id", "key", "index")  # these number the edges
_INFINITE = re.compile(r"[-+]?inf(?:inity)?", re.I)  # infinity, as Python, R and Java write it
# What holds if no attribute is read.
_WITHOUT = {"length": "every edge has the default length", "count": "each edge is one link"}
_CELLS_SAMPLED = 1000  # enough to tell numbers from words, however large the graph is
_ATTRIBUTES_LISTED = 5  # so that a message stays short


def choose(columns: list[Column], reading: Reading) -> Chosen:
    """Return the columns of the ends and of the value, as asked for or else as inferred.

    The first two columns are the ends, and each other is an attribute.
    """
    source, target, *attributes = columns
    attributes = [c for c in attributes if any(c.cells) and c.heading not in _SERIAL]
    numeric = [column for column in attributes if _holds_numbers(column)]

    def infer() -> Chosen:
        return Chosen(source, target, _inferred(attributes, numeric, reading))

    found, is_asked = as_asked(columns, reading, infer, _is_optional(reading))
    if not is_asked:
        _mention_choice(found.value, attributes, reading)
    return found


def _mention_choice(chosen: Column | None, attributes: list[Column], reading: Reading) -> None:
    """Say which attribute is read, unless it has the exact name and no other could be meant."""
    quantity = reading.role.quantity
    others = [
        column
        for column in attributes
        if column is not chosen and (column.fit(quantity) >= Fit.PERHAPS or _holds_numbers(column))
    ]
    if chosen and (others or chosen.fit(quantity) < Fit.EXACT):
        unread = f", not from {_listed(others)}" if others else ""
        read = f"reading the {quantity} from the attribute {_listed([chosen])}{unread}"
        reading.notify(f"{read}; {_remedy(reading)}")
    elif others and _is_optional(reading):
        unread = f"{_WITHOUT[quantity]}, and nothing is read from {_listed(others)}"
        reading.notify(f"{unread}; --columns source,target,NAME reads an attribute")


def _is_optional(reading: Reading) -> bool:
    """Return whether edges can do without a value."""
    return reading.role.counts_links or reading.has_default_length


def _holds_numbers(column: Column) -> bool:
    """Return whether at least half of the cells that are not blank are numbers."""
    filled = [cell for cell in column.cells if not is_blank(cell)][:_CELLS_SAMPLED]
    numbers = [cell for cell in filled if _is_number(cell)]
    return bool(filled) and 2 * len(numbers) >= len(filled)


def _is_number(cell: str) -> bool:
    return is_measure(cell) or bool(_INFINITE.fullmatch(cell))


def _inferred(attributes: list[Column], numeric: list[Column], reading: Reading) -> Column | None:
    """Return the attribute that holds the value, or None if none does. Refuse an unclear case.

    The best name wins. Without one, a lone numeric attribute of unknown meaning will do.
    """
    quantity = reading.role.quantity
    for fit in (Fit.EXACT, Fit.SYNONYM, Fit.PERHAPS):
        named = [column for column in attributes if column.fit(quantity) == fit]
        if fit == Fit.PERHAPS:  # a "value" may as well be a word
            named = [column for column in named if column.mostly(_is_number)]
        if len(named) == 1:
            return named[0]
        if named:
            cause = f"the attributes {_listed(named)} could each hold the {quantity}"
            raise InvalidInput(f"{cause}; {_remedy(reading)}")
    if reading.has_default_length:
        return None
    unknown = [column for column in numeric if column.fit(quantity) == Fit.UNKNOWN]
    if len(unknown) == 1 and not any(map(is_blank, unknown[0].cells)):
        return unknown[0]
    if not numeric or (reading.role.counts_links and not unknown):
        return None
    cause = f"no attribute of the edges is named as a {quantity}, and there are numbers in"
    if reading.role is Role.TREE:
        remedy = "--default-length L gives all edges one, and --columns source,target,NAME reads it"
    else:
        remedy = _remedy(reading)
    raise InvalidInput(f"{cause} {_listed(numeric)}; {remedy}")


def _remedy(reading: Reading) -> str:
    """Return the end of a message, which says how to choose the attribute."""
    remedy = "--columns source,target,NAME chooses"
    if _is_optional(reading):
        remedy += f", and with --columns source,target {_WITHOUT[reading.role.quantity]}"
    return remedy


def _listed(columns: list[Column]) -> str:
    """Name the first few attributes, for a message."""
    text = ", ".join(
        repr((column.heading or "")[:SHOWN_LETTERS]) for column in columns[:_ATTRIBUTES_LISTED]
    )
    if len(columns) > _ATTRIBUTES_LISTED:
        text += f" and {len(columns) - _ATTRIBUTES_LISTED:,} more"
    return text
