"""Run a solver in this process, as most of our own can be."""

import traceback
from collections.abc import Callable

from certify import Contradiction, Instance
from insp.solvers.rooted import Unsupported
from insp.solving import solve_and_report
from insp.targets import crashes
from insp.targets.codecs import Codec
from insp.targets.run import Answered, Crashed, NoClaim, Run
from insp.targets.target import Target
from insp.targets.transport import Transport


class InProcess(Transport[Instance, Run]):
    """A plain call. Nothing can stop the function, so it must keep to the time limit itself."""

    def __init__(self, run: Callable[[Instance, float], Run]) -> None:
        self._run = run

    def ask(self, request: Instance, case: Instance, timeout: float) -> Run:
        return self._run(request, timeout)


class AsIs(Codec[Instance, Run]):
    """Within one process, nothing needs to be written or read."""

    def write(self, instance: Instance) -> Instance:
        return instance

    def read(self, reply: Run, instance: Instance) -> Run:
        return reply


def run_ours(target: Target, instance: Instance, timeout: float) -> Run:
    """Run one of our solvers. An answer that it does not call optimal is not put forward."""
    try:
        answer, report = solve_and_report(instance, target.name, target.fractional, False, timeout)
    except Unsupported as error:
        return Run(NoClaim(str(error)))
    except (Contradiction, MemoryError, OSError):  # the checker's fault or the machine's
        raise
    except Exception as error:
        return Run(Crashed(crashes.of_exception(error)), errors=traceback.format_exc().encode())
    if report is not None and report.verdict == "undecided":
        return Run(NoClaim(report.message))
    return Run(Answered(answer))
