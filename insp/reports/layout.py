"""Where things go in a picture, and how they look."""

from dataclasses import dataclass
from decimal import Decimal

from certify import Instance
from certify.arithmetic import Number, show
from insp.evidence import printable

INK = "#24292f"
FAINT = "#8c959f"  # grey, for the tree and for existing links
JOIN = "#0b8a6a"  # green, for the edges on which an optimum carries more than R(e)
LINK = "#2f6fbf"  # blue
FAULT = "#d1242f"  # red
FONT = 9  # points

# A picture's height is bounded, so more rows leave less room for text.
_MAX_NUMBERED_ROWS = 64
_MAX_NAMED_ROWS = 160
MAX_NAMED_INNER = 12  # inner nodes, up to which the text of a finding lists them all

# In characters. The longest label widens the whole picture.
_MAX_NAME = 28
_MAX_INTEGER = 11
_MAX_FRACTION = 8

Point = tuple[float, float]


@dataclass
class Layout:
    """A tree that grows from left to right, with a row for each terminal and each leaf."""

    parent: dict[str, str]  # the root is its own
    x: dict[str, int]  # 0 at the rows' end, and negative towards the root
    y: dict[str, float]
    rows: list[str]

    @property
    def has_numbers(self) -> bool:
        """Return whether there is room for numbers on edges and links."""
        return len(self.rows) <= _MAX_NUMBERED_ROWS

    @property
    def has_names(self) -> bool:
        """Return whether there is room for a name in each row."""
        return len(self.rows) <= _MAX_NAMED_ROWS

    def point(self, node: str) -> Point:
        return self.x[node], self.y[node]


def lay_out(instance: Instance) -> Layout:
    """Hang the tree from its centre, which makes it as shallow as it can be."""
    neighbours: dict[str, list[str]] = {}
    for u, v, _ in instance.tree:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    order, parent = _depth_first(neighbours, _centre(neighbours))
    terminals = set(instance.terminals)
    rows = [node for node in order if node in terminals or len(neighbours[node]) == 1]
    x: dict[str, int] = {}
    y: dict[str, float] = {node: row for row, node in enumerate(rows)}
    for node in reversed(order):  # children come before their parent
        children = [other for other in neighbours[node] if other != parent[node]]
        x[node] = min((x[child] - 1 for child in children), default=0)
        if node not in y:
            y[node] = (y[children[0]] + y[children[-1]]) / 2
    return Layout(parent, x, y, rows)


def _centre(neighbours: dict[str, list[str]]) -> str:
    """Return the node that is left when the leaves are peeled off, layer by layer."""
    degree = {node: len(others) for node, others in neighbours.items()}
    peeled = [node for node in neighbours if degree[node] == 1]
    for node in peeled:  # a queue, which grows as it is read
        for other in neighbours[node]:
            degree[other] -= 1
            if degree[other] == 1:
                peeled.append(other)
    return peeled[-1]


def _depth_first(neighbours: dict[str, list[str]], root: str) -> tuple[list[str], dict[str, str]]:
    """Return the nodes in preorder, and the parent of each."""
    order = []
    parent = {root: root}
    stack = [root]
    while stack:
        node = stack.pop()
        order.append(node)
        children = [other for other in reversed(neighbours[node]) if other not in parent]
        parent |= dict.fromkeys(children, node)
        stack += children
    return order, parent


def numeral(number: Number) -> str:
    """Return a number's text: exact if that is short, and else rounded to four digits."""
    text = show(number)
    longest = _MAX_INTEGER if number.denominator == 1 else _MAX_FRACTION
    if len(text) <= longest:
        return text
    return f"≈{Decimal(number.numerator) / number.denominator:.4g}"


def short_name(name: str) -> str:
    """Return a node's name in printable form, cut off if it is long."""
    text = printable(name)
    return text if len(text) <= _MAX_NAME else text[: _MAX_NAME - 1] + "…"
