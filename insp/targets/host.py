"""The process in which a Python solver runs, so that its hangs and hard crashes stay there.

Requests arrive as pickles: "load" first, and then any of "run", "trace" and "coverage". Replies
are JSON, because nothing that a solver has touched is unpickled. Each is a list: the files that
were newly imported, and then one of these messages.

    "ready"                     the function is loaded
    "answer", value
    "crash", crash, summary     a failure to load has no summary
    "declined", reason
    "ambiguous", reason
    "malformed", cause
    "coverage", data
"""

import json
import os
import pickle
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
from io import BufferedReader
from pathlib import Path
from typing import Any

from certify import Instance, InvalidInput
from insp import loading, own
from insp.formats import jsonio
from insp.loading import shadows, sources
from insp.solvers.rooted import Unsupported
from insp.targets import crashes
from insp.targets.answers import Ambiguous, as_realization
from insp.targets.tracing import Tracer

Function = Callable[[Instance], Any]


def main() -> None:
    """Load the function, and answer requests until there are no more."""
    requests = _take_standard_input()
    replies = _Replies(int(sys.argv.pop()))

    _, how = pickle.load(requests)
    name, returns_links, pickled, path, traced = pickle.loads(how)
    here = _prepare_imports(path, by_name=not pickled)
    # Hypothesis warns of ``assume`` and ``reject`` outside its tests, but here they have a meaning.
    warnings.filterwarnings("ignore", "Using `(assume|reject)` outside")
    tracer = Tracer()
    try:
        if pickled:
            function = pickle.loads(pickled)
        else:
            with tracer.importing(loading.locate(name, here) if traced else None):
                function = _load(name, here)
    except BaseException as error:
        replies.send(["crash", crashes.of_exception(error)])
        return
    tracer.function = function
    replies.send(["ready"])

    while requests.peek(1):
        verb, argument = pickle.load(requests)
        if verb == "coverage":
            replies.send(["coverage", tracer.coverage().to_data()])
            continue
        instance = own.unpickled(argument)
        with tracer.tracing() if verb == "trace" else nullcontext():
            message = _call(function, instance, returns_links)
        replies.send(message)


def _take_standard_input() -> BufferedReader:
    """Keep standard input for the requests, so that a solver which reads it finds it empty."""
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return requests


class _Replies:
    """The pipe for replies, which is apart from whatever the solver prints."""

    def __init__(self, descriptor: int) -> None:
        os.set_inheritable(descriptor, False)
        self._pipe = os.fdopen(descriptor, "wb")
        self._host_pid = os.getpid()
        self._known_modules = set(sys.modules)

    def send(self, message: list[Any]) -> None:
        """Send a message, after all that the solver has printed."""
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):  # the solver may have closed or replaced it
                stream.flush()
        if os.getpid() != self._host_pid:  # the solver's fork has returned, or raised SystemExit
            os._exit(0)
        text = json.dumps([self._newly_imported(), *message])
        self._pipe.write(text.encode() + b"\0")
        self._pipe.flush()

    def _newly_imported(self) -> list[sources.Source]:
        if self._known_modules.issuperset(sys.modules):
            return []
        files = sources.imported(self._known_modules)
        self._known_modules.update(sys.modules)
        return list(files.values())


def _prepare_imports(path: list[str], by_name: bool) -> Path:
    """Make imports mean what they do for the caller. Return the caller's folder, or else ours."""
    sys.path[:0] = path
    here = Path(path[0] if os.path.isdir(path[0]) else ".").resolve()
    if by_name:
        shadows.add(here)  # before anything more of ours is imported
    own.free_name("certify", afresh=True)
    return here


def _load(name: str, here: Path) -> Function:
    function: Function = loading.load(name, here)
    if not callable(function):
        raise TypeError(f"{name.rpartition(':')[2]} is not a function")
    return function


def _call(function: Function, instance: Instance, returns_links: bool) -> list[Any]:
    """Call the function, and return the message that tells how that went."""
    try:
        answer = function(instance)
        if not returns_links:
            return ["answer", answer]
        # An answer may be a generator, so reading it can still raise the solver's own errors.
        try:
            return ["answer", jsonio.write_as_claimed(as_realization(answer, instance))]
        except Ambiguous as error:
            return ["ambiguous", f"the answer is ambiguous: {error}"]
        except InvalidInput as error:
            return ["malformed", str(error)]
    except Unsupported as error:
        return ["declined", str(error)]
    except BaseException as error:
        if _is_failed_assumption(error):
            return ["declined", str(error) or "an assumption does not hold"]
        return _report_crash(error)


def _is_failed_assumption(error: BaseException) -> bool:
    """Return whether Hypothesis's ``assume`` raised this, without the cost of importing it."""
    errors = sys.modules.get("hypothesis.errors")
    return errors is not None and isinstance(error, errors.UnsatisfiedAssumption)


def _report_crash(error: BaseException) -> list[Any]:
    """Print the traceback to the log, and return the message of the crash."""
    if isinstance(error, MemoryError):
        traceback.clear_frames(error.__traceback__)  # their variables hold the memory
    below_our_frame = error.__traceback__ and error.__traceback__.tb_next
    with suppress(Exception):  # the solver may have closed or replaced the stream
        traceback.print_exception(type(error), error, below_our_frame)
    return ["crash", crashes.of_exception(error), crashes.summary_of(error)]
