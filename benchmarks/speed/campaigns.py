"""How whole campaigns scale with processes and with length.

Keep this module's imports light: the peak memory of a child process is at least its parent's.
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from benchmarks.common import scaled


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
