"""How many cases it takes to kill each mechanical mutant of examples/solver.py.

A mutant is *killable* if any run kills it: any seed, with or without --wide, or the exhaustive run.

python -m benchmarks.mutants [--seeds 10] [--long CASES]
"""

import gc
import signal
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from coverage import Coverage

from benchmarks.detection import BUDGET, spread
from benchmarks.mutator import Mutant, mutants
from certify import Instance, Realization, check
from examples import solver
from insp.cases import exhaustive
from insp.cases.batches import drawn
from insp.cases.defaults import limits_for
from strategies.limits import Limits

SOURCE = Path(solver.__file__).read_text("utf-8")
WIDE = limits_for("", wide=True, max_terminals=24, max_nodes=400)  # the example is not for size

Run = list[tuple[Instance, list]]  # each case with the right solver's answer
runs: dict[str, list[Run]] = {}  # filled before the workers are forked


def load(source: str) -> Callable[[Instance], list]:
    space = {"__name__": "mutant"}
    exec(source, space)
    return lambda case: space["solve"](case.tree, case.terminals, case.requirements)


def cases(space: Limits, seed: int, count: int) -> list[Instance]:
    return [case for batch in drawn(space, seed, count) for case in batch.instances()]


def _stop(*signalled: object) -> None:
    raise TimeoutError


def cases_to_kill(solve: Callable[[Instance], list], run: Run) -> int | None:
    signal.signal(signal.SIGVTALRM, _stop)
    for count, (case, right) in enumerate(run, 1):
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.3 + len(case.tree) / 200, 0.1)
        try:
            links = solve(case)
            answer = None if links == right else Realization(links)
        except Exception:
            return count
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if answer and not check(case, answer, ilp=False, all_pairs=False):
            return count
    return None


def trial(mutant: Mutant) -> tuple[str | None, list[int | None]]:
    """The first kind of run that kills it, and the cases that each of its seeds took."""
    for kind, seeds in runs.items():
        if any(counts := list(map(partial(cases_to_kill, load(mutant.source)), seeds))):
            return kind, counts
    return None, []


def last_new_branch(run: Run) -> int:
    """The case after which coverage has nothing more to say."""
    measure, seen, last = Coverage(None, branch=True, config_file=False), 0, 0
    for count, (case, _) in enumerate(run[:100], 1):
        with measure.collect():
            solver.solve(case.tree, case.terminals, case.requirements)
        if (arcs := len(measure.get_data().arcs(solver.__file__))) > seen:
            seen, last = arcs, count
    return last


def report(found: Sequence[Mutant], results: list[tuple[str | None, list[int | None]]]) -> None:
    killed = [(m, kind, counts) for m, (kind, counts) in zip(found, results, strict=True) if kind]
    always = [max(counts) for _, kind, counts in killed if kind != "long" and all(counts)]
    print(f"{len(found)} mutants, {len(killed)} killable, {len(always)} killed on every seed")
    print(f"cases to the kill on the worst seed: median {median(always):g}, worst {max(always)}")
    print("| Mutant | Killed by | Cases: median / worst |\n| --- | --- | --- |")
    for mutant, kind, counts in killed:
        if kind != "default" or not all(counts) or max(counts) > 50:
            print(f"| `{mutant.label}` | {kind} | {spread(counts, len(counts))} |")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--long", type=int, default=2000, help="more cases for what survives")
    given = parser.parse_args()
    every = list(exhaustive.instances(Limits(max_terminals=5, max_requirement=3, max_length=2)))
    planned = {
        "default": [cases(Limits(), seed, BUDGET) for seed in range(given.seeds)],
        "wide": [cases(WIDE, seed, BUDGET) for seed in range(given.seeds)],
        "long": [every + cases(Limits(), given.seeds, given.long)],
    }
    right = load(SOURCE)
    for kind, seeds in planned.items():
        runs[kind] = [[(case, right(case)) for case in seed] for seed in seeds]
    found = mutants(SOURCE)
    gc.freeze()  # or a collection of all those cases would pass for a hang
    with ProcessPoolExecutor(mp_context=get_context("fork")) as pool:
        report(found, list(pool.map(trial, found)))
    print("the last new branch, by seed, ran at case", *map(last_new_branch, runs["default"]))


if __name__ == "__main__":
    main()
