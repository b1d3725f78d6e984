"""The end of a campaign, as text and as JSON."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from certify import Instance
from insp import __version__, evidence
from insp.campaign.findings import Finding
from insp.campaign.summary import Seen, Summary
from insp.cases import exhaustive
from insp.cases.features import GROUPS
from insp.cases.untried import untried
from insp.evidence import WIDTH, field, plural, printable, section
from insp.reports.findings import (
    finding_data,
    finding_text,
    in_brief,
    sightings,
    unsaved_data,
    unsaved_text,
)
from insp.targets.tracing import Unrun, never_ran

_SIZE_FLAGS = ("--max-", "--min-")


def headline(summary: Summary) -> str:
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
    """Why it was cut short, in a line."""
    error = summary.error
    return None if error is None else str(error).partition("\n")[0] or type(error).__name__


def extent(summary: Summary) -> str:
    """What an exhaustive campaign entitles its user to say."""
    plan, tally = summary.plan, summary.tally
    limits, (shard, shards) = plan.limits, plan.shard
    share = "all" if shards == 1 else f"share {shard}/{shards}"
    if not summary.complete or exhaustive.is_cut_short(limits, plan.examples):
        share = "only some"
    least = 0 if limits.outside else 2
    parts = [
        f"{share} of the instances with {limits.min_terminals} to {limits.max_terminals} terminals",
        *([f"at most {limits.max_nodes} nodes"] if exhaustive.lacks_nodes(limits) else []),
        "other nodes of degree 3 or more",
        f"R(e) from {least} to {limits.max_requirement} and lengths from 1 to {limits.max_length}",
        "up to symmetry",
        *([f"within {limits.class_flags()}"] if limits.is_special else []),
        "in which each pair requires the most that those R(e) allow",
    ]
    if unjudged := tally.cases - tally.judged:
        parts.append(f"but {unjudged:,} of them had no answer that could be judged")
    return ", ".join(parts)


def live(summary: Summary, rate: float, seconds_left: float | None) -> str:
    """The line that a terminal shows while the search goes on."""
    line = f"{headline(summary).partition(', ')[0]}, {rate:,.{0 if rate >= 10 else 1}f} a second"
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
        blocks += [_covered(summary), worst_ratio(summary), *sections(summary)]
    elif tally.cases:
        blocks += [worst_ratio(summary), _declined(summary)]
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
    files, missed = never_ran(tally.arcs)
    unrun = sum(len(file.lines) for file in files)
    if unrun and not missed and not _has_untraced_runs(summary):
        missing.append(f"{plural(unrun, 'line')} of the solver")
    if missing:
        lines.append(f"not tried: {', '.join(missing)}; --verbose says more")
    return lines


def _untried_in_brief(summary: Summary) -> list[str]:
    """Name the flags that would draw more. Those that the user has set need no list."""
    flags = list(_untried(summary))
    more = [flag for flag in flags if flag.startswith("--") and not flag.startswith(_SIZE_FLAGS)]
    if len(more) < len(flags):
        return ["cases beyond your flags", *more]
    return more


def _covered(summary: Summary) -> str:
    tally, lines = summary.tally, ["covered"]
    for group, names in GROUPS.items():
        shares = {
            name: tally.coverage[name] / tally.cases for name in names if tally.coverage[name]
        }
        items = [f"{name} {n:.0%}" if n >= 0.01 else f"{name} <1%" for name, n in shares.items()]
        if items:
            lines.append(field(group, items))
    if tally.grounds:
        counts = tally.grounds.most_common()
        lines.append(field("decided by", [f"{g} in {plural(n, 'case')}" for g, n in counts]))
    if tally.why_undecided:
        lines.append(field("undecided", printable(tally.why_undecided).split(", ")))
    if summary.plan.exhaustive:
        lines.append(field("exhaustive", extent(summary).split(", ")))
    seconds, number, terminals, nodes = tally.slowest
    if nodes:
        size = f"{plural(terminals, 'terminal')} and {plural(nodes, 'node')}"
        case = f"case {number:,}, with {size}" if number else size
        lines.append(
            field(
                "slowest",
                [f"{seconds:.2g} s on {case}" if seconds < 10 else f"{seconds:.0f} s on {case}"],
            )
        )
    if tally.smallest_slow:
        size = "{:,} terminals and {:,} nodes".format(*tally.smallest_slow)
        lines.append(field("timed out", [plural(tally.slow, "case"), f"the smallest with {size}"]))
    return "\n".join(lines)


def sections(summary: Summary) -> list[str]:
    """What "no findings" does not vouch for: cases that were not drawn, and code that never ran."""
    blocks = list(filter(None, [_declined(summary)]))
    if missing := _untried(summary):
        blocks.append(section("not tried", missing))
    files, missed = never_ran(summary.tally.arcs)
    rows = {printable(u.file): _unrun(u) for u in files}
    if rows and not (missed and any(u.lines or u.branches for u in files)):
        if _has_untraced_runs(summary) and any(u.lines or u.branches for u in files):
            rows["not traced"] = ["the runs that confirm, shrink or vary a case"]
        blocks.append(section("never ran", rows))
    elif missed:
        blocks.append(section("not seen to run", rows | {"insp cannot see": missed}))
    return blocks


def _has_untraced_runs(summary: Summary) -> bool:
    return bool(summary.findings or summary.known or summary.tally.slow or summary.tally.climbed)


def _untried(summary: Summary) -> dict[str, list[str]]:
    if summary.plan.strategy:
        return {"without --strategy": ["whatever that strategy does not draw"]}
    return untried(summary.plan.limits, summary.plan.exhaustive)


def _declined(summary: Summary) -> str | None:
    declines, cases = summary.tally.declines, summary.tally.cases
    if not declines.count:
        return None
    common = declines.reasons.most_common(5)
    rows = {
        plural(count, "case") + " " * i: [printable(why)] for i, (why, count) in enumerate(common)
    }
    if declines.count == cases:
        rows["every case"] = ["say what the solver takes: --only, --max-requirement or --strategy"]
    elif 2 * declines.count > cases:
        flags = " ".join(declines.suggestion())
        rows["most cases"] = [
            f"all that it took lie within {flags}; add that"
            if flags
            else "those that it took share no class of --only; draw them with --strategy"
        ]
    return section("declined", rows)


def worst_ratio(summary: Summary) -> str | None:
    if not (worst := summary.tally.ratios.worst):
        return None
    size = plural(len(worst.instance.terminals), "terminal")
    rows = {"worst": [f"{evidence.ratio(worst.ratio)} at {size}"]}
    if summary.worst_file:
        rows["saved in"] = [printable(str(summary.worst_file))]
        if not (plan := summary.plan).target.rerun:
            command = (
                f"{plan.target.replay_command(summary.worst_file)} {plan.limits.class_flags()}"
            )
            rows["replay"] = [printable(command.strip())]
    return section("ratio", rows)


def _unrun(unrun: Unrun) -> list[str]:
    runs: list[list[int]] = []
    for line in unrun.lines:
        if runs and runs[-1][1] == line - 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    items = [str(a) if a == b else f"{a}-{b}" for a, b in runs]
    if items:
        items[0] = f"{'lines' if unrun.lines[1:] else 'line'} {items[0]}"
    items += [f"branch {a} to {b if b > 0 else 'the exit'}" for a, b in unrun.branches]
    return items or ["nothing: every line and branch of its functions ran"]


def _seen_data(seen: Seen) -> dict[str, Any]:
    return {"hits": seen.hits, "first_case": seen.first, "failing_cases": seen.numbered}


def data(summary: Summary) -> dict[str, Any]:
    tally = summary.tally
    files, missed = never_ran(tally.arcs)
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
        "untried": _untried(summary),
        "slowest": tally.slowest._asdict() if tally.slowest.nodes else None,
        "never_ran": [] if missed else unrun,
        "not_seen": {"files": unrun, "cannot_see": missed} if missed else None,
    }
