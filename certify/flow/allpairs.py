"""Feasibility the plain way: one networkx maximum flow for each required pair.

It shares no code with the fast check, not even the reduction to a forest, so it is a second
opinion on all of it. It costs a whole flow per pair.
"""

from collections.abc import Iterable, Sequence

from certify.problem import Link, Realization, Requirement


def unmet_pair(
    nodes: Sequence[str], requirements: Iterable[Requirement], links: Iterable[Link]
) -> Requirement | None:
    """Return the first requirement that the links do not meet, if there is one."""
    from networkx.algorithms.flow import build_residual_network, edmonds_karp

    graph = Realization(links).to_networkx()
    graph.add_nodes_from(nodes)
    residual = build_residual_network(graph, "capacity")
    # The same arcs in plain dicts, which are faster to read than networkx's views.
    leaving = dict(residual.adjacency())
    entering = {v: {u: leaving[u][v] for u in arcs} for v, arcs in leaving.items()}
    residual.adj = leaving
    residual.succ = leaving
    residual.pred = entering
    for u, v, required in requirements:
        if required:
            flow = edmonds_karp(graph, u, v, residual=residual, cutoff=required)
            if flow.graph["flow_value"] < required:
                return u, v, required
    return None
