"""Catch a sanitizer's report as it goes by, as only the end of a log is kept."""

import mmap
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from insp.targets import crashes
from insp.targets.crashes import Crash

_COLOUR = rb"(?:\x1b\[[\d;]*m)*"
_REPORT = re.compile(
    rb"(?:ERROR|WARNING): \w+Sanitizer: "
    rb"|(?::\d+|<unknown>|\+0x[\da-f]+\)):" + _COLOUR + rb" runtime error: "  # UBSan
)
_LOOK_BACK = 400  # bytes: for a report that two reads cut in half, and for its file name
_REPORT_LENGTH = 32 * 1024  # bytes: half of a stored log, which leaves the rest for its end

_OPTIONS = ("ASAN_OPTIONS", "UBSAN_OPTIONS", "LSAN_OPTIONS", "MSAN_OPTIONS", "TSAN_OPTIONS")
_SHARED_RUNTIME = re.compile(rb"/lib(?:clang_rt\.)?(?:a|hwa|l|m|t|ub)san\b")
_IN_STATIC_RUNTIME = b"SanitizerTool"  # a name that the runtime of every sanitizer holds


class Watcher:
    """Keeps the first report in a stream, with what follows it."""

    def __init__(self) -> None:
        self.report = b""
        self._recent = b""

    def feed(self, chunk: bytes) -> None:
        """Take the next piece of the stream."""
        if self.report:
            room = _REPORT_LENGTH - len(self.report)
            self.report += chunk[:room]
            return
        text = self._recent + chunk
        self._recent = text[-_LOOK_BACK:]
        self.report = _from_first_report(text)[:_REPORT_LENGTH]


def _from_first_report(text: bytes) -> bytes:
    """Return the text from where a report begins, or nothing if none does."""
    if b"Sanitizer" not in text and b"runtime error" not in text:  # quicker than the pattern
        return b""
    found = _REPORT.search(text)
    if not found:
        return b""
    report = text[found.start() :]
    if not found[0].endswith(b"runtime error: "):
        return report
    # UBSan's line begins with the file's path, which may hold spaces.
    before = text[: found.start()][-_LOOK_BACK:]
    path = before.rpartition(b"\n")[2]
    return path + report


def crash_of(report: bytes) -> Crash:
    """Read a report. One that is cut too short for that is known by its first line."""
    if crash := crashes.of_sanitizer(report):
        return crash
    line = report.decode(errors="replace").partition("\n")[0][: crashes.HEADLINE]
    return Crash("undefined behaviour", line, line)


def environment() -> dict[str, str] | None:
    """Return a child's environment if ours would send its reports to a file, or else None."""
    changed = {}
    for name in _OPTIONS:
        options = os.environ.get(name, "")
        if "log_path" in options:
            changed[name] = f"{options}:log_path=stderr"  # the last setting counts
    return {**os.environ, **changed} if changed else None


def is_in_any(processes: Iterable[int]) -> bool:
    """Return whether one of the processes has a sanitizer. Only Linux tells."""
    for pid in processes:
        with suppress(OSError, ValueError):  # it has ended, or may not be inspected
            if _has_shared_runtime(pid) or _has_static_runtime(pid):
                return True
    return False


def _has_shared_runtime(pid: int) -> bool:
    return _SHARED_RUNTIME.search(Path(f"/proc/{pid}/maps").read_bytes()) is not None


def _has_static_runtime(pid: int) -> bool:
    with (
        open(f"/proc/{pid}/exe", "rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as program,
    ):
        return program.find(_IN_STATIC_RUNTIME) >= 0
