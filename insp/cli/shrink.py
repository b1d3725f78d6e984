"""Reduce an instance on which a solver fails, keeping the same fault.

for example:
  insp shrink big.json --command './solver' -o small.json
  insp shrink tree.newick --requirement 3 --solver mine:solve
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from certify import InvalidInput
from insp.cli import arguments, outputs, reading, records
from insp.cli.terminal import Exit, result, say, status
from insp.evidence import plural
from insp.strategies import kinds

if TYPE_CHECKING:
    from insp.campaign.findings import Finding
    from insp.targets.judge import Outcome


def configure(parser: ArgumentParser) -> None:
    reading.add_instance(parser, rounds_counts=True)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--output", metavar="FILE", help="also write the result here")
    records.add_target(parser, but="tolerance")
    records.add_class(parser)
    arguments.add_findings(parser, 120)
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp.campaign.findings import Finding
    from insp.campaign.one_case import Listener, shrink_into_finding
    from insp.formats import jsonio
    from insp.reports import findings

    target = records.target(given)
    request = reading.Request.of(given)
    sources = [*request.paths, *outputs.of_campaign(target, None, Path(given.out))]
    outputs.require_places({"-o": given.output}, sources, folder=given.out)
    _, instance = request.read_instance()
    outside = kinds.condition_level(instance) == kinds.OUTSIDE
    limits = records.class_limits(given, outside=outside, existing=bool(instance.existing))
    if limits and not limits.holds(instance):
        raise InvalidInput(f"{given.instance}: it is not among the cases that the flags describe")
    listener = Listener(_saved, _improved, lambda failure: say(findings.unsaved_text(failure)))
    done = shrink_into_finding(
        instance, target, limits, Path(given.out), given.shrink_time, listener, given.budget
    )
    if not isinstance(done, Finding):
        say(f"nothing to shrink: the solver does not fail here; {done.message}")
        if given.json:
            result(jsonio.document({"fault": None, "instance": None}))
        return Exit.UNDECIDED if done.undecided else Exit.OK
    if given.output:
        result(jsonio.write(done.instance), given.output)
    if given.output != "-":
        data = findings.finding_data(done)
        result(jsonio.document(data) if given.json else findings.finding_text(done))
    return Exit.REJECTED


def _saved(finding: "Finding") -> None:
    size = plural(len(finding.instance.terminals), "terminal")
    say(f"{finding.identity.fault} at {size}; saved in {finding.folder}")


def _improved(outcome: "Outcome") -> None:
    status.show(f"shrinking: down to {len(outcome.instance.terminals):,} terminals")
