"""The choices that a user can make about how files are read."""

from dataclasses import dataclass

from certify import InvalidInput
from certify.numbers import Number, show
from insp.formats.files import Notify


def _silence(note: str) -> None:
    pass


@dataclass(frozen=True)
class Options:
    tree: int | str | None = None  # which of several trees: its number from 1, or its name
    clamp_negative: bool = False
    default_length: Number | None = None
    tolerance: Number = 0  # how far a cost matrix may be from a tree metric
    encoding: str | None = None
    decimal: str | None = None  # "point" or "comma"
    notify: Notify = _silence  # told of every choice made on the user's behalf

    def length(self, given: Number | None, edge: str) -> Number:
        """A usable length for the described edge, or a refusal that names the remedy."""
        if given is None:
            if self.default_length is None:
                raise InvalidInput(
                    f"{edge} has no length; --default-length L fills in missing ones"
                )
            return self.default_length
        if given < 0 and not self.clamp_negative:
            remedy = "--clamp-negative reads such lengths as 0"
            raise InvalidInput(f"{edge} has the negative length {show(given)}; {remedy}")
        return max(given, 0)
