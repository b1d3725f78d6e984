"""The choices that make up a case, from the bytes that Hypothesis drew for it.

Hypothesis's own integers favour small values and constants that it finds in loaded source files, so
they would differ between processes. It also makes most examples by copying one draw over another
within an earlier example, which gives related cases. One draw of bytes is free of both, and quick.
"""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice(Random):
    """The generator of every random choice that makes or changes a case.

    With a seed of zero bytes each of the choices below is its first, which gives the simplest case.
    """

    def __init__(self, seed: bytes | int) -> None:
        super().__init__(seed)
        self._is_simplest = isinstance(seed, bytes) and not any(seed)

    def below(self, bound: int) -> int:
        """Return a number from 0 to ``bound - 1``."""
        if bound <= 1 or self._is_simplest:
            return 0
        if bound < 2**32:  # a float has digits enough, and is quicker
            return int(self.random() * bound)
        return self.randrange(bound)

    def between(self, low: int, high: int) -> int:
        """Return a number from ``low`` to ``high``, both included."""
        return low + self.below(high - low + 1)

    def scale_free(self, low: int, high: int) -> int:
        """Return a number in the range, with every count of binary digits equally likely."""
        bits = self.between(max(1, low.bit_length()), max(1, high.bit_length()))
        least = max(low, min(high, 1 << (bits - 1)))
        most = min(high, (1 << bits) - 1)
        return self.between(least, most)

    def one_in(self, odds: int) -> bool:
        return self.below(odds) == odds - 1

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        result = list(items)
        for i in range(len(result) - 1):
            j = self.between(i, len(result) - 1)
            result[i], result[j] = result[j], result[i]
        return result

    def fork(self) -> "Dice":
        """Return dice for bulk choices, whose number then has no effect on the later ones."""
        return Dice(self.below(1 << 20))
