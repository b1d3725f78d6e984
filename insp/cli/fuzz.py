"""Generate instances, run a solver on them, certify its answers, and shrink what fails.

for example:
  insp fuzz                                        the built-in solver, for ten seconds
  insp fuzz --solver mine:solve --examples 5000    a Python function
  insp fuzz --command './solver' --io text         any program
  insp fuzz --command './solver' --wide            every valid case, however large or odd
  insp fuzz --solver mine:solve --only binary      a solver for one class of instances
  insp fuzz --solver mine:greedy --ratio 2         a heuristic that promises a ratio
  insp fuzz --solver highs --html report.html      a MILP solver on its stock settings
  insp fuzz --command 'cbc {model.lp} solve solution {solution}'
  insp fuzz --time 3600 --jobs auto --shard 2/8    one machine of eight
  insp fuzz --exhaustive --max-terminals 5         every small instance
"""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from certify import Instance, InvalidInput
from insp.cli import arguments, outputs, records
from insp.cli.arguments import seconds, whole
from insp.cli.terminal import Exit, result, say

if TYPE_CHECKING:
    from insp.campaign.plan import Plan
    from insp.campaign.summary import Summary

_DEFAULT_SECONDS = 10.0  # long enough for most bugs, and short enough to wait for


def configure(parser: ArgumentParser) -> None:
    records.add_target(parser)
    records.add_limits(parser)
    add = arguments.group(parser, arguments.CAMPAIGN).add_argument
    add(
        "--time",
        type=seconds,
        metavar="SECONDS",
        help="how long to search (10, if nothing else ends it)",
    )
    add("--jobs", type=records.jobs, default=1, metavar="N|auto", help="local processes (1)")
    add("--shard", type=_shard, default=(1, 1), metavar="I/N", help="run the I-th of N shares")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--max-findings", type=whole(1), metavar="N", help="stop at so many findings")
    add(
        "--known",
        type=Path,
        metavar="DIR",
        help="a folder of findings whose bugs do not fail the run",
    )
    add("--no-coverage", action="store_true", help="do not trace the lines of a Python solver")
    arguments.add_findings(parser, 30)
    arguments.add_json(parser)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("--verbose", action="store_true", help="also say what was covered, and what never ran")
    add("--junit", metavar="FILE", help="also write JUnit XML")
    add("--html", metavar="FILE", help="also write a page with pictures")


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,6})/(\d{1,6})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise ArgumentTypeError(f"{text} is not I/N with I from 1 to N")
    return int(match[1]), int(match[2])


def run(given: Namespace) -> Exit:
    from insp.campaign import loop
    from insp.cli.progress import Progress

    plan = _plan(given)
    strategy = given.strategy and given.strategy.label
    sources = outputs.of_campaign(plan.target, strategy, plan.out, plan.known)
    outputs.require_places({"--junit": given.junit, "--html": given.html}, sources, folder=plan.out)
    progress = Progress(plan, prints_findings=not given.json)
    done = loop.run(plan, progress.listen)
    _write_reports(given, done, progress.shown)
    if done.error:
        raise done.error
    if done.findings:
        return Exit.REJECTED
    if done.interrupted:
        return Exit.INTERRUPTED
    if not done.tally.cases:
        raise InvalidInput("no case was run; give more --time or --examples, or fewer shards")
    return Exit.OK if done.is_clean else Exit.UNDECIDED


def _plan(given: Namespace) -> "Plan":
    from insp.campaign.plan import Plan

    target = records.target(given)
    endless = given.examples is None and given.time is None and not given.exhaustive
    return Plan(
        target,
        records.limits(given, target.kind, target.reads_text),
        given.seed,
        examples=given.examples,
        seconds=_DEFAULT_SECONDS if endless else given.time,
        out=Path(given.out),
        exhaustive=given.exhaustive,
        jobs=given.jobs,
        scheduler=given.scheduler,
        shard=given.shard,
        max_findings=given.max_findings,
        known=given.known,
        shrink_seconds=given.shrink_time,
        traced=not given.no_coverage,
        strategy=given.strategy,
        budget=given.budget,
    )


def _write_reports(given: Namespace, done: "Summary", shown: Mapping[str, Instance]) -> None:
    """Write the files and then the summary, each even if another cannot be written."""
    from insp.formats import jsonio
    from insp.reports import junit, page, summary

    def print_summary() -> None:
        if given.json:
            result(jsonio.document(summary.data(done)))
            return
        if done.findings:
            say("")
        result(summary.text(done, shown, given.verbose))

    with ExitStack() as reports:  # which runs them last to first
        if done.tally.cases or done.findings or done.unsaved or not done.error:
            reports.callback(print_summary)
        if given.html:
            reports.callback(lambda: result(page.write(done), given.html))
        if given.junit:
            reports.callback(lambda: result(junit.write(done).decode(), given.junit))
