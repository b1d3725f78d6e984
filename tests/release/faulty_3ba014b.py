"""The functions that the findings of 3ba014b name. A crash holds its line: add at the end."""

from hypothesis import strategies as st

import insp


def _optimum(instance):
    return list(insp.solve(instance, check=False).links)


def _is_large(instance):
    return len(instance.terminals) > 2


def _has_free_edge(instance):
    return any(length == 0 for _, _, length in instance.tree)


def crash(instance):
    if _is_large(instance):
        raise ValueError("too many terminals")
    return _optimum(instance)


def empty(instance):
    return []


def short(instance):
    """Buy nothing if an edge has length 0, which is an unusual need."""
    if _has_free_edge(instance):
        return []
    return _optimum(instance)


def twice(instance):
    """Buy the optimum twice, from three terminals on."""
    if _is_large(instance):
        return _optimum(instance) * 2
    return _optimum(instance)


def direct(instance):
    """Buy each requirement as a link of its own, which is optimal in only some cases."""
    largest = {}
    for u, v, required in instance.requirements:
        pair = tuple(sorted((u, v)))
        largest[pair] = max(required, largest.get(pair, 0))
    return largest


def two_faced(instance):
    """Show one bug as two faults: too few links for an even sum of requirements, else too many."""
    if not _has_free_edge(instance):
        return _optimum(instance)
    total = sum(required for _, _, required in instance.requirements)
    if total % 2 == 0:
        return []
    return _optimum(instance) * 2


def mispriced(instance):
    answer = insp.solve(instance, check=False)
    return {"links": answer.links, "cost": answer.cost + 1}


def negative(instance):
    u, v = instance.terminals[:2]
    return [(u, v, -1)]


def half(instance):
    u, v = instance.terminals[:2]
    return [*_optimum(instance), (u, v, 0.5)]


def chains():
    """Return a strategy of instances in which each terminal requires paths to the next."""
    return st.builds(_chain, st.integers(2, 4), st.integers(2, 5))


def _chain(size, required):
    names = "abcd"[:size]
    pairs = [(names[i], names[i + 1], required) for i in range(size - 1)]
    return insp.uniform_instance(list(names), pairs)
