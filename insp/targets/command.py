"""A program under test: one of the ``processes``, and one of the ``codecs``."""

from collections.abc import Collection, Sequence
from functools import cached_property

from certify import Instance, InvalidInput
from insp.evidence import indented, printable
from insp.loading.sources import Source
from insp.targets import programs
from insp.targets.children import Launcher
from insp.targets.codecs import Codec
from insp.targets.processes import PersistentProcess, ProcessPerCase
from insp.targets.runner import Run, Runner, failed, output_limit
from insp.targets.target import Target


class Command(Runner):
    def __init__(
        self,
        target: Target,
        launcher: Launcher,
        process: ProcessPerCase | PersistentProcess,
        codec: Codec,
    ) -> None:
        super().__init__(target)
        self._launcher, self._process, self.codec = launcher, process, codec

    @property
    def history(self) -> Sequence[Instance]:
        return self._process.history

    def sources(self) -> Collection[Source]:
        return self._sources

    @cached_property
    def _sources(self) -> list[Source]:
        return list(map(Source, programs.files_of(self.target.argv))) if self.target.argv else []

    def run(self, instance: Instance, timeout: float) -> Run:
        if declined := self.codec.declined(instance):
            return declined
        request = self.codec.write(instance)
        reply = self._process.ask(request, timeout, output_limit(instance), instance)
        if reply.sanitizer or reply.ending in ("timeout", "flood"):
            return failed(reply, timeout)
        return self.codec.read(reply, instance)

    def check_set_up(self) -> None:
        if not self.target.smoke_cases:
            return
        for instance in self.target.smoke_cases:
            run = self.run(instance, self.target.timeout)
            if run.fault == "timeout":
                run = self.run(instance, self.target.retry_timeout)
            answered = run.answer is not None and (run.answer.links or self.target.io == "json")
            if answered or run.declined or run.stopped or run.sanitized:  # no wrong set-up
                return
            if run.fault == "timeout":
                break
        raise InvalidInput(self._complaint(instance, run))

    def _complaint(self, instance: Instance, run: Run) -> str:
        cause = printable(run.message) or "the output has no line 'l U V COUNT'"
        lines = [f"the command fails on the simplest instances: {cause}"]
        for title, data in (("standard output", run.output), ("standard error", run.errors)):
            if data.strip():
                lines += [f"Its {title}:", indented(data)]
        line = self.codec.line
        lines += [*self.codec.hints(run), "To see it for yourself:"]
        lines += [f"cat > {line.source.name} <<'END'", self.codec.write(instance).decode() + "END"]
        return "\n".join([*lines, line.for_shell(line.source.name)])

    def restart(self) -> None:
        self._process.stop()

    def close(self) -> None:
        try:
            self._process.close()
        finally:
            self._launcher.close()
