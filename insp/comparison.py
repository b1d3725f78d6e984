"""Several solvers' answers to a folder of instances, side by side."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from certify import Contradiction, Instance, InvalidInput, Realization, Report, check
from certify.arithmetic import Number
from certify.report import Ratio
from insp.formats.answers import Answer, is_about_a_log
from insp.formats.folders import Entry
from insp.solvers.classes import rivals

# Beside an answer, a file with such an ending is taken for a log if it holds no answer itself.
_LOG_ENDINGS = (".log", ".err", ".stderr", ".stdout", ".out", ".txt", ".time")

ReadAnswer = Callable[[Path, Instance], Answer]


@dataclass(frozen=True)
class Judged:
    """One answer. Besides the certifier's, a verdict may be "unreadable" or "error"."""

    instance: str
    solver: str
    verdict: str
    fault: str | None = None
    cost: Number | None = None
    lower_bound: Number | None = None
    gap: Number | None = None
    worst_ratio: Ratio | None = None
    message: str = ""
    claimed_optimal: bool | None = None  # these three are for a MILP solver's file
    solver_status: str | None = None
    remark: str | None = None  # on that claim; the message has it too


@dataclass
class Compared:
    """The outcome for one instance."""

    rows: list[Judged] = field(default_factory=list)
    left_out: dict[Path, str] = field(default_factory=dict)  # with the reason


def row_of(
    name: str, solver: str, report: Report, instance: Instance, answer: Answer, fractional: bool
) -> Judged:
    """Return the verdict as a row, with what a MILP solver has claimed."""
    figures = report.cost, report.lower_bound, report.gap, report.worst_ratio
    if answer.claim is None:
        return Judged(name, solver, report.verdict, report.fault, *figures, report.message)
    assessment = answer.claim.assess(report, instance, fractional)
    return Judged(
        name,
        solver,
        report.verdict,
        report.fault,
        *figures,
        assessment.added_to(report.message),
        assessment.claimed_optimal,
        answer.claim.status or None,
        assessment.remark or None,
    )


def unjudged(entry: Entry, verdict: str, message: str) -> Compared:
    """Return the same row for every solver."""
    return Compared([Judged(entry.name, name, verdict, message=message) for name in entry.answers])


def compare(
    entry: Entry,
    read_instance: Callable[[Path], Instance],
    read_answer: ReadAnswer,
    noted: Callable[[Judged, Realization], Judged],
    **settings: Any,
) -> Compared:
    """Judge each answer, with the others as its rivals.

    ``noted`` may add to the message of a row, and ``settings`` are those of ``check``.
    """
    name = entry.name
    try:
        instance = read_instance(entry.instance)
    except InvalidInput as error:
        is_in_subfolder = "/" in name
        if is_in_subfolder and not any(entry.answers.values()):
            cause = str(error).removeprefix(f"{entry.instance}: ")
            return Compared([], {entry.instance: f"it has no answer, and is no instance: {cause}"})
        return unjudged(entry, "unreadable", str(error))
    rows: dict[str, Judged] = {}  # by solver
    answers: dict[str, Answer] = {}
    left_out: dict[Path, str] = {}
    for solver, files in entry.answers.items():
        if not files:
            rows[solver] = Judged(name, solver, "rejected", "missing", message="there is no answer")
            continue
        try:
            answers[solver] = _only_answer(files, instance, read_answer, left_out)
        except InvalidInput as error:
            rows[solver] = Judged(name, solver, "unreadable", message=str(error))
    for solver in answers:
        rows[solver] = _judge(name, solver, instance, answers, noted, settings)
    return Compared([rows[solver] for solver in entry.answers], left_out)


def _judge(
    name: str,
    solver: str,
    instance: Instance,
    answers: dict[str, Answer],
    noted: Callable[[Judged, Realization], Judged],
    settings: dict[str, Any],
) -> Judged:
    """Certify one solver's answer, with the other solvers' and our own as rivals."""
    answer = answers[solver]
    fractional = settings["fractional"]
    others = (other.realization for other in answers.values() if other is not answer)
    all_rivals = chain(others, rivals(instance, fractional))
    try:
        report = check(instance, answer.realization, rivals=all_rivals, **settings)
    except Contradiction as error:
        return Judged(name, solver, "error", message=f"a fault of insp's: {error}")
    row = row_of(name, solver, report, instance, answer, fractional)
    return noted(row, answer.realization)


def _only_answer(
    files: list[Path], instance: Instance, read_answer: ReadAnswer, left_out: dict[Path, str]
) -> Answer:
    """Return the answer among files that have one stem, and add the others to ``left_out``."""
    if len(files) == 1:
        return read_answer(files[0], instance)
    answers: dict[Path, Answer] = {}
    logs: list[Path] = []
    errors = []
    for path in sorted(files, key=_rank):
        may_be_log = _ending(path) in _LOG_ENDINGS
        try:
            answer = read_answer(path, instance)
        except InvalidInput as error:
            if not (may_be_log or is_about_a_log(error)):
                raise
            errors.append(error)
            logs.append(path)
            continue
        if may_be_log and not _names_a_terminal(answer, instance):
            logs.append(path)
        else:
            answers[path] = answer
    if not answers:
        raise errors[0] if errors else InvalidInput(f"{logs[0]}: it names no terminal")
    (first, chosen), *others = answers.items()
    for path, other in others:
        if other.realization != chosen.realization:
            raise InvalidInput(f"{first} and {path} both answer it, and differ; remove one")
        left_out[path] = f"it has the same answer as {first.name}"
    left_out.update(dict.fromkeys(logs, f"it holds no answer, and {first.name} does"))
    return chosen


def _ending(path: Path) -> str:
    """Return the ending of a file's name in lower case, as it would be once unpacked."""
    return Path(path.name.removesuffix(".gz")).suffix.lower()


def _rank(path: Path) -> int:
    """Return a key that puts the likeliest answer first, and the likeliest log last."""
    ending = _ending(path)
    if ending not in _LOG_ENDINGS:
        return 0
    return len(_LOG_ENDINGS) - _LOG_ENDINGS.index(ending)


def _names_a_terminal(answer: Answer, instance: Instance) -> bool:
    """Return False for a line of a log that has passed for a table, such as "solved in 3"."""
    links = answer.realization.links
    terminals = set(instance.terminals)
    return not links or any(u in terminals or v in terminals for u, v, _ in links)
