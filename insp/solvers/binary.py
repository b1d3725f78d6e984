"""The first step of the direct construction: the same metric on a binary tree.

See "Capacities" in docs/algorithm.md.
"""

from insp.solvers.rooted import Rooted

Branch = tuple[int, int]  # a node of the new tree, and the length so far of the edge above it


def binarize(tree: Rooted) -> Rooted:
    """Return a tree with the same distances, whose terminals are leaves and other nodes forks.

    Inner terminals are hung by edges of length 0, chains are merged, and wide nodes are split
    evenly. The root stays a terminal, with one child. ``tree`` must be pruned, and have two
    terminals or more.
    """
    # The new nodes are made children first, and numbered the other way round at the end.
    names: list[str] = []
    parent: list[int] = []
    length: list[int] = []

    def add_node(name: str, *children: Branch) -> int:
        node = len(names)
        for child, distance in children:
            parent[child] = node
            length[child] = distance
        names.append(name)
        parent.append(node)  # until it gets one; the root stays its own parent
        length.append(0)
        return node

    terminals: dict[str, int] = {}
    branches_at: list[list[Branch]] = [[] for _ in tree.names]
    for v in reversed(range(len(tree.names))):
        name = tree.names[v]
        branches = branches_at.pop()  # those of v, which is the last node left
        is_root = v == 0
        if name in tree.terminals and not is_root:
            terminals[name] = add_node(name)
            branches.append((terminals[name], 0))
        # Treat the list as a queue: fork the first two, and put the fork last, until one is left.
        forks = len(branches) - 1
        for i in range(forks):
            fork = add_node(name, branches[2 * i], branches[2 * i + 1])
            branches.append((fork, 0))
        if is_root:
            terminals[name] = add_node(name, branches[-1])
        else:
            top, distance = branches[-1]
            branches_at[tree.parent[v]].append((top, distance + tree.length[v]))

    last = len(names) - 1
    return Rooted(
        names=names[::-1],
        parent=[last - above for above in reversed(parent)],
        length=length[::-1],
        terminals={name: last - node for name, node in terminals.items()},
        scale=tree.scale,
    )
