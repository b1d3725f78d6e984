"""The command line. Each command is a module with ``configure`` and ``run``.

They import what is slow to load inside ``run``, so that ``insp --help`` stays quick.
"""

import argparse
import io
import sys
import traceback
from collections.abc import Sequence
from typing import Any, NoReturn

from certify import Contradiction, InvalidInput
from certify.problem import nearest
from insp import __version__
from insp.cli import (
    arguments,
    certify,
    convert,
    draw,
    flags,
    fuzz,
    generate,
    replay,
    shrink,
    solve,
    verify,
)
from insp.cli.terminal import Exit, say, say_at_exit
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.signals import interruptible, raise_if_interrupted

_COMMANDS = {  # with their operands
    fuzz: "",
    solve: "INSTANCE",
    certify: "INSTANCE ANSWER [ANSWER ...]",
    verify: "INSTANCE ANSWER PROOF",
    shrink: "INSTANCE",
    replay: "[DIR]",
    generate: "",
    convert: "INSTANCE",
    draw: "INSTANCE [ANSWER]",
}
_DESCRIPTION = """Fuzz and certify solvers for integer network synthesis with tree-metric cost.

for example:
  insp fuzz                                  test the built-in solver for ten seconds
  insp fuzz --command './my-solver'          test yours
  insp solve tree.newick --requirement 3     a certified optimum
  insp certify instance.json answer.json     check an answer
"""
_EXIT_CODES = """exit codes:
  0 optimal, or nothing found   1 rejected, or findings   2 bad usage, input or machine
  3 undecided                   4 insp's own fault        130 interrupted
"""


class _Parser(argparse.ArgumentParser):
    """Keeps every use of a flag, and answers a mistake with one line and not the whole usage."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.register("action", None, flags.Store)

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.USAGE, f"{self.prog}: {message}\nSee '{self.prog} --help'.\n")


def _parser() -> tuple[_Parser, list[str]]:
    """Return the parser, and the names of the commands."""
    raw = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        "insp", None, _DESCRIPTION, _EXIT_CODES, formatter_class=raw, allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"insp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module, operands in _COMMANDS.items():
        command = commands.add_parser(
            module.__name__.rpartition(".")[2],
            help=(module.__doc__ or "").partition("\n")[0],
            description=module.__doc__,
            usage=" ".join(["%(prog)s", *operands.split(), "[options]"]),
            formatter_class=raw,
            allow_abbrev=False,
        )
        for heading in arguments.GROUPS:
            arguments.group(command, heading)
        module.configure(command)
        command.set_defaults(run=module.run, parser=command)
    return parser, list(commands.choices)


def main(argv: Sequence[str] | None = None, budget: Budget = FULL_BUDGET) -> int:
    """Run a command line, and return its exit code. The budget is for any shrinking."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser, commands = _parser()
    words = list(sys.argv[1:] if argv is None else argv)
    if not words:
        parser.print_help(sys.stderr)
        return Exit.USAGE
    if words[0] not in commands and not words[0].startswith("-"):
        parser.error(f"there is no command {words[0]!r}{nearest(words[0], commands)}")
    given, unknown = parser.parse_known_args(words)
    given.budget = budget
    if unknown:
        known = [word.rstrip(",") for word in given.parser.format_help().split() if "--" in word]
        given.parser.error(f"{unknown[0]!r} is not expected{nearest(unknown[0], known)}")

    try:
        for note in flags.notes(words[0], given):
            say(f"note: {note}")
        with interruptible():
            code = given.run(given)
            if code == Exit.OK:  # which must not come of a Ctrl-C that a library swallowed
                raise_if_interrupted()
            return int(code)
    except (Exception, KeyboardInterrupt) as error:
        code, message = _ending(error)
        say_at_exit(message and f"insp: {message}")
        return code


def _ending(error: BaseException) -> tuple[Exit, str]:
    """Return the exit code for an exception, which says whose fault it is, and the message."""
    match error:
        case InvalidInput():
            return Exit.USAGE, str(error)
        case KeyboardInterrupt():
            return Exit.INTERRUPTED, "interrupted"
        case BrokenPipeError():
            return Exit.BROKEN_PIPE, ""
        case OSError():  # a full disk, a lost scheduler: the machine's fault
            place = f"{error.filename}: " if error.filename else ""
            return Exit.USAGE, f"{place}{error.strerror or error}"
        case MemoryError():
            return Exit.USAGE, "out of memory"
    cause = str(error) if isinstance(error, Contradiction) else traceback.format_exc()
    return Exit.OUR_FAULT, f"no verdict, through a fault of insp's and not of the solver: {cause}"
