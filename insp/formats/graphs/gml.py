"""Graphs in GML. Beyond the specification, an id may be any text, and each edge has a direction."""

import re

from certify import InvalidInput
from insp.formats import limits
from insp.formats.graphs import gml_syntax
from insp.formats.graphs.gml_syntax import GAP, SKIPPED_LIST, Item
from insp.formats.graphs.written import Edge, Node, WrittenGraph, require_few

# An entry before the graph, such as 'Creator "yFiles"' or 'Version 2.2'.
_HEADER_ENTRY = rf'{GAP}(?!graph\b)[A-Za-z]\w*+\s++(?:"[^"]*+"|[-+]?[\d.]++)'
_START = re.compile(rf"(?>{_HEADER_ENTRY})*+{GAP}graph{GAP}\[")  # such entries, then "graph ["
# A line with "graph [", and later "node [". It shows GML even after a damaged header.
_LATER_START = re.compile(r"^ *graph\s*\[.*?\bnode\s*\[", re.M | re.S)
_LATER_START_WITHIN = 4096  # characters, since files of other formats are searched too

_STRING_OR_COMMENT = re.compile(r'"[^"]*+"|#[^\n]*+')  # in which brackets and words do not count
_NODE_START = re.compile(r"node\s*+\[")  # where the list of a node opens
_EDGE_START = re.compile(r"edge\s*+\[")  # and that of an edge
# About a million characters, up to the end of a word. Splitting no more at once saves memory.
_PIECE = re.compile(r".{1,1000000}\S*+", re.S)

_NETWORKX_LIST = "_networkx_list_start"  # networkx puts this before the only item of a list


def is_in(text: str) -> bool:
    """Return whether a text begins like GML."""
    return bool(_START.match(text) or _LATER_START.search(text, 0, _LATER_START_WITHIN))


def parse(text: str, is_tree: bool) -> WrittenGraph:
    """Return the graph in a GML text. ``is_tree`` limits its edges to those of the largest tree."""
    _require_small(text, is_tree)
    graph = WrittenGraph()
    edges = []  # they wait for the graph's list to close, which may give their direction
    for item in gml_syntax.items(text):
        if item.kind == "node":
            is_group = item.attributes.get("isGroup") == "1"
            graph.nodes.append(Node(item.place, _pop_id(item, "id"), item.attributes, is_group))
        elif item.kind == "edge":
            edges.append(item)
        else:
            graph.attributes = {key: _decode_list(value) for key, value in item.attributes.items()}
            directed = _pop_directed(item, default=False)
            graph.edges = [_edge(edge, directed) for edge in edges]
    return graph


def _require_small(text: str, is_tree: bool) -> None:
    """Refuse a file that is beyond the limits, by counting and without parsing it."""
    limits.require_at_most(text.count("\n"), limits.MAX_VALUES, "lines")
    limits.require_at_most(max(text.count("["), text.count('"') // 2), limits.MAX_VALUES, "values")
    outline = _STRING_OR_COMMENT.sub(_placeholder, text)
    require_few(len(_NODE_START.findall(outline)), len(_EDGE_START.findall(outline)), is_tree)
    outline = outline.replace("[", " [ ").replace("]", " ")
    words = 0
    for piece in _PIECE.finditer(outline):
        words += len(piece[0].split())
        limits.require_at_most(words // 2, limits.MAX_VALUES, "values")  # each comes with a key


def _placeholder(string_or_comment: re.Match[str]) -> str:
    """Return one word in place of a string, and none in place of a comment."""
    return ' "" ' if string_or_comment[0].startswith('"') else ""


def _edge(item: Item, graph_is_directed: bool) -> Edge:
    """Return the edge of a list. What is not its ends or its direction stays an attribute."""
    source = _pop_id(item, "source")
    target = _pop_id(item, "target")
    item.attributes.pop("key", None)  # networkx numbers parallel edges
    directed = _pop_directed(item, default=graph_is_directed)
    return Edge(item.place, source, target, directed, item.attributes)


def _pop_id(item: Item, key: str) -> str:
    """Remove and return the id under a key, which must be there exactly once."""
    value = item.attributes.pop(key, None)
    if not isinstance(value, str) or value == SKIPPED_LIST:
        raise InvalidInput(f"{item.place}: expected one {key!r} in this list")
    return value


def _pop_directed(item: Item, default: bool) -> bool:
    """Remove the key "directed" from a graph or an edge, and return what it says."""
    value: object = item.attributes.pop("directed", None)
    if value is None:
        return default
    if value not in ("0", "1"):
        raise InvalidInput(f"{item.place}: 'directed' must be 0 or 1")
    return value == "1"


def _decode_list(value: object) -> object:
    """Undo the way in which networkx writes lists of no item and of one."""
    if value in ("[]", "()"):
        return []
    if isinstance(value, list) and value[0] == _NETWORKX_LIST:
        return value[1:]
    return value
