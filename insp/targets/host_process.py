"""Our end of the process in which a Python function runs. ``host`` is the other end."""

import json
import pickle
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from certify import Instance, InvalidInput
from insp.formats.limits import MAX_BYTES
from insp.loading.sources import Source
from insp.targets.children import Child, Launcher, Reply
from insp.targets.code_coverage import LOST, Coverage
from insp.targets.crashes import Crash
from insp.targets.processes import PersistentProcess
from insp.targets.run import Answered, failed
from insp.targets.sanitized import Sanitized
from insp.targets.target import Target
from insp.targets.transport import Transport

_OVERHEAD_SECONDS = 120.0  # for imports and for gathering coverage, which are not the solver's time

# With -m, the host would be imported a second time, when ``certify`` may be the project's.
_START_HOST = "from insp.targets.host import main; main()"

Message = list[Any]  # its kind, and then its fields; ``host`` lists them


class HostReply(NamedTuple):
    process: Reply
    message: Message | None  # None if the process hung or died, or a sanitizer reported on it


class HostProcess(Transport[object, HostReply]):
    """A persistent process that calls a function with each request."""

    def __init__(
        self, target: Target, launcher: Launcher, function: str, returns_links: bool = True
    ) -> None:
        """``function`` is an importable name. Unless it ``returns_links``, it returns JSON data."""
        self.sources: set[Source] = set()  # the user's files that the process has imported
        self.can_trace = target.is_users_own
        self._target = target
        self._launcher = launcher
        self._function = function
        self._returns_links = returns_links
        self._process = PersistentProcess(launcher, self._start_child)
        self._sanitized = Sanitized(self._process)
        self._is_tracing = False
        self._traces_next_import = self.can_trace and not target.pickled
        self._coverage = Coverage()
        self._has_unfetched_coverage = False

    @property
    def history(self) -> Sequence[Instance]:
        return self._process.history

    def ask(self, request: object, case: Instance, timeout: float) -> HostReply:
        verb = "trace" if self._is_tracing else "run"
        reply = self._sanitized.ask(_encode(verb, request), case, timeout)
        if reply.sanitizer or reply.ending != "replied":
            self._fetch_coverage()  # to note its loss, before a new process hides that
            return HostReply(reply, None)
        return HostReply(reply, self._decode(reply))

    def start(self) -> None:
        self._process.running_child()

    def restart(self) -> None:
        self._fetch_coverage()
        self._sanitized.restart()

    def close(self) -> None:
        self._sanitized.close()

    @contextmanager
    def tracing(self) -> Iterator[None]:
        """Have the process note which lines run, for the cases that are asked meanwhile."""
        self._has_unfetched_coverage = True
        self._is_tracing = True
        try:
            yield
        finally:
            self._is_tracing = False

    def take_coverage(self) -> Coverage:
        """Return what has been traced since the last call."""
        self._fetch_coverage()
        coverage = self._coverage
        self._coverage = Coverage()
        return coverage

    def _fetch_coverage(self) -> None:
        """Collect what the process has traced, or note that it was lost with the process."""
        if not self._has_unfetched_coverage:
            return
        self._has_unfetched_coverage = False
        match self._ask_for_coverage():
            case ["coverage", data]:
                self._coverage.add(Coverage.from_data(data))
            case _:
                self._coverage.unseen.add(LOST)

    def _ask_for_coverage(self) -> Message | None:
        if not self._process.child:
            return None
        reply = self._process.talk(_encode("coverage"), _OVERHEAD_SECONDS, MAX_BYTES)
        return self._decode(reply) if reply.ending == "replied" else None

    def _decode(self, reply: Reply) -> Message:
        """Return the message in a reply, and note the newly imported files that come with it."""
        text = (reply.answer or b"").removesuffix(b"\0")
        try:
            files, *message = json.loads(text)
        except ValueError:
            return ["malformed", "its process has replied twice, or written into insp's pipe"]
        self.sources.update(Source(*file) for file in files)
        return list(message)

    def _start_child(self) -> Child:
        child = self._launcher.launch([sys.executable, "-P", "-c", _START_HOST], server=True)
        try:
            self._load_function(child)
        except BaseException:
            child.kill()
            raise
        return child

    def _load_function(self, child: Child) -> None:
        """Have a new process load the function, or raise ``InvalidInput`` with the reason."""
        target = self._target
        traced = self._traces_next_import
        self._traces_next_import = False  # every import runs the same lines
        how = (self._function, self._returns_links, target.pickled, target.path, traced)
        ending = child.talk(_encode("load", how), _OVERHEAD_SECONDS, MAX_BYTES)
        cause = self._why_not_loaded(child.reply(ending))
        if cause is not None:
            raise InvalidInput(f"the solver {target.name!r} cannot be loaded: {cause}")

    def _why_not_loaded(self, reply: Reply) -> str | None:
        if reply.ending != "replied":
            result = failed(reply).result
            assert not isinstance(result, Answered)
            return result.message
        kind, *fields = self._decode(reply)
        if kind == "ready":
            return None
        if kind == "crash":
            return Crash(*fields[0]).message
        return str(fields[0])


def _encode(verb: str, argument: object = None) -> bytes:
    """Pickle a request. The argument is pickled apart, as the host unpickles cases its own way."""
    return pickle.dumps((verb, pickle.dumps(argument)))
