"""What tells one crash from another, and what to say about it.

A crash is read when it happens, and again from the log that its finding has stored. The log does
not tell how the process ended, so where that matters, insp adds a note to it.
"""

import re
import signal
import traceback
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from insp.targets import languages
from insp.targets.languages import python, sanitizer
from insp.targets.languages.failure import OUT_OF_MEMORY, Failure, Frame, located, without_recursion

_SOURCE = re.compile(r'([\w-]+\.(?:py|c|cc|cpp|h|hpp|rs|go|java|js|jl|rb))(?:", line |:)(\d+)')
_ERROR = re.compile(r"\b\w+(?:Error|Exception)\b")
_LAST_WORDS = 4000  # bytes at the end of a log, from which the first release made its signatures
HEADLINE = 300  # characters, which is a few lines of a terminal

_ENDED = "[insp: the process ended with the error above]\n"
_WENT_ON = "[insp: the process went on after the error above]\n"
_RAISED = "[insp: the function raised this]\n"


class Crash(NamedTuple):
    signature: str  # the kind of error and its place in the user's code, without the values in it
    message: str
    excerpt: str = ""  # the error and its stack
    frames: Sequence[str] = ()  # the user's own, innermost first
    older_signatures: Sequence[str] = ()  # by which findings of earlier versions know it


def of_exception(error: BaseException) -> Crash:
    """Read an exception that a function has raised."""
    failure = python.failure_of(_traceback_of(error))
    kind = type(error).__name__
    frames = _frames_of(error)
    older = []  # earlier releases took the innermost frame, and then the innermost of the user's
    if frames and not isinstance(error, RecursionError | MemoryError):
        own = python.own_frames(frames) or frames
        older = [located(kind, frames[0].source), located(kind, own[0].source)]
    elif frames:
        older = [kind]
    # Its traceback is in the log, so its headline needs no place.
    return _crash(failure, older)._replace(message=failure.headline)


def of_process(status: int, errors: bytes) -> Crash:
    """Read the log of a process that has died. ``status`` is the exit code, or minus the signal."""
    legacy = legacy_signature(status, errors)
    text = languages.text_of(errors)
    failure = languages.last_report(text, status)
    if not failure:
        return _without_report(status, errors)
    if not languages.is_to_blame(failure, text):
        crash = _without_report(status, text[failure.end :].encode())
        older = _other_than(crash.signature, [legacy, failure.signature])
        return crash._replace(older_signatures=older)
    crash = _crash(failure, [legacy])
    if failure.fatal or failure.kind == OUT_OF_MEMORY:
        return crash
    # All that is known is that the error was the last thing written.
    return crash._replace(message=f"{_cause(status)} after {crash.message}")


def of_sanitizer(errors: bytes) -> Crash | None:
    """Read a sanitizer's report. Some sanitizers let the program go on, and exit with 0."""
    failure = sanitizer.read(languages.text_of(errors))
    return _crash(failure) if failure else None


def of_log(errors: bytes) -> Crash | None:
    """Read the ``stderr.txt`` of a finding, to the signature and frames that its run had.

    Return None if the log has no report of a language, or only of errors that were handled.
    """
    text = languages.text_of(errors)
    if text.endswith(_WENT_ON):
        return None
    is_process = text.endswith(_ENDED)
    text = text.removesuffix(_ENDED)
    text = text.rpartition(_RAISED)[2]
    failure = languages.last_report(text, None)
    if not failure or not (is_process or languages.is_to_blame(failure, text)):
        return None
    raised = python.last_traceback(text)
    if is_process or not raised or raised.reached_the_top or raised.end != failure.end:
        return _crash(failure)
    # A function's traceback begins in that function, and its errors go by their short names.
    raised = raised._replace(kind=raised.kind.rpartition(".")[2])
    return _crash(python.failure_of(raised), [failure.signature])


def log_of_process(crash: Crash, status: int, errors: bytes) -> bytes:
    """Return the log to store of a dead process, with a note if ``of_log`` needs one."""
    text = languages.text_of(errors)
    failure = languages.last_report(text, status)
    if failure and languages.is_to_blame(failure, text):
        return errors if _is_read_again(crash, errors) else _with_note(errors, _ENDED)
    return _with_note(errors, _WENT_ON) if of_log(errors) else errors


def log_of_function(crash: Crash, summary: str, errors: bytes) -> bytes:
    """Return the log to store of a function, with the error's ``summary`` if it is not plain."""
    return errors if _is_read_again(crash, errors) else _with_note(errors, _RAISED + summary)


def summary_of(error: BaseException) -> str:
    """Write a traceback that cannot be misread: the user's frames, and one line of message."""
    raised = _traceback_of(error)
    frames = python.own_frames(raised.frames) or raised.frames[:1]
    lines = [python.HEADER]
    for function, file, line in reversed(without_recursion(frames)):
        lines.append(f'  File "{file}", line {line}, in {function}\n')
    first_line = (raised.kind + raised.message).splitlines()[0]
    return "".join([*lines, first_line, "\n"])


def legacy_signature(status: int, errors: bytes) -> str:
    """Return how a process ended, with the last error and the last place that its log names."""
    end = _last_words(errors)
    last_error = _ERROR.findall(end)[-1:]
    last_place = [f"{file}:{line}" for file, line in _SOURCE.findall(end)[-1:]]
    return ", ".join([_cause(status), *last_error, *last_place])


def _without_report(status: int, errors: bytes) -> Crash:
    """Describe a crash by how the process ended, and by the last line that it wrote."""
    message = _cause(status)
    if end := _last_words(errors):
        message += f": {end.splitlines()[-1][:HEADLINE]}"
    return Crash(legacy_signature(status, errors), message)


def _cause(status: int) -> str:
    if status >= 0:
        return f"exit code {status}"
    names = {-number: number.name for number in signal.Signals}
    return f"killed by {names.get(status, -status)}"


def _last_words(errors: bytes) -> str:
    return errors[-_LAST_WORDS:].decode(errors="replace").strip()


def _traceback_of(error: BaseException) -> python.Traceback:
    """Describe an exception. A group stands for its first member, as it does in a log."""
    group = type(error).__name__ if isinstance(error, BaseExceptionGroup) else ""
    frames = _frames_of(error)
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
        frames = _frames_of(error) + frames
    try:
        message = f": {str(error)[:HEADLINE]}".removesuffix(": ")
    except Exception:  # the user's class has a faulty __str__
        message = ""
    return python.Traceback(type(error).__name__, message, frames, group=group)


def _frames_of(error: BaseException) -> list[Frame]:
    """List an exception's frames, innermost first, without that of the host which caught it."""
    frames = [
        Frame(frame.f_code.co_name, frame.f_code.co_filename, str(line))
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    host = str(Path(__file__).with_name("host.py"))
    return [frame for frame in reversed(frames) if frame.file != host]


def _crash(failure: Failure, older: Iterable[str] = ()) -> Crash:
    return Crash(
        failure.signature,
        located(failure.headline[:HEADLINE], failure.place),
        failure.excerpt,
        tuple(frame.source for frame in without_recursion(failure.frames)),
        _other_than(failure.signature, [*older, *failure.older_signatures]),
    )


def _other_than(signature: str, older: Iterable[str]) -> tuple[str, ...]:
    return tuple(other for other in dict.fromkeys(older) if other != signature)


def _is_read_again(crash: Crash, errors: bytes) -> bool:
    """Return whether the log alone gives the same signature and frames as the run did."""
    again = of_log(errors)
    if again is None:
        return False
    return again.signature == crash.signature and tuple(again.frames) == tuple(crash.frames)


def _with_note(errors: bytes, note: str) -> bytes:
    if errors and not errors.endswith(b"\n"):
        errors += b"\n"
    return errors + note.encode(errors="backslashreplace")
