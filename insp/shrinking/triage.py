"""From a failure to the evidence of a finding: shrink it, confirm it, and run what lies near it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from time import monotonic

from certify import Instance
from insp.cases.batches import ROUND, Drawn, Source
from insp.cases.deadline import TimeUp
from insp.cases.distinct import Digests, digest
from insp.cases.kind import kind_of
from insp.shrinking import passes, shrink
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.shrinking.changes import Change
from insp.shrinking.custom import shrink_by_strategy
from insp.shrinking.facts import Nearby, Sample, take_sample, try_changes
from insp.shrinking.needs import Needs
from insp.shrinking.passes.names import tidy
from insp.shrinking.probe import Probe
from insp.shrinking.reducer import Reducer
from insp.shrinking.sequences import SequenceReducer
from insp.shrinking.study import learn_needs
from insp.strategies import Domain, Limits
from insp.targets.judge import FLAKY_HANG, Judge, Outcome

Improved = Callable[[Outcome], None]
_SAMPLE_SEED = 2**40  # which no campaign is likely to have
# Shares of the time. What reducing leaves goes to the changes, then the study, then the sample.
_REDUCING = 0.6
_REDUCING_IF_FLAKY = 0.9  # nothing else is run for such a failure
_SAMPLING = 0.15


class Depth(Enum):
    """How far a failure is shrunk."""

    THOROUGH = auto()  # with a search for a way out of a local minimum
    PASSES = auto()  # by the passes alone, and with no sample: enough for a finding's other cases
    NONE = auto()  # an earlier campaign has shrunk it, so only the changes are run again


@dataclass(frozen=True)
class Shrunk:
    """The smallest failure that was found, and what was run beside it."""

    outcome: Outcome
    finished: bool = False  # and not stopped by its time limit
    needs: Needs | None = None  # None if it was not shrunk, or is flaky
    without: dict[str, int] = field(default_factory=dict)  # as in ``study.Learnt``
    nearby: Nearby = field(default_factory=Nearby)
    sample: Sample = field(default_factory=Sample)
    needs_earlier: bool = False  # it fails whenever it follows the outcome's earlier cases


def shrink_failure(
    judge: Judge,
    failure: Outcome,
    limits: Domain | None,
    seconds: float,
    improved: Improved = lambda outcome: None,
    *,
    avoided: Callable[[Outcome], bool] = lambda outcome: False,
    origin: Drawn | None = None,
    depth: Depth = Depth.THOROUGH,
    budget: Budget = FULL_BUDGET,
) -> Shrunk:
    """Find the smallest failure with this signature within ``limits``, in so many seconds.

    It never becomes a failure that is ``avoided``. If it has an ``origin`` in a user's strategy, it
    is shrunk within that.
    """
    if not seconds:
        return Shrunk(failure)
    deadline = monotonic() + seconds
    if failure.identity and failure.identity.is_flaky:
        shrunk = _shrink_sequence(judge, failure, limits, deadline, improved, origin)
        if shrunk or failure.identity == FLAKY_HANG:  # which no case shows alone
            return shrunk or Shrunk(failure)
    probe = Probe(judge, failure, limits, deadline - monotonic(), avoided)
    if depth is Depth.NONE:
        nearby = Nearby() if origin else try_changes(probe, failure.instance)
        return Shrunk(failure, finished=True, nearby=nearby)
    if origin:
        return _shrink_within_strategy(probe, origin, seconds, improved)
    return _shrink_case(probe, seconds, improved, depth, budget)


def _shrink_case(
    probe: Probe, seconds: float, improved: Improved, depth: Depth, budget: Budget
) -> Shrunk:
    """Reduce one case, run its single changes, learn its needs, and sample fresh cases."""
    trail, finished = _reduce(probe, seconds, improved, depth, budget)
    if probe.flaky:
        return _confirmed(probe, trail, Shrunk(trail[-1], finished))
    original = probe.failure.instance
    smallest = trail[-1].instance
    repair = kind_of(original).domain_of(original, probe.limits).repair
    nearby = try_changes(probe, smallest)
    needs, without = learn_needs(smallest, original, probe.fails, repair, budget)
    sample = Sample()
    if depth is Depth.THOROUGH:
        fresh = _fresh_cases(_drawable(probe.limits, original))
        sample = take_sample(probe, fresh, repair, _SAMPLING * seconds)
    return _confirmed(probe, trail, Shrunk(trail[-1], finished, needs, without, nearby, sample))


def _reduce(
    probe: Probe, seconds: float, improved: Improved, depth: Depth, budget: Budget
) -> tuple[list[Outcome], bool]:
    """Return ever smaller failures, and whether the last is the end of the way."""
    trail = [probe.failure]

    def note(case: Instance) -> None:
        trail.append(replace(probe.latest, instance=case))
        # A hang under the short limit is not confirmed, so Ctrl-C must not keep it.
        if probe.latest.instance == case and not probe.hangs:
            improved(probe.latest)

    share = _REDUCING_IF_FLAKY if probe.flaky else _REDUCING
    reducer = Reducer(probe.failure.instance, probe.fails, share * seconds, note, probe.limits)
    finished = False
    with suppress(TimeUp):
        if depth is Depth.THOROUGH:
            sizes = probe.limits if isinstance(probe.limits, Limits) else None
            finished = shrink.minimize(reducer, seconds, sizes, budget)
        else:
            passes.reduce(reducer)
            finished = True
    reducer.deadline = probe.deadline
    with suppress(TimeUp):
        tidy(reducer)
    return trail, finished


def _confirmed(probe: Probe, trail: list[Outcome], result: Shrunk) -> Shrunk:
    """Fall back on a larger failure if the smallest does not repeat in a fresh process."""
    if outcome := probe.confirmed(trail[-1]):
        return replace(result, outcome=outcome)
    halfway = trail[len(trail) // 2]
    return Shrunk(probe.confirmed(halfway) or probe.failure)


def _shrink_within_strategy(
    probe: Probe, origin: Drawn, seconds: float, improved: Improved
) -> Shrunk:
    """Run no change to the case, since there is no telling whether the solver would take it."""
    smallest, finished = shrink_by_strategy(probe, origin, improved)
    result = Shrunk(smallest, finished)
    if not probe.flaky:
        fresh = _fresh_cases(origin.source)
        sample = take_sample(probe, fresh, lambda case: case, _SAMPLING * seconds)
        needs = Needs.untested(smallest.instance, probe.failure.instance)
        result = replace(result, needs=needs, sample=sample)
    return _confirmed(probe, [probe.failure, probe.failure, smallest], result)


def _shrink_sequence(
    judge: Judge,
    failure: Outcome,
    limits: Domain | None,
    deadline: float,
    improved: Improved,
    origin: Drawn | None,
) -> Shrunk | None:
    """Shrink the cases that lead up to a flaky failure. Returns None if they are not its cause."""
    given = {*failure.earlier, failure.instance}

    def admits(case: Instance) -> bool:
        if case in given:
            return True
        return not origin and (limits is None or limits.holds(case))

    fresh = None if origin else _drawable(limits, failure.instance)
    sequence = SequenceReducer(judge, failure, deadline, improved, admits, fresh)
    if not sequence.repeats():
        return None
    finished = False
    with suppress(TimeUp):
        sequence.reduce()
        finished = True
    # The reducer accepts a sequence only if its last case has passed alone.
    alone = Change("it is the first case that the process gets", sequence.best.instance, "order")
    return Shrunk(sequence.best, finished, nearby=Nearby([alone]), needs_earlier=True)


def _drawable(limits: Domain | None, case: Instance) -> Limits:
    """Return the limits within which to draw fresh cases. Without sizes, they follow the case."""
    return limits if isinstance(limits, Limits) else kind_of(case).limits_like(case)


def _fresh_cases(source: Source) -> Iterator[Instance]:
    """Yield one round of different cases, which the campaign itself does not draw."""
    seen = Digests()
    for case in Drawn(source, _SAMPLE_SEED, 0, ROUND).instances():
        if seen.add(digest(case)):
            yield case
