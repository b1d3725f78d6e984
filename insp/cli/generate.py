"""Write the instances that insp fuzz would run.

for example:
  insp generate --seed 7                              one instance, to standard output
  insp generate --examples 100 --out cases            a file for each
  insp generate --exhaustive --max-terminals 4        all of them, one to a line
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from certify import InvalidInput
from insp.cli import arguments, records
from insp.cli.terminal import Exit, result, say, status
from insp.evidence import plural


def configure(parser: ArgumentParser) -> None:
    records.add_limits(parser)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--out", type=Path, metavar="DIR", help="a folder, instead of standard output")
    add("--io", choices=["json", "text"], default="json", help="the format (json)")
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp.cases import exhaustive
    from insp.cases.batches import Batch, Drawn, drawn
    from insp.formats import dimacs, jsonio

    limits = records.limits(given, text=given.io == "text")
    if given.exhaustive:
        batches: Iterable[Batch] = exhaustive.batches(limits, given.examples)
    else:
        say(f"seed {given.seed}")
        # A campaign opens with the simplest case, which on its own would be a poor sample.
        source = given.strategy or limits
        lone = [Drawn(source, given.seed, 1, 1)]
        batches = drawn(source, given.seed, given.examples) if given.examples else lone
    if given.out:
        _prepare(given.out)
    elif given.json and given.io == "text":
        say("note: --json has no effect without --out, as the instances take standard output")

    count = 0
    for count, instance in enumerate((i for batch in batches for i in batch.instances()), 1):
        as_json = given.io == "json"
        text = (
            jsonio.write(instance) if as_json else dimacs.write_instance(instance, comments=False)
        )
        if given.out:
            result(text, str(given.out / f"case-{count:06}.{'json' if as_json else 'insp'}"))
            status.show(f"{count:,} instances")
        else:
            result(jsonio.line(instance) if as_json else text)
    if given.out and given.json:
        seed = None if given.exhaustive else given.seed
        result(jsonio.document({"seed": seed, "cases": count, "folder": str(given.out)}))
    say(f"wrote {plural(count, 'instance')}")
    return Exit.OK


def _prepare(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(f"{folder}: cannot be a folder: {error.strerror}") from None
    if any(folder.glob("case-*")):
        raise InvalidInput(f"{folder}: it holds generated cases already; choose another folder")
