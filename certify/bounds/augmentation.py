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

from certify.bounds.closed_form import Bound
from certify.flow.feasibility import Flows, Network, find
from certify.forest import components
from certify.problem import Link
from certify.question import Question
from certify.report import Contradiction

MAX_TERMINALS = 500  # it takes a few flow checks for each
Cut = frozenset[str]


def prove(question: Question, closed_form: Bound) -> Bound | None:
    if not question.has_existing:
        return None
    terminals = question.instance.terminals
    if len(terminals) > MAX_TERMINALS or (arm := question.tree.arms()) is None:
        return None
    order = sorted(terminals, key=lambda name: -arm[name])
    deficit = cache(partial(_deficit, question))
    ends, tight = _fewest_ends(question, order, deficit)

    def is_tight(cut: Cut) -> bool:
        return deficit(cut) == sum(ends[name] for name in cut)

    units = needed = 0
    family: list[Cut] = []
    for count, name in enumerate(order, 1):
        if name in tight:
            family = _uncrossed(family, tight[name], is_tight)
        members = [member for cut in family for member in cut]
        if len(set(members)) < len(members) or not set(members) <= set(order[:count]):
            raise Contradiction("the cuts that bound an augmentation overlap or stray")
        before, needed = needed, sum(map(deficit, family))
        units += arm[name] * (needed - before)
    if units != sum(arm[name] * ends[name] for name in order):
        raise Contradiction("the cuts that bound an augmentation do not match its links")

    if needed % 2 and not question.fractional:  # links have two ends
        units += arm[order[-1]]
        ends[order[-1]] += 1
    attained = question.fractional or not _makes_a_bridge(question, ends)
    value = question.tree.unscaled(units)
    if value < closed_form.value and not attained:
        return None
    return replace(closed_form, value=value, attained=attained, grounds="Frank's theorem")


def _deficit(question: Question, cut: Cut) -> int:
    required = max((r for u, v, r in question.forest if (u in cut) != (v in cut)), default=0)
    return required - sum(n for u, v, n in question.instance.existing if (u in cut) != (v in cut))


def _fewest_ends(
    question: Question, order: list[str], deficit: Callable[[Cut], int]
) -> tuple[dict[str, int], dict[str, Cut]]:
    """Each terminal in turn gets as few ends as it can. If it gets any, a cut shows why."""
    centre = max(order, key=len) + "*"
    ends = dict.fromkeys(order, max((r for _, _, r in question.forest), default=0))
    tight: dict[str, Cut] = {}
    for name in order:
        ends[name] = 0
        cut: Cut = frozenset([name])
        while True:
            if (short := deficit(cut) - sum(ends[member] for member in cut)) > 0:
                ends[name] += short
                tight[name] = cut
            links: list[Link] = [(u, centre, count) for u, count in ends.items()]
            network = Network([*order, centre], [*links, *question.instance.existing])
            found = find(network, question.forest)
            if isinstance(found, Flows):
                break
            side = found.side
            cut = frozenset(set(order) - side if centre in side else side)
    return ends, tight


def _uncrossed(family: list[Cut], new: Cut, is_tight: Callable[[Cut], bool]) -> list[Cut]:
    """Of two tight cuts that meet, the union is tight, or both are without what they share."""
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


def _makes_a_bridge(question: Question, ends: dict[str, int]) -> bool:
    """Does some connected part of the existing network get just one end?"""
    present = [link for link in question.instance.existing if link[2]]
    first = {name: group[0] for group in components(present) for name in group}
    totals: Counter[str] = Counter()
    for name, count in ends.items():
        totals[first.get(name, name)] += count
    return 1 in totals.values()
