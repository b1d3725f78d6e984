"""Match the names in an answer to those of its instance, whichever Unicode form each is in."""

from collections import defaultdict
from unicodedata import normalize

from certify import Instance, Realization


def respelt(answer: Realization, instance: Instance) -> Realization:
    """Return the answer with names as the instance spells them.

    A name that the instance lacks stands for its one name with the same NFC form, if there is
    exactly one. Any other name is left for the certifier to reject.
    """
    strange = {name for link in answer.links for name in link[:2]} - set(instance.terminals)
    if not strange:
        return answer
    nodes = set(instance.terminals).union(*(edge[:2] for edge in instance.tree))
    by_form = defaultdict(list)
    for node in nodes:
        by_form[normalize("NFC", node)].append(node)
    meant = {}
    for name in strange - nodes:
        alike = by_form[normalize("NFC", name)]
        if len(alike) == 1:
            meant[name] = alike[0]
    links = [(meant.get(u, u), meant.get(v, v), count) for u, v, count in answer.links]
    return Realization(links, answer.cost, answer.rounding)
