"""The closed form: a lower bound on the cost of every realization, in linear time given R(e).

Each tree edge is a cut, so its load is at least R(e), less what existing links give. A link that
enters a non-terminal node also leaves it, so the loads around such a node have an even sum. The
cheapest whole loads that obey both rules are R(e), plus one on a shortest inner-odd join. Hence a
feasible answer at that cost is optimal, whoever found it and whatever the instance.

The converse, that a dearer answer is *not* optimal, needs one of the theorems beside this file.
"""

from certify.bounds.facts import TreeFacts
from certify.question import Bound
from certify.tree import Tree


def closed_form(facts: TreeFacts) -> Bound:
    """Return the cheapest loads that obey both rules, and their cost."""
    tree = facts.tree
    loads = list(facts.largest)
    if facts.has_existing:
        free = tree.loads(facts.instance.existing)
        loads = [max(0, need - int(have)) for need, have in zip(loads, free, strict=True)]
    if not facts.fractional:
        for edge in shortest_join(tree, loads, tree.length):
            loads[edge] += 1
    return Bound(tree.cost(loads), False, "the closed form", loads)


def shortest_join(tree: Tree, loads: list[int], lengths: list[int]) -> list[int]:
    """Return the shortest set of edges on which one more link makes every non-terminal node even.

    Going up, each edge takes the choice that is cheapest for its subtree, and notes its *regret*:
    what the other choice would add. Then a node left odd overrules its child of least regret.
    """
    never = sum(lengths) + 1
    is_odd = [False] * len(loads)  # the loads around a node, with the choices of its child edges
    least_regret = [(never, 0)] * len(loads)  # among a node's child edges, with that edge
    chosen = [False] * len(loads)
    for v in reversed(tree.edges):
        parent = tree.parent[v]
        has_odd_load = loads[v] % 2 == 1
        if has_odd_load:
            is_odd[v] = not is_odd[v]
        repair = 0 if tree.is_terminal[v] else least_regret[v][0]  # the cost of leaving v odd
        if is_odd[v]:
            if_left_out = repair
            if_chosen = lengths[v]
        else:
            if_left_out = 0
            if_chosen = lengths[v] + repair
        chosen[v] = if_chosen < if_left_out
        if has_odd_load != chosen[v]:
            is_odd[parent] = not is_odd[parent]
        least_regret[parent] = min(least_regret[parent], (abs(if_chosen - if_left_out), v))
    for v in tree.edges:
        if not tree.is_terminal[v] and chosen[v] != is_odd[v]:
            _, child = least_regret[v]
            chosen[child] = not chosen[child]
    return [edge for edge in tree.edges if chosen[edge]]
