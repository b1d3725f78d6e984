"""How each language reports a crash, and which report in a log is the one that ended the process.

Each language has a module with a function ``read(text, status)``. The status is the exit code, or
minus the signal, or None for a stored log. A reader picks its report by the text alone, and uses
the status only to say whether the error was fatal. So a stored log gives the same report again.
"""

import re

from insp.targets.languages import c, java, memory, node, python, rust, sanitizer
from insp.targets.languages.failure import Failure

_OTHER_THAN_PYTHON = (java.read, node.read, rust.read, c.read, memory.read)
_READERS = (python.read, *_OTHER_THAN_PYTHON)
_LINE_END = 500  # characters kept at each end of a line, so that no pattern takes long

# These only pass on the crash of a child process or of an extension, which is reported above them.
_RELAYS = ("subprocess.CalledProcessError", "pyo3_runtime.PanicException")

# What a shell or a build tool adds when the program that it started has died.
_LAUNCHER = re.compile(
    r"(?:.*: (?:line \d+: +)?\d+ )?(?:Aborted|Segmentation fault|Killed|Trace/breakpoint trap)\b"
    r"|g?make(?:\[\d+\])?: |npm (?:ERR!|error)|error: process didn't exit"
)


def text_of(errors: bytes) -> str:
    """Decode a log, without its colours and without the middle of very long lines."""
    text = re.sub(r"\x1b\[[\d;]*m", "", errors.decode(errors="replace"))
    return "".join(_shortened(line) + "\n" for line in text.splitlines())


def _shortened(line: str) -> str:
    if len(line) <= 2 * _LINE_END:
        return line
    return f"{line[:_LINE_END]}...{line[-_LINE_END:]}"


def last_report(text: str, status: int | None) -> Failure | None:
    """Return the report that may have ended the process: a sanitizer's, or else the last one."""
    if failure := sanitizer.read(text):
        return failure
    readings = [read(text, status) for read in _READERS]
    reports = [failure for failure in readings if failure]
    if not reports:
        return None
    last = max(reports, key=lambda report: report.end)
    if last.kind in _RELAYS:
        for read in _OTHER_THAN_PYTHON:
            cause = read(text, None)
            if cause and cause.fatal:
                return cause._replace(end=last.end, fatal=last.fatal)
    return last


def is_to_blame(failure: Failure, text: str) -> bool:
    """Return whether an error ended the process, or at least was the last thing that it wrote."""
    if failure.fatal:
        return True
    later_lines = text[failure.end :].splitlines()
    return all(_LAUNCHER.match(line) for line in later_lines if line.strip())
