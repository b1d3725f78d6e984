"""Make a finding of one instance that the user has, with no search around it."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from certify import Instance
from insp.campaign.findings import Finding
from insp.campaign.plan import smoke_cases_within
from insp.campaign.store import Store, shown_if_unsaved
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.shrinking.triage import Shrunk, shrink_failure
from insp.strategies import Domain
from insp.targets.judge import Judge, Outcome
from insp.targets.target import Target


@dataclass(frozen=True)
class Listener:
    """What the caller is told along the way."""

    saved: Callable[[Finding], None]  # as it was given
    improved: Callable[[Outcome], None]
    unsaved: Callable[[Outcome], None]  # just before the error that says why


def shrink_into_finding(
    instance: Instance,
    target: Target,
    limits: Domain | None,
    out: Path,
    seconds: float,
    listener: Listener,
    budget: Budget = FULL_BUDGET,
) -> Finding | Outcome:
    """Return the finding, or the outcome if the solver does not fail on the instance.

    Ctrl-C ends the shrinking, and keeps the smallest failure so far.
    """
    case_flags = ""
    if limits:
        target = replace(target, smoke_cases=smoke_cases_within(limits, target.smoke_cases))
        case_flags = limits.class_flags()
    store = Store(out, target, None, case_flags=case_flags)
    judge = Judge(target)
    with closing(judge.runner):
        judge.runner.check_set_up()
        failure = judge.run_confirmed(instance)
        if not failure.identity:
            return failure
        with shown_if_unsaved(failure, listener.unsaved):
            finding = store.save_anew(failure)
        listener.saved(finding)
        best = failure

        def improved(outcome: Outcome) -> None:
            nonlocal best
            best = outcome
            listener.improved(outcome)

        try:
            shrunk = shrink_failure(judge, failure, limits, seconds, improved, budget=budget)
        except KeyboardInterrupt:
            shrunk = Shrunk(best)
        with shown_if_unsaved(shrunk.outcome, listener.unsaved):
            return store.add(finding, failure, shrunk)
