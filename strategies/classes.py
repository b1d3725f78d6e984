"""The classes of instance that special-case solvers take: a test for each, and a way into each."""

from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import combinations, pairwise

from certify import Instance
from certify.arithmetic import Number
from certify.tree import Tree
from strategies import edits
from strategies.properties import Shape

CLASSES: dict[str, Callable[[Shape], bool]] = {
    "unit-cost": lambda shape: shape.has_unit_cost,
    "node-cost": lambda shape: shape.is_star,
    "binary": lambda shape: shape.is_binary,
    "leaf-terminals": lambda shape: shape.has_leaf_terminals,
    "positive-lengths": lambda shape: 0 not in shape.lengths,
    "uniform": lambda shape: shape.is_strictly_uniform,
    "connected": lambda shape: len(shape.groups) <= 1,
}


def star_because(only: Collection[str]) -> str | None:
    """Name those of the classes that allow only stars, if there are any."""
    if "node-cost" in only:
        return "node-cost"
    if "unit-cost" in only and "positive-lengths" in only:
        return "unit-cost,positive-lengths"
    return None


def with_shape(instance: Instance, only: Collection[str]) -> Instance:
    """Reshape the tree no more than these classes need. New edges have length 0."""
    needs_star = star_because(only) is not None
    if needs_star and not Shape(instance).is_star:
        instance = _as_star(instance)
    if "leaf-terminals" in only or ("binary" in only and needs_star):
        instance = edits.pruned(instance)
    needs_leaves = "leaf-terminals" in only or "unit-cost" in only
    if needs_leaves or "binary" in only:
        allowed = {1} if needs_leaves else {1, 3}
        degrees = edits.degrees(instance.tree)
        misplaced = [name for name in instance.terminals if degrees[name] not in allowed]
        instance = edits.with_terminals_as_leaves(instance, misplaced, length=0)
    if "binary" in only:
        instance = edits.with_narrow_nodes(edits.without_bends(instance), most=3, length=0)
    return instance


def _as_star(instance: Instance) -> Instance:
    """Hang every terminal from the widest node, by the length of one of its old edges."""
    [(centre, _)] = edits.degrees(instance.tree).most_common(1)
    arm = {node: length for u, v, length in instance.tree for node in (u, v)}
    edges = tuple((centre, name, arm[name]) for name in instance.terminals if name != centre)
    return replace(instance, tree=edges)


def with_lengths(instance: Instance, only: Collection[str]) -> Instance:
    """Give a tree that has the shape of these classes the lengths that they need."""
    if "unit-cost" in only and not Shape(instance).has_unit_cost:
        instance = _with_unit_cost(instance)
    if "positive-lengths" in only:
        shortest = min((length for _, _, length in instance.tree if length), default=1)
        instance = edits.mapped(instance, "tree", lambda length: length or shortest)
    return instance


def _with_unit_cost(instance: Instance) -> Instance:
    """Make the edges at terminals equally long, and the other edges between terminals free."""
    terminals = set(instance.terminals)
    tree = Tree(instance)
    between = {name for v, name in enumerate(tree.names) if tree.terminals_below[v]}
    arm = next(length for u, v, length in instance.tree if {u, v} & terminals) or 1
    lengths: list[Number] = []
    for u, v, length in instance.tree:
        if {u, v} & terminals:
            lengths.append(arm)
        elif {u, v} <= between:
            lengths.append(0)
        else:
            lengths.append(length)
    return edits.with_values(instance, "tree", lengths)


def with_pairs(instance: Instance, only: Collection[str], least: int) -> Instance:
    """Add the pairs that these classes need. Each requires ``least`` or more."""
    shape = Shape(instance)
    pairs = list(instance.requirements)
    if "uniform" in only and not (shape.is_strictly_uniform and shape.largest_requirement >= least):
        value = max(least, shape.largest_requirement)
        pairs = [(u, v, value) for u, v in combinations(instance.terminals, 2)]
    elif "connected" in only:
        pairs += [(one[-1], other[0], least) for one, other in pairwise(shape.groups)]
    return replace(instance, requirements=tuple(pairs))
