"""Reduce n^2 requirements to the fewer than n that imply them.

Connectivity is transitive: a cut between u and w also parts u from v or v from w. So the pairs of a
maximum spanning forest demand exactly as much of every cut as all the pairs do. Most pairs are
dropped without being sorted, so finding the forest takes little more than a pass over them.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter

from certify.problem import Instance, Requirement

_FIRST_BATCH = 8  # pairs for each node: enough to span most instances, and few to sort


def spanning_requirements(instance: Instance) -> list[Requirement]:
    """Return the instance's few requirements that imply all the others, largest first."""
    return maximum_spanning_forest(instance.requirements, len(instance.terminals))


def maximum_spanning_forest(pairs: Sequence[Requirement], nodes: int) -> list[Requirement]:
    """Return a maximum spanning forest of the positive pairs on so many nodes, largest first."""
    forest: list[Requirement] = []
    floor = 0  # the forest asks this much between any two nodes already
    start = 0
    batch_size = _FIRST_BATCH * nodes + 1
    while start < len(pairs):
        larger = [pair for pair in pairs[start : start + batch_size] if pair[2] > floor]
        start += batch_size
        batch_size *= 2  # so that the forest is sorted again only a few times
        if larger:
            forest = kruskal(forest + larger)
            if len(forest) == nodes - 1:
                floor = forest[-1][2]
    return forest


def kruskal(pairs: list[Requirement]) -> list[Requirement]:
    """Return the pairs that close no cycle with larger ones, or with equal and earlier ones."""
    parent: dict[str, str] = {}  # union-find, written out because this loop is hot
    forest = []
    for pair in sorted(pairs, key=itemgetter(2), reverse=True):
        u, v, _ = pair
        while u in parent:
            grandparent = parent.get(parent[u], parent[u])
            parent[u] = grandparent
            u = grandparent
        while v in parent:
            grandparent = parent.get(parent[v], parent[v])
            parent[v] = grandparent
            v = grandparent
        if u != v:
            parent[v] = u
            forest.append(pair)
    return forest


def components(pairs: Iterable[Requirement]) -> list[list[str]]:
    """Return the groups of terminals that the pairs connect. One in no pair is in no group."""
    partners: dict[str, list[str]] = {}
    for u, v, _ in pairs:
        partners.setdefault(u, []).append(v)
        partners.setdefault(v, []).append(u)
    groups = []
    seen = set()
    for first in partners:
        if first in seen:
            continue
        seen.add(first)
        group = [first]
        for u in group:  # a breadth-first search: the group grows as it is read
            for v in partners[u]:
                if v not in seen:
                    seen.add(v)
                    group.append(v)
        groups.append(group)
    return groups


def largest_at_each(pairs: Iterable[Requirement]) -> Counter[str]:
    """Return each terminal's largest requirement, which is 0 for one that is in no pair."""
    largest: Counter[str] = Counter()
    for u, v, required in pairs:
        largest[u] = max(largest[u], required)
        largest[v] = max(largest[v], required)
    return largest


def fewest_links(pairs: list[Requirement]) -> int:
    """Return the number of links that any realization needs and some has: Theorem C at equal costs.

    Terminals that need 2 or more pay half of their largest requirement each. The others pay one
    link each, less one per group of them that needs no link to the rest.
    """
    largest = largest_at_each(pairs)
    demanding = [u for u in largest if largest[u] > 1]
    # With the demanding terminals as one node, a spanning forest has exactly those single links.
    merged = dict.fromkeys(demanding, demanding[0]) if demanding else {}
    singles = kruskal([(merged.get(u, u), merged.get(v, v), 1) for u, v, _ in pairs])
    ends = sum(largest[u] for u in demanding)
    return (ends + 1) // 2 + len(singles)
