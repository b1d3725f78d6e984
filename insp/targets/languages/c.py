"""Failed assertions of C and C++, and uncaught exceptions of C++."""

import re
import signal

from insp.targets.languages.failure import Failure, Frame, abridged, is_signal, last_match
from insp.targets.languages.paths import is_own

_ASSERTION = re.compile(
    r"(?:^|: )(?P<file>[^:\n]+):(?P<line>\d+): .*?(?P<headline>Assertion .* failed)\.?$", re.M
)
_THROWN = re.compile(r"terminate called .*?'(?P<type>.+)'(?:\n +what\(\): +(?P<what>.*))?")
# The second is the mangled name, which is printed when no memory is left to spell it out.
_NO_MEMORY = ("std::bad_alloc", "St9bad_alloc")


def read(text: str, status: int | None) -> Failure | None:
    """Read the last assertion or exception with which a program has aborted."""
    reports = [report for report in (_assertion(text), _exception(text)) if report]
    if not reports:
        return None
    # A script that started the program may exit with any code.
    fatal = status == -signal.SIGABRT or not is_signal(status)
    return max(reports, key=lambda report: report.end)._replace(fatal=fatal)


def _assertion(text: str) -> Failure | None:
    found = last_match(_ASSERTION, text) if "Assertion " in text else None
    if not found:
        return None
    frame = Frame("", found["file"], found["line"])
    own = [frame] if is_own(frame) else []
    line_start = text.rfind("\n", 0, found.start()) + 1
    excerpt = text[line_start : found.end()]
    return Failure("assertion", found["headline"], excerpt, frame.source, own, found.end())


def _exception(text: str) -> Failure | None:
    found = last_match(_THROWN, text)
    if not found:
        return None
    kind = found["type"]
    what = found["what"] or ""
    headline = f"{kind}: {what}".removesuffix(": ")
    # An earlier release kept the first 80 characters of the message, without its numbers.
    older = f"{kind}: {re.sub(r'[0-9]+', 'N', what)[:80]}".removesuffix(": ")
    excerpt = abridged(text[found.start() :])
    failure = Failure(kind, headline, excerpt, end=found.end(), older_signatures=[older])
    if kind in _NO_MEMORY:
        return failure._replace(headline="std::bad_alloc").as_lack_of_memory()
    return failure
