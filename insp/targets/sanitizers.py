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
    rb"|(?::\d+|<unknown>|\+0x[\da-f]+\)):" + _COLOUR + rb" runtime error: "
)
_LOOK_BACK = 400  # bytes: for a report that two reads cut in half, and for its file name
_LENGTH = 32 * 1024


class Watcher:
    """Keeps the first report in a stream, with what follows it."""

    def __init__(self) -> None:
        self.report = b""
        self._last = b""

    def feed(self, chunk: bytes) -> None:
        if self.report:
            self.report += chunk[: max(0, _LENGTH - len(self.report))]
            return
        text = self._last + chunk
        self._last = text[-_LOOK_BACK:]
        if (b"Sanitizer" in text or b"runtime error" in text) and (found := _REPORT.search(text)):
            before = text[: found.start()][-_LOOK_BACK:]
            # The line begins with the file's path, which may hold spaces.
            path = before.rpartition(b"\n")[2] if found[0].endswith(b"error: ") else b""
            self.report = (path + text[found.start() :])[:_LENGTH]


def crash_of(report: bytes) -> Crash:
    line = report.decode(errors="replace").partition("\n")[0][:300]
    return crashes.of_sanitizer(report) or Crash("undefined behaviour", line, line)


def environment() -> dict[str, str] | None:
    """For a child, if ours would send its reports to a file. The last setting counts."""
    changed = {
        name: f"{value}:log_path=stderr"
        for name in (
            "ASAN_OPTIONS",
            "UBSAN_OPTIONS",
            "LSAN_OPTIONS",
            "MSAN_OPTIONS",
            "TSAN_OPTIONS",
        )
        if "log_path" in (value := os.environ.get(name, ""))
    }
    return {**os.environ, **changed} if changed else None


def is_in_any(processes: Iterable[int]) -> bool:
    """Is a sanitizer loaded as a library, or linked into the program? Only Linux tells."""
    for pid in processes:
        with suppress(OSError, ValueError):
            maps = Path(f"/proc/{pid}/maps").read_bytes()
            if re.search(rb"/lib(?:clang_rt\.)?(?:a|hwa|l|m|t|ub)san\b", maps):
                return True
            with (
                open(f"/proc/{pid}/exe", "rb") as file,
                mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as program,
            ):
                if program.find(b"SanitizerTool") >= 0:
                    return True
    return False
