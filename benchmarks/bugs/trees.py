"""Walks on a tree that is given as rows of ``(u, v, length)``."""

from collections import defaultdict


def neighbours(tree):
    """Return each node's neighbours, with the length of the edge to each."""
    around = defaultdict(dict)
    for u, v, length in tree:
        around[u][v] = length
        around[v][u] = length
    return around


def rooted(tree, root):
    """Return the parent, the depth and the distance of each node, in breadth-first order."""
    around = neighbours(tree)
    parent = {root: None}
    depth = {root: 0}
    distance = {root: 0}
    queue = [root]
    for u in queue:
        for v, length in around[u].items():
            if v not in parent:
                parent[v] = u
                depth[v] = depth[u] + 1
                distance[v] = distance[u] + length
                queue.append(v)
    return parent, depth, distance


def route(parent, depth, u, v):
    """Yield the edges between two nodes, deepest first, each named by its lower end."""
    while u != v:
        if depth[u] < depth[v]:
            u, v = v, u
        yield u
        u = parent[u]


def pricer(tree):
    """Return a function that gives the distance between two nodes."""
    parent, depth, distance = rooted(tree, tree[0][0])

    def price(u, v):
        return sum(distance[e] - distance[parent[e]] for e in route(parent, depth, u, v))

    return price


def busiest(tree):
    """Return a node of the highest degree, and its neighbours."""
    around = neighbours(tree)
    hub = max(around, key=lambda name: len(around[name]))
    return hub, around[hub]
