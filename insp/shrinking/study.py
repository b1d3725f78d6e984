"""Learn which traits a shrunk case cannot fail without, by varying it a little.

The variations have at most two terminals more. That is enough to show that a trait only stood in
for a terminal, and seldom enough to run into another bug.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from math import isqrt
from typing import NamedTuple

from certify import Instance
from insp.cases.deadline import TimeUp
from insp.shrinking import traits, variations
from insp.shrinking.budget import FULL_BUDGET, Budget
from insp.shrinking.needs import Needs, without
from insp.shrinking.traits import TRAITS, Measures, adds_a_rare_trait
from insp.strategies import Dice, mutations

Test = Callable[[Instance], bool]
Edit = Callable[[Instance], Instance]
_GROWN = 12  # larger cases from which a trait is taken away, if the shrunk one needs it
_WAYS = 8  # of taking a trait away from one case; the gentlest come first
_SMALL = 40  # edges, up to which runs are cheap enough for random neighbours
_NUMBERS = {"requirement": "requirements", "length": "tree"}  # traits, and the fields they measure
# Shares of the random neighbours. Most lose a trait on purpose, as few would by chance.
_WITH_A_NEW_TERMINAL = 0.4
_WITHOUT_A_TRAIT = 0.7


class Learnt(NamedTuple):
    needs: Needs
    # For each need that was tested, the number of variations without it that did not fail.
    without: dict[str, int]


def learn_needs(
    shrunk: Instance, original: Instance, fails: Test, repair: Edit, budget: Budget = FULL_BUDGET
) -> Learnt:
    """Vary the shrunk case. Each variation is first brought back into its class by ``repair``.

    If ``fails`` raises ``TimeUp``, a trait that was not tested stays a need if the
    original case has it too, since ``--known`` must not excuse more for lack of time.
    """
    study = _Study(shrunk, fails, repair)
    brought_in = Needs.of(study.least).lacking(original)  # by shrinking, so likely by chance
    for key in set(brought_in).intersection(traits.FEW):  # any bug ends at few terminals
        del study.least[key]
    with suppress(TimeUp):
        for grow in (False, True):
            for key in dict.fromkeys([*brought_in, *study.least]):
                study.take_away(key, grow)
        study.try_cost()
        study.try_neighbours(budget.neighbours)
        return study.result(study.needs())
    untested = dict(Needs.untested(study.base, original).least)
    doubtful = {key: min(n, study.least[key]) for key, n in untested.items() if key in study.least}
    return study.result(Needs.of(doubtful | dict(study.needs().least)))


class _Study:
    """``least`` is the least of each trait among the failing variations so far.

    ``base`` is the one with the fewest traits. A variation that adds a rare trait to that one might
    fail through another bug, so it speaks only of the trait that it was made without.
    """

    def __init__(self, shrunk: Instance, fails: Test, repair: Edit) -> None:
        self._test = cache(fails)
        self._repair = repair
        self._dice = Dice(0)
        self._most_terminals = len(shrunk.terminals) + 2
        self._is_small = len(shrunk.tree) < _SMALL and bool(shrunk.requirements)
        self._passed: set[Instance] = set()
        self.base = shrunk
        self.failing = [shrunk]
        self.tested = {"terminals"}  # by shrinking
        self.least = dict(Needs.measured(shrunk).least)

    def fails(self, case: Instance, key: str | None = None) -> bool:
        """Run a variation, which was made without the trait ``key``, and learn from a failure."""
        if not self._test(case):
            self._passed.add(case)
            return False
        is_comparable = not adds_a_rare_trait(case, self.base)
        lowered = [other for other in self.least if is_comparable or other == key]
        before = len(self.least)
        measures = Measures(case)
        amounts = {k: min(self.least[k], TRAITS[k].amount(measures)) for k in lowered}
        self.least = dict(Needs.of(self.least | amounts).least)
        if is_comparable:
            self.failing.append(case)
            if key or len(self.least) < before:
                self.base = case
        return True

    def _without(self, key: str, least: int, starts: list[Instance]) -> Iterator[Instance]:
        """Yield repaired variations of these cases that have less than so much of a trait."""
        measure = TRAITS[key].measure
        for start in starts:
            ways = [start] if measure(start) < least else islice(without(start, key, least), _WAYS)
            for case in map(self._repair, ways):
                if measure(case) < least and len(case.terminals) <= self._most_terminals:
                    yield case

    def _grown(self) -> list[Instance]:
        """Return variations with one more terminal, if there is room for it."""
        has_room = len(self.base.terminals) < self._most_terminals
        if not (has_room and self._is_small and self.base.requirements):
            return []
        return [
            mutations.add_terminal(self.base, self._dice, mutations.USUAL) for _ in range(_GROWN)
        ]

    def take_away(self, key: str, grow: bool) -> None:
        """Lower one trait until the failure goes, by bisection if it is not at its limit yet."""
        if key in ("cost", "terminals") or key not in self.least:
            return
        if key in traits.FEW and not grow:
            return
        starts = [] if key in self.tested else [self.base]
        if grow:
            starts += self._grown()
        needed = TRAITS[key].baseline  # with less than this, it passes
        attempt = self.least[key]
        while needed < self.least.get(key, 0):
            cases = list(self._without(key, attempt, starts))
            if not cases:
                return  # every case that may be tried has the trait, so nothing can be said of it
            if not any(self.fails(case, key) for case in self._comparable_first(cases)):
                needed = attempt
            attempt = _between(needed, self.least.get(key, 0))
            starts = [self.base]
        self.tested.add(key)

    def _comparable_first(self, cases: list[Instance]) -> Iterator[Instance]:
        """Yield those that add no rare trait, and then the gentlest three that add no terminal."""
        yield from (case for case in cases if not adds_a_rare_trait(case, self.base))
        yield from (case for case in cases[:3] if len(case.terminals) <= len(self.base.terminals))

    def try_cost(self) -> None:
        """Take the cost for the need, if a large number can be traded for one of the other kind."""
        if "cost" not in self.least:
            return
        large = Needs.of(self.least).unusual.intersection(_NUMBERS)
        if len(large) == len(_NUMBERS):
            self.tested.add("cost")
            return
        for key in large:
            for pair in variations.traded(self.base, _NUMBERS[key]):
                cheaper, made_up = map(self._repair, pair)
                if not self._test(cheaper) and self._test(made_up):
                    self.least["cost"] = min(self.least["cost"], TRAITS["cost"].measure(made_up))
                    self._passed.add(cheaper)
                    self.tested.add("cost")
                    return

    def try_neighbours(self, count: int) -> None:
        """Run random neighbours. One that fails without a trait shows that it is no need."""
        if not self._is_small:
            return
        for _ in range(count):
            keys = [key for key, _ in self.needs().least if key != "terminals"]
            if not keys:
                return
            case = self._neighbour(self._dice.choice(keys))
            if not adds_a_rare_trait(case, self.base):
                self.fails(case)

    def _neighbour(self, key: str) -> Instance:
        """Change a failing case at random, and mostly take this trait away from the result."""
        dice = self._dice
        case = dice.choice([self.base, dice.choice(self.failing)])
        if len(case.terminals) < self._most_terminals and dice.random() < _WITH_A_NEW_TERMINAL:
            case = mutations.add_terminal(case, dice, mutations.USUAL)
        case = mutations.mutate(case, dice, mutations.GENTLE, dice.randint(0, 3))
        if dice.random() < _WITHOUT_A_TRAIT:
            ways = list(self._without(key, self.least[key], [case]))
            case = dice.choice(ways or [case])
        return self._repair(case)

    def needs(self) -> Needs:
        """Return the traits that were tested and held, without those that follow from others."""
        least = {key: n for key, n in self.least.items() if key in self.tested}
        if least.get("nodes", 0) < 2 * least.get("terminals", 0):  # they come with the terminals
            least.pop("nodes", None)
        if all(len(case.terminals) <= 2 for case in self.failing):  # that is every special case
            least = {key: n for key, n in least.items() if key not in traits.REGULAR}
        if "cost" in least:  # other failures may be dear in other ways
            least = {key: n for key, n in least.items() if key not in TRAITS["cost"].explains}
        return Needs.of(least)

    def result(self, needs: Needs) -> Learnt:
        counts = Counter(key for case in self._passed for key in needs.lacking(case))
        return Learnt(needs, {key: counts[key] for key, _ in needs.least if key in self.tested})


def _between(low: int, high: int) -> int:
    """Return a number above ``low`` and at most ``high``, halving the digits if there are many."""
    middle = isqrt(low * high) if high > 4 * low else (low + high + 1) // 2
    return max(low + 1, middle)
