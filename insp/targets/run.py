"""What one run of a target gives: a result, and what the target printed.

Every result but ``Answered`` has a ``message`` for the user.
"""

from dataclasses import dataclass

from certify import InvalidInput, Realization
from insp.formats import limits
from insp.formats.milp.claims import Claim
from insp.targets import crashes, sanitizers
from insp.targets.children import Reply
from insp.targets.crashes import Crash
from insp.targets.logs import KEPT

_REASON_LENGTH = 200  # characters, as the summary lists the reasons one to a line


@dataclass(frozen=True)
class Answered:
    """The target gave an answer, which has yet to be checked."""

    answer: Realization
    claim: Claim | None = None  # of a MILP solver, which may stop short and say so


@dataclass(frozen=True)
class Crashed:
    """The target raised an exception or died, or a sanitizer reported on it."""

    crash: Crash
    by_sanitizer: bool = False

    @property
    def message(self) -> str:
        return self.crash.message


@dataclass(frozen=True)
class TimedOut:
    """The target was still at work when its time was up."""

    seconds: float

    @property
    def message(self) -> str:
        return f"no answer within {self.seconds:g} s"


@dataclass(frozen=True)
class Unreadable:
    """What the target gave is no answer in any form that we know."""

    message: str
    signature: str = "unreadable output"


@dataclass(frozen=True)
class NoSolution:
    """A MILP solver says that the model has no solution. That is false of every instance."""

    message: str


@dataclass(frozen=True)
class Declined:
    """The user's solver says that it is not made for this case."""

    message: str


@dataclass(frozen=True)
class NoClaim:
    """There is nothing to check, and the target is not to blame. The case stays undecided."""

    message: str


class Stopped(NoClaim):
    """A MILP solver met one of its limits before it had a solution, and said so."""


Result = Answered | Crashed | TimedOut | Unreadable | NoSolution | Declined | NoClaim


@dataclass(frozen=True)
class Run:
    result: Result
    output: bytes = b""
    errors: bytes = b""
    version: str = ""  # of a MILP solver

    @classmethod
    def of(cls, result: Result, reply: Reply, version: str = "") -> "Run":
        """Make the run of a program. If its answer came in a file, all that it printed is a log."""
        if reply.answer is reply.output:
            return cls(result, reply.output, reply.errors, version)
        return cls(result, reply.answer or b"", reply.output + reply.errors, version)

    @property
    def answer(self) -> Realization | None:
        return self.result.answer if isinstance(self.result, Answered) else None

    @property
    def crash(self) -> Crash | None:
        return self.result.crash if isinstance(self.result, Crashed) else None


def answered(answer: Realization, claim: Claim | None = None) -> Answered | Unreadable:
    """Accept an answer that has been read, unless its counts are too unwieldy to add up."""
    try:
        limits.require_summable(answer.links)
    except InvalidInput as error:
        return unreadable(str(error))
    return Answered(answer, claim)


def unreadable(cause: str) -> Unreadable:
    """Word the result of output that cannot be read."""
    return Unreadable(f"the output cannot be read: {cause}")


def declined(reason: str) -> Declined:
    """Word the result of a solver that has declined, from its own reason."""
    return Declined(reason.strip()[:_REASON_LENGTH] or "no reason was given")


def failed(reply: Reply) -> Run:
    """Return the run of a process that hung, flooded us or died, or that a sanitizer caught."""
    output = reply.output[-KEPT:]
    if reply.sanitizer:
        return Run(_caught_by_sanitizer(reply), output, _log_with_report(reply))
    if reply.ending == "timeout":
        return Run(TimedOut(reply.timeout), output, reply.errors)
    if reply.ending == "flood":
        return Run(Unreadable("the output is too long", "endless output"), output, reply.errors)
    status = reply.status or 0
    crash = crashes.of_process(status, reply.errors)
    return Run(Crashed(crash), output, crashes.log_of_process(crash, status, reply.errors))


def _caught_by_sanitizer(reply: Reply) -> Crashed:
    crash = sanitizers.crash_of(reply.sanitizer)
    if reply.ending == "exited" and reply.status:
        # The first release knew this crash only by how the process ended.
        legacy = crashes.legacy_signature(reply.status, reply.errors)
        crash = crash._replace(older_signatures=(legacy, *crash.older_signatures))
    return Crashed(crash, by_sanitizer=True)


def _log_with_report(reply: Reply) -> bytes:
    """Return the log, with the sanitizer's report put back if later output has pushed it out."""
    if reply.sanitizer in reply.errors:
        return reply.errors
    return reply.sanitizer + b"\n...\n" + reply.errors[-KEPT // 2 :]
