"""The process in which a Python solver runs, so that its hangs and hard crashes stay there.

Requests arrive as pickles: first how to find the function, then one instance after another. Replies
are text, because nothing that a solver has touched is unpickled.
"""

import json
import os
import pickle
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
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


def _load(name: str, here: Path) -> Function:
    if not callable(function := loading.load(name, here)):
        raise TypeError(f"{name.rpartition(':')[2]} is not a function")
    return function  # type: ignore[no-any-return]


def _answer(function: Function, instance: Instance, returns_links: bool) -> list[Any]:
    try:
        answer = function(instance)
        if not returns_links:
            return ["answer", answer]
        try:
            return ["answer", jsonio.write_as_claimed(as_realization(answer, instance))]
        except Ambiguous as error:
            return ["ambiguous", f"the answer is ambiguous: {error}"]
        except InvalidInput as error:
            return ["malformed", str(error)]
    except Unsupported as error:
        return ["declined", str(error)]
    except BaseException as error:
        if (errors := sys.modules.get("hypothesis.errors")) and isinstance(
            error, errors.UnsatisfiedAssumption
        ):
            return ["declined", str(error) or "an assumption does not hold"]
        if isinstance(error, MemoryError):
            traceback.clear_frames(error.__traceback__)  # their variables hold the memory
        with suppress(Exception):  # the solver may have closed or replaced the stream
            traceback.print_exception(type(error), error, _without_us(error))
        return ["crash", crashes.of_exception(error), crashes.summary_of(error)]


def _without_us(error: BaseException) -> Any:
    return error.__traceback__ and error.__traceback__.tb_next


def main() -> None:
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    replies = os.fdopen(int(sys.argv.pop()), "wb")
    os.set_inheritable(replies.fileno(), False)

    seen, host = set(sys.modules), os.getpid()

    def reply(message: list[Any]) -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):  # the solver may have closed or replaced it
                stream.flush()
        if os.getpid() != host:  # a fork of the solver's has returned, or raised SystemExit
            os._exit(0)
        files = sources.imported(seen) if not seen.issuperset(sys.modules) else {}
        seen.update(sys.modules)
        replies.write(json.dumps([list(files.values()), *message]).encode() + b"\0")
        replies.flush()

    name, returns_links, pickled, path, traced = pickle.loads(pickle.load(requests)[1])
    sys.path[:0] = path
    here = Path(path[0] if os.path.isdir(path[0]) else ".").resolve()  # the caller's, if we have it
    if not pickled:
        shadows.add(here)  # before anything more of ours is imported
    own.free_name("certify", afresh=True)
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
        reply(["crash", crashes.of_exception(error)])
        return
    tracer.function = function
    reply(["ready"])
    while requests.peek(1):
        verb, argument = pickle.load(requests)
        if verb == "arcs":
            reply(["arcs", tracer.arcs()])
        else:
            argument = own.unpickled(argument)
            with tracer.tracing() if verb == "trace" else nullcontext():
                answer = _answer(function, argument, returns_links)
            reply(answer)
