"""The tree as the solvers see it: rooted at a terminal, with its cut requirements R(e)."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

from certify.arithmetic import common_denominator, scaled
from certify.problem import Instance, InvalidInput, Requirement


class Unsupported(InvalidInput):
    """The chosen method cannot solve this instance. The message says what stands in its way.

    >>> import insp
    >>> try:
    ...     insp.solve(Instance([("a", "b", 5)], requirements=[("a", "b", 1)]), method="direct")
    ... except insp.Unsupported as reason:
    ...     print(reason)  # doctest: +ELLIPSIS
    edge 'a' - 'b' has R = 1, and this method needs R >= 2 on every edge; ...
    """


@dataclass
class Rooted:
    """A tree whose nodes are numbered parents first, from the root 0.

    The edge above node ``v`` has the number ``v`` too. So a list by edge has an unused entry 0.
    """

    names: list[str]
    parent: list[int]
    length: list[int]  # in units of 1 / scale
    terminals: dict[str, int]  # the node of each
    scale: int

    @property
    def edges(self) -> range:
        return range(1, len(self.parent))

    def cost(self, loads: list[int]) -> Fraction:
        """Return the cost of links that load each edge so much, in the instance's own units."""
        total = sum(length * load for length, load in zip(self.length, loads, strict=True))
        return Fraction(total, self.scale)


def root(instance: Instance, *, prune: bool = True) -> Rooted:
    """Root the tree at its first terminal. With ``prune``, drop the branches that hold none."""
    scale = common_denominator(length for _, _, length in instance.tree)
    around: dict[str, dict[str, int]] = {name: {} for name in instance.terminals}
    for u, v, length in instance.tree:
        units = scaled(length, scale)
        around.setdefault(u, {})[v] = units
        around.setdefault(v, {})[u] = units
    terminals = set(instance.terminals)
    if prune:
        _prune(around, terminals)

    first = next(iter(around), "")  # an instance may have no node at all
    tree = Rooted(names=[first], parent=[0], length=[0], terminals={}, scale=scale)
    for node, name in enumerate(tree.names):  # breadth first: the list grows as it is read
        if name in terminals:
            tree.terminals[name] = node
        for neighbour, units in around.pop(name, {}).items():
            if neighbour in around:  # the parent has been removed already
                tree.names.append(neighbour)
                tree.parent.append(node)
                tree.length.append(units)
    return tree


def _prune(around: dict[str, dict[str, int]], terminals: set[str]) -> None:
    """Remove non-terminal leaves from the table of neighbours, until there are none."""
    leaves = [name for name in around if len(around[name]) == 1 and name not in terminals]
    for leaf in leaves:  # the list grows as it is read
        for neighbour in around.pop(leaf):
            del around[neighbour][leaf]
            if len(around[neighbour]) == 1 and neighbour not in terminals:
                leaves.append(neighbour)


def cut_requirements(tree: Rooted, requirements: Iterable[Requirement]) -> list[int]:
    """Return R(e) for every edge: the largest requirement of a pair that it separates.

    The pairs are taken largest first, and each sets the edges on its path that are still unset.
    Those that are set are skipped as in a union-find, which keeps the time near linear.
    """
    largest = [0] * len(tree.parent)
    skip = list(range(len(tree.parent)))  # towards the nearest ancestor whose edge is unset
    unset = len(tree.edges)
    for a, b, required in sorted(requirements, key=itemgetter(2), reverse=True):
        u = tree.terminals[a]
        v = tree.terminals[b]
        while True:
            # Both searches halve their paths. They are written out, as this loop is hot.
            while skip[u] != u:
                skip[u] = skip[skip[u]]
                u = skip[u]
            while skip[v] != v:
                skip[v] = skip[skip[v]]
                v = skip[v]
            if u == v:
                break
            if u < v:
                u, v = v, u
            # The later node is no ancestor of the other, so its edge is on the path.
            largest[u] = required
            skip[u] = tree.parent[u]
            unset -= 1
        if not unset:
            break
    return largest


def require_condition(instance: Instance, tree: Rooted, largest: list[int]) -> None:
    """Raise ``Unsupported`` for an instance that the paper's Theorem 2.4 does not cover."""
    require_no_existing(instance)
    for e in tree.edges:
        if largest[e] < 2 and tree.length[e] > 0:  # on an edge of length 0, raising R(e) is free
            raise Unsupported(
                f"edge {tree.names[tree.parent[e]]!r} - {tree.names[e]!r} has R = {largest[e]}, "
                "and this method needs R >= 2 on every edge; the method 'auto' does not"
            )


def require_no_existing(instance: Instance) -> None:
    """Raise ``Unsupported`` if the instance has existing links."""
    if has_existing(instance):
        raise Unsupported("this method cannot use existing links; the method 'auto' can")


def has_existing(instance: Instance) -> bool:
    """Return whether the instance has existing links. A row with a count of 0 is none."""
    return any(count for _, _, count in instance.existing)
