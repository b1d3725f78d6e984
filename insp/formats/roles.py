"""What a file is read for. The same table of pairs means something else in each role."""

from enum import Enum, auto


class Repeats(Enum):
    """What it means if a file lists a pair more than once."""

    CYCLE = auto()  # which no tree has
    LARGEST = auto()
    SUM = auto()


class Role(Enum):
    """The files of a command, in the order in which it reads them."""

    TREE = ("instance", "length", Repeats.CYCLE, False)
    REQUIREMENTS = ("requirements", "requirement", Repeats.LARGEST, False)
    EXISTING = ("existing links", "count", Repeats.SUM, True)
    ANSWER = ("realization", "count", Repeats.SUM, False)

    def __init__(self, title: str, quantity: str, repeats: Repeats, may_lack_values: bool) -> None:
        self.title = title  # what messages call the file
        self.quantity = quantity  # what they call the value of a pair
        self.repeats = repeats
        self.may_lack_values = may_lack_values  # each row of a table is then one link

    @property
    def counts_links(self) -> bool:
        return self in (Role.EXISTING, Role.ANSWER)
