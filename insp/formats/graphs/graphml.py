"""GraphML, with the labels of yEd. Nested graphs are read as one, and ports as their nodes."""

import re
from collections import defaultdict
from dataclasses import dataclass

from certify import InvalidInput
from insp.formats import markup
from insp.formats.files import Notify
from insp.formats.graphs.written import Attributes, Edge, Node, WrittenGraph, add, require_few
from insp.formats.markup import Element

# The tag <graphml>, with any prefix, after any comments and declarations.
_START = re.compile(r"\s*+(?><!--.*?-->\s*+|<[?!][^>]*+>\s*+)*+<(?:\w++:)?graphml\b", re.S)
_NODE_TAG = re.compile(r"<(?:\w+:)?node\s")  # the start of a <node>, with any prefix
_EDGE_TAG = re.compile(r"<(?:\w+:)?edge\s")  # and of an <edge>
_NESTED_ID = re.compile(r"n\d+(?:::n\d+)*")  # yEd's ids: n0, and n0::n1 for a node inside that

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
# The XML attributes that GraphML itself gives to an <edge>. Any other is read as data.
_OF_AN_EDGE = ("id", "source", "target", "directed", "sourceport", "targetport", "xmlns")
_REFUSED = {
    "hyperedge": "a hyperedge is not read; write an <edge> for each pair that it joins",
    "locator": "a <locator> points to another file, which is not read; put its contents here",
}


@dataclass(frozen=True)
class _Key:
    """What a <key> declares of an attribute."""

    name: str
    is_boolean: bool
    is_drawing: bool  # yEd's shapes and colours

    def value(self, text: str) -> str | bool:
        """Return the value of a <data>. All but a truth value stays text."""
        return _BOOLEANS.get(text.strip().lower(), text) if self.is_boolean else text


def is_in(text: str) -> bool:
    """Return whether a text begins like GraphML."""
    return bool(_START.match(text))


def parse(text: str, is_tree: bool, notify: Notify) -> WrittenGraph:
    """Return the graph in a GraphML text. ``is_tree`` limits its edges to those of a tree."""
    markup.require_few_tags(text)
    require_few(len(_NODE_TAG.findall(text)), len(_EDGE_TAG.findall(text)), is_tree)
    reader = _Reader()
    markup.walk(text, reader.visit)
    if not reader.has_graph:
        raise InvalidInput("this GraphML has no <graph>")
    reader.fill_attributes()
    graph = reader.graph
    graph.ids_are_names = not _has_generated_ids(graph)
    _declare_ends(graph, notify)
    return graph


def _has_generated_ids(graph: WrittenGraph) -> bool:
    """Return whether the ids only number the nodes, as n0, n1 and so on, also within groups."""
    ids = [node.id for node in graph.nodes]
    if any(node.is_group for node in graph.nodes) and all(map(_NESTED_ID.fullmatch, ids)):
        return True
    return all(name == f"n{i}" for i, name in enumerate(ids))


def _declare_ends(graph: WrittenGraph, notify: Notify) -> None:
    """Add a node for each end that has none. The specification wants one, but networkx does not."""
    declared = {node.id for node in graph.nodes}
    missing = []
    for edge in graph.edges:
        for end in (edge.source, edge.target):
            if end not in declared:
                declared.add(end)
                missing.append(Node(edge.place, end, {}))
    if missing:
        first = missing[0]
        notify(f"{first.place}: ends that have no <node>, such as {first.id!r}, are taken as nodes")
        graph.nodes += missing


@dataclass(slots=True)
class _Data:
    """A <data> element, whose <key> may not have been read yet."""

    line: int
    domain: str  # the tag of what it describes
    key: str
    text: str


class _Reader:
    """Builds a graph from elements. They arrive as they close, so after all that they hold."""

    def __init__(self) -> None:
        self.graph = WrittenGraph()
        self.has_graph = False
        self._unfilled: list[tuple[Attributes, list[_Data]]] = []  # until all keys are known
        self._keys: dict[str, dict[str, _Key]] = defaultdict(dict)  # by id, then by domain
        self._data: dict[Element, list[_Data]] = defaultdict(list)
        self._labels: dict[Element, str] = {}
        self._edge_ids: set[tuple[str, str, str]] = set()

    def visit(self, element: Element) -> None:
        """Take in one element."""
        parent = element.parent
        if not parent:
            return
        if outer := _enclosing_data(parent):  # an extension, whose tags may mean anything
            label = "".join(element.text).strip()
            if element.tag in ("NodeLabel", "EdgeLabel") and label and outer.parent:
                self._labels.setdefault(outer.parent, label)
        elif element.tag in _REFUSED:
            raise InvalidInput(f"line {element.line}: {_REFUSED[element.tag]}")
        elif element.tag == "key":
            self._add_key(element)
        elif element.tag == "data" and (parent.tag == "edge" or not element.children):
            key = _required(element, "key")
            # An edge's value that holds markup is kept, so that it is refused and not missed.
            text = "<...>" if element.children else "".join(element.text)
            self._data[parent].append(_Data(element.line, parent.tag, key, text))
        elif element.tag == "graph" and parent.tag == "graphml":
            if self.has_graph:
                cause = "a second graph begins; give one to a file"
                raise InvalidInput(f"line {element.line}: {cause}")
            self.has_graph = True
            self.graph.attributes = self._attributes(element)
        elif element.tag.lower() in ("node", "edge"):
            if parent.tag != "graph" or not element.tag.islower():
                cause = "is out of place; a <graph> holds <node> and <edge>"
                raise InvalidInput(f"line {element.line}: this <{element.tag}> {cause}")
            if element.tag == "node":
                self._add_node(element)
            else:
                self._add_edge(element, parent)

    def fill_attributes(self) -> None:
        """Turn all <data> into attributes. Call it at the end, when every <key> is known."""
        for attributes, data in self._unfilled:
            given: Attributes = {}
            for item in data:
                key = self._key_of(item)
                if not key.is_drawing:
                    add(given, key.name, key.value(item.text))
            attributes.update(given)  # so a label that is data wins over one that is drawn

    def _key_of(self, item: _Data) -> _Key:
        """Return the key with the item's id: the one for its kind of element, or else the first."""
        by_domain = self._keys.get(item.key)
        if not by_domain:
            raise InvalidInput(f"line {item.line}: no <key> has the id {item.key!r}")
        return by_domain.get(item.domain) or next(iter(by_domain.values()))

    def _add_key(self, element: Element) -> None:
        """Record a <key>, and the default that it gives to nodes or edges."""
        given = element.attributes
        key_id = _required(element, "id")
        key = _Key(
            name=given.get("attr.name", key_id),
            is_boolean=given.get("attr.type") == "boolean",
            is_drawing="yfiles.type" in given,
        )
        domain = given.get("for", "all")
        if self._keys[key_id].setdefault(domain, key) != key:
            raise InvalidInput(f"line {element.line}: a second <key> has the id {key_id!r}")
        if default := element.children.get("default"):
            if domain in ("node", "all"):
                self.graph.node_defaults[key.name] = key.value(default)
            if domain in ("edge", "all"):
                self.graph.edge_defaults[key.name] = key.value(default)

    def _attributes(self, element: Element) -> Attributes:
        """Return the dict for an element's attributes, which ``fill_attributes`` will complete."""
        label = self._labels.pop(element, None)
        attributes = {"label": label} if label else {}
        if data := self._data.pop(element, None):
            self._unfilled.append((attributes, data))
        return attributes

    def _add_node(self, element: Element) -> None:
        place = f"line {element.line}"
        node_id = _required(element, "id")
        is_group = "graph" in element.children
        self.graph.nodes.append(Node(place, node_id, self._attributes(element), is_group))

    def _add_edge(self, element: Element, graph: Element) -> None:
        place = f"line {element.line}"
        given = element.attributes
        source = _required(element, "source")
        target = _required(element, "target")
        if given.get("id"):
            identity = given["id"], source, target  # networkx numbers each pair's edges from 0
            if identity in self._edge_ids:
                raise InvalidInput(f"{place}: two edges between the same nodes have the same id")
            self._edge_ids.add(identity)
        directed = _is_directed(element, graph)
        attributes = self._attributes(element)
        attributes.update((key, text) for key, text in given.items() if key not in _OF_AN_EDGE)
        self.graph.edges.append(Edge(place, source, target, directed, attributes))


def _is_directed(edge: Element, graph: Element) -> bool:
    """Return whether an edge is directed, by its own word or else by its graph's."""
    default = graph.attributes.get("edgedefault", "undirected")
    if default not in ("directed", "undirected"):
        raise InvalidInput(f"line {graph.line}: edgedefault must be directed or undirected")
    if "directed" not in edge.attributes:
        return default == "directed"
    word = edge.attributes["directed"].lower()
    if word not in _BOOLEANS:
        raise InvalidInput(f"line {edge.line}: directed must be true or false")
    return _BOOLEANS[word]


def _enclosing_data(element: Element | None) -> Element | None:
    """Return the nearest <data> or <default> among an element and its ancestors, or None."""
    while element and element.tag not in ("data", "default"):
        element = element.parent
    return element


def _required(element: Element, name: str) -> str:
    """Return an XML attribute that the element must have."""
    if name not in element.attributes:
        raise InvalidInput(f"line {element.line}: this <{element.tag}> has no {name}")
    return element.attributes[name]
