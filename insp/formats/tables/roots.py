"""The root's row in a table of nodes and parents, which has a mark in place of a parent.

A parent without a row of its own is either such a mark or a real node, as sites may be called 0,
NA or -1. A row is an edge unless the table shows that it is not: by its headings, or by the want
of a length. Either choice changes the terminals, so a doubtful one gets a note.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from certify import InvalidInput
from insp.formats.reading import Reading
from insp.formats.tables import headings
from insp.formats.tables.cells import Names, Row, is_blank, is_number
from insp.formats.tables.columns import Chosen, Column

# Three kinds of mark, from those that nobody calls a site to those that are ordinary names.
_SIGN = re.compile(r"[\W_]*|\\N|#N/A|[<(](?:na|nan|null|none|nil)[>)]", re.I)
_VOID = re.compile(r"-\d+(?:[.,]0*)?|n/?a|nan|null|none|nil", re.I)
_WORD = re.compile(r"0|root|top|false|undefined|no[ _]parent", re.I)
_MINUS_ONE = re.compile(r"-1(?:[.,]0*)?")
_ZERO = re.compile(r"[-+]?(?:0++[.,]?0*+|[.,]0++)(?:[eE][-+]?\d++)?")


@dataclass
class _Top:
    """The rows whose parent has no row of its own."""

    rows: list[int]
    parent: str
    is_own_parent: bool
    parents: Column
    children: Column
    lengths: list[str]  # of all rows; none if the table has no lengths

    @property
    def is_headed(self) -> bool:
        """Tell whether a heading says that the column holds parents."""
        return headings.names_parent(self.parents.heading or "")

    @property
    def lists_nodes(self) -> bool:
        """Tell whether every node has a row, as under "id". Under "child", the root has none."""
        return self.is_headed and "child" not in headings.words(self.children.heading or "")

    @property
    def lists_edges(self) -> bool:
        """Tell whether the headings are those of two equal ends, such as "source, target"."""
        titles = [self.parents.heading or "", self.children.heading or ""]
        return not self.is_headed and all(map(headings.names_end, titles))

    @property
    def has_length(self) -> bool:
        return bool(self.lengths) and any(_is_real(self.lengths[i]) for i in self.rows)

    @property
    def is_lengthless(self) -> bool:
        """Tell whether these rows have no length or 0, in a table that has lengths."""
        return bool(self.lengths) and not self.has_length

    @property
    def has_blank_length(self) -> bool:
        return bool(self.lengths) and all(is_blank(self.lengths[i]) for i in self.rows)


def root_row(
    rows: Sequence[Row], chosen: Chosen, lengths: list[str], reading: Reading
) -> int | None:
    """Return the index of the row that holds the root and no edge, if there is one."""
    tops = list(_tops(chosen, lengths))
    if not tops:
        return None
    top = max(tops, key=lambda top: (_is_mark(top, reading), _may_be_mark(top.parent)))
    could_be_root = top.is_headed or top.is_own_parent or _may_be_mark(top.parent)
    is_asked = could_be_root and reading.options.root_parent is not None
    if is_asked:
        reading.record.used.add("root_parent")
        is_mark = reading.options.root_parent == "mark"
    else:
        is_mark = _is_mark(top, reading)
    if not is_mark:
        if not is_asked:
            _mention_node(top, f"line {rows[top.rows[0]].line}", reading)
        return None
    _mention_root(top, rows, is_asked, reading)
    return top.rows[0]


def _mention_root(top: _Top, rows: Sequence[Row], is_asked: bool, reading: Reading) -> None:
    """Say that the root's row is skipped, or refuse a table with several."""
    place = f"line {rows[top.rows[0]].line}"
    is_doubtful = bool(top.parent) and not top.is_own_parent and not is_asked
    remedy = f"; if {top.parent!r} is a node, give --root-parent node" if is_doubtful else ""
    if len(top.rows) > 1:
        second = f"line {rows[top.rows[1]].line}"
        raise InvalidInput(f"{second}: a second root, after that of {place}{remedy}")
    unused = f", so its length {top.lengths[top.rows[0]]} is not used" if top.has_length else ""
    reading.notify(f"{place} is skipped as the root, which has no edge above it{unused}{remedy}")


def _mention_node(top: _Top, place: str, reading: Reading) -> None:
    """Say that the parent is read as a node, if the table leaves room for doubt."""
    looks_marked = _may_be_mark(top.parent)
    if len(top.rows) > 1:
        if top.is_headed and _is_void(top.parent):
            reading.notify(f"{place}: {top.parent!r} is read as a node, and not as a root's mark")
        return
    remedy = "if it only marks the root, give --root-parent mark"
    if _needs_a_length(top, reading) and (top.is_headed or looks_marked):
        raise InvalidInput(
            f"{place}: the edge to {top.parent!r} has no length; --default-length L fills in "
            f"missing ones, or {remedy}"
        )
    is_plain_edge = top.lists_edges or (top.parent == "0" and _is_numbered(top))
    if top.is_headed or (looks_marked and (top.is_lengthless or not is_plain_edge)):
        reading.notify(f"{place}: {top.parent!r} is read as a node, and so as a terminal; {remedy}")


def _tops(chosen: Chosen, lengths: list[str]) -> Iterator[_Top]:
    """Yield a top for each column that may hold parents: the one so headed, or else either."""
    orders = [(chosen.u, chosen.v), (chosen.v, chosen.u)]
    headed = [order for order in orders if headings.names_parent(order[0].heading or "")]
    if all(map(is_blank, lengths)):
        lengths = []
    for above, below in headed or orders:
        if not headed and len(set(below.cells)) < len(below.cells):
            continue  # a child has only one row
        parents = [Names.key(cell) for cell in above.cells]
        children = [Names.key(cell) for cell in below.cells]
        nodes = set(children)
        rows = [
            i
            for i, (parent, child) in enumerate(zip(parents, children, strict=True))
            if child and (parent == child or parent not in nodes)
        ]
        if headed:  # prefer the rows whose parent looks most like a mark
            certain = [i for i in rows if parents[i] in ("", children[i])]
            rows = certain or [i for i in rows if _is_void(parents[i])] or rows
        if rows and (headed or len({parents[i] for i in rows}) == 1):
            parent = parents[rows[0]]
            yield _Top(rows, parent, parent == children[rows[0]], above, below, lengths)


def _is_real(length: str) -> bool:
    """Tell whether a length is neither missing nor 0."""
    return not (is_blank(length) or _ZERO.fullmatch(length))


def _is_void(parent: str) -> bool:
    """Tell whether the parent is a sign or a word for nothing, such as -, NA or -1."""
    return bool(_SIGN.fullmatch(parent) or _VOID.fullmatch(parent))


def _may_be_mark(parent: str) -> bool:
    return _is_void(parent) or bool(_WORD.fullmatch(parent))


def _is_numbered(top: _Top) -> bool:
    return any(map(is_number, top.children.cells))


def _needs_a_length(top: _Top, reading: Reading) -> bool:
    """Tell whether the rows could not be read as edges, for want of a length."""
    return top.has_blank_length and not reading.has_default_length


def _is_mark(top: _Top, reading: Reading) -> bool:
    """Tell whether the parent only marks the root."""
    if top.is_own_parent or not top.parent:
        return top.is_headed or not top.has_length
    if len(top.rows) > 1:  # one node with its children, or the roots of several trees
        is_forest = top.lists_nodes or _needs_a_length(top, reading)
        return is_forest and top.is_lengthless and _is_void(top.parent)
    if top.has_length:
        return _is_mark_despite_length(top)
    if not top.is_headed:
        return _is_mark_without_heading(top, reading)
    if top.parent == "0":
        return top.lists_nodes or top.is_lengthless
    return _is_void(top.parent)


def _is_mark_despite_length(top: _Top) -> bool:
    """Tell whether the length is one above the root, as phylogenies have, and no edge."""
    if _SIGN.fullmatch(top.parent):
        return top.is_headed
    if _MINUS_ONE.fullmatch(top.parent):
        counts_down = any(name.startswith("-") for name in top.children.cells)
        return top.lists_nodes and not counts_down
    return top.lists_nodes and is_blank(top.parent)


def _is_mark_without_heading(top: _Top, reading: Reading) -> bool:
    """Tell whether a table that names no parents has a root's row all the same."""
    if not (top.is_lengthless and _is_void(top.parent)):
        return False
    if _SIGN.fullmatch(top.parent) or _needs_a_length(top, reading):
        return True
    # A list of nodes has each node first, and its parent after it.
    return not top.lists_edges and top.children.number < top.parents.number
