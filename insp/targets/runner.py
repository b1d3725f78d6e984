"""The interface behind which each way of running a target stands, and what one run gives."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from certify import Instance, InvalidInput, Realization
from insp.formats import limits
from insp.formats.milp.claims import Claim
from insp.loading.sources import Source
from insp.targets import crashes, sanitizers
from insp.targets.children import Reply
from insp.targets.logs import KEPT
from insp.targets.target import Target

# Steps from one line to another, by the absolute path of their file. Any other key has no steps:
# it says in words what the tracer could not see.
Arcs = dict[str, set[tuple[int, int]]]


@dataclass(frozen=True)
class Run:
    """An answer, or the fault in its place. With neither, it is ``declined`` or undecided."""

    answer: Realization | None = None
    fault: str | None = None
    signature: str = ""  # tells faults of one kind apart
    message: str = ""
    output: bytes = b""
    errors: bytes = b""
    crash: crashes.Crash | None = None
    claim: Claim | None = None  # of a MILP solver, which may stop short and say so
    stopped: bool = False  # a MILP solver did so, and has no solution
    sanitized: bool = False  # the crash is a sanitizer's report
    version: str = ""  # of a MILP solver
    declined: bool = False  # by the user's solver, for the reason in ``message``

    @classmethod
    def of(cls, reply: Reply) -> "Run":
        """If the answer came in a file, what the program printed is only a log."""
        if reply.answer is reply.output:
            return cls(output=reply.output, errors=reply.errors)
        return cls(output=reply.answer or b"", errors=reply.output + reply.errors)

    def reading(self, read: Callable[[], Realization]) -> "Run":
        """This run with the answer that ``read`` finds, or else as unreadable."""
        try:
            answer = read()
            limits.require_summable(answer.links)
        except InvalidInput as error:
            return self.unreadable(str(error))
        return replace(self, answer=answer)

    def declining(self, reason: str) -> "Run":
        return replace(self, declined=True, message=reason.strip()[:200] or "no reason was given")

    def unreadable(self, cause: str) -> "Run":
        message = f"the output cannot be read: {cause}"
        return replace(self, fault="malformed", signature="unreadable output", message=message)

    def crashed(self, crash: crashes.Crash) -> "Run":
        return replace(
            self, fault="crash", signature=crash.signature, message=crash.message, crash=crash
        )


class Runner(ABC):
    """One way of getting answers. Only ``run`` must be written; ``runners`` puts one together."""

    slowed_by_tracing = False

    def __init__(self, target: Target) -> None:
        self.target = target

    @abstractmethod
    def run(self, instance: Instance, timeout: float) -> Run: ...

    def run_traced(self, instance: Instance, timeout: float) -> Run:
        """Run, and note which lines of the target do, where that can be done."""
        return self.run(instance, timeout)

    def traced_arcs(self) -> Arcs:
        """What traced runs have noted since the last call."""
        return {}

    @property
    def history(self) -> Sequence[Instance]:
        """The latest cases, if they could have left state behind in the target.

        Those of a process that has ended stay, the last one last, until another process starts.
        """
        return ()

    def sources(self) -> Collection[Source]:
        """The user's files that the runs so far may have depended on."""
        return ()

    def start(self) -> None:
        """Do now what would otherwise slow the first case."""

    def check_set_up(self) -> None:
        """Raise ``InvalidInput`` if the target is set up wrongly, which is no finding."""

    def restart(self) -> None:
        """Make the next run independent of those before it."""

    def close(self) -> None:
        """End every process, and remove every file, that the runs have left.

        It raises ``LateReport`` if a sanitizer has reported something that failed no case.
        """


def output_limit(instance: Instance) -> int:
    """Room for chatty logs, and for a link between every two terminals."""
    return min(limits.MAX_BYTES, 16 * 2**20 + 100 * len(instance.terminals) ** 2)


def failed(reply: Reply, timeout: float = 0) -> Run:
    """The run of a process that gave no answer, or a sanitizer's report."""
    run = Run(output=reply.output[-KEPT:], errors=reply.errors)
    if report := reply.sanitizer:
        if report not in run.errors:
            run = replace(run, errors=report + b"\n...\n" + run.errors[-KEPT // 2 :])
        crash = sanitizers.crash_of(report)
        if reply.ending == "exited" and reply.status:
            legacy = crashes.legacy_signature(reply.status, reply.errors)
            crash = crash._replace(older_signatures=(legacy, *crash.older_signatures))
        return replace(run, sanitized=True).crashed(crash)
    if reply.ending == "timeout":
        return replace(run, fault="timeout", message=f"no answer within {timeout:g} s")
    if reply.ending == "flood":
        message = "the output is too long"
        return replace(run, fault="malformed", signature="endless output", message=message)
    status = reply.status or 0
    crash = crashes.of_process(status, run.errors)
    return replace(run, errors=crashes.log_of_process(crash, status, run.errors)).crashed(crash)
