"""Findings on disk: one folder for each, complete from the moment that it appears.

Signals are held back while a folder is written, so that its files always belong together.
"""

import fcntl
import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from itertools import count
from pathlib import Path

from certify import Instance, InvalidInput
from insp.campaign import finding_files, findings
from insp.campaign.finding_files import Source
from insp.campaign.findings import UNACCEPTED, Finding, OtherCase, folders, load
from insp.campaign.summary import Seen
from insp.formats import jsonio
from insp.formats.output import write_file
from insp.shrinking.needs import Needs
from insp.shrinking.reducer import size
from insp.shrinking.triage import Shrunk
from insp.signals import held_back
from insp.targets.judge import Outcome, in_own_terms
from insp.targets.target import Target

MOST_OTHERS = 4  # a solver seldom has more bugs with one signature, and each costs a shrink
_NOT_KNOWN = """A campaign saved this finding into its folder of known findings.
It excuses nothing while this file is here. Delete this file to accept the bug as known.
"""


class Store:
    """The folder of one campaign's findings. Other processes may be writing to it too."""

    def __init__(
        self,
        root: Path,
        target: Target,
        seed: int | None,
        campaign: str = "",
        case_flags: str = "",
        known: Path | None = None,
        test: str = "",
    ) -> None:
        self.root = root
        self._source = Source(target, seed, campaign or secrets.token_hex(8), case_flags, test)
        self._known = known and known.resolve()
        nearest = next(place for place in (root, *root.absolute().parents) if place.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            raise InvalidInput(f"{root}: findings cannot be saved there; choose another with --out")
        saved = map(load, folders(root))
        self.earlier = [finding for finding in saved if not finding.is_foreign_to(test)]

    def save(self, failure: Outcome, number: int | None = None) -> Finding:
        """Keep a failure, unless a folder stands for it already. None is ever overwritten."""
        for old in self.earlier:
            is_a_shards = old.campaign == self._source.campaign
            if self._is_alike(old, failure) and (is_a_shards or old.instance == failure.instance):
                return old
        return self.save_anew(failure, number)

    def save_worst(self, instance: Instance) -> Path:
        """Keep the case with the worst ratio. Its name comes from its contents."""
        text = jsonio.write(instance)
        digest = sha256(text.encode(errors="backslashreplace")).hexdigest()[:6]
        path = self.root / f"worst-ratio-{digest}.json"
        self.root.mkdir(parents=True, exist_ok=True)
        write_file(path, text)
        return path

    def _is_ours(self, finding: Finding) -> bool:
        """Return whether it is of this solver, and open to change, which a known finding is not."""
        target = self._source.target
        if self._is_among_known(finding.folder) and not (finding.folder / UNACCEPTED).exists():
            return False
        if finding.label != target.label or finding.is_foreign_to(self._source.test):
            return False
        stored = finding.target()
        return stored.fractional == target.fractional and stored.ratio == target.ratio

    def _is_alike(self, finding: Finding, failure: Outcome) -> bool:
        return self._is_ours(finding) and finding.identity == failure.identity

    def _is_among_known(self, folder: Path) -> bool:
        return self._known in (folder.resolve(), folder.parent.resolve())

    def save_anew(self, failure: Outcome, number: int | None = None) -> Finding:
        """Make a folder for it. That of a parallel shard which met it first will do too."""
        assert failure.identity
        target = self._source.target
        fault, signature, frames = failure.identity
        key = repr((target.label, target.fractional, fault, signature, *target.options))
        key += self._source.test
        stem = f"{fault}-{sha256(key.encode()).hexdigest()[:4]}"
        before = {old.folder for old in self.earlier}
        self.root.mkdir(parents=True, exist_ok=True)
        told = signature
        for attempt in count(1):
            folder = self.root / (stem if attempt == 1 else f"{stem}-{attempt}")
            if not folder.exists() and self._create(folder, failure, told, number):
                break
            if not (folder / "finding.json").exists():
                continue
            with _locked(folder):
                other = load(folder)
            if folder not in before and self._is_alike(other, failure):
                return other
            if other.identity.frames != frames and other.signature == signature:
                told = signature + findings.callers(frames)
        return load(folder)

    def _create(self, folder: Path, failure: Outcome, signature: str, number: int | None) -> bool:
        """Write the folder under another name, and move it into place. False if it was taken."""
        draft = self.root / f".{secrets.token_hex(6)}.part"
        with held_back():
            try:
                draft.mkdir()
                if self._is_among_known(folder):
                    write_file(draft / UNACCEPTED, _NOT_KNOWN)
                finding_files.write_original(draft, failure)
                data = finding_files.write_case(draft, folder, Shrunk(failure), self._source)
                data |= {"signature": signature, "first_case": number}
                finding_files.write_record(draft, data)
                draft.rename(folder)
            except OSError as error:
                if not folder.exists():
                    raise InvalidInput(f"{folder}: cannot be written: {error.strerror}") from None
                return False
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return True

    def _is_settled(self, stored: Finding) -> bool:
        """Return whether an earlier campaign has finished it, and so fixed what it excuses."""
        was_finished = any(old.folder == stored.folder and old.shrunk for old in self.earlier)
        return was_finished and stored.campaign != self._source.campaign

    def add(self, finding: Finding, original: Outcome | None, shrunk: Shrunk) -> Finding:
        """Put a shrunk failure in the folder: as its case if it is the best, else as another."""
        folder = finding.folder
        with held_back(), _locked(folder):
            stored = load(folder)
            data = findings.record(folder)
            others = list(stored.others)
            main_needs = stored.needs
            is_settled = self._is_settled(stored)
            if stored.shrunk and shrunk.outcome.instance == stored.instance:
                if shrunk.finished:  # or the facts about it are not all there
                    data = finding_files.refresh(folder, data, shrunk, self._source)
            elif not is_settled and _is_better(shrunk, stored):
                if original and original.instance not in (stored.instance, stored.original):
                    finding_files.write_original(folder, original)
                data = finding_files.replace_case(folder, data, shrunk, self._source)
                if stored.needs is not None and stored.shrunk:
                    others.insert(0, _as_other(stored))
                main_needs = shrunk.needs
            elif shrunk.needs is not None and shrunk.outcome.instance != stored.instance:
                message = in_own_terms(shrunk.outcome, self._source.target).message
                excuses = None if is_settled else shrunk.needs
                others.append(OtherCase(shrunk.outcome.instance, message, shrunk.needs, excuses))
            finding_files.write_others(folder, data, _differing(others, main_needs))
            return load(folder)

    def close(
        self, finding: Finding, seen: Seen, failing: Sequence[Instance], unlike: Sequence[Instance]
    ) -> Finding:
        """Record what the whole campaign has shown.

        ``failing`` is kept for replay. ``unlike`` are failures that met no bound of the finding.
        """
        folder = finding.folder
        with held_back(), _locked(folder):
            stored = load(folder)
            finding_files.add_failing(stored, failing)
            if not self._is_settled(stored):
                finding_files.widen(stored, seen, unlike, self._source)
            return load(folder)


@contextmanager
def shown_if_unsaved(failure: Outcome, show: Callable[[Outcome], None]) -> Iterator[None]:
    """Have a failure shown if the block cannot write it, since a full disk must not hide a bug."""
    try:
        yield
    except (InvalidInput, OSError):
        show(failure)
        raise


def _is_better(shrunk: Shrunk, stored: Finding) -> bool:
    """Return whether the result of shrinking should replace the stored case."""
    new_size = size(shrunk.outcome.instance)
    old_size = size(stored.instance)
    if new_size < old_size:
        return True
    if stored.shrunk:
        return False
    if stored.needs is None:  # a parallel shard may be shrinking it, and will then come back
        return shrunk.finished or shrunk.needs is not None or shrunk.needs_earlier
    return new_size == old_size


def _differing(others: Sequence[OtherCase], main_needs: Needs | None) -> list[OtherCase]:
    """Return the first few cases whose traits differ from each other's and from the main case's."""
    by_needs: dict[Needs, OtherCase] = {}
    for other in others:
        if other.needs != main_needs:
            by_needs.setdefault(other.needs, other)
    return list(by_needs.values())[:MOST_OTHERS]


def _as_other(stored: Finding) -> OtherCase:
    """Return a finding's case as one of its other cases, now that a smaller one replaces it."""
    assert stored.needs is not None
    # It keeps what the finding excused, which its campaign may have widened. A crash with frames
    # has an empty bound, which says nothing about this case.
    excuses = stored.needs
    if stored.scope.bounds and not stored.identity.frames:
        excuses = stored.scope.bounds[0].needs
    return OtherCase(stored.instance, stored.message, stored.needs, excuses)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep other processes, such as parallel shards, out of a finding's folder."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
