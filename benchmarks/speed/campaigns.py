"""How whole campaigns scale with processes and with length, and compare with a plain harness."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.common import header, row, scaled
from benchmarks.speed import plain
from benchmarks.speed.clock import timed
from insp.campaign import loop
from insp.campaign.plan import Plan
from insp.targets.target import Target
from strategies.limits import Limits

PLAIN_SHARE = 10  # the plain harness is slow, so it runs one case for so many of ours


def _fuzz(flags):
    """Run a campaign that finds nothing. Return its cases, and its peak memory in MB."""
    command = [sys.executable, "-m", "insp", "fuzz", "--seed", "1", "--json", *shlex.split(flags)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    summary = json.load(process.stdout)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, summary
    return summary["cases"], usage.ru_maxrss / 1000


def _cases(flags):
    """Run a campaign that finds nothing, and return its cases."""
    cases, _ = _fuzz(flags)
    return cases


def beside_plain_harness(options):
    """Print cases a second. The harnesses take turns, after both have done their imports."""
    limits = Limits(max_terminals=7, max_requirement=100, max_length=100)
    cases = scaled(2000, options)
    turns = 8
    plain.fuzz(20)
    loop.run(Plan(Target(), limits, seed=0, examples=20))
    seconds = {"plain": 0.0, "insp": 0.0, "--no-ilp": 0.0}
    for seed in range(turns):
        seconds["plain"] += timed(partial(plain.fuzz, cases // PLAIN_SHARE)) * PLAIN_SHARE
        for name, no_ilp in (("insp", False), ("--no-ilp", True)):
            summary = loop.run(Plan(Target(no_ilp=no_ilp), limits, seed=seed, examples=cases))
            assert summary.tally.ilp_checked == (0 if no_ilp else cases)
            seconds[name] += summary.seconds
    header("Harness", "Cases a second", "Times the plain one")
    for name, total in seconds.items():
        row(name, f"{turns * cases / total:.0f}", f"{seconds['plain'] / total:.1f}")


def jobs(options):
    """Compare two jobs with one. Two separate campaigns show what the machine can give."""
    flags = f"--time {6 * options.scale:g}"
    one = 0
    two = 0
    apart = 0
    with ThreadPoolExecutor() as pool:
        for _ in range(5):  # in turns, as the machine's speed drifts
            one += _cases(flags)
            two += _cases(f"{flags} --jobs 2")
            apart += sum(pool.map(_cases, [flags, flags]))
    print(f"one job runs {one:,} cases and two run {two:,}: {two / one:.2f} times")
    print(f"two separate campaigns at once run {apart:,}: {apart / one:.2f} times")


def memory(options):
    """Print the peak memory of a campaign, and of one that is ten times as long."""
    for cases in (scaled(10_000, options), scaled(100_000, options)):
        _, peak = _fuzz(f"--examples {cases}")
        print(f"{cases:,} cases take {peak:.0f} MB", flush=True)


def persistent(options):
    """Compare the Python example as a function, as a lasting command, and started for each case."""
    command = f"--command '{sys.executable} examples/solver.py'"
    ways = {
        "function": "--solver benchmarks.speed.example:solve --no-coverage",
        "persistent": f"{command} --persistent",
        "command": command,
    }
    totals = dict.fromkeys(ways, 0)
    for _ in range(3):  # in turns, as the machine's speed drifts
        for way, flags in ways.items():
            totals[way] += _cases(f"--time {3 * options.scale:g} {flags}")
    for way, cases in totals.items():
        print(f"{way}: {cases:,} cases, {cases / totals['function']:.0%} of the function's")
