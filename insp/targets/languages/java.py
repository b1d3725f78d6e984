"""The stack traces of Java, and of other languages on its virtual machine."""

import re
from typing import NamedTuple

from insp.targets.languages.failure import Failure, Frame, abridged, is_signal, place_of

_STACK = re.compile(r"^\t(?:at |\.\.\. \d+ ).*\n(?:\t.*\n)*", re.M)
_OPENING = re.compile(r'(?:Exception in thread ".*?" |^Caused by: )(?=.)', re.M)
# Without an opening, an error is known by a name that has a package, an outer class or the
# usual ending.
_LOGGED_ERROR = re.compile(
    r"^[\w.$]+[.$][A-Z][\w$]*(?=:|$)|^[\w$]*(?:Exception|Error)(?=:|$)", re.M
)
# A class may print any words in place of its name.
_CLASS = re.compile(r"[\w.$]*(?:Exception|Error)\b|(?!\d)[\w.$]+(?![\w.$ ])")
_FRAME = re.compile(r"^\tat (?:\S+/)?([\w.$<>]+)\(([^():\n]+\.\w+):(\d+)\)", re.M)
_LIBRARY = re.compile(r"(?:java|javax|jdk|sun|com\.sun|kotlin|scala)\.")


class _Error(NamedTuple):
    opening: str  # empty if it was printed by the program
    message: str  # with the name of its class
    stack: str
    end: int

    @property
    def is_cause(self) -> bool:
        return self.opening.startswith("Caused by")

    @property
    def ended_main(self) -> bool:
        return self.opening.startswith('Exception in thread "main"')


def read(text: str, status: int | None) -> Failure | None:
    """Read the exception that ended the main thread, or else the last one, by its root cause."""
    chains = _chains(text)
    if not chains:
        return None
    uncaught = [chain for chain in chains if chain[0].ended_main]
    chain = (uncaught or chains)[-1]
    # A cause leaves out the frames that it shares with what wraps it.
    inside_out = chain[::-1]
    frames = [Frame(*frame) for error in inside_out for frame in _FRAME.findall(error.stack)]
    own = [frame for frame in frames if not _LIBRARY.match(frame.function)]
    excerpt = "".join(abridged(error.opening + error.message) + error.stack for error in inside_out)
    kind, headline = _named(chain[-1].message.partition("\n")[0])
    fatal = bool(uncaught) and not is_signal(status)
    failure = Failure(kind, headline, excerpt, place_of(own), own, chain[-1].end, fatal)
    if kind == "OutOfMemoryError":
        return failure.as_lack_of_memory()
    if kind == "StackOverflowError":
        return failure.without_place()
    return failure


def _named(line: str) -> tuple[str, str]:
    """Return the kind and the headline of an error, from its first line."""
    name = _CLASS.match(line)
    if not name:
        return "exception", f"exception: {line}"
    kind = name[0].rpartition(".")[2]
    return kind, kind + line[name.end() :]


def _chains(text: str) -> list[list[_Error]]:
    """List the exceptions in a log, each followed by its causes."""
    errors: list[_Error] = []
    start = 0
    for stack in _STACK.finditer(text):
        above = text[start : stack.start()]
        found = _errors_without_stacks(above, start) or _logged_error(above)
        if found:
            found[-1] = found[-1]._replace(stack=stack[0], end=stack.end())
        errors += found
        start = stack.end()
    errors += _errors_without_stacks(text[start:], start)

    chains: list[list[_Error]] = []
    for error in errors:
        if error.is_cause and chains:
            chains[-1].append(error)
        elif error.stack or not error.is_cause:  # other programs write "Caused by" too
            chains.append([error])
    return chains


def _errors_without_stacks(text: str, offset: int) -> list[_Error]:
    """List the errors that the virtual machine has announced in a part of a log with no stack."""
    openings = list(_OPENING.finditer(text))
    errors = []
    for index, opening in enumerate(openings, 1):
        stop = openings[index].start() if index < len(openings) else len(text)
        first_line_end = text.index("\n", opening.end())
        errors.append(_Error(opening[0], text[opening.end() : stop], "", offset + first_line_end))
    return errors


def _logged_error(above: str) -> list[_Error]:
    """Find the error in the lines above a stack that the program printed itself, if it has any."""
    names = list(_LOGGED_ERROR.finditer(above))
    last_line = above.rstrip("\n").rpartition("\n")[2]
    message = above[names[-1].start() :] if names else last_line
    return [_Error("", message, "", 0)] if message else []
