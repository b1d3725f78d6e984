"""Theorem A: a join pays three times on edges with R = 0. In linear time, given R(e).

A single link across such an edge is a bridge that no pair uses, so some optimum has none there, or
two or more. That bounds every instance, and is attained where no edge has R = 1.
docs/theorems.md has the proof.
"""

from certify.bounds.closed_form import shortest_join
from certify.bounds.facts import TreeFacts
from certify.question import Bound


def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None:
    """Return the cost of R(e) and a shortest such join, outside the condition."""
    if not facts.breaks_only_the_condition:
        return None
    tree = facts.tree
    # What each edge's load must grow by to change its parity.
    steps = [1 if required else 3 for required in facts.largest]
    weights = [length * step for length, step in zip(tree.length, steps, strict=True)]
    loads = list(facts.largest)
    for edge in shortest_join(tree, facts.largest, weights):
        loads[edge] += steps[edge]
    attained = all(facts.largest[edge] == 0 for edge in facts.low_edges)
    return Bound(tree.cost(loads), attained, "Theorem A", loads)
