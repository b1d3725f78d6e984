"""How far above the optimum a heuristic's answers have been."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from certify import Instance
from certify.report import Ratio

_PLOTTED = 2000  # distinct points


class Worst(NamedTuple):
    ratio: Ratio
    instance: Instance


@dataclass
class Ratios:
    by_size: dict[int, Worst] = field(default_factory=dict)  # by the number of terminals
    points: Counter[tuple[int, float]] = field(default_factory=Counter)  # of drawn cases, to plot

    @property
    def worst(self) -> Worst | None:
        """Of equally bad ones, that with the fewest terminals."""
        in_order = (self.by_size[size] for size in sorted(self.by_size))
        return max(in_order, key=lambda worst: worst.ratio, default=None)

    def note(self, ratio: Ratio, instance: Instance) -> None:
        """A tie goes to the newcomer, so that a climb can cross level ground."""
        size = len(instance.terminals)
        if size not in self.by_size or ratio >= self.by_size[size].ratio:
            self.by_size[size] = Worst(ratio, instance)

    def plot(self, ratio: Ratio, instance: Instance) -> None:
        self.points[len(instance.terminals), float(f"{float(min(ratio, 10**300)):.3g}")] += 1

    def add(self, other: "Ratios") -> None:
        for worst in other.by_size.values():
            self.note(*worst)
        if len(self.points) < _PLOTTED:
            self.points.update(other.points)

    def start(self, random: Random) -> Instance:
        """Where to climb from: mostly the worst case of all, and else that of some size."""
        assert self.worst
        others = list(self.by_size.values())
        return random.choice([self.worst, random.choice(others)]).instance
