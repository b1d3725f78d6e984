"""Take parts away: terminals, nodes, edges and pairs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import TypeVar

from certify import Instance
from certify.forest import spanning_requirements
from insp.shrinking.passes.numbers import lower_together
from insp.shrinking.reducer import Reducer
from insp.strategies import edits

T = TypeVar("T")
_LARGE = 60  # edges, above which runs are dear enough to bisect first
_COARSE = 16  # pieces into which a list is cut, at most, in the first sweep
# A case that has to be large refuses every deletion alike. So a long list is given up after so
# many refusals in a row.
_MAX_REFUSALS = 24
_LONG_LIST = 4 * _MAX_REFUSALS
_MOST_FOR_PAIRS = 12  # terminals, up to which there are few enough pairs of them to try all


def reshape(reducer: Reducer) -> bool:
    """Remove terminals, nodes, edges and pairs, and return whether any went."""
    before = reducer.best
    reducer.consider(replace(before, requirements=tuple(spanning_requirements(before))))
    if len(before.tree) > _LARGE:
        _bisect(reducer, len(before.terminals), _first_terminals)
        _bisect(reducer, len(reducer.best.tree) + 1, _first_nodes)
    # On a large instance, cut coarsely in every way before cutting finely in any.
    for pieces in (_COARSE, None):
        for step in (remove_terminals, unmark_terminals, straighten, contract_edges, drop_pairs):
            step(reducer, pieces)
        if len(reducer.best.tree) > _LARGE:
            lower_together(reducer)
            if reducer.best is not before:
                return True
    return reducer.best is not before


def _bisect(reducer: Reducer, size: int, cut_to: Callable[[Instance, int], Instance]) -> None:
    """Find the least size that still fails. A bug that needs some size shows at all greater."""
    start = reducer.best
    too_small = 1
    while size - too_small > 1:
        middle = (size + too_small) // 2
        if reducer.consider(cut_to(start, middle)):
            size = middle
        else:
            too_small = middle


def _first_terminals(instance: Instance, count: int) -> Instance:
    """Keep so many terminals, which lie together in the tree."""
    return edits.without_terminals(instance, edits.in_tree_order(instance)[count:], inherit=True)


def _first_nodes(instance: Instance, count: int) -> Instance:
    """Contract bare nodes until so many nodes are left."""
    excess = len(instance.tree) + 1 - count
    return edits.contracted(instance, edits.above_bare_nodes(instance)[:excess])


def _delete(
    reducer: Reducer,
    items: Callable[[Instance], Sequence[T]],
    without: Callable[[Instance, Sequence[T]], Instance],
    pieces: int | None,
    spare: int = 0,
) -> None:
    """Delete runs of items, halving their length down to 1, or to one of so many ``pieces``.

    At least ``spare`` items stay.
    """
    current = items(reducer.best)
    run = len(current)
    while run and (pieces is None or run * pieces >= len(current)):
        start = 0
        refusals = 0
        while start < len(current):
            if refusals >= _MAX_REFUSALS and len(current) >= _LONG_LIST:
                break
            chunk = current[start : start + run]
            leaves_enough = len(current) - len(chunk) >= spare
            if leaves_enough and reducer.consider(without(reducer.best, chunk)):
                current = items(reducer.best)
                refusals = 0
            else:
                start += run
                refusals += 1
        run = min(run, len(current) + 1) // 2


def remove_terminals(reducer: Reducer, pieces: int | None) -> None:
    for inherit in (True, False):
        without = partial(edits.without_terminals, inherit=inherit)
        _delete(reducer, edits.in_tree_order, without, pieces, spare=2)


def remove_two_terminals(reducer: Reducer) -> bool:
    """Remove two terminals at once, for a bug that needs a symmetry or an even number."""
    case = reducer.best
    if not 4 <= len(case.terminals) <= _MOST_FOR_PAIRS:
        return False
    for gone in combinations(case.terminals, 2):
        for inherit in (False, True):
            smaller = edits.without_terminals(case, gone, inherit)
            if reducer.consider(edits.without_bends(smaller)) or reducer.consider(smaller):
                return True
    return False


def unmark_terminals(reducer: Reducer, pieces: int | None) -> None:
    """Turn terminals into bare nodes, in place or on a path, for a bug that needs many nodes."""

    def moved(instance: Instance, gone: Sequence[str]) -> Instance:
        """Remove these terminals, and restore the number of nodes by a chain in the first edge."""
        smaller = edits.without_terminals(instance, gone, inherit=True)
        return edits.stretched(smaller, len(instance.tree) + 1)

    for without in (edits.unmarked, moved):
        _delete(reducer, edits.in_tree_order, without, pieces, spare=2)


def straighten(reducer: Reducer, pieces: int | None) -> None:
    _delete(reducer, edits.bends, edits.straightened, pieces)


def contract_edges(reducer: Reducer, pieces: int | None) -> None:
    _delete(reducer, lambda instance: range(len(instance.tree)), edits.contracted, pieces)


def drop_pairs(reducer: Reducer, pieces: int | None) -> None:
    def places(field: str, instance: Instance) -> range:
        return range(len(getattr(instance, field)))

    def without(field: str, instance: Instance, run: Sequence[int]) -> Instance:
        pairs = getattr(instance, field)
        return replace(instance, **{field: pairs[: run[0]] + pairs[run[-1] + 1 :]})

    for field in ("requirements", "existing"):
        _delete(reducer, partial(places, field), partial(without, field), pieces)
