"""Random cases that lean towards each bug of ``more_shortcuts``, in the manner of ``triggers``."""

from itertools import combinations

from benchmarks.bugs.drawing import (
    LARGEST,
    LONGEST,
    any_tree,
    demands,
    dressed,
    measured,
    mixed,
    naming,
    padded,
    shape,
    some,
    sprout,
    subdivide,
    values,
)
from benchmarks.bugs.trees import rooted, route
from benchmarks.bugs.triggers import anything, branching
from certify import Instance


def grown(rng, edges, count):
    """Add ``count`` non-terminals: in chains, in bare branches, or in both."""
    chained = rng.choice([0, count, rng.randint(0, count)])
    return sprout(rng, subdivide(rng, edges, chained), count - chained)


def nested(rng, n):
    """Draw a tree that is likely to have terminals between terminals."""
    return mixed(rng, n, measured(rng, padded(rng, shape(rng, n, ["path", "random", "mixed"]))))


def two_camps(rng, n):
    """Draw a tree, and the terminals on each side of an edge: two or more, if it can."""
    tree = any_tree(rng, n)
    parent, depth, _ = rooted(tree, 0)
    routes = [set(route(parent, depth, 0, t)) for t in range(n)]
    sides = [[t for t in range(n) if e in routes[t]] for e in parent]
    side = rng.choice([side for side in sides if 2 <= len(side) <= n - 2] or [[0]])
    return tree, side, [t for t in range(n) if t not in side]


def one_source(rng, n):
    """Draw a case in which all positive requirements share a terminal."""
    tree = nested(rng, n)
    value = values(rng)
    return dressed(rng, n, tree, demands(rng, n, tree, value, low=[0], kinds=["hub"]))


def odd_between_camps(rng, n):
    """Draw larger even requirements within two camps, and an odd one between them."""
    tree, left, right = two_camps(rng, n)
    value = values(rng)
    odd = min(value() | 1, LARGEST - 1)
    pairs = [(u, v, min(r, odd)) for u, v, r in demands(rng, n, tree, value)]
    pairs.append((rng.choice(left), rng.choice(right), odd))
    for camp in (left, right):
        pairs += [(camp[0], t, max(odd + 1, value() // 2 * 2)) for t in camp[1:]]
    if rng.random() < 0.7:
        pairs = list({frozenset(pair[:2]): pair for pair in pairs}.values())
    return dressed(rng, n, tree, pairs)


def equal_chains(rng, n):
    """Draw a tree with chains, whose edges are all equally long."""
    edges = subdivide(rng, shape(rng, n, ["star", "binary", "mixed"]), rng.randint(1, 2 * n))
    length = rng.choice([1, 2, rng.randint(1, LONGEST)])
    return dressed(rng, n, mixed(rng, n, [(u, v, length) for u, v in padded(rng, edges)]))


def one_pair_fewer(rng, n):
    """Draw a case with one pair fewer than terminals."""
    tree = any_tree(rng, n)
    value = values(rng)
    pairs = demands(rng, n, tree, value, kinds=["few"])
    while len(pairs) >= n:
        tree = any_tree(rng, n)
        pairs = demands(rng, n, tree, value, kinds=["few"])
    while len(pairs) < n - 1:
        pairs.append((*rng.sample(range(n), 2), value()))
    return dressed(rng, n, tree, pairs)


def only_twos(rng, n):
    """Draw a case in which no requirement is above 2."""
    tree = nested(rng, n)
    return dressed(rng, n, tree, demands(rng, n, tree, lambda: 2))


def as_many_as_binary(rng, n):
    """Draw a tree with as many nodes as a binary one would have."""
    edges = shape(rng, n)
    return dressed(rng, n, mixed(rng, n, measured(rng, grown(rng, edges, 2 * n - 3 - len(edges)))))


def star_round_a_terminal(rng, n):
    """Draw a star whose hub is a terminal."""
    edges = [(0, leaf) for leaf in range(1, n + some(rng))]
    return dressed(rng, n, mixed(rng, n, measured(rng, edges)))


def peaks_apart(rng, n):
    """Draw one high pair in each of two camps, and one low value for the rest."""
    tree, left, right = two_camps(rng, n)
    value = values(rng)
    low = min(value(), LARGEST - 1)
    level = dict.fromkeys(range(n), low)
    pairs = []
    for camp in (left, right):
        if len(camp) > 1:
            u, v = rng.sample(camp, 2)
            level[u] = max(low + 1, value())
            level[v] = level[u]
            pairs.append((u, v, level[u]))
    rest = [t for t in level if level[t] == low]
    share = rng.choice([0, 0.3, 1])
    for u, v in combinations(range(n), 2):
        if rest[0] in (u, v) or (min(level[u], level[v]) == low and rng.random() < share):
            pairs.append((u, v, low))
    return dressed(rng, n, tree, pairs)


def one_paid_edge(rng, n):
    """Draw a tree in which only one edge has a length."""
    tree = any_tree(rng, n)
    paid = rng.choice(tree)
    return dressed(rng, n, [(*e[:2], max(1, e[2]) if e == paid else 0) for e in tree])


def parent_and_child(rng, n):
    """Draw a case whose edges are listed as parent and child, in any order."""
    case = anything(rng, n)
    depth = rooted(case.tree, rng.choice(rng.choice(case.tree)[:2]))[1]
    tree = [(*sorted((u, v), key=depth.get), x) for u, v, x in case.tree]
    return Instance(tree, case.terminals, case.requirements)


def same_tree_twice(rng, n):
    """Draw two cases that differ only in their requirements."""
    tree = any_tree(rng, n)
    names = naming(rng, n, len(tree) + 1)
    first, last = (dressed(rng, n, tree, names=names) for _ in range(2))
    return Instance(last.tree, last.terminals, first.requirements), last


def after_a_common_unit(rng, n):
    """Draw a case whose lengths have a common factor, and then another case."""
    first = anything(rng, rng.randint(2, 8))
    unit = rng.choice([2, 10, rng.randint(2, LONGEST)])
    tree = [(u, v, unit * min(x, LONGEST // unit)) for u, v, x in first.tree]
    return Instance(tree, first.terminals, first.requirements), branching(rng, n)


def names_that_run_together(rng, n):
    """Draw two pairs whose names give the same text when they are joined."""
    tree = any_tree(rng, n)
    value = values(rng)
    x, y, z = rng.sample(rng.choice(["123456789", "abcxyz"]), 3)
    clash = [x, y + z, x + y, z] if n > 3 and rng.random() < 0.7 else [x, y + x, x + y]
    names = clash + [name for name in naming(rng, n, len(tree) + 5) if name not in clash]
    case = dressed(rng, n, tree, demands(rng, n, tree, value), names)
    twins = [(*clash[:2], value()), (clash[2], clash[3 % len(clash)], value())]
    others = [p for p in case.requirements if all({*p[:2]} != {*twin[:2]} for twin in twins)]
    for twin in twins:
        others.insert(rng.randint(0, len(others)), twin)
    return Instance(case.tree, case.terminals, others)


def seven_digits_or_more(rng, n):
    """Draw requirements of which some have seven digits or more."""
    tree = any_tree(rng, n)
    small = values(rng)
    step = rng.choice([1, 1, 2])
    top = rng.choice([2 * 10**6, 10**8, LARGEST])
    share = rng.choice([0.3, 1])

    def value():
        return rng.randrange(10**6, top, step) if rng.random() < share else small()

    return dressed(rng, n, tree, demands(rng, n, tree, value))


def many_nodes(rng, n):
    """Draw a tree with more than 64 nodes."""
    edges = shape(rng, n)
    extra = rng.choice([64, rng.randint(64, 90), rng.randint(64, 399)]) - len(edges)
    return dressed(rng, n, mixed(rng, n, measured(rng, grown(rng, edges, extra))))


def bare_branch_of_two(rng, n):
    """Draw a tree with a branch of two or more nodes that holds no terminal."""
    edges = sprout(rng, padded(rng, shape(rng, n)), 1)
    edges += [(len(edges), len(edges) + i) for i in range(1, rng.choice([2, 2, 3]))]
    return dressed(rng, n, mixed(rng, n, measured(rng, edges)))


def crowded_and_close(rng, n):
    """Draw a tree with a node of high degree, and with lengths that differ little."""
    edges = padded(rng, shape(rng, n, ["star", "star", "mixed", "random"]))
    hub = rng.choice(edges)[0]
    edges += [(hub, len(edges) + i) for i in range(1, rng.choice([1, 1, 3, 5]))]
    low = rng.choice([0, 1, 1, rng.randint(1, LONGEST - 2)])
    return dressed(rng, n, mixed(rng, n, [(u, v, low + rng.randint(0, 2)) for u, v in edges]))


def with_a_zero_pair(rng, n):
    """Draw a case that lists a pair which needs nothing."""
    tree = any_tree(rng, n)
    pairs = demands(rng, n, tree)
    free = sorted({*combinations(range(n), 2)} - {tuple(sorted(pair[:2])) for pair in pairs})
    return dressed(rng, n, tree, [(*rng.choice(free or [(0, 1)]), 0), *pairs])
