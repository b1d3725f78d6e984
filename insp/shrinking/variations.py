"""Ways to take one trait away from a case, and change little else.

Each takes an instance and the ``least`` that a failure seems to need, and yields instances with
less, the gentlest first.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from math import ceil

from certify import Instance
from certify.arithmetic import common_denominator
from certify.forest import spanning_requirements
from certify.problem import Link
from insp.strategies import Dice, edits, mutations

Variants = Iterator[Instance]

# Ways to add an edge, as a factor for the old lengths and the new length: like the others, much
# shorter than they are, and much longer.
_NEW_EDGES = ((1, 1), (4, 1), (1, 9))
_RANDOM_ROUNDS = 8
_LARGE = 60  # edges, above which the number of nodes may be what a bug needs
_ROOTS = 6  # from which the edges are listed in turn


def _scaled(instance: Instance, factor: int) -> Instance:
    return edits.mapped(instance, "tree", lambda length: length * factor)


def _without_new_bends(smaller: Instance, before: Instance) -> Instance:
    """Straighten the bends that removing something has left behind."""
    old = set(edits.bends(before))
    return edits.straightened(smaller, [node for node in edits.bends(smaller) if node not in old])


def perturbed(instance: Instance, least: int) -> Variants:
    """Make small random changes, for a trait that nearly any of the right sort takes away."""
    if not instance.requirements:
        return
    dice = Dice(len(instance.tree))
    for _ in range(_RANDOM_ROUNDS):
        yield mutations.raise_number(instance, dice, "tree")
        yield mutations.raise_number(instance, dice, "requirements")
        yield mutations.add_terminal(instance, dice, mutations.USUAL)
        yield mutations.mutate(instance, dice, mutations.GENTLE)
    yield from spanning_pairs(instance, least)


def fewer_terminals(instance: Instance, least: int) -> Variants:
    """Keep the first terminals, or the last. A large tree keeps its nodes."""
    order = edits.in_tree_order(instance)
    kept = max(2, least - 1)
    for gone in (order[kept:], order[:-kept]):
        if len(instance.tree) > _LARGE:
            yield edits.unmarked(instance, gone)
        else:
            smaller = edits.without_terminals(instance, gone, inherit=True)
            yield _without_new_bends(smaller, instance)


def more_terminals(instance: Instance, least: int) -> Variants:
    """Add a leaf at each of the first nodes in turn, and in the middle of an edge."""
    new = next(edits.unused_names(instance, "t"))
    if not instance.tree and not instance.terminals:
        yield Instance([], [new])
    doubled = edits.mapped(instance, "requirements", lambda n: 2 * n + n % 2)  # keeps the parity
    places = [(base, node) for base in (instance, doubled) for node in edits.nodes_of(base)[:3]]
    if instance.tree:
        for base in (instance, doubled):
            longer = edits.stretched(base, len(base.tree) + 2)
            places.append((longer, longer.tree[0][1]))
    for base, node in places:
        for required in {2, *edits.values(base, "requirements")}:
            pairs = [(terminal, new, required) for terminal in base.terminals[:1]]
            tree = [*base.tree, (node, new, 1)]
            terminals = [*base.terminals, new]
            yield Instance(tree, terminals, [*base.requirements, *pairs], base.existing)


def fewer_nodes(instance: Instance, least: int) -> Variants:
    """Contract the last bare nodes, or the first."""
    spare = edits.above_bare_nodes(instance)
    excess = len(instance.tree) + 2 - least
    for chosen in (spare[-excess:], spare[:excess]):
        yield edits.contracted(instance, chosen)


def _rebuilt(instance: Instance, width: int, nodes: int) -> Instance:
    """Build a balanced tree of about so many nodes, with the terminals among its leaves."""
    names = edits.unused_names(instance)
    level = edits.in_tree_order(instance)
    leaves = nodes * (width - 1) // width + 1
    level += islice(names, max(0, leaves - len(level)))
    edges: list[Link] = []
    while len(level) > 2:
        parent = next(names)
        edges += [(parent, child, 1) for child in level[:width]]
        level = [*level[width:], parent]
    return replace(instance, tree=(*edges, *((u, v, 1) for u, v in pairwise(level))))


def shallower(instance: Instance, least: int) -> Variants:
    """Straighten bends; or rebuild the tree as a balanced one, or as a star."""
    yield edits.straightened(instance, edits.bends(instance)[: len(instance.tree) - least + 1])
    yield _rebuilt(instance, 2, len(instance.tree) + 1)
    yield _rebuilt(instance, max(2, len(instance.tree)), len(instance.tree) + 1)


def narrower(instance: Instance, least: int) -> Variants:
    """Hand the edges of each wide node on to new nodes."""
    for factor, length in _NEW_EDGES:
        yield edits.with_narrow_nodes(_scaled(instance, factor), max(3, least - 1), length)


def terminals_as_leaves(instance: Instance, least: int) -> Variants:
    """Hang each inner terminal from a new node in its place."""
    degrees = edits.degrees(instance.tree)
    inner = [name for name in instance.terminals if degrees[name] > 1]
    for factor, length in _NEW_EDGES:
        yield edits.with_terminals_as_leaves(_scaled(instance, factor), inner, length)


def no_bare_leaf(instance: Instance, least: int) -> Variants:
    """Prune the tree; then also put as many nodes back, on a path."""
    smaller = edits.pruned(instance)
    yield _without_new_bends(smaller, instance)
    if smaller.tree:
        yield edits.stretched(smaller, len(instance.tree) + 1)


def no_bend(instance: Instance, least: int) -> Variants:
    """Straighten the bends; or rebuild the tree with as many nodes and no bend."""
    yield edits.without_bends(instance)
    yield _rebuilt(instance, 2, len(instance.tree) + 1)


def lower(field: str) -> Callable[[Instance, int], Variants]:
    """Make the variation that caps a field's numbers, or moves them all down together."""

    def variants(instance: Instance, least: int) -> Variants:
        excess = max(edits.values(instance, field)) - least + 1
        yield edits.mapped(instance, field, lambda n: min(n, least - 1))
        yield edits.mapped(instance, field, lambda n: n - excess if n - excess >= 2 else min(n, 2))

    return variants


def cheaper(instance: Instance, least: int) -> Variants:
    """Cap the lengths at 1, and the requirements at 3."""
    short = edits.mapped(instance, "tree", lambda length: min(length, 1))
    yield edits.mapped(short, "requirements", lambda required: min(required, 3))


def traded(instance: Instance, field: str) -> Iterator[tuple[Instance, Instance]]:
    """Yield the case with a field's large numbers cut to a third, and with the cost made up.

    The other field's numbers make it up. Several remainders are tried, as a bug may need one.
    """
    other = "tree" if field == "requirements" else "requirements"
    given = edits.values(instance, field)
    for more in range(4):
        third = edits.with_values(instance, field, [n // 3 + more if n > 8 else n for n in given])
        yield third, edits.mapped(third, other, lambda n: 3 * n)


def whole_lengths(instance: Instance, least: int) -> Variants:
    yield edits.mapped(instance, "tree", ceil)
    yield _scaled(instance, common_denominator(edits.values(instance, "tree")))


def positive_lengths(instance: Instance, least: int) -> Variants:
    for factor in (1, 4):
        yield edits.with_condition(
            edits.mapped(_scaled(instance, factor), "tree", lambda n: n or 1)
        )


def equal(field: str) -> Callable[[Instance, int], Variants]:
    """Make the variation that sets a field's numbers all to the largest, or all to the least."""

    def variants(instance: Instance, least: int) -> Variants:
        given = edits.values(instance, field)
        for value in (max(given), min(given)):
            yield edits.with_values(instance, field, [value] * len(given))

    return variants


def even_requirements(instance: Instance, least: int) -> Variants:
    yield edits.mapped(instance, "requirements", lambda n: n + n % 2)
    yield edits.mapped(instance, "requirements", lambda n: n - n % 2)


def short_join(instance: Instance, least: int) -> Variants:
    """Lengthen the inner edges, so that an odd node goes straight to a terminal beside it."""
    terminals = set(instance.terminals)
    lengths = [1 if {u, v} & terminals else 4 for u, v, _ in instance.tree]
    yield edits.with_values(instance, "tree", lengths)
    yield from even_requirements(instance, least)


def spanning_pairs(instance: Instance, least: int) -> Variants:
    """Require the same by the fewest pairs, each listed once."""
    yield replace(instance, requirements=tuple(spanning_requirements(instance)))


def no_small_pair(instance: Instance, least: int) -> Variants:
    yield replace(instance, requirements=tuple(p for p in instance.requirements if p[2] > 1))
    yield edits.mapped(instance, "requirements", lambda n: max(n, 2))


def no_low_edge(instance: Instance, least: int) -> Variants:
    yield edits.with_condition(instance)


def no_existing(instance: Instance, least: int) -> Variants:
    yield replace(instance, existing=())


def plain_names(instance: Instance, least: int) -> Variants:
    yield edits.renamed(instance, instance.terminals)
    yield edits.renamed(instance, sorted(instance.terminals))


def parents_first(instance: Instance, least: int) -> Variants:
    """List the edges from some root downwards, and each pair in the order of the terminals."""
    place = {name: i for i, name in enumerate(instance.terminals)}
    pairs = [(u, v, r) if place[u] < place[v] else (v, u, r) for u, v, r in instance.requirements]
    around = edits.lengths_around(instance.tree)
    dice = Dice(0)
    for turn, root in enumerate(islice(around, _ROOTS)):
        edges = []
        reached = {root}
        queue = [root]
        for node in queue:
            children = [other for other in around[node] if other not in reached]
            if turn > 0:  # the first try keeps the order among siblings
                dice.shuffle(children)
            edges += [(node, child, around[node][child]) for child in children]
            reached.update(children)
            queue += children
        yield Instance(edges, instance.terminals, pairs, instance.existing)
