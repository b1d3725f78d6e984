"""Find and shrink a planted bug in this process, as a campaign would in several."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from benchmarks.bugs.record import PlantedBug
from certify import Instance, Realization
from insp.cases.batches import Batch, drawn
from insp.cases.defaults import limits_for
from insp.shrinking.shrink import SECONDS
from insp.shrinking.triage import shrink_failure
from insp.targets import crashes
from insp.targets.judge import Judge, Outcome
from insp.targets.run import Answered, Crashed, Run
from insp.targets.runners import in_process
from insp.targets.target import Target
from strategies.limits import Limits

Solve = Callable[[Instance], Realization]
BUDGET = 500  # the cases within which each bug of the set planted should be found


class _Reached(BaseException):
    """Ends shrinking, and carries the outcome that has the fewest terminals."""


def judge_of(solve: Solve) -> Judge:
    """Return a judge that calls the solver in this process, as planted bugs do not hang."""

    def run(instance: Instance, timeout: float) -> Run:
        try:
            return Run(Answered(solve(instance)))
        except Exception as error:
            return Run(Crashed(crashes.of_exception(error)))

    judge = Judge(Target())
    judge.runner = in_process(run)
    return judge


def limits_of(bug: PlantedBug) -> Limits:
    """Return the limits within which a bug shows."""
    return limits_for("", wide="wide" in bug.tags)


@lru_cache(maxsize=2000)
def _instances(batch: Batch) -> list[Instance]:
    """Return a batch's cases, which are drawn once for all bugs."""
    return list(batch.instances())


def first_failure(judge: Judge, batches: Iterable[Batch]) -> tuple[int, Outcome] | None:
    """Return the number of the first case that fails and its outcome, or None."""
    cases = (instance for batch in batches for instance in _instances(batch))
    for count, instance in enumerate(cases, 1):
        outcome = judge.run_once(instance, quick=True)
        if outcome.identity:
            return count, outcome
    return None


def fewest_reached(
    bug: PlantedBug, judge: Judge, failure: Outcome, seconds: float = SECONDS
) -> Outcome:
    """Shrink a failure, and stop at the bug's fewest terminals, as to go on would be in vain."""

    def stop_at_fewest(outcome: Outcome) -> None:
        if len(outcome.instance.terminals) <= bug.fewest:
            raise _Reached(outcome)

    try:
        stop_at_fewest(failure)
        return shrink_failure(judge, failure, limits_of(bug), seconds, stop_at_fewest).outcome
    except _Reached as reached:
        return reached.args[0]


def cases_to_find(solve: Solve, seed: int, outside: bool = False) -> int | None:
    """Return the number of the first case that fails, or None after twice the budget."""
    found = first_failure(judge_of(solve), drawn(limits_for("", outside=outside), seed, 2 * BUDGET))
    return found[0] if found else None
