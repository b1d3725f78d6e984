"""How a case is written for a program, and how its answer is read."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from dataclasses import replace
from typing import Protocol

from certify import Instance, InvalidInput
from insp.formats import answers, dimacs, jsonio
from insp.targets.children import Reply
from insp.targets.processes import CommandLine, File
from insp.targets.runner import Run, failed
from insp.targets.target import Target

DECLINED = 77  # the exit code, which marks a skipped test for Automake and Meson too


class Codec(Protocol):
    line: CommandLine

    def declined(self, instance: Instance) -> Run | None:
        """The run of a case that the program need not be asked."""

    def write(self, instance: Instance) -> bytes: ...

    def read(self, reply: Reply, instance: Instance) -> Run:
        """Of a process that has replied or exited."""

    def hints(self, run: Run) -> list[str]:
        """For a user whose program fails on the simplest cases."""


class OwnFormat:
    """JSON or text. A persistent program ends an answer with the line of "links", or ``d``."""

    def __init__(self, target: Target) -> None:
        self._text, self._persistent = target.io == "text", target.persistent
        suffix = ".txt" if self._text else ".json"
        files = (File(f"{{{name}}}", name + suffix) for name in ("instance", "realization"))
        self.line = CommandLine(target.argv, *files)
        end = rb"(?:\A|[\r\n])[ \t]*d[ \t\r]*\n" if self._text else rb'"links"\s*:[^\n]*\n'
        self.end_of_answer = re.compile(end)

    def declined(self, instance: Instance) -> Run | None:
        return None

    def write(self, instance: Instance) -> bytes:
        if self._text:
            text = dimacs.write_instance(instance, comments=False)
        else:
            text = jsonio.line(instance) if self._persistent else jsonio.write(instance)
        return text.encode(errors="backslashreplace")

    def read(self, reply: Reply, instance: Instance) -> Run:
        if reply.status == DECLINED:
            last_line = reply.errors.decode(errors="replace").strip().rpartition("\n")[2]
            return Run.of(reply).declining(last_line)
        if reply.status:
            return failed(reply)
        run = Run.of(reply)
        if reply.answer is None:
            return run.unreadable(f"the file {self.line.sink.placeholder} was not written")
        is_utf16 = reply.answer.startswith((BOM_UTF16_LE, BOM_UTF16_BE))
        text = reply.answer.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")
        if self._text:
            return run.reading(lambda: dimacs.read_realization(text, instance))
        try:
            answer = answers.parse_output(text, instance)
        except InvalidInput as error:
            return run.unreadable(str(error))
        return replace(run, claim=answer.claim).reading(lambda: answer.realization)

    def hints(self, run: Run) -> list[str]:
        if self._persistent and run.fault == "timeout":
            end = "a line 'd'" if self._text else "a newline"
            return [
                f"With --persistent it must flush each answer, ended by {end}, before it reads on."
            ]
        if self._text:
            return []
        return ["It was given JSON. If it reads the lines 'p insp ...', add --io text."]
