"""Run tasks on a Dask cluster."""

import asyncio
import logging
import pickle
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from time import monotonic
from typing import Any

from certify import InvalidInput
from insp import loading, own
from insp.campaign.pools import MAX_DEATHS, POLL_SECONDS, WorkersLost
from insp.campaign.tasks import Result, Task
from insp.evidence import printable
from insp.loading import sources
from insp.loading.sources import Source
from insp.targets.sanitized import LateReport
from insp.targets.target import Target

_WAIT_FOR_WORKERS = 60.0  # seconds without any, which is ample for a restart
_CONNECT_SECONDS = 10  # a scheduler that is up answers at once
_COUNT_EVERY = 1.0  # seconds, as counting the workers' threads is a call to the scheduler
_FETCH_SECONDS = 5  # for a result that is ready, unless its worker has just died
_CLOSE_SECONDS = 2  # a scheduler that has gone must not hold up the summary


class Dask:
    """The scheduler repeats the tasks of a worker that dies, and we those that a restart drops.

    A result counts only if the worker has the code that we have. ``remote`` is the other end.
    """

    def __init__(self, target: Target, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InvalidInput(
                "--scheduler needs Dask: install insp with its 'dask' extra"
            ) from None
        for name in ("distributed", "distributed.client"):  # what matters is raised
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InvalidInput(f"no Dask scheduler answers at {address!r}: {error}") from None
        self._target = target
        self._campaign = secrets.token_hex(8)
        self._futures: dict[Any, tuple[Task, int]] = {}  # and how often it has been dropped
        self._insp = sources.digest_of_insp()
        self._only_there: dict[str, str | None] = {}  # digests of files that we do not have
        self._same: set[tuple[Source, str | None]] = set()  # that have been compared
        self._threads = 0
        self._counted_at = 0.0
        self._had_workers_at = monotonic()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Turn each of Dask's many ways to say that its scheduler has gone into ``WorkersLost``."""
        lost = WorkersLost(f"the Dask scheduler at {self._address} has stopped")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except (Exception, asyncio.CancelledError):
            raise lost from None

    @property
    def slots(self) -> int:
        if monotonic() > self._counted_at + _COUNT_EVERY:
            with self._connected():
                self._threads = sum(self._client.nthreads().values())
            self._counted_at = monotonic()
            if self._threads:
                self._had_workers_at = monotonic()
        if monotonic() > self._had_workers_at + _WAIT_FOR_WORKERS:
            raise WorkersLost(f"the scheduler has had no worker for {_WAIT_FOR_WORKERS:g} s")
        return 2 * max(1, self._threads)  # one running and one waiting hides the round trip

    def submit(self, task: Task, dropped: int = 0) -> None:
        if dropped > MAX_DEATHS:
            raise WorkersLost("the cluster keeps dropping the same cases")
        # Dask looks inside its arguments for tasks of its own, unless they are opaque.
        work = _remotely("perform", self._campaign, self._insp, pickle.dumps((self._target, task)))
        with self._connected():
            future = self._client.submit(work, key=f"insp-{secrets.token_hex(8)}")
        self._futures[future] = task, dropped

    def collect(self) -> list[tuple[Task, Result]]:
        import distributed

        with self._connected(), suppress(TimeoutError, CancelledError):
            distributed.wait(
                list(self._futures), timeout=POLL_SECONDS, return_when="FIRST_COMPLETED"
            )
        done = []
        for future in [future for future in self._futures if future.done()]:
            try:
                reply = future.result(timeout=_FETCH_SECONDS)
            except TimeoutError:  # its worker has died since, and it is being repeated
                continue
            except distributed.KilledWorker:
                raise WorkersLost("workers keep dying on the same cases") from None
            except (Exception, asyncio.CancelledError) as error:
                task, dropped = self._futures.pop(future)
                if future.status == "error" and dropped:
                    cause = f"{type(error).__name__}: {error}"
                    raise WorkersLost(f"a Dask worker cannot run the cases: {cause}") from None
                self.submit(task, dropped + 1)
                continue
            done.append((self._futures.pop(future)[0], self._accepted(reply)))
        return done

    def _accepted(self, reply: bytes | None) -> Result:
        """Return the result in a worker's reply, once that is known to have run our code."""
        if reply is None:
            raise InvalidInput(
                "a Dask worker does not run the same insp as this command; "
                "install this one there, and restart the workers"
            )
        result, digests = own.unpickled(reply)
        for source, digest in digests.items():
            if (source, digest) not in self._same:
                self._require_same(source, digest)
                self._same.add((source, digest))
        if isinstance(result, Exception):
            raise result
        return result

    def _require_same(self, source: Source, digest: str | None) -> None:
        """Refuse a worker's file that differs from ours, or if we lack it, from another's."""
        name = self._target.name
        here = sources.counterpart(source, (loading.root_of(name), *self._target.path))
        if here and digest != sources.digest(here):
            advice = "copy it there" if digest else "copy it there, and restart the workers"
            file = printable(str(here))
            raise InvalidInput(f"a Dask worker has another {file} than this machine; {advice}")
        key = source.imported_as or source.file
        in_project = source.imported_as and not source.file.startswith("../")
        if not here and in_project and ":" in name and loading.locate(name):
            raise InvalidInput(f"a Dask worker imports {printable(key)}, which this machine lacks")
        if not here and self._only_there.setdefault(key, digest) != digest:
            raise InvalidInput(f"the Dask workers have different copies of {printable(key)}")

    def close(self) -> None:
        reports = {}
        with suppress(WorkersLost), self._connected():
            self._client.cancel(list(self._futures))
            reports = self._client.run(_remotely("release", self._campaign), on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)
        for report in filter(None, reports.values()):
            raise LateReport(report)


def _remotely(function: str, *arguments: object) -> Callable[[], Any]:
    """Return a call of a function of ``remote``, which gives None where insp is not installed.

    It travels as code, so it can be unpickled whichever insp the worker has.
    """

    def call(*arguments: object) -> Any:
        from importlib import import_module

        try:
            remote = import_module("insp.campaign.remote")
        except ImportError:
            return None
        return getattr(remote, function)(*arguments)

    return partial(call, *arguments)
