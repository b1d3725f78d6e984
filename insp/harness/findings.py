"""Findings on disk: one folder for each, complete from the moment that it appears."""

import fcntl
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from certify import Instance, InvalidInput
from certify.numbers import exact
from insp import __version__
from insp.formats import jsonio
from insp.formats.files import located, read_text, write_file
from insp.harness.judge import Identity, Outcome
from insp.harness.reducer import size
from insp.harness.runner import command_input
from insp.harness.solver import Solver
from insp.reports import evidence
from insp.solving import solve_and_report

FORMAT = "insp-finding/1"
_SETTINGS = ("name", "command", "io", "memory", "fractional", "rerun")


@dataclass(frozen=True)
class Finding:
    folder: Path
    identity: Identity
    message: str
    instance: Instance
    original: Instance
    shrunk: bool
    solver: dict[str, Any]  # the settings, as stored
    campaign: str
    seed: int | None
    replay: str

    @property
    def label(self) -> str:
        return str(self.solver["command"] or self.solver["name"])

    def recorded_solver(self) -> Solver:
        with located(str(self.folder / "finding.json")):
            if self.solver["rerun"]:
                raise InvalidInput(f"its solver has no name; give one, or run: {self.replay}")
            settings = {key: self.solver[key] for key in _SETTINGS}
            try:
                timeout, tolerance = exact(self.solver["timeout"]), exact(self.solver["tolerance"])
                return Solver(**settings, timeout=float(timeout), tolerance=tolerance)
            except (TypeError, ValueError, AttributeError) as error:
                raise InvalidInput(f"its solver is unusable: {error}") from None

    def earlier(self) -> list[Instance]:
        """The cases that the solver's process had seen before the original, if it was flaky."""
        with located(str(self.folder / "earlier.json")):
            listed = jsonio.loads(self.text("earlier.json") or "[]")
            return list(map(jsonio.instance_from, listed if isinstance(listed, list) else [listed]))

    def text(self, name: str) -> str:
        """One of the folder's files, or nothing."""
        file = self.folder / name
        return file.read_text("utf-8", "replace") if file.exists() else ""


def load(folder: Path) -> Finding:
    def read(name: str) -> Any:
        return jsonio.loads(read_text(folder / name, None, lambda note: None))

    instances = []
    for name in ("instance.json", "original.json"):
        with located(str(folder / name)):
            instances.append(jsonio.instance_from(read(name)))
    with located(str(folder / "finding.json")):
        data = jsonio.require_format(read("finding.json"), FORMAT, "fault")
        try:
            return Finding(
                folder,
                Identity(str(data["fault"]), str(data["signature"])),
                data["message"],
                instances[0],
                instances[1],
                data["shrunk"],
                {key: data["solver"][key] for key in (*_SETTINGS, "timeout", "tolerance")},
                data["campaign"],
                data["seed"],
                data["replay"],
            )
        except (KeyError, TypeError) as error:
            raise InvalidInput(f"not a whole finding: {error} is missing or wrong") from None


def folders(root: Path) -> list[Path]:
    """The finding that ``root`` is, or those that it holds."""
    if (root / "finding.json").exists():
        return [root]
    return sorted(f.parent for f in root.glob("*/finding.json") if f.parent.name[0] != ".")


class Store:
    """The folder of one campaign's findings. Other processes may be writing to it too."""

    def __init__(self, root: Path, solver: Solver, seed: int | None, campaign: str = "") -> None:
        self.root, self.solver, self.seed = root, solver, seed
        self.campaign = campaign or secrets.token_hex(8)
        nearest = next(place for place in (root, *root.absolute().parents) if place.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            raise InvalidInput(f"{root}: findings cannot be saved there; choose another with --out")
        self.earlier = [load(folder) for folder in folders(root)]

    def save(self, failure: Outcome) -> Finding:
        """Keep a failure, unless a folder stands for it already. None is ever overwritten."""
        assert failure.identity
        for old in self.earlier:
            same = old.identity == failure.identity and old.label == self.solver.label
            same = same and old.solver["fractional"] == self.solver.fractional
            if same and (old.campaign == self.campaign or old.instance == failure.instance):
                return old
        key = repr((self.solver.label, self.solver.fractional, *failure.identity)).encode()
        stem = f"{failure.identity.fault}-{sha256(key).hexdigest()[:4]}"
        self.root.mkdir(parents=True, exist_ok=True)
        for number in count(1):
            folder = self.root / (stem if number == 1 else f"{stem}-{number}")
            if not folder.exists() and self._create(folder, failure):
                break
            if (folder / "finding.json").exists() and all(f.folder != folder for f in self.earlier):
                with _locked(folder):
                    if (other := load(folder)).identity == failure.identity:
                        return other  # a parallel shard was first
        return load(folder)

    def _create(self, folder: Path, failure: Outcome) -> bool:
        draft = self.root / f".{secrets.token_hex(6)}.part"
        with _uninterrupted():
            try:
                draft.mkdir()
                write_file(draft / "original.json", jsonio.write(failure.instance))
                write_file(draft / "original-output.txt", _output(failure))
                if failure.earlier:
                    earlier = [jsonio.instance_data(instance) for instance in failure.earlier]
                    write_file(draft / "earlier.json", jsonio.document(earlier))
                self._write(draft, folder, failure, shrunk=False)
                draft.rename(folder)
            except OSError as error:
                if not folder.exists():
                    raise InvalidInput(f"{folder}: cannot be written: {error.strerror}") from None
                return False
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return True

    def improve(self, finding: Finding, failure: Outcome, shrunk: bool = True) -> Finding:
        """Put a smaller case in the folder, unless it has a better one by now."""
        with _uninterrupted(), _locked(finding.folder):
            stored = load(finding.folder)
            if (size(failure.instance), not shrunk) < (size(stored.instance), not stored.shrunk):
                self._write(finding.folder, finding.folder, failure, shrunk)
            return load(finding.folder)

    def _write(self, place: Path, folder: Path, failure: Outcome, shrunk: bool) -> None:
        assert failure.identity
        solver, instance, report = self.solver, failure.instance, failure.report
        replay = solver.replay_command(folder)
        fault = failure.identity.fault
        summary = {"verdict": "rejected", "fault": fault, "message": failure.message}
        files: dict[str, str | bytes] = {
            "instance.json": jsonio.write(instance),
            "output.txt": _output(failure),
            "stderr.txt": failure.run.errors,
            "report.json": jsonio.document(
                (report.to_dict() if report is not None else {}) | summary
            ),
            "report.txt": evidence.failure(
                fault, failure.message, instance, failure.run.answer, report, failure.run.errors
            ),
            "replay.sh": f"#!/bin/sh\n{replay}\n",
        }
        if solver.io == "text":
            files["input.txt"] = command_input(instance, solver)
        expected, proof = solve_and_report(instance, "auto", solver.fractional, time_limit=5)
        answers = {"answer.json": failure.run.answer, "expected.json": expected if proof else None}
        for name, answer in answers.items():
            if answer is None:
                (place / name).unlink(missing_ok=True)
            else:
                files[name] = jsonio.write(answer)
        settings = {key: getattr(solver, key) for key in (*_SETTINGS, "timeout", "tolerance")}
        files["finding.json"] = jsonio.document(
            {
                "format": FORMAT,
                "fault": fault,
                "signature": failure.identity.signature,
                "message": failure.message,
                "shrunk": shrunk,
                "solver": settings,
                "seed": self.seed,
                "campaign": self.campaign,
                "version": __version__,
                "replay": replay,
            }
        )
        for name, content in files.items():
            write_file(place / name, content)


def _output(failure: Outcome) -> bytes | str:
    run = failure.run
    return run.output or (jsonio.write(run.answer) if run.answer else "")


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, so that a folder's files always belong together."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = signal.SIGINT, signal.SIGTERM
    before = [signal.signal(n, lambda number, frame: held.append(number)) for n in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
