"""Solvers with a slip in one step of the construction."""

from collections import Counter
from functools import partial

from benchmarks.bugs.record import case, register
from benchmarks.bugs.solver import Node, Solver, solve
from certify import Realization
from strategies.edits import degrees

BUGS = {}
PAIRS = {}
FLAGS = ()
bug = partial(register, BUGS)


class Right(Solver):
    """The right solver, with the free choice that this set's witnesses depend on."""

    def must_cross(self, a, b):
        return a.extra == 1 and b.extra == 1


@bug(case("a hub 5, hub b 2, b hub_1 2", "a hub 5, a b 5, b hub_1 5"))
def pendant_name_taken(instance):
    """Moves an inner terminal to a leaf and calls its old place NAME_1, which may exist."""
    degree = degrees(instance.tree)
    moved = {name: f"{name}_1" for name in instance.terminals if degree[name] > 1}
    tree = [(moved.get(u, u), moved.get(v, v), length) for u, v, length in instance.tree]
    tree += [(place, name, 0) for name, place in moved.items()]
    return solve(Right, instance, tree=tree)


@bug(case("e f 2, f g 0, g k 0, k o 0", "k e 3, e o 4", "o e k"))
def stale_chain_length(instance):
    """Splices out nodes of degree 2 with the input's lengths, so a spliced edge counts as 0."""
    given = {frozenset((u, v)): length for u, v, length in instance.tree}
    tree = list(instance.tree)
    for name, degree in degrees(tree).items():
        if degree == 2 and name not in instance.terminals:
            sides = [v if u == name else u for u, v, _ in tree if name in (u, v)]
            length = sum(given.get(frozenset((name, side)), 0) for side in sides)
            tree = [edge for edge in tree if name not in edge[:2]]
            tree.append((*sides, length))
    return solve(Right, instance, tree=tree)


@bug(
    case(
        "j d 0, j f 0, j h 0, j i 1, j k 0, j l 1, j m 0",
        "j h 2, k l 2, j d 2, i f 2, j m 3",
        "l j h i f k d m",
    )
)
def odd_child_dropped(instance):
    """Pairs children up in rounds, but sets an odd one aside in a slot that the next overwrites."""

    class Wrong(Right):
        def merge(self, parts):
            merge = super().merge
            spare = []
            while len(parts) > 1:
                if len(parts) % 2:
                    spare = [parts.pop()]
                parts = [merge(parts[i : i + 2]) for i in range(0, len(parts), 2)]
            return merge(parts + spare)

    return solve(Wrong, instance)


@bug(case("g i 1, g q 2", "g i 1, i q 4", "q i g"))
def floor_only_for_zero(instance):
    """Writes `R or 2` for max(R, 2), which leaves a 1 on the edges that the solver adds itself."""

    class Wrong(Right):
        def need(self, node, requirements):
            below = set(node.below)
            crossing = [r for u, v, r in requirements if (u in below) != (v in below)]
            return max(crossing, default=0) or 2

    return solve(Wrong, instance)


@bug(case("k g 0, g i 0, k m 3", "g m 7, m k 8, i g 8, g i 8, k m 8", "k m g i"))
def heaviest_pairs_only(instance):
    """Keeps the two heaviest pairs of each terminal in place of a maximum spanning forest."""
    seen = Counter()
    kept = []
    for u, v, r in sorted(instance.requirements, key=lambda pair: -pair[2]):
        if min(seen[u], seen[v]) < 2:
            kept.append((u, v, r))
        seen.update((u, v))
    return solve(Right, instance, requirements=kept)


@bug(case("q r 2, r s 1, r t 1000000", "q r 9999999997, s q 9999999996, t q 9999999997", "r q s t"))
def join_in_doubles(instance):
    """Compares joins by the whole network's cost in doubles, where a short edge is rounded away."""

    class Wrong(Right):
        def price(self, node, extra):
            return float(node.length) * (node.need + extra)

    return solve(Wrong, instance)


@bug(case("m f 1, f j 1, j o 1, o s 1, o p 2, s t 9", "t s 2, f s 3, p m 3", "s m t f p"))
def tie_break_outweighs(instance):
    """Prefers joins with fewer edges by doubling lengths and adding 1, which can beat a length."""

    class Wrong(Right):
        def price(self, node, extra):
            return extra * (2 * node.length + 1)

    return solve(Wrong, instance)


@bug(case("b e 9, b g 5, a b 9", "b e 3, b g 2, b a 4"))
def dominant_on_a_tie(instance):
    """Calls an edge dominant when its capacity is the greatest, even if another equals it."""

    class Wrong(Right):
        def is_dominant(self, node, *others):
            return node.capacity >= max(other.capacity for other in others)

    return solve(Wrong, instance)


@bug(case("g h 9, d g 0, a d 0", "d a 3, h d 3", "a d g h"))
def dominant_by_requirement(instance):
    """Tests dominance on R rather than on capacity, so no edge is ever dominant."""

    class Wrong(Right):
        def is_dominant(self, node, *others):
            return node.need > max(other.need for other in others)

    return solve(Wrong, instance)


@bug(case("h t 0, h j 1, h q 1", "t j 5, q t 5", "t j h q"))
def marks_skip_short_edges(instance):
    """Recognises an edge of the join by its extra cost, so one of length 0 is dealt unmarked."""

    class Wrong(Right):
        def deal(self, node, ends, meeting, dominant):
            if self.price(node, node.extra) == 0:
                node = Node(node.below, need=node.capacity)
            return super().deal(node, ends, meeting, dominant)

    return solve(Wrong, instance)


@bug(case("f c 1, f e 0", "e f 3, c e 3", "e f c"))
def equal_links_once(instance):
    """Sums the links of a pair from a set of rows, so two runs of the same size count once."""
    total = Counter()
    for u, v, count in sorted(set(solve(Right, instance).links)):
        total[u, v] += count
    return Realization((u, v, count) for (u, v), count in total.items())
