"""The left half of a picture: the tree, with its numbers and its nodes. Sizes are in points."""

from typing import TYPE_CHECKING, Any

from certify import Instance
from certify.arithmetic import Number
from insp import theory
from insp.reports.layout import (
    FAINT,
    FAULT,
    FONT,
    INK,
    JOIN,
    MAX_NAMED_INNER,
    Layout,
    Point,
    numeral,
    short_name,
)
from insp.strategies import edits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_DETAILED_NODES = 128  # with more, large rings and names would hide the edges
_ABOVE_LINES = 3  # matplotlib's z-order for lines is 2


def draw_tree(
    axes: "Axes",
    instance: Instance,
    layout: Layout,
    witness: dict[str, Any],
    extra_loads: dict[theory.Edge, Number],
) -> None:
    """Draw the tree, in red where the witness blames it, and in green where it has extra load."""
    line_width = 1.2 if layout.has_names else 0.4
    _draw_edges(axes, instance, layout, witness, extra_loads, line_width)
    _draw_terminals(axes, instance, layout, set(witness.get("side", ())), line_width)
    axes.set_xlim(min(layout.x.values()) - 0.03, 0.03)

    degree = edits.degrees(instance.tree)
    rows = set(layout.rows)
    inner = [node for node in degree if node not in rows]
    is_detailed = len(degree) <= _MAX_DETAILED_NODES
    _draw_rings(axes, layout, [node for node in inner if degree[node] == 2], is_detailed)
    if is_detailed:
        _name_inner_nodes(axes, layout, inner, witness)


def _draw_edges(
    axes: "Axes",
    instance: Instance,
    layout: Layout,
    witness: dict[str, Any],
    extra_loads: dict[theory.Edge, Number],
    line_width: float,
) -> None:
    """Draw each edge as an elbow. Its level part takes the colour and the numbers."""
    from matplotlib.collections import LineCollection

    cut_requirement = theory.cut_requirements(instance)
    overloaded = {frozenset(edge["edge"]): edge for edge in witness.get("edges", ())}
    segments: dict[str, list[list[Point]]] = {FAINT: [], JOIN: [], FAULT: []}
    for u, v, length in instance.tree:
        need = numeral(cut_requirement[u, v]) if layout.has_numbers else ""
        colour = FAINT
        if fault := overloaded.get(frozenset((u, v))):
            need = f"{numeral(fault['needed'])} < {numeral(fault['load'])}"
            colour = FAULT
        elif (u, v) in extra_loads:
            need += f"+{numeral(extra_loads[u, v])}"
            colour = JOIN
        parent, child = (u, v) if layout.parent[v] == u else (v, u)
        corner = layout.x[parent], layout.y[child]
        segments[FAINT].append([layout.point(parent), corner])
        segments[colour].append([corner, layout.point(child)])
        if layout.has_numbers:
            _label_edge(axes, corner, need, numeral(length), INK if colour == FAINT else colour)
    for colour, lines in segments.items():
        width = line_width if colour == FAINT else 2.2 * line_width
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))


def _label_edge(axes: "Axes", corner: Point, need: str, length: str, colour: str) -> None:
    """Write an edge's requirement above it, and its length below."""
    offset: Any = {"textcoords": "offset points"}
    axes.annotate(need, corner, (5, 2), va="bottom", color=colour, size=FONT - 1, **offset)
    axes.annotate(length, corner, (5, -2.5), va="top", color=FAINT, size=FONT - 2, **offset)


def _draw_terminals(
    axes: "Axes", instance: Instance, layout: Layout, side: set[str], line_width: float
) -> None:
    """Draw a dot for each terminal, with a dotted line to its name if it is an inner node."""
    from matplotlib.collections import LineCollection

    terminals = instance.terminals
    leaders = [[layout.point(name), (0, layout.y[name])] for name in terminals if layout.x[name]]
    axes.add_collection(LineCollection(leaders, colors=FAINT, linewidths=0.5, linestyles=":"))
    axes.scatter(
        [layout.x[name] for name in terminals],
        [layout.y[name] for name in terminals],
        s=20 * line_width**2,
        c=[FAULT if name in side else INK for name in terminals],
        linewidths=0,
        zorder=_ABOVE_LINES,
        clip_on=False,
    )


def _draw_rings(axes: "Axes", layout: Layout, nodes: list[str], is_detailed: bool) -> None:
    """Ring the nodes of degree 2, which no branching shows."""
    axes.scatter(
        [layout.x[node] for node in nodes],
        [layout.y[node] for node in nodes],
        s=14 if is_detailed else 2,
        c="white",
        edgecolors=FAINT,
        linewidths=0.9,
        zorder=_ABOVE_LINES,
        clip_on=False,
        gid="bends",
    )


def _name_inner_nodes(
    axes: "Axes", layout: Layout, inner: list[str], witness: dict[str, Any]
) -> None:
    """Name all inner nodes if they are few, and otherwise those that the witness blames."""
    blamed = set(witness.get("link", ()))
    for edge in witness.get("edges", ()):
        blamed.update(edge["edge"])
    for node in inner:
        if node in blamed or len(inner) <= MAX_NAMED_INNER:
            axes.annotate(
                short_name(node),
                layout.point(node),
                (-4, 3),
                textcoords="offset points",
                ha="right",
                va="bottom",
                color=FAULT if node in blamed else FAINT,
                size=FONT - 1,
                style="italic",
            )
