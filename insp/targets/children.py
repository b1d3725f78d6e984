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

GRACE = 2.0  # seconds from SIGTERM to SIGKILL
_CHUNK = 64 * 1024
_LONG_LOG = 8 * KEPT  # bytes; shortening a log at every read would slow a chatty solver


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

    A tiny shell ends the child and removes the scratch folder if this process dies first.
    """

    def __init__(self, memory: int | None) -> None:
        self._memory = memory
        self._guard: subprocess.Popen[bytes] | None = None
        self._scratch = Path()

    @property
    def scratch(self) -> Path:
        self._guarded()
        return self._scratch

    def _guarded(self) -> "subprocess.Popen[bytes]":
        if not self._guard:
            self._scratch = Path(tempfile.mkdtemp(prefix="insp-"))
            self._guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, "sh", self._scratch],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        return self._guard

    def _watch(self, group: int | None) -> None:
        if self._guard and self._guard.stdin:
            with suppress(BrokenPipeError):
                self._guard.stdin.write(f"{group or ''}\n".encode())

    def launch(self, argv: list[str], server: bool) -> "Child":
        if self._memory is not None:
            argv = ["/bin/sh", "-c", f'ulimit -v {self._memory * 1024} && exec "$@"', "sh", *argv]
        self._guarded()
        return Child(argv, self._watch, server)

    def close(self) -> None:
        if guard := self._guard:
            self._guard = None
            guard.communicate()


class Child:
    """A process in a session of its own.

    A ``server`` stays alive between requests. Its last argument is a file descriptor on which it
    writes replies, each ended by a NUL. A child that is ``replying_with`` a pattern stays alive
    too, and replies on standard output.
    """

    def __init__(self, argv: list[str], watch: Callable[[int | None], None], server: bool) -> None:
        replies = list(os.pipe()) if server else []
        try:
            self._process = subprocess.Popen(
                argv + [str(fd) for fd in replies[1:]],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                pass_fds=replies[1:],
                env=sanitizers.environment(),
                start_new_session=True,
            )
        finally:
            for fd in replies[1:]:
                os.close(fd)
        self._watch, self.is_server = watch, server
        watch(self._process.pid)
        self._timeout = 0.0
        self._end_of_reply: re.Pattern[bytes] | None = None
        self._output, self._errors, self._message = bytearray(), bytearray(), bytearray()
        assert self._process.stdin
        assert self._process.stdout
        assert self._process.stderr
        self._input = self._process.stdin
        self._buffers = {self._process.stdout: self._output, self._process.stderr: self._errors}
        self._watchers = {pipe.fileno(): sanitizers.Watcher() for pipe in reversed(self._buffers)}
        if server:
            self._buffers[os.fdopen(replies[0], "rb", 0)] = self._message
        for pipe in (self._input, *self._buffers):
            os.set_blocking(pipe.fileno(), False)

    @property
    def status(self) -> int | None:
        """The exit code, or minus the signal."""
        return self._process.returncode

    @property
    def sanitizer(self) -> bytes:
        return next((watcher.report for watcher in self._watchers.values() if watcher.report), b"")

    def has_sanitizer(self) -> bool:
        return sanitizers.is_in_any(self._members())

    def replying_with(self, end: re.Pattern[bytes]) -> Self:
        self._end_of_reply = end
        return self

    def reply(self, ending: Ending) -> Reply:
        """What the last ``talk`` collected."""
        output, status = bytes(self._output), None if ending == "replied" else self.status
        answer = bytes(self._message) if self.is_server else output
        errors = logs.shortened(bytes(self._errors))
        return Reply(ending, status, output, errors, answer, self.sanitizer, self._timeout)

    def talk(self, request: bytes, timeout: float, limit: int | None) -> Ending:
        """Send the request, and collect what comes back until the child is done.

        ``limit`` caps the answer: a server's reply, or else standard output. Logs are shortened,
        and with no limit, only the end of the answer is kept.
        """
        self._timeout = timeout
        deadline = monotonic() + timeout
        answer = self._message if self.is_server else self._output
        unsent = memoryview(request)
        with selectors.DefaultSelector() as selector:
            for pipe, buffer in self._buffers.items():
                buffer.clear()
                selector.register(pipe, selectors.EVENT_READ, buffer)
            if not self._input.closed:
                selector.register(self._input, selectors.EVENT_WRITE)
            # A grandchild can hold the pipes open, so their end does not mark the child's.
            rounds_left = 64  # once it is done: enough to empty the pipes
            while rounds_left:
                done = self._has_replied() or self._process.poll() is not None
                if not done and monotonic() > deadline:
                    return "timeout"
                if not done and not selector.get_map():
                    with suppress(subprocess.TimeoutExpired):
                        self._process.wait(deadline - monotonic())
                    continue
                ready = selector.select(0 if done else 0.02)
                if done:
                    rounds_left = rounds_left - 1 if ready else 0
                for key, _ in ready:
                    if key.data is None:
                        unsent = self._send(unsent)
                        if not unsent:
                            selector.unregister(self._input)
                            if not (self.is_server or self._end_of_reply):
                                self._input.close()
                    elif chunk := self._read(key.fd):
                        key.data.extend(chunk)
                        if key.data is self._errors:
                            self._shorten_errors()
                        elif limit is None or key.data is not answer:
                            del key.data[:-KEPT]
                        elif len(answer) > limit:
                            return "flood"
                    else:
                        selector.unregister(key.fileobj)
        return "replied" if self._has_replied() else "exited"

    def _shorten_errors(self) -> None:
        if len(self._errors) > _LONG_LOG:
            self._errors[:] = logs.shortened(bytes(self._errors))

    def _read(self, fd: int) -> bytes:
        chunk = os.read(fd, _CHUNK)
        if watcher := self._watchers.get(fd):
            watcher.feed(chunk)
        return chunk

    def _has_replied(self) -> bool:
        if self._end_of_reply:
            return bool(self._end_of_reply.search(self._output))
        return self._message.endswith(b"\0")

    def _send(self, data: memoryview) -> memoryview:
        try:
            return data[os.write(self._input.fileno(), data[:_CHUNK]) :]
        except BrokenPipeError:  # it need not read all of its input
            return data[:0]

    def finish(self, seconds: float) -> bool:
        """Let an idle server exit by itself, so that its exit handlers run. Did it?"""
        self._input.close()
        self._end_of_reply = None  # whatever else it prints
        try:
            return self.talk(b"", seconds, None) == "exited"
        finally:
            self.kill()

    def kill(self) -> None:
        """End its whole session. SIGTERM comes first, so that a launcher can stop its work."""
        if all(pipe.closed for pipe in self._buffers):  # it has been done
            return
        members = [self._process.pid]
        try:
            if members := self._members():
                self._signal(members, signal.SIGTERM)
                deadline = monotonic() + GRACE
                while self._members() and monotonic() < deadline:
                    self._discard_output()
                    sleep(0.005)
        finally:
            self._signal(self._members() if members else [], signal.SIGKILL)
            self._process.wait()
            self._watch(None)
            self._discard_output()
            for pipe in (self._input, *self._buffers):
                pipe.close()

    def _members(self) -> list[int]:
        """Shells and `timeout` start groups of their own, but stay in the child's session."""
        leader = self._process.pid
        members = [leader] if self._process.poll() is None else []
        for pid in filter(str.isdigit, os.listdir("/proc") if os.path.isdir("/proc") else ()):
            with suppress(OSError):
                if int(pid) != leader == os.getsid(int(pid)) and not _is_zombie(pid):
                    members.append(int(pid))
        return members

    def _signal(self, members: list[int], number: signal.Signals) -> None:
        """Each gets it once: a second SIGTERM often means "do not clean up"."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, number)
        for pid in members:
            with suppress(OSError):
                if os.getpgid(pid) != self._process.pid:
                    os.kill(pid, number)

    def _discard_output(self) -> None:
        """A full pipe must not keep it from ending."""
        for pipe in self._buffers:
            with suppress(OSError):
                self._read(pipe.fileno())


def _is_zombie(pid: str) -> bool:
    return Path("/proc", pid, "stat").read_bytes().rpartition(b") ")[2].startswith(b"Z")
