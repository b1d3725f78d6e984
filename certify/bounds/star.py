"""Theorem C: the optimum where a link costs the sum of its two ends, for any requirements. In O(n).

A terminal's share of each link that ends at it is its *arm*. Groups that need only be connected are
stars, and all others share one *core*. With equal costs, and no terminal whose largest requirement
is 1, this is Theorem 2.3. docs/theorems.md has the proof.
"""

from collections import Counter
from dataclasses import replace

from certify.bounds.facts import TreeFacts
from certify.forest import components, largest_at_each
from certify.question import Bound


def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None:
    """Return the optimum outside the condition, if the tree is a star in effect."""
    if not facts.breaks_only_the_condition:
        return None
    arm = facts.tree.arms()
    if arm is None:
        return None
    largest = largest_at_each(facts.forest)
    cheapest = min(arm, key=arm.__getitem__)

    units = 0
    core: list[str] = []
    for group in components(facts.forest):
        if any(largest[u] > 1 for u in group):
            core += group
        else:
            units += _star_cost([arm[u] for u in group], arm[cheapest])
    if core:
        hubs = (cheapest, min(core, key=arm.__getitem__))
        units += min(_core_cost(core, hub, arm, largest) for hub in hubs)
    value = facts.tree.unscaled(units)
    return replace(closed_form, value=value, attained=True, grounds="Theorem C")


def _star_cost(arms: list[int], cheapest_arm: int) -> int:
    """Return the cost of connecting a group: around its own cheapest terminal, or that of all."""
    around_its_own = sum(arms) + (len(arms) - 2) * min(arms)
    around_the_cheapest = sum(arms) + len(arms) * cheapest_arm
    return min(around_its_own, around_the_cheapest)


def _core_cost(core: list[str], hub: str, arm: dict[str, int], largest: Counter[str]) -> int:
    """Return the cost if one block holds the hub and all that need 2, and the rest hang on it."""
    degree = {u: largest[u] for u in core if largest[u] > 1}
    degree.setdefault(hub, 2)
    degree[hub] += sum(degree.values()) % 2  # links have two ends
    hanging = sum(arm[u] + arm[hub] for u in core if u not in degree)
    return sum(arm[u] * links for u, links in degree.items()) + hanging
