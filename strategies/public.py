"""The strategies. Each draws one block of bytes: switches to shrink by, and then a seed.

Hypothesis is imported only when one is made, so that the command line can read ``Limits`` quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import partial
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Any, TypeVar

from certify import Instance, InvalidInput, Realization
from certify.problem import Link, Requirement
from strategies import answers, compose, demand, metric
from strategies.dice import Dice
from strategies.limits import LENGTHS, Limits, require_at_least, require_one_of
from strategies.shapes import SHAPES, Tree, roll_tree
from strategies.switches import Switches

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")
_SEED = 8  # bytes
# Hypothesis may put a constant of any loaded source file in place of a block of up to 50 bytes,
# and then a seed's cases would depend on what else is imported.
_LONG = 64
# Unlike a campaign, ``instances`` has by default no large trees, odd names or aimed cases.
_QUIET: dict[str, Any] = {"max_nodes": None, "names": "plain", "aimed": False}
_KEYWORDS = {f.name: f.default for f in fields(Limits) if f.metadata} | _QUIET | {"trees": None}


def _blocks(size: int) -> SearchStrategy[bytes]:
    from hypothesis import strategies as st

    return st.binary(min_size=size, max_size=size)


def _drawn(terminals: int, build: Callable[[Dice, Switches], T]) -> SearchStrategy[T]:
    blocks = _blocks(Switches.size(terminals) + _SEED)
    return blocks.map(lambda block: build(Dice(block[-_SEED:]), Switches(block, terminals)))


def _checked_when_drawn(make: Callable[[], SearchStrategy[T]]) -> SearchStrategy[T]:
    """As Hypothesis's own strategies do, it complains of its arguments when it is first used."""
    from hypothesis import strategies as st
    from hypothesis.errors import InvalidArgument

    def checked() -> SearchStrategy[T]:
        try:
            return make()
        except InvalidInput as error:
            raise InvalidArgument(str(error)) from None

    return st.deferred(checked)


def instances(**keywords: Any) -> SearchStrategy[Instance]:
    """Instances that meet the theorem's condition, unless ``outside`` or ``existing`` is set.

    ``outside`` gives an edge of positive length R(e) below 2, and ``existing`` adds free links.
    ``lengths`` is "integer", "decimal", "fraction" or "mixed". ``trees`` replaces the strategy for
    the tree, and with it the bounds on its size.

    With ``max_nodes``, a tree is now and then that large, with few terminals. ``names`` is "plain",
    "ordinary" or "any". ``aimed`` builds some cases around rare joins. ``wide`` lifts the limits
    that are not given, and lets edges of length 0 have R(e) below 2.

    ``only`` names classes, such as "binary" or ["uniform", "leaf-terminals"], which every instance
    is in. ``min_requirement`` is the least positive requirement.
    """
    _SIGNATURE.bind(**keywords)
    return _checked_when_drawn(partial(_instances, **keywords))


_SIGNATURE = instances.__signature__ = Signature(  # type: ignore[attr-defined]
    [Parameter(name, Parameter.KEYWORD_ONLY, default=value) for name, value in _KEYWORDS.items()]
)


def _instances(trees: SearchStrategy[Tree] | None = None, **given: Any) -> SearchStrategy[Instance]:
    if given.get("wide"):
        widest = Limits.widest()
        nodes = given.get("max_nodes") or max(
            widest.max_nodes or 0, 3 * given.get("min_terminals", 0)
        )
        given = vars(widest) | {"aimed": False} | given | {"max_nodes": nodes}
    if trees is not None and {*Limits(only=given.get("only", ())).only} - {
        "uniform",
        "connected",
        "positive-lengths",
    }:
        raise InvalidInput("trees must not be given with a class that has a say in the tree")
    if trees is not None:
        given |= {"min_terminals": 0, "max_terminals": Limits.max_terminals}
    limits = Limits(**_QUIET | given)
    _import_second_opinions(limits)

    def build(tree: Tree | None, dice: Dice, switches: Switches) -> Instance:
        if tree is not None:
            whole = compose.roll_instance(dice, limits, tree)
            return limits.conformed(switches.applied_to_numbers(whole))
        most = max(limits.min_terminals, switches.most_terminals(limits.max_terminals))
        smaller = replace(limits, max_terminals=most) if most < limits.max_terminals else limits
        return _simplified(compose.roll_instance(dice, smaller), limits, switches)

    if trees is None:
        return _drawn(limits.max_terminals, partial(build, None))
    return trees.flatmap(lambda tree: _drawn(len(tree.terminals), partial(build, tree)))


def _import_second_opinions(limits: Limits) -> None:
    """The first check would, and so run past Hypothesis's deadline for a test."""
    import networkx.algorithms.flow  # noqa: F401

    if limits.outside or limits.existing:
        import pulp  # noqa: F401


def _simplified(whole: Instance, limits: Limits, switches: Switches) -> Instance:
    if (simpler := switches.applied(whole, max(2, limits.min_terminals))) == whole:
        return whole
    simpler = limits.conformed(simpler)
    if not limits.holds(simpler):  # to stay in its class, it has got a node or a length too many
        from hypothesis import reject

        reject()
    return simpler


def seeds() -> SearchStrategy[bytes]:
    """The random bytes of a campaign's cases."""
    return _blocks(_LONG)


def whole_instance(seed: bytes, limits: Limits) -> Instance:
    """What ``instances`` draws, before any switch. A campaign adds those when a case fails."""
    return compose.roll_instance(Dice(seed), limits)


def simplifications(whole: Instance, limits: Limits) -> SearchStrategy[Instance]:
    """The instance itself, mostly. It shrinks as the cases of ``instances`` do."""
    size = len(whole.terminals)
    blocks = _blocks(Switches.size(size))
    return blocks.map(lambda block: _simplified(whole, limits, Switches(block, size)))


def trees(
    min_terminals: int = 2, max_terminals: int = 24, shapes: Sequence[str] = SHAPES
) -> SearchStrategy[Tree]:
    """Trees of the given shapes.

    Each case switches features on or off as a whole: inner terminals, non-terminal leaves, nodes of
    degree 2, scrambled order and names.
    """

    def build(dice: Dice, switches: Switches) -> Tree:
        tree = roll_tree(dice, min_terminals, max_terminals, shapes)
        simpler = switches.applied_to_shape(_with_unit_lengths(tree), min_terminals)
        return Tree(tuple(edge[:2] for edge in simpler.tree), simpler.terminals)

    def make() -> SearchStrategy[Tree]:
        require_at_least("min_terminals", min_terminals, 2)
        require_at_least("max_terminals", max_terminals, min_terminals)
        for shape in shapes or [""]:
            require_one_of("shapes", shape, SHAPES)
        return _drawn(max_terminals, build)

    return _checked_when_drawn(make)


def _with_unit_lengths(tree: Tree, pairs: Sequence[Requirement] = ()) -> Instance:
    return Instance([(u, v, 1) for u, v in tree.edges], tree.terminals, pairs)


def lengths(
    tree: Tree, max_length: int = 10**6, kind: str = "integer"
) -> SearchStrategy[list[Link]]:
    """The tree's edges with lengths up to ``max_length``.

    Each case takes one style: tied, small, nearly tied, far apart, spread, or long pendant edges
    around short inner ones. Some cases add zeros.
    """

    def build(dice: Dice, switches: Switches) -> list[Link]:
        return switches.lengths(metric.roll_lengths(dice, tree, max_length, kind))

    def make() -> SearchStrategy[list[Link]]:
        require_at_least("max_length", max_length, 1)
        require_one_of("kind", kind, LENGTHS)
        return _drawn(len(tree.edges), build)

    return _checked_when_drawn(make)


def requirements(
    tree: Tree, max_requirement: int = 10**10, *, outside: bool = False
) -> SearchStrategy[list[Requirement]]:
    """Requirements with R(e) >= 2 on every edge between terminals.

    Each case takes one pattern of pairs, from the fewest that will do to all of them, and one style
    of values. With ``outside``, one edge or more gets R(e) of 0 or 1 instead.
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
    """The realization with one change of one of the given kinds. It may still be right.

    ``swap`` turns links ab and cd into ac and bd. That keeps every degree, and is chosen to keep
    the cost too if any such swap is found, so that only a flow check can tell.
    """

    def build(block: bytes) -> Realization:
        kind = kinds[block[0] * len(kinds) // 256]  # it shrinks toward the first
        return answers.corrupt(Dice(block[-_SEED:]), instance, realization, kind)

    def make() -> SearchStrategy[Realization]:
        for kind in kinds or [""]:
            require_one_of("kinds", kind, answers.KINDS)
        return _blocks(_LONG).map(build)

    return _checked_when_drawn(make)
