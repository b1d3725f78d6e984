"""Saved cases to run again: findings, the regression suite, or any folder of instances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from certify import Instance, InvalidInput
from insp.campaign import findings
from insp.campaign.findings import Finding
from insp.formats.files import Notify
from insp.formats.inputs import Inputs
from insp.formats.options import Paths, ReadOptions
from insp.targets.judge import Judge, Outcome

REGRESSION_SUITE = Path(__file__).parent.parent / "regression"
_NOT_AN_INSTANCE = re.compile(rb'"format"\s*:\s*"insp-realization|\A[^\[]*"links"\s*:')


class Trial(NamedTuple):
    """One instance to run."""

    instance: Instance
    name: str  # which of a finding's cases it is; empty for a file of its own
    earlier: list[Instance] | None = None  # if it was flaky, the cases that it followed

    def run(self, judge: Judge) -> Outcome:
        if self.earlier is None:
            return judge.run_confirmed(self.instance)
        return judge.run_confirmed_after(self.earlier, self.instance)


@dataclass(frozen=True)
class Case:
    """A finding, which is fixed only if all its cases pass, or one instance."""

    path: Path
    trials: tuple[Trial, ...]
    finding: Finding | None = None
    # The finding whose classes and ratio apply: this one, or the one to which the file belongs.
    rules: Finding | None = None

    @property
    def is_worst_ratio(self) -> bool:
        return self.finding is None and self.path.match("worst-ratio-*.json")

    def run(self, judge: Judge) -> Outcome:
        return self.run_trials(judge)[1]

    def run_trials(self, judge: Judge) -> tuple[Trial, Outcome]:
        """Return the first trial that fails; or else one that proves the least."""
        results = []
        for trial in self.trials:
            outcome = trial.run(judge)
            if outcome.identity:
                return trial, outcome
            results.append((trial, outcome))
        return max(results, key=lambda result: (result[1].undecided, result[1].declined))

    def status(self, outcome: Outcome) -> str:
        if outcome.declined:
            return "declined"
        if outcome.undecided:
            return "undecided"
        if outcome.identity:
            return "still failing" if self.finding else "failing"
        return "fixed" if self.finding else "passed"


def _trials(finding: Finding) -> tuple[Trial, ...]:
    names = finding.cases()
    if not finding.identity.is_flaky:
        return tuple(Trial(instance, name) for instance, name in names.items())
    return (
        Trial(finding.instance, names[finding.instance], finding.listed("sequence.json")),
        Trial(finding.original, findings.ORIGINAL, finding.listed("earlier.json")),
    )


def _rules_for(file: Path) -> Finding | None:
    """Return the finding in whose folder a file lies, or for a worst case, one beside it."""
    folder = file.parent
    if folder.name == findings.OTHERS:
        folder = folder.parent
    if (folder / "finding.json").exists():
        return findings.load(folder)
    if not file.match("worst-ratio-*.json"):
        return None
    beside = [findings.load(other) for other in findings.folders(file.parent)]
    with_ratio = [finding for finding in beside if finding.target().ratio is not None]
    promises = {(finding.target().ratio, finding.case_flags) for finding in with_ratio}
    return with_ratio[0] if len(promises) == 1 else None


def collect(root: Path, notify: Notify) -> list[Case]:
    """Return every finding and instance at or below a path, in the order of their names."""
    if not root.exists():
        raise InvalidInput(f"{root}: there is no such folder")
    found = list(_cases(root, notify))
    if not found:
        raise InvalidInput(f"{root}: it holds no finding and no instance (*.json or *.insp)")
    return found


def _cases(root: Path, notify: Notify) -> Iterator[Case]:
    stack = [root]
    while stack:
        path = stack.pop()
        if (path / "finding.json").exists():
            finding = findings.load(path)
            yield Case(path, _trials(finding), finding, finding)
        elif path.is_dir():
            inside = (p for p in path.iterdir() if p.name[0] != "." and not _is_linked_folder(p))
            stack += sorted(inside, reverse=True)
        elif path == root or _is_instance(path):
            instance = Inputs(Paths(path), ReadOptions(), notify).read_instance()
            yield Case(path, (Trial(instance, ""),), None, _rules_for(path))


def _is_linked_folder(path: Path) -> bool:
    return path.is_symlink() and path.is_dir()  # it could lead in a circle


def _is_instance(path: Path) -> bool:
    """Return whether a file is taken for an instance, and not for an answer beside one."""
    if path.suffix.lower() not in (".json", ".insp") or not path.is_file():
        return False
    with path.open("rb") as file:
        return not _NOT_AN_INSTANCE.search(file.read(4096))
