"""The construction of Theorem A in docs/theorems.md, for instances in which no edge has R = 1."""

from dataclasses import replace

from certify.problem import Instance, Link
from insp.solvers.blocks import blocks
from insp.solvers.join import inner_odd_join
from insp.solvers.rooted import Rooted

# A single link across an edge with R(e) = 0 is of no use, so the least odd load there is 3.
_DETOUR_LOAD = 3


def links(instance: Instance, tree: Rooted, largest: list[int]) -> list[Link] | None:
    """Return optimal links, or None if an edge of positive length has R(e) = 1."""
    if any(largest[e] == 1 and tree.length[e] > 0 for e in tree.edges):
        return None
    return blocks(instance, tree, loaded_edges(tree, largest))


def loaded_edges(tree: Rooted, largest: list[int]) -> list[bool]:
    """Return for each edge whether a block uses it.

    Those are the edges with R(e) >= 2, those with R(e) = 1 that cost nothing, and a shortest join
    that pays three times the length where R(e) = 0.
    """
    prices = [
        length if required else _DETOUR_LOAD * length
        for length, required in zip(tree.length, largest, strict=True)
    ]
    loaded = inner_odd_join(replace(tree, length=prices), largest)
    for e in tree.edges:
        is_free = largest[e] == 1 and tree.length[e] == 0
        if largest[e] >= 2 or is_free:
            loaded[e] = True
    return loaded
