"""Random cases that lean towards each bug of ``shortcuts``, and vary in all else.

A trigger takes a ``random.Random`` and the number ``n`` of terminals. Each trait is switched on or
off for a whole case, so that a trait which a bug does not need is often absent altogether.
"""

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
from benchmarks.bugs.trees import neighbours, rooted, route
from certify import Instance


def anything(rng, n):
    """Draw a case that leans nowhere."""
    return dressed(rng, n, any_tree(rng, n))


def branching(rng, n):
    """Draw a case whose tree is no path."""
    edges = padded(rng, shape(rng, n, ["binary", "binary", "mixed", "star", "random"]))
    return dressed(rng, n, mixed(rng, n, measured(rng, edges)))


def one_pair_twice(rng, n):
    """Draw two terminals, whose pair is listed several times."""
    value = values(rng)
    pairs = [(0, 1, value()) for _ in range(rng.choice([2, 2, 3, 5]))]
    if rng.random() < 0.3:
        pairs[-1] = (0, 1, rng.randint(0, 1))
    return dressed(rng, 2, any_tree(rng, 2), pairs)


def three_terminals(rng, n):
    """Draw three terminals, whatever ``n`` is."""
    return anything(rng, 3)


def one_even_value(rng, n):
    """Draw a case whose positive requirements are one even number."""
    tree = any_tree(rng, n)
    r = values(rng)() // 2 * 2
    return dressed(rng, n, tree, demands(rng, n, tree, lambda: r, low=[0]))


def path(rng, n):
    """Draw a path, which may go on beyond its last terminals."""
    edges = subdivide(rng, shape(rng, n, ["path"]), some(rng))
    for end in (0, n - 1):
        if rng.random() < 0.2:
            edges.append((end, len(edges) + 1))
    return dressed(rng, n, mixed(rng, n, measured(rng, edges)))


def star_with_spare_spokes(rng, n):
    """Draw a star in which some spokes lead to no terminal."""
    spokes = [*range(n), *range(n + 1, n + 1 + rng.choice([1, 1, 2, 3, 20]))]
    return dressed(rng, n, measured(rng, [(n, leaf) for leaf in spokes]))


def no_length(rng, n):
    """Draw a case in which every length is 0."""
    return dressed(rng, n, [(u, v, 0) for u, v, _ in any_tree(rng, n)])


def only_terminals(rng, n):
    """Draw a case in which every node is a terminal."""
    return dressed(rng, n, mixed(rng, n, measured(rng, shape(rng, n, ["path", "random"]))))


def common_factor(rng, n):
    """Draw requirements that have a common factor."""
    tree = any_tree(rng, n)
    factor = rng.choice([2, 2, 3, 3, 5, 10, rng.randint(2, 10**8)])
    top = rng.choice([3, 5, 9, 99])
    step = rng.choice([1, 1, 2])
    if rng.random() < 0.3:  # the smallest that can show it
        factor = rng.choice([2, 3])
        top = 1
        step = 1
    pairs = demands(rng, n, tree, lambda: factor * rng.randrange(1 + step, top + 3, step), low=[0])
    return dressed(rng, n, tree, pairs)


def level_with_the_first(rng, n):
    """Draw a case in which all terminals are likely to be equally far from the first."""
    edges = padded(rng, shape(rng, n, ["star", "binary", "binary", "mixed"]))
    if rng.random() < 0.25:  # levels of equal edges, the first terminal on top
        hubs = rng.randint(1, max(1, (n - 1) // 2))
        edges = [(0, n + h) for h in range(hubs)] + [(n + t % hubs, t) for t in range(1, n)]
        length = rng.choice([1, 1, 7, LONGEST])
        tree = [(u, v, length) for u, v in edges]
    else:
        parent, depth, _ = rooted([(u, v, 1) for u, v in edges], 0)
        step = rng.choice([1, 3, 20, 2000])
        least = rng.choice([0, 1, 1])
        height = dict.fromkeys(parent, 0)
        for v in list(parent)[:0:-1]:
            height[parent[v]] = max(height[parent[v]], height[v] + rng.randint(least, step))
        for t in range(1, n):
            for v in parent:
                if t in route(parent, depth, 0, v):
                    height[v] = 0
        tree = [(u, v, abs(height[u] - height[v])) for u, v in edges]
    names = naming(rng, n, len(tree) + 1)
    case = dressed(rng, n, tree, names=names)
    terminals = sorted(case.terminals, key=lambda name: name != names[0])
    return Instance(case.tree, terminals, case.requirements)


def long_bare_branch(rng, n):
    """Draw a case with bare branches, which make the tree as long as all routes together."""
    tree = mixed(rng, n, measured(rng, subdivide(rng, shape(rng, n), some(rng))))
    pairs = demands(rng, n, tree, kinds=["tree", "hub", "some", "few", "few"])
    parent, depth, far = rooted(tree, 0)
    crossed = [e for u, v, _ in pairs for e in route(parent, depth, u, v)]
    short = sum(far[e] - far[parent[e]] for e in crossed) - sum(x for _, _, x in tree)
    longest = max(x for _, _, x in tree)
    nodes = len(tree) + 1
    length = rng.choice([longest, min(LONGEST, short + rng.randint(0, 9))])
    while short > 0 and len(tree) < 399:
        tree.append((rng.randrange(nodes), len(tree) + 1, length))
        short -= length
    return dressed(rng, n, tree, pairs)


def same_terminals_twice(rng, n):
    """Draw two cases with the same terminals and as many edges."""
    last = anything(rng, n)
    nodes = list(last.terminals)
    nodes += sorted({node for edge in last.tree for node in edge[:2]} - set(nodes))
    number = {name: i for i, name in enumerate(nodes)}
    tree = mixed(rng, n, measured(rng, [(number[u], number[v]) for u, v, _ in last.tree]))
    first = dressed(rng, n, tree, names=nodes)
    return Instance(first.tree, last.terminals, first.requirements), last


def after_two_terminals(rng, n):
    """Draw a case with two terminals, and then any case."""
    return anything(rng, 2), anything(rng, n)


def dear(rng, n):
    """Draw lengths and requirements near their limits."""
    edges = shape(rng, n, ["path", "random"]) if rng.random() < 0.3 else padded(rng, shape(rng, n))
    same = rng.choice([0, 0, rng.randint(950_000, LONGEST)])
    zeros = rng.choice([0, 0, 0.2])
    lengths = [0 if rng.random() < zeros else same or rng.randint(500_000, LONGEST) for _ in edges]
    tree = mixed(rng, n, [(*edge, x) for edge, x in zip(edges, lengths, strict=True)])
    top = rng.choice([10**9, 2**31 - 1, LARGEST, LARGEST])
    step = rng.choice([1, 2])
    pool = [rng.randint(top // 2, top) // step * step for _ in range(rng.choice([1, 3, 50]))]
    return dressed(rng, n, tree, demands(rng, n, tree, lambda: rng.choice(pool)))


def deep(rng, n):
    """Draw a tree with one long chain."""
    edges = shape(rng, n)
    rng.shuffle(edges)
    subdivide(rng, edges, rng.randint(n, rng.choice([2 * n + 3, 4 * n, 130])), one_edge=True)
    if rng.random() < 0.35:  # as deep, with no node of degree 2
        for node, others in neighbours([(u, v, 1) for u, v in edges]).items():
            if len(others) == 2 and len(edges) < 270:
                edges.append((node, len(edges) + 1))
    return dressed(rng, n, mixed(rng, n, measured(rng, sprout(rng, edges, some(rng)))))


def coincident(rng, n):
    """Draw a case with many edges of length 0."""
    zeros = rng.choice([0.1, 0.4, 0.7])
    return dressed(
        rng, n, [(u, v, x if rng.random() > zeros else 0) for u, v, x in any_tree(rng, n)]
    )


def past_31_bits(rng, n):
    """Draw requirements of which some do not fit in a signed 32-bit integer."""
    tree = any_tree(rng, n)
    small = values(rng)
    parity = rng.choice([None, None, 0, 1])
    top = rng.choice([2**31 + 9, 2**32, LARGEST - 1])
    share = rng.choice([0.2, 0.5, 1])

    def value():
        r = rng.randint(2**31, top) if rng.random() < share else small()
        return r if parity is None else r - r % 2 + parity

    return dressed(rng, n, tree, demands(rng, n, tree, value))


def odd_and_tied(rng, n):
    """Draw requirements from a few neighbouring values."""
    edges = padded(rng, shape(rng, n, ["binary", "binary", "mixed", "star"]))
    tree = mixed(rng, n, measured(rng, edges))
    base = rng.choice([2, 2, 3, 3, values(rng)() - 1])
    pool = [max(2, min(LARGEST, base + i)) for i in range(rng.choice([1, 2, 2, 3]))]
    return dressed(rng, n, tree, demands(rng, n, tree, lambda: rng.choice(pool)))
