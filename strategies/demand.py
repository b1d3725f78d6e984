"""Draw connectivity requirements: first which pairs have one, and then the values.

Throughout, ``order`` lists the terminals depth first. So neighbours in it are near in the tree, and
the terminals below any edge are one unbroken span of it.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations, pairwise

from certify.problem import Requirement
from strategies.dice import Dice
from strategies.shapes import Tree, degrees, hanging

Ends = tuple[str, str]
Span = tuple[int, int]  # a first and a last place in ``order``
# Where signed and unsigned integers overflow, and where floats stop being exact.
_TYPE_LIMITS = [2**bits for bits in (7, 8, 15, 16, 24, 31, 32, 53, 63, 64, 127, 128)]
_MOST_FOR_DENSE = 64  # terminals: all their pairs are about 2,000, which are still quick to draw


def roll_requirements(
    dice: Dice, tree: Tree, max_requirement: int, outside: bool, high: bool = False
) -> list[Requirement]:
    """Draw requirements with R(e) >= 2 on every edge between terminals.

    With ``outside``, some edges get 0 or 1 instead. ``high`` puts the values at the limit.
    """
    parent = hanging(tree)
    terminals = set(tree.terminals)
    order = [node for node in (*tree.terminals[:1], *parent) if node in terminals]
    if len(order) < 2:
        return []
    paired = _leaves(tree, order) if dice.one_in(4) else order
    pairs = _roll_pairs(dice, paired)
    pairs += _pairs_for_uncrossed_edges(dice, parent, order, pairs)
    if high:
        value: Callable[[], int] = partial(_just_below, dice, max_requirement)
    else:
        value = roll_values(dice, max_requirement)
    rows = [(u, v, max(2, min(max_requirement, value()))) for u, v in pairs]

    if dice.one_in(6):
        _insert_idle_rows(dice, order, rows)
    if dice.one_in(6):  # a usual network: every site needs one link, and some need more
        listed = {frozenset(pair) for pair in pairs}
        rows += [(u, v, 1) for u, v in pairwise(order) if frozenset((u, v)) not in listed]
    if outside:
        rows = _with_low_edges(dice, parent, order, rows)
    if dice.one_in(2):  # a solver must not depend on the order of the rows, or of their ends
        random = dice.fork()
        rows = [(v, u, r) if random.random() < 0.5 else (u, v, r) for u, v, r in rows]
        random.shuffle(rows)
    return rows


def roll_values(dice: Dice, top: int) -> Callable[[], int]:
    """Draw a style of values, and return the function that draws each value.

    A value may lie a little outside the range from 2 to ``top``, so the caller clamps it.
    """
    limits = [limit for limit in _TYPE_LIMITS if limit <= top]
    limit = dice.pick([*limits, *limits[-3:], top])  # the three greatest count twice
    base = dice.pick([dice.between(2, 9), dice.scale_free(2, top), top - 3])
    top_odd = top if top % 2 else top - 1
    styles: list[Callable[[], int]] = [
        # All equal
        lambda: 2,
        lambda: 3,
        lambda: base,
        # Small, with many ties
        lambda: dice.between(2, 3),
        lambda: dice.between(2, 4),
        lambda: dice.between(2, 5),
        lambda: dice.between(2, 9),
        # All odd, which calls for a join
        lambda: min(top_odd, 2 * dice.between(1, 4) + 1),
        lambda: min(top_odd, dice.scale_free(2, top) | 1),
        # Of any size: nearly tied, or spread
        lambda: base + dice.below(4),
        lambda: dice.between(2, max(2, base)),
        lambda: dice.scale_free(2, top),
        # Around the limit of a machine type
        lambda: limit + dice.between(-2, 2),
        lambda: limit - dice.between(1, 2),  # all fit the type, until the join adds one
        lambda: dice.pick([dice.between(2, 4), limit + dice.between(-1, 1)]),
    ]
    return dice.pick(styles)


def _just_below(dice: Dice, top: int) -> int:
    """Draw a value at or a little below ``top``, so that values nearly tie."""
    return top - dice.below(4)


def _leaves(tree: Tree, order: list[str]) -> list[str]:
    """Return the terminals that are leaves, or all terminals if fewer than two are.

    Inner terminals need no requirement of their own, as other pairs cross their edges.
    """
    degree = degrees(tree)
    leaves = [name for name in order if degree[name] == 1]
    return leaves if len(leaves) > 1 else order


def _roll_pairs(dice: Dice, order: list[str]) -> list[Ends]:
    """Draw the pairs of one pattern. They need not cross every edge."""
    pattern = dice.pick(["chain", "tree", "tree", "hub", "cover", "local", "extra", "dense"])
    if pattern == "chain":
        return list(pairwise(order))
    if pattern == "hub":
        hub = dice.pick(order)
        return [(hub, name) for name in order if name != hub]
    if pattern == "cover":  # only the pairs that are added later, to cross each edge
        return []
    if pattern == "local":
        return [pair for pair in pairwise(order) if not dice.one_in(3)]
    if pattern == "dense" and len(order) <= _MOST_FOR_DENSE:
        return list(combinations(order, 2))

    mixed = dice.shuffled(order)
    spanning_trees = 1 if pattern == "tree" else 2
    pairs = []
    for _ in range(spanning_trees):
        pairs += [(mixed[dice.below(i)], mixed[i]) for i in range(1, len(mixed))]
    return list(dict.fromkeys(pairs))


def _widen(spans: dict[str, Span], node: str, first: int, last: int) -> None:
    """Make the node's span include the places from ``first`` to ``last``."""
    if node in spans:
        old_first, old_last = spans[node]
        first = min(first, old_first)
        last = max(last, old_last)
    spans[node] = (first, last)


def _spans_below(parent: dict[str, str], order: list[str]) -> dict[str, Span]:
    """Return the span of the terminals below each edge that has some, lowest edges first."""
    spans = {name: (i, i) for i, name in enumerate(order)}
    for node in reversed(parent):
        if node in spans:
            _widen(spans, parent[node], *spans[node])
    return {node: spans[node] for node in reversed(parent) if node in spans}


def _pairs_for_uncrossed_edges(
    dice: Dice, parent: dict[str, str], order: list[str], pairs: list[Ends]
) -> list[Ends]:
    """Draw a new pair across each edge between terminals that no pair crosses."""
    place = {name: i for i, name in enumerate(order)}
    partners: dict[str, Span] = {}  # where the partners of the terminals below a node lie

    def record(u: str, v: str) -> None:
        _widen(partners, u, place[v], place[v])
        _widen(partners, v, place[u], place[u])

    for u, v in pairs:
        record(u, v)
    added = []
    for node, (first, last) in _spans_below(parent, order).items():
        first_partner, last_partner = partners.get(node, (first, last))
        is_crossed = first_partner < first or last_partner > last
        if not is_crossed:
            below = last - first + 1
            far = dice.below(len(order) - below)
            if far >= first:  # skip the terminals below the edge
                far += below
            near = dice.between(first, last)
            added.append((order[near], order[far]))
            record(order[near], order[far])
            _widen(partners, node, far, far)
        _widen(partners, parent[node], *partners[node])
    return added


def _insert_idle_rows(dice: Dice, order: list[str], rows: list[Requirement]) -> None:
    """Insert rows that a careless reader gets wrong: values of 0 or 1, and pairs listed twice."""
    for _ in range(dice.between(1, 3)):
        u, v, required = dice.pick(rows)
        other = dice.pick([name for name in order if name != u])
        less = dice.below(required)
        extra = dice.pick([(u, other, 0), (u, other, 1), (v, u, required), (v, u, less)])
        rows.insert(dice.below(len(rows) + 1), extra)


def _with_low_edges(
    dice: Dice, parent: dict[str, str], order: list[str], rows: list[Requirement]
) -> list[Requirement]:
    """Choose some edges, and cap every pair across each of them at 0 or 1."""
    spans = list(_spans_below(parent, order).values())

    def imbalance(span: Span) -> int:
        first, last = span
        below = last - first + 1
        above = len(order) - below
        return abs(below - above)

    for _ in range(dice.pick([1, 1, 2, len(order)])):
        # Edges that split the terminals evenly are the hard ones, so take the best of three.
        first, last = min([dice.pick(spans) for _ in range(3)], key=imbalance)
        side = set(order[first : last + 1])
        cap = dice.below(2)
        rows = [(u, v, min(r, cap) if (u in side) != (v in side) else r) for u, v, r in rows]
    return rows
