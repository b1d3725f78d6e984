"""Reduce an instance on which a solver fails, keeping the same fault.

for example:
  insp shrink big.json --command './solver' -o small.json
  insp shrink tree.newick --requirement 3 --solver mine:solve
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from certify import InvalidInput
from insp.cli import arguments, outputs, records
from insp.cli.terminal import Exit, result, say, status
from insp.strategies import kinds

if TYPE_CHECKING:
    from insp.targets.judge import Outcome


def configure(parser: ArgumentParser) -> None:
    arguments.add_instance(parser, rounds_counts=True)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--output", metavar="FILE", help="also write the result here")
    records.add_target(parser, but="tolerance")
    records.add_class(parser)
    arguments.add_findings(parser, 120)
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp import evidence
    from insp.campaign.plan import simplest_within
    from insp.campaign.store import Store
    from insp.formats import jsonio
    from insp.reports import findings
    from insp.shrinking.triage import Shrunk, shrink_failure
    from insp.targets.judge import Judge

    target = records.target(given)
    sources = [*arguments.inputs(given), *outputs.of_campaign(target, None, Path(given.out))]
    outputs.require_places({"-o": given.output}, sources, folder=given.out)
    instance = arguments.instance(given)
    outside = kinds.condition_level(instance) == 0
    limits = records.class_limits(given, outside=outside, existing=bool(instance.existing))
    if limits and not limits.holds(instance):
        raise InvalidInput(f"{given.instance}: it is not among the cases that the flags describe")
    if limits:
        target = replace(target, smoke_cases=simplest_within(limits, target.smoke_cases))
    store = Store(Path(given.out), target, None, case_flags=limits.class_flags() if limits else "")
    judge = Judge(target)
    with closing(judge.runner):
        judge.runner.check_set_up()
        best = failure = judge.run_confirmed(instance)
        if not failure.identity:
            say(f"nothing to shrink: the solver does not fail here; {failure.message}")
            if given.json:
                result(jsonio.document({"fault": None, "instance": None}))
            return Exit.UNDECIDED if failure.undecided else Exit.OK
        with _shown_if_unsaved(failure):
            finding = store.save_anew(failure)
        size = evidence.plural(len(instance.terminals), "terminal")
        say(f"{failure.identity.fault} at {size}; saved in {finding.folder}")

        def improved(outcome: "Outcome") -> None:
            nonlocal best
            best = outcome
            status.show(f"shrinking: down to {len(outcome.instance.terminals):,} terminals")

        try:
            done = shrink_failure(judge, failure, limits, given.shrink_time, improved)
        except KeyboardInterrupt:
            done = Shrunk(best)
        with _shown_if_unsaved(done.outcome):
            finding = store.add(finding, failure, done)
    if given.output:
        result(jsonio.write(finding.instance), given.output)
    if given.output != "-":
        data = findings.finding_data(finding)
        result(jsonio.document(data) if given.json else findings.finding_text(finding))
    return Exit.REJECTED


@contextmanager
def _shown_if_unsaved(failure: "Outcome") -> Iterator[None]:
    from insp.reports.findings import unsaved_text

    try:
        yield
    except (InvalidInput, OSError):
        say(unsaved_text(failure))
        raise
