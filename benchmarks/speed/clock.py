"""Time one piece of work. This uses only public names, so that any release of insp can run it.

As a program it reads lines of JSON, each the arguments of ``families.instance`` and a kind of
answer, and prints the seconds that certifying takes.
"""

import gc
import json
import signal
import sys
from functools import lru_cache
from time import perf_counter

import insp
from benchmarks import families
from certify import check

EXPECTED_FAULT = {"optimal": None, "padded": "suboptimal", "infeasible": "infeasible"}


def timed(work, limit=0):
    """Return the seconds that work takes. Python code is stopped at a limit, which is returned."""

    def stop(*signalled):
        raise TimeoutError

    gc.collect()
    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, limit)
    start = perf_counter()
    try:
        work()
    except TimeoutError:
        return limit
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return perf_counter() - start


def certifying(instance, best, kind, limit=0):
    """Return the seconds that it takes to certify one kind of answer, made from the best one."""
    answer = families.answer(instance, best, kind)

    def work():
        assert check(instance, answer).fault == EXPECTED_FAULT[kind]

    return timed(work, limit)


@lru_cache(maxsize=1)
def solved(shape, size, values, density):
    """Return an instance of ``families``, and its optimal answer."""
    instance = families.instance(shape, size, values, density)
    return instance, insp.solve(instance, check=False)


if __name__ == "__main__":
    for line in sys.stdin:
        *family, kind = json.loads(line)
        print(certifying(*solved(*family), kind), flush=True)
