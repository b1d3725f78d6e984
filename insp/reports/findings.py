"""One finding, as text and as JSON."""

from typing import Any

from insp import evidence
from insp.campaign.findings import OTHERS, Finding, other_file
from insp.campaign.summary import Seen, Tally
from insp.evidence import field, plural, printable
from insp.formats import jsonio
from insp.shrinking.needs import Needs
from insp.targets.judge import Outcome
from insp.targets.runners import codec_for


def shrinkage(finding: Finding) -> str:
    """Say how large the finding's case is, and how far it was shrunk."""
    before = len(finding.original.terminals)
    after = len(finding.instance.terminals)
    size = plural(after, "terminal")
    if before > after:
        size += f", shrunk from {before:,}"
    return size if finding.shrunk else f"{size}; shrinking stopped early, and is unfinished"


def facts(finding: Finding) -> list[str]:
    """Return the lines on the changes to its case that were run."""
    lines = []
    for place, change in enumerate(finding.passes_if):
        lines.append(field("or if" if place else "passes if", [printable(change["change"])]))
    if topics := [printable(change["topic"]) for change in finding.still_fails]:
        *first, last = topics
        listed = f"{', '.join(first)} or {last}" if first else last
        lines.append(field("still fails", [f"with other {listed}"]))
    return lines


def sightings(seen: Seen, cases: int) -> str:
    """Say when a finding first showed among a campaign's cases, and how often."""
    if seen.first is None:
        return f"in a saved or varied case, and in none of the campaign's {cases:,}"
    if seen.numbered == 1:
        return f"in case {seen.first:,}, and in no other of {cases:,}"
    return f"in case {seen.first:,}, and in {seen.numbered:,} of {cases:,}"


def history(finding: Finding, tally: Tally | None) -> list[str]:
    """Return the lines that only the end of a campaign can give."""
    lines = []
    if tally:
        lines.append(field("first seen", [sightings(tally.seen(finding.key), tally.cases)]))
    if finding.others:
        place = printable(str(finding.folder / OTHERS))
        lines.append(field("other cases", [f"{len(finding.others)}, in {place}"]))
    return lines


def _by_hand(finding: Finding) -> list[str]:
    """Return the lines on how to show the failure to someone who does not have insp."""
    target = finding.target()
    names = ["stream.txt", "input.txt", "instance.json"]  # the nearest to what it read first
    if target.is_milp:
        names = ["model.lp", "model.mps"]
    inputs = [finding.folder / name for name in names if (finding.folder / name).exists()]
    codec = codec_for(target)
    lines = []
    if inputs and target.is_milp:
        about = filter(None, [str(inputs[0]), finding.version])
        lines.append(field("model", list(map(printable, about))))
    if inputs and codec:
        lines.append(field("run", [printable(codec.line.for_shell(str(inputs[0])))]))
    for test in finding.folder.glob("test_*.py"):
        lines.append(field("as a test", [printable(str(test))]))
    if (finding.folder / "proof.json").exists():
        lines.append(field("proof", [printable(str(finding.folder / "proof.json"))]))
    return lines


def finding_text(finding: Finding, tally: Tally | None = None) -> str:
    """Return the whole evidence, with the ``tally`` of its campaign if that has ended."""
    return "\n".join(
        [
            finding.text("report.txt").rstrip(),
            *facts(finding),
            *history(finding, tally),
            field("size", [shrinkage(finding)]),
            field("saved in", [printable(str(finding.folder))]),
            *_by_hand(finding),
            field("replay", [printable(finding.replay)]),
        ]
    )


def in_brief(finding: Finding, tally: Tally) -> str:
    """Return a reminder of a finding whose evidence was printed while the campaign ran."""
    return "\n".join(
        [
            f"{finding.identity.fault}: {printable(finding.message)}",
            *history(finding, tally),
            field("replay", [printable(finding.replay)]),
        ]
    )


def unsaved_text(failure: Outcome) -> str:
    """Return the evidence of a failure that has no folder, with all of its case."""
    assert failure.identity
    run = failure.run
    story = evidence.failure(
        failure.identity.fault,
        failure.message,
        failure.instance,
        run.answer,
        failure.report,
        run.errors,
    )
    return story + field("not saved", [printable(jsonio.line(failure.instance).rstrip())])


def unsaved_data(failure: Outcome) -> dict[str, Any]:
    assert failure.identity
    return {
        "fault": failure.identity.fault,
        "signature": failure.identity.signature,
        "message": failure.message,
        "instance": jsonio.instance_data(failure.instance),
    }


def finding_data(finding: Finding) -> dict[str, Any]:
    others = range(1, len(finding.others) + 1)
    return {
        "fault": finding.identity.fault,
        "signature": finding.signature,
        "message": finding.message,
        "instance": str(finding.folder / "instance.json"),
        "folder": str(finding.folder),
        "terminals": len(finding.instance.terminals),
        "shrunk": finding.shrunk,
        "passes_if": list(finding.passes_if),
        "still_fails": list(finding.still_fails),
        "others": [str(finding.folder / other_file(number)) for number in others],
        "needs": list(finding.phrases),
        "support": _support(finding),
        "also": list(finding.also),
        "solver_version": finding.version or None,
        "replay": finding.replay,
    }


def _support(finding: Finding) -> list[str]:
    """Say for each of ``needs`` how many cases without it were run and did not fail so."""
    tested = [(key, n) for key, n in (finding.needs or Needs()).least if key in finding.without]
    words = Needs(tuple(tested)).phrases(finding.instance)
    counts = {phrase: finding.without[key] for key, phrase in words.items()}
    return [
        f"{plural(counts[phrase], 'case')} without it did not fail so" if counts.get(phrase) else ""
        for phrase in finding.phrases
    ]
