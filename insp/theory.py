"""The parts of the paper's Theorem 3.1, and its special costs, as functions on named nodes.

A tree edge is keyed by its two ends, in the order in which the instance gives them.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import Number, exact, show
from certify.problem import Rows
from certify.tree import Tree
from certify.tree_question import malformed
from insp.solvers import direct, join, rooted

Edge = tuple[str, str]
T = TypeVar("T")


def cut_requirements(instance: Instance) -> dict[Edge, int]:
    """Return R(e) for each tree edge: the largest requirement of a pair that it separates.

    >>> cut_requirements(Instance([("a", "x", 1), ("x", "b", 1)], requirements=[("a", "b", 3)]))
    {('a', 'x'): 3, ('x', 'b'): 3}
    """
    tree = rooted.root(instance, prune=False)
    return _by_edge(instance, tree.names, rooted.cut_requirements(tree, instance.requirements))


def shortest_join(
    instance: Instance, even: Iterable[str] | None = None, odd: Iterable[str] | None = None
) -> list[Edge]:
    """Return the shortest set of tree edges with even degree at ``even`` and odd at ``odd``.

    That is the paper's (I, J)-join; other nodes are free. With neither set, it is the inner-odd
    join of the instance's cut requirements. Raise ``InvalidInput`` if a node is unknown or in both
    sets, or if there is no such join.

    >>> star = Instance([("x", "a", 1), ("x", "b", 2), ("x", "c", 3)], terminals=["a", "b", "c"])
    >>> shortest_join(star, even=["a"], odd=["x"])
    [('x', 'b')]
    """
    tree = rooted.root(instance, prune=False)
    if even is None and odd is None:
        parity = join.parities(tree, rooted.cut_requirements(tree, instance.requirements))
    else:
        parity = _given_parities(tree.names, set(even or ()), set(odd or ()))
    chosen = join.shortest_join(tree, parity)
    if chosen is None:
        raise InvalidInput("there is no join: no node is free, and the odd ones are odd in number")
    return [edge for edge, inside in _by_edge(instance, tree.names, chosen).items() if inside]


def _given_parities(names: list[str], even: set[str], odd: set[str]) -> list[int | None]:
    """Return 0, 1 or None (free) for each node. Refuse sets that overlap or name other nodes."""
    if both := even & odd:
        raise InvalidInput(f"{min(both)!r} is listed as even and as odd")
    if unknown := (even | odd) - set(names):
        raise InvalidInput(f"{min(unknown)!r} is not a node of the tree")
    parity = dict.fromkeys(even, 0) | dict.fromkeys(odd, 1)
    return [parity.get(name) for name in names]


def tree_load(instance: Instance, realization: Realization) -> dict[Edge, Number]:
    """Return how many links use each tree edge. The cost is the sum of length times load.

    Raise ``InvalidInput`` if a link is malformed, such as one that does not join two terminals.

    >>> path = Instance([("a", "b", 1), ("b", "c", 1)], terminals=["a", "b", "c"])
    >>> tree_load(path, Realization([("a", "c", 2), ("b", "c", 1)]))
    {('a', 'b'): 2, ('b', 'c'): 3}
    """
    if fault := malformed(instance, realization.links):
        raise InvalidInput(fault.message)
    tree = Tree(instance)
    return _by_edge(instance, tree.names, tree.loads(realization.links))


def realize(instance: Instance, capacity: Mapping[Edge, int]) -> Realization:
    """Return a realization that loads no edge beyond an r-feasible capacity: Theorem 3.1 (2).

    The capacity must be at least max(R(e), 2) on each edge between terminals, and even around each
    non-terminal node; otherwise this raises ``InvalidInput``. An edge may be keyed either way
    round, and one that is missing has capacity 0. Existing links raise ``Unsupported``.

    >>> path = Instance([("a", "x", 1), ("x", "b", 1)], requirements=[("a", "b", 3)])
    >>> realize(path, {("a", "x"): 3, ("x", "b"): 5})
    Realization(links=(('a', 'b', 3),), cost=6)
    """
    rooted.require_no_existing(instance)
    need = _least_capacities(instance)
    given = {(u, v): capacity.get((u, v), capacity.get((v, u), 0)) for u, v in need}
    _require_enough(given, need)
    _require_even(given, set(instance.terminals))
    # The edges with spare capacity hold a join. With length 0 on just those, it is the shortest.
    edges = [(u, v, 0 if given[u, v] > need[u, v] else 1) for u, v in need]
    links = direct.solve_raised(Instance(edges, instance.terminals, instance.requirements)).links
    tree = Tree(instance)
    return Realization(links, tree.cost(tree.loads(links)))


def _least_capacities(instance: Instance) -> dict[Edge, int]:
    """Return max(R(e), 2) for each edge between terminals, and 0 for each other edge."""
    between_terminals = set(rooted.root(instance).names)
    return {
        edge: max(largest, 2) if between_terminals.issuperset(edge) else 0
        for edge, largest in cut_requirements(instance).items()
    }


def _require_enough(capacity: dict[Edge, int], need: dict[Edge, int]) -> None:
    """Raise ``InvalidInput`` unless each edge's capacity is a whole number that meets its need."""
    for (u, v), given in capacity.items():
        if not isinstance(given, int) or given < need[u, v]:
            rule = f"it must be a whole number, and at least {show(need[u, v])}"
            raise InvalidInput(f"edge {u!r} - {v!r} has capacity {given}; {rule}")


def _require_even(capacity: dict[Edge, int], terminals: set[str]) -> None:
    """Raise ``InvalidInput`` unless the capacity around each non-terminal node is even."""
    around: Counter[str] = Counter()
    for (u, v), given in capacity.items():
        around[u] += given
        around[v] += given
    for name, total in around.items():
        if total % 2 and name not in terminals:
            raise InvalidInput(f"the capacity around {name!r} is {show(total)}; it must be even")


def node_cost_instance(
    costs: Mapping[str, Number | float], requirements: Rows = (), existing: Rows = ()
) -> Instance:
    """Return an instance in which a link costs the sum of the costs of its two ends.

    The keys of ``costs`` are the terminals. The tree is a star around a new node.

    >>> node_cost_instance({"a": 1, "b": 4}, [("a", "b", 2)]).tree
    (('hub', 'a', 1), ('hub', 'b', 4))
    """
    hub = "hub"
    while hub in costs:
        hub += "_"
    edges = [(hub, name, cost) for name, cost in costs.items()]
    return Instance(edges, list(costs), requirements, existing)


def uniform_instance(
    terminals: Iterable[str], requirements: Rows = (), existing: Rows = (), cost: Number | float = 1
) -> Instance:
    """Return an instance in which every link costs ``cost``: a star with arms half as long.

    >>> uniform_instance("ab").tree
    (('hub', 'a', Fraction(1, 2)), ('hub', 'b', Fraction(1, 2)))
    """
    arms = dict.fromkeys(terminals, Fraction(exact(cost), 2))
    return node_cost_instance(arms, requirements, existing)


def _by_edge(instance: Instance, names: list[str], values: list[T]) -> dict[Edge, T]:
    """Key values by edge. Each is listed at its edge's lower end, the later one in ``names``."""
    place = {name: i for i, name in enumerate(names)}
    return {(u, v): values[max(place[u], place[v])] for u, v, _ in instance.tree}
