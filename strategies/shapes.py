"""Draw trees and the places of their terminals.

A tree is built on numbered nodes, and gets its names last. Its nodes are numbered from 0 without
gaps, so with k edges the next new node is k + 1.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from certify import Instance
from strategies import edits
from strategies.dice import Dice

SHAPES = ("star", "binary", "path", "caterpillar", "balanced", "wide", "random")
FEW_TERMINALS = 8  # small enough for every check
_WEIGHT = {"binary": 4, "caterpillar": 2, "balanced": 2, "wide": 2}  # where joins are long

NumberedEdges = list[tuple[int, int]]


class Tree(NamedTuple):
    """A tree without lengths: its edges as pairs of names, and the nodes that are terminals.

    >>> Tree(edges=(("a", "hub"), ("hub", "b")), terminals=("a", "b")).terminals
    ('a', 'b')
    """

    edges: tuple[tuple[str, str], ...]
    terminals: tuple[str, ...]


def roll_tree(
    dice: Dice,
    min_terminals: int,
    max_terminals: int,
    shapes: Sequence[str] = SHAPES,
    max_nodes: int | None = None,
) -> Tree:
    """Draw a tree of one of the shapes, with two terminals or more."""
    size = _roll_size(dice, min_terminals, max_terminals)
    shape = dice.pick([name for name in shapes for _ in range(_WEIGHT.get(name, 1))])
    edges, terminals = _roll_outline(dice, shape, size)
    if dice.one_in(4):
        _add_bends(dice, edges, dice.between(1, 1 + size // 2))
    if dice.one_in(5):
        _add_bare_leaves(dice, edges, dice.between(1, 3))
    if max_nodes is not None:
        edges = _contracted_to_fit(edges, terminals, max_nodes)
    tree, _ = named(dice, edges, terminals)
    return tree


def roll_lonely_tree(dice: Dice, terminals: int, max_nodes: int) -> Tree:
    """Draw a small tree with one terminal or none. It may have no edge."""
    most = min(max_nodes, dice.pick([1, 2, 6]))
    nodes = dice.between(1, most)
    edges = [(dice.below(v), v) for v in range(1, nodes)]
    terminal = dice.below(nodes)
    tree, _ = named(dice, edges, [terminal] if terminals else [])
    return tree


def padded(dice: Dice, tree: Tree, nodes: int) -> Tree:
    """Bring a tree up to so many nodes: by a chain in one edge, a bush at one node, or all over."""
    edges = list(tree.edges)
    style = dice.pick(["chain", "chain", "bush", "scatter"])
    place = dice.below(len(edges))  # the edge that a new node may cut in two
    hub = dice.pick(edges[place])  # the node that it may hang from instead
    for number in range(len(tree.edges) + 1, nodes):
        new = f"n{number - len(tree.terminals)}"
        is_leaf = style == "bush"
        if style == "scatter":
            place = dice.below(len(edges))
            hub = edges[place][1]
            is_leaf = dice.one_in(3)
        if is_leaf:
            edges.append((hub, new))
        else:
            u, v = edges[place]
            edges[place] = (u, new)
            edges.append((new, v))
            place = len(edges) - 1
    if dice.one_in(2):
        dice.fork().shuffle(edges)
    return Tree(tuple(edges), tree.terminals)


def named(dice: Dice, edges: NumberedEdges, terminals: list[int]) -> tuple[Tree, dict[int, str]]:
    """Call the terminals t0, t1, ... and the other nodes n0, n1, ...

    Return the tree, and the name that each number got. Half of the trees are scrambled, as a solver
    must not depend on the order of anything.
    """
    others = sorted({node for edge in edges for node in edge} - set(terminals))
    in_order_of_names = terminals
    if dice.one_in(2):
        random = dice.fork()
        edges = [(v, u) if random.random() < 0.5 else (u, v) for u, v in edges]
        random.shuffle(edges)
        terminals = list(terminals)
        random.shuffle(terminals)
        in_order_of_names = random.sample(terminals, len(terminals))
    name = {node: f"t{i}" for i, node in enumerate(in_order_of_names)}
    name |= {node: f"n{i}" for i, node in enumerate(others)}
    named_edges = tuple((name[u], name[v]) for u, v in edges)
    named_terminals = tuple(name[node] for node in terminals)
    return Tree(named_edges, named_terminals), name


def tree_of(case: Instance) -> Tree:
    """Return the case's tree without its lengths."""
    return Tree(tuple(edge[:2] for edge in case.tree), case.terminals)


def degrees(tree: Tree) -> Counter[str]:
    """Count the edges at each node."""
    return edits.degrees(tree.edges)


def hanging(tree: Tree) -> dict[str, str]:
    """Root the tree at its first terminal, and return each other node's parent, depth first."""
    if not tree.terminals:
        return {}
    around: dict[str, list[str]] = {}
    for u, v in tree.edges:
        around.setdefault(u, []).append(v)
        around.setdefault(v, []).append(u)
    root = tree.terminals[0]
    parent: dict[str, str] = {}
    stack = [(child, root) for child in around.get(root, ())]
    while stack:
        node, above = stack.pop()
        parent[node] = above
        for child in around[node]:
            if child != above:
                stack.append((child, node))
    return parent


def _roll_size(dice: Dice, fewest: int, most: int) -> int:
    """Draw the number of terminals: few in half of the cases, and the greater of two draws."""
    if not dice.one_in(2):
        most = max(fewest, min(most, FEW_TERMINALS))
    return max(dice.between(fewest, most), dice.between(fewest, most))


def _roll_outline(dice: Dice, shape: str, size: int) -> tuple[NumberedEdges, list[int]]:
    """Draw the edges and the ``size`` terminals of a tree in which every leaf is a terminal."""
    if shape == "path":
        return [(v - 1, v) for v in range(1, size)], list(range(size))
    if shape == "random":
        return [(dice.below(v), v) for v in range(1, size)], list(range(size))

    inner_terminals = dice.below((size + 1) // 2) if dice.one_in(4) else 0
    leaves = size - inner_terminals
    edges = _tree_over_leaves(dice, shape, leaves)
    inner_nodes = range(leaves, len(edges) + 1)
    if inner_terminals > len(inner_nodes):  # they have no room, so all terminals become leaves
        return _tree_over_leaves(dice, shape, size), list(range(size))
    terminals = list(range(leaves))
    if inner_terminals:
        terminals += dice.shuffled(inner_nodes)[:inner_terminals]
    return edges, terminals


def _tree_over_leaves(dice: Dice, shape: str, leaves: int) -> NumberedEdges:
    """Hang subtrees from new nodes until one tree is left. The leaves are the first nodes."""
    roots = list(range(leaves))
    edges: NumberedEdges = []
    for new in range(leaves, 2 * leaves):
        width = dice.between(2, 2 + len(roots) // 2) if shape == "wide" else 2
        if shape == "star" or len(roots) <= width + 1:  # the last node takes all that are left
            return edges + [(new, child) for child in roots]
        for _ in range(width):
            if shape == "caterpillar":
                child = roots.pop()
            elif shape == "balanced":
                child = roots.pop(0)
            else:
                child = roots.pop(dice.below(len(roots)))
            edges.append((new, child))
        roots.append(new)
    return edges


def _add_bends(dice: Dice, edges: NumberedEdges, count: int) -> None:
    """Cut edges in two, by non-terminal nodes of degree 2."""
    for _ in range(count):
        place = dice.below(len(edges))
        u, v = edges[place]
        new = len(edges) + 1
        edges[place : place + 1] = [(u, new), (new, v)]


def _add_bare_leaves(dice: Dice, edges: NumberedEdges, count: int) -> None:
    """Add branches without terminals, often at an inner node."""
    for _ in range(count):
        any_node = dice.below(len(edges) + 1)
        upper_end = dice.pick(edges)[0]
        new = len(edges) + 1
        edges.append((dice.pick([any_node, upper_end]), new))


def _contracted_to_fit(edges: NumberedEdges, terminals: list[int], max_nodes: int) -> NumberedEdges:
    """Merge the latest non-terminal nodes into a neighbour each, until few enough are left."""
    spare = sorted(set(range(len(edges) + 1)) - set(terminals))
    while len(edges) >= max_nodes:
        gone = spare.pop()
        heir = next(v if u == gone else u for u, v in edges if gone in (u, v))
        moved = ((heir if u == gone else u, heir if v == gone else v) for u, v in edges)
        edges = [(u, v) for u, v in moved if u != v]
    return edges
