"""This version's speed over another's. They take turns, as the machine's speed drifts."""

import json
from collections import Counter
from contextlib import ExitStack
from itertools import product
from statistics import geometric_mean, median
from subprocess import PIPE
from time import perf_counter

from benchmarks.common import header, row, scaled
from benchmarks.families import ANSWERS, DENSITIES, RANGES, SHAPES
from benchmarks.versions import children_seconds, versions

TARGETS = {"built in": [], "function": ["--solver", "insp:solve"]}
# Other load on the machine disturbs the first less, but only the second sees a process wait.
CLOCKS = {"processor": children_seconds, "wall clock": perf_counter}


def campaigns_and_certifying(options):
    """Compare whole campaigns, and certifying on the rows of ``speed certify``."""
    with _both(options) as both:
        if options.quick:
            _campaigns(both, scaled(500, options), turns=2)
            rows = product(SHAPES, [scaled(1000, options)], RANGES, ["sparse"])
            _certifying(both, rows, ANSWERS, turns=3)
        else:
            _campaigns(both, scaled(3000, options), turns=3)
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


def _campaign_seconds(version, target, cases, seed):
    """Run a campaign, and return its seconds by each of ``CLOCKS``."""
    before = {name: clock() for name, clock in CLOCKS.items()}
    done = version.insp("fuzz", *target, "--examples", cases, "--seed", seed)
    if done.returncode:
        raise SystemExit(f"{version.name} blames a right solver:\n{done.stdout}")
    return {name: clock() - before[name] for name, clock in CLOCKS.items()}


def _campaigns(both, cases, turns):
    """Print each version's cases a second, with a new seed in each turn.

    The time of a campaign of one case is taken off. That start depends on how a version is
    installed: a checkout may lack bytecode, and Hypothesis reads all of its source.
    """
    header("Campaign", "Seconds of", "Our cases a second", "Theirs", "Our speed over theirs")
    for title, target in TARGETS.items():
        for version in both:
            _campaign_seconds(version, target, 1, 0)  # this fills the caches in its folder
        seconds = {version: Counter() for version in both}
        for seed, version in product(range(1, turns + 1), both):
            seconds[version].update(_campaign_seconds(version, target, 1 + cases, seed))
            seconds[version].subtract(_campaign_seconds(version, target, 1, seed))
        for clock in CLOCKS:
            ours, theirs = (turns * cases / seconds[version][clock] for version in both)
            row(title, clock, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.2f}")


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
