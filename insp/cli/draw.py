"""Draw an instance and an answer with what is wrong with it, or a finding.

for example:
  insp draw tree.newick --requirement 3 -o tree.svg
  insp draw instance.json answer.json -o answer.png
  insp draw insp-findings/infeasible-9451 -o finding.svg
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify import InvalidInput
from insp.cli import arguments, outputs, reading
from insp.cli.certify import judge
from insp.cli.terminal import Exit
from insp.formats.output import write_file


def configure(parser: ArgumentParser) -> None:
    reading.add_instance(parser, rounds_counts=True)
    add = parser.add_argument
    add("realization", nargs="?", metavar="ANSWER", help="without one, the requirements are drawn")
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--output", required=True, metavar="FILE", help="ending in .svg or .png")
    arguments.add_fractional(parser)
    arguments.add_time_limit(parser)
    parser.set_defaults(all_pairs=None, ilp=None, ratio=None)


def run(given: Namespace) -> Exit:
    from insp.campaign import findings
    from insp.reports import picture

    kind = Path(given.output).suffix.lower().removeprefix(".")
    if kind not in ("svg", "png"):
        raise InvalidInput(f"{given.output}: end the name in .svg or .png")
    request = reading.Request.of(given, given.realization)
    outputs.require_places({"-o": given.output}, request.paths, prints=False)
    if Path(given.instance, "finding.json").exists() and not given.realization:
        write_file(given.output, picture.of_finding(findings.load(Path(given.instance)), kind))
        return Exit.OK
    inputs, instance = request.read_instance(bare=not given.realization)
    answer = inputs.read_answer(instance).realization if given.realization else None
    report = None if answer is None else judge(given, instance, answer)
    write_file(given.output, picture.render(instance, answer, report, kind, given.fractional))
    return Exit.OK
