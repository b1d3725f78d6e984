"""How long certifying takes, as ratios that are measured in one process."""

import gc
from functools import partial
from itertools import product
from statistics import mean, median
from time import process_time

from benchmarks import hard
from benchmarks.common import header, row, scaled
from benchmarks.families import ANSWERS, DENSITIES, RANGES, SHAPES
from benchmarks.speed.clock import certifying, solved, timed
from benchmarks.speed.peers import by_igraph, by_igraph_within, by_networkx
from certify import check
from certify.proofs.proving import proof_of
from insp.solvers import direct

# Where a measurement is stopped, as a multiple of what it is compared with. These only keep the
# run short, and a row that reaches one says "over".
NETWORKX_PATIENCE = 35
IGRAPH_PATIENCE = 5
SOLVER_PATIENCE = 25
FORK_SECONDS = 0.5  # allowed on top, for starting igraph's process and building its graph
PROOF_SECONDS = 30  # the commands' default time limit


def _median_seconds(instance, best, kind):
    """Return the median of three times to certify."""
    return median(certifying(instance, best, kind) for _ in range(3))


def beside_peers(options):
    """Hold a peer's one run, on the optimal answer, against the slowest of our three answers."""
    small = scaled(1000, options)
    large = scaled(3000, options)
    large_titles = f"{large:,}: optimal / padded / infeasible", "igraph", "Faster by"
    small_titles = f"{small:,}: faster than igraph by", "Than networkx by"
    header("Tree", "Requirements", *large_titles, *small_titles)
    for shape, values, density in product(SHAPES, RANGES, DENSITIES):
        large_cells = _times_and_lead(*solved(shape, large, values, density))
        small_cells = _leads(*solved(shape, small, values, density))
        row(shape, f"{values}, {density}", *large_cells, *small_cells)


def _times_and_lead(instance, best):
    """Return the cells for our three times, for igraph's, and for our lead on it."""
    ours = [certifying(instance, best, kind) for kind in ANSWERS]
    igraph = by_igraph(best)
    listed = " / ".join(f"{seconds:.2f}" for seconds in ours)
    return f"{listed} s", f"{igraph:.1f} s", f"{igraph / max(ours):.1f}"


def _leads(instance, best):
    """Return the cells for our leads on igraph and on networkx."""
    ours = max(_median_seconds(instance, best, kind) for kind in ANSWERS)
    limit = NETWORKX_PATIENCE * ours
    networkx = by_networkx(best, limit)
    over = "over " if networkx == limit else ""
    return f"{by_igraph(best) / ours:.1f}", f"{over}{networkx / ours:.0f}"


def scale(options):
    """Compare certifying a large answer with solving, and with a tenth of the size."""
    small = scaled(10_000, options)
    large = scaled(100_000, options)
    titles = f"{large:,}", "Times the solver's", f"Times its own at {small:,}"
    header("Requirements", "Answer", *titles)
    for values, density in product(RANGES, DENSITIES):
        small_case = solved("binary", small, values, density)
        instance, best = solved("binary", large, values, density)
        solving = mean(timed(partial(direct.solve, instance)) for _ in range(2))
        limit = SOLVER_PATIENCE * solving
        for kind in ANSWERS:
            before = mean(certifying(*small_case, kind) for _ in range(3))
            after = certifying(instance, best, kind, limit)
            over = "over " if after == limit else ""
            figures = f"{after:.1f} s", f"{after / solving:.1f}", f"{after / before:.1f}"
            row(f"{values}, {density}", kind, *(over + figure for figure in figures))


def hard_answers(options):
    """Print how the time grows on the hardest optimal answers, and our lead on igraph."""
    sizes = [scaled(size, options) for size in (1000, 3000, 10_000)]
    small, middle, large = sizes
    lead_titles = f"Faster than igraph: {small:,}", f"{middle:,}"
    header("Optimal answer", f"{small:,}", f"{large:,}", "Growth", *lead_titles)
    for name, family in hard.FAMILIES.items():
        cases = {size: family(size) for size in sizes}
        answers = {size: answer for size, (_, answer) in cases.items()}
        turns = [{n: certifying(*cases[n], "optimal") for n in sizes} for _ in range(3)]
        ours = {size: median(turn[size] for turn in turns) for size in sizes}
        leads = [_lead_on_igraph(answers[size], ours[size]) for size in (small, middle)]
        more_links = len(answers[large].links) / len(answers[small].links)
        growth = ours[large] / ours[small] * 10 / more_links  # for ten times the links
        row(name, f"{ours[small]:.2f} s", f"{ours[large]:.1f} s", f"{growth:.1f}", *leads)


def _lead_on_igraph(answer, ours):
    """Return the cell for igraph's seconds over ours."""
    igraph = by_igraph_within(answer, IGRAPH_PATIENCE * ours + FORK_SECONDS)
    return f"over {IGRAPH_PATIENCE}" if igraph is None else f"{igraph / ours:.1f}"


def proofs(options):
    """Print the time to find a proof and have the kernel check it, over the plain check's."""
    gc.set_threshold(100_000)  # as the commands do
    sizes = scaled(3000, options), scaled(30_000, options)
    makers = dict(hard.FAMILIES)
    for shape, values, density in product(SHAPES, RANGES, DENSITIES):
        makers[f"{shape}, {values}, {density}"] = partial(
            solved, shape, values=values, density=density
        )
    header("Optimal answer", *(f"{size:,}" for size in sizes))
    for name, make in makers.items():
        row(name, *(f"{_proving_over_checking(*make(size)):.1f}" for size in sizes))


def _proving_over_checking(instance, answer):
    """Return the ratio of the two processor times."""
    gc.collect()
    start = process_time()
    report = check(instance, answer)
    checking = process_time() - start
    gc.collect()
    start = process_time()
    proof_of(report, instance, answer, False, PROOF_SECONDS)
    return (process_time() - start) / checking
