"""Node-link JSON, as networkx, d3 and Gephi write it.

A link may give an end by its id, by its place in the list of nodes, by its name, or as the whole
node. One way must fit all links.
"""

import re
from reprlib import repr as brief
from typing import Any

from certify import InvalidInput
from insp.formats.files import Notify
from insp.formats.graphs.written import Attributes, Edge, Node, WrittenGraph, require_few

_LISTS = ("links", "edges")
_ENDS = ("source", "target")
_OF_AN_INSTANCE = ("terminals", "requirements", "existing")
_PLACE = "index"  # what d3 calls a node's place in the list

End = tuple[str, Any]  # where it stands, and what is written there


def is_in(data: object) -> bool:
    """Links that are rows belong to a realization, whatever other keys it has."""
    if not isinstance(data, dict) or "nodes" not in data or data.keys().isdisjoint(_LISTS):
        return False
    links = data.get("links")
    return not (isinstance(links, list) and links and isinstance(links[0], list))


def resembles(text: str) -> bool:
    """As ``is_in``, without parsing."""
    return all(re.search(rf'"{key}"\s*+:', text) for key in ("nodes", "source"))


def parse(data: dict[str, Any], is_tree: bool, notify: Notify) -> WrittenGraph:
    if all(data.get(key) for key in _LISTS):
        raise InvalidInput("it has both 'links' and 'edges'; keep one of them")
    listed = max((key for key in _LISTS if key in data), key=lambda key: bool(data[key]))
    for key in ("nodes", listed):
        if not isinstance(data[key], list):
            raise InvalidInput(f"{key!r} must be a list, not {brief(data[key])}")
    require_few(len(data["nodes"]), len(data[listed]), is_tree)
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
    links = {f"{listed}[{i}]": link for i, link in enumerate(data[listed])}
    ends: list[End] = []
    for place, link in links.items():
        link = links[place] = _flat(link) if isinstance(link, dict) else {}
        if any(link.get(key) is None for key in _ENDS):
            raise InvalidInput(f"{place}: expected an object with 'source' and 'target'")
        ends += [(place, link.pop(key)) for key in _ENDS]

    if unread := [key for key in _OF_AN_INSTANCE if data.get(key)]:
        notify(f"not read: {', '.join(map(repr, unread))}; a graph has such lists under 'graph'")
    id_key = _id_key(nodes)
    graph = WrittenGraph(attributes=_graph_attributes(data), ids_are_names=id_key == "id")
    for i, node in enumerate(nodes):
        graph.nodes.append(Node(f"nodes[{i}]", _text(node[id_key] if id_key else i), node))
    found = iter(_resolved(ends, nodes, id_key, data, notify))
    directed = _is_directed(data)
    for place, link in links.items():
        link.pop("key", None)
        source, target = graph.nodes[next(found)].id, graph.nodes[next(found)].id
        one_way = link.pop("undirected", None) is not True and directed
        graph.edges.append(Edge(place, source, target, one_way, link))
    return graph


def _flat(item: Attributes) -> Attributes:
    """Gephi keeps an item's attributes in an inner object, and so does Cytoscape."""
    for key in ("attributes", "data"):
        if isinstance(item.get(key), dict):
            item = item[key] | {name: value for name, value in item.items() if name != key}
    return item


def _text(value: object) -> str:
    return str(tuple(value) if isinstance(value, list) else value)  # a tuple to networkx


def _id_key(nodes: list[Attributes]) -> str | None:
    if any("id" in node for node in nodes):
        for i, node in enumerate(nodes):
            if node.get("id") is None:
                raise InvalidInput(f"nodes[{i}]: this node has no id; give one to all, or to none")
        return "id"
    return "key" if nodes and all("key" in node for node in nodes) else None


def _graph_attributes(data: dict[str, Any]) -> Attributes:
    """networkx 1 wrote them as a list of pairs."""
    try:
        return dict(data.get("graph") or {})
    except (TypeError, ValueError):
        raise InvalidInput(f"'graph' must be an object, not {brief(data['graph'])}") from None


def _is_directed(data: dict[str, Any]) -> bool:
    options = data.get("options")
    by_gephi = isinstance(options, dict) and options.get("type") in ("directed", "mixed")
    if (directed := data.get("directed", by_gephi)) not in (True, False, None):
        raise InvalidInput(f"'directed' must be true or false, not {brief(directed)}")
    return bool(directed)


def _resolved(
    ends: list[End], nodes: list[Attributes], id_key: str | None, data: Attributes, notify: Notify
) -> list[int]:
    """The place of each end's node."""
    usual = id_key or _PLACE
    readings = {
        key: _reading(ends, nodes, key) for key in dict.fromkeys((usual, _PLACE, "name", "label"))
    }
    fitting = {key: found for key, found in readings.items() if -1 not in found}
    if _PLACE in fitting and isinstance(data.get("graph"), list):  # networkx 1 always gave places
        way = _PLACE
    elif usual in fitting:
        way = usual
    elif fitting and (not id_key or max(readings[usual]) < 0):  # else one id may be misspelt
        way = next(iter(fitting))
    else:
        best = (
            usual
            if max(readings[usual]) >= 0
            else min(readings, key=lambda k: readings[k].count(-1))
        )
        place, end = ends[readings[best].index(-1)]
        hint = "; if links give places in the list, put the nodes' ids there instead"
        raise InvalidInput(
            f"{place}: no single node has {brief(end)} as its {_described(best)}"
            + (hint if _PLACE in fitting else "")
        )
    by_networkx = way == "id" and "multigraph" in data
    if way != usual or (
        not by_networkx and any(other != fitting[way] for other in fitting.values())
    ):
        notify(f"'source' and 'target' are read as a node's {_described(way)}")
    return fitting[way]


def _described(key: str) -> str:
    return "place in the list, counted from 0" if key == _PLACE else key


def _reading(ends: list[End], nodes: list[Attributes], key: str) -> list[int]:
    """The place of each end's node if ends are given by this key, or -1."""
    values = [end.get(key) if isinstance(end, dict) else end for _, end in ends]
    if key == _PLACE:
        return [value if type(value) is int and 0 <= value < len(nodes) else -1 for value in values]
    places: dict[str, int] = {}
    for i, node in enumerate(nodes):
        if node.get(key) is not None:
            name = _text(node[key])
            places[name] = -1 if name in places else i
    return [-1 if value is None else places.get(_text(value), -1) for value in values]
