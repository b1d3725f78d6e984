"""Frank's algorithm: add to existing links, where a link costs the sum of its two ends.

Every terminal is tied to a new node, the centre, by as few *spokes* as the requirements allow, the
dearest terminal first. Then the centre is split off. Fractional counts are halves of a doubled
instance's. See "Augmentation" in docs/theorems.md.
"""

from collections import Counter
from fractions import Fraction

from certify.arithmetic import exact
from certify.problem import Instance, Link
from insp.groups import Groups
from insp.solvers.network import SplitNetwork, spanning
from insp.solvers.rooted import Rooted
from insp.solvers.star import weights

MAX_TERMINALS = 500  # each step may need a flow for each terminal, and there is no time limit


def links(instance: Instance, tree: Rooted, fractional: bool) -> list[Link] | None:
    """Return optimal new links, or None if the algorithm does not apply to the instance."""
    if len(instance.terminals) > MAX_TERMINALS:
        return None
    weight = weights(tree)
    if weight is None:
        return None
    names = sorted(instance.terminals, key=lambda name: weight[name], reverse=True)
    number = {name: i for i, name in enumerate(names)}
    centre = len(names)
    factor = 2 if fractional else 1
    demands = spanning((number[u], number[v], factor * r) for u, v, r in instance.requirements)
    if not demands:
        return []

    network = SplitNetwork(centre + 1, demands)
    components = Groups[int]()  # of the existing links
    for u, v, count in instance.existing:
        if count:
            network.add(number[u], number[v], factor * count)
            components.merge(number[u], number[v])
    existing = [edges.copy() for edges in network.edges]

    spokes = _add_spokes(network, centre)
    if _has_bridge(spokes, components):  # Mader's theorem does not allow one at the centre
        return None
    # Keep the terminals that have spokes 2-edge-connected, so that no split makes a bridge.
    first = min(spokes, default=0)
    network.demands = spanning(demands + [(first, terminal, 2) for terminal in spokes])
    network.split_off(centre)

    bought: list[Link] = []
    for a in range(centre):
        new_edges = network.edges[a] - existing[a]
        for b, count in new_edges.items():
            if a < b:
                bought.append((names[a], names[b], exact(Fraction(count, factor))))
    return bought


def _add_spokes(network: SplitNetwork, centre: int) -> Counter[int]:
    """Add the cheapest even number of spokes that meet the demands, and count them by terminal.

    The terminals are numbered from the dearest to the cheapest.
    """
    plenty = max(required for _, _, required in network.demands)
    for terminal in range(centre):
        network.add(terminal, centre, plenty)
    for terminal in range(centre):  # take all its spokes, and give back those that are missed
        network.add(terminal, centre, -plenty)
        missing, _ = network.shortfall(plenty)
        network.add(terminal, centre, missing)
    if network.edges[centre].total() % 2:
        cheapest = centre - 1
        network.add(cheapest, centre, 1)
    return network.edges[centre]


def _has_bridge(spokes: Counter[int], components: Groups[int]) -> bool:
    """Return whether some component of the existing links hangs from the centre by one spoke."""
    by_component: Counter[int] = Counter()
    for terminal, count in spokes.items():
        by_component[components.find(terminal)] += count
    return 1 in by_component.values()
