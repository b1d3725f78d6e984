"""Exact branch and bound, which ends with a proof that nothing is cheaper.

A branch's linear program gains the cuts that its solution violates, and halves of their sums. If
its counts are still not whole, it is split on the combination whose two sides cost the most. The
branch with the least bound is taken next. The number of branches is exponential at worst, so a
search runs until a deadline, and can be run on.
"""

from contextlib import suppress
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf
from typing import NamedTuple

from certify.arithmetic import Number, exact
from certify.flow.hints import OutOfTime
from certify.ilp.cuts import Cuts, has_requirement_of_one
from certify.ilp.rounding import violated_halves
from certify.ilp.rows import Branch, Row, Step, steps
from certify.ilp.simplex import Tableau
from certify.problem import Link
from certify.question import Question

# These trade the time spent in one branch against the number of branches. Any values are right.
_ROUNDS = 4  # of halving in one branch, before it is split
_CANDIDATES = 8  # combinations that are tried for a split; each costs two linear programs
_WEAKER_SIDE_WEIGHT = 5  # in a split's score; the side that gains less decides how deep it goes


class _Node(NamedTuple):
    """A branch, with its linear program."""

    branch: Branch
    tableau: Tableau
    own: list[Row]  # its assumptions, and what was derived above it


class BranchAndBound:
    """One search. ``cost`` is that of the best answer so far, whoever found it."""

    def __init__(self, question: Question, known: Number | None) -> None:
        self.cost = known
        self.links: list[Link] | None = None  # the best answer that it has found itself
        self._fractional = question.fractional
        multiway = has_requirement_of_one(question) and not question.fractional
        self._cuts = Cuts(question, multiway)
        self._root = Branch()
        self._ages = count(0, -1)  # of equal bounds the newest goes first, to reach answers soon
        root = _Node(self._root, Tableau(self._cuts.prices), [])
        self._open = [(0, next(self._ages), root)]  # a heap, by bound and age
        self._leaves: list[_Node] = []
        self._deadline = 0.0

    def beat(self, cost: Number) -> None:
        """Learn of an answer with this cost, so that only cheaper ones are looked for."""
        self.cost = cost if self.cost is None else min(self.cost, cost)

    def run(self, deadline: float, branches: float = inf) -> bool:
        """Solve at most so many branches. Return whether ``cost`` is now the optimum."""
        self._deadline = deadline
        solved = 0
        with suppress(OutOfTime):
            while self._open and solved < branches:
                self._solve_next()
                solved += 1
        return not self._open

    def proof(self) -> list[Step]:
        """Return the steps that prove ``cost`` to be a lower bound. The search must have ended."""
        for branch, tableau, _ in self._leaves:
            branch.weights = tableau.weights(self._ceiling or 0)
            branch.denominator = tableau.denominator
        return steps(self._root, self._cuts.pairs, self._cuts.unit)

    def _solve_next(self) -> None:
        """Close the open branch with the least bound, or replace it by its two sides."""
        _, _, node = self._open[0]  # it stays there if the time runs out
        sides = [] if self._closes(node) else self._split(node)
        heappop(self._open)
        node.branch.children = tuple(side.branch for side in sides)
        for side in sides:
            heappush(self._open, (ceil(_bound(side.tableau)), next(self._ages), side))
        if not sides:
            self._leaves.append(node)

    @property
    def _ceiling(self) -> int | None:
        """Return the most that a cheaper whole answer can cost, in units."""
        if self.cost is None or self._fractional:
            return None
        return self.cost // self._cuts.unit - 1

    def _closes(self, node: _Node) -> bool:
        """Tighten the branch until nothing in it is cheaper. Return False if it must be split."""
        cuts = self._cuts
        tableau = node.tableau
        rounds = 0
        while True:
            rows = [*cuts.rows, *node.own]
            tableau.meet(rows, self._ceiling, self._deadline)
            if tableau.exceeds(self._ceiling) or self._reaches_cost(tableau):
                return True
            counts = tableau.counts()
            one = tableau.denominator
            is_allowed = self._fractional or all(n % one == 0 for n in counts.values())
            if not is_allowed and rounds < _ROUNDS:
                rounds += 1
                if halves := list(violated_halves(rows, tableau)):
                    node.own.extend(halves)
                    continue
            links = [(*cuts.pairs[j], exact(Fraction(n, one))) for j, n in counts.items()]
            if cuts.add_violated(links):
                continue
            if is_allowed:  # it is feasible, and the cheapest in this branch
                self.cost = exact(_bound(tableau) * cuts.unit)
                self.links = links
                return True
            cuts.add_clusters(links)
            if not tableau.short_of(0, cuts.rows):
                return False

    def _reaches_cost(self, tableau: Tableau) -> bool:
        """Return whether the tableau's bound is at least the cost of the best answer."""
        if self.cost is None:
            return False
        return tableau.cost[-1] * self._cuts.unit >= self.cost * tableau.denominator

    def _split(self, node: _Node) -> list[_Node]:
        """Try a few splits, and return the two sides of the one that raises the bound the most."""
        tableau = node.tableau
        # Halves that do not bind are dropped, or they would pile up down the tree.
        own = [row for row in node.own if not row.half_of or row in tableau.tight]
        nearly_tight = tableau.short_of(1, [*self._cuts.rows, *own])  # enough for an estimate
        best_score = Fraction(-1)
        best_sides: list[_Node] = []
        for factors, most in self._candidates(node):
            at_most = Row([-factor for factor in factors], -most)
            at_least = Row(factors, most + 1)
            sides = []
            for assumed in (at_most, at_least):
                side = _Node(Branch(assumed), tableau.copy(), [*own, assumed])
                side.tableau.meet([*nearly_tight, assumed], self._ceiling, self._deadline)
                sides.append(side)
            if any(side.tableau.exceeds(self._ceiling) for side in sides):
                return sides  # one side closes at once, which no score can beat
            low, high = sorted(_bound(side.tableau) - _bound(tableau) for side in sides)
            score = _WEAKER_SIDE_WEIGHT * low + high
            if score > best_score:
                best_score = score
                best_sides = sides
        return best_sides

    def _candidates(self, node: _Node) -> list[tuple[list[int], int]]:
        """Return combinations of counts that are not whole, each with its value rounded down.

        The smallest come first, and of those the farthest from a whole number.
        """
        tableau = node.tableau
        one = tableau.denominator
        columns = range(len(self._cuts.pairs))
        singles = [Row([1 if i == j else 0 for i in columns], 0) for j in tableau.counts()]
        rows = [*self._cuts.rows, *node.own, *singles]
        broken = []
        for row, value in zip(rows, tableau.values(rows), strict=True):
            whole_part, rest = divmod(value, one)
            if rest:
                distance_from_half = abs(2 * rest - one)
                broken.append((whole_part, distance_from_half, row.factors))
        broken.sort(key=lambda candidate: candidate[:2])
        return [(factors, whole_part) for whole_part, _, factors in broken[:_CANDIDATES]]


def _bound(tableau: Tableau) -> Fraction:
    """Return the tableau's cost, in units."""
    return Fraction(tableau.cost[-1], tableau.denominator)
