"""A replay: which saved cases a solver takes, under which settings, and running them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from typing import NamedTuple

from certify import Instance, InvalidInput
from insp.campaign.replay import Case, Trial
from insp.strategies import Domain
from insp.targets.judge import Judge, Outcome, in_own_terms
from insp.targets.target import Target


class Replayed(NamedTuple):
    case: Case
    trial: Trial  # the one that fails, or else one that proves the least
    outcome: Outcome


@dataclass(frozen=True)
class Replay:
    root: Path  # the file or folder that was named
    configure: Callable[[Target], Target]  # puts the user's flags over a finding's settings
    names_solver: bool  # and so does not use those that the findings name
    limits: Domain | None  # the classes that the solver is said to take
    note: Callable[[str], None]

    def select(self, cases: Sequence[Case]) -> list[Case]:
        """Return the cases that apply to the solver, with a note on each that does not."""
        applying = [case for case in cases if self._has_solver(case)]
        taken = list(filter(None, map(self._within_limits, applying)))
        if len(taken) < len(applying):
            share = f"{len(applying) - len(taken):,} of {len(applying):,} cases"
            self.note(f"{share} are left out, as the solver does not take them")
        return taken

    def _has_solver(self, case: Case) -> bool:
        """Return False for a heuristic's worst case, if only the built-in solver would run it."""
        if self.names_solver or not case.is_worst_ratio or case.path == self.root:
            return True
        self.note(f"{case.path} is left out, as it needs --solver or --command")
        return False

    def _takes(self, instance: Instance) -> bool:
        if self.limits is None:
            return True
        return self.limits.allows_requirements(instance) and self.limits.takes(instance)

    def _within_limits(self, case: Case) -> Case | None:
        """Return the case without the instances that the solver does not take, if any is left."""
        trials = []
        for trial in case.trials:
            earlier = trial.earlier and list(filter(self._takes, trial.earlier))
            if self._takes(trial.instance):
                trials.append(trial._replace(earlier=earlier))
        if not trials:
            return None
        if len(trials) < len(case.trials):
            share = f"{len(case.trials) - len(trials):,} of the {len(case.trials):,} cases"
            self.note(f"{share} of {case.path} are left out, as the solver does not take them")
        return replace(case, trials=tuple(trials))

    def target_for(self, case: Case) -> Target:
        """Return the solver that the flags name, with what they leave out from the finding."""
        base = Target()
        if case.rules and not self.names_solver and not case.is_worst_ratio:
            base = case.rules.recorded_target()
        elif case.rules:  # the same question, put to another solver
            recorded = case.rules.target()
            base = Target(fractional=recorded.fractional, ratio=recorded.ratio)
        target = self.configure(base)
        if case.is_worst_ratio and target.ratio is None and case.path != self.root:
            self.note(f"{case.path} names no ratio, so any passes; give --ratio to hold it to one")
            target = replace(target, ratio=inf)
        has_classes = self.limits or (case.rules and case.rules.case_flags)
        if has_classes or case.is_worst_ratio:
            return replace(target, smoke_cases=())  # the usual ones may not be for this solver
        return target

    def run(self, cases: Sequence[Case], announce: Callable[[str], None]) -> Iterator[Replayed]:
        """Run the cases in turn. ``announce`` is told the label of each solver as it starts."""
        judges: dict[Target, Judge] = {}
        with ExitStack() as stack:
            for case in cases:
                target = self.target_for(case)
                if target not in judges:
                    if all(other.label != target.label for other in judges):
                        announce(target.label)
                    judges[target] = Judge(target)
                    stack.enter_context(closing(judges[target].runner))
                    _check_set_up(judges[target], case)
                trial, outcome = case.run_trials(judges[target])
                yield Replayed(case, trial, in_own_terms(outcome, target))


def _check_set_up(judge: Judge, case: Case) -> None:
    """Refuse a solver that fails on the simplest instances, unless it answers the given one.

    A command may well do that, if it only prints an answer that was saved.
    """
    try:
        judge.runner.check_set_up()
    except InvalidInput:
        if judge.target.command is None:
            raise
        answer = judge.runner.run(case.trials[0].instance, judge.target.timeout).answer
        if answer is None or not answer.links:
            raise


def trial_to_debug(case: Case, target: Target) -> Replayed:
    """Run a case in a process of its own, to learn which of its trials fails; else the first."""
    judge = Judge(target)
    with closing(judge.runner):
        trial, outcome = case.run_trials(judge)
    return Replayed(case, trial if outcome.identity else case.trials[0], outcome)
