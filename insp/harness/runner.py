"""Get one answer from a solver: built in, a Python function, or a command."""

import json
import pickle
import re
import shutil
import signal
import sys
import tempfile
import traceback
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

from certify import Contradiction, Instance, InvalidInput, Realization
from insp.formats import dimacs, jsonio, limits
from insp.harness.host import describe
from insp.harness.process import KEPT, Child, Ending, Guard
from insp.harness.solver import MILP, OURS, Solver
from insp.solvers.rooted import Unsupported
from insp.solving import solve_and_report

_START_TIMEOUT = 120.0  # for imports, which are not the solver's time
_SOURCE = re.compile(r'([\w-]+\.(?:py|c|cc|cpp|h|hpp|rs|go|java|js|jl|rb))(?:", line |:)(\d+)')
_ERROR = re.compile(r"\b\w+(?:Error|Exception)\b")


@dataclass(frozen=True)
class Run:
    """An answer, or the fault that stands in its place. With neither, our solver declined."""

    answer: Realization | None = None
    fault: str | None = None
    signature: str = ""  # tells faults of one kind apart
    message: str = ""
    output: bytes = b""
    errors: bytes = b""


class Runner:
    """Keeps what runs can share: the guard, a scratch folder, a Python solver's process."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self._guard: Guard | None = None
        self.history: deque[Instance] = deque(maxlen=101)  # what the present host has been given
        self._host: Child | None = None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    @property
    def _is_inline(self) -> bool:
        """Ours need no process of their own, except the one that may need stopping."""
        return self.solver.name in OURS and self.solver.name != "splitting"

    def run(self, instance: Instance, timeout: float) -> Run:
        if self.solver.command is not None:
            return self._command(instance, timeout)
        if self._is_inline:
            return self._ours(instance, timeout)
        try:
            return self._function(instance, timeout)
        except BaseException:
            self.restart()
            raise

    def start(self) -> None:
        """Load a Python solver now, not at its first case."""
        if self.solver.command is None and not self._is_inline and not self._host:
            self._start_host()

    def restart(self) -> None:
        """Make the next run start from a fresh process."""
        if self._host:
            self._host.kill()
            self.history.clear()
            self._host = None

    def close(self) -> None:
        self.restart()
        if self._guard:
            self._guard.close()
        if self._scratch:
            self._scratch.cleanup()
        self._guard = self._scratch = None

    def _child(self, argv: list[str], server: bool) -> Child:
        self._guard = self._guard or Guard()
        return Child(argv, self._guard, self.solver.memory, server)

    def _ours(self, instance: Instance, timeout: float) -> Run:
        name, fractional = self.solver.name, self.solver.fractional
        try:
            answer, report = solve_and_report(instance, name, fractional, False, timeout)
        except Unsupported as error:
            return Run(message=str(error))
        except Contradiction:
            raise
        except Exception as error:
            return Run(None, "crash", *describe(error), errors=traceback.format_exc().encode())
        if report is not None and report.verdict == "undecided":  # it does not claim an optimum
            return Run(message=report.message)
        return Run(answer)

    def _function(self, instance: Instance, timeout: float) -> Run:
        host = self._host or self._start_host()
        self.history.append(instance)
        ending = host.talk(pickle.dumps(instance), timeout, _output_limit(instance))
        if ending != "replied":
            self.restart()
            return _failed(host, ending, timeout)
        kind, *fields = json.loads(host.reply[:-1])
        run = Run(output=bytes(host.output), errors=bytes(host.errors))
        if kind == "crash" and self.solver.name in OURS and fields[0].startswith("Unsupported"):
            return Run(message=fields[1])
        if kind == "crash":
            return replace(run, fault=kind, signature=fields[0], message=fields[1])
        if kind == "malformed":
            return _unreadable(run, fields[0])
        run = replace(run, output=run.output + fields[0].encode(errors="backslashreplace"))
        return _parsed(run, fields[0], instance, "json")

    def _start_host(self) -> Child:
        solver = self.solver
        name = solver.name
        if name == "splitting":
            name = f"insp.solvers.splitting:solve{'_fractional' * solver.fractional}"
        elif name in MILP:
            name = f"insp.milp:{name}{'_relaxed' * solver.fractional}"
        self._host = host = self._child([sys.executable, "-P", "-m", "insp.harness.host"], True)
        ending = host.talk(pickle.dumps((name, solver.pickled, solver.path)), _START_TIMEOUT, KEPT)
        if ending != "replied":
            self.restart()
            cause = _failed(host, ending, _START_TIMEOUT).message
        elif (reply := json.loads(host.reply[:-1])) != ["ready"]:
            cause = reply[-1]
        else:
            return host
        raise InvalidInput(f"the solver {solver.name!r} cannot be loaded: {cause}")

    def _command(self, instance: Instance, timeout: float) -> Run:
        solver = self.solver
        self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="insp-")
        suffix = ".json" if solver.io == "json" else ".txt"
        source, target = (Path(self._scratch.name, n + suffix) for n in ("instance", "realization"))
        request = command_input(instance, solver)
        if "{instance}" in solver.label:
            source.write_bytes(request)
            request = b""
        target.unlink(missing_ok=True)  # the last answer must not stand in for this one
        argv = filled_in(solver, str(source), str(target))
        to_file, limit = "{realization}" in solver.label, _output_limit(instance)
        try:
            if not shutil.which(argv[0]):
                raise OSError(0, "there is no such program, or it is not executable")
            child = self._child(argv, server=False)
        except OSError as error:
            raise InvalidInput(f"{argv[0]!r} cannot be started: {error.strerror}") from None
        try:
            ending = child.talk(request, timeout, None if to_file else limit)
        finally:
            child.kill()
        if ending != "exited" or child.status:
            return _failed(child, ending, timeout)

        run = Run(output=bytes(child.output), errors=bytes(child.errors))
        if to_file:
            if not target.is_file():
                return _unreadable(run, "the file {realization} was not written")
            with target.open("rb") as file:
                run = replace(run, output=file.read(limit + 1), errors=run.output + run.errors)
            if len(run.output) > limit:
                return replace(_failed(child, "flood", timeout), output=run.output[-KEPT:])
        return _parsed(run, run.output.decode("utf-8-sig", "replace"), instance, solver.io)


def command_input(instance: Instance, solver: Solver) -> bytes:
    text = jsonio.write(instance) if solver.io == "json" else dimacs.write_instance(instance, False)
    return text.encode(errors="backslashreplace")


def filled_in(solver: Solver, instance: str, realization: str) -> list[str]:
    words = solver.argv
    return [w.replace("{instance}", instance).replace("{realization}", realization) for w in words]


def _output_limit(instance: Instance) -> int:
    """Room for chatty logs, and for a link between every two terminals."""
    return min(limits.MAX_BYTES, 16 * 2**20 + 100 * len(instance.terminals) ** 2)


def _parsed(run: Run, text: str, instance: Instance, io: str) -> Run:
    try:
        json_io = io == "json"
        answer = (
            jsonio.find_realization(text) if json_io else dimacs.read_realization(text, instance)
        )
        limits.require_summable(answer.links)
    except InvalidInput as error:
        return _unreadable(run, str(error))
    return replace(run, answer=answer)


def _unreadable(run: Run, cause: str) -> Run:
    message = f"the output cannot be read: {cause}"
    return replace(run, fault="malformed", signature="unreadable output", message=message)


def _failed(child: Child, ending: Ending, timeout: float) -> Run:
    output, errors = bytes(child.output[-KEPT:]), bytes(child.errors)
    if ending == "timeout":
        return Run(None, "timeout", "", f"no answer within {timeout:g} s", output, errors)
    if ending == "flood":
        return Run(None, "malformed", "endless output", "the output is too long", output, errors)
    status = child.status or 0
    names = {-number: number.name for number in signal.Signals}
    cause = f"killed by {names.get(status, -status)}" if status < 0 else f"exit code {status}"
    text = errors[-4000:].decode(errors="replace").strip()
    # The kind of error and its place in the source tell crashes apart; the values in them do not.
    marks = _ERROR.findall(text)[-1:] + [":".join(place) for place in _SOURCE.findall(text)[-1:]]
    message = f"{cause}: {text.splitlines()[-1][:300]}" if text else cause
    return Run(None, "crash", ", ".join([cause, *marks]), message, output, errors)
