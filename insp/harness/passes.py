"""Reduction passes. Each tries one kind of simplification on the reducer's best instance."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import ceil
from random import Random
from time import monotonic
from typing import Any, TypeVar

from certify import Instance
from certify.forest import spanning_requirements
from certify.numbers import Number, common_denominator
from insp.harness import edits
from insp.harness.reducer import Reducer, size

T = TypeVar("T")
_FIELDS = ("requirements", "existing", "tree")


def reduce(reducer: Reducer) -> None:
    """Run the passes until none helps. Single numbers come last, as there are many."""
    while any(step(reducer) for step in (_reshape, lower_together, lower_singly)):
        pass


def _reshape(reducer: Reducer) -> bool:
    before = reducer.best
    reducer.consider(replace(before, requirements=tuple(spanning_requirements(before))))
    # On a large instance, cut coarsely in every way before cutting finely in any.
    for pieces in (16, None):
        for step in (remove_terminals, straighten, contract_edges, drop_pairs):
            step(reducer, pieces)
        if len(reducer.best.tree) > 60 and (lower_together(reducer) or reducer.best is not before):
            return True
    return reducer.best is not before


def _delete(
    reducer: Reducer,
    items: Callable[[Instance], Sequence[T]],
    without: Callable[[Instance, Sequence[T]], Instance],
    pieces: int | None,
    spare: int = 0,
) -> None:
    """Delete runs of items, halving their length down to 1, or to one of so many pieces."""
    current = items(reducer.best)
    run = len(current)
    while run and (pieces is None or run * pieces >= len(current)):
        start = 0
        while start < len(current):
            chunk = current[start : start + run]
            if len(current) - len(chunk) >= spare and reducer.consider(
                without(reducer.best, chunk)
            ):
                current = items(reducer.best)
            else:
                start += run
        run = min(run, len(current) + 1) // 2


def remove_terminals(reducer: Reducer, pieces: int | None) -> None:
    for inherit in (True, False):
        without = partial(edits.without_terminals, inherit=inherit)
        _delete(reducer, edits.in_tree_order, without, pieces, spare=2)


def straighten(reducer: Reducer, pieces: int | None) -> None:
    _delete(reducer, edits.bends, edits.straightened, pieces)


def contract_edges(reducer: Reducer, pieces: int | None) -> None:
    _delete(reducer, lambda instance: range(len(instance.tree)), edits.contracted, pieces, spare=1)


def drop_pairs(reducer: Reducer, pieces: int | None) -> None:
    def places(field: str, instance: Instance) -> range:
        return range(len(getattr(instance, field)))

    def without(field: str, instance: Instance, run: Sequence[int]) -> Instance:
        pairs = getattr(instance, field)
        return replace(instance, **{field: pairs[: run[0]] + pairs[run[-1] + 1 :]})

    for field in _FIELDS[:2]:
        _delete(reducer, partial(places, field), partial(without, field), pieces)


def _values(instance: Instance, field: str) -> list[Number]:
    return [value for _, _, value in getattr(instance, field)]


def _with_values(instance: Instance, field: str, values: Sequence[Number]) -> Instance:
    rows = zip(getattr(instance, field), values, strict=True)
    changed: dict[str, Any] = {field: [(u, v, value) for (u, v, _), value in rows]}
    return replace(instance, **changed)


def _floor(reducer: Reducer, field: str) -> int:
    return 2 if field == "requirements" and reducer.level else 1


def lower_together(reducer: Reducer) -> bool:
    before = reducer.best
    for field in _FIELDS:
        floor = _floor(reducer, field)
        while any(
            reducer.consider(_with_values(reducer.best, field, values))
            for values in _flattened(_values(reducer.best, field), floor)
        ):
            pass
        # Lower everything from some value up, which keeps the order among those, or just the ties.
        distinct = sorted(set(_values(reducer.best, field)), reverse=True)
        for value in distinct if len(distinct) <= 12 else distinct[-1:]:
            now = _values(reducer.best, field)
            _lower(reducer, field, [i for i, other in enumerate(now) if other >= value])
            now = _values(reducer.best, field)
            _lower(reducer, field, [i for i, other in enumerate(now) if other == value])
    return reducer.best is not before


def _flattened(values: list[Number], floor: int) -> Iterator[list[Number]]:
    """The same list with plainer numbers: all equal, by parity, by rank, or divided."""
    for flat in (floor, floor + 1):
        yield [flat] * len(values)
    yield [floor + (ceil(value) - floor) % 2 for value in values]
    rank = {value: i for i, value in enumerate(sorted(set(values)))}
    yield [floor + rank[value] for value in values]
    yield [floor + 2 * rank[value] + (ceil(value) - floor) % 2 for value in values]
    if (scale := common_denominator(values)) > 1:
        yield [ceil(value) for value in values]
        if max(values) * scale <= 1000:
            yield [value * scale for value in values]
    for divisor in (1024, 10, 2):
        yield [max(floor, value // divisor) for value in values]
        yield [max(floor + value % 2, value // divisor // 2 * 2 + value % 2) for value in values]


def lower_singly(reducer: Reducer) -> bool:
    before = reducer.best
    for field in _FIELDS:
        for i in range(len(getattr(reducer.best, field))):
            _lower(reducer, field, [i])
    return reducer.best is not before


def _lower(reducer: Reducer, field: str, places: list[int]) -> None:
    """Take the same amount off these numbers, as much as still fails: any, then an even one."""
    floor = _floor(reducer, field)
    for step in (1, 2):
        start = reducer.best
        values = _values(start, field)
        if not places or places[-1] >= len(values):
            return
        least = min(values[i] for i in places)

        def works(amount: Number, start: Instance = start, values: list[Number] = values) -> bool:
            lowered = list(values)
            for i in places:
                lowered[i] -= amount
            return reducer.consider(_with_values(start, field, lowered))

        if step == 1 and any(works(least - target) for target in (floor, floor + 1, floor + 2)):
            return
        good, bad = 0, (least - floor) // step + 1
        if bad > 1 and works(step):
            good = 1
            while bad - good > 1:
                middle = (good + bad) // 2
                good, bad = (middle, bad) if works(middle * step) else (good, middle)


def wander(reducer: Reducer, tries: int, seconds: float) -> bool:
    """Escape a local minimum: walk among failing neighbours, and try each with a terminal less."""
    random, start, until = Random(reducer.calls), reducer.best, monotonic() + seconds
    here = start
    for _ in range(tries if len(start.terminals) > 2 else 0):
        if monotonic() > until or len(reducer.best.terminals) < len(start.terminals):
            break
        candidate = here
        if smaller := random.random() < 0.6:
            gone = [random.choice(here.terminals)]
            candidate = edits.without_terminals(here, gone, inherit=random.random() < 0.5)
            candidate = edits.straightened(candidate, edits.bends(candidate))
        for _ in range(random.randint(not smaller, 3)):
            candidate = edits.mutated(candidate, random)
        bounded = max(len(candidate.tree), len(candidate.requirements)) < 3 * max(size(start)[:3])
        if bounded and reducer.fails(candidate := reducer.admitted(candidate)):
            here = candidate
    return len(reducer.best.terminals) < len(start.terminals)


def rename(reducer: Reducer) -> None:
    """Plain names, and if it still fails, sorted lists."""
    named = edits.renamed(reducer.best, reducer.best.terminals)
    tidy = Instance(
        sorted((min(u, v), max(u, v), length) for u, v, length in named.tree),
        named.terminals,
        sorted((min(u, v), max(u, v), required) for u, v, required in named.requirements),
        named.existing,
    )
    kept_order = edits.renamed(reducer.best, sorted(reducer.best.terminals))
    for candidate in (tidy, named, kept_order):
        if reducer.fails(candidate):
            return reducer.keep(candidate)
    return None
