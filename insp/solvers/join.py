"""Shortest (I, J)-joins in a tree: the paper's Algorithm 3, as a linear dynamic program."""

from insp.solvers.rooted import Rooted


def shortest_join(tree: Rooted, parity: list[int | None]) -> list[bool] | None:
    """Find the shortest edge set whose degree at each node has the given parity (None: any).

    Return for each edge whether it is in the set. Return None if there is no such set, which takes
    an odd total and no free node.
    """
    nodes = len(parity)
    impossible = sum(tree.length) + 1  # more than any set of edges
    # The least length below each node, with an even or an odd number of its child edges.
    even = [0] * nodes
    odd = [impossible] * nodes
    # Whether each edge is in the best choice, if it and the siblings that were added before it must
    # be even in number, or odd.
    taken_if_even = [False] * nodes
    taken_if_odd = [False] * nodes

    def needs_odd(v: int, has_own_edge: bool) -> bool:
        """Return whether v takes an odd number of child edges. If free, it takes the cheaper."""
        wanted = parity[v]
        if wanted is None:
            return odd[v] < even[v]
        return (wanted == 1) != has_own_edge

    # Go up, and add each edge to the choices of its parent.
    for v in reversed(tree.edges):
        if_left = odd[v] if needs_odd(v, False) else even[v]
        if_taken = tree.length[v] + (odd[v] if needs_odd(v, True) else even[v])
        up = tree.parent[v]
        was_even = even[up]
        was_odd = odd[up]
        taken_if_even[v] = was_odd + if_taken < was_even + if_left
        taken_if_odd[v] = was_even + if_taken < was_odd + if_left
        even[up] = was_odd + if_taken if taken_if_even[v] else was_even + if_left
        odd[up] = was_even + if_taken if taken_if_odd[v] else was_odd + if_left

    # Go down, and read the choices back in the opposite order.
    owes_odd = [False] * nodes  # whether an odd number of a node's undecided child edges is due
    owes_odd[0] = needs_odd(0, False)
    shortest = odd[0] if owes_odd[0] else even[0]
    if shortest >= impossible:
        return None
    join = [False] * nodes
    for v in tree.edges:
        up = tree.parent[v]
        join[v] = taken_if_odd[v] if owes_odd[up] else taken_if_even[v]
        if join[v]:
            owes_odd[up] = not owes_odd[up]
        owes_odd[v] = needs_odd(v, join[v])
    return join


def parities(tree: Rooted, capacity: list[int]) -> list[int | None]:
    """Return the parity of the capacity around each node, or None for a terminal, which is free."""
    total = [0] * len(capacity)
    for e in tree.edges:
        total[e] += capacity[e]
        total[tree.parent[e]] += capacity[e]
    terminals = set(tree.terminals.values())
    return [None if v in terminals else around % 2 for v, around in enumerate(total)]


def inner_odd_join(tree: Rooted, capacity: list[int]) -> list[bool]:
    """Find the shortest edge set on which one more unit makes every non-terminal node even."""
    join = shortest_join(tree, parities(tree, capacity))
    assert join is not None, "a terminal is free, and with none the capacities are 0"
    return join


def capacities(need: list[int], join: list[bool]) -> list[int]:
    """Return each edge's capacity: its need, and one more if it is in the join."""
    return [r + 1 if in_join else r for r, in_join in zip(need, join, strict=True)]
