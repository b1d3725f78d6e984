"""What a campaign is asked to do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
from math import inf
from pathlib import Path
from time import monotonic
from typing import Any

from certify import Instance, InvalidInput
from certify.problem import nearest
from insp.cases import exhaustive
from insp.cases.batches import ROUND, Batch, Drawn, drawn, spare_draws
from insp.cases.custom import NO_LIMITS, CustomStrategy
from insp.cases.deadline import TimeUp, ending_at
from insp.cases.defaults import limits_for
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.shrinking.shrink import SECONDS
from insp.strategies import Domain, Limits
from insp.targets.target import SETTINGS, Target, keyword_of

_FIRST_ROUNDS = 10  # a strategy that gives no case in so many is of no use in a campaign either
_FIRST_SECONDS = 5.0  # allowed however short --time is, as they include the imports


@dataclass(frozen=True)
class Plan:
    target: Target
    limits: Limits
    seed: int
    examples: int | None = None  # over all shards
    seconds: float | None = None  # of search; shrinking comes on top
    out: Path = Path("insp-findings")
    exhaustive: bool = False
    jobs: int = 1
    scheduler: str | None = None
    shard: tuple[int, int] = (1, 1)
    max_findings: int | None = None
    known: Path | None = None
    shrink_seconds: float = SECONDS
    saved_beyond_limits: bool = True  # try this solver's findings whatever the limits
    traced: bool = False  # measure which lines of a Python target run
    campaign: str = ""  # shards with the same one share their findings
    strategy: CustomStrategy | None = None  # instead of the limits
    test: str = ""  # the pytest test that runs it, whose findings are its own
    budget: Budget = FULL_BUDGET  # for shrinking

    def __post_init__(self) -> None:
        """Refuse flags that clash, and give the target smoke cases that it is said to take."""
        usual = limits_for(self.target.kind, scaled=self.target.reads_text)
        if self.strategy and (self.exhaustive or self.limits != usual):
            raise InvalidInput(NO_LIMITS)
        simplest = self.target.smoke_cases
        if self.strategy:
            simplest = self._first_cases(self.strategy)
        else:
            simplest = smoke_cases_within(self.limits, simplest)
        object.__setattr__(self, "target", replace(self.target, smoke_cases=simplest))

    def _first_cases(self, strategy: CustomStrategy) -> tuple[Instance, ...]:
        """Draw two cases for the set-up check. A strategy that filters may need several rounds."""
        cause = f"it gave no valid case in {_FIRST_ROUNDS} rounds of draws"
        try:
            with ending_at(monotonic() + max(_FIRST_SECONDS, self.seconds or inf)):
                for number in range(_FIRST_ROUNDS):
                    batch = Drawn(strategy, self.seed, number * ROUND, 2)
                    if cases := tuple(dict.fromkeys(batch.instances())):
                        return cases
        except TimeUp:
            cause = "it gave no two cases in time; give more --time"
        raise InvalidInput(f"the strategy {strategy.label!r} cannot be used: {cause}")

    @cached_property
    def quota(self) -> int:
        """How many different cases this shard is to run; 0 if no number was asked for."""
        if self.examples is None or self.exhaustive:
            return 0
        if self.shard[1] == 1:
            return self.examples
        return sum(batch.size for batch in self.batches())

    @property
    def case_flags(self) -> str:
        """The flags that say which cases the target takes, if not all."""
        return f"--strategy {self.strategy.label}" if self.strategy else self.limits.class_flags()

    @property
    def known_limits(self) -> Limits | None:
        """The limits; or None if there is no telling whether a new case is asked for."""
        return None if self.strategy else self.limits

    def may_run(self, saved: Instance, case_flags: str, beyond_limits: bool = False) -> bool:
        """Return whether the target takes a case that was saved under these flags."""
        if self.strategy:
            return case_flags == self.case_flags
        return self.limits.holds(saved) or (beyond_limits and self.limits.takes(saved))

    def limits_for_shrinking(self, case: Instance) -> Limits | None:
        """Return the campaign's limits, stretched if this is a saved case beyond them."""
        if self.strategy:
            return None
        return self.limits if self.limits.holds(case) else self.limits.stretched_to(case)

    def batches(self) -> Iterator[Batch]:
        """Yield this shard's batches: every so-many-th of the whole campaign's."""
        batches: Iterator[Batch] = drawn(self.strategy or self.limits, self.seed, self.examples)
        if self.exhaustive:
            batches = exhaustive.batches(self.limits, self.examples)
        return islice(batches, self.shard[0] - 1, None, self.shard[1])

    def spare_batches(self, used: int, count: int) -> Iterator[Drawn]:
        """Yield so many cases in place of repeats. Each shard has a stretch of its own for that."""
        spare = spare_draws(self.examples or 0)
        first = (self.examples or 0) + (self.shard[0] - 1) * spare
        end = first + min(used + count, spare)
        return drawn(self.strategy or self.limits, self.seed, end, first + used)


def smoke_cases_within(limits: Domain, simplest: tuple[Instance, ...]) -> tuple[Instance, ...]:
    """Change the cases of the set-up check into ones that the solver is said to take."""
    if limits.min_terminals > 2:
        names = [f"t{i}" for i in range(limits.min_terminals)]
        path = [(u, v, 1) for u, v in pairwise(names)]
        simplest = (Instance(path, names, [(u, v, 2) for u, v, _ in path]),)
    return tuple(map(limits.conformed, simplest)) if limits.is_special else simplest


def target_and_limits(solver: str, keywords: Mapping[str, Any]) -> tuple[Target, Limits]:
    """Return the target and the limits that keywords describe. They are named as the flags."""
    settings = {keyword_of(setting): setting.name for setting in SETTINGS}
    limits = list(Limits.defaults())
    for key in keywords.keys() - {*settings, *limits}:
        raise TypeError(f"there is no keyword {key!r}{nearest(key, [*settings, *limits])}")
    target = Target(solver, **{settings[k]: v for k, v in keywords.items() if k in settings})
    given = {key: value for key, value in keywords.items() if key in limits}
    return target, limits_for(target.kind, **given, scaled=target.reads_text)
