"""How far the bugs of the set ``planted`` are shrunk, by insp and by plain Hypothesis."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import combinations
from random import Random
from time import process_time

from hypothesis import HealthCheck, given, seed, settings

import strategies
from benchmarks.bugs.planted import BUGS
from benchmarks.common import chosen, header, row, spread
from benchmarks.detection import BUDGET, fewest_reached, first_failure, judge_of, limits_of
from certify import Instance, check
from insp.cases.batches import Listed, drawn
from strategies.limits import Limits

UNIFORM_SEEDS = 3  # few, as each miss of the uniform generator runs all its large cases
FEW_TERMINALS = 4  # plain Hypothesis is tried on the bugs that need no more


def uniform(seed_number):
    """Yield what one would write first: a random tree, its leaves, and every number uniform."""
    random = Random(seed_number)
    limits = Limits()
    for _ in range(BUDGET):
        nodes = range(1, random.randint(2, 2 * limits.max_terminals))
        tree = [(random.randrange(v), v, random.randint(0, limits.max_length)) for v in nodes]
        pairs = combinations(Instance(tree).terminals, 2)
        needs = [(u, v, random.randint(2, limits.max_requirement)) for u, v in pairs]
        yield Listed((Instance(tree, None, needs),))


def _find_and_shrink(name, seed_number):
    """Return the cases to the first failure and its terminals once shrunk, or None twice."""
    bug = BUGS[name]
    judge = judge_of(bug.solve)
    found = first_failure(judge, drawn(limits_of(bug), seed_number, BUDGET))
    if found is None:
        return None, None
    count, failure = found
    return count, len(fewest_reached(bug, judge, failure).instance.terminals)


def _uniform_cases(name, seed_number):
    """Return the uniform generator's cases to the first failure, or None."""
    found = first_failure(judge_of(BUGS[name].solve), uniform(seed_number))
    return found[0] if found else None


def with_insp(options):
    """Print how soon each bug is found, beside a uniform generator, and how far it is shrunk."""
    header("Bug", "insp: median / worst", "Uniform: median / worst", "Fewest", "Shrunk to it")
    with ProcessPoolExecutor() as pool:
        for name in chosen(BUGS, options):
            bug = BUGS[name]
            is_wide = "wide" in bug.tags
            results = pool.map(partial(_find_and_shrink, name), options.seeds)
            counts, sizes = zip(*results, strict=True)
            uniform_seeds = [] if is_wide else options.seeds[:UNIFORM_SEEDS]
            uniform_counts = list(pool.map(partial(_uniform_cases, name), uniform_seeds))
            reached = f"{sizes.count(bug.fewest)} of {len(sizes)}"
            if others := sorted(size for size in sizes if size not in (None, bug.fewest)):
                reached += f" {others}"
            title = f"`{name}`, with `--wide`" if is_wide else f"`{name}`"
            row(title, spread(counts), spread(uniform_counts), bug.fewest, reached)


def shrunk(solve, seed_number):
    """Return the failing case that plain Hypothesis reports, or None if it finds none."""
    failing = []

    @seed(seed_number)
    @settings(
        max_examples=BUDGET,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategies.instances())
    def test(instance):
        try:
            assert check(instance, solve(instance), ilp=False, all_pairs=False)
        except Exception:
            failing.append(instance)
            raise

    with suppress(Exception):
        test()
    return failing[-1] if failing else None  # Hypothesis runs its result last


def with_hypothesis(options):
    """Print how far plain Hypothesis shrinks each bug that needs few terminals."""
    small = [b.name for b in BUGS.values() if "wide" not in b.tags and b.fewest <= FEW_TERMINALS]
    header("Bug", "Fewest", "Terminals on each seed", "Seconds a seed")
    for name in chosen(small, options):
        start = process_time()
        cases = [shrunk(BUGS[name].solve, number) for number in options.seeds]
        seconds = (process_time() - start) / len(cases)
        sizes = [str(len(case.terminals)) if case else "not found" for case in cases]
        row(f"`{name}`", BUGS[name].fewest, ", ".join(sizes), f"{seconds:.1f}")
