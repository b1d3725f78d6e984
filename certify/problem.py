"""The question and the answer, as immutable data.

An ``Instance`` that exists is valid, so nothing downstream checks it again. A ``Realization`` is
only required to be names and numbers: whether those make sense is for ``check`` to say.
"""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from numbers import Integral, Rational
from reprlib import repr as brief
from typing import TYPE_CHECKING, Any

from certify.arithmetic import MAX_DIGITS, Number, exact, show

if TYPE_CHECKING:
    import networkx as nx

Link = tuple[str, str, Number]
Requirement = tuple[str, str, int]
Rows = Iterable[Iterable[Any]]

_NOT_ROWS = str, bytes, dict, set  # they may well have three items


class InvalidInput(ValueError):
    """Unusable data. The message names the item and the rule that it breaks."""


class InvalidItem(InvalidInput):
    """One bad entry of a list, kept in parts so that a reader can say which line it came from."""

    def __init__(self, field: str, index: int, rule: str) -> None:
        super().__init__(field, index, rule)
        self.field, self.index, self.rule = field, index, rule

    def __str__(self) -> str:
        return f"{self.field}[{self.index}]: {self.rule}"


@dataclass(frozen=True, init=False)
class Instance:
    """A tree with lengths, its terminals, and the connectivity that pairs of them require.

    ``terminals`` defaults to the leaves and every node named in a requirement. A pair listed twice
    needs the larger value. ``existing`` lists links that are already there and free.

    >>> Instance([("hub", "a", 2), ("hub", "b", 0.5)], requirements=[("a", "b", 3)]).terminals
    ('a', 'b')
    """

    tree: tuple[Link, ...]
    terminals: tuple[str, ...]
    requirements: tuple[Requirement, ...]
    existing: tuple[Requirement, ...]

    def __init__(
        self,
        tree: Rows,
        terminals: Iterable[str | int] | None = None,
        requirements: Rows = (),
        existing: Rows = (),
    ) -> None:
        edges = _triples("tree", tree, "length")
        pairs = _triples("requirements", requirements, "requirement")
        links = _triples("existing", existing, "count")
        _require_tree(edges)
        degree = Counter([node for u, v, _ in edges for node in (u, v)])
        if terminals is None:
            named = {node for pair in pairs for node in pair[:2]}
            names = tuple(node for node in degree if degree[node] == 1 or node in named)
        else:
            names = _terminals(terminals, degree)
        _require_pairs("requirements", pairs, set(names), degree)
        _require_pairs("existing", links, set(names), degree)
        vars(self).update(tree=edges, terminals=names, requirements=pairs, existing=links)

    @classmethod
    def from_networkx(
        cls,
        tree: nx.Graph[Any],
        requirements: Rows | None = None,
        terminals: Iterable[str | int] | None = None,
        *,
        length: str = "length",
    ) -> Instance:
        """Read a tree. What is not given comes from ``tree.graph``, as ``to_networkx`` left it."""
        for node, degree in tree.degree if len(tree) > 1 else ():
            if not degree:
                raise InvalidInput(f"tree: node {node!r} has no edge; a tree must be connected")
        return cls(
            tree.edges(data=length),
            tree.graph.get("terminals") if terminals is None else terminals,
            tree.graph.get("requirements", ()) if requirements is None else requirements,
            tree.graph.get("existing", ()),
        )

    def to_networkx(self) -> nx.Graph[str]:
        """The tree, with ``length`` on its edges and the other fields in ``graph``."""
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph(
            terminals=self.terminals, requirements=self.requirements, existing=self.existing
        )
        graph.add_nodes_from(self.terminals)
        graph.add_edges_from((u, v, {"length": length}) for u, v, length in self.tree)
        return graph


@dataclass(frozen=True)
class Rounding:
    """The counts were printed with few digits, and each may be off by its error."""

    errors: tuple[Number, ...]  # one for each link
    remedy: str  # how to get the other digits


@dataclass(frozen=True, init=False)
class Realization:
    """Links bought between terminals, as ``(u, v, count)``, and optionally their claimed cost.

    Repeated links add up. A cost given as a float or in decimal notation is kept as a ``Decimal``,
    which marks it as rounded. ``rounding`` is set by readers of files that drop digits.
    """

    links: tuple[Link, ...]
    cost: Number | Decimal | None
    rounding: Rounding | None = dataclasses.field(repr=False, compare=False)

    def __init__(self, links: Rows, cost: object = None, rounding: Rounding | None = None) -> None:
        rows = _triples("links", links, "count")
        if rounding and (len(rounding.errors) != len(rows) or min(rounding.errors, default=0) < 0):
            raise InvalidInput("rounding: each link needs one error, which must not be negative")
        vars(self).update(links=rows, cost=_claim(cost), rounding=rounding)

    @classmethod
    def from_networkx(cls, graph: nx.Graph[Any], *, capacity: str = "capacity") -> Realization:
        """Read a graph or multigraph. An edge without the attribute is one link."""
        return cls(graph.edges(data=capacity, default=1), graph.graph.get("cost"))

    def to_networkx(self) -> nx.Graph[str]:
        """A simple graph with the summed counts as ``capacity``."""
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph(cost=self.cost)
        for u, v, count in self.links:
            before = graph.get_edge_data(u, v, {"capacity": 0})["capacity"]
            graph.add_edge(u, v, capacity=before + count)
        return graph


def require_types(instance: object, realization: object) -> None:
    """Raise ``TypeError`` unless these are an ``Instance`` and a ``Realization``."""
    if not isinstance(instance, Instance):
        rule = "the first argument must be an Instance, and the second a Realization"
        raise TypeError(f"{rule}, but the first is {_described(instance)}")
    require_realization("the answer", realization)


def require_realization(role: str, value: object) -> Realization:
    """Return the value if it is a ``Realization``, or else raise ``TypeError``."""
    if isinstance(value, Realization):
        return value
    hint = "Realization(links) makes one from (u, v, count) triples"
    raise TypeError(f"{role} must be a Realization, not {_described(value)}; {hint}")


def _described(value: object) -> str:
    return f"{brief(value)} of type {type(value).__name__}"


def nearest(name: str, names: Collection[str]) -> str:
    """A suggestion to append to a message about a misspelt name, or nothing."""
    folded = {other.casefold(): other for other in names if abs(len(other) - len(name)) < 9}
    close = get_close_matches(name.casefold(), folded, n=1) if len(name) < 200 else []
    return f"; did you mean {folded[close[0]]!r}?" if close else ""


def _name(value: object) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(int(value))
    raise ValueError(f"a name must be a string or an integer, not {brief(value)}")


def _listed(field: str, items: object) -> Iterable[Any]:
    if type(items) is list or type(items) is tuple:
        return items
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InvalidInput(f"{field} must be a list, not {brief(items)}")
    return items


def _triples(field: str, rows: Rows, quantity: str) -> tuple[Link, ...]:
    triples = []
    for index, row in enumerate(_listed(field, rows)):
        try:
            u, v, value = [] if isinstance(row, _NOT_ROWS) else row
        except (TypeError, ValueError):
            rule = f"expected [node, node, {quantity}], not {brief(row)}"
            raise InvalidItem(field, index, rule) from None
        try:
            if not (type(row) is tuple and type(u) is type(v) is str and type(value) is int):
                row = _name(u), _name(v), exact(value)
        except ValueError as error:
            rule = f"{quantity} of {brief(u)} - {brief(v)}: {error}"
            raise InvalidItem(field, index, rule) from None
        triples.append(row)
    return tuple(triples)


def _require_tree(edges: tuple[Link, ...]) -> None:
    leader: dict[str, str] = {}

    def find(node: str) -> str:
        while (up := leader.setdefault(node, node)) != node:
            leader[node] = node = leader[up]
        return node

    for index, (u, v, length) in enumerate(edges):
        if length.numerator < 0:
            rule = f"edge {u!r} - {v!r} has length {show(length)}; a length must not be negative"
            raise InvalidItem("tree", index, rule)
        if (a := find(u)) == (b := find(v)):
            raise InvalidItem("tree", index, f"edge {u!r} - {v!r} closes a cycle; a tree has none")
        leader[b] = a
    if len(leader) > len(edges) + 1:
        first = edges[0][0]
        index, node = next((i, e[0]) for i, e in enumerate(edges) if find(e[0]) != find(first))
        rule = f"no path joins {node!r} to {first!r}; a tree must be connected"
        raise InvalidItem("tree", index, rule)


def _terminals(terminals: Iterable[str | int], nodes: Collection[str]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for index, value in enumerate(_listed("terminals", terminals)):
        try:
            name = _name(value)
        except ValueError as error:
            raise InvalidItem("terminals", index, str(error)) from None
        if name in names:
            raise InvalidItem("terminals", index, f"{name!r} is listed twice")
        if name not in nodes and (nodes or names):  # a tree of one node has no edge to name it
            rule = f"terminal {name!r} is not a node of the tree{nearest(name, nodes)}"
            raise InvalidItem("terminals", index, rule)
        names[name] = None
    return tuple(names)


def _require_pairs(
    field: str, pairs: tuple[Link, ...], terminals: set[str], nodes: Collection[str]
) -> None:
    for index, (u, v, value) in enumerate(pairs):
        if u not in terminals or v not in terminals:
            name = v if u in terminals else u
            hint = "" if name in nodes else nearest(name, terminals)
            raise InvalidItem(field, index, f"{name!r} is not a terminal{hint}")
        if u == v:
            raise InvalidItem(field, index, f"{u!r} is paired with itself; name two terminals")
        if type(value) is not int or value < 0:
            rule = "must not be negative" if value < 0 else "must be a whole number"
            raise InvalidItem(field, index, f"{show(value)} for {u!r} - {v!r} {rule}")


def _claim(cost: object) -> Number | Decimal | None:
    if cost is None:
        return None
    try:
        number = exact(cost, 10 * MAX_DIGITS)  # a cost is a sum of products
    except ValueError as error:
        raise InvalidInput(f"cost: {error}") from None
    if isinstance(cost, Rational) or (isinstance(cost, str) and not set(cost) & set(".eE")):
        return number
    return Decimal(show(number))
