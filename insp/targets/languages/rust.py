"""The panics and stack overflows of Rust."""

import re

from insp.targets.languages.failure import Failure, Frame, abridged, last_match
from insp.targets.languages.paths import is_own

_PANIC = re.compile(
    r"thread '(?P<thread>.*?)'(?: \((?P<id>\d+)\))? panicked at "
    r"(?:'(?P<quoted>(?s:.{0,2000}?))', )?"  # before Rust 1.73, the message came first
    r"(?P<file>.+?):(?P<line>\d+):\d+:?\n"
)
_OVERFLOW = re.compile(r"thread '.*' .*has overflowed its stack\n(?:fatal runtime error.*\n)?")
_FRAME = re.compile(r"^ +\d+: (.*)\n +at (.+?):(\d+)(?::\d+)?$", re.M)
_BACKTRACE = re.compile(
    r"^(?:note: run with `RUST_BACKTRACE.*\n|stack backtrace:\n(?:[ \t].*\n)*(?:note: .*\n)?)", re.M
)
_MESSAGE = re.compile(r".*\n?(?: .*\n)*")

# The messages of panics that only follow from the one before them.
_CONSEQUENCE = re.compile(
    r"Any \{ \.\. \}|a scoped thread panicked|PoisonError|RecvError|SendError|JoinError::Panic"
    r"|panic in a function that cannot unwind"
)
_IN_CLEANUP = "panic in a destructor during cleanup"
_ABORT = re.compile(r"^thread (?:caused non-unwinding panic|panicked while \w+).*aborting", re.M)
_EXIT_CODE = 101  # of a program whose main thread has panicked


def read(text: str, status: int | None) -> Failure | None:
    """Read a stack overflow, or the panic that the last one goes back to."""
    if overflow := last_match(_OVERFLOW, text):
        kind = "stack overflow"
        return Failure(kind, kind, overflow[0], end=overflow.end(), fatal=True)
    panics = list(_PANIC.finditer(text))
    if not panics:
        return None
    panic = _root(panics)
    origin = Frame("", panic["file"], panic["line"])
    stack = [Frame(*frame) for frame in _FRAME.findall(text, panic.end())]
    own = list(filter(is_own, [origin, *stack]))
    place = (own or [origin])[0].source
    headline = f"panic: {_first_line(panic)}"
    end = _end_of(panics[-1])
    aborted = _ABORT.search(text, panics[-1].end())
    fatal = status in (None, _EXIT_CODE) or aborted is not None
    return Failure("panic", headline, _excerpt(panic, end), place, own, end, fatal)


def _root(panics: list[re.Match[str]]) -> re.Match[str]:
    """Go back from the last panic to the one that caused it. Any before that were caught."""
    index = len(panics) - 1
    if _first_line(panics[index]) == _IN_CLEANUP:
        # The destructor's panic is the one before, and it ran because of the one before that.
        index = max(0, index - 2)
    while index > 0 and _CONSEQUENCE.search(_first_line(panics[index])):
        index -= 1
    while index > 0 and _are_fellow_workers(panics[index - 1], panics[index]):
        index -= 1
    return panics[index]


def _are_fellow_workers(earlier: re.Match[str], later: re.Match[str]) -> bool:
    """Return whether two panics ended two threads, neither of them the main one."""
    if "main" in (earlier["thread"], later["thread"]):
        return False
    if later["id"]:
        return earlier["id"] != later["id"]
    return earlier["thread"] != later["thread"] or later["thread"] == "<unnamed>"


def _first_line(panic: re.Match[str]) -> str:
    message = panic["quoted"] or panic.string[panic.end() :]
    return message.partition("\n")[0]


def _end_of(panic: re.Match[str]) -> int:
    """Return where the last panic's report ends. Only a first panic has a note to mark that."""
    if backtrace := _BACKTRACE.search(panic.string, panic.end()):
        return backtrace.end()
    if panic["quoted"] is not None:
        return panic.end()
    message = _MESSAGE.match(panic.string, panic.end())
    assert message  # it may be empty
    return message.end()


def _excerpt(panic: re.Match[str], end: int) -> str:
    """Return the start of a panic's message, with all of its backtrace."""
    report = panic.string[panic.start() : end]
    backtrace = _BACKTRACE.search(report)
    if not backtrace:
        return abridged(report)
    return abridged(report[: backtrace.start()]) + backtrace[0]
