"""Apply a function to items in several processes, any of which the system may kill.

Each worker has a pipe of its own. So its death shows as the end of that pipe, and it holds no lock
that the others would wait for, as in the pools of ``multiprocessing``.
"""

import traceback
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from insp import signals

Item = TypeVar("Item")
Result = TypeVar("Result")

ATTEMPTS = 2  # an item on which two workers die is likely to be the cause


class _Worker:
    def __init__(self, function: Callable[[Any], Any]) -> None:
        context = get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(function, theirs), daemon=True)
        self._process.start()
        theirs.close()

    def give(self, item: object) -> None:
        with suppress(OSError):  # it has died, which reading will show
            self.pipe.send(item)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(function: Callable[[Any], Any], pipe: Connection) -> None:
    signals.leave_ctrl_c_to_the_parent()
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            item = pipe.recv()
            result = None
            failure = None
            try:
                result = function(item)
            except Exception as error:
                error.add_note(traceback.format_exc())  # pickling drops the traceback
                failure = error
            pipe.send((result, failure))


def each(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    jobs: int,
    on_death: Callable[[Item], None],
) -> Generator[tuple[int, Result | None], None, None]:
    """Yield each item's index and result as it is ready, or None if its workers all died.

    What the function raises is raised here. Closing the iterator ends the workers.
    """
    waiting = deque(range(len(items)))
    deaths: Counter[int] = Counter()
    workers: list[_Worker] = []
    busy: dict[_Worker, int] = {}
    try:
        while waiting or busy:
            while len(workers) < min(jobs, len(waiting) + len(busy)):
                workers.append(_Worker(function))
            for worker in workers:
                if waiting and worker not in busy:
                    busy[worker] = waiting.popleft()
                    worker.give(items[busy[worker]])
            ready = wait([worker.pipe for worker in busy])
            for worker in [worker for worker in busy if worker.pipe in ready]:
                index = busy.pop(worker)
                try:
                    result, error = worker.pipe.recv()
                except (EOFError, OSError):
                    workers.remove(worker)
                    worker.stop()
                    deaths[index] += 1
                    if deaths[index] < ATTEMPTS:
                        on_death(items[index])
                        waiting.append(index)
                    else:
                        yield index, None
                    continue
                if error is not None:
                    raise error
                yield index, result
    finally:
        for worker in workers:
            worker.stop()
