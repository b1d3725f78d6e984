"""A heuristic's ratios against the size of the case, as SVG. Lengths are in pixels."""

from dataclasses import dataclass
from math import log

from insp.campaign.ratios import Ratios

_WIDTH = 640
_HEIGHT = 320
_MARGIN = 48  # below the plot; above it and to its right there is half as much
_LEFT = 80  # room for a label such as 1.23e+100

_INFINITE = 1e300  # a ratio that is as large may not fit a float, and is drawn at the top
_MAX_LINEAR = 20  # above this, a linear scale would squeeze the usual ratios into one line
# The axes reach at least so far, so that neither is empty.
_MIN_TOP = 1.1
_MIN_WIDEST = 3
# As many labels as fit.
_RATIO_STEPS = 4
_MAX_SIZE_LABELS = 13


@dataclass(frozen=True)
class _Scale:
    """Turns sizes from 0 to ``widest``, and ratios from 1 to ``top``, into coordinates."""

    widest: int
    top: float

    @property
    def is_logarithmic(self) -> bool:
        return self.top > _MAX_LINEAR

    def x(self, size: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - _MARGIN / 2) * size / self.widest, 1)

    def y(self, ratio: float) -> float:
        ratio = min(ratio, self.top)
        share = log(ratio) / log(self.top) if self.is_logarithmic else (ratio - 1) / (self.top - 1)
        return round(_HEIGHT - _MARGIN - (_HEIGHT - 1.5 * _MARGIN) * share, 1)


def plot(ratios: Ratios, promised: float) -> str:
    """Plot a dot for each drawn case, a line through the worst of each size, and the promise."""
    worst = {size: float(min(w.ratio, _INFINITE)) for size, w in sorted(ratios.by_size.items())}
    finite = [ratio for ratio in (*worst.values(), promised) if ratio < _INFINITE]
    scale = _Scale(widest=max([_MIN_WIDEST, *worst]), top=max([_MIN_TOP, *finite]))
    parts = _axes(scale)
    for size, ratio in ratios.points:
        centre = f'cx="{scale.x(size)}" cy="{scale.y(ratio)}"'
        parts.append(f'<circle {centre} r="2.5" fill="#0969da" opacity=".3"/>')
    line = " ".join(f"{scale.x(size)},{scale.y(ratio)}" for size, ratio in worst.items())
    parts.append(f'<polyline points="{line}" fill="none" stroke="#d1242f" stroke-width="2"/>')
    if promised < _INFINITE:
        path = f"M{scale.x(0)} {scale.y(promised)}H{scale.x(scale.widest)}"
        parts.append(f'<path d="{path}" stroke="#24292f" stroke-dasharray="5 4"/>')
    frame = f'width="{_WIDTH}" height="{_HEIGHT}" font-family="sans-serif" font-size="12"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(parts)}</svg>'


def _axes(scale: _Scale) -> list[str]:
    """Return the elements of both axes, with their labels and titles."""
    left = scale.x(0)
    bottom = scale.y(1)
    path = f"M{left} {scale.y(scale.top)}V{bottom}H{scale.x(scale.widest)}"
    parts = [f'<path d="{path}" fill="none" stroke="#57606a"/>']
    for step in range(_RATIO_STEPS + 1):
        share = step / _RATIO_STEPS
        ratio = scale.top**share if scale.is_logarithmic else 1 + (scale.top - 1) * share
        parts.append(_text(left - 6, scale.y(ratio) + 4, "end", f"{ratio:.3g}"))
    for size in range(0, scale.widest + 1, 1 + scale.widest // _MAX_SIZE_LABELS):
        parts.append(_text(scale.x(size), bottom + 18, "middle", str(size)))
    parts.append(_text(scale.x(scale.widest / 2), _HEIGHT - 8, "middle", "terminals"))
    parts.append(_text(left, 12, "middle", "cost / optimum"))
    return parts


def _text(x: float, y: float, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
