"""Pin a sanitizer's report on the case that caused it, in a process that answers many."""

from collections.abc import Sequence
from dataclasses import replace

from certify import Instance, InvalidInput
from insp.evidence import indented, printable
from insp.targets import sanitizers
from insp.targets.children import Reply
from insp.targets.crashes import Crash
from insp.targets.processes import PersistentProcess
from insp.targets.transport import Transport


class LateReport(InvalidInput):
    """A sanitizer's report that came when the cases had been judged."""


class Sanitized(Transport[bytes, Reply]):
    """A persistent process that may have a sanitizer in it.

    A sanitizer may report after the answer, or only at exit. So once there is a sign of one, each
    case first gets a process of its own, which is followed to its end. The lasting process then
    gets the case too, since some faults need the state that earlier cases have left.
    """

    def __init__(self, process: PersistentProcess) -> None:
        self._process = process
        self._has_sanitizer = False
        self._has_inspected = False
        self._pinned: set[str] = set()  # the signatures of the reports that have failed a case
        self._at_exit: dict[str, Crash] = {}  # the reports of lasting processes, by signature

    @property
    def history(self) -> Sequence[Instance]:
        return self._process.history

    def ask(self, request: bytes, case: Instance, timeout: float) -> Reply:
        reply = self._failure_alone(request, case, timeout) if self._has_sanitizer else None
        if reply is None:
            reply = self._ask_lasting_process(request, case, timeout)
        if reply.sanitizer:
            self._has_sanitizer = True
            self._pinned.add(sanitizers.crash_of(reply.sanitizer).signature)
        elif self._discover_sanitizer():
            self.restart()  # this case may have a report still to come, so it is asked again
            return self.ask(request, case, timeout)
        return reply

    def _failure_alone(self, request: bytes, case: Instance, timeout: float) -> Reply | None:
        """Put the case to a process of its own. Return the reply only if something went wrong."""
        reply = self._process.ask_alone(request, case, timeout)
        if reply.ending == "replied" and not reply.sanitizer:
            return None
        self.restart()
        self._process.remember_only(case)
        return reply

    def _ask_lasting_process(self, request: bytes, case: Instance, timeout: float) -> Reply:
        reply = self._process.ask(request, case, timeout)
        if not reply.sanitizer:
            return reply
        # UBSan reports each place only once in a process, so this one is of no more use.
        # Letting it exit also brings the rest of the report.
        if child := self._process.finish():
            return replace(reply, sanitizer=child.sanitizer)
        return reply

    def _discover_sanitizer(self) -> bool:
        """Inspect the first process that has answered. Return whether that shows a sanitizer."""
        child = self._process.child
        if self._has_sanitizer or self._has_inspected or not child:
            return False
        self._has_inspected = True
        # A server is a Python interpreter, which would take too long to start for each case.
        self._has_sanitizer = not child.is_server and child.has_sanitizer()
        return self._has_sanitizer

    def restart(self) -> None:
        child = self._process.finish()
        if child and child.sanitizer:
            self._has_sanitizer = True
            crash = sanitizers.crash_of(child.sanitizer)
            self._at_exit[crash.signature] = crash

    def close(self) -> None:
        """End the process, and raise ``LateReport`` for a report that has failed no case."""
        try:
            self.restart()
        finally:
            self._process.close()
        late = [crash for crash in self._at_exit.values() if crash.signature not in self._pinned]
        self._at_exit.clear()
        if late:
            raise LateReport(
                f"the solver does not pass: {printable(late[0].message)}\n"
                "A sanitizer reported this after the last answer of a process, so no single case "
                f"can be named:\n{indented(late[0].excerpt.encode())}"
            )
