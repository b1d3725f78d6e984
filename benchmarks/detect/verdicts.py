"""Look for errors in our own verdicts and proofs, by enumeration and by corrupting answers."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random
from time import process_time

import insp
from benchmarks.common import header, row, scaled
from certify import Instance, InvalidProof, NoProof, Realization, Report, check, verify
from certify.proofs.proving import proof_of
from insp.solvers.classes import rivals
from tests import classes, reference, small

PROOF_SECONDS = 30  # the commands' default time limit


def _ordinary(random: Random, inside: bool = False, existing: bool = False) -> Instance:
    """Draw an instance with numbers small enough for the reference, a model over all cuts."""
    instance = small.ordinary(random, existing)
    tree = [(u, v, length % 1000) for u, v, length in instance.tree]
    pairs = [(u, v, min(r, 11)) for u, v, r in instance.requirements]
    if inside:
        pairs += [(instance.terminals[0], name, 2) for name in instance.terminals[1:]]
    return replace(instance, tree=tree, requirements=pairs)


def _tied(random: Random) -> Instance:
    """Draw an instance whose best answers differ little at prices of 10^6 to 10^18."""
    return small.nearly_tied(random, 10 ** random.randint(6, 18), random.random() < 0.2)


# How each kind of instance is drawn, and whether its counts may be fractions.
KINDS: dict[str, tuple[Callable[[Random], Instance], bool]] = {
    "Inside the condition": (partial(_ordinary, inside=True), False),
    "Outside it": (_ordinary, False),
    "With existing links": (partial(_ordinary, existing=True), False),
    "Fractional, with existing links": (partial(_ordinary, existing=True), True),
    "Near ties, with prices of 10^6 to 10^18": (_tied, False),
}


def _proved(
    instance: Instance, answer: Realization, fractional: bool
) -> tuple[Report, dict | None]:
    """Return the report on an answer, and its proof or None."""
    report = check(instance, answer, fractional=fractional, rivals=rivals(instance, fractional))
    try:
        return report, proof_of(report, instance, answer, fractional, PROOF_SECONDS)
    except NoProof:
        return report, None


def theorems(options) -> None:
    """Hold each decided class against an ILP over all cuts."""
    count = scaled(5000, options)
    for kind in classes.KINDS:
        for seed in range(count):
            classes.assert_agrees(kind, Random(seed))
        print(f"{kind}: {count:,} instances agree with the ILP over all cuts", flush=True)


def _two_answers(random: Random, instance: Instance, fractional: bool) -> list[Realization]:
    """Return our answer, and our answer to a twin whose lengths differ a little."""
    tree = [(u, v, length + random.randrange(9)) for u, v, length in instance.tree]
    sources = [instance, replace(instance, tree=tree)]
    return [Realization(insp.solve(source, fractional=fractional).links) for source in sources]


def proofs(options) -> None:
    """Print how many verdicts on small instances have a proof, and how many are wrong."""
    header("Instances", "Verdicts", "With a proof", "Unlike enumeration", "Slowest")
    for title, (make, fractional) in KINDS.items():
        random = Random(title)
        times = []
        proved = 0
        wrong = 0
        for _ in range(scaled(1000, options)):
            instance = make(random)
            if make is _tied:
                least = reference.optimum_for_ones(instance)
            else:
                least = reference.optimum(instance, fractional)
            for answer in _two_answers(random, instance, fractional):
                start = process_time()
                report, proof = _proved(instance, answer, fractional)
                times.append(process_time() - start)
                cost = reference.cost(instance, answer.links)
                is_right = cost == least and reference.feasible(instance, answer.links)
                if proof is not None:
                    proved += 1
                if report.verdict not in ("undecided", "optimal" if is_right else "rejected"):
                    wrong += 1
        row(title, f"{len(times):,}", f"{proved / len(times):.2%}", wrong, f"{max(times):.1f} s")


def _corruptions(random: Random, instance: Instance, right: Realization) -> Iterator[Realization]:
    """Yield a right answer, the same with a wrong cost, and eight with changed links."""
    nodes = [node for edge in instance.tree for node in edge[:2]]
    yield right
    yield Realization(right.links, right.cost + random.choice([1, -1, Fraction(1, 10**20)]))
    for _ in range(8):
        links = list(right.links)
        for _ in range(random.randint(1, 2)):
            step = random.choice([1, 1, 1, 1, 1, Fraction(1, 2), -1])
            if links and random.random() < 0.6:
                u, v, count = links.pop(random.randrange(len(links)))
                links.append((u, v, max(0, count - step)))
            if random.random() < 0.7:
                ends = nodes if random.random() < 0.05 else instance.terminals
                links.append((*random.sample(ends, 2), step))
        yield Realization(links)


def stress(options) -> None:
    """Check that each proof holds for its answer, and for another only with the same verdict."""
    random = Random(0)
    seen = Counter(disagreements=0)
    while seen["verdicts"] < scaled(100_000, options):
        existing = random.random() < 0.3
        fractional = random.random() < 0.2
        instance = _tied(random) if random.random() < 0.1 else small.ordinary(random, existing)
        earlier = []
        for answer in _corruptions(random, instance, insp.solve(instance, fractional=fractional)):
            report, proof = _proved(instance, answer, fractional)
            seen.update(["verdicts", report.fault or report.verdict])
            if proof is None:
                seen["no proof"] += 1
                continue
            if verify(instance, answer, proof).fault != report.fault:
                seen["disagreements"] += 1
            first_and_last = earlier if len(earlier) < 2 else [earlier[0], earlier[-1]]
            for other in first_and_last:
                try:
                    if bool(verify(instance, answer, other)) != bool(report):
                        seen["disagreements"] += 1
                except InvalidProof:
                    seen["proofs of other answers refused"] += 1
            earlier.append(proof)
    print(", ".join(f"{name}: {count:,}" for name, count in seen.items()))
