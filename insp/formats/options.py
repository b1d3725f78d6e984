"""The choices that a user can make about how files are read."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from certify import InvalidInput
from certify.arithmetic import Number, show
from insp.formats.files import Notify, StrPath, label
from insp.formats.trees.substitute import Substitute

INPUTS = ("instance", "requirements", "existing links", "realization")
DECIMAL_MARKS = ("point", "comma")
ROOT_PARENTS = ("mark", "node")
# The fields of ``Options`` that only an instance can use, and those that an answer can use too.
OF_INSTANCES = ("tree", "clamp_negative", "default_length", "tolerance", "round_up", "root_parent")
OF_ANY_FILE = ("encoding", "decimal", "node_names")


def _silence(note: str) -> None:
    pass


@dataclass
class Columns:
    """Which columns hold the two names and the value, each by heading or by number from 1."""

    wanted: tuple[str, ...]
    sparing: bool = False  # there are several tables, so numbers are only for one that needs them
    used: bool = False
    hint: str = ""  # why they do not fit a table that they nearly do

    @classmethod
    def parse(cls, given: str | Sequence[str | int] | None) -> "Columns | None":
        if given is None:
            return None
        parts = next(csv.reader([given]), []) if isinstance(given, str) else given
        wanted = tuple(str(part).strip() for part in parts)
        if len(wanted) not in (2, 3) or len(set(wanted)) != len(wanted) or not all(wanted):
            raise InvalidInput(f"--columns is {given!r}; it takes three columns, as A,B,VALUE")
        return cls(wanted)

    def missed(self, cause: str) -> None:
        """A table lacks them. If it is the only one, that settles it."""
        self.hint = f" ({cause})" if cause else self.hint
        if not self.sparing:
            self.require_used()

    def require_used(self) -> None:
        if not self.used:
            hint = "; with several tables, name the columns by heading" if self.sparing else ""
            flag = f"--columns {','.join(self.wanted)}"
            raise InvalidInput(f"{flag} fits no table of pairs{self.hint or hint}")


@dataclass
class Record:
    """What reading has come across, for the caller to report."""

    used: set[str] = field(default_factory=set)  # the fields of ``Options`` that had an effect
    substitute: Substitute | None = None  # set if the tree only approximates a matrix
    inner_names: list[str] = field(default_factory=list)  # where only leaves became terminals


@dataclass(frozen=True)
class Options:
    tree: int | str | None = None  # which of several trees: its number from 1, or its name
    clamp_negative: bool = False
    default_length: Number | None = None
    tolerance: Number = 0  # how far a cost matrix may be from a tree metric
    encoding: str | None = None
    decimal: str | None = None  # of ``DECIMAL_MARKS``
    notify: Notify = _silence  # told of every choice made on the user's behalf
    columns: Columns | None = None
    round_up: bool = False
    columns_of: Mapping[str, Columns] = field(default_factory=dict)  # by ``INPUTS``
    counts_optional: bool = False  # a row without one is one link
    node_names: str | None = None  # the attribute that names the nodes of a graph, or "id"
    root_parent: str | None = None  # of ``ROOT_PARENTS``: what a parent without a row is
    record: Record = field(default_factory=Record)

    def mention_unused(self, names: Iterable[str], paths: Iterable[StrPath | None]) -> None:
        """Give a note for each of these fields that was set, and that no file had a use for."""
        files = " or ".join(dict.fromkeys(label(path) for path in paths if path is not None))
        for name in names:
            if getattr(self, name) != getattr(Options, name) and name not in self.record.used:
                self.notify(f"--{name.replace('_', '-')} has no effect on {files}")

    def length(self, given: Number | None, edge: str) -> Number:
        """A usable length for the described edge, or a refusal that names the remedy."""
        if given is None:
            if self.default_length is None:
                raise InvalidInput(
                    f"{edge} has no length; --default-length L fills in missing ones"
                )
            self.record.used.add("default_length")
            return self.default_length
        if given < 0 and not self.clamp_negative:
            remedy = "--clamp-negative reads such lengths as 0"
            raise InvalidInput(f"{edge} has the negative length {show(given)}; {remedy}")
        if given < 0:
            self.record.used.add("clamp_negative")
        return max(given, 0)
