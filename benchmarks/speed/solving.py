"""How long our solvers take: inside the condition, in the decided classes, and by the ILP."""

import subprocess
import sys
import tracemalloc
from collections import Counter
from dataclasses import replace
from functools import partial
from random import Random
from statistics import mean, median
from time import perf_counter

from benchmarks import families
from benchmarks.common import header, row, scaled
from benchmarks.speed.clock import timed
from certify.report import UNPROVED
from insp.cases.batches import drawn
from insp.solvers import direct
from insp.solving import solve_and_report
from strategies.limits import Limits

LOW_VALUES = {"A": [0], "B": [1], "C": [0, 1]}  # the requirements that each theorem allows below 2
# Prints its own peak memory in kB. The peak that a parent reads would include the parent's.
WHOLE_PROCESS = """
import sys, insp
from benchmarks import families
insp.solve(families.instance(sys.argv[1], int(sys.argv[2]), "2..10^18", "sparse"), check=False)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def solve(options):
    """Print the time and the memory of ``direct``, and how they grow with ten times the size."""
    sizes = scaled(10_000, options), scaled(100_000, options)
    times_small = f"Times {sizes[0]:,}"
    header("Tree", f"{sizes[1]:,}", times_small, "Peak memory", times_small, "Whole process")
    for shape in families.SHAPES:
        small, large = (families.instance(shape, size, "2..10^18", "sparse") for size in sizes)
        small_times = []
        large_times = []
        for _ in range(3):  # in turns and for equally long, as the machine's speed drifts
            small_times += [timed(partial(direct.solve, small)) for _ in range(10)]
            large_times.append(timed(partial(direct.solve, large)))
        seconds = mean(large_times)
        peak = _peak_megabytes(large)
        command = [sys.executable, "-c", WHOLE_PROCESS, shape, str(sizes[1])]
        whole = int(subprocess.check_output(command)) / 1000
        time_cells = f"{seconds:.1f} s", f"{seconds / mean(small_times):.1f}"
        memory_cells = f"{peak:.0f} MB", f"{peak / _peak_megabytes(small):.1f}", f"{whole:.0f} MB"
        row(shape, *time_cells, *memory_cells)


def _peak_megabytes(instance):
    """Return the most memory that ``direct`` allocates."""
    tracemalloc.start()
    direct.solve(instance)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def _seconds_to_solve(instance, grounds):
    """Return the time to solve and certify an instance, which these grounds must decide."""

    def work():
        _, report = solve_and_report(instance)
        assert (report.verdict, report.grounds) == ("optimal", grounds)

    return timed(work)


def _lowered(instance, values):
    """Return an instance in which a third of the requirements have fallen to one of the values."""
    random = Random(0)
    pairs = [
        (u, v, random.choice(values) if random.random() < 1 / 3 else r)
        for u, v, r in instance.requirements
    ]
    return replace(instance, requirements=pairs)


def classes(options):
    """Time an instance of each decided class, beside the one that it was lowered from."""
    for shape, theorems in (("binary", "AB"), ("star", "C")):
        base = families.instance(shape, scaled(100_000, options), "2..100", "sparse")
        inside = _seconds_to_solve(base, "Theorem 2.4")
        for name in theorems:
            seconds = _seconds_to_solve(_lowered(base, LOW_VALUES[name]), f"Theorem {name}")
            print(f"{name}: {seconds:.1f} s, {seconds / inside:.2f} times {inside:.1f}", flush=True)


def augment(options):
    """Time stars with existing links, whose counts reach about a third of the requirements."""
    size = scaled(200, options)
    random = Random(0)
    for values, most in (("all 3", 1), ("2..100", 30), ("2..10^18", 3 * 10**17)):
        base = families.instance("star", size, values, "sparse")
        for count in (size, 3 * size):
            links = [
                (*random.sample(base.terminals, 2), random.randint(1, most)) for _ in range(count)
            ]
            seconds = _seconds_to_solve(replace(base, existing=links), "Frank's theorem")
            print(f"{values}, {count} existing links: {seconds:.1f} s", flush=True)


def ilp(options):
    """Time drawn instances of 20 terminals, outside the condition and with existing links."""
    for kind in ("outside", "existing"):
        limits = Limits(
            min_terminals=20, max_terminals=20, max_requirement=9, max_length=100, **{kind: True}
        )
        times = []
        verdicts = Counter()
        for batch in drawn(limits, 0, scaled(40, options)):
            for instance in batch.instances():
                start = perf_counter()
                _, report = solve_and_report(instance, time_limit=20 * options.scale)
                times.append(perf_counter() - start)
                verdicts["unproved" if report.grounds == UNPROVED else report.verdict] += 1
        slow = [seconds for seconds in times if seconds > 5]
        print(f"{kind}: {dict(verdicts)}, median {median(times):.2f} s, {len(slow)} over 5 s")
