"""The integer program in PuLP, solved by HiGHS: a second opinion, and a source of good answers.

One variable for each of the question's columns, and the rows of ``cuts``. This is the only place
where floats exist. A solution is rounded and verified exactly, so only "nothing is cheaper" rests
on HiGHS. On near ties that has been wrong with prices below 10^10, so it is believed only for
numbers far below those. A small instance takes milliseconds; a large one may take any time.

Above 8 terminals its rows count links as Theorem C does, so there it is no check on that theorem.
"""

from time import monotonic
from typing import Any, NamedTuple

from certify.arithmetic import Number
from certify.flow.feasibility import violation
from certify.ilp.cuts import Cuts, has_requirement_of_one
from certify.ilp.rows import Row
from certify.links import capacity_across
from certify.problem import Link
from certify.question import Question

SMALL = 8  # terminals, up to which second opinions take milliseconds and are the default
MAX_PRICE = 10**5  # of the dearest link, in the largest unit that makes all prices whole
MAX_PRODUCT = 10**7  # of that and the largest requirement
_MAX_FOR_OFFERS = 10**18  # the same product; HiGHS takes 1e20 for infinity, so it is not asked
_MENDING_SECONDS = 0.5  # past the deadline; enough for a few flows on so few terminals


class Opinion(NamedTuple):
    """What HiGHS has found."""

    optimum: Number | None  # None unless HiGHS finished, within the range in which it is believed
    links: list[Link] | None  # a feasible answer, if it has one


class Model:
    """The integer program of one question. ``in_range`` says whether HiGHS is believed on it."""

    def __init__(self, question: Question) -> None:
        self._question = question
        is_large = len(question.nodes) > SMALL
        multiway = is_large or has_requirement_of_one(question)
        self._cuts = Cuts(question, multiway, counting=is_large)
        dearest = max([1, *self._cuts.prices])
        largest = max((required for _, _, required in question.forest), default=0)
        self._product = dearest * largest
        self.in_range = dearest <= MAX_PRICE and self._product <= MAX_PRODUCT

    def solve(self, known: Number | None, deadline: float) -> Opinion:
        """Solve, add the cuts that the solution violates, and repeat until there are none.

        ``known`` is the cost of a feasible answer. It stops once it cannot beat that.
        """
        if self._product > _MAX_FOR_OFFERS:
            return Opinion(None, None)
        cuts = self._cuts
        links: list[Link] | None = None
        while solved := _solve(cuts.prices, cuts.rows, deadline):
            counts, bound_is_met = solved
            links = [(u, v, n) for (u, v), n in zip(cuts.pairs, counts, strict=True) if n]
            cost = self._question.cost(links)
            optimum = cost if self.in_range and bound_is_met else None
            if known is not None and cost >= known:
                return Opinion(optimum, None)
            if not cuts.add_violated(links):
                return Opinion(optimum, links)
        if links is None:
            return Opinion(None, None)
        return Opinion(None, self._mended(links))

    def _mended(self, links: list[Link]) -> list[Link] | None:
        """Make an unfinished run's solution feasible: fill each short cut by its cheapest link."""
        deadline = monotonic() + _MENDING_SECONDS
        price = dict(zip(self._cuts.pairs, self._cuts.prices, strict=True))
        while monotonic() < deadline:
            cut = violation(self._question, links)
            if cut is None:
                return links
            _, _, required = cut.pair
            short = required - capacity_across([*links, *self._question.existing], cut.side)
            across = [(u, v) for u, v in price if (u in cut.side) != (v in cut.side)]
            u, v = min(across, key=price.__getitem__)
            links = [*links, (u, v, short)]
        return None


def _solve(prices: list[int], rows: list[Row], deadline: float) -> tuple[list[int], bool] | None:
    """Return counts that meet the rows exactly, and whether they cost HiGHS's lower bound.

    Returns None if HiGHS does not finish, or if its counts, once rounded, miss a row.
    """
    rows = [row for row in rows if row.least > 0]
    if not rows:
        return [0] * len(prices), True
    if not any(prices):  # any solution will do, and PuLP adds a column to an empty objective
        prices = [1] * len(prices)
    seconds = deadline - monotonic()
    if seconds <= 0:
        return None
    values, highs = _run_highs(prices, rows, seconds)
    if highs.getModelStatus().name != "kOptimal":  # PuLP 3 calls a time-out "Optimal"
        return None
    counts = [max(0, round(value or 0)) for value in values]
    if any(_dot(row.factors, counts) < row.least for row in rows):
        return None
    gap = abs(highs.getInfo().mip_dual_bound - _dot(prices, counts))
    return counts, gap < 0.5  # costs are whole, so the bound then rounds to this one


def _dot(factors: list[int], counts: list[int]) -> int:
    return sum(factor * count for factor, count in zip(factors, counts, strict=True))


def _run_highs(prices: list[int], rows: list[Row], seconds: float) -> tuple[list[Any], Any]:
    """Return the values, with None for a column that appears nowhere, and the solver itself."""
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
