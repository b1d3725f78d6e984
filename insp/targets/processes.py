"""The two ways to start a target and speak to it: once for each case, or once for many."""

import shlex
import shutil
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from certify import Instance, InvalidInput
from insp.formats import limits
from insp.targets.children import Child, Launcher, Reply
from insp.targets.transport import Transport

EXIT_SECONDS = 5.0  # for exit handlers, such as those of coverage.py and profilers
_LAST_WORDS_SECONDS = 0.05  # for a process that is known not to exit at the end of its input
_HISTORY = 2001  # a failing case and the 2,000 before it; all of a campaign's would fill memory
_LOG_BYTES = 16 * 2**20  # that a chatty program may print around its answer
_LINK_BYTES = 100  # for each ordered pair of terminals: two names and a count


class File(NamedTuple):
    placeholder: str  # in the command's arguments
    name: str


class CommandLine(NamedTuple):
    """Unless its words name the two files, a command uses its standard streams."""

    words: list[str]
    source: File  # of the case
    sink: File  # of the answer

    def names(self, file: File) -> bool:
        """Return whether the file's placeholder is in the command."""
        return any(file.placeholder in word for word in self.words)

    def filled(self, source: str, sink: str) -> list[str]:
        """Return the words, with these paths in place of the placeholders."""
        words = [word.replace(self.source.placeholder, source) for word in self.words]
        return [word.replace(self.sink.placeholder, sink) for word in words]

    def for_shell(self, source: str) -> str:
        """Return the command for a person to run on that input file."""
        line = shlex.join(self.filled(source, self.sink.name))
        if self.names(self.source):
            return line
        return f"{line} < {shlex.quote(source)}"


def start_program(launcher: Launcher, argv: list[str]) -> Child:
    """Start a user's program, or raise ``InvalidInput`` with the reason why not."""
    # Under a limit on memory a shell starts it, and a missing program would look like a crash.
    if not shutil.which(argv[0]):
        cause = "there is no such program, or it is not executable"
        raise InvalidInput(f"{argv[0]!r} cannot be started: {cause}")
    try:
        return launcher.launch(argv, server=False)
    except OSError as error:
        raise InvalidInput(f"{argv[0]!r} cannot be started: {error.strerror}") from None


def _output_limit(case: Instance) -> int:
    """Return the most bytes that an answer to this case may take."""
    return min(limits.MAX_BYTES, _LOG_BYTES + _LINK_BYTES * len(case.terminals) ** 2)


class ProcessPerCase(Transport[bytes, Reply]):
    """A program that is started for each case, and answers by the time that it exits."""

    def __init__(self, launcher: Launcher, line: CommandLine) -> None:
        self._launcher = launcher
        self._line = line

    def ask(self, request: bytes, case: Instance, timeout: float) -> Reply:
        line = self._line
        source = self._launcher.scratch / line.source.name
        sink = self._launcher.scratch / line.sink.name
        if line.names(line.source):
            source.write_bytes(request)
            request = b""
        sink.unlink(missing_ok=True)  # the last answer must not stand in for this one

        limit = _output_limit(case)
        answers_in_file = line.names(line.sink)
        child = start_program(self._launcher, line.filled(str(source), str(sink)))
        try:
            ending = child.talk(request, timeout, None if answers_in_file else limit)
        finally:
            child.kill()
        reply = child.reply(ending)
        if answers_in_file and ending == "exited":
            return _with_answer_from(sink, reply, limit)
        return reply

    def close(self) -> None:
        self._launcher.close()


def _with_answer_from(sink: Path, reply: Reply, limit: int) -> Reply:
    """Return the reply with the file's contents as its answer."""
    if not sink.is_file():
        return replace(reply, answer=None)
    with sink.open("rb") as file:
        answer = file.read(limit + 1)
    if len(answer) > limit:
        return replace(reply, answer=answer, ending="flood")
    return replace(reply, answer=answer)


class PersistentProcess(Transport[bytes, Reply]):
    """A process that answers one case after another. If it hangs or dies, the next is started."""

    def __init__(self, launcher: Launcher, start_child: Callable[[], Child]) -> None:
        self.child: Child | None = None  # the one that is running
        self._launcher = launcher
        self._start_child = start_child
        self._history: deque[Instance] = deque(maxlen=_HISTORY)
        self._exits_by_itself = True  # until one has ignored the end of its input

    @property
    def history(self) -> Sequence[Instance]:
        return self._history

    def running_child(self) -> Child:
        """Return the running process, which is started if there is none."""
        if not self.child:
            self._history.clear()
            self.child = self._start_child()
        return self.child

    def ask(self, request: bytes, case: Instance, timeout: float) -> Reply:
        has_answered_before = self.child is not None
        child = self.running_child()
        self._history.append(case)
        reply = self.talk(request, timeout, _output_limit(case))
        # A program may choose to exit after some answers. A new one then gets the case.
        if reply.is_clean_exit and has_answered_before and not child.is_server:
            return self.ask(request, case, timeout)
        return reply

    def talk(self, request: bytes, timeout: float, limit: int) -> Reply:
        """Send any request, be it a case or not. A process that does not reply is ended."""
        child = self.running_child()
        ending = None
        try:
            ending = child.talk(request, timeout, limit)
        finally:
            if ending != "replied":
                self.child = None
                child.kill()
        return child.reply(ending)

    def ask_alone(self, request: bytes, case: Instance, timeout: float) -> Reply:
        """Put the case to a process of its own, and follow that to its end."""
        child = self._start_child()
        try:
            ending = child.talk(request, timeout, _output_limit(case))
            reply = child.reply(ending)
            if ending == "replied":
                self._let_exit(child)
        finally:
            child.kill()
        return replace(reply, sanitizer=child.sanitizer)

    def remember_only(self, case: Instance) -> None:
        """Make the history that of a process which has seen just this case."""
        self._history.clear()
        self._history.append(case)

    def finish(self) -> Child | None:
        """End the running process, if there is one, and return it."""
        child = self.child
        self.child = None
        if child:
            self._let_exit(child)
        return child

    def _let_exit(self, child: Child) -> None:
        seconds = EXIT_SECONDS if self._exits_by_itself else _LAST_WORDS_SECONDS
        self._exits_by_itself = child.finish(seconds)

    def restart(self) -> None:
        self.finish()

    def close(self) -> None:
        try:
            self.finish()
        finally:
            self._launcher.close()
