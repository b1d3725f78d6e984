"""How many cases it takes to kill each mechanical mutant of examples/solver.py.

A mutant is *killable* if any run kills it: any seed, with or without --wide, or the exhaustive run.
"""

import gc
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from coverage import Coverage

from benchmarks.common import header, row, scaled, spread
from benchmarks.detection import BUDGET
from benchmarks.mutate.mutator import Mutant, mutants
from certify import Instance, Realization, check
from examples import solver
from insp.cases import exhaustive
from insp.cases.batches import drawn
from insp.cases.defaults import limits_for
from strategies.limits import Limits

SOURCE = Path(solver.__file__).read_text("utf-8")
WIDE = limits_for("", wide=True, max_terminals=24, max_nodes=400)  # the example is not for size
LONG_RUN = 2000  # more cases, on another seed, for the mutants that survive
HARD = 50  # a mutant that takes more cases than this on some seed gets a row of its own
TRACED = 100  # the cases of each seed that are run under coverage

Run = list[tuple[Instance, list]]  # each case with the right solver's answer
runs: dict[str, list[Run]] = {}  # filled before the workers are forked


def load(source: str) -> Callable[[Instance], list]:
    """Run a version of the example's source, and return its solver."""
    space = {"__name__": "mutant"}
    exec(source, space)
    return lambda case: space["solve"](case.tree, case.terminals, case.requirements)


def cases(space: Limits, seed: int, count: int) -> list[Instance]:
    """Return the first cases of a campaign."""
    return [case for batch in drawn(space, seed, count) for case in batch.instances()]


def _stop(*signalled: object) -> None:
    raise TimeoutError


def cases_to_kill(solve: Callable[[Instance], list], run: Run) -> int | None:
    """Return the number of the first case on which a solver hangs, raises or errs, or None."""
    signal.signal(signal.SIGVTALRM, _stop)
    for count, (case, right) in enumerate(run, 1):
        limit = 0.3 + len(case.tree) / 200  # far above the right solver's time, so it is a hang
        signal.setitimer(signal.ITIMER_VIRTUAL, limit, 0.1)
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
    """Return the first kind of run that kills a mutant, and the cases that each seed took."""
    for kind, seeds in runs.items():
        solve = load(mutant.source)
        counts = [cases_to_kill(solve, run) for run in seeds]
        if any(counts):
            return kind, counts
    return None, []


def last_new_branch(run: Run) -> int:
    """Return the number of the last case that runs a new branch of the right solver."""
    measure = Coverage(None, branch=True, config_file=False)
    seen = 0
    last = 0
    for count, (case, _) in enumerate(run[:TRACED], 1):
        with measure.collect():
            solver.solve(case.tree, case.terminals, case.requirements)
        arcs = len(measure.get_data().arcs(solver.__file__))
        if arcs > seen:
            seen = arcs
            last = count
    return last


def report(found: Sequence[Mutant], results: list[tuple[str | None, list[int | None]]]) -> None:
    """Print the totals, and a row for each mutant that was hard to kill."""
    killed = [(m, kind, counts) for m, (kind, counts) in zip(found, results, strict=True) if kind]
    always = [max(counts) for _, kind, counts in killed if kind != "long" and all(counts)]
    print(f"{len(found)} mutants, {len(killed)} killable, {len(always)} killed on every seed")
    print(f"cases to the kill on the worst seed: median {median(always):g}, worst {max(always)}")
    header("Mutant", "Killed by", "Cases: median / worst")
    for mutant, kind, counts in killed:
        if kind != "default" or not all(counts) or max(counts) > HARD:
            row(f"`{mutant.label}`", kind, spread(counts))


def example(options) -> None:
    """Run every mutant of the Python example on the same cases."""
    budget = scaled(BUDGET, options)
    small = exhaustive.instances(Limits(max_terminals=5, max_requirement=3, max_length=2))
    if options.scale < 1:
        small = islice(small, budget)
    fresh_seed = max(options.seeds) + 1
    planned = {
        "default": [cases(Limits(), seed, budget) for seed in options.seeds],
        "wide": [cases(WIDE, seed, budget) for seed in options.seeds],
        "long": [[*small, *cases(Limits(), fresh_seed, scaled(LONG_RUN, options))]],
    }
    right = load(SOURCE)
    for kind, seeds in planned.items():
        runs[kind] = [[(case, right(case)) for case in seed] for seed in seeds]
    found = mutants(SOURCE)
    found = found[: scaled(len(found), options)]
    gc.freeze()  # or a collection of all those cases would pass for a hang
    with ProcessPoolExecutor(mp_context=get_context("fork")) as pool:
        report(found, list(pool.map(trial, found)))
    print("the last new branch, by seed, ran at case", *map(last_new_branch, runs["default"]))
