"""How much a file may ask of us. Each limit is checked before the work that it bounds."""

import sys
from collections.abc import Iterable
from math import lcm

from certify import InvalidInput
from certify.arithmetic import MAX_DIGITS
from certify.problem import Link

# These bound the memory and the time that a damaged or hostile file can take.
MAX_BYTES = 128 * 2**20
MAX_VALUES = 10_000_000
MAX_NODES = 2_000_000
MAX_LINES = MAX_NODES
MAX_COLUMNS = 10_000
MAX_DEPTH = 100  # of XML and GML


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InvalidInput(f"more than {limit:,} {what}, which is the limit")


def too_deep() -> str:
    """Return the message for JSON that Python's parser runs out of stack on."""
    return f"the JSON is nested too deeply; the limit is about {sys.getrecursionlimit():,} levels"


def require_few_values(text: str, separators: str) -> None:
    """Refuse a text with too many of these separators, before it is split at them."""
    require_at_most(sum(map(text.count, separators)), MAX_VALUES, "values")


def require_small_denominator(denominators: Iterable[int]) -> int:
    """Return the common denominator, or refuse it as too long.

    Exact sums are as long as the common denominator, which even short fractions can blow up.
    """
    common = 1
    limit = 10**MAX_DIGITS
    for denominator in denominators:  # not a set, as a file could give them all the same hash
        if common % denominator == 0:
            continue
        common = lcm(common, denominator)
        if common > limit:
            raise InvalidInput(
                f"the fractions' common denominator is past the limit of {MAX_DIGITS:,} digits"
            )
    return common


def require_summable(triples: Iterable[Link]) -> None:
    """Refuse values whose exact sum would be too long."""
    require_small_denominator(value.denominator for _, _, value in triples)
