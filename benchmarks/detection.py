"""How soon each planted bug is found, and how far it is shrunk, beside a plain uniform generator.

python -m benchmarks.detection [--seeds 10] [--uniform-seeds 3] [--no-shrink] [BUG ...]
python -m benchmarks.detection --set slips|unseen|shortcuts|held_out|planted_outside
"""

from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache, partial
from importlib import import_module
from itertools import combinations
from random import Random
from statistics import median

from benchmarks.planted import BUGS, FEWEST, WIDE, Solve
from certify import Instance
from insp.cases.batches import Batch, Listed, drawn
from insp.cases.defaults import limits_for
from insp.shrinking.shrink import SECONDS
from insp.shrinking.triage import shrink_failure
from insp.targets import crashes
from insp.targets.judge import Judge, Outcome
from insp.targets.run import Answered, Crashed, Run
from insp.targets.runners import in_process
from insp.targets.target import Target
from strategies.limits import Limits

BUDGET = 500


class _Reached(BaseException):
    pass


def judge_of(solve: Solve) -> Judge:
    """Return a judge that calls the solver in this process, as planted bugs do not hang."""

    def run(instance: Instance, timeout: float) -> Run:
        try:
            return Run(Answered(solve(instance)))
        except Exception as error:
            return Run(Crashed(crashes.of_exception(error)))

    judge = Judge(Target())
    judge.runner = in_process(run)
    return judge


def limits_of(bug: str) -> Limits:
    return limits_for("", wide=bug in WIDE)


def uniform(seed: int) -> Iterator[Listed]:
    """What one would write first: a random tree, its leaves, and every number uniform."""
    random, limits = Random(seed), Limits()
    for _ in range(BUDGET):
        nodes = range(1, random.randint(2, 2 * limits.max_terminals))
        tree = [(random.randrange(v), v, random.randint(0, limits.max_length)) for v in nodes]
        pairs = combinations(Instance(tree).terminals, 2)
        needs = [(u, v, random.randint(2, limits.max_requirement)) for u, v in pairs]
        yield Listed((Instance(tree, None, needs),))


@lru_cache(maxsize=2000)
def _instances(batch: Batch) -> list[Instance]:
    return list(batch.instances())


def first_failure(judge: Judge, batches: Iterable[Batch]) -> tuple[int, Outcome] | None:
    cases = (instance for batch in batches for instance in _instances(batch))
    for count, instance in enumerate(cases, 1):
        if (outcome := judge.run_once(instance, quick=True)).identity:
            return count, outcome
    return None


def fewest_reached(bug: str, judge: Judge, failure: Outcome, seconds: float = SECONDS) -> Outcome:
    """The shrunk failure. It stops at the fewest terminals, as to go on would be in vain."""

    def stop_at_fewest(outcome: Outcome) -> None:
        if len(outcome.instance.terminals) <= FEWEST[bug]:
            raise _Reached(outcome)

    try:
        stop_at_fewest(failure)
        return shrink_failure(judge, failure, limits_of(bug), seconds, stop_at_fewest).outcome
    except _Reached as reached:
        return reached.args[0]


def trial(bug: str, compared: int, shrink: bool, seed: int) -> tuple[int | None, ...]:
    """Cases to the first failure, terminals after shrinking, and the uniform generator's cases."""
    judge = judge_of(BUGS[bug])
    plain = first_failure(judge, uniform(seed)) if seed < compared else None
    if not (found := first_failure(judge, drawn(limits_of(bug), seed, BUDGET))):
        return None, None, plain and plain[0]
    count, failure = found
    small = fewest_reached(bug, judge, failure) if shrink else failure
    return count, len(small.instance.terminals), plain and plain[0]


def cases_to_find(solve: Solve, seed: int, outside: bool = False) -> int | None:
    found = first_failure(judge_of(solve), drawn(limits_for("", outside=outside), seed, 2 * BUDGET))
    return found and found[0]


def spread(counts: Iterable[int | None], seeds: int) -> str:
    hits = [count for count in counts if count]
    figures = f"{median(hits):g} / {max(hits)}" if hits else ""
    return figures if len(hits) == seeds else f"{figures} (missed on {seeds - len(hits)})".strip()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("bugs", nargs="*", default=list(BUGS))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--uniform-seeds", type=int, default=3, help="its misses are slow")
    parser.add_argument("--no-shrink", action="store_true")
    parser.add_argument(
        "--set",
        choices=["slips", "unseen", "shortcuts", "held_out", "planted_outside"],
        help="the bugs of that file instead",
    )
    given = parser.parse_args()
    if given.set:
        print("| Bug | Cases: median / worst |\n| --- | --- |")
        bugs = import_module(f"benchmarks.{given.set}")
        for bug, solve in bugs.BUGS.items():
            counts = []
            for seed in range(given.seeds):
                getattr(bugs, "reset", lambda: None)()  # what is kept between calls
                counts.append(cases_to_find(solve, seed, "outside" in given.set))
            print(f"| `{bug}` | {spread(counts, given.seeds)} |", flush=True)
        return
    print("| Bug | insp: median / worst | Uniform: median / worst | Fewest | Shrunk to it |")
    print("| --- | --- | --- | --- | --- |")
    with ProcessPoolExecutor() as pool:
        for bug in given.bugs:
            compared = 0 if bug in WIDE else min(given.seeds, given.uniform_seeds)
            results = pool.map(
                partial(trial, bug, compared, not given.no_shrink), range(given.seeds)
            )
            ours, sizes, plain = zip(*results, strict=True)
            reached = f"{sizes.count(FEWEST[bug])} of {given.seeds}"
            if others := sorted(size for size in sizes if size and size != FEWEST[bug]):
                reached += f" {others}"
            name = f"`{bug}`, with `--wide`" if bug in WIDE else f"`{bug}`"
            spreads = spread(ours, given.seeds), spread(plain, compared)
            print(f"| {name} | {' | '.join(spreads)} | {FEWEST[bug]} | {reached} |", flush=True)


if __name__ == "__main__":
    main()
