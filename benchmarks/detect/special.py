"""Solvers for one class, and heuristics, each fuzzed as its user would."""

import json
from fractions import Fraction
from tempfile import TemporaryDirectory

from benchmarks.common import header, row, scaled
from benchmarks.versions import ROOT, versions
from tests.special import IS_IN

FLAGS = {"ones": "--max-requirement 1", "from-5": "--min-requirement 5"}  # the rest take --only
COMBINATIONS = [
    "binary+leaf-terminals+positive-lengths",
    "unit-cost+uniform",
    "node-cost+from-5",
    "connected+ones",
]
# The flags of each heuristic, and its true worst ratio at 8 terminals.
HEURISTICS = {"forest": ("", 7), "round_trip": ("--only uniform", Fraction(4, 3))}


def _fuzz(solver, flags):
    """Run a campaign, and return its summary."""
    with versions() as [ours], TemporaryDirectory() as out:
        done = ours.insp("fuzz", "--solver", solver, *flags.split(), "--json", "--out", out)
    return json.loads(done.stdout)


def classes(options):
    """Fuzz two solvers for each class: a right one, and one that errs from 5 terminals up."""
    header("Class", "Judged", "Findings", "Its bug is shrunk to")
    for names in [*IS_IN, *COMBINATIONS]:
        flags = " ".join(FLAGS.get(name, f"--only {name}") for name in names.split("+"))
        flags += f" --seed 1 --examples {scaled(2000, options)} --no-ilp --no-coverage"
        right = _fuzz(f"tests.special:right_{names}", flags)
        wrong = _fuzz(f"tests.special:wrong_{names}", f"{flags} --max-findings 1")
        sizes = [(finding["fault"], finding["terminals"]) for finding in wrong["findings"]]
        row(names, right["judged"], len(right["findings"]), sizes)


def ratios(options):
    """Print how near the search comes to the true worst ratio of each heuristic."""
    limits = f"--ratio inf --time {30 * options.scale:g} --min-terminals 8 --max-terminals 8"
    for name, (flags, true) in HEURISTICS.items():
        solver = f"{ROOT / 'examples' / 'heuristics.py'}:{name}"
        for seed in (1, 2):
            worst = Fraction(_fuzz(solver, f"{flags} {limits} --seed {seed}")["worst_ratio"])
            print(f"{name}, seed {seed}: {float(worst / true):.2%} of {true}", flush=True)
