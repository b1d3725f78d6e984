"""Batches of cases. A drawn batch is a few numbers, from which any worker gets the same cases.

A campaign's cases are one endless sequence, which depends only on the limits and the seed. Each run
of Hypothesis gives a *round* of them, and a batch is a stretch of one round.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from random import Random

from certify import Instance
from insp.cases.copies import near_copy
from insp.cases.custom import CustomStrategy
from insp.cases.drawing import run_strategy
from insp.strategies import Limits, public

Source = Limits | CustomStrategy
ROUND = 100
EXAMPLES = ROUND + 4  # that Hypothesis is asked for, as a few come twice
_COPY_EVERY = 10  # so often a case is a near copy of the one before, and in the same batch
# Up to which case a batch has which size. Small ones let workers and shards share a short campaign.
_SIZES = ((8, 1), (20, 2), (100, 5), (500, 10), (2000, 25))


def seed_of_round(seed: int, number: int) -> int:
    return int.from_bytes(sha256(f"{seed}/{number}".encode()).digest())


@lru_cache(maxsize=4)
def _round(source: Source, seed: int, number: int) -> list[Instance]:
    """Distinct cases. Hypothesis always begins with the simplest, which only the first keeps."""
    examples: list[Instance] = []
    arguments = seed_of_round(seed, number), EXAMPLES, examples.append
    if isinstance(source, CustomStrategy):
        source.run(*arguments)
    else:
        run_strategy(public.whole_instances(source), *arguments)
    distinct = list(dict.fromkeys(examples))
    cases = distinct[1:] if number and distinct[1:] else distinct
    cases = [cases[i % len(cases)] for i in range(ROUND)]  # narrow limits run out
    if isinstance(source, Limits):
        random = Random(seed_of_round(seed, number))
        for place in range(_COPY_EVERY - 1, ROUND, _COPY_EVERY):
            cases[place] = near_copy(cases[place - 1], source, random) or cases[place]
    return cases


@dataclass(frozen=True)
class Drawn:
    source: Source
    seed: int
    start: int  # the cases before it in the campaign
    size: int

    @property
    def round(self) -> int:
        return self.start // ROUND

    def instances(self) -> list[Instance]:
        start = self.start % ROUND
        return _round(self.source, self.seed, self.round)[start : start + self.size]


@dataclass(frozen=True)
class Listed:
    cases: tuple[Instance, ...]
    start: int | None = None  # the cases before it in the campaign, if these are among them

    @property
    def size(self) -> int:
        return len(self.cases)

    def instances(self) -> list[Instance]:
        return list(self.cases)


Batch = Drawn | Listed


def drawn(source: Source, seed: int, examples: int | None) -> Iterator[Drawn]:
    """The batches of a campaign. They do not depend on how many workers or shards share them."""
    start = 0
    while examples is None or start < examples:
        size = next((size for end, size in _SIZES if start < end), ROUND)
        yield Drawn(source, seed, start, size if examples is None else min(size, examples - start))
        start += size
