"""What ``insp fuzz`` prints while its campaign runs."""

from time import monotonic

from certify import Instance
from insp.campaign import events
from insp.campaign.plan import Plan
from insp.campaign.summary import Summary
from insp.cases.custom import SEED_CAVEAT
from insp.cli.terminal import result, say, status
from insp.evidence import plural, printable
from insp.reports import findings, summary
from insp.signals import raise_if_interrupted

_PATIENCE = 10.0  # seconds for which a finding may wait for the summary: a default campaign


class Progress:
    """Turns a campaign's events into messages, the status line and early findings."""

    def __init__(self, plan: Plan, prints_findings: bool) -> None:
        self.shown: dict[str, Instance] = {}  # the case of each finding that has been printed
        self._plan = plan
        self._prints_findings = prints_findings
        self._ready: dict[str, float] = {}  # findings that wait to be printed, and since when

    def listen(self, event: events.Event) -> None:
        raise_if_interrupted()
        match event:
            case events.Started():
                say(f"seed {self._plan.seed}, solver {printable(self._plan.target.label)}")
                if self._plan.strategy:
                    say(f"note: with --strategy, a seed draws the same cases {SEED_CAVEAT}")
            case events.Note(text):
                say(f"note: {text}")
            case events.FindingSaved(finding):
                size = plural(len(finding.instance.terminals), "terminal")
                say(f"found {finding.identity.fault} at {size}; saved in {finding.folder}")
            case events.FindingFinished(finding) if self._prints_findings:
                self._ready[finding.key] = monotonic()
            case events.Progressed(so_far, None, rate, seconds_left):
                self._show_early(so_far, seconds_left)
                status.show(summary.live(so_far, rate, seconds_left))
            case events.Progressed(_, best) if best:
                status.show(f"shrinking: down to {len(best.instance.terminals)} terminals")

    def _show_early(self, so_far: Summary, seconds_left: float | None) -> None:
        """Print the findings that are ready, unless the end, which can say more, is near."""
        # With --examples, the time left is a guess, and a poor one at the start.
        is_far_off = self._plan.examples is None and (seconds_left or 0) > _PATIENCE
        for key, since in list(self._ready.items()):
            if is_far_off or monotonic() - since > _PATIENCE:
                finding = so_far.findings[key]
                say("")
                result(f"{findings.finding_text(finding)}\n\n")
                self.shown[key] = finding.instance
                del self._ready[key]
