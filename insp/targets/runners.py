"""Choose the transport and the codec for each kind of target."""

from collections.abc import Callable
from functools import partial
from typing import Any

from certify import Instance
from insp.targets.builtin import AsIs, InProcess, run_ours
from insp.targets.children import Child, Launcher
from insp.targets.codecs import OwnFormat, ProgramCodec
from insp.targets.function import SolverCall
from insp.targets.host_process import HostProcess
from insp.targets.milp.codecs import LibraryCall, ModelFile
from insp.targets.milp.libraries import LIBRARIES
from insp.targets.processes import PersistentProcess, ProcessPerCase, start_program
from insp.targets.run import Run
from insp.targets.runner import Runner
from insp.targets.sanitized import Sanitized
from insp.targets.target import OURS, Target


def runner_for(target: Target) -> Runner[Any, Any]:
    """Put a target's runner together. No process starts until it is needed."""
    launcher = Launcher(target.memory)
    if _is_milp_library(target):
        host = HostProcess(target, launcher, LibraryCall.FUNCTION, returns_links=False)
        return Runner(host, LibraryCall(target, launcher))
    if target.persistent:
        return _persistent_program(target, launcher)
    if codec := codec_for(target):
        return Runner(ProcessPerCase(launcher, codec.line), codec)
    if target.name == "splitting":  # the only one of ours that cannot keep to a time limit
        function = "solve_fractional" if target.fractional else "solve"
        host = HostProcess(target, launcher, f"insp.solvers.splitting:{function}")
        return Runner(host, SolverCall(target))
    if target.name in OURS:
        return in_process(partial(run_ours, target))
    return Runner(HostProcess(target, launcher, target.name), SolverCall(target))


def in_process(run: Callable[[Instance, float], Run]) -> Runner[Instance, Run]:
    """Make a runner of a function that takes a case and a time limit, and never hangs."""
    return Runner(InProcess(run), AsIs())


def codec_for(target: Target) -> ProgramCodec | None:
    """Return the codec of a target that is a program, or else None."""
    if _is_milp_library(target):
        return None
    if target.is_milp:
        return ModelFile(target)
    if target.command is None:
        return None
    return OwnFormat(target)


def _is_milp_library(target: Target) -> bool:
    return target.command is None and target.name in LIBRARIES


def _persistent_program(target: Target, launcher: Launcher) -> Runner[Any, Any]:
    codec = OwnFormat(target)

    def start() -> Child:
        return start_program(launcher, codec.line.words).replying_with(codec.end_of_answer)

    return Runner(Sanitized(PersistentProcess(launcher, start)), codec)
