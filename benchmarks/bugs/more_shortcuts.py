"""Twenty more solvers: ten slip in a shortcut, two in kept state, and eight in other ways.

On the fewest terminals: one link settles two terminals, so a bug in choosing among links needs
three. With three, each cut is a single terminal, and no demand has to pass two sinks. Levels
overstate an edge only if each side has a pair above what crosses it, and a pair that crosses then
ends at a fifth terminal.
"""

from functools import partial
from itertools import count, pairwise, takewhile
from math import gcd, inf

from benchmarks.bugs import more_triggers, triggers
from benchmarks.bugs.record import KEPT, case, named_pairs, path_case, register
from benchmarks.bugs.shortcuts import Right, largest_needs, optimum
from benchmarks.bugs.solver import solve
from benchmarks.bugs.trees import busiest, neighbours, rooted, route
from certify import Realization

BUGS = {}
PAIRS = named_pairs(
    ("one_source_top_down", "zero_pair_ends_the_list"),  # both infeasible
    ("even_at_the_terminals", "pair_key_concatenated"),
    ("pairs_counted_as_tree", "tour_turns_at_terminals"),
    ("hub_updates_one_spoke", "even_at_the_terminals"),
    ("equal_lengths_by_hops", "one_paid_edge_overbought"),  # both suboptimal
    ("levels_from_listed_pairs", "join_never_at_the_root"),
    ("helper_edges_of_length_one", "one_paid_edge_overbought"),
    ("binary_by_node_count", "visited_in_one_word"),  # both raise
    ("parent_list_in_order", "ancestor_overshot"),  # different faults
    ("counts_in_six_digits", "pruned_only_once"),
)
FLAGS = ()
bug = partial(register, BUGS)


# Shortcuts


@bug(case("a b 1, b c 1, c d 1", "a b 2, a c 2, a d 3"), fewest=4, trigger=more_triggers.one_source)
def one_source_top_down(instance):
    """Feeds each sink of a single source from the next one up, but passes demands top first."""
    wanted = [pair for pair in instance.requirements if pair[2]]
    sources = [t for t in instance.terminals if all(t in pair[:2] for pair in wanted)]
    if not sources:
        return optimum(instance)
    parent, _, _ = rooted(instance.tree, sources[0])
    need = largest_needs(instance)
    feeder = {}
    for node in list(parent)[1:]:
        feeder[node] = parent[node] if parent[node] in need else feeder[parent[node]]
        if node in need:
            need[feeder[node]] = max(need[feeder[node]], need[node])
    pairs = [(t, feeder[t], r) for t, r in need.items() if t != sources[0]]
    return solve(Right, instance, requirements=pairs)


@bug(
    case("a b 1, b c 1, c d 1", "a b 4, c d 4, b c 3"),
    fewest=4,
    trigger=more_triggers.odd_between_camps,
)
def even_at_the_terminals(instance):
    """Works in halves if capacities are even, but tests only those of the terminals."""
    if any(r % 2 for r in largest_needs(instance).values()):
        return optimum(instance)
    pairs = [(u, v, r // 2 * 2) for u, v, r in instance.requirements]
    return solve(Right, instance, requirements=pairs)


@bug(
    case("h a 1, h b 1, h m 1, m c 1", "a b 3, a c 3"), fewest=3, trigger=more_triggers.equal_chains
)
def equal_lengths_by_hops(instance):
    """Counts the join's edges if all lengths are equal, but only after chains are merged."""
    if len({length for _, _, length in instance.tree}) > 1:
        return optimum(instance)
    parent, _, _ = rooted(instance.tree, instance.terminals[0])
    around = neighbours(instance.tree)
    kept = {v for v in parent if v in instance.terminals or len(around[v]) != 2}
    tree = [(parent[v], v, 1 if v in kept else 0) for v in list(parent)[1:]]
    return solve(Right, instance, tree=tree)


@bug(case("b a 1, a c 1", "b c 3, b c 3", "a b c"), fewest=3, trigger=more_triggers.one_pair_fewer)
def pairs_counted_as_tree(instance):
    """Takes n - 1 pairs for a spanning tree, and walks them from the first terminal."""
    if len(instance.requirements) != len(instance.terminals) - 1:
        return optimum(instance)
    reached, _, _ = rooted(instance.requirements, instance.terminals[0])
    pairs = [pair for pair in instance.requirements if pair[0] in reached]
    return solve(Right, instance, requirements=pairs)


@bug(case("a b 1, b c 1", "a b 2, a c 2"), fewest=3, trigger=more_triggers.only_twos)
def tour_turns_at_terminals(instance):
    """Buys a tour if no pair needs more than 2, but its walk turns back at each terminal."""
    if max(r for _, _, r in instance.requirements) > 2:
        return optimum(instance)
    around = neighbours(instance.tree)
    tour = []
    stack = [(instance.terminals[0], None)]
    while stack:
        node, above = stack.pop()
        if node in instance.terminals:
            tour.append(node)
        if node not in instance.terminals or above is None:
            stack += [(child, node) for child in around[node] if child != above]
    return Realization((u, v, 1) for u, v in pairwise(tour + tour[:1]))


@bug(case("a m 1, m b 1, b c 1", "a b 2, a c 2"), fewest=3, trigger=more_triggers.as_many_as_binary)
def binary_by_node_count(instance):
    """Takes any tree of 2n - 2 nodes for a binary one, which need not be rebuilt."""
    around = neighbours(instance.tree)
    if len(around) == 2 * len(instance.terminals) - 2:
        for node, others in around.items():
            if node not in instance.terminals and len(others) != 3:
                raise ValueError(f"expected 2 children of {node!r}, got {len(others) - 1}")
    return optimum(instance)


@bug(case("b a 1, a c 1", "b c 3, a c 2"), fewest=3, trigger=more_triggers.star_round_a_terminal)
def hub_updates_one_spoke(instance):
    """Buys the spokes of a star round a terminal, but an elif lets a pair raise only one."""
    hub, spokes = busiest(instance.tree)
    if len(spokes) < len(instance.tree) or hub not in instance.terminals:
        return optimum(instance)
    need = dict.fromkeys(instance.terminals, 0) | {hub: inf}
    for u, v, r in instance.requirements:
        if r > need[u]:
            need[u] = r
        elif r > need[v]:
            need[v] = r
    return Realization((hub, t, r) for t, r in need.items() if t != hub)


@bug(
    case("a b 1, b c 1, c d 1, d e 1", "a b 3, b c 2, c d 2, d e 3"),
    fewest=5,
    trigger=more_triggers.peaks_apart,
)
def levels_from_listed_pairs(instance):
    """Works by levels if each pair needs the lower of two, but tests only the listed pairs."""
    level = largest_needs(instance)
    if any(r != min(level[u], level[v]) for u, v, r in instance.requirements):
        return optimum(instance)
    top = max(level, key=level.get)
    return solve(Right, instance, requirements=[(top, t, r) for t, r in level.items() if t != top])


@bug(case("a b 1, b c 0", "a b 2, b c 3"), fewest=3, trigger=more_triggers.one_paid_edge)
def one_paid_edge_overbought(instance):
    """Gives free edges the top requirement if only one edge has a length, and that one too."""
    paid = [edge for edge in instance.tree if edge[2] > 0]
    if len(paid) != 1:
        return optimum(instance)
    top = max(r for _, _, r in instance.requirements)
    pairs = [(u, v, top) for u, v in pairwise(instance.terminals)]
    return solve(Right, instance, requirements=pairs)


@bug(case("m b 1, a m 1", "a b 2"), fewest=2, trigger=more_triggers.parent_and_child)
def parent_list_in_order(instance):
    """Skips the search if edges are parent and child, and assumes that parents come first."""
    children = {v for _, v, _ in instance.tree}
    if len(children) == len(instance.tree):
        depth = {u: 0 for u, _, _ in instance.tree if u not in children}
        for u, v, _ in instance.tree:
            depth[v] = depth[u] + 1
    return optimum(instance)


# State


@bug(
    case("a b 1", "a b 2"),
    case("a b 1", "a b 3"),
    fewest=2,
    trigger=more_triggers.same_tree_twice,
    tags=("stateful",),
)
def capacities_cached_by_tree(instance):
    """Caches what the edges must carry under the tree and its terminals, without the pairs."""
    pairs = KEPT.setdefault(("pairs", instance.tree, instance.terminals), instance.requirements)
    return solve(Right, instance, requirements=pairs)


@bug(
    case("a b 9", "a b 2"),
    case("h a 2, h b 1, h c 2", "a b 3, a c 3"),
    fewest=3,
    trigger=more_triggers.after_a_common_unit,
    tags=("stateful",),
)
def unit_left_over(instance):
    """Divides lengths by their common unit. A case that has none keeps the last one."""
    unit = gcd(*(length for _, _, length in instance.tree))
    if unit > 1:
        KEPT["unit"] = unit
    tree = [(u, v, length // KEPT.get("unit", 1)) for u, v, length in instance.tree]
    return solve(Right, instance, tree=tree)


# Others


@bug(
    case("12 1 1, 1 21 1", "1 21 3, 12 1 3"),
    fewest=3,
    trigger=more_triggers.names_that_run_together,
)
def pair_key_concatenated(instance):
    """Merges repeated pairs under a key that is their two names with nothing between."""
    rising = sorted(instance.requirements, key=lambda pair: pair[2])
    kept = {u + v: (u, v, r) for u, v, r in rising}
    return solve(Right, instance, requirements=list(kept.values()))


@bug(case("a b 1", "a b 1000001"), fewest=2, trigger=more_triggers.seven_digits_or_more)
def counts_in_six_digits(instance):
    """Passes the counts through text, in the default format for floating point."""
    return Realization((u, v, int(float(f"{n:g}"))) for u, v, n in optimum(instance).links)


@bug(path_case(64), fewest=2, trigger=more_triggers.many_nodes)
def visited_in_one_word(instance):
    """Keeps the visited nodes as bits of one machine word, where the shift wraps round."""
    around = neighbours(instance.tree)
    seen = 1
    queue = [instance.tree[0][0]]
    bit = {node: 1 << i % 64 for i, node in enumerate(around)}
    for u in queue:
        for v in around[u]:
            if not seen & bit[v]:
                seen |= bit[v]
                queue.append(v)
    if lost := [node for node in around if node not in queue]:
        raise ValueError(f"{len(lost)} of {len(around)} nodes are cut off, such as {lost[0]!r}")
    return optimum(instance)


@bug(case("a b 1, b x 1, x y 1", "a b 2"), fewest=2, trigger=more_triggers.bare_branch_of_two)
def pruned_only_once(instance):
    """Prunes bare leaves in one pass, and serves every leaf that is left as a terminal."""
    named = set(instance.terminals)

    def bare(tree):
        return [v for v, out in neighbours(tree).items() if len(out) == 1 and v not in named]

    gone = set(bare(instance.tree))
    tree = [edge for edge in instance.tree if gone.isdisjoint(edge[:2])]
    return solve(Right, instance, tree=tree, terminals=[*instance.terminals, *bare(tree)])


@bug(
    case("h a 1, h x 1, h y 1, h b 2, h c 2", "a b 3, a c 3"),
    fewest=3,
    trigger=more_triggers.crowded_and_close,
)
def helper_edges_of_length_one(instance):
    """Splits a node of high degree by edges of the default length, 1, in place of 0."""
    tree = []
    fresh = count()
    port = {}
    for node, others in neighbours(instance.tree).items():
        at = node
        for i, other in enumerate(others):
            if 2 <= i < len(others) - 1:
                helper = next(fresh)
                tree.append((at, helper, 1))
                at = helper
            port[node, other] = at
    tree += [(port[u, v], port[v, u], length) for u, v, length in instance.tree]
    return solve(Right, instance, tree=tree)


@bug(case("a b 1, b c 1", "a b 2, b c 3"), fewest=3, trigger=triggers.anything)
def ancestor_overshot(instance):
    """Prices a link by an ancestor that is one too high, if it is itself an end of the link."""
    parent, depth, far = rooted(instance.tree, instance.terminals[0])
    links = optimum(instance).links
    cost = 0
    for u, v, n in links:
        meet = parent[min(route(parent, depth, u, v), key=depth.get)]
        if meet in (u, v) and depth[meet]:
            meet = parent[meet]
        cost += n * (far[u] + far[v] - 2 * far[meet])
    return Realization(links, cost)


@bug(case("a b 1", "a b 0, a b 3"), fewest=2, trigger=more_triggers.with_a_zero_pair)
def zero_pair_ends_the_list(instance):
    """Stops at a pair that needs nothing, with a break where a continue was meant."""
    pairs = list(takewhile(lambda pair: pair[2] > 0, instance.requirements))
    return solve(Right, instance, requirements=pairs)


@bug(case("h a 1, h b 2, h c 2", "a b 3, a c 3"), fewest=3, trigger=triggers.anything)
def join_never_at_the_root(instance):
    """Reads the join off at the root for one parity only, so it never ends at that terminal."""
    root = instance.terminals[0]
    barrier = 1 + sum(length for _, _, length in instance.tree)
    tree = [(0 if u == root else u, 0 if v == root else v, x) for u, v, x in instance.tree]
    return solve(Right, instance, tree=[*tree, (root, 0, barrier)])
