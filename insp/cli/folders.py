"""``insp certify`` on a folder of instances, and a folder of answers for each solver."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from certify import Instance, InvalidInput, Realization
from insp import comparison, workers
from insp.cli import outputs
from insp.cli.reading import Request
from insp.cli.terminal import Exit, result, say, status
from insp.comparison import Compared, Judged
from insp.evidence import printable
from insp.formats import folders, jsonio
from insp.formats.answers import Answer
from insp.formats.folders import Entry
from insp.formats.inputs import Inputs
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
    listing = folders.pair(Path(given.instance), [Path(name) for name in given.answers])
    files = [path for entry in listing.entries for path in entry.files]
    outputs.require_places(
        {"--csv": given.csv, "--junit": given.junit},
        [*files, given.requirements, given.existing_links],
    )
    work = partial(_compare, Request.of(given), settings)
    rows: list[Judged] = []
    left_out = listing.left_out
    for compared in _compare_all(work, listing.entries, given.jobs):
        rows += compared.rows
        left_out |= compared.left_out
    for path, reason in left_out.items():
        say(printable(f"note: {path} is left out, as {reason}"))
    if not rows:
        raise InvalidInput(f"{given.instance}: it holds no instance")
    write_outputs(given, rows)
    result(jsonio.document(reports.data(rows, left_out)) if given.json else reports.text(rows))
    verdicts = {row.verdict for row in rows}
    return next((code for verdict, code in _WORST_FIRST.items() if verdict in verdicts), Exit.OK)


def write_outputs(given: Namespace, rows: list[Judged]) -> None:
    if given.csv:
        result(reports.as_csv(rows), given.csv)
    if given.junit:
        result(reports.as_junit(rows).decode(), given.junit)


def _compare_all(
    work: Callable[[Entry], Compared], entries: Sequence[Entry], jobs: int
) -> list[Compared]:
    def mention_death(entry: Entry) -> None:
        say(printable(f"note: a worker died on {entry.instance}, which is tried again"))

    done: dict[int, Compared] = {}
    with ExitStack() as stack:
        results: Iterable[tuple[int, Compared | None]] = enumerate(map(work, entries))
        if jobs > 1:
            results = stack.enter_context(closing(workers.each(work, entries, jobs, mention_death)))
        for index, compared in results:
            if compared is None:
                cause = f"{entries[index].instance}: each worker died on it; is memory short?"
                compared = comparison.unjudged(entries[index], "error", cause)
            done[index] = compared
            status.show(f"certified {len(done):,} of {len(entries):,} instances")
    return [done[index] for index in range(len(entries))]


def _compare(request: Request, settings: dict[str, Any], entry: Entry) -> Compared:
    """Read and certify one instance and its answers, with the flags given for the folders."""
    inputs: Inputs  # those of the instance, which is read first

    def read_instance(path: Path) -> Instance:
        nonlocal inputs
        first_answer = next(map(str, entry.files[1:]), None)
        paths = request.paths._replace(instance=str(path), answer=first_answer)
        inputs, instance = replace(request, paths=paths).read_instance()
        return instance

    def read_answer(path: Path, instance: Instance) -> Answer:
        return inputs.read_answer(instance, str(path))

    def with_note(row: Judged, answer: Realization) -> Judged:
        return noted(inputs, row, answer)

    return comparison.compare(entry, read_instance, read_answer, with_note, **settings)


def noted(inputs: Inputs, row: Judged, answer: Realization) -> Judged:
    """Return the row, saying in its message if the tree only approximates the given matrix."""
    if not inputs.record.substitute:
        return row
    return replace(row, message=f"{row.message}; {inputs.record.substitute.note(answer)}")
