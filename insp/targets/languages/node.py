"""What Node prints of an uncaught error or value, and the stacks that programs log themselves."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from insp.targets.languages.failure import (
    Failure,
    Frame,
    abridged,
    is_signal,
    last_match,
    place_of,
)

# What is uncaught stands between the line that threw it, underlined, and Node's version.
_THROW = re.compile(
    r"^(?P<file>.+):(?P<line>\d+)\n.*\n"
    r"(?:[ \t]*\^+\n|[ \t]*\n(?=\n))",  # the end of a text, or a far column, is not underlined
    re.M,
)
_VERSION = re.compile(r"^Node\.js v\d+\.\d+\S*\n", re.M)
# Stacks that are indented further belong to causes and other properties.
_STACK = re.compile(
    r"^    at .*(?::\d+:\d+|<anonymous>|\(native|\(index \d+)\)?(?: \{)?\n"
    r"(?:(?:    at |\t\[).*\n)*",
    re.M,
)
_REST_OF_ERROR = re.compile(r"(?:[ \t].*\n)*(?:\}\n)?")
_FRAME = re.compile(r"    at (?:async )?(?P<function>.+?) \((?P<file>.+):(?P<line>\d+):\d+\)")
_BARE_FRAME = re.compile(r"    at (?!async )(?P<function>)(?P<file>.+):(?P<line>\d+):\d+")
_FOREIGN = re.compile(r"^node:|^internal/|node_modules|^/usr/lib|^eval at ")

_NAME = re.compile(r"(?P<name>(?:[^\W\d]|\$)(?:[\w$.-]| (?=[^\W\d]))*)(?: \[.*?\])?(?::|$| \{)")
_LOGGED_ERROR = re.compile(
    r"(?:^|(?<= ))(?:[\w$]+ \[\w*Error\]|[\w$]*(?:Error|Exception)(?: \[\w+\])?)(?::.*)?$", re.M
)
_INSTANCE = re.compile(r"([A-Z][\w$]*) \{")
_NO_MEMORY = re.compile(r"RangeError: Array buffer allocation failed|.*\[ERR_WORKER_OUT_OF_MEMORY")


def read(text: str, status: int | None) -> Failure | None:
    """Read what Node died of, or else the last error that was logged."""
    version = last_match(_VERSION, text)
    if not version:
        return _logged(text)
    report = text[: version.start()]
    throw = last_match(_THROW, report)
    failure = _uncaught(throw, report[throw.end() :]) if throw else _logged(report)
    if not failure:
        return None
    return failure._replace(end=version.end(), fatal=not is_signal(status))


def _uncaught(throw: re.Match[str], report: str) -> Failure:
    """Read what was thrown and not caught: an error, with a stack or without, or any value."""
    thrower = _own([_frame("", throw["file"], throw["line"])])
    if "/" not in throw["file"]:  # the text that was being parsed, and no file
        thrower = []
    if stack := _STACK.search(report):
        return _error(report[: stack.start()].lstrip("\n"), stack[0])
    if report.startswith("\n"):  # an error without a stack, which is printed in brackets
        message = re.sub(r"\A\[(.*?)(?:\](?: \{)?)?$", r"\1", report.strip(), flags=re.M)
        return _error(message, "", thrower)
    value = report.partition("(Use `node --trace-uncaught")[0].strip()
    instance = _INSTANCE.match(value)
    kind = instance[1] if instance else "thrown value"
    headline = f"thrown value: {' '.join(value.split())}"
    return Failure(kind, headline, throw[0] + abridged(value), place_of(thrower), thrower)


def _logged(text: str) -> Failure | None:
    """Read the last error whose stack the program has printed itself."""
    stacks = list(_STACK.finditer(text))
    if not stacks:
        return None
    stack = stacks[-1]
    # A stack goes on after the line "... 5 lines matching cause stack trace ...".
    while len(stacks) > 1 and text[stacks[-2].end() : stack.start()].startswith("    ... "):
        stacks.pop()
        stack = stacks[-1]
    start = stacks[-2].end() if len(stacks) > 1 else 0
    above = text[start : stack.start()]
    last_line = above.rstrip("\n").rpartition("\n")[2]
    name = last_match(_LOGGED_ERROR, above)
    message = above[name.start() :] if name else last_line
    rest = _REST_OF_ERROR.match(text, stack.end())
    assert rest  # it may be empty
    return _error(message, stack[0])._replace(end=rest.end())


def _error(message: str, stack: str, thrower: Sequence[Frame] = ()) -> Failure:
    """Make the failure of an error. The ``thrower`` stands in if no frame is the user's."""
    headline = message.partition("\n")[0]
    name = _NAME.match(headline)
    kind = name["name"] if name else "Error"
    own = _own(_frames(stack)) or thrower
    # Earlier releases could not read a frame whose path has a space.
    older = [kind] if own and " " in own[0].file else []
    excerpt = abridged(message) + stack
    failure = Failure(kind, headline, excerpt, place_of(own), own, older_signatures=older)
    if _NO_MEMORY.match(headline):
        return failure.as_lack_of_memory()
    if headline.startswith("RangeError: Maximum call stack size"):
        return failure.without_place()
    return failure


def _frames(stack: str) -> list[Frame]:
    frames = []
    for line in stack.splitlines():
        call = line.removesuffix(" {")
        if found := _FRAME.fullmatch(call) or _BARE_FRAME.fullmatch(call):
            frames.append(_frame(*found.groups()))
    return frames


def _frame(function: str, file: str, line: str) -> Frame:
    """Make a frame. An ES module is named by its URL."""
    if file.startswith("file://"):
        file = unquote(file.removeprefix("file://"))
    return Frame(function, file, line)


def _own(frames: list[Frame]) -> list[Frame]:
    return [frame for frame in frames if not _FOREIGN.search(frame.file)]
