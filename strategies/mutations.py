"""Small random changes to an instance.

Each takes a case with a requirement, the dice, and the limits for new numbers. The result may have
left its class or its limits, so the caller repairs or checks it. A search chooses among them by a
table of weights. Drawn cases use some, so the order of their rolls decides the cases of a seed.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from certify import Instance
from strategies import edits
from strategies.dice import Dice
from strategies.limits import Limits

Mutation = Callable[[Instance, Dice, Limits], Instance]
Weights = Mapping[Mutation, int]
USUAL = Limits()  # for a search that has no limits of its own


def by_weight(weights: Weights) -> list[Mutation]:
    """List each mutation as often as its weight says."""
    return [mutation for mutation, weight in weights.items() for _ in range(weight)]


def mutate(
    case: Instance, dice: Dice, weights: Weights, times: int = 1, limits: Limits = USUAL
) -> Instance:
    """Apply so many mutations, each chosen by its weight."""
    mutations = by_weight(weights)
    for _ in range(times):
        if case.requirements:
            case = dice.choice(mutations)(case, dice, limits)
        elif case.tree:  # the other mutations may need a pair
            case = small_length(case, dice, limits)
    return case


# Numbers


def small_length(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Give an edge a length from 1 to 3, or that of another edge."""
    place = dice.randrange(len(case.tree))
    length = dice.choice([dice.randint(1, 3), dice.choice(case.tree)[2]])
    return edits.with_value(case, "tree", place, length)


def zero_length(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Make one edge free."""
    return edits.with_value(case, "tree", dice.randrange(len(case.tree)), 0)


def extreme_length(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Move a length a long way, often to an end of its range."""
    lengths = edits.values(case, "tree")
    place = dice.randrange(len(lengths))
    old = lengths[place]
    new = dice.choice([0, 1, old // 2, 2 * old, old + 1, dice.choice(lengths), limits.max_length])
    return edits.with_value(case, "tree", place, min(new, limits.max_length))


def one_long_edge(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Make one edge as long as is allowed, and the others no longer than 1."""
    short = edits.mapped(case, "tree", lambda length: min(1, length))
    return edits.with_value(short, "tree", dice.randrange(len(case.tree)), limits.max_length)


def small_requirement(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Let a pair require from 2 to 5, or about as much as another pair."""
    place = dice.randrange(len(case.requirements))
    near = max(2, dice.choice(case.requirements)[2] - dice.randrange(2))
    return edits.with_value(case, "requirements", place, dice.choice([dice.randint(2, 5), near]))


def shift_requirement(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Raise a requirement by one or above all others, or halve it."""
    values = edits.values(case, "requirements")
    place = dice.randrange(len(values))
    new = dice.choice([values[place] + 1, max(values) + 2, max(2, values[place] // 2)])
    return edits.with_value(case, "requirements", place, new)


def extreme_requirements(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Give one pair, or all, a value that is near an end of the range or near another pair's."""
    values = edits.values(case, "requirements")
    near = dice.choice(values) + dice.randint(-1, 1)
    low = limits.min_requirement + dice.randrange(5)
    value = dice.choice([low, near, limits.max_requirement])
    value = max(0, min(value, limits.max_requirement))
    if "uniform" in limits.only or dice.random() < 0.5:
        return edits.with_values(case, "requirements", [value] * len(values))
    return edits.with_value(case, "requirements", dice.randrange(len(values)), value)


def shuffle_numbers(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Deal out the same lengths, or the same requirements, anew."""
    field = dice.choice(["tree", "requirements"])
    values = edits.values(case, field)
    return edits.with_values(case, field, dice.sample(values, len(values)))


def raise_number(case: Instance, dice: Dice, field: str) -> Instance:
    """Raise one length or one requirement by 1 or 2, which breaks its ties."""
    values = edits.values(case, field)
    place = dice.randrange(len(values))
    return edits.with_value(case, field, place, values[place] + dice.choice([1, 2]))


def nudge_row(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Change one number a little, or drop a pair, or put another pair in its place."""
    field = dice.pick(["tree", "requirements", "requirements"])
    rows = list(getattr(case, field))
    # The first and the last in a list are the ones that a loop is most likely to skip.
    place = dice.pick([0, len(rows) - 1, dice.below(len(rows)), dice.below(len(rows))])
    value = rows[place][2]
    if field == "tree":
        length = max(value + dice.pick([1, 1, -1, value]), _least_length(limits))
        return edits.with_value(case, field, place, min(length, limits.max_length))
    if limits.outside:  # another requirement might bring the case inside the condition
        return case
    if dice.one_in(3):
        rows[place : place + 1] = dice.pick([[], [dice.pick(rows)]])
        return edits.with_rows(case, field, rows)
    required = max(value + dice.pick([1, 1, -1, 2]), 2)
    return edits.with_value(case, field, place, min(required, limits.max_requirement))


def _least_length(limits: Limits) -> int:
    """Return the least new length. An edge of length 0 cannot break the condition."""
    return 1 if limits.outside else 0


# Pairs


def move_pair(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Move one end of a pair, or of a copy of it; or drop the pair."""
    pairs = list(case.requirements)
    place = dice.randrange(len(pairs))
    u, v, required = pairs[place]
    kept = dice.choice([u, v])
    other = dice.choice([name for name in case.terminals if name != kept])
    moved = (kept, other, required)
    pairs[place : place + 1] = dice.choice([[moved], [moved], [], [moved, pairs[place]]])
    return replace(case, requirements=tuple(pairs))


def repeat_pair(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """List a pair once more, with no higher value, which changes nothing that is required."""
    pairs = list(case.requirements)
    u, v, required = dice.pick(pairs)
    ends = dice.shuffled([u, v])
    again = (*ends, dice.pick([required, required // 2, dice.below(required)]))
    return edits.with_rows(case, "requirements", dice.pick([[*pairs, again], [again, *pairs]]))


# Order and names


def shuffle_lists(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Shuffle the terminals, the edges, or both and the pairs."""
    for field in dice.choice([["terminals"], ["terminals", "tree", "requirements"], ["tree"]]):
        rows = getattr(case, field)
        case = edits.with_rows(case, field, dice.sample(rows, len(rows)))
    return case


def rename_terminals(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Let the terminals swap their names, or give one a new name."""
    names = case.terminals
    swapped = dict(zip(names, dice.sample(names, len(names)), strict=True))
    one_new = {dice.choice(names): next(edits.unused_names(case, "t"))}
    return edits.with_names(case, dice.choice([swapped, one_new]))


# The tree


def swap_places(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Let two terminals change places in the tree, and keep their requirements."""
    u, v = dice.sample(case.terminals, 2)
    return replace(case, tree=edits.with_names(case, {u: v, v: u}).tree)


def add_bare_leaf(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Add a leaf that is no terminal, on an edge that is no longer than any other."""
    degrees = edits.degrees(case.tree)
    [(widest, _)] = degrees.most_common(1)
    node = dice.pick([widest, widest, dice.pick(list(degrees))])  # mostly, a star stays one
    shortest = min(edits.values(case, "tree"))
    length = dice.pick([shortest, shortest // 2, shortest // 2, 0]) or _least_length(limits)
    return replace(case, tree=(*case.tree, (node, next(edits.unused_names(case)), length)))


def split_edge(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Cut an edge in two, which keeps the distances; or repeat it, which keeps the lengths."""
    edges = list(case.tree)
    place = dice.below(len(edges))
    u, v, length = edges[place]
    part = dice.pick([length // 2, min(1, length), length - min(1, length)])
    near, far = (length, length) if dice.one_in(2) else (part, length - part)
    bend = next(edits.unused_names(case))
    edges[place : place + 1] = [(u, bend, near), (bend, v, far)]
    return replace(case, tree=tuple(edges))


def move_edge(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Move one end of an edge to a neighbour of that end."""
    edges = list(case.tree)
    place = dice.randrange(len(edges))
    end, far = dice.sample(edges[place][:2], 2)
    if not _can_spare_an_edge(case, end):
        return case
    others = [node for node in edits.neighbours(edges)[end] if node != far]
    edges[place] = (dice.choice(others), far, edges[place][2])
    return replace(case, tree=tuple(edges))


def split_node(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Hand two edges of a node on to a new node beside it."""
    edges = list(case.tree)
    node = dice.choice(dice.choice(edges)[:2])
    if not _can_spare_an_edge(case, node):
        return case
    new = next(edits.unused_names(case))
    for place in dice.sample(edits.places_around(edges)[node], 2):
        edges[place] = edits.with_end(edges[place], node, new)
    return replace(case, tree=(*edges, (node, new, 1)))


def _can_spare_an_edge(case: Instance, node: str) -> bool:
    """Return whether the node can lose an edge without becoming a bare leaf, or being cut off."""
    fewest = 1 if node in case.terminals else 2
    return edits.degrees(case.tree)[node] > fewest


def add_terminal(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Add a terminal that copies all the pairs of an old one, or one of them.

    Such a twin, if it lies beside the old one, keeps what is regular about the case.
    """
    old = dice.choice(case.terminals)
    new = next(edits.unused_names(case, "t"))
    partners = [(v if u == old else u, r) for u, v, r in case.requirements if old in (u, v)]
    if dice.random() < 0.5:
        partners.append((old, max((required for _, required in partners), default=2)))
    elif partners:
        partners = [dice.choice(partners)]
    else:
        partners = [(old, 2)]
    pairs = [*case.requirements, *((other, new, required) for other, required in partners)]

    edges = list(case.tree)
    beside_old = edits.places_around(edges)[old]
    place = dice.choice(dice.choice([beside_old, range(len(edges))]))
    u, v, length = edges[place]
    if u == old:
        u, v = v, u
    way = dice.choice(["at the node", "above the edge", "within the edge"])
    if way == "at the node":
        edges.append((u, new, length))
    else:
        if way == "above the edge":
            above = dice.choice([length, 1, 0])
            below = length
        else:
            above = length // 2
            below = length - above
        fork = next(edits.unused_names(case))
        edges[place : place + 1] = [(u, fork, above), (fork, v, below), (fork, new, below)]
    return Instance(edges, [*case.terminals, new], pairs, case.existing)


def drop_terminal(case: Instance, dice: Dice, limits: Limits) -> Instance:
    """Remove a terminal, unless only two are left. The nearest one may inherit its pairs."""
    if len(case.terminals) <= 2:
        return case
    gone = [dice.choice(case.terminals)]
    return edits.without_bends(edits.without_terminals(case, gone, inherit=dice.random() < 0.5))


# These keep the number of terminals, and bring in no number above 5.
GENTLE: Weights = {
    small_length: 1,
    small_requirement: 1,
    move_pair: 1,
    shuffle_lists: 1,
    rename_terminals: 1,
    move_edge: 1,
    split_node: 1,
}
