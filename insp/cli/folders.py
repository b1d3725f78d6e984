"""``insp certify`` on a folder of instances, and a folder of answers for each solver."""

import os
import signal
from argparse import Namespace
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from certify import Instance, InvalidInput, Realization
from insp import comparison
from insp.cli import arguments
from insp.cli.terminal import Exit, require_writable, result, say, status
from insp.formats import jsonio
from insp.formats.files import write_file
from insp.reports import comparison as reports

_WORST_FIRST = {
    "error": Exit.OUR_FAULT,
    "rejected": Exit.REJECTED,
    "unreadable": Exit.USAGE,
    "undecided": Exit.UNDECIDED,
}


def run(given: Namespace, settings: dict[str, Any]) -> Exit:
    if given.proof is not None:
        raise InvalidInput("--proof is for one answer, and not for folders")
    folders = [Path(name) for name in given.answers]
    entries = comparison.entries(Path(given.instance), folders, lambda note: say(f"note: {note}"))
    require_outputs(given, [str(path) for e in entries for path in _paths(e)])
    flags = {key: value for key, value in vars(given).items() if key not in ("parser", "run")}
    work = partial(_rows, flags, settings)
    rows: list[comparison.Judged] = []
    with ExitStack() as stack:
        results: Iterable[list[comparison.Judged]] = map(work, entries)
        if given.jobs > 1:  # Ctrl-C is this process's business
            pool = get_context("spawn").Pool(
                given.jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)
            )
            chunk = max(1, min(16, len(entries) // (8 * given.jobs)))
            results = stack.enter_context(pool).imap(work, entries, chunk)
        for done, more in enumerate(results, 1):
            rows += more
            status.show(f"certified {done:,} of {len(entries):,} instances")
    write_outputs(given, rows)
    result(jsonio.document(reports.data(rows)) if given.json else reports.text(rows))
    verdicts = {row.verdict for row in rows}
    return next((code for verdict, code in _WORST_FIRST.items() if verdict in verdicts), Exit.OK)


def _paths(entry: comparison.Entry) -> list[Path]:
    return [entry.instance, *(path for files in entry.answers.values() for path in files)]


def require_outputs(given: Namespace, inputs: list[str]) -> None:
    for path in (given.csv, given.junit):
        require_writable(path, [*inputs, given.requirements, given.existing_links])
    if given.csv and given.junit and os.path.realpath(given.csv) == os.path.realpath(given.junit):
        raise InvalidInput(f"{given.csv}: --csv and --junit cannot both be written there")


def write_outputs(given: Namespace, rows: list[comparison.Judged]) -> None:
    if given.csv:
        write_file(given.csv, reports.as_csv(rows))
    if given.junit:
        write_file(given.junit, reports.as_junit(rows))


def _rows(
    flags: dict[str, Any], settings: dict[str, Any], entry: comparison.Entry
) -> list[comparison.Judged]:
    given = Namespace(**flags)
    answers: dict[str, Realization] = {}  # by solver

    def read_instance(path: Path) -> Instance:
        given.instance = str(path)
        given.realization = next(map(str, _paths(entry)[1:]), None)
        return arguments.instance(given)

    def read_answer(path: Path, instance: Instance) -> Realization:
        given.realization = str(path)
        answer = arguments.realization(given, instance)
        answers.update((solver, answer) for solver, files in entry.answers.items() if path in files)
        return answer

    rows = comparison.rows(entry, read_instance, read_answer, **settings)
    return [noted(given, row, answers.get(row.solver)) for row in rows]


def noted(
    given: Namespace, row: comparison.Judged, answer: Realization | None
) -> comparison.Judged:
    """Return the row, saying in its message if the tree only approximates the given matrix."""
    if answer is None or not given.record.substitute:
        return row
    return replace(row, message=f"{row.message}; {given.record.substitute.note(answer)}")
