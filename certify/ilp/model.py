"""The integer program in PuLP, solved by HiGHS: a second opinion, and a source of good answers.

One variable for each pair of terminals, and the constraints of ``cuts``. This is the only place
where floats exist. A solution is rounded and verified exactly, so only "nothing is cheaper" rests
on HiGHS. On near ties that has been wrong with prices below 10^10, so it is believed only for small
numbers, far below those.

Above 8 terminals its rows count links as Theorem C does, so there it is no check on that theorem.
"""

from time import monotonic
from typing import Any, NamedTuple

from certify.arithmetic import Number
from certify.flow.feasibility import violation
from certify.ilp.cuts import Cuts
from certify.ilp.rows import Row
from certify.problem import Link
from certify.question import Question

SMALL = 8  # terminals, up to which the ILP runs as a second opinion
MAX_PRICE = 10**5  # of the dearest link, in the largest unit that makes all prices whole
MAX_PRODUCT = 10**7  # of that and the largest requirement
_MAX_FOR_OFFERS = 10**18  # the same product, beyond which HiGHS is not even asked
_MENDING_SECONDS = 0.5  # it takes a few flows on at most 40 terminals


class Opinion(NamedTuple):
    optimum: Number | None  # None unless HiGHS finished, within the range in which it is believed
    links: list[Link] | None  # a feasible answer, if it has one


class Model:
    def __init__(self, question: Question) -> None:
        self._question = question
        large = len(question.instance.terminals) > SMALL
        ones = any(required == 1 for _, _, required in question.forest)
        self._cuts = Cuts(question, multiway=large or ones, counting=large)
        dearest = max([1, *self._cuts.prices])
        self._product = dearest * max((r for _, _, r in question.forest), default=0)
        self.in_range = dearest <= MAX_PRICE and self._product <= MAX_PRODUCT

    def solve(self, known: Number | None, deadline: float) -> Opinion:
        """``known`` is the cost of a feasible answer. It stops once it cannot beat that."""
        cuts = self._cuts
        links: list[Link] | None = None
        while self._product <= _MAX_FOR_OFFERS:
            if (solved := _solve(cuts.prices, cuts.rows, deadline)) is None:
                break
            counts, bound_is_met = solved
            links = [(u, v, n) for (u, v), n in zip(cuts.pairs, counts, strict=True) if n]
            cost = self._question.cost(links)
            optimum = cost if self.in_range and bound_is_met else None
            if known is not None and cost >= known:
                return Opinion(optimum, None)
            if not cuts.add_violated(links):
                return Opinion(optimum, links)
        return Opinion(None, None if links is None else _mended(self._question, links))


def _solve(prices: list[int], rows: list[Row], deadline: float) -> tuple[list[int], bool] | None:
    """Counts that meet the rows exactly, and whether they cost what HiGHS gives as its bound."""
    if not (rows := [row for row in rows if row.least > 0]):
        return [0] * len(prices), True
    if not any(prices):  # any solution will do, and PuLP adds a column to an empty objective
        prices = [1] * len(prices)
    if (seconds := deadline - monotonic()) <= 0:
        return None
    values, highs = _run_highs(prices, rows, seconds)
    if highs.getModelStatus().name != "kOptimal":  # PuLP 3 calls a time-out "Optimal"
        return None
    counts = [max(0, round(value or 0)) for value in values]
    if any(_dot(row.factors, counts) < row.least for row in rows):
        return None
    return counts, abs(highs.getInfo().mip_dual_bound - _dot(prices, counts)) < 0.5


def _dot(factors: list[int], counts: list[int]) -> int:
    return sum(factor * count for factor, count in zip(factors, counts, strict=True))


def _run_highs(prices: list[int], rows: list[Row], seconds: float) -> tuple[list[Any], Any]:
    """The values, with None for a column that appears nowhere, and the solver that found them."""
    import pulp

    problem = pulp.LpProblem("insp")
    y = [problem.add_variable(f"y{i:04}", lowBound=0, cat="Integer") for i in range(len(prices))]
    problem += pulp.lpSum([float(price) * links for price, links in zip(prices, y, strict=True)])
    for row in rows:
        across = [links for factor, links in zip(row.factors, y, strict=True) if factor]
        problem += pulp.lpSum(across) >= float(row.least)
    # The default gap accepts answers 0.01% off. Threads are left alone, because HiGHS silently
    # fails if two solves in one process ask for different numbers of them.
    options = {"presolve": "off", "mip_heuristic_run_feasibility_jump": False}
    problem.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=seconds, **options))
    used = {variable.name for variable in problem.variables()}
    return [links.value() if links.name in used else None for links in y], problem.solverModel


def _mended(question: Question, links: list[Link]) -> list[Link] | None:
    """Make an unfinished run's last solution feasible: fill each short cut by its cheapest link."""
    instance, deadline = question.instance, monotonic() + _MENDING_SECONDS
    prices = question.tree.prices(instance.terminals)
    while monotonic() < deadline:
        if not (cut := violation(question, links)):
            return links
        (_, _, required), side = cut
        present = [*links, *instance.existing]
        short = required - sum(n for u, v, n in present if (u in side) != (v in side))
        across = [(u, v) for u, v in prices if (u in side) != (v in side)]
        links = [*links, (*min(across, key=prices.__getitem__), short)]
    return None
