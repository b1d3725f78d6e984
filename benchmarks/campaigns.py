"""How whole campaigns scale with processes and with length.

python -m benchmarks.campaigns [jobs] [memory]
"""

import json
import os
import subprocess
import sys


def fuzz(options: str) -> tuple[int, float]:
    """The cases run, and the peak memory in MB."""
    command = [sys.executable, "-m", "insp", "fuzz", "--seed", "1", "--json", *options.split()]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    summary = json.load(process.stdout)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, summary
    return summary["cases"], usage.ru_maxrss / 1000


def jobs() -> None:
    one, two = (fuzz(f"--time 30 --jobs {count}")[0] for count in (1, 2))
    print(f"in 30 s, one job runs {one:,} cases and two run {two:,}: {two / one:.2f} times")


def memory() -> None:
    short, long = (fuzz(f"--examples {count}")[1] for count in (10_000, 100_000))
    print(f"10,000 cases take {short:.0f} MB and 100,000 take {long:.0f}: {long / short:.2f} times")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["jobs", "memory"]:
        {"jobs": jobs, "memory": memory}[name]()
