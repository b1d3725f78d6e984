"""Make the names plain, as far as the failure allows, and tidy the order."""

from certify import Instance
from insp.shrinking.reducer import Reducer
from insp.strategies import edits

_ONE_BY_ONE = 30  # names, up to which each is tried on its own
_CUTS = 16  # places tried for each length: a name that must be long refuses all of them alike


def plain_names(reducer: Reducer) -> bool:
    """Make all names plain at once, or else one by one, and shorten those that must stay."""
    before = reducer.best
    odd = edits.odd_names(before)
    if not odd:
        return False
    if reducer.consider(edits.renamed(before, before.terminals)):
        return True
    if len(odd) > _ONE_BY_ONE:
        return False
    for name in odd:
        letter = "t" if name in before.terminals else "n"
        if not _rename(reducer, name, next(edits.unused_names(reducer.best, letter))):
            _shorten(reducer, name)
    return reducer.best is not before


def _rename(reducer: Reducer, name: str, new: str) -> bool:
    """Try a new name for one node, and return whether the case became smaller."""
    is_free = new not in edits.nodes_of(reducer.best)
    return is_free and reducer.consider(edits.with_names(reducer.best, {name: new}))


def _shorten(reducer: Reducer, name: str) -> None:
    """Cut runs of characters out of a name, down to single ones, while the case still fails."""
    run = len(name) // 2
    while run:
        for start in range(0, len(name), run)[:_CUTS]:
            shorter = name[:start] + name[start + run :]
            if shorter and _rename(reducer, name, shorter):
                name = shorter
                break
        else:
            run //= 2


def tidy(reducer: Reducer) -> None:
    """Number the names in order and sort the lists, as far as the case still fails."""
    named = edits.renamed(reducer.best, reducer.best.terminals)
    in_order = Instance(
        sorted((min(u, v), max(u, v), length) for u, v, length in named.tree),
        named.terminals,
        sorted((min(u, v), max(u, v), required) for u, v, required in named.requirements),
        named.existing,
    )
    kept_order = edits.renamed(reducer.best, sorted(reducer.best.terminals))
    for candidate in (in_order, named, kept_order):
        if reducer.fails(candidate):
            reducer.keep(candidate)
            return
