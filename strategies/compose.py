"""Draw a whole instance from its parts.

A case is regular (it has a structure), aimed (it is built around a rare join), or made of a tree,
lengths and requirements that are drawn one after the other. Existing links and names come last.

A seed's case depends on the order of all calls of the dice, here and in the modules of the parts.
"""

from dataclasses import replace
from typing import NamedTuple

from certify import Instance
from certify.problem import Link, Requirement
from certify.tree import Tree as CostTree
from strategies import (
    aimed,
    classes,
    demand,
    edits,
    metric,
    outside,
    regular,
    regular_trees,
    shapes,
)
from strategies.dice import Dice
from strategies.kinds import low_edges
from strategies.limits import Limits, usual_nodes
from strategies.names import roll_names
from strategies.shapes import FEW_TERMINALS, SHAPES, Tree, tree_of

USUAL = Limits()
_MOST_FOR_ALL_PAIRS = 100  # terminals, unless more are asked for: their pairs grow quadratically
_MOST_EXISTING = 50  # rows of existing links, so that a large case stays quick to decide
_MOST_LONELY_NODES = 6  # a tree without a pair of terminals gains nothing from more
_USUAL_NODES = 400  # a campaign's default, which half of the wide cases keep
# Just past each machine type, and each number that people take for infinity.
_CEILINGS = (2**33, 10**13, 2**54, 10**19, 2**65, 10**31, 2**129, 10**101, 2**1025, 10**400)


class _Draft(NamedTuple):
    """A case before it gets existing links and names."""

    tree: Tree
    edges: list[Link]  # those of the tree, with their lengths
    pairs: list[Requirement]


def roll_instance(dice: Dice, limits: Limits, tree: Tree | None = None) -> Instance:
    """Draw an instance within the limits, on ``tree`` if that is given."""
    outside_class, limits = outside.roll_class(dice, limits)
    if limits.wide:
        limits = _narrowed(dice, limits)
    tree, edges, pairs = _roll_draft(dice, limits, outside_class, tree)
    existing = _roll_existing(dice, tree, pairs) if limits.existing and pairs else []

    if limits.is_special:
        case = Instance(edges, tree.terminals, _lifted(pairs, limits), existing)
        case = limits.conformed(case)
        tree, edges, pairs = _draft_of(case)
        existing = list(case.existing)

    name = roll_names(dice, tree, [pair[:2] for pair in pairs], limits.names)
    return Instance(
        [(name[u], name[v], length) for u, v, length in edges],
        [name[terminal] for terminal in tree.terminals],
        [(name[u], name[v], required) for u, v, required in pairs],
        [(name[u], name[v], count) for u, v, count in existing],
    )


def _roll_draft(dice: Dice, limits: Limits, outside_class: str | None, tree: Tree | None) -> _Draft:
    """Give each special kind of case its chance, and otherwise draw the parts one by one."""
    if outside_class == outside.NO_ONES and not limits.only and dice.one_in(3):
        stars = outside.worth_a_detour(dice, limits)
        if stars:
            return _Draft(*stars)
    if tree is None:
        draft = None if outside_class else _roll_regular(dice, limits)
        draft = draft or _roll_aimed(dice, limits)
        if draft:
            return draft
        is_star = outside_class == outside.STAR or bool(classes.star_because(limits.only))
        tree = _in_shape_of_classes(dice, limits, _roll_tree(dice, limits, is_star))
    edges, pairs = _roll_numbers(dice, limits, tree)
    if outside_class:
        pairs = outside.moved_into(outside_class, dice, tree.terminals, pairs)
    return _Draft(tree, edges, pairs)


def _draft_of(case: Instance) -> _Draft:
    return _Draft(tree_of(case), list(case.tree), list(case.requirements))


def _roll_regular(dice: Dice, limits: Limits) -> _Draft | None:
    """Draw a case with a structure one time in three. Return None otherwise, or if it is unfit."""
    fewest = max(2, limits.min_terminals)
    most = min(limits.most_terminals, regular_trees.MOST_TERMINALS)
    if fewest > most or not dice.one_in(3):
        return None
    tree, roles = _roll_tree_for_regular(dice, limits, fewest, most)
    edges, pairs = _roll_numbers(dice, limits, tree)
    case = regular.regular(dice, Instance(edges, tree.terminals, pairs), roles, limits)
    case = limits.conformed(case)
    max_nodes = limits.max_nodes or usual_nodes(limits.max_terminals)
    if len(case.tree) >= max_nodes or not limits.holds(case):
        return None
    return _draft_of(case)


def _roll_tree_for_regular(
    dice: Dice, limits: Limits, fewest: int, most: int
) -> tuple[Tree, regular_trees.Roles | None]:
    """Draw a tree with a structure and its roles, or else an ordinary tree and None."""
    if dice.one_in(4) and not limits.only:
        with_roles = regular_trees.roll_tree_with_roles(dice, fewest, most)
        if with_roles:
            return with_roles
    # Shortcuts are often for very few terminals, for stars or for paths.
    size = dice.pick([2, 3, 3, 5, 6, 8, 8, 12, most])
    most = min(most, max(fewest, size))
    outlines = dice.pick([SHAPES, SHAPES, ("star", "star", "path")])
    if classes.star_because(limits.only):
        outlines = ("star",)
    tree = shapes.roll_tree(dice, fewest, most, outlines, limits.max_nodes)
    return _in_shape_of_classes(dice, limits, tree), None


def _roll_aimed(dice: Dice, limits: Limits) -> _Draft | None:
    """Draw an aimed case four times in nine, if the limits allow one. Return None otherwise."""
    fewest = max(limits.min_terminals, aimed.FEWEST_TERMINALS)
    most = min(limits.most_terminals, USUAL.max_terminals)
    if limits.max_nodes is not None:  # a binary tree with k leaves has 2k - 2 nodes
        most = min(most, limits.max_nodes // 2 + 1)
    if not limits.aimed or limits.outside:
        return None
    if fewest > most or limits.max_requirement < aimed.LEAST_REQUIREMENT:
        return None
    if "unit-cost" in limits.only or "node-cost" in limits.only:  # these would undo the lengths
        return None
    if dice.below(9) < 5:
        return None
    design = aimed.roll_design(dice, fewest, most, limits.max_requirement)
    if design is None:
        return None
    lengths = aimed.forcing_lengths(dice, design.roles, limits.max_length)
    edges: list[Link] = [(u, v, n) for (u, v), n in zip(design.tree.edges, lengths, strict=True)]
    return _Draft(design.tree, edges, design.requirements)


def _roll_tree(dice: Dice, limits: Limits, is_star: bool) -> Tree:
    """Draw the tree of a case that is neither regular nor aimed."""
    fewest = max(2, limits.min_terminals) if limits.only else limits.min_terminals
    most = _most_terminals(limits, fewest)
    max_nodes = limits.max_nodes
    may_be_lonely = fewest < 2 and not limits.outside
    if most < 2 or (may_be_lonely and dice.one_in(15)):
        terminals = dice.between(fewest, min(most, 1))
        return shapes.roll_lonely_tree(dice, terminals, max_nodes or _MOST_LONELY_NODES)

    fewest = max(2, fewest)
    if is_star:
        return shapes.roll_tree(dice, fewest, most, ("star",), max_nodes)
    few = max(fewest, min(most, FEW_TERMINALS))
    if max_nodes is not None and dice.one_in(11):  # a large tree with few terminals
        tree = shapes.roll_tree(dice, fewest, few, max_nodes=max_nodes)
        nodes = _roll_large(dice, len(tree.edges) + 1, max_nodes)
        return shapes.padded(dice, tree, nodes)
    if not limits.aimed:
        return shapes.roll_tree(dice, fewest, most, max_nodes=max_nodes)
    # Aimed cases are mostly large and always binary, so the others make up for that.
    if dice.one_in(2):
        most = few
    return shapes.roll_tree(dice, fewest, most, (*SHAPES, "star", "wide"), max_nodes)


def _most_terminals(limits: Limits, fewest: int) -> int:
    """Return the most terminals to draw, which is fewer if a case must list all its pairs."""
    if "uniform" in limits.only:
        return min(limits.most_terminals, max(fewest, _MOST_FOR_ALL_PAIRS))
    return limits.most_terminals


def _in_shape_of_classes(dice: Dice, limits: Limits, tree: Tree) -> Tree:
    """Reshape a tree for the classes in ``only``, before its edges get their lengths."""
    if not limits.only:
        return tree
    case = Instance([(u, v, 1) for u, v in tree.edges], tree.terminals)
    if "binary" in limits.only and dice.one_in(2):
        case = _with_leaves_at_bends(case, limits.max_nodes or 2 * len(case.tree))
    case = classes.with_shape(case, limits.only)
    if limits.max_nodes and len(case.tree) >= limits.max_nodes:
        case = classes.with_shape(_star_on(tree.terminals), limits.only)  # it has the fewest nodes
    return tree_of(case)


def _with_leaves_at_bends(case: Instance, max_nodes: int) -> Instance:
    """Make nodes of degree 2 branch, by a non-terminal leaf at each, while there is room."""
    room = max(0, max_nodes - len(case.tree) - 1)
    bends = edits.bends(case)[:room]
    leaves = [(bend, leaf, 1) for bend, leaf in zip(bends, edits.unused_names(case), strict=False)]
    return replace(case, tree=(*case.tree, *leaves))


def _star_on(terminals: tuple[str, ...]) -> Instance:
    """Return a star with unit lengths on the terminals, or a single edge if there are two."""
    if len(terminals) == 2:
        return Instance([(*terminals, 1)], terminals)
    return Instance([("n0", name, 1) for name in terminals], terminals)


def _roll_numbers(dice: Dice, limits: Limits, tree: Tree) -> tuple[list[Link], list[Requirement]]:
    """Draw the lengths and the requirements for a tree."""
    high = limits.aimed and dice.one_in(10)  # the greatest costs need both kinds of number at once
    edges = metric.roll_lengths(dice, tree, limits.max_length, limits.lengths, high, limits.scaled)
    # The condition allows R(e) below 2 on an edge of length 0.
    has_free_low_edges = limits.wide and not limits.outside and dice.one_in(6)
    has_low_edges = limits.outside or has_free_low_edges
    top = max(2, limits.max_requirement)
    pairs = demand.roll_requirements(dice, tree, top, has_low_edges, high)
    if limits.outside:
        edges = _without_zeros(edges)
    elif has_free_low_edges:
        edges = _free_where_low(Instance(edges, tree.terminals, pairs))
    return edges, pairs


def _without_zeros(edges: list[Link]) -> list[Link]:
    """Replace each length of 0 by the shortest positive one."""
    shortest = min((length for _, _, length in edges if length), default=1)
    return [(u, v, length or shortest) for u, v, length in edges]


def _free_where_low(instance: Instance) -> list[Link]:
    """Return the edges, with length 0 on those that would break the condition."""
    tree = CostTree(instance)
    low = {frozenset(tree.ends(e)) for e in low_edges(tree, instance)}
    return [(u, v, 0 if frozenset((u, v)) in low else length) for u, v, length in instance.tree]


def _roll_existing(dice: Dice, tree: Tree, pairs: list[Requirement]) -> list[Requirement]:
    """Draw existing links: single ones, a few, or up to as many as some pair requires."""
    _, _, required = dice.pick(pairs)
    most = dice.pick([1, 3, max(1, required)])
    rows = dice.between(1, min(len(tree.terminals), _MOST_EXISTING))
    links = []
    for _ in range(rows):
        u = dice.pick(tree.terminals)
        v = dice.pick([name for name in tree.terminals if name != u])
        links.append((u, v, dice.between(1, most)))
    return links


def _lifted(pairs: list[Requirement], limits: Limits) -> list[Requirement]:
    """Raise the values together to the least that is allowed, which keeps their differences.

    Values of 1 become 0 instead, so that an edge with R(e) below 2 stays one.
    """
    least = limits.min_requirement
    if least == 1:
        return pairs
    lowest = min((r for _, _, r in pairs if r > 1), default=least)
    lift = max(0, least - lowest)
    return [(u, v, min(r + lift, limits.max_requirement) if r > 1 else 0) for u, v, r in pairs]


def _narrowed(dice: Dice, limits: Limits) -> Limits:
    """Draw the limits of one wide case.

    Most wide cases are usual in most ways, which keeps them cheap and their failures clear.
    """
    fewest = limits.min_terminals
    most = _most_terminals(limits, fewest)
    usual = max(fewest, min(most, USUAL.max_terminals))
    requirement = dice.pick(_CEILINGS) if dice.one_in(2) else USUAL.max_requirement
    length = dice.pick(_CEILINGS) if dice.one_in(2) else USUAL.max_length
    nodes = limits.max_nodes
    if most > usual and dice.one_in(40):  # many terminals: rarely, as they are slow to check
        most = _roll_large(dice, usual + 1, most)
        fewest = most
        requirement = dice.pick([5, 9, 100])  # small numbers are checked fastest
        length = USUAL.max_length
    else:
        most = usual
        if nodes is not None and not dice.one_in(2):
            nodes = min(nodes, max(_USUAL_NODES, 3 * most))
    return replace(
        limits,
        min_terminals=fewest,
        max_terminals=most,
        max_requirement=min(requirement + limits.min_requirement - 1, limits.max_requirement),
        max_length=min(length, limits.max_length),
        max_nodes=nodes,
    )


def _roll_large(dice: Dice, low: int, high: int) -> int:
    """Draw a size, often near the top: a bug that needs some size shows at every greater one."""
    if dice.one_in(2):
        return dice.scale_free(low, high)
    return dice.between(max(low, high - high // 6), high)
