"""The parts from which the triggers draw cases. They share no code with ``strategies``.

While a case is built its nodes are numbers, and those below ``n`` are the terminals. The odds are
arbitrary: they only have to make each trait sometimes present and sometimes absent.
"""

from itertools import combinations, pairwise

from benchmarks.bugs.trees import rooted, route
from certify import Instance

# A campaign's default limits on lengths and on requirements.
LONGEST = 10**6
LARGEST = 10**10


def shape(rng, n, kinds=("star", "path", "random", "binary", "binary", "mixed")):
    """Draw the edges of a tree in which every non-terminal has three or more neighbours."""
    kind = rng.choice(kinds)
    if kind == "star" and n > 2:
        return [(n, t) for t in range(n)]
    if kind == "path":
        return list(pairwise(range(n)))
    if kind == "random":
        reach = rng.choice([1, 3, n, n])
        return [(rng.randrange(min(t, reach)), t) for t in range(1, n)]
    edges = [(0, 1)]
    fresh = n
    spine = rng.random() < 0.25
    for t in range(2, n):
        if kind == "mixed" and rng.random() < 0.5:
            edges.append((rng.choice(rng.choice(edges)), t))
        else:
            u, v = edges.pop(-1 if spine else rng.randrange(len(edges)))
            edges += [(u, fresh), (fresh, v), (fresh, t)]
            fresh += 1
    return edges


def subdivide(rng, edges, count, one_edge=False):
    """Put ``count`` new nodes into the edges, or with ``one_edge`` all into the last edge."""
    for _ in range(count):
        fresh = len(edges) + 1
        u, v = edges.pop(-1 if one_edge else rng.randrange(len(edges)))
        edges += [(u, fresh), (fresh, v)]
    return edges


def sprout(rng, edges, count):
    """Hang ``count`` new leaves on the tree."""
    for _ in range(count):
        edges.append((rng.randrange(len(edges) + 1), len(edges) + 1))
    return edges


def some(rng):
    """Draw a count that is usually 0, and now and then large."""
    return rng.choice([0] * 12 + [1, 1, 2, 3, 5, 8, rng.randint(1, 120)])


def padded(rng, edges):
    """Add some nodes that are no terminals, in chains and as leaves."""
    return sprout(rng, subdivide(rng, edges, some(rng)), some(rng))


def measured(rng, edges):
    """Give each edge a length."""
    top = rng.choice([1, 2, 3, 9, 9, 100, LONGEST])
    if rng.random() < 0.25:
        length = rng.randint(1, top)
        return [(u, v, length) for u, v in edges]
    zeros = rng.choice([0, 0, 0.15, 0.5])
    return [(u, v, 0 if rng.random() < zeros else rng.randint(1, top)) for u, v in edges]


def values(rng):
    """Return a function that draws requirements of 2 or more, all in one style."""
    top = rng.choice([3, 3, 5, 5, 9, 30, 1000, 10**6, LARGEST])
    low = rng.choice([2, 2, max(2, top - 4)])
    parity = rng.choice([None, None, 0, 1])

    def draw():
        r = rng.randint(low, min(top, LARGEST - 1))  # making it odd may add 1
        return r if parity is None else r - r % 2 + parity

    if rng.random() < 0.2:
        same = draw()
        return lambda: same
    return draw


def demands(rng, n, tree, value=None, low=(0, 1), kinds=("all", "tree", "hub", "some", "few")):
    """Draw pairs such that every edge between terminals separates a requirement of 2 or more.

    ``value`` draws such a requirement. ``low`` are the values of further pairs.
    """
    value = value or values(rng)
    kind = rng.choice(kinds)
    everyone = list(combinations(range(n), 2))
    order = rng.sample(range(n), n)
    chosen = {
        "all": everyone,
        "tree": [(order[rng.randrange(i)], order[i]) for i in range(1, n)],
        "hub": [(order[0], t) for t in order[1:]],
        "some": rng.sample(everyone, rng.randint(1, min(len(everyone), 2 * n))),
        "few": [],
    }[kind]
    # Add pairs until no edge between terminals is bare, which is to say crossed by none.
    parent, depth, _ = rooted(tree, 0)
    bare = {e for t in range(n) for e in route(parent, depth, 0, t)}
    bare -= {e for pair in chosen for e in route(parent, depth, *pair)}
    for pair in rng.sample(everyone, len(everyone)):
        crossed = set(route(parent, depth, *pair))
        if bare & crossed:
            chosen.append(pair)
            bare -= crossed
    if rng.random() < 0.25:  # list some pairs twice
        chosen += rng.choices(chosen, k=rng.randint(1, 3))
    pairs = [(u, v, value()) for u, v in chosen]
    if rng.random() < 0.3:  # list some pairs that need less than 2
        taken = {frozenset(pair) for pair in chosen}
        free = [pair for pair in everyone if frozenset(pair) not in taken] or everyone
        for u, v in rng.sample(free, min(len(free), rng.randint(1, 3))):
            pairs.append((u, v, rng.choice(low)))
    return pairs


def naming(rng, n, nodes):
    """Draw a name for each node, all in one style."""
    style = rng.choice(["plain"] * 4 + ["numbers", "words", "fixed"])
    if style == "plain":
        return [f"t{i}" for i in range(n)] + [f"n{i}" for i in range(nodes - n)]
    if style == "numbers":
        return [str(i) for i in rng.sample(range(2 * nodes + 9), nodes)]
    letters = rng.choice(["abcdefghij", "abcXYZ019 -_.'é"])
    names = {}
    while len(names) < nodes:
        tail = rng.choices(letters, k=3 if style == "fixed" else rng.randint(0, 6))
        names[rng.choice("abcdeFGH") + "".join(tail).rstrip()] = None
    return list(names)


def dressed(rng, n, tree, pairs=None, names=None):
    """Return the instance, with names, and with each of its lists either sorted or shuffled."""
    pairs = demands(rng, n, tree) if pairs is None else pairs
    names = names or naming(rng, n, len(tree) + 1)
    terminals = names[:n]
    tidy = rng.random() < 0.35

    def listed(rows):
        if tidy or rng.random() < 0.2:
            rows = sorted(((min(u, v), max(u, v), x) for u, v, x in rows), key=lambda row: row[:2])
        else:
            rows = [(*rng.sample([u, v], 2), x) for u, v, x in rng.sample(rows, len(rows))]
        return [(names[u], names[v], x) for u, v, x in rows]

    if not tidy and rng.random() < 0.6:
        rng.shuffle(terminals)
    return Instance(listed(tree), terminals, listed(pairs))


def mixed(rng, n, tree):
    """Return the same tree with its terminals renumbered."""
    new = rng.sample(range(n), n) + list(range(n, len(tree) + 1))
    return [(new[u], new[v], length) for u, v, length in tree]


def any_tree(rng, n):
    """Draw a tree of any shape, with lengths."""
    return mixed(rng, n, measured(rng, padded(rng, shape(rng, n))))
