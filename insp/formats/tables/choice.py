"""Which columns are read: those that --columns asks for, or else those that the table suggests."""

from collections.abc import Callable

from certify import InvalidInput
from certify.problem import nearest
from insp.formats.options import Columns, Options
from insp.formats.tables import headings
from insp.formats.tables.cells import Names
from insp.formats.tables.columns import Column, Roles, inferred, listed
from insp.formats.tables.headings import Fit


def roles(columns: list[Column], quantity: str, known: Names, options: Options) -> Roles:
    """A note says how spare columns were treated, and names a value whose heading is unknown."""
    used = [column for column in columns if any(column.cells) or column.heading]
    optional = quantity == "length" and options.default_length is not None
    found, is_asked = as_asked(
        columns, quantity, options, lambda: inferred(used, quantity, known), optional
    )
    if is_asked:
        return found
    value = found.value
    if len(used) > 2 + bool(value):
        read = f"the {quantity} from column {value}" if value else f"no {quantity}"
        numbers = {column.number for column in found if column}
        unread = [column for column in used if column.number not in numbers]
        spare = f"columns {listed(unread)}" if unread[1:] else f"column {unread[0]}"
        options.notify(
            f"reading names from columns {found.u} and {found.v}, and {read}, "
            f"but nothing from {spare}; --columns A,B,VALUE chooses others"
        )
    elif options.counts_optional and value and value.heading and value.fit(quantity) < Fit.SYNONYM:
        options.notify(
            f"reading the number of links from column {value}; --columns A,B reads one link a row"
        )
    elif value and headings.words(value.heading or "") and value.fit(quantity) < Fit.PERHAPS:
        none = "; with --columns A,B every edge has the default length" if optional else ""
        options.notify(f"reading the {quantity} from column {value}{none}")
    return found


def as_asked(
    columns: list[Column],
    quantity: str,
    options: Options,
    infer: Callable[[], Roles],
    optional: bool,
) -> tuple[Roles, bool]:
    """The roles, and whether they need no note. An ``optional`` value may be left out."""
    if not (asked := options.columns):
        return infer(), False
    # With several tables, two columns are meant for one that has no value to lose.
    valued = asked.sparing and any(column.fit(quantity) >= Fit.PERHAPS for column in columns)
    given = _given(columns, asked, options.counts_optional or (optional and not valued), options)
    if given and not (asked.sparing and all(map(str.isdecimal, asked.wanted))):
        if asked.sparing and not given.value and len(columns) > 2:
            options.notify(f"no {quantity} is read, as --columns names only two columns")
        asked.used = True
        return given, True
    if not given:
        asked.missed(_misfit(columns, asked, quantity, optional))
    try:
        return infer(), False
    except InvalidInput as error:
        if not given:
            raise InvalidInput(f"{error}{asked.hint}") from None
        asked.used = True
        return given, False


def _misfit(columns: list[Column], asked: Columns, quantity: str, optional: bool) -> str:
    """Why --columns does not fit, where that can be said."""
    wanted = asked.wanted
    missing = [w for w in wanted if not (w.isdecimal() or _headed(columns, w))]
    titles = [column.heading for column in columns[:1000] if column.heading]
    if titles and missing and (len(missing) < len(wanted) or not asked.sparing):
        choices = ", ".join(repr(title[:30]) for title in titles[:10]) + ", ..." * (
            len(titles) > 10
        )
        return f"{missing[0]!r} is not among {choices}{nearest(missing[0], titles)}"
    if len(wanted) == 3 or missing:
        return ""
    if optional:
        return f"to leave out the {quantity}, give --columns once for each table"
    other = ", or give --default-length L" if quantity == "length" else ""
    return f"the {quantity} needs a column too, so give three{other}"


def _headed(columns: list[Column], wanted: str) -> list[Column]:
    exactly = [column for column in columns if column.heading == wanted]
    return exactly or [c for c in columns if (c.heading or "").casefold() == wanted.casefold()]


def _given(columns: list[Column], asked: Columns, optional: bool, options: Options) -> Roles | None:
    """None unless this table has them all."""
    found = []
    for wanted in asked.wanted:
        matches = _headed(columns, wanted)
        if wanted.isdecimal() and len(wanted) < 9:
            numbered = [column for column in columns if column.number == int(wanted)]
            if matches and numbered and matches[0] is not numbered[0]:
                options.notify(f"--columns takes {wanted} as a column's number, not its heading")
            matches = numbered or matches
        if len(matches) > 1:
            raise InvalidInput(
                f"columns {listed(matches)} have one heading; give --columns numbers"
            )
        found += matches
    if len({column.number for column in found}) != len(asked.wanted):
        return None
    if len(found) == 3:
        return Roles(*found)
    return Roles(found[0], found[1], None) if optional else None
