"""The end of a campaign, as text and as JSON."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from certify import Instance
from insp import __version__
from insp.campaign.findings import Finding
from insp.campaign.summary import Seen, Summary
from insp.cases.features import GROUPS
from insp.evidence import WIDTH, plural, printable, section
from insp.reports.findings import (
    finding_data,
    finding_text,
    in_brief,
    sightings,
    unsaved_data,
    unsaved_text,
)
from insp.reports.sections import (
    covered,
    declined,
    extent,
    has_untraced_runs,
    sections,
    untried_by_flag,
    worst_ratio,
)
from insp.targets.code_coverage import never_ran

_SIZE_FLAGS = ("--max-", "--min-")


def headline(summary: Summary) -> str:
    """Return the result in one line."""
    tally = summary.tally
    found = [plural(len(summary.findings), "finding")] if summary.findings else []
    if summary.unsaved:
        found.append(f"{plural(len(summary.unsaved), 'failure')} that could not be saved")
    parts = [f"{' and '.join(found) or 'no findings'} in {plural(tally.cases, 'case')}"]
    if summary.ran_dry:
        parts.append(f"the only different ones in {plural(summary.drawn, 'draw')}")
    parts.append(f"{tally.ilp_checked:,} also checked by the ILP")
    for number, what in (
        (tally.undecided, "undecided"),
        (tally.declines.count, "declined"),
        (tally.slow, "slow (timed out only once, or on a large case)"),
        (tally.climbed, "more tried for the worst ratio"),
        (summary.replayed, "saved before and run first"),
        (len(summary.known), "known and excused"),
    ):
        if number:
            parts.append(f"{number:,} {what}")
    if tally.judged_few:
        judged = f"only {plural(tally.judged, 'answer')}" if tally.judged else "no answer"
        parts.append(f"but {judged} could be judged")
    line = ", ".join(parts)
    if summary.error:
        return f"cut short: {line}"
    return f"interrupted: {line}" if summary.interrupted else line


def cause(summary: Summary) -> str | None:
    """Say in a line why the campaign was cut short, if it was."""
    error = summary.error
    return None if error is None else str(error).partition("\n")[0] or type(error).__name__


def live(summary: Summary, rate: float, seconds_left: float | None) -> str:
    """Return the line that a terminal shows while the search goes on."""
    found = headline(summary).partition(", ")[0]
    decimals = 0 if rate >= 10 else 1
    line = f"{found}, {rate:,.{decimals}f} a second"
    if seconds_left is None:
        return line
    left = f"{seconds_left:.0f} s" if seconds_left < 120 else f"{seconds_left / 60:.0f} min"
    return f"{line}, {left} left"


def text(summary: Summary, shown: Mapping[str, Instance], verbose: bool) -> str:
    """Return the findings, what was not tried, and the result; with ``verbose``, everything.

    ``shown`` has the case of each finding whose evidence has been printed already.
    """
    tally = summary.tally
    blocks: list[str | None] = []
    for key, finding in summary.findings.items():
        is_shown = shown.get(key) == finding.instance
        blocks.append(in_brief(finding, tally) if is_shown else finding_text(finding, tally))
    blocks += map(unsaved_text, summary.unsaved)
    if summary.known:
        rows = {
            printable(finding.folder.name): [f"first {sightings(tally.seen(key), tally.cases)}"]
            for key, finding in summary.known.items()
        }
        blocks.append(section("known", rows))
    last_lines = [f"{headline(summary)} ({summary.seconds:.1f} s)"]
    if tally.cases and verbose:
        blocks += [covered(summary), worst_ratio(summary), *sections(summary)]
    elif tally.cases:
        blocks += [worst_ratio(summary), declined(summary)]
        last_lines[:0] = _reservations(summary)
    return "\n\n".join([*filter(None, blocks), "\n".join(last_lines)])


def _reservations(summary: Summary) -> list[str]:
    """Return a line for each thing that the result does not vouch for."""
    tally = summary.tally
    lines = []
    if summary.plan.exhaustive:
        lines.append(textwrap.fill(f"exhaustive: {extent(summary)}", WIDTH, subsequent_indent="  "))
    if tally.why_undecided:
        lines.append(f"undecided: {printable(tally.why_undecided)}")
    missing = _untried_in_brief(summary)
    files, missed = never_ran(tally.traced)
    unrun = sum(len(file.lines) for file in files)
    if unrun and not missed and not has_untraced_runs(summary):
        missing.append(f"{plural(unrun, 'line')} of the solver")
    if missing:
        lines.append(f"not tried: {', '.join(missing)}; --verbose says more")
    return lines


def _untried_in_brief(summary: Summary) -> list[str]:
    """Name the flags that would draw more.

    Size flags and the entries "without --x" mostly undo the user's own choice, so they become one
    phrase.
    """
    flags = list(untried_by_flag(summary))
    more = [flag for flag in flags if flag.startswith("--") and not flag.startswith(_SIZE_FLAGS)]
    if len(more) < len(flags):
        return ["cases beyond your flags", *more]
    return more


def _seen_data(seen: Seen) -> dict[str, Any]:
    return {"hits": seen.hits, "first_case": seen.first, "failing_cases": seen.numbered}


def data(summary: Summary) -> dict[str, Any]:
    """Return the summary as ``--json`` gives it."""
    tally = summary.tally
    files, missed = never_ran(tally.traced)
    unrun = [asdict(file) for file in files]

    def listed(findings: Iterable[Finding]) -> list[dict[str, Any]]:
        return [finding_data(finding) | _seen_data(tally.seen(finding.key)) for finding in findings]

    return {
        "seed": summary.plan.seed,
        "version": __version__,
        "solver": summary.plan.target.label,
        "cases": tally.cases,
        "drawn": summary.drawn,
        "ilp_checked": tally.ilp_checked,
        "judged": tally.judged,
        "decided_by": dict(tally.grounds.most_common()),
        "undecided": tally.undecided,
        "why_undecided": tally.why_undecided or None,
        "declined": tally.declines.count,
        "why_declined": dict(tally.declines.reasons.most_common()),
        "worst_ratio": tally.ratios.worst and tally.ratios.worst.ratio,
        "worst_instance": summary.worst_file and str(summary.worst_file),
        "climbed": tally.climbed,
        "slow": tally.slow,
        "replayed": summary.replayed,
        "seconds": round(summary.seconds, 2),
        "complete": summary.complete,
        "interrupted": summary.interrupted,
        "error": cause(summary),
        "findings": listed(summary.findings.values()),
        "unsaved": [unsaved_data(failure) for failure in summary.unsaved],
        "known": listed(summary.known.values()),
        "coverage": {g: {name: tally.coverage[name] for name in GROUPS[g]} for g in GROUPS},
        "untried": untried_by_flag(summary),
        "slowest": tally.slowest._asdict() if tally.slowest.nodes else None,
        "never_ran": [] if missed else unrun,
        "not_seen": {"files": unrun, "cannot_see": missed} if missed else None,
    }
