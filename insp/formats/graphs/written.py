"""A graph as its file has it: every node and edge, before any meaning is given to them."""

from dataclasses import dataclass, field
from typing import Any

from insp.formats import limits

Attributes = dict[str, Any]  # numbers stay text, with all their digits


@dataclass(slots=True)
class Node:
    place: str
    id: str
    attributes: Attributes
    is_group: bool = False  # a box around other nodes


@dataclass(slots=True)
class Edge:
    place: str
    source: str
    target: str
    directed: bool
    attributes: Attributes


@dataclass
class WrittenGraph:
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    attributes: Attributes = field(default_factory=dict)
    node_defaults: Attributes = field(default_factory=dict)
    edge_defaults: Attributes = field(default_factory=dict)
    ids_are_names: bool = False  # else they only number the nodes, and labels name them


def add(attributes: Attributes, key: str, value: Any) -> None:
    """Add an attribute. A key that is repeated gets a list of its values."""
    if key not in attributes:
        attributes[key] = value
    elif isinstance(attributes[key], list):
        attributes[key].append(value)
    else:
        attributes[key] = [attributes[key], value]


def require_few(nodes: int, edges: int, is_tree: bool) -> None:
    """Refuse a graph with more nodes, or a tree with more edges, than the limit allows."""
    limits.require_at_most(nodes, limits.MAX_NODES, "nodes")
    if is_tree:
        limits.require_at_most(edges, limits.MAX_NODES - 1, "edges in a tree")
