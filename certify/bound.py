"""The closed form: a lower bound on the cost of every realization, in O(n log^2 n).

Each tree edge is a cut, so its load is at least R(e), less what existing links give. A link that
enters a non-terminal node also leaves it, so the loads around such a node have an even sum. The
cheapest whole loads that obey both rules are R(e), plus one on a shortest inner-odd join. Hence a
feasible answer at that cost is optimal, whoever found it and whatever the instance.

The converse, that a dearer answer is *not* optimal, needs a theorem. ``optimum`` is set only where
one applies (H. Hirai and M. Nitta, "On integer network synthesis problem with tree-metric cost").
"""

from collections import Counter
from dataclasses import dataclass

from certify.forest import kruskal
from certify.numbers import Number
from certify.problem import Instance, Requirement
from certify.tree import Tree


@dataclass(frozen=True)
class Bound:
    value: Number
    loads: list[int]  # by edge; they cost ``value``
    optimum: Number | None
    reason: str  # why the optimum is known, or why not


def closed_form(
    instance: Instance, tree: Tree, forest: list[Requirement], fractional: bool = False
) -> Bound:
    largest = tree.cut_requirements(forest)
    free = tree.loads(instance.existing)
    loads = [max(0, need - int(have)) for need, have in zip(largest, free, strict=True)]
    if not fractional:
        loads = [load + extra for load, extra in zip(loads, _join(tree, loads), strict=True)]
    value = tree.cost(loads)

    if any(free):
        return Bound(value, loads, None, "there are existing links")
    if fractional:
        return Bound(value, loads, value, "Theorem 2.2")
    if not (low := low_edges(tree, largest)):
        return Bound(value, loads, value, "Theorem 2.4")
    if (price := _uniform_price(tree)) is not None:
        optimum = tree.unscaled(price * fewest_links(forest))
        return Bound(value, loads, optimum, "Theorem 2.3, as every link costs the same")
    u, v = tree.ends(low[0])
    return Bound(value, loads, None, f"edge {u!r} - {v!r} has R = {largest[low[0]]}")


def low_edges(tree: Tree, largest: list[int]) -> list[int]:
    """The edges that break the condition R(e) >= 2.

    An edge with no terminal below it carries nothing, and one of length 0 is raised to 2 for free.
    """
    return [e for e in tree.edges if largest[e] < 2 and tree.length[e] and tree.terminals_below[e]]


def _join(tree: Tree, loads: list[int]) -> list[bool]:
    """The shortest set of edges on which one more link makes every non-terminal node even.

    Going up, each edge takes the choice that is cheapest for its subtree, and notes its *regret*:
    what the other choice would add. A node left odd overrules its child of least regret.
    """
    never = sum(tree.length) + 1
    odd = [False] * len(loads)  # the parity of a node, from its child edges and their choices
    least = [(never, 0)] * len(loads)  # (regret, edge) among a node's child edges
    chosen = [False] * len(loads)
    for v in reversed(tree.edges):
        odd[v] ^= loads[v] % 2 == 1
        mend = 0 if tree.is_terminal[v] else least[v][0]
        without, within = mend * odd[v], tree.length[v] + mend * (not odd[v])
        chosen[v] = within < without
        parent = tree.parent[v]
        odd[parent] ^= (loads[v] + chosen[v]) % 2 == 1
        least[parent] = min(least[parent], (abs(within - without), v))
    for v in tree.edges:
        if not tree.is_terminal[v] and chosen[v] != odd[v]:
            chosen[least[v][1]] ^= True
    return chosen


def _uniform_price(tree: Tree) -> int | None:
    """The cost of a link if it is the same for all pairs: a star with equal arms, however drawn."""
    count = tree.terminals_below[0]
    if count == 2:
        return sum(tree.length[e] for e in tree.edges if tree.terminals_below[e])
    arm = [0] * len(tree.names)  # the length that lies above a node and leads to it alone
    for e in tree.edges:
        if tree.terminals_below[e] == count - 1:
            arm[0] += tree.length[e]
        elif tree.terminals_below[e] == 1:
            alone = tree.terminals_below[tree.parent[e]] == 1
            arm[e] = tree.length[e] + (arm[tree.parent[e]] if alone else 0)
        elif tree.terminals_below[e] and tree.length[e]:
            return None
    arms = {length for length, terminal in zip(arm, tree.is_terminal, strict=True) if terminal}
    return 2 * arms.pop() if len(arms) == 1 else None


def fewest_links(forest: list[Requirement]) -> int:
    """The number of links that any realization needs and some realization has (Chou and Frank).

    Terminals that need 2 or more pay half of their largest requirement each. The others pay one
    link each, less one per group of them that needs no link to the rest.
    """
    largest: Counter[str] = Counter()
    for u, v, required in forest:
        largest[u], largest[v] = max(largest[u], required), max(largest[v], required)
    demanding = [u for u in largest if largest[u] > 1]
    # With the demanding terminals as one node, a spanning forest has exactly those single links.
    merged = dict.fromkeys(demanding, demanding[0]) if demanding else {}
    singles = kruskal([(merged.get(u, u), merged.get(v, v), 1) for u, v, _ in forest])
    return (sum(largest[u] for u in demanding) + 1) // 2 + len(singles)
