"""Ways to change an instance. Each returns a new one, and none runs a solver."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count, islice, pairwise
from typing import Any

from certify import Instance
from certify.arithmetic import Number
from certify.forest import components
from certify.problem import Link, Requirement
from certify.tree import Tree
from strategies.kinds import is_plain, low_edges


def with_condition(instance: Instance) -> Instance:
    """Add a requirement of 2 across each edge between terminals that lacks one."""
    tree = Tree(instance)
    terminal_below = {v: name for v, name in enumerate(tree.names) if tree.is_terminal[v]}
    for node in reversed(tree.edges):
        if node in terminal_below:
            terminal_below.setdefault(tree.parent[node], terminal_below[node])
    cut_off = dict.fromkeys(terminal_below[edge] for edge in low_edges(tree, instance))
    if not cut_off:
        return instance
    added = tuple((tree.names[0], name, 2) for name in cut_off)  # the root is a terminal
    return replace(instance, requirements=instance.requirements + added)


def with_a_low_edge(instance: Instance, most: int) -> Instance:
    """Cap the requirements across the first edge between terminals, and give that edge a length."""
    tree = Tree(instance)
    low = next((edge for edge in tree.edges if tree.terminals_below[edge]), None)
    if low is None:
        return instance
    side = set(tree.names[low : low + tree.size[low]])
    edges = []
    for u, v, length in instance.tree:
        crosses = (u in side) != (v in side)
        edges.append((u, v, 1 if crosses and length == 0 else length))
    pairs = []
    for u, v, required in instance.requirements:
        crosses = (u in side) != (v in side)
        pairs.append((u, v, min(required, most) if crosses else required))
    return Instance(edges, instance.terminals, pairs, instance.existing)


def with_a_link(instance: Instance) -> Instance:
    """Add an existing link, if the instance has none and could have one."""
    if instance.existing or len(instance.terminals) < 2:
        return instance
    return replace(instance, existing=((instance.terminals[0], instance.terminals[1], 1),))


def pruned(instance: Instance) -> Instance:
    """Remove the branches that hold no terminal."""
    tree = Tree(instance)
    kept = {tree.names[v] for v in range(len(tree.names)) if tree.terminals_below[v]}
    return replace(instance, tree=tuple(e for e in instance.tree if kept.issuperset(e[:2])))


def in_tree_order(instance: Instance) -> list[str]:
    """List the terminals so that those of each subtree are together."""
    terminals = set(instance.terminals)
    return [name for name in Tree(instance).names if name in terminals]


def degrees(edges: Iterable[tuple[str, str] | Link]) -> Counter[str]:
    """Count the edges at each node. The nodes are in the order of their first mention."""
    return Counter(node for edge in edges for node in edge[:2])


def neighbours(edges: Iterable[Link]) -> dict[str, list[str]]:
    """Return each node's neighbours, in the order of the edges."""
    return {node: list(others) for node, others in lengths_around(edges).items()}


def lengths_around(edges: Iterable[Link]) -> dict[str, dict[str, Number]]:
    """Return for each node the length of the edge to each neighbour."""
    around: dict[str, dict[str, Number]] = {}
    for u, v, length in edges:
        around.setdefault(u, {})[v] = length
        around.setdefault(v, {})[u] = length
    return around


def places_around(edges: Iterable[Link]) -> dict[str, list[int]]:
    """Return for each node the places of its edges in the list."""
    around: dict[str, list[int]] = {}
    for place, (u, v, _) in enumerate(edges):
        around.setdefault(u, []).append(place)
        around.setdefault(v, []).append(place)
    return around


def with_end(edge: Link, old: str, new: str) -> Link:
    """Replace one end of an edge."""
    u, v, length = edge
    return (new, v, length) if u == old else (u, new, length)


def _moved(pairs: Iterable[Requirement], heir: Mapping[str, str]) -> list[Requirement]:
    """Give each pair to the heirs of its ends. Drop it if one has none, or both have the same."""
    moved = ((heir.get(u), heir.get(v), n) for u, v, n in pairs)
    return [(u, v, n) for u, v, n in moved if u is not None and v is not None and u != v]


def without_terminals(instance: Instance, gone: Collection[str], inherit: bool) -> Instance:
    """Remove terminals and their branches. The nearest ones left may ``inherit`` their pairs."""
    around = neighbours(instance.tree)
    dropped = set(gone)
    kept = [name for name in instance.terminals if name not in dropped]
    heir = {name: name for name in kept}
    queue = list(kept) if inherit else []
    for u in queue:
        for v in around.get(u, ()):
            if v not in heir:
                heir[v] = heir[u]
                queue.append(v)

    degree = degrees(instance.tree)
    leaves = [name for name in gone if degree[name] == 1]
    for leaf in leaves:
        for other in around[leaf]:
            degree[other] -= 1
            is_kept_terminal = heir.get(other) == other
            if degree[other] == 1 and not is_kept_terminal:
                leaves.append(other)
    cut = set(leaves)
    edges = [(u, v, length) for u, v, length in instance.tree if u not in cut and v not in cut]
    return Instance(
        edges, kept, _moved(instance.requirements, heir), _moved(instance.existing, heir)
    )


def with_terminals_as_leaves(instance: Instance, inner: list[str], length: int) -> Instance:
    """Put a new node in the place of each of these terminals, and hang the terminal from it."""
    stand_in = dict(zip(inner, unused_names(instance), strict=False))
    edges = [(stand_in.get(u, u), stand_in.get(v, v), old) for u, v, old in instance.tree]
    edges += [(stand_in[name], name, length) for name in inner]
    return replace(instance, tree=tuple(edges))


def with_narrow_nodes(instance: Instance, most: int, length: int) -> Instance:
    """Let each node with more than ``most`` edges hand them on to new nodes, two at a time."""
    edges = list(instance.tree)
    names = unused_names(instance)
    for node, places in places_around(edges).items():
        while len(places) > most:
            new = next(names)
            for place in places[:2]:
                edges[place] = with_end(edges[place], node, new)
            del places[:2]
            places.append(len(edges))
            edges.append((node, new, length))
    return replace(instance, tree=tuple(edges))


def unmarked(instance: Instance, gone: Collection[str]) -> Instance:
    """Turn terminals into bare nodes. The nearest ones left inherit their pairs."""
    return replace(without_terminals(instance, gone, inherit=True), tree=instance.tree)


def stretched(instance: Instance, nodes: int) -> Instance:
    """Bring the tree up to so many nodes, by a chain of unit edges in its first edge."""
    (u, v, length), *others = instance.tree
    chain = [u, *islice(unused_names(instance), nodes - len(instance.tree) - 1)]
    edges = [*((a, b, 1) for a, b in pairwise(chain)), (chain[-1], v, length)]
    return replace(instance, tree=(*edges, *others))


def nodes_of(instance: Instance) -> list[str]:
    """List all nodes, with the terminals first."""
    ends = (name for edge in instance.tree for name in edge[:2])
    return list(dict.fromkeys((*instance.terminals, *ends)))


def odd_names(instance: Instance) -> list[str]:
    """List the names that are not like t0 or n0."""
    return [name for name in nodes_of(instance) if not is_plain(name)]


def unused_names(instance: Instance, letter: str = "n") -> Iterator[str]:
    """Yield the plain names with this letter that no node has."""
    taken = set(nodes_of(instance))
    names = (f"{letter}{number}" for number in count())
    return (name for name in names if name not in taken)


def with_names(instance: Instance, changes: Mapping[str, str]) -> Instance:
    """Rename some nodes everywhere."""
    name = {old: changes.get(old, old) for old in nodes_of(instance)}
    return Instance(
        [(name[u], name[v], length) for u, v, length in instance.tree],
        [name[old] for old in instance.terminals],
        _moved(instance.requirements, name),
        _moved(instance.existing, name),
    )


def values(instance: Instance, field: str) -> list[Number]:
    """List the numbers of a field: "tree", "requirements" or "existing"."""
    return [value for _, _, value in getattr(instance, field)]


def with_values(instance: Instance, field: str, numbers: Iterable[Number]) -> Instance:
    """Replace all the numbers of a field."""
    rows = zip(getattr(instance, field), numbers, strict=True)
    return with_rows(instance, field, [(u, v, value) for (u, v, _), value in rows])


def with_value(instance: Instance, field: str, place: int, number: Number) -> Instance:
    """Replace the number in one row of a field."""
    numbers = values(instance, field)
    numbers[place] = number
    return with_values(instance, field, numbers)


def mapped(instance: Instance, field: str, change: Callable[[Number], Number]) -> Instance:
    """Apply a function to every number of a field."""
    return with_values(instance, field, map(change, values(instance, field)))


def with_rows(instance: Instance, field: str, rows: Any) -> Instance:
    """Replace a whole field."""
    return replace(instance, **{field: rows})


def contracted(instance: Instance, places: Collection[int]) -> Instance:
    """Contract the edges at these places of ``instance.tree``. Terminals that meet become one."""
    chosen = set(places)
    nodes = nodes_of(instance)
    rank = {name: place for place, name in enumerate(nodes)}
    heir = {name: name for name in nodes}
    for group in components((*instance.tree[place][:2], 1) for place in chosen):
        first = min(group, key=lambda name: rank[name])  # a terminal, if the group has one
        heir.update(dict.fromkeys(group, first))
    return Instance(
        [(heir[u], heir[v], n) for i, (u, v, n) in enumerate(instance.tree) if i not in chosen],
        list(dict.fromkeys(heir[name] for name in instance.terminals)),
        _moved(instance.requirements, heir),
        _moved(instance.existing, heir),
    )


def above_bare_nodes(instance: Instance) -> list[int]:
    """Return the places of the edges whose contraction removes one non-terminal node each."""
    tree = Tree(instance)
    place = {frozenset(edge[:2]): i for i, edge in enumerate(instance.tree)}
    return [place[frozenset(tree.ends(e))] for e in tree.edges if not tree.is_terminal[e]]


def bends(instance: Instance) -> list[str]:
    """Return the non-terminal nodes of degree 2."""
    terminals = set(instance.terminals)
    return [u for u, vs in neighbours(instance.tree).items() if len(vs) == 2 and u not in terminals]


def straightened(instance: Instance, nodes: Iterable[str]) -> Instance:
    """Join the two edges at each of these bends, which keeps every distance."""
    edges = dict(enumerate(instance.tree))
    around = places_around(instance.tree)
    for node in nodes:
        kept, dropped = sorted(around[node])
        a, b, more = edges.pop(dropped)
        far = a if b == node else b
        u, v, length = with_end(edges[kept], node, far)
        edges[kept] = (u, v, length + more)
        around[far].remove(dropped)
        around[far].append(kept)
    return replace(instance, tree=tuple(edges.values()))


def without_bends(instance: Instance) -> Instance:
    """Straighten every bend."""
    return straightened(instance, bends(instance))


def renamed(instance: Instance, order: Iterable[str]) -> Instance:
    """Call the terminals t0, t1, ... in this order, and the other nodes n0, n1, ..."""
    name = {old: f"t{i}" for i, old in enumerate(order)}
    others = dict.fromkeys(u for edge in instance.tree for u in edge[:2] if u not in name)
    return with_names(instance, name | {old: f"n{i}" for i, old in enumerate(others)})
