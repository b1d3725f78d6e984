"""What the constructions outside the condition share.

Their networks consist of 2-edge-connected *blocks*, which the direct construction builds, and of
single links between those. See docs/theorems.md.
"""

from collections.abc import Container, Iterable

from certify.problem import Instance, Link, Requirement
from insp.groups import Groups
from insp.solvers import direct
from insp.solvers.rooted import Rooted

PricedLink = tuple[int, str, str]  # the cost of a link, and its ends


def blocks(instance: Instance, tree: Rooted, inside: list[bool]) -> list[Link]:
    """Return the links of a cheapest block on each component of the edges that are ``inside``.

    Those must include every edge with R(e) >= 2.
    """
    top = list(range(len(tree.names)))  # of each node's component
    edges: dict[int, list[Link]] = {}
    for e in tree.edges:
        if inside[e]:
            parent = tree.parent[e]
            top[e] = top[parent]
            edge = (tree.names[parent], tree.names[e], tree.length[e])
            edges.setdefault(top[e], []).append(edge)
    terminals: dict[int, list[str]] = {}
    for name, node in tree.terminals.items():
        terminals.setdefault(top[node], []).append(name)
    pairs: dict[int, list[Requirement]] = {}
    for u, v, required in instance.requirements:
        if required >= 2:  # so its whole path is inside, and u and v share a component
            pairs.setdefault(top[tree.terminals[u]], []).append((u, v, required))

    links: list[Link] = []
    for component in edges:
        part = Instance(edges[component], terminals.get(component, ()), pairs.get(component, ()))
        links += direct.solve_raised(part).links
    return links


def borders(tree: Rooted, sites: Container[str], edges: Iterable[int]) -> dict[int, PricedLink]:
    """Find the edges whose two ends have different nearest sites, each with the link between those.

    ``sites`` are names of nodes, and ``edges`` are listed parents first. The links are a minimum
    spanning tree of the sites in each component of ``edges`` (Mehlhorn).
    """
    unreached = sum(tree.length) + 1  # more than any distance
    distance = [0 if name in sites else unreached for name in tree.names]
    nearest = list(tree.names)
    upward = [(e, tree.parent[e], tree.length[e]) for e in edges]
    downward = [(parent, child, length) for child, parent, length in upward]
    # A path in a tree goes up and then down, so one sweep each way finds every distance.
    for u, v, length in [*reversed(upward), *downward]:
        if distance[u] + length < distance[v]:
            distance[v] = distance[u] + length
            nearest[v] = nearest[u]

    found = {}
    for child, parent, length in upward:
        if nearest[child] != nearest[parent]:
            price = distance[child] + length + distance[parent]
            found[child] = (price, nearest[child], nearest[parent])
    return found


def tied(links: list[Link], offers: Iterable[PricedLink]) -> list[Link]:
    """Return the links, and the cheapest offers that connect all that the offers can (Kruskal)."""
    groups = Groups[str]()
    for u, v, _ in links:
        groups.merge(u, v)
    result = list(links)
    for _, u, v in sorted(offers):
        if groups.merge(u, v):
            result.append((u, v, 1))
    return result


def requirement_groups(terminals: Iterable[str], pairs: Iterable[Requirement]) -> list[list[str]]:
    """Part the terminals, in their order, into the groups that positive requirements connect."""
    groups = Groups[str]()
    for u, v, required in pairs:
        if required:
            groups.merge(u, v)
    members: dict[str, list[str]] = {}
    for name in terminals:
        members.setdefault(groups.find(name), []).append(name)
    return list(members.values())


def ends_of(pairs: Iterable[Requirement]) -> list[str]:
    """Return each terminal that the pairs name, once, in the order in which they first do."""
    return list(dict.fromkeys(name for u, v, _ in pairs for name in (u, v)))
