"""Which lines of a Python target have run, and so which never did. ``tracing`` measures it."""

import json
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import coverage

Arc = tuple[int, int]  # a step from a line to a line, or out of a function (< 0)

LOST = "the last cases of a process that died or hung"
_ELSEWHERE = "files that cannot be read on this machine"

# These would land in the solver's log. What they warn of is reported as unseen instead.
_QUIET = ["no-data-collected", "already-imported", "trace-changed", "no-sysmon", "couldnt-parse"]


@dataclass
class Coverage:
    arcs: dict[str, set[Arc]] = field(default_factory=dict)  # by the absolute path of their file
    unseen: set[str] = field(default_factory=set)  # in words: where more may have run

    def add(self, other: "Coverage") -> None:
        """Count as run whatever ran in the other."""
        for file, arcs in other.arcs.items():
            self.arcs.setdefault(file, set()).update(arcs)
        self.unseen |= other.unseen

    def to_data(self) -> dict[str, Any]:
        """Return this as data that JSON can hold."""
        arcs = {file: list(arcs) for file, arcs in self.arcs.items()}
        return {"arcs": arcs, "unseen": list(self.unseen)}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Coverage":
        """Read what ``to_data`` has returned."""
        arcs = {file: set(map(tuple, arcs)) for file, arcs in data["arcs"].items()}
        return cls(arcs, set(data["unseen"]))


@dataclass(frozen=True)
class Unrun:
    """What never ran in the functions of one file. Lines outside them ran when it was imported."""

    file: str
    statements: int
    lines: list[int]
    branches: list[Arc]  # only those from a line that ran


def new_measurement(**settings: Any) -> "coverage.Coverage":
    """Set up coverage.py to count branches in memory, whatever the project's own settings are."""
    import coverage

    measurement = coverage.Coverage(data_file=None, config_file=False, branch=True, **settings)
    measurement.set_option("run:disable_warnings", _QUIET)
    measurement.clear_exclude()  # a line marked "no cover" has not run for that
    measurement.clear_exclude("partial")
    return measurement


def never_ran(traced: Coverage) -> tuple[list[Unrun], list[str]]:
    """Return what never ran in each file that ran at all, and what the tracer could not see."""
    files = []
    for file, arcs in sorted(traced.arcs.items()):
        with suppress(Exception):  # it is on a worker only, or has been edited since
            files.append(_unrun_in(file, arcs))
    unseen = sorted(traced.unseen)
    if traced.arcs and not files:
        unseen.append(_ELSEWHERE)
    return files, unseen


def _unrun_in(file: str, arcs: set[Arc]) -> Unrun:
    shown_name, report = _report_on(file, arcs)
    statements = 0
    lines: set[int] = set()
    branches: set[Arc] = set()
    for name, function in report["functions"].items():
        if not name:  # the code outside all functions
            continue
        statements += function["summary"]["num_statements"]
        lines.update(function["missing_lines"])
        branches.update(map(tuple, function["missing_branches"]))
    # A branch from or to a line that never ran would say nothing new.
    untaken = [branch for branch in branches if lines.isdisjoint(branch)]
    return Unrun(shown_name, statements, sorted(lines), sorted(untaken))


def _report_on(file: str, arcs: set[Arc]) -> tuple[str, dict[str, Any]]:
    """Return coverage.py's name for the file, and its JSON report, which alone lists functions."""
    measurement = new_measurement()
    measurement.get_data().add_arcs({file: arcs})
    with tempfile.TemporaryDirectory(prefix="insp-") as folder:
        path = Path(folder, "report.json")
        measurement.json_report(outfile=str(path))
        [(shown_name, report)] = json.loads(path.read_text("utf-8"))["files"].items()
    return shown_name, report
