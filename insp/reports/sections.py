"""The parts of a campaign's summary: what it covered, and what its result does not vouch for."""

from insp import evidence
from insp.campaign.summary import Summary, Timing
from insp.cases import exhaustive
from insp.cases.features import GROUPS
from insp.cases.untried import untried
from insp.evidence import field, plural, printable, section
from insp.targets.code_coverage import Unrun, never_ran

_REASONS_SHOWN = 5  # for declining; the JSON has them all


def extent(summary: Summary) -> str:
    """Say which instances an exhaustive campaign has run, which is all that it vouches for."""
    plan = summary.plan
    limits = plan.limits
    shard, shards = plan.shard
    share = "all" if shards == 1 else f"share {shard}/{shards}"
    if not summary.complete or exhaustive.is_cut_short(limits, plan.examples):
        share = "only some"
    parts = [
        f"{share} of the instances with {limits.min_terminals} to {limits.max_terminals} terminals"
    ]
    if exhaustive.lacks_nodes(limits):
        parts.append(f"at most {limits.max_nodes} nodes")
    least = 0 if limits.outside else 2
    parts += [
        "other nodes of degree 3 or more",
        f"R(e) from {least} to {limits.max_requirement} and lengths from 1 to {limits.max_length}",
        "up to symmetry",
    ]
    if limits.is_special:
        parts.append(f"within {limits.class_flags()}")
    parts.append("in which each pair requires the most that those R(e) allow")
    if unjudged := summary.tally.cases - summary.tally.judged:
        parts.append(f"but {unjudged:,} of them had no answer that could be judged")
    return ", ".join(parts)


def covered(summary: Summary) -> str:
    """Show the share of the cases with each feature, how they were decided, and the slowest."""
    tally = summary.tally
    lines = ["covered"]
    for group, names in GROUPS.items():
        met = [name for name in names if tally.coverage[name]]
        shares = [f"{name} {_percent(tally.coverage[name] / tally.cases)}" for name in met]
        if shares:
            lines.append(field(group, shares))
    if tally.grounds:
        counts = tally.grounds.most_common()
        lines.append(field("decided by", [f"{g} in {plural(n, 'case')}" for g, n in counts]))
    if tally.why_undecided:
        lines.append(field("undecided", printable(tally.why_undecided).split(", ")))
    if summary.plan.exhaustive:
        lines.append(field("exhaustive", extent(summary).split(", ")))
    if tally.slowest.nodes:
        lines.append(field("slowest", [_timing(tally.slowest)]))
    if tally.smallest_slow:
        size = "{:,} terminals and {:,} nodes".format(*tally.smallest_slow)
        lines.append(field("timed out", [plural(tally.slow, "case"), f"the smallest with {size}"]))
    return "\n".join(lines)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "<1%"


def _timing(timing: Timing) -> str:
    size = f"{plural(timing.terminals, 'terminal')} and {plural(timing.nodes, 'node')}"
    case = f"case {timing.number:,}, with {size}" if timing.number else size
    seconds = f"{timing.seconds:.2g}" if timing.seconds < 10 else f"{timing.seconds:.0f}"
    return f"{seconds} s on {case}"


def sections(summary: Summary) -> list[str]:
    """Show what "no findings" does not vouch for: cases and code that never ran."""
    missing = untried_by_flag(summary)
    blocks = [
        declined(summary),
        section("not tried", missing) if missing else None,
        _unrun_code(summary),
    ]
    return list(filter(None, blocks))


def _unrun_code(summary: Summary) -> str | None:
    """Show the solver's lines that never ran; or if some may have run unseen, say just that."""
    files, blind_spots = never_ran(summary.tally.traced)
    rows = {printable(file.file): _lines_and_branches(file) for file in files}
    has_gaps = any(file.lines or file.branches for file in files)
    if blind_spots and (has_gaps or not rows):
        return section("not seen to run", rows | {"insp cannot see": blind_spots})
    if has_gaps and has_untraced_runs(summary):
        rows["not traced"] = ["the runs that confirm, shrink or vary a case"]
    return section("never ran", rows) if rows else None


def has_untraced_runs(summary: Summary) -> bool:
    """Return whether the solver also ran without tracing, as it does to confirm or vary a case."""
    return bool(summary.findings or summary.known or summary.tally.slow or summary.tally.climbed)


def _lines_and_branches(unrun: Unrun) -> list[str]:
    """List what never ran in one file, with neighbouring lines as ranges."""
    ranges: list[list[int]] = []
    for line in unrun.lines:
        if ranges and ranges[-1][1] == line - 1:
            ranges[-1][1] = line
        else:
            ranges.append([line, line])
    items = [str(first) if first == last else f"{first}-{last}" for first, last in ranges]
    if items:
        noun = "line" if len(unrun.lines) == 1 else "lines"
        items[0] = f"{noun} {items[0]}"
    for start, end in unrun.branches:
        items.append(f"branch {start} to {end if end > 0 else 'the exit'}")
    return items or ["nothing: every line and branch of its functions ran"]


def untried_by_flag(summary: Summary) -> dict[str, list[str]]:
    """Return the kinds of case that were not drawn, under the flag that would draw them."""
    if summary.plan.strategy:
        return {"without --strategy": ["whatever that strategy does not draw"]}
    return untried(summary.plan.limits, summary.plan.exhaustive)


def declined(summary: Summary) -> str | None:
    """Show why the solver declined cases, and if it declined most, how to draw better ones."""
    declines = summary.tally.declines
    if not declines.count:
        return None
    rows = {}
    for place, (reason, count) in enumerate(declines.reasons.most_common(_REASONS_SHOWN)):
        title = plural(count, "case") + " " * place  # equal counts must not share a row
        rows[title] = [printable(reason)]
    if declines.count == summary.tally.cases:
        rows["every case"] = ["say what the solver takes: --only, --max-requirement or --strategy"]
    elif 2 * declines.count > summary.tally.cases:
        advice = "those that it took share no class of --only; draw them with --strategy"
        if flags := declines.suggestion():
            advice = f"all that it took lie within {' '.join(flags)}; add that"
        rows["most cases"] = [advice]
    return section("declined", rows)


def worst_ratio(summary: Summary) -> str | None:
    """Show a heuristic's worst ratio, and how to run its case again."""
    plan = summary.plan
    worst = summary.tally.ratios.worst
    if not worst:
        return None
    size = plural(len(worst.instance.terminals), "terminal")
    rows = {"worst": [f"{evidence.ratio(worst.ratio)} at {size}"]}
    if summary.worst_file:
        rows["saved in"] = [printable(str(summary.worst_file))]
    if summary.worst_file and not plan.target.rerun:
        command = f"{plan.target.replay_command(summary.worst_file)} {plan.limits.class_flags()}"
        rows["replay"] = [printable(command.strip())]
    return section("ratio", rows)
