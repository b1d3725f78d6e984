"""The invariant of docs/proof.md, checked over all colourings on the solver's own node step."""

import random
from collections import Counter
from itertools import combinations, product

import pytest

from insp.solvers.direct import _meet

X, Y, Z = range(3)
WHITE, BLACK = range(2)


def meet(a, b, need, join, links):
    """``_meet`` on plain lists of ends, first end first. Triples are in the order A, B, P."""
    sizes = tuple(r + f for r, f in zip(need, join, strict=True))
    a, b = ([(end, 1) for end in reversed(ends)] for ends in (a, b))
    return [end for end, run in reversed(_meet(a, b, sizes, join, links)) for _ in range(run)]


def nodes(values, flags):
    """Every (R, in F) of the edges A, B and P that the hypotheses allow."""
    return [
        (need, join)
        for need, join in product(product(values, repeat=3), product(flags, repeat=3))
        if need.count(max(need)) >= 2
        and (sum(need) + sum(join)) % 2 == 0
        and (need[0], join[0]) >= (need[1], join[1])
    ]


def weight(ends, joined, colour, mark):
    """The number of ends of one colour, less one if they include both y and ``mark``."""
    return ends.count(colour) - (joined and ends[Y] == ends[mark] == colour)


FAMILIES = pytest.mark.parametrize(
    "allowed",
    [nodes(range(2, 7), (False, True)), nodes(range(0, 7, 2), (False,))],
    ids=["join", "even"],
)


@FAMILIES
def test_the_bounds_of_the_children_imply_those_of_the_parent(allowed):
    for need, join in allowed:
        a, b = ([f"{side}{i}" for i in range(need[e] + join[e])] for e, side in enumerate("ab"))
        links = Counter()
        up = meet(a, b, need, join, links)
        assert len(up) == need[2] + join[2]
        assert sorted(up + [end for link in links for end in link]) == sorted(a + b)

        strands = [*links, *([end] for end in up)]
        for colours in product((WHITE, BLACK), repeat=len(strands)):
            colour = {end: c for ends, c in zip(strands, colours, strict=True) for end in ends}
            edges = [([colour[end] for end in ends], join[e]) for e, ends in enumerate((a, b, up))]
            # By edge, then by the colour counted: the terms of (I) and of (II).
            one, two = (
                [[weight(*edge, c, mark) for c in (WHITE, BLACK)] for edge in edges]
                for mark in (X, Z)
            )
            assert one[0][BLACK] + min(one[1]) >= one[2][BLACK]
            for c, d in (0, 1), (1, 0):
                assert one[c][BLACK] + one[d][WHITE] + two[2][BLACK] >= need[d]
                assert min(one[d]) + two[2][BLACK] >= min(two[c])


def grow(rng, allowed, size, r, joined):
    """Build and check a random subtree of ``size`` terminals below an edge of requirement ``r``.

    Returns its ends, its links, and the edges above each terminal with their R, anchor first.
    """
    name = str(rng.random())
    if size == 1:
        return [name] * (r + joined), Counter(), {name: {(name, r)}}
    need, join = rng.choice([(n, j) for n, j in allowed if (n[2], j[2]) == (r, joined)])
    left = rng.randrange(1, size)
    a, links_a, paths_a = grow(rng, allowed, left, need[0], join[0])
    b, links_b, paths_b = grow(rng, allowed, size - left, need[1], join[1])
    links = links_a + links_b
    ends = meet(a, b, need, join, links)
    paths = {t: path | {(name, r)} for t, path in (paths_a | paths_b).items()}
    check(ends, links, paths, joined)

    if joined:  # the unmarked ends may come in any order
        return ends[:3] + rng.sample(ends[3:], len(ends) - 3), links, paths
    return rng.sample(ends, len(ends)), links, paths


def check(ends, links, paths, joined):
    rho = {(s, t): min(r for _, r in paths[s] ^ paths[t]) for s, t in combinations(paths, 2)}
    for rest in product((WHITE, BLACK), repeat=len(paths) - 1):
        colour = dict(zip(paths, (WHITE, *rest), strict=True))
        inside = sum(n for (u, v), n in links.items() if colour[u] != colour[v])
        demand = max((r for (s, t), r in rho.items() if colour[s] != colour[t]), default=0)
        for painted in product((WHITE, BLACK), repeat=len(ends)):
            cut = inside + sum(colour[end] != c for end, c in zip(ends, painted, strict=True))
            assert cut >= weight(painted, joined, BLACK, X)
            assert cut + min(weight(painted, joined, c, Z) for c in (WHITE, BLACK)) >= demand


@FAMILIES
def test_the_invariant_holds_on_every_edge_of_random_trees(allowed):
    rng = random.Random(0)
    for _ in range(60):
        need, join = rng.choice(allowed)
        grow(rng, allowed, rng.randint(2, 6), need[2], join[2])
