"""Which failures a finding stands for, and so which ``--known`` excuses. In doubt it does not."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from certify import Instance
from certify.arithmetic import Number
from insp.cases.kind import kind_of
from insp.shrinking.needs import Needs
from insp.shrinking.traits import SPECIAL_CASES
from insp.targets.judge import Identity, Outcome


class OffBy(NamedTuple):
    """How wrong an answer is: the links that a cut lacks, or the excess cost in longest edges."""

    links: int = 0
    millionths: int = 0  # of the requirement, or of the cost

    @classmethod
    def of(cls, failure: Outcome) -> "OffBy":
        report = failure.report
        if report is None or report.cost is None:
            return cls()
        witness = report.witness or {}
        unit = kind_of(failure.instance).longest_edge(failure.instance) or 1
        if report.fault == "infeasible":
            return cls._between(witness["capacity"], witness["required"], 1)
        if report.fault == "wrong-cost":
            return cls._between(witness["claimed"], report.cost, unit)
        if report.fault == "suboptimal" and report.lower_bound is not None:
            return cls._between(report.cost, report.lower_bound, unit)
        return cls()

    @classmethod
    def _between(cls, given: Number, right: Number, unit: Number) -> "OffBy":
        error = abs(Fraction(given - right))
        larger = max(abs(Fraction(given)), Fraction(right)) or 1
        return cls(ceil(error / unit), ceil(10**6 * error / larger))

    def or_worse(self, other: "OffBy") -> "OffBy":
        return OffBy(*map(max, self, other))

    def is_far_beyond(self, other: "OffBy") -> bool:
        """Compare by both measures: one bug is off by a few links, or by a share, at every scale.

        The margins let a later campaign meet a somewhat worse failure of the same bug.
        """
        return self.links > 4 * other.links + 4 and 2 * self.millionths > 3 * other.millionths


class Bound(NamedTuple):
    """A shrunk case, and the traits that a failure must have to pass for one of its kind."""

    case: Instance
    needs: Needs


@dataclass(frozen=True)
class Scope:
    """The failures that one finding stands for. It is plain data, and travels to every worker."""

    key: str  # the finding's
    identities: frozenset[Identity]  # one, unless an earlier release saved it
    bounds: tuple[Bound, ...] = ()
    cases: frozenset[Instance] = frozenset()  # its own, which need meet no bound
    off_by: OffBy | None = None  # of the worst answer that was seen
    # Those of crashes that were saved without frames, as the release of that time wrote them.
    signatures: frozenset[str] = frozenset()
    # An earlier release's bounds are missing or too narrow. A failure that meets these wider needs
    # is shrunk, and then ``shrinks_to_its_like`` decides.
    on_trial: Bound | None = None

    def looks_like(self, failure: Outcome) -> bool:
        """Return whether the failure has this finding's fault and signature."""
        if failure.identity in self.identities:
            return True
        crash = failure.run.crash
        if crash is None or failure.identity is None or failure.identity.fault != "crash":
            return False
        return not self.signatures.isdisjoint([crash.signature, *crash.older_signatures])

    def covers(self, failure: Outcome) -> bool:
        if not self.looks_like(failure) or self.is_outdone_by(failure):
            return False
        return failure.instance in self.cases or self.needs_met_by(failure.instance) is not None

    def needs_met_by(self, case: Instance) -> Needs | None:
        return next((needs for _, needs in self.bounds if needs.met_by(case)), None)

    def is_outdone_by(self, failure: Outcome) -> bool:
        return self.off_by is not None and OffBy.of(failure).is_far_beyond(self.off_by)

    def may_cover(self, failure: Outcome) -> bool:
        """Return whether shrinking the failure could show it to be one of this finding's."""
        if self.on_trial is None or not self.looks_like(failure):
            return False
        return self.on_trial.needs.met_by(failure.instance) and not self.is_outdone_by(failure)

    def shrinks_to_its_like(self, shrunk: Instance, needs: Needs) -> bool:
        """Return whether a shrunk failure, with these needs, passes for the finding's own case."""
        assert self.on_trial
        own = self.on_trial.case
        foreign = needs.unusual - Needs.measured(own).unusual - SPECIAL_CASES
        return not foreign and not _is_well_below(shrunk, own)


def _is_well_below(shrunk: Instance, own: Instance) -> bool:
    """Return whether a case is smaller than a better shrinker alone could account for.

    That gains a terminal in four or five, and not half of everything else.
    """
    kind = kind_of(own)
    if 4 * kind.terminals(shrunk) < 3 * kind.terminals(own):
        return True
    return kind.bulk(own) > 0 and 2 * kind.bulk(shrunk) <= kind.bulk(own)
