"""A Python function, which answers one case after another from a process of its own."""

import json
import pickle
import sys
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, Protocol

from certify import Instance, InvalidInput
from insp.formats import jsonio
from insp.formats.limits import MAX_BYTES
from insp.loading.sources import Source
from insp.targets import crashes
from insp.targets.children import Child, Launcher, Reply
from insp.targets.crashes import Crash
from insp.targets.processes import PersistentProcess
from insp.targets.runner import Arcs, Run, Runner, failed, output_limit
from insp.targets.target import MILP, OURS, SIMPLEST, Target
from insp.targets.tracing import LOST

_START_TIMEOUT = 120.0  # for imports, which are not the solver's time


class Call(Protocol):
    """What the function is given for a case, and how its result is read."""

    function: str  # its importable name
    returns_links: bool  # and not data of its own, as JSON

    def declined(self, instance: Instance) -> Run | None:
        """The run of a case that the function need not be asked."""

    def argument(self, instance: Instance) -> object: ...

    def read(self, run: Run, result: Any, instance: Instance) -> Run: ...


class SolverCall:
    returns_links = True

    def __init__(self, function: str) -> None:
        self.function = function

    def declined(self, instance: Instance) -> Run | None:
        return None

    def argument(self, instance: Instance) -> object:
        return instance

    def read(self, run: Run, result: Any, instance: Instance) -> Run:
        run = replace(run, output=run.output + result.encode(errors="backslashreplace"))
        return run.reading(lambda: jsonio.find_realization(result))


class FunctionRunner(Runner):
    """``host`` is the other end."""

    def __init__(self, target: Target, launcher: Launcher, call: Call) -> None:
        super().__init__(target)
        self._launcher, self._call = launcher, call
        self._host = PersistentProcess(self._start_host)
        self.slowed_by_tracing = target.name not in OURS + MILP  # only a user's code is traced
        self._arcs: Arcs = {}
        self._has_arcs = False  # the host has some that were not fetched
        self._trace_import = self.slowed_by_tracing and not target.pickled  # once is enough
        self._sources: set[Source] = set()

    @property
    def history(self) -> Sequence[Instance]:
        return self._host.history

    def sources(self) -> Collection[Source]:
        return self._sources

    def run(self, instance: Instance, timeout: float) -> Run:
        return self._ask("run", instance, timeout)

    def run_traced(self, instance: Instance, timeout: float) -> Run:
        self._has_arcs = self.slowed_by_tracing
        return self._ask("trace" if self.slowed_by_tracing else "run", instance, timeout)

    def _ask(self, verb: str, instance: Instance, timeout: float) -> Run:
        if declined := self._call.declined(instance):
            return declined
        request = _request(verb, self._call.argument(instance))
        reply = self._host.ask(request, timeout, output_limit(instance), instance)
        if reply.sanitizer or reply.ending != "replied":
            self._fetch_arcs()
            return failed(reply, timeout)
        run = Run(output=reply.output, errors=reply.errors)
        kind, *fields = self._message(reply)
        if kind == "crash":
            crash = Crash(*fields[0])
            errors = crashes.log_of_function(crash, fields[1], run.errors)
            return replace(run, errors=errors).crashed(crash)
        if kind == "declined" and self.target.name not in OURS + MILP:
            return run.declining(fields[0])
        if kind in ("declined", "ambiguous"):
            return replace(run, message=fields[0])
        if kind == "malformed":
            return run.unreadable(fields[0])
        return self._call.read(run, fields[0], instance)

    def traced_arcs(self) -> Arcs:
        self._fetch_arcs()
        arcs, self._arcs = self._arcs, {}
        return arcs

    def _fetch_arcs(self) -> None:
        wanted, self._has_arcs = self._has_arcs, False
        if not wanted:
            return
        traced: dict[str, Any] = {LOST: []}
        if self._host.is_running:
            reply = self._host.talk(_request("arcs"), _START_TIMEOUT, MAX_BYTES)
            if reply.ending == "replied" and (message := self._message(reply))[0] == "arcs":
                traced = message[1]
        for file, arcs in traced.items():
            self._arcs.setdefault(file, set()).update(map(tuple, arcs))

    def _message(self, reply: Reply) -> list[Any]:
        """Each begins with the files that the host has newly imported."""
        try:
            files, *message = json.loads((reply.answer or b"")[:-1])
        except ValueError:
            return ["malformed", "its process has replied twice, or written into insp's pipe"]
        self._sources.update(Source(*file) for file in files)
        return list(message)

    def start(self) -> None:
        self._host.start()

    def _start_host(self) -> Child:
        call, target = self._call, self.target
        # With -m, it would be imported a second time, when ``certify`` may be the project's.
        argv = [sys.executable, "-P", "-c", "from insp.targets.host import main; main()"]
        child = self._launcher.launch(argv, server=True)
        traced, self._trace_import = self._trace_import, False
        load = call.function, call.returns_links, target.pickled, target.path, traced
        try:
            reply = child.reply(child.talk(_request("load", load), _START_TIMEOUT, MAX_BYTES))
            if reply.ending != "replied":
                cause = failed(reply, _START_TIMEOUT).message
            elif (message := self._message(reply)) == ["ready"]:
                return child
            else:
                cause = Crash(*message[1]).message if message[0] == "crash" else message[1]
            raise InvalidInput(f"the solver {target.name!r} cannot be loaded: {cause}")
        except BaseException:
            child.kill()
            raise

    def check_set_up(self) -> None:
        if self.target.name in MILP:
            run = self.run(SIMPLEST[0], self.target.retry_timeout)
            if run.answer is None and not run.stopped:
                raise InvalidInput(f"the solver {self.target.name!r} cannot be used: {run.message}")

    def restart(self) -> None:
        self._fetch_arcs()
        self._host.stop()

    def close(self) -> None:
        try:
            self._host.close()
        finally:
            self._launcher.close()


def _request(verb: str, argument: object = None) -> bytes:
    return pickle.dumps((verb, pickle.dumps(argument)))
