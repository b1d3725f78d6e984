"""Draw trees with a structure: copies of one subtree, perfect trees, and long chains."""

from itertools import pairwise
from typing import NamedTuple

from strategies.dice import Dice
from strategies.shapes import NumberedEdges, Tree, named, roll_tree

MOST_TERMINALS = 24  # of a regular case, which may list all its pairs
Roles = dict[str, int]  # nodes with the same number correspond to each other under a symmetry


class _Numbered(NamedTuple):
    """A tree on numbered nodes, with the role of each."""

    edges: NumberedEdges
    terminals: list[int]
    roles: list[int]


def roll_tree_with_roles(dice: Dice, fewest: int, most: int) -> tuple[Tree, Roles] | None:
    """Draw a tree with a structure. Return None if it has too few terminals, or too many."""
    size = dice.pick([6, 8, 12, MOST_TERMINALS])
    most = min(most, max(fewest, size))
    build = dice.pick([_copies, _copies, _copies, _perfect, _chains])
    edges, terminals, roles = build(dice, most)
    if not fewest <= len(terminals) <= most:
        return None
    tree, name = named(dice, edges, terminals)
    return tree, {name[node]: roles[node] for node in name}


def _copies(dice: Dice, most: int) -> _Numbered:
    """Draw copies of one subtree: mirrored in an edge, along a spine, or around a hub."""
    count = min(dice.pick([2, 2, 2, 3, 4]), max(2, most // 2))
    part = roll_tree(dice, 2, max(2, most // count))
    number = _node_numbers(part)
    non_terminals = [node for node in number if node not in part.terminals]
    top = number[dice.pick(non_terminals or list(number))]  # where each copy is attached

    edges: NumberedEdges = []
    terminals: list[int] = []
    roles: list[int] = []
    tops = []
    for _ in range(count):
        start = len(roles)
        edges += [(start + number[u], start + number[v]) for u, v in part.edges]
        terminals += [start + number[name] for name in part.terminals]
        roles += number.values()
        tops.append(start + top)

    if dice.one_in(2 if count == 2 else 4):  # a spine is fully symmetric only with two copies
        edges += pairwise(tops)
        return _Numbered(edges, terminals, roles)
    hub = len(roles)
    roles.append(len(number))
    edges += [(hub, node) for node in tops]
    if dice.one_in(5):
        terminals.append(hub)
    return _Numbered(edges, terminals, roles)


def _perfect(dice: Dice, most: int) -> _Numbered:
    """Draw a tree in which all nodes of a level have the same number of children."""
    edges: NumberedEdges = []
    level = [0]
    depths = [0]  # of each node, which is its role
    width = dice.pick([2, 2, 2, 3, 4])
    while True:
        parents = [node for node in level for _ in range(width)]
        level = list(range(len(depths), len(depths) + len(parents)))
        edges += zip(parents, level, strict=True)
        depths += [depths[-1] + 1] * len(level)
        if dice.one_in(4):
            width = dice.between(2, 3)
        if len(level) * width > most or dice.one_in(5):
            return _Numbered(edges, level, depths)


def _chains(dice: Dice, most: int) -> _Numbered:
    """Draw a small tree whose edges are chains of non-terminals. No two nodes share a role."""
    part = roll_tree(dice, 2, min(most, 6))
    number = _node_numbers(part)
    nodes = len(number)
    longest = dice.pick([2, 3, 5, 9])
    edges: NumberedEdges = []
    for u, v in part.edges:
        added = dice.pick([0, longest, dice.between(1, longest)])
        edges += pairwise([number[u], *range(nodes, nodes + added), number[v]])
        nodes += added
    terminals = [number[name] for name in part.terminals]
    return _Numbered(edges, terminals, list(range(nodes)))


def _node_numbers(tree: Tree) -> dict[str, int]:
    """Give the nodes numbers from 0, in the order in which the edges name them."""
    nodes = dict.fromkeys(node for edge in tree.edges for node in edge)
    return {node: number for number, node in enumerate(nodes)}
