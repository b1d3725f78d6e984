"""Twenty solvers: ten slip in a shortcut, two in kept state, and eight in other ways.

They are meant for the default limits of a campaign.

On the fewest terminals: one link settles two terminals, so a bug in choosing among links needs
three. With three, each cut is a single terminal, every ring is the same, and the join has one node
to choose at.
"""

from bisect import bisect_left
from ctypes import c_int32
from functools import partial
from itertools import pairwise
from math import gcd

import insp
from benchmarks.bugs import triggers
from benchmarks.bugs.record import KEPT, case, named_pairs, register
from benchmarks.bugs.solver import Solver, solve
from benchmarks.bugs.trees import busiest, neighbours, pricer, rooted, route
from certify import Instance, Realization

BUGS = {}
PAIRS = named_pairs(
    ("two_terminals_last_pair", "links_overwritten"),  # both infeasible
    ("free_tree_best_partner", "sort_key_in_32_bits"),
    ("all_terminals_early_stop", "free_links_dropped"),
    ("ends_unmarked", "two_terminals_last_pair"),
    ("uniform_ring_by_levels", "three_terminals_short_edge"),  # both suboptimal
    ("path_from_the_middle", "greedy_join"),
    ("common_factor_scaled", "disjoint_routes_by_total"),
    ("star_spare_spoke", "climb_guard"),  # both raise
    ("equidistant_from_one", "cost_in_doubles"),  # different faults
    ("bisect_other_order", "all_terminals_early_stop"),
)
FLAGS = ()
bug = partial(register, BUGS)


class Right(Solver):
    """The right solver, with the free choice that the witnesses of shortcuts depend on."""

    def merge(self, parts):
        return super().merge(parts[::-1])


def optimum(instance):
    """Return insp's own answer, for a case that a shortcut does not take."""
    return insp.solve(instance, check=False)


def largest_needs(instance):
    """Return each terminal's largest requirement."""
    need = dict.fromkeys(instance.terminals, 0)
    for u, v, r in instance.requirements:
        need[u] = max(need[u], r)
        need[v] = max(need[v], r)
    return need


# Shortcuts


@bug(case("a b 1", "a b 3, a b 2"), fewest=2, trigger=triggers.one_pair_twice)
def two_terminals_last_pair(instance):
    """Buys one link for two terminals, by the last listing of their pair and not the largest."""
    if len(instance.terminals) == 2:
        return Realization(instance.requirements[-1:])
    return optimum(instance)


@bug(case("a m 1, m h 3, h b 2, h c 2", "a b 3, a c 3"), fewest=3, trigger=triggers.three_terminals)
def three_terminals_short_edge(instance):
    """Solves a triangle by formula, and adds the odd end by a terminal's edge, not by its arm."""
    if len(instance.terminals) != 3:
        return optimum(instance)
    need = largest_needs(instance)
    around = neighbours(instance.tree)
    nearest = min(need, key=lambda t: min(around[t].values()))
    need[nearest] += sum(need.values()) % 2
    half = sum(need.values()) // 2
    a, b, c = need
    return Realization([(a, b, half - need[c]), (a, c, half - need[b]), (b, c, half - need[a])])


@bug(case("a b 1, a c 1, b d 1", "a d 2, a c 2, a b 2"), fewest=4, trigger=triggers.one_even_value)
def uniform_ring_by_levels(instance):
    """Meets one even requirement by a ring round the tree, but walks breadth-first."""
    r, *others = {r for _, _, r in instance.requirements if r}
    if others or r % 2:
        return optimum(instance)
    parent, _, _ = rooted(instance.tree, instance.terminals[0])
    ring = [t for t in parent if t in instance.terminals]
    return Realization((u, v, r // 2) for u, v in pairwise(ring + ring[:1]))


@bug(case("b a 1, a c 1", "a b 2, a c 2"), fewest=3, trigger=triggers.path)
def path_from_the_middle(instance):
    """Links neighbours on a path, but takes the first terminal for an end of the path."""
    if max(map(len, neighbours(instance.tree).values())) > 2:
        return optimum(instance)
    _, depth, _ = rooted(instance.tree, instance.terminals[0])
    order = sorted(instance.terminals, key=depth.get)
    place = {t: i for i, t in enumerate(order)}
    counts = [0] * (len(order) - 1)
    for u, v, r in instance.requirements:
        first, last = sorted((place[u], place[v]))
        for i in range(first, last):
            counts[i] = max(counts[i], r)
    return Realization((u, v, r) for (u, v), r in zip(pairwise(order), counts, strict=True))


@bug(
    case("h a 2, h b 2, h c 2, h x 1", "a b 3, a c 3"),
    fewest=3,
    trigger=triggers.star_with_spare_spokes,
)
def star_spare_spoke(instance):
    """Mends a star's parity on the shortest spoke, even if no terminal is at its end."""
    hub, spokes = busiest(instance.tree)
    if len(spokes) == len(instance.tree) and hub not in instance.terminals:
        need = largest_needs(instance)
        if sum(need.values()) % 2:
            need[min(spokes, key=spokes.get)] += 1
    return optimum(instance)


@bug(case("a b 0, b c 0, c d 0", "a b 3, c d 3, b c 2"), fewest=4, trigger=triggers.no_length)
def free_tree_best_partner(instance):
    """Seeks any feasible answer if all is free, but builds only one round of Boruvka's."""
    if any(length for _, _, length in instance.tree):
        return optimum(instance)
    mine = ([pair for pair in instance.requirements if t in pair[:2]] for t in instance.terminals)
    return Realization(max(pairs, key=lambda pair: pair[2]) for pairs in mine if pairs)


@bug(case("a b 1, b c 1", "b c 3, a c 2"), fewest=3, trigger=triggers.only_terminals)
def all_terminals_early_stop(instance):
    """Buys each edge if all nodes are terminals, but ends a route at an edge that it has."""
    if len(instance.terminals) <= len(instance.tree):
        return optimum(instance)
    parent, depth, _ = rooted(instance.tree, instance.terminals[0])
    bought = {}
    for u, v, r in sorted(instance.requirements, key=lambda pair: -pair[2]):
        for edge in route(parent, depth, u, v):
            if edge in bought:
                break
            bought[edge] = r
    return Realization((edge, parent[edge], r) for edge, r in bought.items())


@bug(case("h a 1, h b 1, h c 1", "a b 6, a c 6, b c 4"), fewest=3, trigger=triggers.common_factor)
def common_factor_scaled(instance):
    """Divides by a common factor and multiplies back, the links that mend parity included."""
    wanted = [r for _, _, r in instance.requirements if r]
    factor = gcd(*wanted)
    if factor == 1 or min(wanted) < 2 * factor:
        return optimum(instance)
    pairs = [(u, v, r // factor) for u, v, r in instance.requirements]
    small = optimum(Instance(instance.tree, instance.terminals, pairs))
    return Realization((u, v, count * factor) for u, v, count in small.links)


@bug(case("b a 1, a c 1", "b a 3, b c 3"), fewest=3, trigger=triggers.level_with_the_first)
def equidistant_from_one(instance):
    """Solves a star if all links cost the same, but tests only those of the first terminal."""
    _, _, distance = rooted(instance.tree, instance.terminals[0])
    if len({distance[t] for t in instance.terminals[1:]}) > 1:
        return optimum(instance)
    return solve(Right, instance, tree=[(0, t, 1) for t in instance.terminals])


@bug(case("a b 1, b c 1, c x 1", "a b 2, a c 2"), fewest=3, trigger=triggers.long_bare_branch)
def disjoint_routes_by_total(instance):
    """Takes routes for disjoint if they are no longer than the tree, bare branches included."""
    price = pricer(instance.tree)
    wanted = {}
    for u, v, r in instance.requirements:
        pair = min(u, v), max(u, v)
        if r > wanted.get(pair, 0):
            wanted[pair] = r
    if sum(price(*pair) for pair in wanted) > sum(length for _, _, length in instance.tree):
        return optimum(instance)
    return Realization((*pair, r) for pair, r in wanted.items())


# State


@bug(
    case("h a 1, h b 2, h c 2", "a b 3, b c 3"),
    case("h a 2, h b 1, h c 2", "a b 3, b c 3"),
    fewest=3,
    trigger=triggers.same_terminals_twice,
    tags=("stateful",),
)
def tree_cached_by_size(instance):
    """Caches the prepared tree under its terminals and its number of edges."""
    tree = KEPT.setdefault(("tree", instance.terminals, len(instance.tree)), instance.tree)
    return solve(Right, instance, tree=tree)


@bug(
    case("a b 1", "a b 2"),
    case("a b 1", "a b 2"),
    fewest=2,
    trigger=triggers.after_two_terminals,
    tags=("stateful",),
)
def buffer_left_full(instance):
    """Empties its list of links on the way out, which an early return passes by."""
    buffer = KEPT.setdefault("buffer", [])
    buffer.extend(optimum(instance).links)
    if len(instance.terminals) == 2:
        return Realization(buffer)
    answer = Realization(sorted(buffer))
    buffer.clear()
    return answer


# Others


@bug(case("a b 999999", "a b 9999999999"), fewest=2, trigger=triggers.dear)
def cost_in_doubles(instance):
    """Sums the cost in floating point, and then claims it as a whole number."""
    links = optimum(instance).links
    price = pricer(instance.tree)
    cost = 0.0
    for u, v, count in links:
        cost += price(u, v) * count
    return Realization(links, int(cost))


@bug(case("a w 1, w x 1, x y 1, y z 1, z b 1", "a b 2"), fewest=2, trigger=triggers.deep)
def climb_guard(instance):
    """Guards against cycles by a depth of 2n, which holds only once chains are merged."""
    _, depth, _ = rooted(instance.tree, instance.terminals[0])
    limit = 2 * len(instance.terminals)
    for t in instance.terminals:
        if depth[t] > limit:
            raise RuntimeError(f"no root within {limit} steps of {t!r}; is there a cycle?")
    return optimum(instance)


@bug(case("t2 t10 1", "t2 t10 2"), fewest=2, trigger=triggers.anything)
def bisect_other_order(instance):
    """Sorts names with the short ones first, but looks them up in alphabetical order."""
    names = sorted(instance.terminals, key=lambda name: (len(name), name))
    for name in (name for pair in instance.requirements for name in pair[:2]):
        at = bisect_left(names, name)
        if names[at : at + 1] != [name]:
            raise ValueError(f"{name} is not among the {len(names)} terminals")
    return optimum(instance)


@bug(case("a b 0", "a b 2"), fewest=2, trigger=triggers.coincident)
def free_links_dropped(instance):
    """Leaves out empty links by their cost, not by their count."""
    price = pricer(instance.tree)
    return Realization((u, v, n) for u, v, n in optimum(instance).links if n * price(u, v))


@bug(case("a b 1", "a b 2147483648, a b 2"), fewest=2, trigger=triggers.past_31_bits)
def sort_key_in_32_bits(instance):
    """Thins the pairs to a maximum spanning forest, under a sort key that wraps round."""
    group = {t: t for t in instance.terminals}
    kept = []
    for u, v, r in sorted(instance.requirements, key=lambda pair: -c_int32(pair[2]).value):
        if group[u] != group[v]:
            group = {t: group[u] if g == group[v] else g for t, g in group.items()}
            kept.append((u, v, r))
    return solve(Right, instance, requirements=kept)


@bug(case("h a 1, h b 1, h c 1, h d 1", "a c 3, b d 3"), fewest=4, trigger=triggers.odd_and_tied)
def ends_unmarked(instance):
    """Joins ends as they come, even on an edge of the join, where a cut can fall one short."""

    class Wrong(Right):
        def is_marked(self, node):
            return False

    return solve(Wrong, instance)


@bug(case("a b 1, b c 2, b d 2", "a b 2, a c 3, a d 3"), fewest=4, trigger=triggers.branching)
def greedy_join(instance):
    """Picks the join between two children by their own edges, blind to the cost below them."""

    class Wrong(Right):
        def choose(self, a, b, odd):
            options = [(0, odd), (1, 1 - odd)]
            i, j = min(options, key=lambda extras: extras[0] * a.length + extras[1] * b.length)
            return self.cost(a, i) + self.cost(b, j), (i, j)

    return solve(Wrong, instance)


@bug(case("a c 1, b c 1", "a c 3, b c 3"), fewest=3, trigger=triggers.branching)
def links_overwritten(instance):
    """Gathers links by pair, and lets a second lot replace the first."""
    counts = {(u, v): n for u, v, n in solve(Right, instance).links}
    return Realization((*pair, n) for pair, n in counts.items())
