"""Any graph file, as pairs of names with a value each."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from certify import InvalidInput
from certify.arithmetic import exact
from insp.formats import limits
from insp.formats.graphs import gml, graphml, nodelink, nodes, values
from insp.formats.graphs.written import Attributes, Edge, WrittenGraph
from insp.formats.reading import Reading
from insp.formats.roles import Repeats, Role
from insp.formats.sniff import Document, Format
from insp.formats.tables.cells import is_blank
from insp.formats.tables.columns import Column
from insp.formats.tables.pairs import ListedPair


@dataclass
class Graph:
    nodes: list[str]
    pairs: list[ListedPair]
    terminals: list[Any] | None  # where the file says which they are
    attributes: Attributes


def graph(text: str, document: Document, reading: Reading) -> Graph:
    """Return the graph in a text, which has been identified as this ``document``."""
    is_tree = reading.role is Role.TREE
    if document.format is Format.NODE_LINK:
        written = nodelink.parse(document.data, is_tree, reading.notify)
    elif document.format is Format.GML:
        written = gml.parse(text, is_tree)
    else:
        written = graphml.parse(text, is_tree, reading.notify)
    listed = nodes.checked(written, reading)
    name = nodes.names(written, listed, is_tree, reading)
    terminals = nodes.terminals(written, listed, name) if is_tree else None
    pairs = _pairs(written, name, reading) if written.edges else []
    return Graph(list(name.values()), pairs, terminals, written.attributes)


def _pairs(written: WrittenGraph, name: dict[str, str], reading: Reading) -> list[ListedPair]:
    """Return the edges as pairs with values, and settle those that run in both directions."""
    opposed = _first_opposed(written.edges)
    edges = _in_order(written.edges, name)
    u, v, value = values.choose(_columns(written, edges, name), reading)
    pairs = [
        ListedPair(e.place, a, b, None) for e, a, b in zip(edges, u.cells, v.cells, strict=True)
    ]
    if value:
        _fill(pairs, value, reading.role)
    if not opposed or reading.role.repeats is Repeats.LARGEST:
        return pairs
    if reading.role.repeats is Repeats.CYCLE:
        return _tree_edges(pairs, edges, reading)
    ends = f"{name[opposed.source]!r} - {name[opposed.target]!r}"
    if all(edge.directed for edge in edges) and _is_symmetric(pairs):
        reading.notify(
            f"every arc has an equal one in the opposite direction, as {ends} has, so the two "
            "count once; in an undirected graph they add up"
        )
        return _one_direction(pairs)
    reading.notify(f"pairs that are listed in both directions add up, as {ends} does")
    return pairs


def _fill(pairs: list[ListedPair], column: Column, role: Role) -> None:
    """Give each pair its value from a column. Only a length may be missing, as it has a default.

    NaN counts as missing, since igraph and pandas write it so.
    """
    for pair, cell in zip(pairs, column.cells, strict=True):
        try:
            if not is_blank(cell):
                pair.value = exact(cell)
            elif role is not Role.TREE:
                raise ValueError("it is missing")
        except ValueError as error:
            value = f"the {role.quantity} of {pair.u!r} - {pair.v!r}, in {column.heading!r}"
            raise InvalidInput(f"{pair.place}: {value}: {error}") from None


def _first_opposed(edges: list[Edge]) -> Edge | None:
    """Return the first edge whose ends are also listed the other way round."""
    ends = {(edge.source, edge.target) for edge in edges if edge.source != edge.target}
    return next((edge for edge in edges if (edge.target, edge.source) in ends), None)


def _in_order(edges: list[Edge], name: dict[str, str]) -> list[Edge]:
    """Sort the edges by their first node, after turning undirected ones to start at the earlier.

    networkx lists them so, and this order numbers the terminals of a tree.
    """
    rank = {node: i for i, node in enumerate(name)}
    for edge in edges:
        if not edge.directed and rank[edge.source] > rank[edge.target]:
            edge.source, edge.target = edge.target, edge.source
    return sorted(edges, key=lambda edge: rank[edge.source])


def _columns(written: WrittenGraph, edges: list[Edge], name: dict[str, str]) -> list[Column]:
    """Return the edges as a table: their two ends, then a column for each attribute."""
    keys = dict.fromkeys([*written.edge_defaults, *(key for e in edges for key in e.attributes)])
    limits.require_at_most(len(keys) * len(edges), limits.MAX_VALUES, "values")
    columns = [Column(1, "source", [name[edge.source] for edge in edges])]
    columns.append(Column(2, "target", [name[edge.target] for edge in edges]))
    for number, key in enumerate(keys, 3):
        given = (edge.attributes.get(key, written.edge_defaults.get(key)) for edge in edges)
        columns.append(Column(number, key, ["" if x is None else str(x).strip() for x in given]))
    return columns


def _tree_edges(pairs: list[ListedPair], edges: list[Edge], reading: Reading) -> list[ListedPair]:
    """Merge opposite arcs into one edge. Any other repeat stays, to be refused as a cycle."""
    unmatched: dict[tuple[str, str], ListedPair] = {}
    kept = []
    for pair, edge in zip(pairs, edges, strict=True):
        opposite = unmatched.pop((pair.v, pair.u), None) if edge.directed else None
        if opposite is None:
            kept.append(pair)
            if edge.directed:
                unmatched[pair.u, pair.v] = pair
        elif opposite.value != pair.value:
            cause = f"{pair.u!r} - {pair.v!r} has another length in the opposite direction"
            raise InvalidInput(f"{pair.place}: {cause}, at {opposite.place}")
    if len(kept) < len(pairs):
        reading.notify("two arcs in opposite directions are read as one edge")
    return kept


def _is_symmetric(pairs: list[ListedPair]) -> bool:
    """Return whether each arc has an equal opposite one, as in a graph that was made directed."""
    arcs = Counter((pair.u, pair.v, pair.value) for pair in pairs)
    return all(arcs[v, u, value] == count for (u, v, value), count in arcs.items())


def _one_direction(pairs: list[ListedPair]) -> list[ListedPair]:
    """Keep the arcs that run the same way as the first arc between their two nodes."""
    first_source: dict[frozenset[str], str] = {}
    for pair in pairs:
        first_source.setdefault(frozenset((pair.u, pair.v)), pair.u)
    return [pair for pair in pairs if first_source[frozenset((pair.u, pair.v))] == pair.u]
