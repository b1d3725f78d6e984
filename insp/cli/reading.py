"""The flags that say which files a command reads and how, and the reading of those files."""

import gc
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from certify import Instance, InvalidInput
from insp.cli.arguments import CHECKING, READING, group, number, whole
from insp.cli.terminal import say
from insp.formats.files import label
from insp.formats.options import FLAGS, Flag, Paths, ReadOptions

if TYPE_CHECKING:
    from insp.formats.inputs import Inputs

# A large tree is millions of objects and none of them is garbage, so collect rarely.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000


def add_instance(parser: ArgumentParser, rounds_counts: bool = False) -> None:
    """Add the instance and the flags for reading files.

    With ``rounds_counts``, the command also uses --tolerance for the counts of an answer.
    """
    text = "an instance, tree, cost matrix or SNDlib file; - is standard input"
    parser.add_argument("instance", metavar="INSTANCE", help=text)
    text = "accept a cost matrix this near a tree metric"
    if rounds_counts:
        text = f"round counts this near a whole number, and {text}"
    add = group(parser, CHECKING if rounds_counts else READING).add_argument
    add("--tolerance", type=number, default=0, metavar="T", help=text)
    parser.set_defaults(rounds_counts=rounds_counts)

    add = group(parser, READING).add_argument
    add("--requirement", type=whole(0), metavar="K", help="require K between all terminals")
    add("--requirements", metavar="FILE", help="a table, matrix or SNDlib file of requirements")
    text = "a table or matrix of links that are there already"
    add("--existing-links", metavar="FILE", help=text)
    for name, flag in FLAGS.items():
        add(f"--{(flag.name or name).replace('_', '-')}", help=flag.help, **_how_to_parse(flag))


def _how_to_parse(flag: Flag) -> dict[str, Any]:
    """Return argparse's keywords for a flag."""
    match flag.kind:
        case "switch":
            return {"action": "store_true"}
        case "amount":
            return {"type": number, "metavar": flag.metavar}
        case "repeated":
            return {"action": "append", "metavar": flag.metavar}
    return {"choices": flag.choices, "metavar": flag.metavar}


@dataclass(frozen=True)
class Request:
    """What a command line asks to have read. It can be sent to a worker."""

    paths: Paths
    options: ReadOptions
    requirement: int | None
    has_matrix_tolerance: bool  # which then is the tolerance among the options
    needs_matrix: bool  # --tolerance is given, and this command has no other use for it

    @classmethod
    def of(cls, given: Namespace, answer: str | None = None) -> "Request":
        values = {name: getattr(given, flag.name or name) for name, flag in FLAGS.items()}
        values["columns"] = tuple(given.columns or ())
        if given.matrix_tolerance is None:
            values["tolerance"] = given.tolerance
        return cls(
            Paths(given.instance, given.requirements, given.existing_links, answer),
            ReadOptions(**values),
            given.requirement,
            has_matrix_tolerance=given.matrix_tolerance is not None,
            needs_matrix=bool(given.tolerance) and not given.rounds_counts,
        )

    def read_instance(self, bare: bool = False) -> tuple["Inputs", Instance]:
        """Return the inputs, which go on to read any answer, and the instance.

        ``bare`` allows a tree without requirements.
        """
        from insp.formats.inputs import Inputs

        if self.paths.count("-") > 1:
            raise InvalidInput("only one file can be standard input")
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
        inputs = Inputs(self.paths, self.options, _note)
        instance = inputs.read_instance(self.requirement, bare=bare, check_tolerance=False)
        self._mention_unused_tolerance(is_used="tolerance" in inputs.record.used)
        return inputs, instance

    def _mention_unused_tolerance(self, is_used: bool) -> None:
        """Say which of the two flags for the tolerance of a cost matrix had no effect."""
        file = label(self.paths.instance or "")
        if self.has_matrix_tolerance:
            if self.options.tolerance and not is_used:
                _note(f"--matrix-tolerance has no effect on {file}")
            if self.needs_matrix:
                _note("--tolerance has no effect beside --matrix-tolerance")
        elif self.needs_matrix and not is_used:
            _note(f"--tolerance has no effect on {file}")


def _note(text: str) -> None:
    say(f"note: {text}")
