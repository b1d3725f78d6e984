"""An instance and an answer as a picture: the tree on the left, the links as arcs on the right.

Each terminal has a row of its own, which both halves share. Depth is drawn in steps, not to scale,
so that short edges stay readable. Detail is dropped as the instance grows.
"""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import cos, pi, sin
from textwrap import fill
from typing import TYPE_CHECKING, Any

from certify import Instance, InvalidInput, Realization, Report
from certify.links import summed
from certify.numbers import Number, show
from certify.problem import Link
from insp import theory
from insp.reports.evidence import plural, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, FAINT, JOIN, LINK, FAULT = "#24292f", "#8c959f", "#0b8a6a", "#2f6fbf", "#d1242f"
LABELLED = 64  # rows up to which edges and links carry numbers
NAMED = 160  # rows up to which terminals are named
MAX_NODES = 50_000
_FONT = 9


@dataclass
class _Layout:
    parent: dict[str, str]
    x: dict[str, int]  # 0 at the rows' end, and negative towards the root
    y: dict[str, float]
    rows: list[str]


def render(
    instance: Instance,
    answer: Realization | None,
    report: Report | None,
    kind: str,
    fractional: bool = False,
) -> bytes:
    """The picture as "svg" or "png"."""
    try:
        import matplotlib
        from matplotlib.figure import Figure
    except ImportError:
        raise InvalidInput("pictures need matplotlib: install insp with its 'draw' extra") from None
    if not instance.tree or len(instance.tree) >= MAX_NODES:
        raise InvalidInput(f"a picture takes a tree of 2 to {MAX_NODES:,} nodes")

    layout = _lay_out(instance)
    rows = len(layout.rows)
    labels = {name: _short(name) for name in layout.rows if rows <= NAMED}
    widest = max(len(_figure(length)) for _, _, length in instance.tree)
    needs = max((len(_figure(required)) for _, _, required in instance.requirements), default=1)
    overloaded = report is not None and report.fault == "suboptimal"
    widest = max(widest, 2 * needs + 5 if overloaded else needs + 3)
    step = 0.12 + 0.068 * widest if rows <= LABELLED else 0.3
    widths = [min(26 if rows <= LABELLED else 7, max(2.2, -step * min(layout.x.values())))]
    widths.append(0.3 + 0.085 * max(map(len, labels.values()), default=0))
    widths.append(min(5.5, 1.6 + rows / 7))
    height = min(22, rows * (0.5 if rows < 12 else 0.34 if rows <= LABELLED else 0.14))

    # Names are text: never mathematics, and in an SVG left to the viewer's fonts.
    style: Any = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "insp"}
    with matplotlib.rc_context(style | {"font.size": _FONT}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(sum(widths), height))
        spacing = {"wspace": 0, "left": 0, "right": 1, "bottom": 0, "top": 1}
        left, middle, right = figure.subplots(1, 3, width_ratios=widths, gridspec_kw=spacing)
        for axes in (left, middle, right):
            axes.set_axis_off()
            axes.set_ylim(rows - 0.5, -0.7)
        found = (report.witness if report is not None else None) or {}
        side = set(found.get("side", ()))
        _draw_tree(left, instance, layout, found.get("edges", []), side, fractional)
        for name, label in labels.items():
            colour = FAULT if name in side else INK if name in instance.terminals else FAINT
            weight = "bold" if name in found.get("pair", ()) else "normal"
            middle.text(0.06, layout.y[name], label, va="center", color=colour, weight=weight)
        if answer is None:
            _draw_arcs(right, list(instance.requirements), [], layout, side, None)
        else:
            _draw_arcs(right, summed(answer), instance.existing, layout, side, found.get("link"))
        _caption(left, instance, answer, report, sum(widths))
        output = io.BytesIO()
        undated = {"Date": None, "Creator": None, "Type": None, "Format": None}
        metadata = undated if kind == "svg" else {"Software": None}
        figure.savefig(
            output, format=kind, dpi=130, bbox_inches="tight", pad_inches=0.15, metadata=metadata
        )
    return output.getvalue()


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= 28 else text[:27] + "…"


def _figure(number: Number) -> str:
    text = show(number)
    return (
        text
        if len(text) <= (11 if number.denominator == 1 else 8)
        else f"≈{Decimal(number.numerator) / number.denominator:.4g}"
    )


def _lay_out(instance: Instance) -> _Layout:
    """Hang the tree from its centre, which makes it as shallow as it can be."""
    around: dict[str, list[str]] = {}
    for u, v, _ in instance.tree:
        around.setdefault(u, []).append(v)
        around.setdefault(v, []).append(u)
    degree = {node: len(others) for node, others in around.items()}
    peeled = [node for node in around if degree[node] == 1]
    for node in peeled:
        for other in around[node]:
            degree[other] -= 1
            if degree[other] == 1:
                peeled.append(other)

    terminals, parent, order = set(instance.terminals), {peeled[-1]: peeled[-1]}, []
    stack = [peeled[-1]]
    while stack:
        order.append(node := stack.pop())
        below = [other for other in reversed(around[node]) if other not in parent]
        parent |= dict.fromkeys(below, node)
        stack += below
    rows = [node for node in order if node in terminals or len(around[node]) == 1]
    layout = _Layout(parent, {}, {node: row for row, node in enumerate(rows)}, rows)
    for node in reversed(order):
        below = [other for other in around[node] if other != parent[node]]
        layout.x[node] = min((layout.x[other] - 1 for other in below), default=0)
        if node not in layout.y:
            layout.y[node] = (layout.y[below[0]] + layout.y[below[-1]]) / 2
    return layout


def _draw_tree(
    axes: "Axes",
    instance: Instance,
    layout: _Layout,
    overloaded: list[dict[str, Any]],
    side: set[str],
    fractional: bool,
) -> None:
    from matplotlib.collections import LineCollection

    x, y, detailed = layout.x, layout.y, len(layout.rows) <= LABELLED
    largest = theory.cut_requirements(instance)
    join = set() if fractional or instance.existing else set(theory.shortest_join(instance))
    loads = {frozenset(edge["edge"]): edge["load"] for edge in overloaded}
    lines: dict[str, list[list[tuple[float, float]]]] = {FAINT: [], JOIN: [], FAULT: []}
    for u, v, length in instance.tree:
        above, below = (u, v) if layout.parent[v] == u else (v, u)
        load = loads.get(frozenset((u, v)))
        colour = FAULT if load is not None else JOIN if (u, v) in join else FAINT
        lines[FAINT].append([(x[above], y[above]), (x[above], y[below])])
        lines[colour].append([(x[above], y[below]), (x[below], y[below])])
        if detailed:
            need = _figure(largest[u, v]) + "+1" * ((u, v) in join)
            need += "" if load is None else f" < {_figure(load)}"
            for text, shift, align, tint in (
                (need, 2, "bottom", INK if colour == FAINT else colour),
                (_figure(length), -2.5, "top", FAINT),
            ):
                axes.annotate(
                    text,
                    (x[above], y[below]),
                    (5, shift),
                    textcoords="offset points",
                    va=align,
                    color=tint,
                    size=_FONT - (1 if shift > 0 else 2),
                )
    thin = 1.2 if len(layout.rows) <= NAMED else 0.4
    for colour, segments in lines.items():
        width = thin if colour == FAINT else 2.2 * thin
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=width))
    terminals = instance.terminals
    leaders = [[(x[name], y[name]), (0, y[name])] for name in terminals if x[name]]
    axes.add_collection(LineCollection(leaders, colors=FAINT, linewidths=0.5, linestyles=":"))
    dots = [FAULT if name in side else INK for name in terminals]
    places = [x[name] for name in terminals], [y[name] for name in terminals]
    axes.scatter(*places, s=20 * thin**2, c=dots, linewidths=0, zorder=3, clip_on=False)
    axes.set_xlim(min(x.values()) - 0.03, 0.03)


def _draw_arcs(
    axes: "Axes",
    links: Sequence[Link],
    existing: Sequence[Link],
    layout: _Layout,
    side: set[str],
    culprit: list[str] | None,
) -> None:
    from matplotlib.collections import LineCollection

    rows = {name: row for row, name in enumerate(layout.rows)}
    drawn = [
        (
            *sorted((rows[u], rows[v])),
            count,
            free,
            (u in side) != (v in side) or {u, v} == set(culprit or ()),
        )
        for free, group in ((False, links), (True, existing))
        for u, v, count in group
        if count and u in rows and v in rows
    ]
    drawn = sorted(drawn, key=lambda arc: (arc[4], arc[2]))[-20_000:]
    longest = max((bottom - top for top, bottom, *_ in drawn), default=1)
    numbered = len(rows) <= LABELLED and len(drawn) <= 150
    curves, colours, taken = [], [], list[tuple[float, float]]()
    for top, bottom, count, free, wrong in drawn:
        reach, middle = (
            ((bottom - top) / longest) ** 0.6 * (1.06 if free else 1),
            (top + bottom) / 2,
        )
        angles = [pi * i / 32 for i in range(33)]
        curve = [(reach * sin(a), middle - (middle - top) * cos(a)) for a in angles]
        curves.append(curve)
        colours.append(FAULT if wrong else FAINT if free else LINK)
        if numbered:  # at the point of the arc that is clear of the numbers so far
            room = 0.02 + 0.016 * len(_figure(count))
            spots = (curve[i] for i in (16, 13, 19, 10, 22, 8, 24))
            clear = (
                p
                for p in spots
                if all(abs(p[0] - a) > room or abs(p[1] - b) > 0.45 for a, b in taken)
            )
            taken.append(next(clear, curve[16]))
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
            text = _figure(count)
            axes.text(
                *taken[-1],
                text,
                ha="center",
                va="center",
                color=colours[-1],
                size=_FONT - 1,
                bbox=box,
            )
    width = 1.1 if numbered else 0.4
    widths = [width * (2 if colour == FAULT else 1) for colour in colours]
    axes.add_collection(LineCollection(curves, colors=colours, linewidths=widths, alpha=0.85))
    axes.set_xlim(0, 1.12)


def _caption(
    axes: "Axes",
    instance: Instance,
    answer: Realization | None,
    report: Report | None,
    inches: float,
) -> None:
    title, colour = plural(len(instance.terminals), "terminal"), INK
    key = "Tree: R(e) above each edge, its length below; the join is green. "
    key += "Arcs: requirements." if answer is None else "Arcs: links."
    key += " Existing links are grey." * bool(answer and instance.existing)
    if report is not None:
        title = f"{report.fault or report.verdict}: {report.message}"
        colour = FAULT if report.fault else INK
        key += {
            "infeasible": " Red: one side of the cut, and the links across it.",
            "suboptimal": " Red: overloaded edges, with their load after the <.",
        }.get(report.fault or "", "")
    width = max(60, int(inches * 12))
    for text, place, shift, align, tint, size in (
        (fill(printable(title)[:300], width), 1, 8, "bottom", colour, _FONT + 1),
        (fill(key, int(width * 1.25)), 0, -8, "top", "#57606a", _FONT - 1),
    ):
        axes.annotate(
            text,
            (0, place),
            (0, shift),
            xycoords="axes fraction",
            textcoords="offset points",
            va=align,
            color=tint,
            size=size,
        )
