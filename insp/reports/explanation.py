"""How the cost of a realization splits: into cuts and a join, or blocks and single links."""

from collections.abc import Callable
from typing import Any

from certify import Instance, Realization
from certify.arithmetic import Number, exact, show
from insp import theory
from insp.evidence import name, table
from insp.solvers.classes import optimal_links
from insp.strategies import kinds

_EDGES_SHOWN = 60  # about a screen; --json lists them all

EdgeRow = dict[str, Any]  # one of the "edges" that ``data`` returns
CellOf = Callable[[EdgeRow], str]
Totals = list[tuple[str, Number]]
# The columns of a table that depend on the way of splitting, by heading, and the parts of the cost.
Breakdown = tuple[dict[str, CellOf], Totals]


def _join(instance: Instance, answer: Realization | None, fractional: bool) -> set[theory.Edge]:
    """Return a shortest join. There may be several, so it is the answer's own if that uses one."""
    if fractional or instance.existing:
        return set()
    shortest = set(theory.shortest_join(instance))
    if answer is None:
        return shortest
    extra = _load_beyond_cuts(instance, answer)
    if any(length and extra[u, v] not in (0, 1) for u, v, length in instance.tree):
        return shortest
    own = {edge for edge, more in extra.items() if more == 1}
    return own if _length(instance, own) == _length(instance, shortest) else shortest


def extra_loads(
    instance: Instance, best: Realization | None, fractional: bool
) -> dict[theory.Edge, Number]:
    """Return the edges that an optimum loads beyond R(e), and by how much. Mostly it is a join.

    ``best`` is an optimal answer, if one is at hand.
    """
    if not _is_outside_condition(instance, fractional):
        return dict.fromkeys(_join(instance, best, fractional), 1)
    if best is None:
        links = optimal_links(instance, fractional)
        if links is None:
            return {}
        best = Realization(links)
    return {edge: more for edge, more in _load_beyond_cuts(instance, best).items() if more > 0}


def _is_outside_condition(instance: Instance, fractional: bool) -> bool:
    """Return whether only an edge with R(e) < 2 keeps the closed form from being the optimum."""
    if fractional or instance.existing:
        return False
    return not kinds.condition_level(instance)


def _load_beyond_cuts(instance: Instance, answer: Realization) -> dict[theory.Edge, Number]:
    """Return the answer's load on each edge, less R(e)."""
    required = theory.cut_requirements(instance)
    load = theory.tree_load(instance, answer)
    return {edge: load[edge] - required[edge] for edge in load}


def _single_links(answer: Realization) -> Realization:
    """Return the links whose loss would disconnect their ends: the bridges of the network."""
    import networkx

    graph = answer.to_networkx()
    bridges: Any = networkx.bridges(graph)
    return Realization((u, v, 1) for u, v in bridges if graph[u][v]["capacity"] == 1)


def _length(instance: Instance, edges: set[theory.Edge]) -> Number:
    return sum(length for u, v, length in instance.tree if (u, v) in edges)


def data(instance: Instance, realization: Realization, fractional: bool) -> dict[str, Any]:
    """Return the parts of the cost and the figures of each edge, as ``--json`` prints them."""
    required = theory.cut_requirements(instance)
    load = theory.tree_load(instance, realization)
    join = _join(instance, realization, fractional)
    join_length = _length(instance, join)
    cut_sum = sum(length * required[u, v] for u, v, length in instance.tree)
    cost = sum(length * load[u, v] for u, v, length in instance.tree)
    outside = _is_outside_condition(instance, fractional)
    single_links = _single_links(realization) if outside else Realization([])
    single = theory.tree_load(instance, single_links)
    existing = theory.tree_load(instance, Realization(instance.existing))
    return {
        "cut_sum": exact(cut_sum),
        "join_length": exact(join_length),
        "rest": exact(cost - cut_sum - join_length),
        "outside": outside,
        "edges": [
            {
                "edge": [u, v],
                "length": length,
                "R": required[u, v],
                "join": (u, v) in join,
                "load": load[u, v],
                "single": single[u, v],
                "existing": existing[u, v],
            }
            for u, v, length in instance.tree
        ],
    }


def text(split: dict[str, Any]) -> str:
    """Return the result of ``data`` as a table of the edges, with the parts of the cost below."""
    edges = split["edges"]
    columns, totals = _breakdown(split)
    rows = [["edge", "length", "R", *columns, "load", "cost"]]
    rows += [_row(edge, columns) for edge in edges[:_EDGES_SHOWN]]
    lines = table(rows)
    if len(edges) > _EDGES_SHOWN:
        lines.append(f"  and {len(edges) - _EDGES_SHOWN:,} more edges, which --json lists")
    totals.append(("cost", sum(value for _, value in totals)))
    if split["outside"]:
        totals.append(("the closed form, a bound", split["cut_sum"] + split["join_length"]))
    return "\n".join([*lines, "", *table((title, show(value)) for title, value in totals)])


def _row(edge: EdgeRow, columns: dict[str, CellOf]) -> list[str]:
    ends = "-".join(map(name, edge["edge"]))
    middle = [cell_of(edge) for cell_of in columns.values()]
    cost = edge["length"] * edge["load"]
    return [ends, show(edge["length"]), show(edge["R"]), *middle, show(edge["load"]), show(cost)]


def _breakdown(split: dict[str, Any]) -> Breakdown:
    """Split the cost in the first way that fits this answer."""
    edges = split["edges"]
    if any(edge["existing"] for edge in edges):
        return _by_shortfall(edges)
    if not split["outside"]:
        return _by_closed_form(split)
    if all(_fits_dearer_join(edge) for edge in edges if edge["length"]):
        return _by_dearer_join(split)
    return _by_blocks(edges)


def _fits_dearer_join(edge: EdgeRow) -> bool:
    """Return whether an edge has no single link, and carries R(e) or what a join adds to that."""
    added_by_join = 1 if edge["R"] else 3  # a load of 1 would be a single link
    return not edge["single"] and edge["load"] - edge["R"] in (0, added_by_join)


def _by_closed_form(split: dict[str, Any]) -> Breakdown:
    """Split the cost into the cut sum, a shortest join, and whatever the answer pays beyond."""
    totals = [("cut sum, length x R", split["cut_sum"]), ("shortest join", split["join_length"])]
    if rest := split["rest"]:
        totals.append(("beyond the closed form", rest))
    return {"join": lambda e: "+1" if e["join"] else ""}, totals


def _by_shortfall(edges: list[EdgeRow]) -> Breakdown:
    """Split the cost of new links into what the existing ones lack of R(e), and the rest."""
    short = sum(e["length"] * max(0, e["R"] - e["existing"]) for e in edges)
    rest = sum(e["length"] * e["load"] for e in edges) - short
    totals = [("shortfall, length x (R - existing)", short), ("parity and other cuts", rest)]
    return {"existing": lambda e: show(e["existing"])}, totals


def _by_dearer_join(split: dict[str, Any]) -> Breakdown:
    """Split the cost into the cut sum and a join in which edges with R(e) = 0 count thrice."""
    join = split["join_length"] + split["rest"]
    totals = [("cut sum, length x R", split["cut_sum"]), ("join, 3 times where R = 0", join)]
    return {"join": lambda e: f"+{e['load'] - e['R']}" if e["load"] > e["R"] else ""}, totals


def _by_blocks(edges: list[EdgeRow]) -> Breakdown:
    """Split the cost into that of the 2-edge-connected blocks, and of the links between them."""
    columns: dict[str, CellOf] = {
        "blocks": lambda e: show(e["load"] - e["single"]),
        "single": lambda e: show(e["single"]),
    }
    in_blocks = sum(e["length"] * (e["load"] - e["single"]) for e in edges)
    single = sum(e["length"] * e["single"] for e in edges)
    return columns, [("2-edge-connected blocks", in_blocks), ("single links", single)]
