"""Child processes that cannot hang us, flood us, or outlive us. POSIX only."""

import os
import re
import selectors
import signal
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import monotonic, sleep
from typing import Literal, Self

from insp.targets import logs, sanitizers
from insp.targets.logs import KEPT

Ending = Literal["exited", "replied", "timeout", "flood"]

GRACE = 2.0  # seconds from SIGTERM to SIGKILL, in which a launcher can stop its work
_CHUNK = 64 * 1024  # bytes: what a pipe holds on Linux
_LONG_LOG = 8 * KEPT  # bytes; shortening a log at every read would slow a chatty solver
_LAST_READS = 64  # of each pipe: enough to empty it, and an end if a grandchild writes on
# An exit wakes nobody while a grandchild holds the pipes open, so we look at these intervals.
_TALK_POLL_SECONDS = 0.02
_KILL_POLL_SECONDS = 0.005

# It reads the group to watch, a line at a time. If its input ends with one set, we have died.
_GUARD = """while read next; do id=$next; done
if [ -n "$id" ]; then
    kill -s TERM -- -$id; pkill -TERM -s $id; sleep 1; kill -s KILL -- -$id; pkill -KILL -s $id
fi
rm -rf "$1"
"""


@dataclass(frozen=True)
class Reply:
    """What a process did with one request."""

    ending: Ending
    status: int | None  # the exit code, or minus the signal
    output: bytes
    errors: bytes
    answer: bytes | None  # the output, a server's message or a file; None if that is missing
    sanitizer: bytes = b""  # the first report that the process has ever written
    timeout: float = 0.0  # the seconds that it was given

    @property
    def is_clean_exit(self) -> bool:
        return self.ending == "exited" and not self.status and not self.sanitizer


class Launcher:
    """Starts children one at a time, under one limit on memory in megabytes.

    A tiny shell, the guard, ends the child and removes the scratch folder if we die first.
    """

    def __init__(self, memory: int | None) -> None:
        self._memory = memory
        self._guard: subprocess.Popen[bytes] | None = None
        self._scratch = Path()

    @property
    def scratch(self) -> Path:
        """A folder for the children's files, which lasts until ``close``."""
        self._start_guard()
        return self._scratch

    def launch(self, argv: list[str], server: bool) -> "Child":
        """Start a child under the guard's watch."""
        if self._memory is not None:
            kilobytes = self._memory * 1024
            argv = ["/bin/sh", "-c", f'ulimit -v {kilobytes} && exec "$@"', "sh", *argv]
        self._start_guard()
        return Child(argv, self._watch, server)

    def close(self) -> None:
        """Let the guard clean up, and wait until it has."""
        if guard := self._guard:
            self._guard = None
            guard.communicate()

    def _start_guard(self) -> None:
        """Make the scratch folder and start the guard, unless that has been done."""
        if self._guard:
            return
        self._scratch = Path(tempfile.mkdtemp(prefix="insp-"))
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "sh", self._scratch],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # so that Ctrl-C does not reach it
        )

    def _watch(self, group: int | None) -> None:
        """Tell the guard which group of processes is running, if any."""
        if self._guard and self._guard.stdin:
            with suppress(BrokenPipeError):
                self._guard.stdin.write(f"{group or ''}\n".encode())


class Child:
    """A process in a session of its own.

    A ``server`` stays alive between requests. Its last argument is a file descriptor on which it
    writes replies, each ended by a NUL. A child that is ``replying_with`` a pattern stays alive
    too, and replies on standard output.
    """

    def __init__(self, argv: list[str], watch: Callable[[int | None], None], server: bool) -> None:
        self.is_server = server
        self._watch = watch
        self._end_of_reply: re.Pattern[bytes] | None = None
        self._timeout = 0.0
        self._output = bytearray()
        self._errors = bytearray()
        self._message = bytearray()  # a server's reply

        if server:
            our_end, its_end = os.pipe()
            try:
                self._process = _spawn([*argv, str(its_end)], inherited=[its_end])
            finally:
                os.close(its_end)
        else:
            self._process = _spawn(argv, inherited=[])
        watch(self._process.pid)

        assert self._process.stdin
        assert self._process.stdout
        assert self._process.stderr
        self._input = self._process.stdin
        self._buffers = {self._process.stdout: self._output, self._process.stderr: self._errors}
        if server:
            self._buffers[os.fdopen(our_end, "rb", 0)] = self._message
        for pipe in (self._input, *self._buffers):
            os.set_blocking(pipe.fileno(), False)
        self._watchers = {  # a report on standard error is preferred
            self._process.stderr.fileno(): sanitizers.Watcher(),
            self._process.stdout.fileno(): sanitizers.Watcher(),
        }

    @property
    def sanitizer(self) -> bytes:
        """The first report of a sanitizer that it has written, if any."""
        for watcher in self._watchers.values():
            if watcher.report:
                return watcher.report
        return b""

    def has_sanitizer(self) -> bool:
        """Return whether it, or a process that it has started, was built with a sanitizer."""
        return sanitizers.is_in_any(self._members())

    def replying_with(self, end: re.Pattern[bytes]) -> Self:
        """Take its output for a whole reply as soon as the pattern is in it."""
        self._end_of_reply = end
        return self

    def reply(self, ending: Ending) -> Reply:
        """Return what the last ``talk`` collected."""
        status = None if ending == "replied" else self._process.returncode
        output = bytes(self._output)
        errors = logs.shortened(bytes(self._errors))
        answer = bytes(self._message) if self.is_server else output
        return Reply(ending, status, output, errors, answer, self.sanitizer, self._timeout)

    def talk(self, request: bytes, timeout: float, limit: int | None) -> Ending:
        """Send the request, and collect what comes back until the child replies or exits.

        ``limit`` caps the answer: a server's reply, or else standard output. Logs are shortened,
        and with no limit, only the end of the answer is kept.
        """
        self._timeout = timeout
        deadline = monotonic() + timeout
        unsent = memoryview(request)
        reads_left = _LAST_READS
        with self._selector() as selector:
            while reads_left:
                # A grandchild can hold the pipes open, so their end does not mark the child's.
                if self._has_replied() or self._process.poll() is not None:
                    ready = selector.select(0)
                    reads_left = reads_left - 1 if ready else 0
                elif monotonic() > deadline:
                    return "timeout"
                else:
                    ready = self._wait(selector, deadline)
                for key, _ in ready:
                    if key.fileobj is self._input:
                        unsent = self._send(selector, unsent)
                    else:
                        self._receive(selector, key, limit)
                if limit is not None and len(self._answer) > limit:
                    return "flood"
        return "replied" if self._has_replied() else "exited"

    @property
    def _answer(self) -> bytearray:
        return self._message if self.is_server else self._output

    def _has_replied(self) -> bool:
        if self._end_of_reply:
            return bool(self._end_of_reply.search(self._output))
        return self._message.endswith(b"\0")

    def _selector(self) -> selectors.BaseSelector:
        """Empty the buffers, and return a selector of the pipes, each with its buffer as data."""
        selector = selectors.DefaultSelector()
        for pipe, buffer in self._buffers.items():
            buffer.clear()
            selector.register(pipe, selectors.EVENT_READ, buffer)
        if not self._input.closed:
            selector.register(self._input, selectors.EVENT_WRITE)
        return selector

    def _wait(
        self, selector: selectors.BaseSelector, deadline: float
    ) -> list[tuple[selectors.SelectorKey, int]]:
        """Wait a moment for pipes to be ready. If all have ended, wait for the exit instead."""
        if selector.get_map():
            return selector.select(_TALK_POLL_SECONDS)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(deadline - monotonic())
        return []

    def _send(self, selector: selectors.BaseSelector, data: memoryview) -> memoryview:
        """Write as much as the pipe takes, and return the rest."""
        try:
            written = os.write(self._input.fileno(), data[:_CHUNK])
        except BrokenPipeError:  # it need not read all of its input
            written = len(data)
        if written == len(data):
            selector.unregister(self._input)
            takes_more_requests = self.is_server or self._end_of_reply
            if not takes_more_requests:
                self._input.close()
        return data[written:]

    def _receive(
        self, selector: selectors.BaseSelector, key: selectors.SelectorKey, limit: int | None
    ) -> None:
        """Read from a pipe into its buffer. Only an answer that has a limit is kept whole."""
        chunk = self._read(key.fd)
        if not chunk:
            selector.unregister(key.fileobj)
            return
        buffer: bytearray = key.data
        buffer.extend(chunk)
        if buffer is self._errors:
            if len(buffer) > _LONG_LOG:
                buffer[:] = logs.shortened(bytes(buffer))
        elif buffer is not self._answer or limit is None:
            del buffer[:-KEPT]

    def _read(self, fd: int) -> bytes:
        chunk = os.read(fd, _CHUNK)
        if watcher := self._watchers.get(fd):
            watcher.feed(chunk)
        return chunk

    def finish(self, seconds: float) -> bool:
        """End an idle child's input, so that it can run its exit handlers, and then kill it.

        Return whether it exited by itself in that time.
        """
        self._input.close()
        self._end_of_reply = None  # whatever else it prints is no reply
        try:
            return self.talk(b"", seconds, None) == "exited"
        finally:
            self.kill()

    def kill(self) -> None:
        """End its whole session. SIGTERM comes first, so that a launcher can stop its work."""
        if all(pipe.closed for pipe in self._buffers):  # it has been done
            return
        may_have_members = True
        try:
            if members := self._members():
                self._terminate(members)
            else:
                may_have_members = False  # which saves the usual case a second walk of /proc
        finally:  # also if Ctrl-C cuts the wait short
            self._signal(self._members() if may_have_members else [], signal.SIGKILL)
            self._process.wait()
            self._watch(None)
            self._discard_output()
            for pipe in (self._input, *self._buffers):
                pipe.close()

    def _terminate(self, members: list[int]) -> None:
        """Send SIGTERM, and wait until the session is empty or the grace is over."""
        self._signal(members, signal.SIGTERM)
        deadline = monotonic() + GRACE
        while self._members() and monotonic() < deadline:
            self._discard_output()
            sleep(_KILL_POLL_SECONDS)

    def _members(self) -> list[int]:
        """List the living processes of its session.

        Its group would not do: shells and ``timeout`` start groups of their own.
        """
        leader = self._process.pid
        members = [leader] if self._process.poll() is None else []
        for pid in _all_processes():
            with suppress(OSError):  # it has ended meanwhile
                if pid != leader and os.getsid(pid) == leader and not _is_zombie(pid):
                    members.append(pid)
        return members

    def _signal(self, members: list[int], number: signal.Signals) -> None:
        """Signal its group, and the members outside that.

        Each gets the signal only once, as a second SIGTERM often means "do not clean up".
        """
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, number)
        for pid in members:
            with suppress(OSError):
                if os.getpgid(pid) != self._process.pid:
                    os.kill(pid, number)

    def _discard_output(self) -> None:
        """Read from each pipe, as a full one would keep the child from ending."""
        for pipe in self._buffers:
            with suppress(OSError):
                self._read(pipe.fileno())


def _spawn(argv: list[str], inherited: list[int]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        argv,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        pass_fds=inherited,
        env=sanitizers.environment(),
        start_new_session=True,
    )


def _all_processes() -> list[int]:
    """List the machine's processes, or none where there is no /proc."""
    if not os.path.isdir("/proc"):
        return []
    return [int(name) for name in os.listdir("/proc") if name.isdigit()]


def _is_zombie(pid: int) -> bool:
    # The state follows the program's name, which is in brackets and may itself hold some.
    after_name = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b") ")[2]
    return after_name.startswith(b"Z")
