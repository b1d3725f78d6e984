"""Run the search for flows in both of its modes."""

from certify import kernel
from certify.flow.feasibility import Cut, find


def cut_in(network, forest):
    """Return the cut, or None once the kernel has accepted the recorded flows."""
    plain = find(network, forest)
    recorded = find(network, forest, record=True)
    if isinstance(plain, Cut):
        assert recorded == plain
        return plain
    names = network.terminals
    problem = kernel.Problem([(names[0], name, 1) for name in names[1:]], names, forest, [])
    links = [(names[u], names[v], n // network.scale) for u, v, n in network.links]
    kernel.check_feasible(problem, links, recorded.proof)
    return None
