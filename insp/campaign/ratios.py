"""How far above the optimum a heuristic's answers have been."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from certify import Instance
from certify.report import Ratio
from insp.cases.kind import kind_of

_PLOTTED = 2000  # distinct points, beyond which a plot gets no clearer
_LARGEST = 10**300  # ratio that is plotted, as it must fit a float


class Worst(NamedTuple):
    ratio: Ratio
    instance: Instance


@dataclass
class Ratios:
    by_size: dict[int, Worst] = field(default_factory=dict)  # by the number of terminals
    points: Counter[tuple[int, float]] = field(default_factory=Counter)  # of drawn cases, to plot

    @property
    def worst(self) -> Worst | None:
        """The worst case of all. Of equally bad ones, it is that with the fewest terminals."""
        in_order = (self.by_size[size] for size in sorted(self.by_size))
        return max(in_order, key=lambda worst: worst.ratio, default=None)

    def note(self, ratio: Ratio, instance: Instance) -> None:
        """Keep a case if it is the worst of its size. A tie goes to it, so a climb can move on."""
        size = kind_of(instance).terminals(instance)
        if size not in self.by_size or ratio >= self.by_size[size].ratio:
            self.by_size[size] = Worst(ratio, instance)

    def plot(self, ratio: Ratio, instance: Instance) -> None:
        """Add a point to the plot, with three digits so that close ones coincide."""
        rounded = float(f"{float(min(ratio, _LARGEST)):.3g}")
        self.points[kind_of(instance).terminals(instance), rounded] += 1

    def add(self, other: "Ratios") -> None:
        for worst in other.by_size.values():
            self.note(*worst)
        if len(self.points) < _PLOTTED:
            self.points.update(other.points)

    def start(self, random: Random) -> Instance:
        """Choose where to climb from: mostly the worst case of all, and else that of some size."""
        assert self.worst
        others = list(self.by_size.values())
        return random.choice([self.worst, random.choice(others)]).instance
