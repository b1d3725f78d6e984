"""The construction of Theorem C, for instances in which a link costs the sum of its two ends.

Positive requirements connect the terminals into groups. Those with a terminal that needs 2 or more
together make up the *core*. The core, and each other group, is linked through a hub: its own
cheapest terminal, or the cheapest of all. docs/theorems.md shows that this is optimal.
"""

from certify.problem import Instance, Link, Requirement
from insp.solvers import direct
from insp.solvers.blocks import ends_of, requirement_groups
from insp.solvers.rooted import Rooted

Weights = dict[str, int]  # what a link's end costs at each terminal, in the tree's units


def weights(tree: Rooted) -> Weights | None:
    """Return what an end at each terminal costs, or None if the tree is no star, however drawn.

    It is a star if every edge of positive length parts one terminal from all the others.
    """
    weight = dict.fromkeys(tree.terminals, 0)
    terminals_below = [1 if name in tree.terminals else 0 for name in tree.names]
    one_below = list(tree.names)  # a terminal at or below each node
    for e in reversed(tree.edges):
        if terminals_below[e] == len(tree.terminals) - 1:  # all but the root
            weight[tree.names[0]] += tree.length[e]
        elif terminals_below[e] == 1:
            weight[one_below[e]] += tree.length[e]
        elif tree.length[e] > 0:
            return None
        terminals_below[tree.parent[e]] += terminals_below[e]
        one_below[tree.parent[e]] = one_below[e]
    return weight


def links(instance: Instance, tree: Rooted, largest: list[int]) -> list[Link] | None:
    """Return optimal links, or None if the tree is no star."""
    weight = weights(tree)
    if weight is None:
        return None
    strong_pairs = [(u, v, r) for u, v, r in instance.requirements if r >= 2]
    demanding = ends_of(strong_pairs)
    into_one_core = [(demanding[0], name, 1) for name in demanding]
    groups = requirement_groups(instance.terminals, [*instance.requirements, *into_one_core])
    cheapest = min(weight, key=lambda name: weight[name])

    small_groups: list[Link] = []
    core: list[Link] = []
    for group in groups:
        own_cheapest = min(group, key=lambda name: weight[name])
        hubs = [own_cheapest] if own_cheapest == cheapest else [own_cheapest, cheapest]
        if demanding and demanding[0] in group:
            options = [_core_links(group, strong_pairs, hub, weight) for hub in hubs]
            core = _cheapest_option(options, weight)
        else:
            options = [[(name, hub, 1) for name in group if name != hub] for hub in hubs]
            small_groups += _cheapest_option(options, weight)
    return small_groups + core


def _cheapest_option(options: list[list[Link]], weight: Weights) -> list[Link]:
    """Return the list of links that costs least, and on a tie the first."""
    return min(options, key=lambda links: sum((weight[u] + weight[v]) * n for u, v, n in links))


def _core_links(
    core: list[str], strong_pairs: list[Requirement], hub: str, weight: Weights
) -> list[Link]:
    """Build one block on the hub and the ends of the pairs, and link the hub to each other one."""
    members = list(dict.fromkeys([hub, *ends_of(strong_pairs)]))
    # They go by numbers, so that no terminal can have the centre's name.
    alias = {name: str(number) for number, name in enumerate(members)}
    star = Instance(
        [("centre", alias[name], weight[name]) for name in members],
        list(alias.values()),
        [(alias[u], alias[v], required) for u, v, required in strong_pairs],
    )
    block = [(members[int(u)], members[int(v)], n) for u, v, n in direct.solve_raised(star).links]
    return block + [(name, hub, 1) for name in core if name not in alias]
