"""Cases with a structure in the whole instance, which a solver may test for to take a shortcut.

The tree, the lengths and the requirements each get a structure or stay as they were drawn. Half of
the cases then take one small step. It may lead just out of the special case, whose test can be
wrong too; or it adds something awkward, which the general path handles and a shortcut forgets.
"""

from dataclasses import replace
from itertools import combinations

from certify import Instance
from certify.arithmetic import Number
from strategies import edits, regularity
from strategies.dice import Dice
from strategies.limits import Limits
from strategies.regular_lengths import roll_regular_lengths
from strategies.regular_pairs import roll_regular_pairs
from strategies.regular_trees import Roles


def regular(dice: Dice, case: Instance, roles: Roles | None, limits: Limits) -> Instance:
    """Give the case's numbers a structure. The result may have left the condition."""
    choices = ["lengths", "pairs", "both"]
    has_special_tree = roles or len(case.terminals) <= 3 or regularity.is_a_star(case)
    if has_special_tree:  # that alone invites a shortcut, so half of these keep their numbers
        choices += ["neither"] * 3
    parts = dice.pick(choices)

    if roles and not dice.one_in(4):
        case = _symmetric(dice, case, roles)
    if parts in ("lengths", "both"):
        case = _with_regular_lengths(dice, case, limits)
    if parts == "lengths" and dice.one_in(2) and limits.max_requirement >= 5:
        # Odd requirements call for a join, and only a join depends on the lengths.
        odd = [r if r < 2 else dice.pick([3, 3, 5]) for _, _, r in case.requirements]
        case = edits.with_values(case, "requirements", odd)
    if parts in ("pairs", "both") and not limits.outside:
        pairs = roll_regular_pairs(dice, case, limits.max_requirement)
        case = replace(case, requirements=tuple(pairs))

    if parts == "neither":  # its numbers have no structure to lose
        for step in _AWKWARD:
            case = step(dice, case, limits) if dice.one_in(2) else case
    elif dice.one_in(2):
        case = dice.pick(dice.pick([[_one_row], _AWKWARD]))(dice, case, limits)
    return case


def _with_regular_lengths(dice: Dice, case: Instance, limits: Limits) -> Instance:
    """Give the case lengths with a structure, unless those that come up break the limits."""
    lengths = roll_regular_lengths(dice, case, limits.max_length)
    if max(lengths) > limits.max_length:
        return case
    if limits.outside and 0 in lengths:  # an edge of length 0 never breaks the condition
        return case
    return edits.with_values(case, "tree", lengths)


def _symmetric(dice: Dice, case: Instance, roles: Roles) -> Instance:
    """Give corresponding edges the same length, and often corresponding pairs the same value."""
    case = _alike_by_roles(case, "tree", roles)
    if not dice.one_in(2):
        return case
    values = [r for _, _, r in case.requirements]
    if min(values) < 2:
        return case
    all_pairs = [(u, v, dice.pick(values)) for u, v in combinations(case.terminals, 2)]
    case = replace(case, requirements=tuple(all_pairs))
    return _alike_by_roles(case, "requirements", roles)


def _alike_by_roles(case: Instance, field: str, roles: Roles) -> Instance:
    """Give each row of a field the value of the first row whose ends have the same roles."""
    first: dict[frozenset[int], Number] = {}
    values = []
    for u, v, value in getattr(case, field):
        ends = frozenset((roles[u], roles[v]))
        values.append(first.setdefault(ends, value))
    return edits.with_values(case, field, values)


# Steps


def _one_row(dice: Dice, case: Instance, limits: Limits) -> Instance:
    """One number changes a little, or one pair goes or takes another's place.

    The first and the last in a list are the ones that a loop is most likely to skip.
    """
    field = dice.pick(["tree", "requirements", "requirements"])
    rows = list(getattr(case, field))
    place = dice.pick([0, len(rows) - 1, dice.below(len(rows)), dice.below(len(rows))])
    u, v, value = rows[place]
    if field == "tree":
        step = dice.pick([1, 1, -1, value])
        rows[place] = u, v, min(max(value + step, int(limits.outside)), limits.max_length)
    elif limits.outside:
        return case
    elif dice.one_in(3):
        rows[place : place + 1] = dice.pick([[], [dice.pick(rows)]])
    else:
        rows[place] = u, v, min(max(value + dice.pick([1, 1, -1, 2]), 2), limits.max_requirement)
    return edits.with_rows(case, field, rows)


def _extra_pair(dice: Dice, case: Instance, limits: Limits) -> Instance:
    """A pair is listed once more, with less; that changes nothing that is required."""
    pairs = list(case.requirements)
    u, v, required = dice.pick(pairs)
    again = (*dice.shuffled([u, v]), dice.pick([required, required // 2, dice.below(required)]))
    return edits.with_rows(case, "requirements", dice.pick([[*pairs, again], [again, *pairs]]))


def _bare_leaf(dice: Dice, case: Instance, limits: Limits) -> Instance:
    """Mostly at the widest node, so that a star stays one, and no longer than any other edge."""
    around, new = edits.neighbours(case.tree), next(edits.unused_names(case))
    node = dice.pick([*[max(around, key=lambda node: len(around[node]))] * 2, dice.pick([*around])])
    shortest = min(edits.values(case, "tree"))
    length = dice.pick([shortest, shortest // 2, shortest // 2, 0]) or int(limits.outside)
    return replace(case, tree=(*case.tree, (node, new, length)))


def _bend(dice: Dice, case: Instance, limits: Limits) -> Instance:
    """An edge is cut in two, which keeps the distances; or repeated, which keeps the lengths."""
    edges, new = list(case.tree), next(edits.unused_names(case))
    u, v, length = edges[place := dice.below(len(edges))]
    part = dice.pick([length // 2, min(1, length), length - min(1, length)])
    near, far = (length, length) if dice.one_in(2) else (part, length - part)
    edges[place : place + 1] = [(u, new, near), (new, v, far)]
    return replace(case, tree=tuple(edges))


_AWKWARD = [_extra_pair, _bare_leaf, _bend]
