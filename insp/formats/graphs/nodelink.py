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
_NO_NODE = -1  # the place of an end that names no node, or several
_NODES_KEY = re.compile(r'"nodes"\s*+:')  # that key of a JSON object
_SOURCE_KEY = re.compile(r'"source"\s*+:')  # and the one that every link has

End = tuple[str, Any]  # where it stands, and what is written there


def is_in(data: object) -> bool:
    """Return whether parsed JSON is a node-link graph."""
    if not isinstance(data, dict) or "nodes" not in data or data.keys().isdisjoint(_LISTS):
        return False
    links = data.get("links")
    has_rows = isinstance(links, list) and links and isinstance(links[0], list)
    return not has_rows  # those belong to a realization, whatever other keys it has


def resembles(text: str) -> bool:
    """Return whether a text has the keys of a node-link graph, without parsing it."""
    return bool(_NODES_KEY.search(text) and _SOURCE_KEY.search(text))


def parse(data: dict[str, Any], is_tree: bool, notify: Notify) -> WrittenGraph:
    """Return the graph in JSON for which ``is_in`` holds."""
    links_key = _links_key(data)
    for key in ("nodes", links_key):
        if not isinstance(data[key], list):
            raise InvalidInput(f"{key!r} must be a list, not {brief(data[key])}")
    require_few(len(data["nodes"]), len(data[links_key]), is_tree)
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
    links, ends = _links_and_ends(data, links_key)
    if unread := [key for key in _OF_AN_INSTANCE if data.get(key)]:
        notify(f"not read: {', '.join(map(repr, unread))}; a graph has such lists under 'graph'")
    id_key = _id_key(nodes)
    graph = WrittenGraph(attributes=_graph_attributes(data), ids_are_names=id_key == "id")
    for i, node in enumerate(nodes):
        graph.nodes.append(Node(f"nodes[{i}]", _text(node[id_key] if id_key else i), node))
    places = _resolve_ends(ends, nodes, id_key, data, notify)
    end_ids = (graph.nodes[place].id for place in places)
    directed = _is_directed(data)
    for place, link in links.items():
        source = next(end_ids)
        target = next(end_ids)
        link.pop("key", None)  # networkx numbers parallel edges
        is_exception = link.pop("undirected", None) is True  # in one of Gephi's mixed graphs
        graph.edges.append(Edge(place, source, target, directed and not is_exception, link))
    return graph


def _links_key(data: dict[str, Any]) -> str:
    """Return the key of the list of links. Both may be there, if one of them is empty."""
    present = [key for key in _LISTS if key in data]
    filled = [key for key in present if data[key]]
    if len(filled) > 1:
        raise InvalidInput("it has both 'links' and 'edges'; keep one of them")
    return filled[0] if filled else present[0]


def _links_and_ends(data: dict[str, Any], key: str) -> tuple[dict[str, Attributes], list[End]]:
    """Return each link's attributes by its place, and all ends: a source, its target, and so on."""
    links = {}
    ends: list[End] = []
    for i, written in enumerate(data[key]):
        place = f"{key}[{i}]"
        link = _flat(written) if isinstance(written, dict) else {}
        if any(link.get(end) is None for end in _ENDS):
            raise InvalidInput(f"{place}: expected an object with 'source' and 'target'")
        ends += [(place, link.pop(end)) for end in _ENDS]
        links[place] = link
    return links, ends


def _flat(item: Attributes) -> Attributes:
    """Merge into an item the inner object in which Gephi and Cytoscape keep its attributes."""
    for key in ("attributes", "data"):
        if isinstance(item.get(key), dict):
            item = item[key] | {name: value for name, value in item.items() if name != key}
    return item


def _text(value: object) -> str:
    """Return an id as text. A list was a tuple to networkx, and is named as one."""
    return str(tuple(value) if isinstance(value, list) else value)


def _id_key(nodes: list[Attributes]) -> str | None:
    """Return the key that identifies the nodes, or None if only their places do."""
    if any("id" in node for node in nodes):
        for i, node in enumerate(nodes):
            if node.get("id") is None:
                raise InvalidInput(f"nodes[{i}]: this node has no id; give one to all, or to none")
        return "id"
    return "key" if nodes and all("key" in node for node in nodes) else None


def _graph_attributes(data: dict[str, Any]) -> Attributes:
    """Return the graph's own attributes: an object or, from networkx 1, a list of pairs."""
    try:
        return dict(data.get("graph") or {})
    except (TypeError, ValueError):
        raise InvalidInput(f"'graph' must be an object, not {brief(data['graph'])}") from None


def _is_directed(data: dict[str, Any]) -> bool:
    """Return whether the graph is directed, by networkx's key or else by Gephi's."""
    options = data.get("options")
    by_gephi = isinstance(options, dict) and options.get("type") in ("directed", "mixed")
    directed = data.get("directed", by_gephi)
    if directed not in (True, False, None):
        raise InvalidInput(f"'directed' must be true or false, not {brief(directed)}")
    return bool(directed)


def _resolve_ends(
    ends: list[End], nodes: list[Attributes], id_key: str | None, data: Attributes, notify: Notify
) -> list[int]:
    """Return the place of each end's node, by one way of reading that fits all ends."""
    usual = id_key or _PLACE
    ways = dict.fromkeys((usual, _PLACE, "name", "label"))
    readings = {way: _reading(ends, nodes, way) for way in ways}
    fitting = {way: places for way, places in readings.items() if _NO_NODE not in places}
    usual_fits_some = any(place != _NO_NODE for place in readings[usual])
    may_be_misspelt = id_key is not None and usual_fits_some  # then no other way is trusted
    if _PLACE in fitting and isinstance(data.get("graph"), list):  # networkx 1 always gave places
        way = _PLACE
    elif usual in fitting:
        way = usual
    elif fitting and not may_be_misspelt:
        way = next(iter(fitting))
    else:
        fewest_misses = min(readings, key=lambda way: readings[way].count(_NO_NODE))
        likeliest = usual if usual_fits_some else fewest_misses
        place, end = ends[readings[likeliest].index(_NO_NODE)]
        message = f"{place}: no single node has {brief(end)} as its {_described(likeliest)}"
        if _PLACE in fitting:
            message += "; if links give places in the list, put the nodes' ids there instead"
        raise InvalidInput(message)
    by_networkx = way == "id" and "multigraph" in data  # which always means ids
    is_ambiguous = not by_networkx and any(other != fitting[way] for other in fitting.values())
    if way != usual or is_ambiguous:
        notify(f"'source' and 'target' are read as a node's {_described(way)}")
    return fitting[way]


def _described(way: str) -> str:
    return "place in the list, counted from 0" if way == _PLACE else way


def _reading(ends: list[End], nodes: list[Attributes], key: str) -> list[int]:
    """Return the place of each end's node, or ``_NO_NODE``, if ends are given by this key."""
    values = [end.get(key) if isinstance(end, dict) else end for _, end in ends]
    if key == _PLACE:
        valid = range(len(nodes))
        # Not isinstance, to which true and false are integers.
        return [value if type(value) is int and value in valid else _NO_NODE for value in values]
    places: dict[str, int] = {}
    for i, node in enumerate(nodes):
        if node.get(key) is not None:
            name = _text(node[key])
            places[name] = _NO_NODE if name in places else i
    return [_NO_NODE if value is None else places.get(_text(value), _NO_NODE) for value in values]
