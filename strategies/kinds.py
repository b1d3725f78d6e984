"""What kind of case an instance is: by its names, and by the theorem's condition."""

import re

from certify import Instance
from certify.tree import Tree

NAMES = ("plain", "ordinary", "any")
# How far an instance meets the theorem's condition, that R(e) >= 2 on each edge between terminals.
OUTSIDE = 0
WHERE_PAID = 1  # it fails only on edges of length 0, which the theorem allows
EVERYWHERE = 2
_LONGEST_ORDINARY = 300  # characters: just past a buffer of 256
_PLAIN = re.compile(r"[tn][0-9]+")


def is_plain(name: str) -> bool:
    """Return whether the name is like t0 or n0."""
    return bool(_PLAIN.fullmatch(name))


def names_of(instance: Instance) -> str:
    """Return the first of ``NAMES`` that describes all of the instance's names."""
    names = {name for u, v, _ in instance.tree for name in (u, v)}.union(instance.terminals)
    if all(map(is_plain, names)):
        return "plain"
    return "ordinary" if all(map(_is_ordinary, names)) else "any"


def _is_ordinary(name: str) -> bool:
    return 0 < len(name) <= _LONGEST_ORDINARY and name.isprintable() and name == name.strip()


def low_edges(tree: Tree, instance: Instance) -> list[int]:
    """Return the edges between terminals with R(e) below 2."""
    largest = tree.cut_requirements(instance.requirements)
    return [e for e in tree.edges if largest[e] < 2 and tree.terminals_below[e]]


def condition_level(instance: Instance) -> int:
    """Return ``OUTSIDE``, ``WHERE_PAID`` or ``EVERYWHERE``."""
    tree = Tree(instance)
    low = low_edges(tree, instance)
    if any(tree.length[e] for e in low):
        return OUTSIDE
    return WHERE_PAID if low else EVERYWHERE
