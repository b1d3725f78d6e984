"""The right half of a picture: links as arcs between the terminals' rows."""

from collections.abc import Iterator, Sequence
from math import cos, pi, sin
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.arithmetic import Number
from certify.problem import Link
from insp.reports.layout import FAINT, FAULT, FONT, LINK, Layout, Point, numeral

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_ARCS = 20_000  # more would only darken the picture, and enlarge its file
_MAX_NUMBERED = 150  # arcs; with more, their numbers cover each other
_SEGMENTS = 32  # of one curve
_TIP = _SEGMENTS // 2
_SPOTS = (_TIP, 13, 19, 10, 22, 8, 24)  # the points of a curve that may take its number
_NUMBER_HEIGHT = 0.45  # in rows


class _Arc(NamedTuple):
    """A link between two rows. Faults and large counts sort last: on top, and never dropped."""

    is_blamed: bool
    links: Number
    is_existing: bool
    top: int
    bottom: int


def draw_arcs(
    axes: "Axes",
    links: Sequence[Link],
    existing: Sequence[Link],
    layout: Layout,
    witness: dict[str, Any],
) -> None:
    """Draw new and existing links, in red where the witness blames them."""
    from matplotlib.collections import LineCollection

    arcs = sorted(_arcs(links, existing, layout, witness))[-_MAX_ARCS:]
    longest = max((arc.bottom - arc.top for arc in arcs), default=1)
    curves = [_curve(arc, longest) for arc in arcs]
    colours = [_colour(arc) for arc in arcs]
    is_numbered = layout.has_numbers and len(arcs) <= _MAX_NUMBERED
    width = 1.1 if is_numbered else 0.4
    widths = [2 * width if arc.is_blamed else width for arc in arcs]
    axes.add_collection(LineCollection(curves, colors=colours, linewidths=widths, alpha=0.85))
    axes.set_xlim(0, 1.12)  # the longest arc reaches 1, and its number needs room
    if is_numbered:
        _write_counts(axes, arcs, curves)


def _arcs(
    links: Sequence[Link], existing: Sequence[Link], layout: Layout, witness: dict[str, Any]
) -> Iterator[_Arc]:
    """Yield an arc for each link whose ends both have a row."""
    row_of = {name: row for row, name in enumerate(layout.rows)}
    side = set(witness.get("side", ()))
    blamed_link = set(witness.get("link", ()))
    for is_existing, group in ((False, links), (True, existing)):
        for u, v, count in group:
            if count and u in row_of and v in row_of:
                crosses_cut = (u in side) != (v in side)
                top, bottom = sorted((row_of[u], row_of[v]))
                yield _Arc(crosses_cut or {u, v} == blamed_link, count, is_existing, top, bottom)


def _colour(arc: _Arc) -> str:
    if arc.is_blamed:
        return FAULT
    return FAINT if arc.is_existing else LINK


def _curve(arc: _Arc, longest: int) -> list[Point]:
    """Return the points of half an ellipse between the arc's rows."""
    span = arc.bottom - arc.top
    reach = (span / longest) ** 0.6  # a power below 1 keeps short arcs from lying flat
    if arc.is_existing:
        reach *= 1.06  # so that it shows beside a new link between the same rows
    radius = span / 2
    angles = (pi * i / _SEGMENTS for i in range(_SEGMENTS + 1))
    return [(reach * sin(angle), arc.top + radius * (1 - cos(angle))) for angle in angles]


def _write_counts(axes: "Axes", arcs: list[_Arc], curves: list[list[Point]]) -> None:
    """Write on each arc its number of links."""
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    taken: list[Point] = []
    for arc, curve in zip(arcs, curves, strict=True):
        text = numeral(arc.links)
        text_width = 0.02 + 0.016 * len(text)
        x, y = _clear_spot(curve, text_width, taken)
        taken.append((x, y))
        axes.text(x, y, text, ha="center", va="center", c=_colour(arc), size=FONT - 1, bbox=box)


def _clear_spot(curve: list[Point], width: float, taken: list[Point]) -> Point:
    """Return the spot nearest to the tip that is clear of the numbers so far, or else the tip."""
    for spot in _SPOTS:
        x, y = curve[spot]
        if all(abs(x - a) > width or abs(y - b) > _NUMBER_HEIGHT for a, b in taken):
            return x, y
    return curve[_TIP]
