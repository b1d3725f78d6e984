"""The ILP: how long it takes at 20 terminals, outside the condition and with existing links.

python -m benchmarks.outside
"""

from collections import Counter
from statistics import median
from time import perf_counter

from certify.report import UNPROVED
from insp.cases.batches import drawn
from insp.solving import solve_and_report
from strategies.limits import Limits


def twenty_terminals() -> None:
    for kind in ("outside", "existing"):
        limits = Limits(
            min_terminals=20, max_terminals=20, max_requirement=9, max_length=100, **{kind: True}
        )
        times, verdicts = [], Counter()
        for instance in (i for batch in drawn(limits, 0, 40) for i in batch.instances()):
            start = perf_counter()
            report = solve_and_report(instance, time_limit=20)[1]
            verdicts["unproved" if report.grounds == UNPROVED else report.verdict] += 1
            times.append(perf_counter() - start)
        slow = sum(seconds > 5 for seconds in times)
        print(f"{kind}: {dict(verdicts)}, median {median(times):.2f} s, {slow} over 5 s")


if __name__ == "__main__":
    twenty_terminals()
