"""Optimal answers that are hard on the flow check, by name and size."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import pairwise
from math import isqrt
from random import Random
from typing import NamedTuple

from benchmarks import families
from certify import Instance, Realization
from insp.solvers import direct, splitting
from insp.solvers.binary import binarize
from insp.solvers.rooted import cut_requirements, root

Case = tuple[Instance, Realization]
_PIECE = 25  # the terminals in a piece that ``splitting`` solves

PROFILES: dict[str, Callable[[int, int], int]] = {  # the requirement at place i of n
    "falling": lambda i, n: 2 * (n - i),
    "rising by 1": lambda i, n: i + 1,
    "valley": lambda i, n: 2 + abs(n - 2 * i),
    "peak": lambda i, n: n + 2 - abs(n - 2 * i),
    "saw": lambda i, n: 2 + i % isqrt(n),
    "squares": lambda i, n: 2 + (n - i) ** 2,
    "noise": lambda i, n: 2 + i * i * 7919 % n,
    "nearly tied": lambda i, n: 10**9 - i,
}
PARTNERS: dict[str, Callable[[int], int]] = {  # the earlier terminal that the i-th is paired with
    "neighbour": lambda i: i - 1,
    "first": lambda i: 0,
    "half": lambda i: i // 2,
    "random": lambda i: Random(i).randrange(i),
}


class Recipe(NamedTuple):
    """A tree's shape, and how its requirements are set and its answer is made."""

    shape: str
    profile: str
    partner: str = "neighbour"
    answer: str = "direct"
    shuffled: bool = False  # the terminals and the edges are listed in a random order
    cheap_inside: bool = False  # so that joins are long

    def __str__(self) -> str:
        flags = [name for name in ("shuffled", "cheap_inside") if getattr(self, name)]
        return ", ".join([*self[:4], *flags]).replace("_", " ")

    def case(self, size: int) -> Case:
        """Return the instance with so many terminals, and its optimal answer."""
        names = [f"t{i}" for i in range(size)]
        random = Random(0)
        times = 2 if self.answer == "matched" else 1  # matching at random needs even requirements
        pairs = [
            (names[PARTNERS[self.partner](i)], names[i], times * PROFILES[self.profile](i, size))
            for i in range(1, size)
        ]
        long = 10**6 if self.cheap_inside else 1
        edges = [(u, v, long if v[0] == "t" else 1) for u, v in _edges(self.shape, names)]
        if self.shuffled:
            random.shuffle(names)
            random.shuffle(edges)
        instance = Instance(edges, names, pairs)
        return matched(instance) if self.answer == "matched" else built(instance)


def _edges(shape: str, names: list[str]) -> list[tuple[str, str]]:
    """Return the edges of a tree of this shape, whose terminals have these names."""
    inner = [f"n{i}" for i in range(len(names))]
    if shape == "caterpillar":
        return [*zip(inner, names, strict=True), *pairwise(inner)]
    if shape == "balanced":
        nodes = inner[:-1] + names
        return [(nodes[(i - 1) // 2], nodes[i]) for i in range(1, len(nodes))]
    if shape == "path":
        return list(pairwise(names))
    return [edge[:2] for edge in families.instance(shape, len(names), "all 3", "sparse").tree]


def long_join(size: int) -> Instance:
    """Return a caterpillar of which only the two ends are odd, and the spine is cheap."""
    names = [f"t{i}" for i in range(size)]
    edges = [(u, v, 10**6 if v[0] == "t" else 1) for u, v in _edges("caterpillar", names)]
    odd = (1, 2, size - 2, size - 1)
    pairs = [(u, v, 5 if i in odd else 4) for i, (u, v) in enumerate(pairwise(names), 1)]
    return Instance(edges, names, pairs)


def even(shape: str, size: int, low: int, high: int) -> Instance:
    """Return a sparse instance with even requirements between ``low`` and ``high``."""
    base = families.instance(shape, size, "all 3", "sparse")
    random = Random(0)
    pairs = [(u, v, 2 * random.randint(low // 2, high // 2)) for u, v, _ in base.requirements]
    return replace(base, requirements=pairs)


def matched(instance: Instance) -> Case:
    """Match the link ends at each node at random, which is optimal if every R(e) is even.

    Whole runs of ends are drawn, so the links stay few however large the requirements are.
    """
    tree = binarize(root(instance))
    random = Random(0)
    need = cut_requirements(tree, instance.requirements)

    def drawn(ends: direct.Ends, count: int) -> direct.Ends:
        taken: direct.Ends = []
        most = 1 + count // 8
        while count:
            i = random.randrange(len(ends))
            ends[i], ends[-1] = ends[-1], ends[i]
            step = min(count, ends[-1][1], most)
            taken += direct.take(ends, step)
            count -= step
        return taken

    waiting: dict[int, int] = {}  # from a node to its child that is done, until the other is
    ends: dict[int, direct.Ends] = {}
    links: direct.Links = Counter()
    for e in reversed(tree.edges):
        here = ends.setdefault(e, [(tree.names[e], need[e])])
        up = tree.parent[e]
        if up == 0:
            direct.pair_off([(tree.names[0], need[e])], here, links)
        elif up not in waiting:
            waiting[up] = e
        else:
            other = waiting[up]
            across = (need[e] + need[other] - need[up]) // 2
            direct.pair_off(drawn(here, across), drawn(ends[other], across), links)
            fewer, ends[up] = sorted((ends.pop(e), ends.pop(other)), key=len)
            ends[up] += fewer
    return instance, Realization((u, v, n) for (u, v), n in links.items())


def scattered(instance: Instance) -> Case:
    """Match all link ends of a star at random, which is almost surely feasible."""
    tree = root(instance)
    random = Random(0)
    need = cut_requirements(tree, instance.requirements)
    ends = [name for name, v in tree.terminals.items() for _ in range(need[v or 1])]
    random.shuffle(ends)
    while loops := [i for i in range(0, len(ends), 2) if ends[i] == ends[i + 1]]:
        for i in loops:
            j = random.randrange(len(ends))
            ends[i], ends[j] = ends[j], ends[i]
    return instance, Realization((u, v, 1) for u, v in zip(ends[::2], ends[1::2], strict=True))


@cache
def _piece(kind: int) -> Case:
    """Return a small instance with the answer of ``splitting``."""
    instance = families.instance(families.SHAPES[kind % 3], _PIECE + 1, "2..100", "sparse", kind)
    return instance, splitting.solve(instance)


def by_splitting(size: int) -> Case:
    """Glue answers of ``splitting``, each at one terminal, as it can solve only small pieces."""
    random = Random(0)
    names = ["first"]
    edges = []
    pairs = []
    links = []
    for copy in range(size // _PIECE):
        piece, answer = _piece(copy % 6)
        name = {node: f"{copy}.{node}" for edge in piece.tree for node in edge[:2]}
        name[piece.terminals[0]] = random.choice(names[-4 * _PIECE :])
        names += [name[terminal] for terminal in piece.terminals[1:]]
        for whole, part in (edges, piece.tree), (pairs, piece.requirements), (links, answer.links):
            whole += [(name[u], name[v], value) for u, v, value in part]
    return Instance(edges, names, pairs), Realization(links)


def built(instance: Instance) -> Case:
    """Return an instance with the answer of ``direct``."""
    return instance, direct.solve(instance)


RECIPES = [
    Recipe("caterpillar", "falling"),
    Recipe("caterpillar", "falling", shuffled=True),
    Recipe("caterpillar", "valley", cheap_inside=True),
    Recipe("path", "falling"),
    Recipe("caterpillar", "peak", "half"),  # a search over recipes found this and the next
    Recipe("caterpillar", "peak", "random", shuffled=True),
    Recipe("caterpillar", "falling", answer="matched"),
    Recipe("star", "falling", answer="matched"),
    Recipe("balanced", "noise", "random", "matched"),
]
FAMILIES: dict[str, Callable[[int], Case]] = {
    **{str(recipe): recipe.case for recipe in RECIPES},
    "caterpillar, long join": lambda n: built(long_join(n)),
    "splitting's, glued": by_splitting,
    "star, 6..20, at random": lambda n: scattered(even("star", n, 6, 20)),
    "binary, 2..20, at random": lambda n: matched(even("binary", n, 2, 20)),
    "caterpillar, 2..20, at random": lambda n: matched(even("caterpillar", n, 2, 20)),
}
