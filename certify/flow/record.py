"""The steps of a search for flows, written as the kernel reads them.

The search knows terminals by number and a flow as moves; a proof needs names and net amounts.
Recording takes time and memory linear in the moves.
"""

from collections.abc import Sequence
from typing import Any

from certify.flow.maxflow import Move, Split


class Record:
    """Collects steps between numbered terminals, and gives the terminals their names."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self.steps: list[list[Any]] = []

    def flow(self, u: int, v: int, level: int, moves: list[Move]) -> None:
        """Add a flow, with what the moves add up to between each two nodes."""
        net: dict[tuple[int, int], int] = {}  # from the lower number to the higher
        for a, b, amount in moves:
            if a < b:
                net[a, b] = net.get((a, b), 0) + amount
            else:
                net[b, a] = net.get((b, a), 0) - amount
        name = self._names
        arcs = []
        for (a, b), amount in net.items():
            if amount > 0:
                arcs.append([name[a], name[b], amount])
            elif amount < 0:
                arcs.append([name[b], name[a], -amount])
        self.steps.append(["flow", name[u], name[v], level, arcs])

    def split(self, splits: list[Split]) -> None:
        """Add the splits that thin a network."""
        name = self._names
        self.steps.append(["split", [[name[a], name[x], name[b], n] for a, x, b, n in splits]])

    def undo(self) -> None:
        """Take back the last splits that are still in force."""
        self.steps.append(["undo"])

    def clear(self) -> None:
        """Forget all steps, as the search starts again."""
        self.steps.clear()
