"""The strategies. Each draws one block of bytes: switches to shrink by, and then a seed.

Hypothesis is imported only when one is made, so that the command line can read ``Limits`` quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Any, TypeVar

from certify import Instance, InvalidInput, Realization
from certify.problem import Link, Requirement
from strategies import answers, compose, demand, metric
from strategies.dice import Dice
from strategies.limits import FLAGS, LENGTHS, Limits, require_at_least, require_one_of
from strategies.shapes import SHAPES, Tree, roll_tree, tree_of
from strategies.switches import Switches

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")
_SEED = 8  # bytes, at the end of a block
# Hypothesis may put a constant of any loaded source file in place of a block of up to 50 bytes,
# and then a seed's cases would depend on what else is imported.
_LONG = 64
# Unlike a campaign, ``instances`` has by default no large trees, odd names or aimed cases.
_QUIET: dict[str, Any] = {"max_nodes": None, "names": "plain", "aimed": False}
_FLAGS = {limit.name: limit.default for limit in FLAGS}
_KEYWORDS = _FLAGS | _QUIET | {"trees": None}
_CLASSES_FOR_ANY_TREE = {"uniform", "connected", "positive-lengths"}


def _blocks(size: int) -> SearchStrategy[bytes]:
    """Return a strategy for blocks of exactly so many bytes."""
    from hypothesis import strategies as st

    return st.binary(min_size=size, max_size=size)


def _drawn(terminals: int, build: Callable[[Dice, Switches], T]) -> SearchStrategy[T]:
    """Return a strategy that calls ``build`` with the dice and the switches of a drawn block."""

    def from_block(block: bytes) -> T:
        return build(Dice(block[-_SEED:]), Switches(block, terminals))

    return _blocks(Switches.size(terminals) + _SEED).map(from_block)


def _checked_when_drawn(make: Callable[[], SearchStrategy[T]]) -> SearchStrategy[T]:
    """Put off ``make``, so that bad arguments raise at first use, as in Hypothesis's strategies."""
    from hypothesis import strategies as st
    from hypothesis.errors import InvalidArgument

    def checked() -> SearchStrategy[T]:
        try:
            return make()
        except InvalidInput as error:
            raise InvalidArgument(str(error)) from None

    return st.deferred(checked)


def instances(**keywords: Any) -> SearchStrategy[Instance]:
    """Return a strategy for instances, which by default meet the theorem's condition.

    ``outside`` gives an edge of positive length R(e) below 2, and ``existing`` adds free links.
    ``lengths`` is "integer", "decimal", "fraction" or "mixed". ``trees`` replaces the strategy for
    the tree, and with it the bounds on its size.

    With ``max_nodes``, a tree is now and then that large, with few terminals. ``names`` is "plain",
    "ordinary" or "any". ``aimed`` builds some cases around rare joins. ``wide`` lifts the limits
    that are not given, and lets edges of length 0 have R(e) below 2.

    ``only`` names classes, such as "binary" or ["uniform", "leaf-terminals"], which every instance
    is in. ``min_requirement`` is the least positive requirement.

    An unknown keyword raises ``TypeError`` at once. A bad value raises Hypothesis's
    ``InvalidArgument`` when the strategy is first used.

    >>> from hypothesis import find
    >>> case = find(instances(min_terminals=3, max_terminals=3), lambda case: True)
    >>> len(case.terminals)
    3
    """
    _SIGNATURE.bind(**keywords)
    return _checked_when_drawn(partial(_instances, **keywords))


# The keywords follow from the fields of ``Limits``, and ``help`` should list them.
_SIGNATURE = Signature(
    [Parameter(name, Parameter.KEYWORD_ONLY, default=value) for name, value in _KEYWORDS.items()]
)
instances.__signature__ = _SIGNATURE  # type: ignore[attr-defined]


def _instances(trees: SearchStrategy[Tree] | None = None, **given: Any) -> SearchStrategy[Instance]:
    """Make the strategy of ``instances``, or raise ``InvalidInput`` for bad keywords."""
    if given.get("wide"):
        given = _with_wide_defaults(given)
    if trees is not None:
        only = Limits(only=given.get("only", ())).only
        if not _CLASSES_FOR_ANY_TREE.issuperset(only):
            raise InvalidInput("trees must not be given with a class that has a say in the tree")
        given |= {"min_terminals": 0, "max_terminals": Limits.max_terminals}
    limits = Limits(**_QUIET | given)
    _import_second_opinions(limits)

    def build(dice: Dice, switches: Switches) -> Instance:
        most = max(limits.min_terminals, switches.most_terminals(limits.max_terminals))
        smaller = replace(limits, max_terminals=most) if most < limits.max_terminals else limits
        whole = compose.roll_instance(dice, smaller)
        return _simplified(whole, limits, switches)

    def build_on(tree: Tree, dice: Dice, switches: Switches) -> Instance:
        whole = compose.roll_instance(dice, limits, tree)
        return limits.conformed(switches.applied_to_numbers(whole))

    if trees is None:
        return _drawn(limits.max_terminals, build)
    return trees.flatmap(lambda tree: _drawn(len(tree.terminals), partial(build_on, tree)))


def _with_wide_defaults(given: dict[str, Any]) -> dict[str, Any]:
    """Fill in the widest value of each limit that is not given."""
    widest = Limits.defaults(wide=True)
    nodes = given.get("max_nodes")
    if not nodes:  # leave room for the inner nodes, however many terminals are asked for
        nodes = max(widest["max_nodes"], 3 * given.get("min_terminals", 0))
    return widest | {"aimed": False} | given | {"max_nodes": nodes}


def _import_second_opinions(limits: Limits) -> None:
    """Import what checks need, or else the first check would run past Hypothesis's deadline."""
    import networkx.algorithms.flow  # noqa: F401

    if limits.outside or limits.existing:
        import pulp  # noqa: F401


def _simplified(whole: Instance, limits: Limits, switches: Switches) -> Instance:
    """Apply the switches to a case and repair it. Reject the example if it breaks the limits."""
    simpler = switches.applied(whole, max(2, limits.min_terminals))
    if simpler == whole:
        return whole
    simpler = limits.conformed(simpler)
    if not limits.holds(simpler):  # to stay in its class, it has got a node or a length too many
        from hypothesis import reject

        reject()
    return simpler


def seeds() -> SearchStrategy[bytes]:
    """Return a strategy for the random bytes of a campaign's cases."""
    return _blocks(_LONG)


def whole_instance(seed: bytes, limits: Limits) -> Instance:
    """Draw the case of a seed, before any switch. A campaign adds those when a case fails."""
    return compose.roll_instance(Dice(seed), limits)


def simplifications(whole: Instance, limits: Limits) -> SearchStrategy[Instance]:
    """Return a strategy that mostly draws ``whole`` itself, and shrinks as ``instances`` does."""
    size = len(whole.terminals)
    blocks = _blocks(Switches.size(size))
    return blocks.map(lambda block: _simplified(whole, limits, Switches(block, size)))


def trees(
    min_terminals: int = Limits.min_terminals,
    max_terminals: int = Limits.max_terminals,
    shapes: Sequence[str] = SHAPES,
) -> SearchStrategy[Tree]:
    """Return a strategy for trees of the given shapes, with so many terminals.

    Each case switches features on or off as a whole: inner terminals, non-terminal leaves, nodes of
    degree 2, scrambled order and names.

    >>> from hypothesis import find
    >>> find(trees(min_terminals=3, shapes=["path"]), lambda tree: True)
    Tree(edges=(('t0', 't1'), ('t1', 't2')), terminals=('t0', 't1', 't2'))
    """

    def build(dice: Dice, switches: Switches) -> Tree:
        tree = roll_tree(dice, min_terminals, max_terminals, shapes)
        simpler = switches.applied_to_shape(_with_unit_lengths(tree), min_terminals)
        return tree_of(simpler)

    def make() -> SearchStrategy[Tree]:
        require_at_least("min_terminals", min_terminals, 2)
        require_at_least("max_terminals", max_terminals, min_terminals)
        for shape in shapes or [""]:  # an empty list is refused too
            require_one_of("shapes", shape, SHAPES)
        return _drawn(max_terminals, build)

    return _checked_when_drawn(make)


def _with_unit_lengths(tree: Tree, pairs: Sequence[Requirement] = ()) -> Instance:
    """Make an instance of a tree, so that the switches can be applied to it."""
    return Instance([(u, v, 1) for u, v in tree.edges], tree.terminals, pairs)


def lengths(
    tree: Tree, max_length: int = Limits.max_length, kind: str = "integer"
) -> SearchStrategy[list[Link]]:
    """Return a strategy for the tree's edges as ``(u, v, length)``, up to ``max_length``.

    ``kind`` is "integer", "decimal", "fraction" or "mixed".

    Each case takes one style: tied, small, nearly tied, far apart, spread, or long pendant edges
    around short inner ones. Some cases add zeros.

    >>> from hypothesis import find
    >>> tree = Tree(edges=(("a", "b"), ("b", "c")), terminals=("a", "c"))
    >>> find(lengths(tree), lambda edges: True)
    [('a', 'b', 1), ('b', 'c', 1)]
    """

    def build(dice: Dice, switches: Switches) -> list[Link]:
        return switches.lengths(metric.roll_lengths(dice, tree, max_length, kind))

    def make() -> SearchStrategy[list[Link]]:
        require_at_least("max_length", max_length, 1)
        require_one_of("kind", kind, LENGTHS)
        return _drawn(len(tree.edges), build)

    return _checked_when_drawn(make)


def requirements(
    tree: Tree, max_requirement: int = Limits.max_requirement, *, outside: bool = False
) -> SearchStrategy[list[Requirement]]:
    """Return a strategy for lists of ``(u, v, r)``, with R(e) >= 2 on edges between terminals.

    Each case takes one pattern of pairs, from the fewest that will do to all of them, and one style
    of values. With ``outside``, one edge or more gets R(e) of 0 or 1 instead.

    >>> from hypothesis import find
    >>> tree = Tree(edges=(("a", "b"), ("b", "c")), terminals=("a", "c"))
    >>> find(requirements(tree), lambda pairs: True)
    [('a', 'c', 2)]
    """

    def build(limits: Limits, dice: Dice, switches: Switches) -> list[Requirement]:
        pairs = demand.roll_requirements(dice, tree, max(2, max_requirement), limits.outside)
        simpler = switches.applied_to_numbers(_with_unit_lengths(tree, pairs))
        return list(limits.conformed(simpler).requirements)

    def make() -> SearchStrategy[list[Requirement]]:
        limits = Limits(max_requirement=max_requirement, outside=outside)
        return _drawn(len(tree.terminals), partial(build, limits))

    return _checked_when_drawn(make)


def corrupted(
    instance: Instance, realization: Realization, kinds: Sequence[str] = answers.KINDS
) -> SearchStrategy[Realization]:
    """Return a strategy for the realization with one change. The result may still be right.

    The kinds of change are "drop", "add", "move", "swap", "halve", "negate", "rename" and
    "misprice".

    ``swap`` turns links ab and cd into ac and bd. That keeps every degree, and is chosen to keep
    the cost too if any such swap is found, so that only a flow check can tell.

    >>> from hypothesis import find
    >>> instance = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    >>> right = Realization([("a", "b", 3)])
    >>> find(corrupted(instance, right, kinds=["drop"]), lambda answer: True).links
    (('a', 'b', 2),)
    """

    def build(block: bytes) -> Realization:
        kind = kinds[block[0] * len(kinds) // 256]  # it shrinks toward the first
        return answers.corrupt(Dice(block[-_SEED:]), instance, realization, kind)

    def make() -> SearchStrategy[Realization]:
        for kind in kinds or [""]:  # an empty list is refused too
            require_one_of("kinds", kind, answers.KINDS)
        return _blocks(_LONG).map(build)

    return _checked_when_drawn(make)
