"""Draw the plot of docs/benchmarks.md."""

from functools import partial

import matplotlib
from matplotlib.figure import Figure

from benchmarks.common import scaled
from benchmarks.speed.clock import certifying, solved, timed
from benchmarks.speed.peers import by_igraph, by_networkx
from insp.solvers import direct

SIZES = (300, 1000, 3000, 10_000, 30_000, 100_000)


def plot(options):
    """Write docs/growth.svg, with seconds against terminals."""
    lines = {}
    for full_size in SIZES:
        size = scaled(full_size, options)
        instance, best = solved("binary", size, "2..100", "sparse")
        # Each line, with the largest size that is worth waiting for.
        for name, largest, measure in (
            ("networkx", 1000, partial(by_networkx, best)),
            ("igraph", 3000, partial(by_igraph, best)),
            ("certify, padded", 30_000, partial(certifying, instance, best, "padded")),
            ("certify, optimal", max(SIZES), partial(certifying, instance, best, "optimal")),
            ("solve", max(SIZES), partial(timed, partial(direct.solve, instance))),
        ):
            if full_size <= largest:
                lines.setdefault(name, {})[size] = measure()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "insp"}):
        figure = Figure(figsize=(7, 4), layout="constrained")
        axes = figure.subplots()
        for name, points in lines.items():
            axes.loglog(list(points), list(points.values()), "o-", label=name, markersize=4)
        axes.set(xlabel="terminals", ylabel="seconds")
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
        figure.savefig("docs/growth.svg", metadata={"Date": None, "Creator": None})
