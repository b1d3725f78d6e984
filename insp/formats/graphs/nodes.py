"""What the nodes of a graph file are called, and which of them are terminals."""

from typing import Any

from certify import InvalidInput
from insp.formats.graphs.written import Node, WrittenGraph
from insp.formats.reading import Reading

_YES = ("1", "1.0", "true", "yes")
_NO = ("0", "0.0", "false", "no", "", "nan")

# A message offers the attributes of the first nodes, and stays short.
_NODES_SAMPLED = 100
_KEYS_LISTED = 20


def checked(graph: WrittenGraph, reading: Reading) -> list[Node]:
    """Return the nodes, without the boxes that only group others.

    Refuse an id that is used twice, and an edge whose end is no node.
    """
    ids: set[str] = set()
    for node in graph.nodes:
        if node.id in ids:
            raise InvalidInput(f"{node.place}: a second node has the id {node.id!r}")
        ids.add(node.id)
    ends: set[str] = set()
    for edge in graph.edges:
        for end in (edge.source, edge.target):
            if end not in ids:
                raise InvalidInput(f"{edge.place}: no node has the id {end!r}")
            ends.add(end)
    if groups := [node for node in graph.nodes if node.is_group and node.id not in ends]:
        reading.notify(f"{groups[0].place}: groups are skipped, and the nodes in them are read")
    return [node for node in graph.nodes if not node.is_group or node.id in ends]


def names(
    graph: WrittenGraph, nodes: list[Node], is_tree: bool, reading: Reading
) -> dict[str, str]:
    """Return each node's name by its id: the attribute that ``--node-names`` asks for, if any."""
    ids = {node.id: node.id for node in nodes}
    key = reading.options.node_names
    if key == "id":
        reading.record.used.add("node_names")
        return ids
    if key and any(_attribute(graph, node, key) is not None for node in nodes):
        reading.record.used.add("node_names")
        return _named_by(key, graph, nodes)
    if key and is_tree:
        sampled = (name for node in nodes[:_NODES_SAMPLED] for name in node.attributes)
        keys = list(dict.fromkeys(["id", *sampled]))[:_KEYS_LISTED]
        raise InvalidInput(f"no node has {key!r}; --node-names takes {', '.join(keys)}")
    return _default_names(graph, nodes, reading)


def _default_names(graph: WrittenGraph, nodes: list[Node], reading: Reading) -> dict[str, str]:
    """Return the labels if they tell all nodes apart and the ids are only numbers, else the ids."""
    ids = {node.id: node.id for node in nodes}
    labels = {node.id: _attribute(graph, node, "label", "name") for node in nodes}
    given = {name: str(label) for name, label in labels.items() if label is not None}
    distinct = len(set(given.values())) == len(nodes)
    if distinct and not graph.ids_are_names:
        return given
    if not graph.ids_are_names and given:
        reading.notify("nodes are named by their ids, as some labels are missing or repeated")
    elif distinct and given != ids:
        key = "name" if _attribute(graph, nodes[0], "label") is None else "label"
        reading.notify(f"nodes are named by their ids; --node-names {key} takes their {key}s")
    return ids


def _named_by(key: str, graph: WrittenGraph, nodes: list[Node]) -> dict[str, str]:
    """Return an attribute as each node's name, by its id. A node without it keeps its id."""
    ids: dict[str, str] = {}
    for node in nodes:
        label = _attribute(graph, node, key)
        name = node.id if label in (None, "") else str(label)
        if ids.setdefault(name, node.id) != node.id:
            raise InvalidInput(f"{node.place}: a second node has the {key} {name!r}")
    return {identity: name for name, identity in ids.items()}


def terminals(graph: WrittenGraph, nodes: list[Node], name: dict[str, str]) -> list[Any] | None:
    """Return the nodes that are marked as terminals, or else the graph's list of them, or None."""
    marks = [(node, _attribute(graph, node, "terminal")) for node in nodes]
    flags = [(node, str(mark).strip()) for node, mark in marks if mark is not None]
    if not flags:
        listed: list[Any] | None = graph.attributes.get("terminals")
        return listed
    for node, flag in flags:
        if flag.lower() not in _YES + _NO:
            cause = f"terminal is {flag[:30]!r}, not true or false"
            raise InvalidInput(f"{node.place}: node {name[node.id]!r}: {cause}")
    marked = [name[node.id] for node, flag in flags if flag.lower() in _YES]
    if not marked:
        raise InvalidInput("no node has terminal set to true; mark the terminals, or mark no node")
    return marked


def _attribute(graph: WrittenGraph, node: Node, *keys: str) -> Any:
    """Return the value of the first of these keys that the node has, or None."""
    capitalized = map(str.capitalize, keys)  # as Gephi's columns often are
    for key in (*keys, *capitalized):
        value = node.attributes.get(key, graph.node_defaults.get(key))
        if value is not None:
            return value
    return None
