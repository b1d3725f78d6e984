"""What a campaign has done so far."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from certify import Instance, Report
from insp.campaign.declines import Declines
from insp.campaign.findings import Finding
from insp.campaign.known import OffBy
from insp.campaign.plan import Plan
from insp.campaign.ratios import Ratios
from insp.cases.kind import kind_of
from insp.targets.code_coverage import Coverage
from insp.targets.judge import Outcome


class Timing(NamedTuple):
    seconds: float
    number: int  # of the case among those drawn, or 0
    terminals: int
    nodes: int


_UNTIMED = Timing(0, 0, 0, 0)
_REASON_LENGTH = 300  # characters: three lines of the summary


class Seen(NamedTuple):
    """How often the failures of one finding have shown."""

    hits: int = 0  # failing cases of any kind: saved ones too, and those tried for a worse ratio
    numbered: int = 0  # those among the campaign's own cases
    first: int | None = None  # the number of the first of these
    off_by: OffBy = OffBy()  # of the worst answer

    @classmethod
    def of(cls, failure: Outcome, number: int | None) -> "Seen":
        return cls(1, 0 if number is None else 1, number, OffBy.of(failure))

    def plus(self, other: "Seen") -> "Seen":
        return Seen(
            self.hits + other.hits,
            self.numbered + other.numbered,
            min(filter(None, (self.first, other.first)), default=None),
            self.off_by.or_worse(other.off_by),
        )


@dataclass
class Tally:
    """Counts and extremes over some cases. Workers make them, and the campaign adds them up."""

    cases: int = 0
    judged: int = 0  # answers that were certified or rejected
    ilp_checked: int = 0
    undecided: int = 0
    why_undecided: str = ""  # of the first
    slow: int = 0  # ran out of time, and was not blamed for it
    smallest_slow: tuple[int, int] | None = None  # its terminals and nodes
    slowest: Timing = _UNTIMED  # among those that got an answer
    coverage: Counter[str] = field(default_factory=Counter)
    grounds: Counter[str] = field(default_factory=Counter)  # of the verdicts on cost
    failures: dict[str, Seen] = field(default_factory=dict)  # by the key of their finding
    traced: Coverage = field(default_factory=Coverage)
    declines: Declines = field(default_factory=Declines)
    ratios: Ratios = field(default_factory=Ratios)
    climbed: int = 0  # more cases, which were tried for a worse ratio

    @property
    def judged_few(self) -> bool:
        """Whether most cases ended with no verdict."""
        return 2 * self.judged < self.cases

    def count(self, outcome: Outcome, number: int | None) -> None:
        """Count one case, which has this number if it is among the campaign's own."""
        instance = outcome.instance
        self.cases += 1
        self.coverage.update(kind_of(instance).features(instance))
        if outcome.undecided:
            self.undecided += 1
            case = f"case {number:,}: " if number else ""
            self.why_undecided = self.why_undecided or case + outcome.message[:_REASON_LENGTH]
        if outcome.declined:
            self.declines.decline(instance, outcome.message)
        if outcome.ratio is not None:
            self.ratios.note(outcome.ratio, instance)
            self.ratios.plot(outcome.ratio, instance)
        if outcome.report is not None:
            self._count_report(outcome.report)
            if not outcome.cold:
                sizes = _counts(instance)
                self.slowest = max(self.slowest, Timing(outcome.seconds, number or 0, *sizes))

    def _count_report(self, report: Report) -> None:
        if report.verdict != "undecided":
            self.judged += 1
        if report.ilp_optimum is not None:
            self.ilp_checked += 1
        if report.grounds:
            self.grounds[report.grounds] += 1

    def count_slow(self, case: Instance) -> None:
        self.add(Tally(slow=1, smallest_slow=_counts(case)))

    def count_failures(self, key: str, seen: Seen) -> None:
        self.failures[key] = self.seen(key).plus(seen)

    def seen(self, key: str) -> Seen:
        return self.failures.get(key, Seen())

    def add_discoveries(self, other: "Tally") -> None:
        """Add what other cases have found, without counting those cases."""
        for key, seen in other.failures.items():
            self.count_failures(key, seen)
        self.ratios.add(other.ratios)
        self.traced.add(other.traced)

    def add(self, other: "Tally") -> None:
        self.add_discoveries(other)
        self.cases += other.cases
        self.climbed += other.climbed
        self.judged += other.judged
        self.ilp_checked += other.ilp_checked
        self.undecided += other.undecided
        self.why_undecided = self.why_undecided or other.why_undecided
        self.slow += other.slow
        sizes = filter(None, (self.smallest_slow, other.smallest_slow))
        self.smallest_slow = min(sizes, default=None)
        self.declines.add(other.declines)
        self.slowest = max(self.slowest, other.slowest)
        self.coverage.update(other.coverage)
        self.grounds.update(other.grounds)


@dataclass
class Summary:
    """All that the reports of a campaign are made from."""

    plan: Plan
    tally: Tally = field(default_factory=Tally)
    replayed: int = 0  # saved cases, which the tally leaves out
    drawn: int = 0  # the campaign's cases, and the draws that gave none or one that it had had
    findings: dict[str, Finding] = field(default_factory=dict)  # by key
    known: dict[str, Finding] = field(default_factory=dict)  # met again, and excused
    unsaved: list[Outcome] = field(default_factory=list)  # failures that could not be written
    worst_file: Path | None = None  # a small instance that has the worst ratio
    seconds: float = 0.0
    complete: bool = False  # every planned case was run
    interrupted: bool = False
    error: BaseException | None = None  # what cut it short, other than an interruption

    @property
    def is_clean(self) -> bool:
        """Whether it ran to its end, judged something, and found nothing."""
        ended = not (self.interrupted or self.error)
        return ended and self.tally.judged > 0 and not self.findings

    @property
    def ran_dry(self) -> bool:
        """Whether most draws gave no new case, or the cases that were asked for were not there."""
        is_short = self.complete and self.tally.cases < self.plan.quota
        return is_short or 2 * self.tally.cases < self.drawn


def _counts(case: Instance) -> tuple[int, int]:
    """Count a case's terminals and nodes."""
    kind = kind_of(case)
    return kind.terminals(case), kind.nodes(case)
