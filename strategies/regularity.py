"""Tests for symmetries of a tree, on which a solver may take a shortcut."""

from collections.abc import Iterable

from certify import Instance
from certify.arithmetic import Number
from certify.tree import Tree
from strategies import edits

Branch = tuple[Number, int]  # the length of an edge, and the form of the subtree below it


class _Forms:
    """Numbers for rooted subtrees. Two get the same one if they agree in shape and lengths."""

    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}

    def of(self, is_terminal: bool, branches: Iterable[Branch]) -> int:
        return self._numbers.setdefault((is_terminal, *sorted(branches)), len(self._numbers))


def is_ultrametric(instance: Instance) -> bool:
    """Return whether some point of the tree is equally far from all terminals."""
    terminals = instance.terminals
    if len(terminals) < 3:
        return True
    around = edits.lengths_around(instance.tree)

    def distances_from(start: str) -> list[Number]:
        distance: dict[str, Number] = {start: 0}
        queue = [start]
        for u in queue:
            for v, length in around[u].items():
                if v not in distance:
                    distance[v] = distance[u] + length
                    queue.append(v)
        return [distance[name] for name in terminals]

    def farthest(distances: list[Number]) -> str:
        return terminals[distances.index(max(distances))]

    # What is farthest from any terminal is an end of a longest path. The middle of that path is
    # equally far from all terminals exactly if each is equally far from its farther end.
    from_one_end = distances_from(farthest(distances_from(terminals[0])))
    from_other_end = distances_from(farthest(from_one_end))
    return len(set(map(max, from_one_end, from_other_end))) == 1


def has_twin_subtrees(tree: Tree) -> bool:
    """Return whether two subtrees with several terminals agree in shape and lengths."""
    forms = _Forms()
    branches: list[list[Branch]] = [[] for _ in tree.names]
    seen = set()
    for node in reversed(tree.edges):
        form = forms.of(tree.is_terminal[node], branches[node])
        branches[tree.parent[node]].append((tree.length[node], form))
        if tree.terminals_below[node] > 1:
            if form in seen:
                return True
            seen.add(form)
    return False


def is_mirrored(instance: Instance) -> bool:
    """Return whether all the branches at the tree's centre agree in shape and lengths."""
    terminals = set(instance.terminals)
    forms = _Forms()
    around = edits.lengths_around(instance.tree)
    branches: dict[str, list[Branch]] = {node: [] for node in around}

    def form(node: str) -> int:
        return forms.of(node in terminals, branches[node])

    # Peel off the leaves in rounds, until only the centre is left: one node, or one edge.
    leaves = [node for node in around if len(around[node]) == 1]
    while len(around) > 2:
        next_leaves = []
        for leaf in leaves:
            [(parent, length)] = around.pop(leaf).items()
            branches[parent].append((length, form(leaf)))
            del around[parent][leaf]
            if len(around[parent]) == 1:
                next_leaves.append(parent)
        leaves = next_leaves
    if len(around) == 1:
        [centre] = around
        return len(set(branches[centre])) == 1
    return len({form(end) for end in around}) <= 1
