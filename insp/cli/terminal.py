"""Results go to standard output. Messages and progress go to standard error."""

import os
import shutil
import sys
from contextlib import suppress
from enum import IntEnum
from time import monotonic

from insp.formats.output import write_file

_FIRST_DELAY = 0.3  # seconds, so that a quick command shows no status line at all
_REFRESH = 0.1  # seconds: faster than that, a line cannot be read
_CHECKED_PER_REPORT = 64  # terminals, since wording the line for each would slow the check


class Exit(IntEnum):
    """The exit codes. The last two are what a shell gives for SIGINT and SIGPIPE."""

    OK = 0
    REJECTED = 1
    USAGE = 2
    UNDECIDED = 3
    OUR_FAULT = 4
    INTERRUPTED = 130
    BROKEN_PIPE = 141


BY_VERDICT = {
    "optimal": Exit.OK,
    "within-ratio": Exit.OK,
    "rejected": Exit.REJECTED,
    "undecided": Exit.UNDECIDED,
}


class _Status:
    """One line that rewrites itself, on a terminal only."""

    def __init__(self) -> None:
        self._shown = False
        self._next = monotonic() + _FIRST_DELAY

    def show(self, text: str) -> None:
        if monotonic() >= self._next and sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{text[:width]}\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = True
            self._next = monotonic() + _REFRESH

    def clear(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = False


status = _Status()


def checking(done: int, total: int) -> None:
    """Show how far the flow check has come."""
    if done < _CHECKED_PER_REPORT or done % _CHECKED_PER_REPORT == 0:
        status.show(f"checking flows: {done:,} of {total:,} terminals")


def say(message: str) -> None:
    """Print a message to standard error."""
    status.clear()
    print(message, file=sys.stderr, flush=True)


def result(text: str, path: str | None = None) -> None:
    """Write a result to a file, or to standard output if the path is missing or "-"."""
    status.clear()
    if path and path != "-":
        write_file(path, text)
    else:
        try:
            print(text.removesuffix("\n"), flush=True)
        except OSError as error:
            error.filename = "standard output"
            raise


def say_at_exit(message: str) -> None:
    """Say this if it can be said. A stream that has failed must not fail again as Python exits."""
    with suppress(OSError):
        if message:
            say(message)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
