"""Which columns are read: those that --columns asks for, or else those that the table suggests."""

from collections.abc import Callable

from certify import InvalidInput
from certify.problem import nearest
from insp.formats.options import ColumnChoice
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.tables import headings
from insp.formats.tables.cells import Names
from insp.formats.tables.columns import SHOWN_LETTERS, Chosen, Column, inferred, listed
from insp.formats.tables.headings import Fit

_SHOWN_HEADINGS = 10  # in a message
_COMPARED_HEADINGS = 1000  # with a misspelt one, as each comparison is slow
_LONGEST_NUMBER = 8  # digits; no table has that many columns, so more can only be a heading


def choose(columns: list[Column], known: Names, reading: Reading) -> Chosen:
    """Return the columns to read, with a note where they are a guess that could be wrong."""
    used = [column for column in columns if any(column.cells) or column.heading]

    def infer() -> Chosen:
        return inferred(used, reading.role.quantity, known)

    chosen, is_asked = as_asked(columns, reading, infer, reading.has_default_length)
    if not is_asked:
        _mention_guess(chosen, used, reading)
    return chosen


def _mention_guess(chosen: Chosen, columns: list[Column], reading: Reading) -> None:
    """Name the columns that are not read, or a value whose heading does not say what it is."""
    quantity = reading.role.quantity
    value = chosen.value
    numbers = [column.number for column in chosen if column]
    if len(columns) > len(numbers):
        read = f"the {quantity} from column {value}" if value else f"no {quantity}"
        unread = [column for column in columns if column.number not in numbers]
        spare = f"columns {listed(unread)}" if len(unread) > 1 else f"column {unread[0]}"
        reading.notify(
            f"reading names from columns {chosen.u} and {chosen.v}, and {read}, "
            f"but nothing from {spare}; --columns A,B,VALUE chooses others"
        )
        return
    if not (value and value.heading):
        return
    if reading.role.may_lack_values and value.fit(quantity) < Fit.SYNONYM:
        reading.notify(
            f"reading the number of links from column {value}; --columns A,B reads one link a row"
        )
    elif headings.words(value.heading) and value.fit(quantity) < Fit.PERHAPS:
        note = f"reading the {quantity} from column {value}"
        if reading.has_default_length:
            note += "; with --columns A,B every edge has the default length"
        reading.notify(note)


def as_asked(
    columns: list[Column], reading: Reading, infer: Callable[[], Chosen], is_optional: bool
) -> tuple[Chosen, bool]:
    """Return the columns to read, and whether the user has plainly asked for them.

    ``infer`` guesses them where --columns does not apply. A value that ``is_optional`` may be
    left out by naming only two columns. The flag is False if the columns were guessed, or if
    numbers that several tables share were used only because guessing failed. Whether --columns
    fitted is noted in ``reading.record``.
    """
    asked = reading.columns
    if asked is None:
        return infer(), False
    quantity = reading.role.quantity
    # With several tables, two columns are meant for one that has no value to lose.
    would_lose_value = asked.shared and any(c.fit(quantity) >= Fit.PERHAPS for c in columns)
    may_omit_value = reading.role.may_lack_values or (is_optional and not would_lose_value)
    given = _given(columns, asked, may_omit_value, reading)
    if given is None:
        return _despite_misfit(columns, asked, reading, infer, is_optional), False

    if asked.shared and all(map(str.isdecimal, asked.wanted)):
        # Numbers fit nearly every table, so they are for the one that is unclear without them.
        try:
            return infer(), False
        except InvalidInput:
            reading.record.fitted.add(asked)
            return given, False
    if asked.shared and not given.value and len(columns) > 2:
        reading.notify(f"no {quantity} is read, as --columns names only two columns")
    reading.record.fitted.add(asked)
    return given, True


def _despite_misfit(
    columns: list[Column],
    asked: ColumnChoice,
    reading: Reading,
    infer: Callable[[], Chosen],
    is_optional: bool,
) -> Chosen:
    """Guess the columns of a table that --columns does not fit, if it may be meant for another."""
    if cause := _misfit(columns, asked, reading.role, is_optional):
        reading.record.misfits[asked] = cause
    if not asked.shared:
        reading.record.require_fitted(asked)
    try:
        return infer()
    except InvalidInput as error:
        raise InvalidInput(f"{error}{reading.record.misfit(asked)}") from None


def _misfit(columns: list[Column], asked: ColumnChoice, role: Role, is_optional: bool) -> str:
    """Return why --columns does not fit, or nothing if that cannot be said."""
    missing = [name for name in asked.wanted if not (name.isdecimal() or _headed(columns, name))]
    if missing:
        titles = [column.heading for column in columns[:_COMPARED_HEADINGS] if column.heading]
        is_for_another_table = asked.shared and len(missing) == len(asked.wanted)
        if is_for_another_table or not titles:
            return ""
        choices = ", ".join(repr(title[:SHOWN_LETTERS]) for title in titles[:_SHOWN_HEADINGS])
        if len(titles) > _SHOWN_HEADINGS:
            choices += ", ..."
        return f"{missing[0]!r} is not among {choices}{nearest(missing[0], titles)}"
    if len(asked.wanted) == 3:
        return ""
    if is_optional:
        return f"to leave out the {role.quantity}, give --columns once for each table"
    other_remedy = ", or give --default-length L" if role is Role.TREE else ""
    return f"the {role.quantity} needs a column too, so give three{other_remedy}"


def _headed(columns: list[Column], wanted: str) -> list[Column]:
    """Return the columns with just this heading, or else with it in any letter case."""
    exactly = [column for column in columns if column.heading == wanted]
    return exactly or [c for c in columns if (c.heading or "").casefold() == wanted.casefold()]


def _given(
    columns: list[Column], asked: ColumnChoice, may_omit_value: bool, reading: Reading
) -> Chosen | None:
    """Return the columns that are asked for, or None unless this table has them all."""
    found = []
    for wanted in asked.wanted:
        matches = _headed(columns, wanted)
        if wanted.isdecimal() and len(wanted) <= _LONGEST_NUMBER:
            numbered = [column for column in columns if column.number == int(wanted)]
            if matches and numbered and matches[0] is not numbered[0]:
                reading.notify(f"--columns takes {wanted} as a column's number, not its heading")
            matches = numbered or matches
        if len(matches) > 1:
            cause = f"columns {listed(matches)} have one heading"
            raise InvalidInput(f"{cause}; give --columns numbers")
        found += matches
    if len({column.number for column in found}) != len(asked.wanted):
        return None
    if len(found) == 3:
        return Chosen(*found)
    return Chosen(found[0], found[1], None) if may_omit_value else None
