"""The dual simplex method in whole numbers, so that no size of number is out of its range.

Every variable is written in terms of the *tight* ones, which are 0: a count, or a row's slack. All
entries share one denominator, and each division by it is exact (Edmonds, Bareiss). Only the counts
that are not tight have a line in the tableau, and a row gets one when it is found to be violated.
A pivot takes time in the number of those lines times the number of columns.
"""

from collections.abc import Sequence
from copy import copy
from functools import cache
from itertools import compress
from operator import add, mul, sub
from random import Random
from time import monotonic

from certify.flow.hints import OutOfTime
from certify.ilp.rows import Row

Line = list[int]  # a factor for each tight variable, and last the value

# Second prices are drawn from so wide a range that two choices hardly ever tie on both prices.
_TIE_BREAKS = (2**19, 2**20)


class Tableau:
    """The least cost under the rows so far. That is a lower bound at every step."""

    def __init__(self, prices: list[int]) -> None:
        self.denominator = 1
        self.tight: list[Row | int] = list(range(len(prices)))  # an int stands for that count
        self.cost: Line = [*prices, 0]
        self._tie_break: Line = _tie_break(len(prices))
        self._lines: dict[int, Line] = {}
        self._unmeetable: tuple[Row | int, Line] | None = None

    def copy(self) -> "Tableau":
        """Return a separate tableau. Lines are replaced and never changed, so it shares them."""
        twin = copy(self)
        twin.tight = list(self.tight)
        return twin

    def counts(self) -> dict[int, int]:
        """Return the counts that are not 0, by column, and times the denominator."""
        return {column: line[-1] for column, line in self._lines.items() if line[-1]}

    def values(self, rows: Sequence[Row]) -> list[int]:
        """Return the left side of each row, times the denominator."""
        counts = [0] * len(self.tight)
        for column, line in self._lines.items():
            counts[column] = line[-1]
        bought = list(filter(None, counts))  # most counts are 0, and ``compress`` skips those
        return [sum(map(mul, compress(row.factors, counts), bought)) for row in rows]

    def short_of(self, margin: int, rows: Sequence[Row]) -> list[Row]:
        """Return the rows with less slack than the margin, tightest first."""
        one = self.denominator
        enough = margin * one
        short = {}
        for row, value in zip(rows, self.values(rows), strict=True):
            slack = value - row.least * one
            if slack < enough:
                short[row] = slack
        return sorted(short, key=short.__getitem__)

    def exceeds(self, ceiling: int | None) -> bool:
        """Return whether everything that meets the rows costs more than the ceiling."""
        if self._unmeetable:
            return True
        return ceiling is not None and self.cost[-1] > ceiling * self.denominator

    def meet(self, rows: Sequence[Row], ceiling: int | None, deadline: float) -> None:
        """Pivot until the counts meet the rows, or the cost exceeds the ceiling."""
        suspects: list[Row] = []  # all rows are looked at only when these are met
        while not self.exceeds(ceiling):
            if monotonic() > deadline:
                raise OutOfTime
            if negative := [(line[-1], j) for j, line in self._lines.items() if line[-1] < 0]:
                _, column = min(negative)
                self._pivot(column)
                continue
            if suspects:
                suspects = self.short_of(0, suspects)
            if not suspects:
                suspects = self.short_of(0, rows)
            if not suspects:
                return
            self._pivot(suspects.pop(0))

    def weights(self, ceiling: int) -> tuple[tuple[Row, int], ...]:
        """Return the dual solution, times the denominator.

        If nothing meets the rows, it is unbounded, and is scaled to pass the ceiling.
        """
        weights = dict(zip(self.tight, self.cost, strict=False))
        if self._unmeetable:
            violated, line = self._unmeetable
            times = (max(ceiling, 0) + 1) * self.denominator
            weights = {tight: -n * times for tight, n in zip(self.tight, line, strict=False)}
            weights[violated] = self.denominator * times
        return tuple((row, n) for row, n in weights.items() if n and isinstance(row, Row))

    def _line(self, variable: Row | int) -> Line:
        """Return a count, or a row's slack, in terms of the tight variables."""
        if isinstance(variable, int):
            return self._lines[variable]
        factors = variable.factors
        one = self.denominator
        line = [factors[tight] * one if type(tight) is int else 0 for tight in self.tight]
        line.append(-variable.least * one)
        for column, other in self._lines.items():
            if factor := factors[column]:
                line = _plus(line, factor, other)
        return line

    def _pivot(self, violated: Row | int) -> None:
        """Make a negative variable tight, in place of the one that raises it at the least cost."""
        line = self._line(violated)
        place = self._cheapest(line)
        if place is None:
            self._unmeetable = violated, line
            return
        before = self.denominator
        after = line[place]

        def rewritten(old: Line) -> Line:
            """Return a line in terms of the new tight variables, over the new denominator."""
            factor = old[place]
            if before == after and not factor % before:  # most pivots, and several times faster
                new = _plus(old, -factor // before, line)
            else:
                new = [(a * after - factor * b) // before for a, b in zip(old, line, strict=True)]
            new[place] = factor
            return new

        self._lines = {
            column: rewritten(old) if old[place] or before != after else old
            for column, old in self._lines.items()
            if column != violated
        }
        self.cost = rewritten(self.cost)
        self._tie_break = rewritten(self._tie_break)
        freed = self.tight[place]
        if isinstance(freed, int):  # a count needs a line; a row gets one when it is violated
            self._lines[freed] = [-n for n in line]
            self._lines[freed][place] = before
        self.tight[place] = violated
        self.denominator = after

    def _cheapest(self, line: Line) -> int | None:
        """Return the place of the tight variable that raises the line at the least cost, if any.

        That is the least ratio of cost to step. Ratios are compared by cross-multiplying.
        """
        cost = self.cost
        tie_break = self._tie_break
        best = None
        for place, step in enumerate(line[:-1]):
            if step <= 0:
                continue
            if best is None:
                best = place
                continue
            difference = cost[place] * line[best] - cost[best] * step
            if difference == 0:
                difference = tie_break[place] * line[best] - tie_break[best] * step
            if difference < 0:
                best = place
        return best


def _plus(line: Line, factor: int, other: Line) -> Line:
    """Return ``line + factor * other``. Most factors are 1 or -1, and need no product."""
    if factor == 1:
        return list(map(add, line, other))
    if factor == -1:
        return list(map(sub, line, other))
    return [a + factor * b for a, b in zip(line, other, strict=True)]


@cache
def _tie_break(size: int) -> Line:
    """Return a second price for each column. Prices tie so often that pivots would cycle."""
    random = Random(0)
    return [*(random.randrange(*_TIE_BREAKS) for _ in range(size)), 0]
