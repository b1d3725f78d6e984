"""What a result must say when its tree only approximates the cost matrix that was given."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify import Realization
from certify.arithmetic import Number, show
from certify.problem import Link


@dataclass(frozen=True)
class Substitute:
    """A cost matrix that was given, and how near to it the tree is that took its place."""

    names: list[str]
    costs: list[list[int]]  # the matrix, times the scale
    scale: int
    within: Number  # no distance in the tree is further than this from its entry

    def price(self, links: Iterable[Link]) -> Number | None:
        """Return what the links cost in the matrix, or None if one has an end that it lacks."""
        index = {name: i for i, name in enumerate(self.names)}
        total: Number = 0
        for u, v, count in links:
            if u not in index or v not in index:
                return None
            total += count * self.costs[index[u]][index[v]]
        return Fraction(total, self.scale)

    def note(self, answer: Realization | None = None) -> str:
        """Return one sentence for a reader, with the answer's price if there is one."""
        text = (
            f"costs and verdicts are about a tree fitted within {show(self.within)} "
            "of the given matrix, not about the matrix"
        )
        price = None if answer is None else self.price(answer.links)
        if price is None:
            return text
        return f"{text}; there the answer costs {show(price)}"

    def data(self, answer: Realization) -> dict[str, Any]:
        """Return the note, the error and the answer's price, for a JSON result."""
        return {
            "note": self.note(answer),
            "within": self.within,
            "cost_in_matrix": self.price(answer.links),
        }
