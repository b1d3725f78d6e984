"""An instance and an answer as a picture: the tree on the left, the links as arcs on the right.

Each terminal has a row of its own, which both halves share. Depth is drawn in steps, not to scale,
so that short edges stay readable. Detail is dropped as the instance grows.
"""

import io
import warnings
from textwrap import fill
from typing import TYPE_CHECKING, Any

from certify import Instance, InvalidInput, Realization, Report
from certify.links import summed
from insp.campaign.findings import Finding
from insp.evidence import plural, printable
from insp.formats import dimacs
from insp.reports.arcs import draw_arcs
from insp.reports.explanation import extra_loads
from insp.reports.layout import (
    FAINT,
    FAULT,
    FONT,
    INK,
    MAX_NAMED_INNER,
    Layout,
    lay_out,
    numeral,
    short_name,
)
from insp.reports.tree_drawing import draw_tree
from insp.targets.judge import checked

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_NODES = 50_000  # bounds the time to draw, and the size of the file
_MAX_HEIGHT = 22  # inches; beyond it, the rows move closer together
_MAX_TITLE = 300  # characters, as a crash's message may be of any length

_STYLE: Any = {
    "font.size": FONT,
    "text.parse_math": False,  # a name with dollar signs is no formula
    "svg.fonttype": "none",  # text stays text, in the viewer's fonts
    "svg.hashsalt": "insp",  # the same picture gets the same ids
}
_RED_MEANS = {
    "infeasible": " Red: one side of the cut, and the links across it.",
    "suboptimal": " Red: edges that carry too much, as needed < load.",
}


def of_finding(finding: Finding, kind: str) -> bytes:
    """Draw a finding's shrunk case and answer, with the names that its evidence uses."""
    target = finding.target()
    instance = finding.instance
    answer = finding.answer()
    if target.reads_text:
        instance, answer = dimacs.as_read(instance, answer)
    report = checked(target, instance, answer) if answer else None
    headline = None if answer else f"{finding.identity.fault}: {finding.message}"
    return render(instance, answer, report, kind, target.fractional, headline)


def render(
    instance: Instance,
    answer: Realization | None,
    report: Report | None,
    kind: str,
    fractional: bool = False,
    headline: str | None = None,
) -> bytes:
    """Return the picture as a file of the ``kind`` "svg" or "png".

    Without an answer, the arcs are the requirements. The title is the report's verdict, or else
    the headline.
    """
    try:
        import matplotlib
        from matplotlib.figure import Figure
    except ImportError:
        raise InvalidInput("pictures need matplotlib: install insp with its 'draw' extra") from None
    if not instance.tree or len(instance.tree) >= MAX_NODES:
        raise InvalidInput(f"a picture takes a tree of 2 to {MAX_NODES:,} nodes")

    if report is not None:
        answer = Realization(report.links)  # as judged, without the noise that a tolerance allows
    layout = lay_out(instance)
    witness = (report.witness if report is not None else None) or {}
    optimum = answer if report and report.verdict == "optimal" else None
    arcs = instance.requirements if answer is None else summed(answer.links)
    widths = _panel_widths(instance, layout, report)

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name may be in any script
        figure = Figure(figsize=(sum(widths), _height(layout)))
        left, middle, right = _panels(figure, widths, layout)
        draw_tree(left, instance, layout, witness, extra_loads(instance, optimum, fractional))
        if layout.has_names:
            _draw_names(middle, instance, layout, witness)
        draw_arcs(right, arcs, summed(instance.existing), layout, witness)
        title, colour = _title(instance, report, headline)
        _draw_captions(left, title, colour, _legend(instance, answer, report), sum(widths))
        return _saved(figure, kind)


def _panel_widths(instance: Instance, layout: Layout, report: Report | None) -> list[float]:
    """Return the widths of the tree, the names and the arcs, in inches.

    Text gets a margin and a share for each character. The bounds keep a panel from being a sliver,
    or too wide to view.
    """
    if layout.has_numbers:
        step = 0.12 + 0.068 * _longest_edge_label(instance, layout, report)
        widest_tree = 26
    else:
        step = 0.3
        widest_tree = 7
    depth = -min(layout.x.values())
    tree = min(widest_tree, max(2.2, step * depth))
    longest_name = max(len(short_name(name)) for name in layout.rows) if layout.has_names else 0
    names = 0.3 + 0.085 * longest_name
    arcs = min(5.5, 1.6 + len(layout.rows) / 7)
    return [tree, names, arcs]


def _longest_edge_label(instance: Instance, layout: Layout, report: Report | None) -> int:
    """Return how many characters may stand along one edge: its numbers and a node's name."""
    length = max(len(numeral(length)) for _, _, length in instance.tree)
    need = max((len(numeral(required)) for _, _, required in instance.requirements), default=1)
    if report is not None and report.fault == "suboptimal":
        need = 2 * need + 5  # as in "3 < 12"
    else:
        need += 3  # as in "3+1"
    longest = max(length, need)
    inner = layout.x.keys() - set(layout.rows)
    if len(inner) <= MAX_NAMED_INNER or report is not None:  # a report may blame any node
        longest += max((len(short_name(node)) for node in inner), default=0)
    return longest


def _height(layout: Layout) -> float:
    """Return the picture's height in inches. A row is higher if it has more to show."""
    rows = len(layout.rows)
    if rows < 12:  # a small picture can afford more room
        row_height = 0.5
    elif layout.has_numbers:
        row_height = 0.34
    else:
        row_height = 0.14
    return min(_MAX_HEIGHT, rows * row_height)


def _panels(figure: "Figure", widths: list[float], layout: Layout) -> list["Axes"]:
    """Fill the figure with bare panels side by side, in which the first row is at the top."""
    spacing = {"wspace": 0, "left": 0, "right": 1, "bottom": 0, "top": 1}
    panels = list(figure.subplots(1, len(widths), width_ratios=widths, gridspec_kw=spacing))
    for axes in panels:
        axes.set_axis_off()
        axes.set_ylim(len(layout.rows) - 0.5, -0.7)
    return panels


def _draw_names(axes: "Axes", instance: Instance, layout: Layout, witness: dict[str, Any]) -> None:
    """Name each row: in red on the witness's side of a cut, and in bold if it is of its pair."""
    side = set(witness.get("side", ()))
    for name in layout.rows:
        if name in side:
            colour = FAULT
        elif name in instance.terminals:
            colour = INK
        else:
            colour = FAINT
        weight = "bold" if name in witness.get("pair", ()) else "normal"
        axes.text(0.06, layout.y[name], short_name(name), va="center", color=colour, weight=weight)


def _title(instance: Instance, report: Report | None, headline: str | None) -> tuple[str, str]:
    """Return the title and its colour."""
    if report is not None:
        colour = FAULT if report.fault else INK
        return f"{report.fault or report.verdict}: {report.message}", colour
    if headline:
        return headline, FAULT
    return plural(len(instance.terminals), "terminal"), INK


def _legend(instance: Instance, answer: Realization | None, report: Report | None) -> str:
    """Return the sentences that say what the numbers, the arcs and the colours mean."""
    text = "Tree: R(e) above each edge, its length below; green where an optimum carries more. "
    text += "Arcs: requirements." if answer is None else "Arcs: links."
    if instance.existing:
        text += " Existing links are grey."
    if report is not None and report.fault:
        text += _RED_MEANS.get(report.fault, "")
    return text


def _draw_captions(axes: "Axes", title: str, colour: str, legend: str, inches: float) -> None:
    """Write the title above the picture and the legend below, each wrapped to its width."""
    title_columns = max(60, int(inches * 12))  # about 12 characters fit an inch
    legend_columns = int(title_columns * 1.25)  # its font is smaller
    title = fill(printable(title)[:_MAX_TITLE], title_columns)
    legend = fill(legend, legend_columns)
    placing: Any = {"xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(title, (0, 1), (0, 8), va="bottom", color=colour, size=FONT + 1, **placing)
    axes.annotate(legend, (0, 0), (0, -8), va="top", color="#57606a", size=FONT - 1, **placing)


def _saved(figure: "Figure", kind: str) -> bytes:
    """Return the figure's file. It has no date or version, so the same input gives the same."""
    omitted = ("Date", "Creator", "Type", "Format") if kind == "svg" else ("Software",)
    metadata = dict.fromkeys(omitted)
    output = io.BytesIO()
    figure.savefig(
        output, format=kind, dpi=130, bbox_inches="tight", pad_inches=0.15, metadata=metadata
    )
    return output.getvalue()
