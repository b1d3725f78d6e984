"""The half of a runner that writes a case for the target, and reads what its reply means."""

import re
from abc import ABC, abstractmethod
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Callable, Collection
from functools import cached_property
from typing import Generic

from certify import Instance, InvalidInput
from insp.evidence import indented, printable
from insp.formats import answers, dimacs, jsonio
from insp.loading.sources import Source
from insp.targets import programs
from insp.targets.children import Reply
from insp.targets.processes import CommandLine, File
from insp.targets.run import (
    Answered,
    Crashed,
    Declined,
    Result,
    Run,
    Stopped,
    TimedOut,
    answered,
    declined,
    failed,
    unreadable,
)
from insp.targets.target import Target
from insp.targets.transport import Received, Sent

DECLINED = 77  # the exit code, which marks a skipped test for Automake and Meson too

# A persistent program ends an answer with a line "d", or in JSON with the line that has "links".
_END_OF_TEXT = re.compile(rb"(?:\A|[\r\n])[ \t]*d[ \t\r]*\n")
_END_OF_JSON = re.compile(rb'"links"\s*:[^\n]*\n')

RunCase = Callable[[Instance, float], Run]


class Codec(ABC, Generic[Sent, Received]):
    """Only ``write`` and ``read`` must be written."""

    @abstractmethod
    def write(self, instance: Instance) -> Sent:
        """Return the request that stands for a case."""

    @abstractmethod
    def read(self, reply: Received, instance: Instance) -> Run:
        """Return what the reply to that request amounts to."""

    def result_without_asking(self, instance: Instance) -> Result | None:
        """Return the result of a case that cannot be put to the target, or else None."""
        return None

    def check_set_up(self, run_case: RunCase) -> None:
        """Try the target, and raise ``InvalidInput`` if it does not speak this format at all."""

    @property
    def sources(self) -> Collection[Source]:
        """The user's files that the target's command names."""
        return ()


class ProgramCodec(Codec[bytes, Reply]):
    """What the formats of all programs share."""

    def __init__(self, target: Target, line: CommandLine) -> None:
        self.target = target
        self.line = line

    @abstractmethod
    def read_finished(self, reply: Reply, instance: Instance) -> Run:
        """Read the reply of a program that has answered, or has exited by itself."""

    @abstractmethod
    def hints(self, result: Result) -> list[str]:
        """Suggest causes to a user whose program fails on the smoke cases."""

    def read(self, reply: Reply, instance: Instance) -> Run:
        if reply.sanitizer or reply.ending in ("timeout", "flood"):
            return failed(reply)
        return self.read_finished(reply, instance)

    @cached_property
    def sources(self) -> Collection[Source]:
        if self.target.command is None:
            return ()
        return [Source(file) for file in programs.files_of(self.target.argv)]

    def check_set_up(self, run_case: RunCase) -> None:
        """Raise ``InvalidInput`` unless the program understands at least one smoke case."""
        if not self.target.smoke_cases:
            return
        for instance in self.target.smoke_cases:
            run = run_case(instance, self.target.timeout)
            if isinstance(run.result, TimedOut):
                run = run_case(instance, self.target.retry_timeout)
            if self._is_understood(run.result):
                return
            if isinstance(run.result, TimedOut):  # the next would only double the wait
                break
        raise InvalidInput(self._complaint(instance, run))

    def _is_understood(self, result: Result) -> bool:
        """Return whether the result, right or wrong, shows that the program is set up."""
        match result:
            case Answered(answer):
                # Text with no line of ours reads as an answer without links.
                return bool(answer.links) or self.target.io == "json"
            case Declined() | Stopped() | Crashed(by_sanitizer=True):
                return True
            case _:
                return False

    def _complaint(self, instance: Instance, run: Run) -> str:
        """Say how the program failed on a smoke case, and how to repeat that in a shell."""
        if isinstance(run.result, Answered):
            cause = "the output has no line 'l U V COUNT'"
        else:
            cause = printable(run.result.message)
        lines = [f"the command fails on the simplest instances: {cause}"]
        if run.output.strip():
            lines += ["Its standard output:", indented(run.output)]
        if run.errors.strip():
            lines += ["Its standard error:", indented(run.errors)]
        lines += self.hints(run.result)
        file = self.line.source.name
        lines += [
            "To see it for yourself:",
            f"cat > {file} <<'END'",
            self.write(instance).decode() + "END",
            self.line.for_shell(file),
        ]
        return "\n".join(lines)


class OwnFormat(ProgramCodec):
    """Our JSON, or our text format."""

    def __init__(self, target: Target) -> None:
        self._is_text = target.io == "text"
        self.end_of_answer = _END_OF_TEXT if self._is_text else _END_OF_JSON
        suffix = ".txt" if self._is_text else ".json"
        source = File("{instance}", f"instance{suffix}")
        sink = File("{realization}", f"realization{suffix}")
        super().__init__(target, CommandLine(target.argv, source, sink))

    def write(self, instance: Instance) -> bytes:
        if self._is_text:
            text = dimacs.write_instance(instance, comments=False)
        elif self.target.persistent:
            text = jsonio.line(instance)
        else:
            text = jsonio.write(instance)
        return text.encode(errors="backslashreplace")

    def read_finished(self, reply: Reply, instance: Instance) -> Run:
        if reply.status == DECLINED:
            last_line = reply.errors.decode(errors="replace").strip().rpartition("\n")[2]
            return Run.of(declined(last_line), reply)
        if reply.status:
            return failed(reply)
        return Run.of(self._parse(reply.answer, instance), reply)

    def _parse(self, data: bytes | None, instance: Instance) -> Result:
        if data is None:
            return unreadable(f"the file {self.line.sink.placeholder} was not written")
        is_utf16 = data.startswith((BOM_UTF16_LE, BOM_UTF16_BE))
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")
        try:
            if self._is_text:
                return answered(dimacs.read_realization(text, instance))
            answer = answers.parse_output(text, instance)
        except InvalidInput as error:
            return unreadable(str(error))
        return answered(answer.realization, answer.claim)

    def hints(self, result: Result) -> list[str]:
        if self.target.persistent and isinstance(result, TimedOut):
            end = "a line 'd'" if self._is_text else "a newline"
            return [
                f"With --persistent it must flush each answer, ended by {end}, before it reads on."
            ]
        if self._is_text:
            return []
        return ["It was given JSON. If it reads the lines 'p insp ...', add --io text."]
