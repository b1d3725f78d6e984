"""Cases with a structure in the whole instance, which a solver may test for to take a shortcut.

The tree, the lengths and the requirements each get a structure or stay as they were drawn. Half of
the cases then take one small step. It may lead just out of the special case, whose test can be
wrong too; or it adds something awkward, which the general path handles and a shortcut forgets.
"""

from dataclasses import replace
from itertools import combinations

from certify import Instance
from certify.arithmetic import Number
from strategies import edits, mutations
from strategies.dice import Dice
from strategies.limits import Limits
from strategies.properties import Shape
from strategies.regular_lengths import roll_regular_lengths
from strategies.regular_pairs import roll_regular_pairs
from strategies.regular_trees import Roles

# What the general path of a solver handles, and a shortcut may forget.
_AWKWARD = [mutations.repeat_pair, mutations.add_bare_leaf, mutations.split_edge]


def regular(dice: Dice, case: Instance, roles: Roles | None, limits: Limits) -> Instance:
    """Give the case's numbers a structure. The result may have left the condition."""
    choices = ["lengths", "pairs", "both"]
    has_special_tree = roles or len(case.terminals) <= 3 or Shape(case).is_star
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
            case = step(case, dice, limits) if dice.one_in(2) else case
    elif dice.one_in(2):
        case = dice.pick(dice.pick([[mutations.nudge_row], _AWKWARD]))(case, dice, limits)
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
