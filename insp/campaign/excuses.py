"""The findings that a campaign was given with ``--known``, and what each still excuses."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from certify import Instance, InvalidInput
from insp.campaign import findings
from insp.campaign.findings import UNACCEPTED, Finding
from insp.campaign.known import Bound, Scope
from insp.campaign.plan import Plan
from insp.campaign.tasks import Recheck, Rechecked
from insp.formats import jsonio
from insp.formats.files import located
from insp.shrinking.triage import Shrunk
from insp.targets.judge import Outcome


class Excuses:
    """Holds the scope of each known finding, which may narrow or grow during the campaign."""

    def __init__(self, plan: Plan, note: Callable[[str], None]) -> None:
        self._plan = plan
        self._note = note
        if plan.known and not plan.known.is_dir():
            raise InvalidInput(f"{plan.known}: there is no such folder of known findings")
        listed = [findings.load(f) for f in findings.folders(plan.known)] if plan.known else []
        self._unaccepted = [f for f in listed if (f.folder / UNACCEPTED).exists()]
        self.findings = {f.key: f for f in listed if f not in self._unaccepted}
        self._scopes = {key: finding.scope for key, finding in self.findings.items()}

    @property
    def scopes(self) -> tuple[Scope, ...]:
        return tuple(self._scopes.values())

    def rechecks(self) -> list[Recheck]:
        """Say which findings excuse little or nothing, and return a check of each of the others."""
        for finding in self._unaccepted:
            self._note(
                f"{finding.folder} is not known just because a campaign saved it there; "
                f"to accept it, delete its {UNACCEPTED}"
            )
        checks = []
        for finding in self.findings.values():
            if finding.scope.bounds or finding.scope.on_trial:
                checks.append(self._recheck(finding))
            else:
                self._note(f"{finding.folder} was never shrunk, so it excuses only its own cases")
        return checks

    def _recheck(self, finding: Finding) -> Recheck:
        with located(str(finding.folder / "finding.json")):
            passed = [jsonio.instance_from(change.get("instance")) for change in finding.passes_if]
        passed += finding.listed("passing.json")
        return Recheck(finding.scope, self._witnesses(finding), self._runnable(passed, finding))

    def _runnable(self, cases: Iterable[Instance], finding: Finding) -> tuple[Instance, ...]:
        if self._plan.strategy and finding.is_foreign_to(self._plan.test):
            return ()  # two strategies may have one label
        return tuple(case for case in cases if self._plan.may_run(case, finding.case_flags))

    def _witnesses(self, finding: Finding) -> frozenset[Instance]:
        """Return cases that pass once the bug is mended: shrunk ones, if the limits allow any."""
        shrunk = self._runnable([finding.instance, *(o.instance for o in finding.others)], finding)
        return frozenset(shrunk or self._runnable(finding.cases(), finding))

    def narrow(self, key: str, rechecked: Rechecked) -> None:
        """Stop excusing what the solver no longer does, or all if it has got worse."""
        scope = self._scopes[key]
        finding = self.findings[key]
        if rechecked.regression:
            del self._scopes[key]
            self._note(f"{key} excuses nothing: a case that passed when it was saved now fails")
        elif rechecked.mended and rechecked.mended == self._witnesses(finding):
            self._scopes[key] = replace(scope, bounds=(), on_trial=None)
            if finding.label == self._plan.target.label:
                self._note(f"{key} excuses no new failure, as its own case now passes")
        elif not finding.identity.frames:  # which bound a crash, whichever case it is
            bounds = tuple(bound for bound in scope.bounds if bound.case not in rechecked.mended)
            self._scopes[key] = replace(scope, bounds=bounds)

    def covering(self, failure: Outcome) -> str | None:
        """Return the key of a finding that excuses the failure."""
        return next((scope.key for scope in self.scopes if scope.covers(failure)), None)

    def may_cover(self, failure: Outcome) -> bool:
        return any(scope.may_cover(failure) for scope in self.scopes)

    def try_shrunk(self, failure: Outcome, shrunk: Shrunk) -> str | None:
        """Return the key of an older finding to whose like the failure has shrunk.

        For the rest of the campaign, that one excuses such failures without shrinking them.
        """
        case = shrunk.outcome.instance
        if shrunk.needs is None:
            return None
        for scope in self.scopes:
            if scope.may_cover(failure) and scope.shrinks_to_its_like(case, shrunk.needs):
                bound = Bound(case, shrunk.needs.down_to(failure.instance))
                self._scopes[scope.key] = replace(scope, bounds=(*scope.bounds, bound))
                return scope.key
        return None

    def explain_refusal(self, failure: Outcome) -> None:
        """Say why a failure that looks like a known one is not excused."""
        for scope in self.scopes:
            if not scope.looks_like(failure):
                continue
            if scope.is_outdone_by(failure):
                self._note(f"{scope.key} does not excuse an answer that is so much further off")
            elif scope.bounds or scope.on_trial:
                self._note(f"{scope.key} does not excuse a failure that is so unlike its own cases")
