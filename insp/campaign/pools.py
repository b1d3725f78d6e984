"""Where tasks run: in this process, or in local workers."""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from time import monotonic
from typing import Any, Protocol

from certify import Contradiction, InvalidInput
from insp import signals
from insp.campaign.tasks import Result, Shrink, Task, warm_up
from insp.loading import shadows
from insp.targets.children import GRACE
from insp.targets.judge import Judge, Outcome
from insp.targets.processes import EXIT_SECONDS
from insp.targets.sanitized import LateReport
from insp.targets.target import Target

MAX_DEATHS = 5  # of workers on one task, after which the task is taken for the cause
POLL_SECONDS = 0.2  # between two looks at the workers, so that the status line stays alive
Improved = Callable[[str, Outcome], None]  # told the key of a finding, and its smaller failure


class WorkersLost(OSError):
    """The campaign cannot go on. That is the machine's fault, not the target's or ours."""


class Pool(Protocol):
    """Runs tasks, each with a ``Judge`` of the campaign's target."""

    @property
    def slots(self) -> int:
        """How many tasks may be out at once."""

    def submit(self, task: Task) -> None:
        """Start a task. Fewer than ``slots`` must be out."""

    def collect(self) -> list[tuple[Task, Result]]:
        """Wait briefly, and return what has finished."""

    def close(self) -> None:
        """End every process that the pool has started."""


class Inline:
    """Runs each task in this process, when its result is collected."""

    slots = 1

    def __init__(self, target: Target, improved: Improved) -> None:
        self._judge = Judge(target)
        self._improved = improved
        self._queue: list[Task] = []

    def submit(self, task: Task) -> None:
        self._queue.append(task)

    def collect(self) -> list[tuple[Task, Result]]:
        task = self._queue.pop()
        if isinstance(task, Shrink):
            return [(task, task.run(self._judge, self._improved))]
        return [(task, task.run(self._judge))]

    def close(self) -> None:
        self._judge.runner.close()


@dataclass
class _Worker:
    process: BaseProcess
    pipe: "Connection[Any, Any]"
    task: Task | None = None
    deaths: int = 0  # of the workers that had this task before


class Processes:
    """One task to a worker, so a death costs only that task, which the next worker repeats.

    The standard library's pool ends every worker when one dies, and cannot stop a running task.
    """

    def __init__(
        self,
        target: Target,
        slots: int,
        improved: Improved,
        notify: Callable[[str], None],
    ) -> None:
        self.slots = slots
        self._target = target
        self._improved = improved
        self._notify = notify
        self._workers = [self._start() for _ in range(slots)]

    def _start(self) -> _Worker:
        context = multiprocessing.get_context("spawn")  # a fork would inherit HiGHS's threads
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._target), daemon=True)
        with signals.starting_a_worker(), shadows.set_aside():
            process.start()
        theirs.close()
        return _Worker(process, ours)

    def submit(self, task: Task) -> None:
        idle = next(worker for worker in self._workers if worker.task is None)
        self._assign(idle, task, deaths=0)

    def _assign(self, worker: _Worker, task: Task, deaths: int) -> None:
        worker.task = task
        worker.deaths = deaths
        with suppress(OSError):  # a death shows when we read
            worker.pipe.send(task)

    def collect(self) -> list[tuple[Task, Result]]:
        ready = wait([worker.pipe for worker in self._workers if worker.task], timeout=POLL_SECONDS)
        done = []
        for place, worker in enumerate(self._workers):
            if worker.task is None or worker.pipe not in ready:
                continue
            try:
                kind, value = worker.pipe.recv()
            except (EOFError, OSError):
                self._replace(place)
                continue
            if kind == "error":
                raise value
            if kind == "improved":
                self._improved(*value)
            else:
                done.append((worker.task, value))
                worker.task = None
        return done

    def _replace(self, place: int) -> None:
        """Give the task of a dead worker to a new one."""
        dead = self._workers[place]
        assert dead.task
        if dead.deaths == MAX_DEATHS:
            raise WorkersLost("workers keep dying on the same cases") from None
        self._notify("a worker died; another one repeats its cases")
        _end(dead)
        self._workers[place] = self._start()
        self._assign(self._workers[place], dead.task, dead.deaths + 1)

    def close(self) -> None:
        for worker in self._workers:
            worker.process.terminate()
        reports = [_end(worker) for worker in self._workers]
        for report in filter(None, reports):
            raise report


def _end(worker: _Worker) -> LateReport | None:
    """Wait for a worker to go, and return what a sanitizer reported as its target exited."""
    deadline = monotonic() + EXIT_SECONDS + 2 * GRACE  # it may have to wait for its target
    report = None
    with suppress(Exception):  # the pipe ends, or a message was cut off by the signal
        while worker.pipe.poll(max(0, deadline - monotonic())):
            _, value = worker.pipe.recv()
            if isinstance(value, LateReport):
                report = value
    worker.process.join(max(0, deadline - monotonic()))
    worker.process.kill()
    worker.process.join()
    worker.pipe.close()
    return report


def _serve(pipe: "Connection[Any, Any]", target: Target) -> None:
    """Be a worker: perform the tasks that come down the pipe, until it ends or SIGTERM comes."""
    signals.leave_ctrl_c_to_the_parent()
    judge = Judge(target)
    try:
        with signals.unwinding_on_sigterm():
            threading.Thread(target=_end_with_parent, daemon=True).start()
            with suppress(Exception):  # the first task will meet the same trouble, and report it
                warm_up(judge)
            with suppress(EOFError, OSError):
                while task := pipe.recv():
                    pipe.send(_performed(task, judge, pipe))
    finally:
        try:
            judge.runner.close()
        except LateReport as report:
            with suppress(OSError):
                pipe.send(("error", report))


def _end_with_parent() -> None:
    """Stop this worker once the campaign's process has gone, even if that was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


def _performed(task: Task, judge: Judge, pipe: "Connection[Any, Any]") -> tuple[str, object]:
    """Run a task, and return the message with its result or its error."""
    try:
        if isinstance(task, Shrink):
            return "done", task.run(judge, lambda *step: pipe.send(("improved", step)))
        return "done", task.run(judge)
    except Exception as error:
        return "error", sendable(error)


def sendable(error: Exception) -> Exception:
    """Return what a worker sends back for an exception that it is handling.

    Those that end a campaign with a message of their own stay as they are. Any other is a fault of
    insp's, whose traceback would be lost in pickling.
    """
    if isinstance(error, InvalidInput | Contradiction | OSError | MemoryError):
        return error
    return RuntimeError(f"in a worker:\n{traceback.format_exc()}")
