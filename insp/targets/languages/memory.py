"""The last words of runtimes that have no memory left, not even for an exception and its stack."""

import re

from insp.targets.languages.failure import OUT_OF_MEMORY, Failure, last_match

_FATAL = re.compile(
    r"memory allocation of \d+ bytes failed$"  # Rust
    r"|FATAL ERROR: .*(?:out of memory|Allocation failed).*"  # Node
    r"|Fatal (?:process|JavaScript|javascript) (?:OOM|out of memory).*"  # V8, beneath Node
    r"|ERROR: \w+Sanitizer failed to allocate.*|ERROR: Failed to mmap.*"
    r"|\w+Sanitizer: hard rss limit exhausted.*"
    r"|java\.lang\.OutOfMemoryError thrown from the UncaughtExceptionHandler.*"
    r"|fatal error: runtime: out of memory",  # Go
    re.M,
)
# A process can write these and live on.
_LOGGED = re.compile(r"^MemoryError$|os::commit_memory.*\(errno=12\)$", re.M)


def read(text: str, status: int | None) -> Failure | None:
    """Read a lack of memory that is told in a single line."""
    fatal = last_match(_FATAL, text)
    found = fatal or last_match(_LOGGED, text)
    if not found:
        return None
    headline = f"{OUT_OF_MEMORY}: {found[0]}"
    return Failure(OUT_OF_MEMORY, headline, found[0], end=found.end(), fatal=fatal is not None)
