"""This version's speed over another's. They take turns, as the machine's speed drifts."""

import json
from contextlib import ExitStack
from itertools import product
from statistics import geometric_mean, median
from subprocess import PIPE

from benchmarks.common import header, row, scaled
from benchmarks.families import ANSWERS, DENSITIES, RANGES, SHAPES
from benchmarks.versions import versions

TARGETS = {"built in": [], "function": ["--solver", "insp:solve"]}


def campaigns_and_certifying(options):
    """Compare whole campaigns, and certifying on the rows of ``speed certify``."""
    with _both(options) as both:
        if options.quick:
            _campaigns(both, seconds=3 * options.scale, turns=2)
            rows = product(SHAPES, [scaled(1000, options)], RANGES, ["sparse"])
            _certifying(both, rows, ANSWERS, turns=3)
        else:
            _campaigns(both, seconds=4 * options.scale, turns=3)
            rows = product(SHAPES, [scaled(3000, options)], RANGES, DENSITIES)
            _certifying(both, rows, ANSWERS, turns=7)


def large(options):
    """Compare the rows of ``speed scale``, but for padded answers, which end at a time limit."""
    rows = product(["binary"], [scaled(100_000, options)], RANGES, DENSITIES)
    with _both(options) as both:
        _certifying(both, rows, ("optimal", "infeasible"), turns=3)


def _both(options):
    """Return the context of the two versions."""
    if not options.beside:
        raise SystemExit("name the other version with --beside FOLDER, or choose another part")
    return versions(options.beside)


def _campaigns(both, seconds, turns):
    """Print the cases that each version runs in the same time, with a new seed in each turn."""
    header("Campaign", "Our cases", "Theirs", "Our speed over theirs")
    for title, target in TARGETS.items():
        cases = dict.fromkeys(both, 0)
        for seed, version in product(range(1, turns + 1), both):
            done = version.insp("fuzz", *target, "--time", seconds, "--seed", seed, "--json")
            if done.returncode:
                raise SystemExit(f"{version.name} blames a right solver:\n{done.stdout}")
            cases[version] += json.loads(done.stdout)["cases"]
        ours, theirs = cases.values()
        row(title, f"{ours:,}", f"{theirs:,}", f"{ours / theirs:.2f}")


def _certifying(both, rows, kinds, turns):
    """Print the median ratio of several turns, for each row and each kind of answer."""
    header("Certifying: our speed over theirs", *kinds)
    ratios = {kind: [] for kind in kinds}
    with ExitStack() as stack:
        clocks = [version.start("benchmarks.speed.clock", stdin=PIPE) for version in both]
        ours, theirs = map(stack.enter_context, clocks)
        for family in rows:
            for kind in kinds:
                task = json.dumps([*family, kind])
                each = [_seconds(theirs, task) / _seconds(ours, task) for _ in range(turns)]
                ratios[kind].append(median(each))
            row(", ".join(map(str, family)), *(f"{ratios[kind][-1]:.2f}" for kind in kinds))
    row("Geometric mean", *(f"{geometric_mean(ratios[kind]):.2f}" for kind in kinds))


def _seconds(clock, task):
    """Have a version's clock process time one task."""
    print(task, file=clock.stdin, flush=True)
    return float(clock.stdout.readline())
