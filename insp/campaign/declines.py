"""Which cases a solver declines, and so which class it may be meant for."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from certify import Instance
from insp.strategies import CLASSES, Shape

_FLAGS: dict[str, Callable[[Shape], bool]] = {
    **{f"--only {name}": test for name, test in CLASSES.items()},
    "--max-requirement 1": lambda shape: shape.largest_requirement <= 1,
}
_REASONS = 50  # distinct ones, as each may hold numbers of its case


@dataclass
class Declines:
    """The declined cases, and the flags of ``insp fuzz`` within which each case lies."""

    reasons: Counter[str] = field(default_factory=Counter)
    shared: set[str] = field(default_factory=lambda: set(_FLAGS))  # by all the accepted cases
    declined_in: Counter[frozenset[str]] = field(default_factory=Counter)  # by a case's flags

    @property
    def count(self) -> int:
        return self.reasons.total()

    def accept(self, case: Instance) -> None:
        shape = Shape(case)
        self.shared = {flag for flag in self.shared if _FLAGS[flag](shape)}

    def decline(self, case: Instance, reason: str) -> None:
        self.reasons[reason] += 1
        shape = Shape(case)
        self.declined_in[frozenset(flag for flag in _FLAGS if _FLAGS[flag](shape))] += 1

    def add(self, other: "Declines") -> None:
        for reason, count in other.reasons.items():
            listed = reason in self.reasons or len(self.reasons) < _REASONS
            self.reasons[reason if listed else "other reasons"] += count
        self.shared &= other.shared
        self.declined_in.update(other.declined_in)

    def suggestion(self) -> list[str]:
        """Return flags that keep every accepted case, and leave out most of the declined ones.

        They are chosen greedily, while the next one halves the declined cases that are left.
        """
        chosen: list[str] = []
        left = self.declined_in
        while left and self.shared:
            kept = {
                flag: Counter({key: n for key, n in left.items() if flag in key})
                for flag in _FLAGS
                if flag in self.shared
            }
            best = min(kept, key=lambda flag: kept[flag].total())
            if 2 * kept[best].total() > left.total():
                break
            chosen.append(best)
            left = kept[best]
        return chosen
