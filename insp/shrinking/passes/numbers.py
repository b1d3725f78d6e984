"""Lower lengths, requirements and existing links."""

from collections.abc import Callable, Iterator
from math import ceil

from certify.arithmetic import Number, common_denominator
from insp.shrinking.reducer import Reducer
from insp.strategies import edits, kinds

_FIELDS = ("requirements", "existing", "tree")
_MOST_DISTINCT = 12  # values that are lowered one after another; with more, all go down together
_READABLE = 1000  # whole numbers up to this are simpler than fractions
_LARGE = 100  # from here, trying round numbers takes fewer runs than bisection


def _floor(reducer: Reducer, field: str) -> int:
    """Return the simplest number of a field. Inside the condition, a requirement of 1 is not."""
    if field == "requirements" and reducer.domain.level != kinds.OUTSIDE:
        return 2
    return 1


def lower_together(reducer: Reducer) -> bool:
    """Lower many numbers at once, for a bug that depends on their ties, order or parity."""
    before = reducer.best
    for field in _FIELDS:
        while _flatten(reducer, field):
            pass
        distinct = sorted(set(edits.values(reducer.best, field)), reverse=True)
        if len(distinct) > _MOST_DISTINCT:
            distinct = distinct[-1:]
        for value in distinct:
            # Lowering all from some value up keeps the order among those; then try just the ties.
            now = edits.values(reducer.best, field)
            _lower(reducer, field, [i for i, other in enumerate(now) if other >= value])
            now = edits.values(reducer.best, field)
            _lower(reducer, field, [i for i, other in enumerate(now) if other == value])
    return reducer.best is not before


def _flatten(reducer: Reducer, field: str) -> bool:
    """Replace all the numbers of a field by simpler ones, and return whether that worked."""
    case = reducer.best
    simpler = _flattened(edits.values(case, field), _floor(reducer, field))
    return any(reducer.consider(edits.with_values(case, field, values)) for values in simpler)


def _flattened(values: list[Number], floor: int) -> Iterator[list[Number]]:
    """Yield the list with simpler numbers: all equal, by parity, by rank, whole, or divided."""

    def parity(value: Number) -> int:
        return (ceil(value) - floor) % 2

    for flat in (floor, floor + 1):
        yield [flat] * len(values)
    yield [floor + parity(value) for value in values]
    rank = {value: i for i, value in enumerate(sorted(set(values)))}
    yield [floor + rank[value] for value in values]
    yield [floor + 2 * rank[value] + parity(value) for value in values]
    scale = common_denominator(values)
    if scale > 1:
        yield [ceil(value) for value in values]
        if max(values) * scale <= _READABLE:
            yield [value * scale for value in values]
    # Huge numbers first lose a share of their digits, if that is more than 1024 would take.
    bits = ceil(max(values, default=0)).bit_length()
    leaps = [2 ** (bits // part) for part in (2, 4, 8, 16) if bits // part > 10]
    for divisor in (*leaps, 1024, 10, 2):
        yield [max(floor, value // divisor) for value in values]
        yield [_divided_with_parity(value, divisor, floor) for value in values]


def _divided_with_parity(value: Number, divisor: int, floor: int) -> Number:
    even = value // divisor // 2 * 2
    return max(floor, even) + value % 2


def lower_singly(reducer: Reducer) -> bool:
    """Lower each number by itself."""
    before = reducer.best
    for field in _FIELDS:
        floor = _floor(reducer, field)
        for place, value in enumerate(edits.values(reducer.best, field)):
            if value != floor:
                _lower(reducer, field, [place])
    return reducer.best is not before


def _lower(reducer: Reducer, field: str, places: list[int]) -> None:
    """Take the same amount off these numbers, as much as still fails.

    Their least goes to a tiny number, or a round one, and then down by any amount or an even one.
    """
    floor = _floor(reducer, field)
    start = reducer.best
    values = edits.values(start, field)
    if not places or places[-1] >= len(values):  # repairing may have dropped rows
        return
    first = min(values[i] for i in places)
    least = first

    def reaches(target: Number) -> bool:
        """Move the numbers so that their least is the target, and return whether that fails."""
        nonlocal least
        lowered = list(values)
        for i in places:
            lowered[i] -= first - target
        if not reducer.consider(edits.with_values(start, field, lowered)):
            return False
        least = target
        return True

    def reaches_near(mark: int) -> bool:
        """Try a round number, the next, and one with the same last three bits as at first."""
        return any(reaches(mark + offset) for offset in {0, 1, first % 8})

    def descend(top: Number, step: int) -> None:
        _most_steps((top - floor) // step, lambda steps: reaches(top - steps * step))

    if any(map(reaches, (floor, floor + 1, floor + 2))):
        return
    if least > _LARGE:
        marks = _round_numbers(ceil(least))
        reached = _most_steps(len(marks), lambda steps: reaches_near(marks[steps - 1]))
        if reached < len(marks):
            reaches(marks[reached] + 1)
    descend(least, 1)
    descend(least, 2)


def _round_numbers(below: int) -> list[int]:
    """List the powers of 2 and 10, at which most bugs begin, in falling order."""
    powers = {base**k for base in (2, 10) for k in range(2, below.bit_length())}
    return sorted((power for power in powers if power < below), reverse=True)


def _most_steps(most: int, works: Callable[[int], bool]) -> int:
    """Find by bisection the most steps that work. Return 0 if one step does not."""
    if most < 1 or not works(1):
        return 0
    good = 1
    bad = most + 1
    while bad - good > 1:
        middle = (good + bad) // 2
        if works(middle):
            good = middle
        else:
            bad = middle
    return good
