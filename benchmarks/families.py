"""Large instances and answers for the benchmarks, from a seed."""

from itertools import combinations
from random import Random

from certify import Instance, Realization

SHAPES = ("binary", "caterpillar", "star")
RANGES = {"all 3": (3, 3), "2..100": (2, 100), "2..10^18": (2, 10**18)}
DENSITIES = ("sparse", "dense")
ANSWERS = ("optimal", "padded", "infeasible")
ALL_PAIRS_UP_TO = 3_000  # terminals, which have 4.5 million pairs


def instance(shape: str, size: int, values: str, density: str, seed: int = 0) -> Instance:
    """Return a random instance.

    Sparse is a spanning tree of pairs. Dense is all pairs, or ten for each terminal if that would
    be too many.
    """
    random = Random(seed)
    names = [f"t{i}" for i in range(size)]
    edges = [("hub", name) for name in names] if shape == "star" else _binary(names, shape, random)
    random.shuffle(names)
    if density == "dense" and size <= ALL_PAIRS_UP_TO:
        pairs = list(combinations(names, 2))
    else:
        rounds = range(10 if density == "dense" else 1)
        pairs = [(names[random.randrange(i)], names[i]) for _ in rounds for i in range(1, size)]
    return Instance(
        [(u, v, random.randint(1, 100)) for u, v in edges],
        names,
        [(u, v, random.randint(*RANGES[values])) for u, v in pairs],
    )


def _binary(names: list[str], shape: str, random: Random) -> list[tuple[str, str]]:
    """Join subtrees two at a time: at random for "binary", and the last two for "caterpillar"."""
    roots = list(names)
    edges = []
    while len(roots) > 1:
        above = f"n{len(roots)}"
        for _ in range(2):
            if shape == "binary":
                i = random.randrange(len(roots))
                roots[i], roots[-1] = roots[-1], roots[i]
            edges.append((above, roots.pop()))
        roots.append(above)
    return edges


def answer(problem: Instance, best: Realization, kind: str, seed: int = 0) -> Realization:
    """Return one kind of answer, made from the best one.

    Padded adds a random link for each 20 terminals. Infeasible is one link short.
    """
    random = Random(seed)
    links = list(best.links)
    if kind == "padded":
        extra = range(1 + len(problem.terminals) // 20)
        links += [(*random.sample(problem.terminals, 2), 1) for _ in extra]
    elif kind == "infeasible":
        u, v, count = links.pop(random.randrange(len(links)))
        links.append((u, v, count - 1))
    return Realization(links)
