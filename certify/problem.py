"""The instance and the answer, as immutable data.

An ``Instance`` that exists is valid, so nothing downstream checks it again. A ``Realization`` is
only required to be names and numbers: whether those make sense is for ``check`` to say.
Validation takes near-linear time, and its message names the first bad item.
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

# Comparing two names takes time in the product of their lengths, so suggestions are limited.
_LONGEST_MISSPELT = 199  # characters
_LARGEST_LENGTH_GAP = 8  # characters; a name that is further off is no slip of the pen


class InvalidInput(ValueError):
    """Unusable data. The message names the item and the rule that it breaks.

    >>> try:
    ...     Instance([("a", "b", -1)])
    ... except InvalidInput as error:
    ...     print(error)
    tree[0]: edge 'a' - 'b' has length -1; a length must not be negative
    """


class InvalidItem(InvalidInput):
    """One bad entry of a list, kept in parts so that a reader can say which line it came from."""

    def __init__(self, field: str, index: int, rule: str) -> None:
        super().__init__(field, index, rule)
        self.field = field
        self.index = index
        self.rule = rule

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
        degree = Counter([node for u, v, _ in edges for node in (u, v)])
        _require_tree(edges, len(degree))
        if terminals is None:
            named = {node for pair in pairs for node in pair[:2]}
            names = tuple(node for node in degree if degree[node] == 1 or node in named)
        else:
            names = _terminals(terminals, degree)
        _require_pairs("requirements", pairs, set(names), degree)
        _require_pairs("existing", links, set(names), degree)
        # The class is frozen, so its fields cannot be assigned.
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
        for node, degree in tree.degree:
            if degree == 0 and len(tree) > 1:
                raise InvalidInput(f"tree: node {node!r} has no edge; a tree must be connected")
        return cls(
            tree.edges(data=length),
            tree.graph.get("terminals") if terminals is None else terminals,
            tree.graph.get("requirements", ()) if requirements is None else requirements,
            tree.graph.get("existing", ()),
        )

    def to_networkx(self) -> nx.Graph[str]:
        """Return the tree, with ``length`` on its edges and the other fields in ``graph``."""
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

    >>> Realization([("a", "b", 2), (1, 2, "1/2")], cost=11).links
    (('a', 'b', 2), ('1', '2', Fraction(1, 2)))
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
        """Return a simple graph with the summed counts as ``capacity``."""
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
    """Return a suggestion to append to a message about a misspelt name, if there is one."""
    if len(name) > _LONGEST_MISSPELT:
        return ""
    similar = (other for other in names if abs(len(other) - len(name)) <= _LARGEST_LENGTH_GAP)
    folded = {other.casefold(): other for other in similar}
    close = get_close_matches(name.casefold(), folded, n=1)
    return f"; did you mean {folded[close[0]]!r}?" if close else ""


def _name(value: object) -> str:
    """Return a node's name as a string, or raise ``ValueError``."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(int(value))
    raise ValueError(f"a name must be a string or an integer, not {brief(value)}")


def _listed(field: str, items: object) -> Iterable[Any]:
    """Return the items if they can stand for a list, which text and mappings cannot."""
    if type(items) is list or type(items) is tuple:  # the usual case, without the slow tests
        return items
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InvalidInput(f"{field} must be a list, not {brief(items)}")
    return items


def _triples(field: str, rows: Rows, quantity: str) -> tuple[Link, ...]:
    """Return rows of two names and an exact number, which messages call ``quantity``."""
    triples = []
    for index, row in enumerate(_listed(field, rows)):
        try:
            u, v, value = [] if isinstance(row, _NOT_ROWS) else row
        except (TypeError, ValueError):
            rule = f"expected [node, node, {quantity}], not {brief(row)}"
            raise InvalidItem(field, index, rule) from None
        if type(row) is tuple and type(u) is type(v) is str and type(value) is int:
            triples.append(row)  # sharing the row saves time and memory on millions of pairs
            continue
        try:
            triples.append((_name(u), _name(v), exact(value)))
        except ValueError as error:
            rule = f"{quantity} of {brief(u)} - {brief(v)}: {error}"
            raise InvalidItem(field, index, rule) from None
    return tuple(triples)


def _require_tree(edges: tuple[Link, ...], nodes: int) -> None:
    """Raise ``InvalidItem`` unless the edges are one tree, with no negative length."""
    parent: dict[str, str] = {}  # union-find; a node that leads its component has no entry

    def find(node: str) -> str:
        while node in parent:
            grandparent = parent.get(parent[node], parent[node])
            parent[node] = grandparent
            node = grandparent
        return node

    for index, (u, v, length) in enumerate(edges):
        if length.numerator < 0:
            rule = f"edge {u!r} - {v!r} has length {show(length)}; a length must not be negative"
            raise InvalidItem("tree", index, rule)
        u_leader = find(u)
        v_leader = find(v)
        if u_leader == v_leader:
            raise InvalidItem("tree", index, f"edge {u!r} - {v!r} closes a cycle; a tree has none")
        parent[v_leader] = u_leader
    if len(edges) >= nodes - 1:  # without a cycle, so many edges connect all the nodes
        return
    first = edges[0][0]
    for index, (node, _, _) in enumerate(edges):
        if find(node) != find(first):
            rule = f"no path joins {node!r} to {first!r}; a tree must be connected"
            raise InvalidItem("tree", index, rule)


def _terminals(terminals: Iterable[str | int], nodes: Collection[str]) -> tuple[str, ...]:
    """Return the terminals' names, which must be distinct nodes of the tree."""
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
    """Raise ``InvalidItem`` unless each row has two terminals and a whole number from 0 up."""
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
    """Return a claimed cost exactly: as a ``Decimal`` if it was written as a float would be."""
    if cost is None:
        return None
    try:
        number = exact(cost, 10 * MAX_DIGITS)  # a cost is a sum of products
    except ValueError as error:
        raise InvalidInput(f"cost: {error}") from None
    is_exact_text = isinstance(cost, str) and not set(cost) & set(".eE")
    if isinstance(cost, Rational) or is_exact_text:
        return number
    return Decimal(show(number))
