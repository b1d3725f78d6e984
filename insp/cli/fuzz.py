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
from contextlib import ExitStack
from pathlib import Path
from time import monotonic

from certify import Instance, InvalidInput
from insp.cases.custom import SEED_CAVEAT
from insp.cli import arguments, outputs, records
from insp.cli.arguments import seconds, whole
from insp.cli.terminal import Exit, result, say, status
from insp.signals import raise_if_interrupted

_PATIENCE = 10.0  # seconds for which a finding may wait for the summary: a default campaign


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
    from insp import evidence
    from insp.campaign import events, loop
    from insp.campaign.plan import Plan
    from insp.campaign.summary import Summary
    from insp.formats import jsonio
    from insp.reports import findings, junit, page, summary

    target = records.target(given)
    endless = given.examples is None and given.time is None and not given.exhaustive
    plan = Plan(
        target,
        records.limits(given, target.kind, target.reads_text),
        given.seed,
        examples=given.examples,
        seconds=10.0 if endless else given.time,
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
    )
    sources = outputs.of_campaign(
        target, given.strategy and given.strategy.label, plan.out, plan.known
    )
    outputs.require_places({"--junit": given.junit, "--html": given.html}, sources, folder=plan.out)

    ready: dict[str, float] = {}  # findings that wait to be printed, and since when
    shown: dict[str, Instance] = {}

    def show_early(so_far: Summary, seconds_left: float | None) -> None:
        """Print the findings that are ready, unless the end, which can say more, is near."""
        # With --examples, the time left is a guess, and a poor one at the start.
        is_far_off = plan.examples is None and (seconds_left or 0) > _PATIENCE
        for key, since in list(ready.items()):
            if is_far_off or monotonic() - since > _PATIENCE:
                finding = so_far.findings[key]
                say("")
                result(f"{findings.finding_text(finding)}\n\n")
                shown[key] = finding.instance
                del ready[key]

    def listen(event: events.Event) -> None:
        raise_if_interrupted()
        match event:
            case events.Started():
                say(f"seed {plan.seed}, solver {evidence.printable(target.label)}")
                if plan.strategy:
                    say(f"note: with --strategy, a seed draws the same cases {SEED_CAVEAT}")
            case events.Note(text):
                say(f"note: {text}")
            case events.FindingSaved(finding):
                size = evidence.plural(len(finding.instance.terminals), "terminal")
                say(f"found {finding.identity.fault} at {size}; saved in {finding.folder}")
            case events.FindingFinished(finding) if not given.json:
                ready[finding.key] = monotonic()
            case events.Progressed(so_far, None, rate, seconds_left):
                show_early(so_far, seconds_left)
                status.show(summary.live(so_far, rate, seconds_left))
            case events.Progressed(so_far, best) if best:
                status.show(f"shrinking: down to {len(best.instance.terminals)} terminals")

    def print_summary() -> None:
        if given.json:
            result(jsonio.document(summary.data(done)))
            return
        if done.findings:
            say("")
        result(summary.text(done, shown, given.verbose))

    done = loop.run(plan, listen)
    with ExitStack() as reports:  # each is written even if another cannot be; the files first
        if done.tally.cases or done.findings or done.unsaved or not done.error:
            reports.callback(print_summary)
        if given.html:
            reports.callback(lambda: result(page.write(done), given.html))
        if given.junit:
            reports.callback(lambda: result(junit.write(done).decode(), given.junit))
    if done.error:
        raise done.error

    if done.findings:
        return Exit.REJECTED
    if done.interrupted:
        return Exit.INTERRUPTED
    if not done.tally.cases:
        raise InvalidInput("no case was run; give more --time or --examples, or fewer shards")
    return Exit.OK if done.is_clean else Exit.UNDECIDED
