"""Reduce n^2 requirements to the fewer than n that imply them.

Connectivity is transitive: a cut between u and w also parts u from v or v from w. So the pairs of a
maximum spanning forest demand exactly as much of every cut as all the pairs do.
"""

from operator import itemgetter

from certify.problem import Instance, Requirement


def spanning_requirements(instance: Instance) -> list[Requirement]:
    """A maximum spanning forest of the positive requirements, largest first."""
    forest: list[Requirement] = []
    floor = 0
    step = 8 * len(instance.terminals) + 1
    for start in range(0, len(instance.requirements), step):
        news = [pair for pair in instance.requirements[start : start + step] if pair[2] > floor]
        if news:
            forest = kruskal(forest + news)
            if len(forest) == len(instance.terminals) - 1:
                floor = forest[-1][2]  # every pair now has this much, so most need no sorting
    return forest


def kruskal(pairs: list[Requirement]) -> list[Requirement]:
    """The pairs that close no cycle with larger ones."""
    leader: dict[str, str] = {}
    forest = []
    for pair in sorted(pairs, key=itemgetter(2), reverse=True):
        u, v, _ = pair
        while u in leader:
            leader[u] = u = leader.get(leader[u], leader[u])
        while v in leader:
            leader[v] = v = leader.get(leader[v], leader[v])
        if u != v:
            leader[v] = u
            forest.append(pair)
    return forest
