"""What was run beside a shrunk case: single changes to it, and a sample of fresh cases."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from time import monotonic

from certify import Instance
from insp.cases.deadline import TimeUp
from insp.shrinking import changes
from insp.shrinking.changes import Change
from insp.shrinking.probe import Probe
from insp.strategies import kinds
from insp.targets.judge import Outcome

SHOWN = 3  # changes that pass: more would not be read
_TRIED = 24  # changes of one group: in a case that must be large, the rest are more of the same
_VARIED = ("lengths", "requirements", "names", "order")  # topics that "still fails" can name


@dataclass
class Nearby:
    passes_if: list[Change] = field(default_factory=list)
    # For each topic of which every change that was run failed alike, one of those changes.
    still_fails: list[Change] = field(default_factory=list)


def try_changes(probe: Probe, case: Instance) -> Nearby:
    """Run single changes to a failing case, for as long as the probe has time."""
    trial = _Trial(probe, case)
    as_text = probe.judge.target.reads_text
    with suppress(TimeUp):
        for group in changes.groups(case, as_text):
            trial.run(group)
        if not any(trial.passed):
            for group in changes.groups(case, as_text, last_resorts=True):
                trial.run(group)
    unaffected = trial.failed.keys() - trial.mattered
    still_fails = [trial.failed[topic] for topic in _VARIED if topic in unaffected]
    return Nearby(_most_telling(trial.passed), still_fails)


class _Trial:
    """Runs the changes to one case, and sorts them by their results."""

    def __init__(self, probe: Probe, case: Instance) -> None:
        self._probe = probe
        self._tried = {case}
        self._level = kinds.condition_level(case)
        self.passed: list[list[Change]] = []  # by group
        self.failed: dict[str, Change] = {}  # by topic, the first that failed alike
        self.mattered: set[str] = set()  # the topics of which some change did not

    def run(self, group: Iterable[Change]) -> None:
        """Run the changes of one group, until enough have passed."""
        passed: list[Change] = []
        self.passed.append(passed)
        for change in islice(group, _TRIED):
            if len(passed) < SHOWN and self._passes(change):
                passed.append(change)

    def _passes(self, change: Change) -> bool:
        case = change.instance
        if case in self._tried or kinds.condition_level(case) < self._level:
            return False
        self._tried.add(case)
        outcome = self._probe.outcome(case)
        if outcome is None:
            return False
        if outcome.identity == self._probe.failure.identity:
            self.failed.setdefault(change.topic, change)
            return False
        self.mattered.add(change.topic)
        return _passes(outcome) and _passes(self._probe.outcome(case))  # twice, and not by luck


def _passes(outcome: Outcome | None) -> bool:
    """Return whether the answer was certified. A case that is declined or undecided is no pass."""
    return outcome is not None and bool(outcome.report)


def _most_telling(passed: list[list[Change]]) -> list[Change]:
    """Choose one change of each group before a second of any, and keep the groups' order."""
    ranked = sorted(
        (place, number) for number, group in enumerate(passed) for place in range(len(group))
    )
    chosen = sorted((number, place) for place, number in ranked[:SHOWN])
    return [passed[number][place] for number, place in chosen]


@dataclass
class Sample:
    passing: list[Instance] = field(default_factory=list)
    failing: list[Outcome] = field(default_factory=list)  # as the first failure did


def take_sample(
    probe: Probe, cases: Iterable[Instance], repair: Callable[[Instance], Instance], seconds: float
) -> Sample:
    """Run fresh cases, so that even a short campaign records how the solver behaves.

    ``--known`` runs those that passed again, and those that fail may become other cases.
    """
    sample = Sample()
    until = monotonic() + seconds
    with suppress(TimeUp):
        for case in map(repair, cases):
            if monotonic() > until:
                break
            if probe.hangs and probe.may_be_slow_on(case):
                continue
            outcome = probe.outcome(case)
            if _passes(outcome):
                sample.passing.append(case)
            elif outcome is not None and probe.is_alike(outcome):
                sample.failing.append(outcome)
    return sample
