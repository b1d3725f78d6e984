"""Sums over an answer's links, which the checks share. Each takes one pass."""

from collections.abc import Container, Iterable

from certify.arithmetic import Number, exact
from certify.problem import Link


def summed(links: Iterable[Link]) -> list[Link]:
    """Add up repeated links, and drop loops. Pairs stay as they were first written."""
    counts: dict[tuple[str, str], Number] = {}
    for u, v, count in links:
        if u != v:
            pair = (v, u) if (v, u) in counts else (u, v)
            counts[pair] = counts.get(pair, 0) + count
    return [(u, v, exact(count)) for (u, v), count in counts.items()]


def capacity_across(links: Iterable[Link], side: Container[str]) -> Number:
    """Return the number of links that have just one end in ``side``."""
    return sum(count for u, v, count in links if (u in side) != (v in side))
