"""Python's tracebacks, as a program prints them and as a function raises them."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from insp.targets.languages import handlers
from insp.targets.languages.failure import Failure, Frame, abridged, is_signal

HEADER = "Traceback (most recent call last):\n"

_OURS = tuple(f"{Path(__file__).resolve().parents[3] / name}/" for name in ("certify", "insp"))
_ANY_LIBRARY = re.compile(r"/(?:site|dist)-packages/|/lib/python3|^<")
_STANDARD_LIBRARY = re.compile(r"/lib/python3[^/]*/(?!\w+-packages)|^<")

_ERROR = r"(?P<kind>[^\W\d][\w.<>]*)(?P<message>.*)\n"
_PLAIN = re.compile(re.escape(HEADER) + r"(?P<stack>(?:[ \t].*\n)*)" + _ERROR)
_GROUP = re.compile(r"  \+ Exception Group " + re.escape(HEADER))
_TRACEBACK = re.compile(f"{_GROUP.pattern}|{_PLAIN.pattern}")
_FRAME = re.compile(r'^ +File "(.*)", line (\d+)(?:, in (.*))?', re.M)
_GUTTER = re.compile(r"^ +[|+] ", re.M)
_FIRST_MEMBER = re.compile(r"^ +\+-\+-+ 1 -+\n", re.M)
_END_OF_MEMBER = re.compile(r"^ +\+-{16}.*\n", re.M)
_END_OF_GROUP = re.compile(r"^ +\+-{36}\n(?! +\||  +\+-)", re.M)

_EXCERPT_LINES = 12  # of a stack: its end, which is what a report has room for
_UNCAUGHT_CODE = 1  # the interpreter's exit code after an uncaught exception


class Traceback(NamedTuple):
    kind: str
    message: str  # from the colon on
    frames: Sequence[Frame]  # innermost first
    excerpt: str = ""
    end: int = 0
    group: str = ""  # the kind of the exception group of which it is the first member

    @property
    def reached_the_top(self) -> bool:
        """Whether no function caught it.

        A traceback begins where the exception was caught, or else at the top of the program.
        """
        if not self.frames:
            return False
        return self.frames[-1].function in ("<module>", "_run_module_as_main")


def read(text: str, status: int | None) -> Failure | None:
    """Read the last traceback of a program."""
    traceback = last_traceback(text)
    if not traceback:
        return None
    return failure_of(traceback)._replace(fatal=_is_fatal(traceback, status))


def failure_of(traceback: Traceback) -> Failure:
    """Say what failed, and where in the user's code."""
    kind = traceback.kind
    headline = kind + traceback.message
    if traceback.group:
        headline += f" (within {traceback.group})"
    own = own_frames(traceback.frames)
    innermost = own or traceback.frames
    place = innermost[0].source if innermost else ""
    failure = Failure(kind, headline, traceback.excerpt, place, own, traceback.end)
    name = kind.rpartition(".")[2]
    is_enomem = name == "OSError" and traceback.message.startswith(": [Errno 12]")
    if name in ("MemoryError", "_ArrayMemoryError") or is_enomem:  # the second is NumPy's
        return failure.as_lack_of_memory()
    if name == "RecursionError":
        return failure.without_place()
    return failure


def own_frames(frames: Sequence[Frame]) -> list[Frame]:
    """Return the user's frames; if the solver is installed, those outside Python's own library."""
    theirs = [frame for frame in frames if not _is_ours(frame)]
    for library in (_ANY_LIBRARY, _STANDARD_LIBRARY):
        if own := [frame for frame in theirs if not library.search(frame.file)]:
            return own
    # The solver is one of ours, or was given to the interpreter as a string.
    return [frame for frame in frames[:1] if frame.file.startswith((*_OURS, "<string>"))]


def _is_ours(frame: Frame) -> bool:
    return frame.file.startswith(_OURS) or "/insp/targets/" in frame.file


def last_traceback(text: str) -> Traceback | None:
    """Return the last traceback, but for those of clean-up and of threads that outlived main."""
    last = None
    start = 0
    while found := _TRACEBACK.search(text, start):
        traceback = _plain(found) if found["kind"] else _group(text, found.start())
        start = found.end()
        if not traceback:
            continue
        start = max(start, traceback.end)
        line_start = text.rfind("\n", 0, max(0, found.start() - 1)) + 1
        heading = text[line_start : found.start()]
        if heading.startswith("Exception ignored "):
            continue
        if heading.startswith("Exception in thread ") and last and last.reached_the_top:
            continue
        last = traceback
    return last


def _plain(found: re.Match[str]) -> Traceback:
    """Read the traceback of an exception that is no group."""
    stack = found["stack"]
    frames = [Frame(function, file, line) for file, line, function in _FRAME.findall(stack)]
    end = _end_of_message(found)
    lines = (HEADER + stack).splitlines(keepends=True)[-_EXCERPT_LINES:]
    excerpt = "".join(lines) + abridged(found.string[found.start("kind") : end])
    return Traceback(found["kind"], found["message"], frames[::-1], excerpt, end)


def _end_of_message(found: re.Match[str]) -> int:
    """Guess where a message ends, as nothing parts it from what is logged next.

    It has as many more lines as the statement that raised it shows, and any that are indented.
    """
    statement = found["stack"].rpartition('File "')[2]
    line_breaks = statement.count("\\n") if " raise " in statement else 0
    more = re.compile(rf"(?:.*\n){{0,{line_breaks}}}(?:[ \t](?! \+ Exception Group).*\n)*")
    rest = more.match(found.string, found.end())
    assert rest  # it may be empty
    # A traceback that begins there is another error's.
    return found.end() + len(rest[0].partition(HEADER)[0])


def _group(text: str, start: int) -> Traceback | None:
    """Read an exception group as its first member, whose stack goes on in those around it."""
    first_end = _END_OF_MEMBER.search(text, start)
    if not first_end:
        return None
    levels = _FIRST_MEMBER.split(text[start : first_end.start()])
    members = [_member(_GUTTER.sub("", level)) for level in levels]
    nested = [member for member in members if member]
    if not nested:
        return None
    frames = [frame for member in reversed(nested) for frame in member.frames]
    closing = _END_OF_GROUP.search(text, start) or first_end
    return nested[-1]._replace(frames=frames, end=closing.end(), group=nested[0].kind)


def _member(text: str) -> Traceback | None:
    """Read one exception of a group, which follows its causes. It may never have been raised."""
    if tracebacks := list(_PLAIN.finditer(text)):
        return _plain(tracebacks[-1])
    if error := re.match(_ERROR, text):
        return Traceback(error["kind"], error["message"], (), abridged(text))
    return None


def _is_fatal(traceback: Traceback, status: int | None) -> bool:
    """Return whether the exception ended the program.

    One that a script's top level catches and logs looks like an uncaught one, so the script is
    consulted. If that cannot be read, the exit code decides.
    """
    if not traceback.reached_the_top or is_signal(status):
        return False
    if status is None:
        return True
    survives = handlers.survives(traceback.frames[-1], traceback.group or traceback.kind)
    if survives is None:
        return status == _UNCAUGHT_CODE
    return not survives
