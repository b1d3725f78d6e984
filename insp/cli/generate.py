"""Write the instances that insp fuzz would run.

for example:
  insp generate --seed 7                              one instance, to standard output
  insp generate --examples 100 --out cases            a file for each
  insp generate --exhaustive --max-terminals 4        all of them, one to a line
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from certify import Instance, InvalidInput
from insp.cases.custom import SEED_CAVEAT
from insp.cases.distinct import Digests, digest
from insp.cli import arguments, records
from insp.cli.terminal import Exit, result, say, status
from insp.evidence import plural

if TYPE_CHECKING:
    from insp.cases.batches import Batch


def configure(parser: ArgumentParser) -> None:
    records.add_limits(parser)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--out", type=Path, metavar="DIR", help="a folder, instead of standard output")
    add("--io", choices=["json", "text"], default="json", help="the format (json)")
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp.cases import exhaustive
    from insp.cases.batches import drawn, spare_draws
    from insp.formats import dimacs, jsonio

    limits = records.limits(given, text=given.io == "text")
    wanted = given.examples
    if given.exhaustive:
        batches: Iterable[Batch] = exhaustive.batches(limits, wanted)
    else:
        say(f"seed {given.seed}")
        if given.strategy:
            say(f"note: with --strategy, a seed draws the same cases {SEED_CAVEAT}")
        # A campaign opens with the simplest case, which on its own would be a poor sample.
        start = 0 if wanted else 1
        wanted = wanted or 1
        batches = drawn(given.strategy or limits, given.seed, wanted + spare_draws(wanted), start)
    if given.out:
        _prepare(given.out)
    elif given.json and given.io == "text":
        say("note: --json has no effect without --out, as the instances take standard output")

    count = 0
    for place, instance in islice(_different(batches), wanted):
        count += 1
        number = place if given.examples else count
        as_json = given.io == "json"
        text = (
            jsonio.write(instance) if as_json else dimacs.write_instance(instance, comments=False)
        )
        if given.out:
            result(text, str(given.out / f"case-{number:06}.{'json' if as_json else 'insp'}"))
            status.show(f"{count:,} instances")
        else:
            result(jsonio.line(instance) if as_json else text)
    if given.out and given.json:
        seed = None if given.exhaustive else given.seed
        result(jsonio.document({"seed": seed, "cases": count, "folder": str(given.out)}))
    if not count and given.strategy:
        raise InvalidInput(f"the strategy {given.strategy.label!r} gave no valid case")
    is_short = not given.exhaustive and count < wanted
    say(
        f"wrote {plural(count, 'instance')}{', as no other different one came' if is_short else ''}"
    )
    return Exit.OK


def _different(batches: Iterable["Batch"]) -> Iterator[tuple[int, Instance]]:
    """Yield each case once, with the number that it has in a campaign."""
    had = Digests()
    for batch in batches:
        for place in range(batch.size):
            instance = batch.instance(place)
            if instance is not None and had.add(digest(instance)):
                yield (batch.start or 0) + place + 1, instance


def _prepare(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"{folder}: cannot be a folder: {error.strerror}") from None
    if any(folder.glob("case-*")):
        raise InvalidInput(f"{folder}: it holds generated cases already; choose another folder")
