"""Whole instances."""

from hypothesis import strategies as st

from certify import Instance
from strategies import demand, metric, shapes
from strategies.dice import Dice


@st.composite
def instances(
    draw: st.DrawFn,
    *,
    min_terminals: int = 2,
    max_terminals: int = 24,
    max_requirement: int = 10**10,
    max_length: int = 10**6,
    lengths: str = "integer",
    outside: bool = False,
    existing: bool = False,
    trees: st.SearchStrategy[shapes.Tree] | None = None,
) -> Instance:
    """Instances that meet the theorem's condition, unless ``outside`` or ``existing`` is set.

    ``outside`` gives an edge of positive length R(e) below 2, and ``existing`` adds free links.
    ``lengths`` is "integer", "decimal" or "fraction". ``trees`` replaces the strategy for the tree,
    and with it the bounds on the number of terminals.
    """
    # Drawing the parts as strategies would build and validate three new ones for every case.
    if trees is None:
        tree = shapes.roll_tree(Dice(draw), min_terminals, max_terminals, shapes.SHAPES)
    else:
        tree = draw(trees)
    edges = metric.roll_lengths(Dice(draw), tree, max_length, lengths)
    pairs = demand.roll_requirements(Dice(draw), tree, max_requirement, outside)
    if outside:  # an edge of length 0 never breaks the condition
        edges = [(u, v, length or 1) for u, v, length in edges]
    links = []
    if existing and pairs:
        dice = Dice(draw)
        most = dice.pick([1, 3, max(1, dice.pick(pairs)[2])])
        for _ in range(dice.between(1, min(len(tree.terminals), 50))):
            u = dice.pick(tree.terminals)
            v = dice.pick([name for name in tree.terminals if name != u])
            links.append((u, v, dice.between(1, most)))
    return Instance(edges, tree.terminals, pairs, links)
