"""Shortest (I, J)-joins in a tree: the paper's Algorithm 3, as a linear dynamic program."""

from insp.solvers.rooted import Rooted


def shortest_join(tree: Rooted, parity: list[int | None]) -> list[bool] | None:
    """The shortest edge set whose degree at each node has the given parity (None: any).

    Returns None if there is no such set, which takes an odd total and no free node.
    """
    never = sum(tree.length) + 1
    # even[v], odd[v]: the least length below v with an even or odd number of its child edges.
    even = [0] * len(parity)
    odd = [never] * len(parity)
    taken = [0] * len(parity)  # bit p: v is in the best choice that leaves its parent at parity p

    def below(v: int, inside: bool) -> int:
        """The parity that the child edges of v must have, given its own edge."""
        wanted = parity[v]
        return odd[v] < even[v] if wanted is None else wanted ^ inside

    for v in reversed(tree.edges):
        without = odd[v] if below(v, False) else even[v]
        within = (odd[v] if below(v, True) else even[v]) + tree.length[v]
        up = tree.parent[v]
        a, b = even[up], odd[up]
        taken[v] = (b + within < a + without) | (a + within < b + without) << 1
        even[up], odd[up] = min(a + without, b + within), min(b + without, a + within)

    owed = [0] * len(parity)  # the parity that a node's undecided child edges must still make
    owed[0] = below(0, False)
    if (odd[0] if owed[0] else even[0]) >= never:
        return None
    join = [False] * len(parity)
    for v in tree.edges:
        join[v] = bool(taken[v] >> owed[tree.parent[v]] & 1)
        owed[tree.parent[v]] ^= join[v]
        owed[v] = below(v, join[v])
    return join


def parities(tree: Rooted, capacity: list[int]) -> list[int | None]:
    """The parity of the capacity around each non-terminal node. Terminals are free."""
    total = [0] * len(capacity)
    for e in tree.edges:
        total[e] += capacity[e]
        total[tree.parent[e]] += capacity[e]
    terminals = set(tree.terminals.values())
    return [None if v in terminals else around % 2 for v, around in enumerate(total)]


def inner_odd_join(tree: Rooted, capacity: list[int]) -> list[bool]:
    """The shortest edge set on which one more unit makes every non-terminal node even."""
    join = shortest_join(tree, parities(tree, capacity))
    assert join is not None, "a terminal is free, and with none the capacities are 0"
    return join
