"""The choices that a user can make about how files are read.

Each field of ``ReadOptions`` is a flag of the commands and a keyword of ``insp.read_instance``.
"""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal, NamedTuple, get_args

from certify import InvalidInput
from certify.arithmetic import Number, exact
from insp.formats.files import StrPath

Columns = str | Sequence[str | int]  # "A,B,VALUE", or its parts


class Paths(NamedTuple):
    """The files of a command: one for each ``Role``, in the same order."""

    instance: StrPath | None
    requirements: StrPath | None = None
    existing_links: StrPath | None = None
    answer: StrPath | None = None


@dataclass(frozen=True)
class Flag:
    """How a user sets a field of ``ReadOptions``."""

    help: str
    metavar: str | None = None
    kind: Literal["word", "switch", "amount", "repeated"] = "word"
    choices: tuple[str, ...] | None = None
    name: str | None = None  # if it is not the field's


@dataclass(frozen=True)
class ReadOptions:
    round_up: Annotated[
        bool, Flag("take a fractional requirement as the next whole one", kind="switch")
    ] = False
    columns: Annotated[
        tuple[Columns, ...],
        Flag(
            "which columns of a table or attributes of a graph to read; once, or once for each",
            "A,B,VALUE",
            kind="repeated",
        ),
    ] = ()
    node_names: Annotated[
        str | None, Flag("what names the nodes of a graph: id, label, ...", "ATTRIBUTE")
    ] = None
    root_parent: Annotated[
        str | None,
        Flag(
            "in a table of parents, whether the parent that has no row is a mere mark or a node",
            choices=("mark", "node"),
        ),
    ] = None
    tree: Annotated[
        int | str | None, Flag("which tree of the file, by number or name (the first)", "N")
    ] = None
    clamp_negative: Annotated[bool, Flag("read negative lengths as 0", kind="switch")] = False
    default_length: Annotated[
        Number | None, Flag("the length of edges that have none", "L", kind="amount")
    ] = None
    # How far a cost matrix may be from a tree metric.
    tolerance: Annotated[
        Number,
        Flag("--tolerance for the matrix alone", "T", kind="amount", name="matrix_tolerance"),
    ] = 0
    encoding: Annotated[
        str | None, Flag("of files that are not Unicode, such as cp1251", "NAME")
    ] = None
    decimal: Annotated[
        str | None, Flag("the decimal mark, where a table is unclear", choices=("point", "comma"))
    ] = None

    @classmethod
    def from_keywords(cls, **keywords: object) -> "ReadOptions":
        """Check the values of a Python call as argparse checks those of the flags."""
        checked = {}
        for name, value in keywords.items():
            is_left_out = value is None and getattr(cls, name) in (None, ())
            if not is_left_out:
                checked[name] = _checked(name, value, FLAGS[name])
        return cls(**checked)

    def is_set(self, name: str) -> bool:
        """Tell whether a field has another value than its default."""
        return bool(getattr(self, name) != getattr(ReadOptions, name))


FLAGS: dict[str, Flag] = {option.name: get_args(option.type)[1] for option in fields(ReadOptions)}
# The fields that get a note if they have no effect: those that only an instance can use, and
# those that an answer can use too. Columns that fit no table are an error instead.
OF_INSTANCES = ("tree", "clamp_negative", "default_length", "tolerance", "round_up", "root_parent")
OF_ANY_FILE = ("encoding", "decimal", "node_names")


def _checked(name: str, value: object, flag: Flag) -> Any:
    """Return a keyword's value as its field holds it, or refuse it."""
    if flag.choices and value not in flag.choices:
        raise InvalidInput(f"{name} is {value!r}; it takes {' or '.join(map(repr, flag.choices))}")
    match flag.kind:
        case "switch":
            if isinstance(value, str):  # any word would pass for true, even "no"
                raise InvalidInput(f"{name} is {value!r}; it takes True or False")
            return bool(value)
        case "amount":
            return _amount(name, value)
        case "repeated":
            return (value,)  # a keyword is given only once
    return value


def _amount(name: str, value: object) -> Number:
    try:
        number = exact(value)
    except ValueError as error:
        raise InvalidInput(f"{name}: {error}") from None
    if number < 0:
        raise InvalidInput(f"{name} is {value!r}; it must not be negative")
    return number


@dataclass(frozen=True, eq=False)  # equal choices for two tables must each fit their own
class ColumnChoice:
    """One --columns: the two names and perhaps the value, each by heading or by number from 1."""

    wanted: tuple[str, ...]
    shared: bool = False  # by several tables, so numbers are only for one that needs them

    @classmethod
    def parse(cls, given: Columns) -> "ColumnChoice":
        parts = next(csv.reader([given]), []) if isinstance(given, str) else given
        wanted = tuple(str(part).strip() for part in parts)
        if len(wanted) not in (2, 3) or len(set(wanted)) != len(wanted) or not all(wanted):
            raise InvalidInput(f"--columns is {given!r}; it takes three columns, as A,B,VALUE")
        return cls(wanted)
