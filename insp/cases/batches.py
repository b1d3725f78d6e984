"""Batches of cases. A drawn batch is a few numbers, from which any worker gets the same cases.

A campaign's cases are one endless sequence, which depends only on the limits and the seed. Each run
of Hypothesis gives a *round* of them, and a batch is a stretch of one round. A case is made only
when it is asked for, as one can take seconds.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from time import monotonic

from certify import Instance
from insp.cases.custom import CustomStrategy
from insp.cases.drawing import run_strategy
from insp.cases.kind import kind_of
from insp.strategies import Dice, Limits, public

Source = Limits | CustomStrategy
ROUND = 100
EXAMPLES = ROUND + 4  # that Hypothesis is asked for, as a few come twice
_COPY_EVERY = 10  # so often a case is a near copy of the one before, and in the same batch
# Up to which case a batch has which size. Small ones let workers and shards share a short campaign.
_SIZES = ((8, 1), (20, 2), (100, 5), (500, 10), (2000, 25))
_SLICE = 1.0  # seconds for which a user's strategy draws before its cases are run


def seed_of_round(seed: int, number: int) -> int:
    """Derive the seed for one run of Hypothesis from the campaign's."""
    return int.from_bytes(sha256(f"{seed}/{number}".encode()).digest())


@lru_cache(maxsize=4)
def _blocks(seed: int, number: int) -> list[bytes]:
    """Return a round's random bytes. Only the first round keeps the zeros of the simplest case."""
    blocks: list[bytes] = []
    run_strategy(public.seeds(), seed_of_round(seed, number), EXAMPLES, blocks.append)
    return [block for block in dict.fromkeys(blocks) if any(block) or number == 0]


@lru_cache(maxsize=2)  # a near copy needs the case before it
def _own_case(limits: Limits, seed: int, position: int) -> Instance:
    """Return the case at this position of the campaign."""
    number, place = divmod(position, ROUND)
    blocks = _blocks(seed, number)
    block = blocks[place % len(blocks)]
    if place % _COPY_EVERY == _COPY_EVERY - 1:
        copy = kind_of(limits).near_copy(_own_case(limits, seed, position - 1), limits, Dice(block))
        if copy:
            return copy
    return kind_of(limits).draw(block, limits)


class _Enough(BaseException):
    """Ends a run of Hypothesis from within, as it lets such an exception pass."""


@dataclass
class _Round:
    """The different cases that a user's strategy has given so far in one round."""

    strategy: CustomStrategy
    seed: int
    cases: list[Instance] = field(default_factory=list)
    is_whole: bool = False

    def case(self, place: int) -> Instance | None:
        """Return None if the round has no valid case. One with too few repeats them."""
        if place >= len(self.cases) and not self.is_whole:
            self._draw_beyond(place)
        return self.cases[place % len(self.cases)] if self.cases else None

    def _draw_beyond(self, place: int) -> None:
        """Run the round from its start, and stop early if the strategy is slow.

        Hypothesis cannot go on where it was stopped. Going as far again as was needed keeps the
        repeated work below the useful work.
        """
        started = monotonic()
        cases: dict[Instance, None] = {}

        def keep(case: Instance) -> None:
            cases[case] = None
            if len(cases) > 2 * place and monotonic() > started + _SLICE:
                raise _Enough

        with suppress(_Enough):
            self.strategy.run(self.seed, EXAMPLES, keep)
            self.is_whole = True
        self.cases = list(cases)


@lru_cache(maxsize=4)
def _round_of(strategy: CustomStrategy, seed: int, number: int) -> _Round:
    return _Round(strategy, seed_of_round(seed, number))


@dataclass(frozen=True)
class Drawn:
    """A stretch of a campaign's cases, which are drawn when they are asked for."""

    source: Source
    seed: int
    start: int  # the cases before it in the campaign
    size: int

    @property
    def round(self) -> int:
        return self.start // ROUND

    def instance(self, place: int) -> Instance | None:
        """Return one of its cases, or None if a user's strategy gave none in this round."""
        position = self.start + place
        if isinstance(self.source, Limits):
            return _own_case(self.source, self.seed, position)
        return _round_of(self.source, self.seed, self.round).case(position % ROUND)

    def instances(self) -> Iterator[Instance]:
        cases = map(self.instance, range(self.size))
        return (case for case in cases if case is not None)


@dataclass(frozen=True)
class Listed:
    """Cases that are given whole, such as saved or enumerated ones."""

    cases: tuple[Instance, ...]
    start: int | None = None  # the cases before it in the campaign, if these are among them

    @property
    def size(self) -> int:
        return len(self.cases)

    def instance(self, place: int) -> Instance:
        return self.cases[place]

    def instances(self) -> Iterator[Instance]:
        return iter(self.cases)


Batch = Drawn | Listed


def drawn(source: Source, seed: int, examples: int | None, start: int = 0) -> Iterator[Drawn]:
    """Yield a campaign's batches. They do not depend on how many workers or shards share them."""
    while examples is None or start < examples:
        size = next((size for limit, size in _SIZES if start < limit), ROUND)
        size -= start % size  # back into step, if it began in the middle of one
        if examples is not None:
            size = min(size, examples - start)
        yield Drawn(source, seed, start, size)
        start += size


def spare_draws(examples: int) -> int:
    """Return how many more cases may be drawn in place of repeats.

    Narrow limits have only so many cases, and the search for more must end.
    """
    return max(2 * examples, 5 * ROUND)
