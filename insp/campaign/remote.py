"""What runs on a Dask worker. It outlives campaigns, and must not run what an earlier one left."""

import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from threading import Lock, Timer
from typing import NamedTuple

from insp import loading, own
from insp.campaign.pools import sendable
from insp.loading import sources
from insp.loading.sources import Source
from insp.targets.judge import Judge
from insp.targets.sanitized import LateReport
from insp.targets.target import Target

_IDLE_SECONDS = 60.0  # after which the caller is taken to have died


class Performed(NamedTuple):
    result: object  # or the exception in its place
    digests: dict[Source, str | None]  # of the user's files that it rests on


@dataclass
class _Campaign:
    """What this worker keeps of one campaign between its tasks."""

    modules: set[str]  # that were loaded before it
    digests: dict[Source, str | None] = field(default_factory=dict)
    idle: list[Judge] = field(default_factory=list)
    timer: Timer | None = None


def _loaded_insp() -> str | None:
    """Return insp's digest, or None if a file has changed since this process began to import it."""
    changed = any(file.stat().st_ctime > own.IMPORTED_AT for file in sources.of_insp())
    return None if changed else sources.digest_of_insp()


_INSP = _loaded_insp()
_campaigns: dict[str, _Campaign] = {}
_imported: set[str] = set()  # a user's modules, for strategies
_lock = Lock()


def perform(name: str, insp: str, work: bytes) -> bytes | None:
    """Run a task of the named campaign, and keep the solver's process for the next.

    ``insp`` is the digest of the caller's insp. Returns None if this worker has another.
    """
    with _lock:
        if name not in _campaigns:
            if not insp == _INSP == sources.digest_of_insp():
                return None
            _forget_modules()
            _campaigns[name] = _Campaign(set(sys.modules))
        campaign = _campaigns[name]
    target, task = own.unpickled(work)
    with _lent(name, campaign, target) as judge:
        try:
            result = task.run(judge)
        except Exception as error:
            result = sendable(error)
        with _lock:
            _note_sources(campaign, judge)
            return pickle.dumps(Performed(result, campaign.digests))


def _forget_modules() -> None:
    """Unload the user's modules of earlier campaigns, whose files may have been edited since."""
    for module in _imported:
        sys.modules.pop(module, None)
        package, _, last = module.rpartition(".")
        with suppress(KeyError, AttributeError):
            delattr(sys.modules[package], last)
    _imported.clear()
    loading.named.clear()


def _note_sources(campaign: _Campaign, judge: Judge) -> None:
    """Record the digest of each of the user's files that the campaign has come to depend on.

    Each is read once, as that is how long a process keeps a module. One that was imported before
    the campaign began gets None, since its file may have changed after that.
    """
    modules = sources.imported(campaign.modules) if loading.named else {}
    _imported.update(modules)
    older = {modules[name] for name in campaign.modules & modules.keys()}
    for source in (*modules.values(), *judge.runner.sources()):
        known_as = source
        if source.imported_as:
            known_as = source._replace(file=os.path.relpath(source.file))
        if known_as not in campaign.digests:
            campaign.digests[known_as] = None if source in older else sources.digest(source.file)


@contextmanager
def _lent(name: str, campaign: _Campaign, target: Target) -> Iterator[Judge]:
    """Lend a task one of the campaign's judges, and release them all if no more tasks come."""
    with _lock:
        judge = campaign.idle.pop() if campaign.idle else Judge(target)
        if campaign.timer:
            campaign.timer.cancel()
    try:
        yield judge
    finally:
        with _lock:
            if _campaigns.get(name) is campaign:
                campaign.idle.append(judge)
                if campaign.timer:
                    campaign.timer.cancel()
                campaign.timer = Timer(_IDLE_SECONDS, release, [name])
                campaign.timer.daemon = True
                campaign.timer.start()
            else:  # it has ended meanwhile
                with suppress(LateReport):
                    judge.runner.close()


def release(name: str) -> str | None:
    """End the campaign's processes, and return what a sanitizer then reports."""
    report = None
    with _lock:
        campaign = _campaigns.pop(name, _Campaign(set()))
        if campaign.timer:
            campaign.timer.cancel()
        for judge in campaign.idle:
            try:
                judge.runner.close()
            except LateReport as late:
                report = str(late)
    return report
