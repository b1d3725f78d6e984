"""What every language's reader gives: an error, its stack, and whether it ended the process."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

OUT_OF_MEMORY = "out of memory"
_MESSAGE_LINES = 4  # in an excerpt, so that a long message does not push the stack out of sight


class Frame(NamedTuple):
    function: str  # empty if it is not told
    file: str
    line: str

    @property
    def source(self) -> str:
        return f"{PurePath(self.file).name}:{self.line}"


class Failure(NamedTuple):
    kind: str  # without the values in it
    headline: str
    excerpt: str
    place: str = ""  # the innermost frame in the user's code, if one is named
    frames: Sequence[Frame] = ()  # the user's own, innermost first
    end: int = 0  # where its report ends in the log
    fatal: bool = False  # it is known to have ended the process, and was not merely logged
    older_signatures: Sequence[str] = ()  # what earlier releases made of the same report

    @property
    def signature(self) -> str:
        return located(self.kind, self.place)

    def without_place(self) -> "Failure":
        """Return this failure as one that can strike anywhere, such as a stack overflow."""
        return self._replace(place="", frames=())

    def as_lack_of_memory(self) -> "Failure":
        """Return this failure under the one signature that every lack of memory has."""
        return self.without_place()._replace(
            kind=OUT_OF_MEMORY,
            headline=f"{OUT_OF_MEMORY}: {self.headline}",
            older_signatures=(*self.older_signatures, self.kind, self.signature),
        )


def located(words: str, place: str) -> str:
    """Add the place to a kind or a headline, if there is one."""
    return f"{words} in {place}" if place else words


def place_of(own: Sequence[Frame]) -> str:
    """Name the innermost of the user's frames, with its function if that is told."""
    if not own:
        return ""
    if own[0].function:
        return f"{own[0].function} ({own[0].source})"
    return own[0].source


def without_recursion(frames: Sequence[Frame]) -> list[Frame]:
    """Return the calls that led to a crash, without any recursion on the way."""
    path: dict[tuple[str, str], Frame] = {}
    for frame in reversed(frames):
        function = frame.file, frame.function or frame.line
        while function in path:
            path.popitem()
        path[function] = frame
    return list(reversed(path.values()))


def abridged(message: str) -> str:
    """Return the first lines of a message, each with its line break."""
    lines = message.strip("\n").split("\n")
    if len(lines) > _MESSAGE_LINES:
        lines[_MESSAGE_LINES:] = ["..."]
    return "\n".join(lines) + "\n"


def last_match(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    """Return the last match of the pattern in the text."""
    matches = list(pattern.finditer(text))
    return matches[-1] if matches else None


def is_signal(status: int | None) -> bool:
    """Return whether the process is known to have been killed by a signal."""
    return status is not None and status < 0
