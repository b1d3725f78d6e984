"""A second set of solvers with a slip in one step of the construction."""

from collections import Counter
from functools import partial

from benchmarks.bugs.record import case, path_case, register
from benchmarks.bugs.solver import Solver, solve
from certify import Realization

BUGS = {}
PAIRS = {}
FLAGS = ()
bug = partial(register, BUGS)


class Right(Solver):
    """The right solver, with the free choices that this set's witnesses depend on."""

    def upwards(self, names, depth):
        return sorted(names, key=lambda name: -depth[name])

    def top_extra(self, top):
        return min((0, 1), key=lambda extra: self.best[top, extra])


@bug(case("a b 1", "a b 4, a b 3"))
def last_listing(instance):
    """Lets a pair that is listed again in the same direction overwrite its earlier value."""
    table = {(u, v): r for u, v, r in instance.requirements}
    return solve(Right, instance, requirements=[(u, v, r) for (u, v), r in table.items()])


@bug(case("a d 1, a c 1, 0 a 9, 0 b 5", "a b 6, b c 5, c d 5, c a 6"))
def shallow_find(instance):
    """Thins the pairs to a maximum spanning tree, with a find that climbs only one step."""
    leader = {name: name for name in instance.terminals}
    kept = []
    for u, v, r in sorted(instance.requirements, key=lambda pair: -pair[2]):
        if leader[u] != leader[v] and len(kept) < len(leader) - 1:
            leader[leader[v]] = leader[u]
            kept.append((u, v, r))
    return solve(Right, instance, requirements=kept)


@bug(path_case(300))
def byte_depth(instance):
    """Orders the nodes by a depth that is stored in an unsigned byte."""

    class Wrong(Right):
        def upwards(self, names, depth):
            return sorted(names, key=lambda name: -(depth[name] & 0xFF))

    return solve(Wrong, instance)


@bug(case("0 1 1, 0 2 1, 0 12 1", "1 2 2, 2 12 4"))
def substring_member(instance):
    """Keeps a subtree's names in a comma-terminated string, where one may match another's end."""

    class Wrong(Right):
        def need(self, node, requirements):
            below = "".join(f"{name}," for name in node.below)
            crossing = [r for u, v, r in requirements if (f"{u}," in below) != (f"{v}," in below)]
            return max([2, *crossing])

    return solve(Wrong, instance)


@bug(case("0 b 1, 0 a 3, 1 c 9, 2 1 1, 2 0 0", "a b 3, b c 3"))
def stale_chain(instance):
    """Merges a chain by adding each edge to the original length below it, not the running sum."""

    class Wrong(Right):
        def price(self, node, extra):
            return extra * sum(node.chain[-2:])

    return solve(Wrong, instance)


@bug(case("0 b 3, 0 d 5, 0 c 1, 1 a 5, 1 0 1", "a b 2, b c 3, b d 4"))
def local_regret(instance):
    """Mends an odd node by flipping the shorter child edge, whatever that costs further down."""

    class Wrong(Right):
        def choose(self, a, b, odd):
            i = 1 if self.cost(a, 1) < self.cost(a, 0) else 0
            j = 1 if self.cost(b, 1) < self.cost(b, 0) else 0
            if (i + j) % 2 != odd:
                if a.length < b.length:
                    i = 1 - i
                else:
                    j = 1 - j
            return self.cost(a, i) + self.cost(b, j), (i, j)

    return solve(Wrong, instance)


@bug(case("a c 5, a b 1, 0 d 9, 0 a 1", "a b 2, b c 3, b d 3"))
def unbroken_tie(instance):
    """Picks child A by R alone, without preferring the edge of the join on a tie."""

    class Wrong(Right):
        def rank(self, node):
            return node.need

    return solve(Wrong, instance)


@bug(case("0 c 9, 0 b 9, 1 e 1, 1 d 1, 1 0 1, 1 a 3", "a b 2, b c 4, b d 3, c e 3"))
def run_swap(instance):
    """Crosses the marks by swapping the first and last runs, which is right only for two ends."""

    class Wrong(Right):
        def cross(self, ends):
            ends[0], ends[-1] = ends[-1], ends[0]
            return ends

    return solve(Wrong, instance)


@bug(case("0 d 5, 0 c 1, b 0 0, b a 2", "a b 5, b c 6, b d 3"))
def fixed_marks(instance):
    """Takes the marks from A, B and A even when the edge above has the greatest capacity."""

    class Wrong(Right):
        def lift(self, node, up_a, up_b, dominant):
            return super().lift(node, up_a, up_b, dominant=False)

    return solve(Wrong, instance)


@bug(case("0 b 1, 0 d 5, 1 a 3, 1 0 1, 1 c 1", "a b 7, a c 3, b d 5"))
def coalesced_runs(instance):
    """Tidies the ends that go up into one run for each terminal, which can displace a mark."""

    class Wrong(Right):
        def lift(self, node, up_a, up_b, dominant):
            runs = Counter()
            for terminal, count in super().lift(node, up_a, up_b, dominant):
                runs[terminal] += count
            return list(runs.items())

    return solve(Wrong, instance)


@bug(case("rack-1 rack-2 1", "rack-1 rack-2 2"))
def hyphen_key(instance):
    """Sums links under the key "u-v", and splits it again at the first hyphen."""
    totals = Counter()
    for u, v, count in solve(Right, instance).links:
        totals[f"{u}-{v}"] += count
    return Realization((*key.split("-", 1), count) for key, count in totals.items())
