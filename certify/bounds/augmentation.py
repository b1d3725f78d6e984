"""Frank's theorem: the optimum with existing links, where a link costs the sum of its two ends.

A cut's *deficit* is what the existing links leave it short. The new links end at least that often
inside it. So disjoint cuts among the k dearest terminals bound the ends there, for each k, and
those bounds add up to one on the cost. It is added up from the cuts alone, however they were found.

It is attained if that many ends, all led to one new node, meet the requirements and make no
bridge: Mader's theorem then pairs them into links. docs/theorems.md has the proof. A. Frank,
"Augmenting graphs to meet edge-connectivity requirements", 1992.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from certify.bounds.facts import TreeFacts
from certify.flow.feasibility import Flows, Network, find
from certify.forest import components
from certify.problem import Link
from certify.question import Bound
from certify.report import Contradiction

MAX_TERMINALS = 500  # it takes a few flow checks for each, so the time grows about as the square

Cut = frozenset[str]
Deficit = Callable[[Cut], int]


def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None:
    """Return the optimum with existing links, or a lower bound, if the tree is a star in effect."""
    terminals = facts.instance.terminals
    if not facts.has_existing or len(terminals) > MAX_TERMINALS:
        return None
    arm = facts.tree.arms()
    if arm is None:
        return None
    order = sorted(terminals, key=lambda name: -arm[name])  # dearest first
    deficit = cache(partial(_deficit, facts))
    ends, tight = _fewest_ends(facts, order, deficit)
    units, needed = _bound_from_cuts(order, arm, ends, tight, deficit)
    if units != sum(arm[name] * ends[name] for name in order):
        raise Contradiction("the cuts that bound an augmentation do not match its links")

    if needed % 2 and not facts.fractional:  # links have two ends
        cheapest = order[-1]
        units += arm[cheapest]
        ends[cheapest] += 1
    attained = facts.fractional or not _makes_a_bridge(facts, ends)
    value = facts.tree.unscaled(units)
    if value < closed_form.value and not attained:
        return None
    return replace(closed_form, value=value, attained=attained, grounds="Frank's theorem")


def _deficit(facts: TreeFacts, cut: Cut) -> int:
    """Return how many links the cut needs beyond the existing ones. It may be negative."""
    required = max((r for u, v, r in facts.forest if (u in cut) != (v in cut)), default=0)
    return required - sum(n for u, v, n in facts.instance.existing if (u in cut) != (v in cut))


def _fewest_ends(
    facts: TreeFacts, order: list[str], deficit: Deficit
) -> tuple[dict[str, int], dict[str, Cut]]:
    """Give each terminal in turn as few ends as it can have, all led to one new node.

    Returns the ends, and for each terminal that has any, a *tight* cut that shows why: the ends
    inside it just make up its deficit.
    """
    centre = max(order, key=len) + "*"  # longer than any name, and so a new one
    plenty = max((required for _, _, required in facts.forest), default=0)
    ends = dict.fromkeys(order, plenty)
    tight: dict[str, Cut] = {}
    for name in order:
        ends[name] = 0
        cut: Cut = frozenset([name])
        while True:
            short = deficit(cut) - sum(ends[member] for member in cut)
            if short > 0:
                ends[name] += short
                tight[name] = cut
            links: list[Link] = [(u, centre, count) for u, count in ends.items()]
            network = Network([*order, centre], [*links, *facts.instance.existing])
            found = find(network, facts.forest)
            if isinstance(found, Flows):
                break
            side = found.side
            cut = frozenset(set(order) - side if centre in side else side)
    return ends, tight


def _bound_from_cuts(
    order: list[str],
    arm: dict[str, int],
    ends: dict[str, int],
    tight: dict[str, Cut],
    deficit: Deficit,
) -> tuple[int, int]:
    """Return the cost and the number of ends that the deficits of disjoint cuts force.

    ``ends`` only guides the choice of cuts, so the bound holds even if they are wrong.
    """

    def is_tight(cut: Cut) -> bool:
        return deficit(cut) == sum(ends[name] for name in cut)

    units = 0
    needed = 0  # ends, among the terminals so far
    family: list[Cut] = []
    for count, name in enumerate(order, 1):
        if name in tight:
            family = _uncrossed(family, tight[name], is_tight)
        members = [member for cut in family for member in cut]
        overlap = len(set(members)) < len(members)
        if overlap or not set(members) <= set(order[:count]):
            raise Contradiction("the cuts that bound an augmentation overlap or stray")
        needed_before = needed
        needed = sum(map(deficit, family))
        units += arm[name] * (needed - needed_before)
    return units, needed


def _uncrossed(family: list[Cut], new: Cut, is_tight: Callable[[Cut], bool]) -> list[Cut]:
    """Add a tight cut to a family of disjoint ones, and keep them disjoint and tight.

    Of two tight cuts that meet, the union is tight, or both are without what they share.
    """
    kept = []
    for old in family:
        if not old & new:
            kept.append(old)
        elif is_tight(old | new):
            new |= old
        else:
            kept.append(old - new)
            new -= old
    return [*kept, new]


def _makes_a_bridge(facts: TreeFacts, ends: dict[str, int]) -> bool:
    """Return whether some connected part of the existing network gets just one end."""
    present = [link for link in facts.instance.existing if link[2]]
    leader = {name: group[0] for group in components(present) for name in group}
    totals: Counter[str] = Counter()
    for name, count in ends.items():
        totals[leader.get(name, name)] += count
    return 1 in totals.values()
