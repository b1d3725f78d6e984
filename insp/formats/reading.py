"""What every reader is given beside the text: the file's role, the options, and where to report."""

from dataclasses import dataclass, field

from certify import InvalidInput
from certify.arithmetic import Number, show
from insp.formats.files import Notify
from insp.formats.options import ColumnChoice, ReadOptions
from insp.formats.roles import Role
from insp.formats.trees.substitute import Substitute


def _ignore(note: str) -> None:
    pass


@dataclass
class Record:
    """What the readers of a command's files have come across, for ``Inputs`` to report."""

    used: set[str] = field(default_factory=set)  # the fields of ``ReadOptions`` that had an effect
    substitute: Substitute | None = None  # set if the tree only approximates a matrix
    inner_names: list[str] = field(default_factory=list)  # where only leaves became terminals
    fitted: set[ColumnChoice] = field(default_factory=set)  # those that a table was read by
    misfits: dict[ColumnChoice, str] = field(default_factory=dict)  # why one only nearly fitted

    def misfit(self, choice: ColumnChoice) -> str:
        """Return why the columns did not fit a table, as an ending for a message; or nothing."""
        return f" ({self.misfits[choice]})" if choice in self.misfits else ""

    def require_fitted(self, choice: ColumnChoice) -> None:
        """Refuse columns that no table was read by."""
        if choice in self.fitted:
            return
        hint = self.misfit(choice)
        if choice.shared and not hint:
            hint = "; with several tables, name the columns by heading"
        raise InvalidInput(f"--columns {','.join(choice.wanted)} fits no table of pairs{hint}")


@dataclass(frozen=True)
class Reading:
    """The reading of one file."""

    role: Role
    options: ReadOptions = field(default_factory=ReadOptions)
    columns: ColumnChoice | None = None  # the --columns that is meant for this file
    notify: Notify = _ignore  # told of every choice made on the user's behalf
    record: Record = field(default_factory=Record)

    @property
    def has_default_length(self) -> bool:
        """Tell whether the file's values are lengths, and the user has given one to fill in."""
        return self.role is Role.TREE and self.options.default_length is not None

    def length(self, given: Number | None, edge: str) -> Number:
        """Return a usable length for the described edge, or refuse it and name the remedy."""
        if given is None:
            if self.options.default_length is None:
                remedy = "--default-length L fills in missing ones"
                raise InvalidInput(f"{edge} has no length; {remedy}")
            self.record.used.add("default_length")
            return self.options.default_length
        if given >= 0:
            return given
        if not self.options.clamp_negative:
            remedy = "--clamp-negative reads such lengths as 0"
            raise InvalidInput(f"{edge} has the negative length {show(given)}; {remedy}")
        self.record.used.add("clamp_negative")
        return 0
