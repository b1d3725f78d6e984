"""The rows of the exact search, each with the reason why it holds, and the proof that they make.

As a row keeps its reason, the search need log nothing. Only the rows that a leaf uses are written,
once for each such leaf.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from certify.arithmetic import Number

Step = list[Any]  # of a proof; docs/proofs.md has the format


@dataclass(eq=False, slots=True)
class Row:
    """The counts, each times its factor, add up to ``least`` or more.

    It is a cut, with each terminal's ``part``; or half of a sum of rows; or a branch's assumption.
    """

    factors: list[int]
    least: int
    part: Mapping[str, Hashable] | None = None
    half_of: tuple["Row", ...] = ()


@dataclass(eq=False, slots=True)
class Branch:
    """A node of the search tree. Once it is solved, it has two ``children`` or a leaf's weights."""

    assumed: Row | None = None
    children: tuple["Branch", ...] = ()
    weights: tuple[tuple[Row, int], ...] = ()
    denominator: int = 1


def steps(root: Branch, pairs: list[tuple[str, str]], unit: Number) -> list[Step]:
    """Write the search tree as a proof. The search's prices are the real ones divided by ``unit``.

    Each leaf derives the rows that it needs, so the rows before those are just its assumptions.
    """
    written: list[Step] = []
    todo: list[tuple[Branch, list[Row]]] = [(root, [])]
    while todo:
        branch, before = todo.pop()
        assumed = [*before, branch.assumed] if branch.assumed else before
        if branch.children:
            above = branch.children[1].assumed
            assert above
            terms = [[*pair, n] for pair, n in zip(pairs, above.factors, strict=True) if n]
            written.append(["branch", terms, above.least - 1])
            todo += [(child, assumed) for child in reversed(branch.children)]
        else:
            place = {row: number for number, row in enumerate(assumed)}
            written += _derived([row for row, _ in branch.weights], place)
            weights = [[place[row], weight * unit.numerator] for row, weight in branch.weights]
            written.append(["leaf", branch.denominator * unit.denominator, weights])
    return written


def _derived(wanted: list[Row], place: dict[Row, int]) -> list[Step]:
    """Return the steps that add these rows, each after its sources, and note their places."""
    written: list[Step] = []
    while wanted:
        if missing := [row for row in wanted[-1].half_of if row not in place]:
            wanted += missing
            continue
        row = wanted.pop()
        if row not in place:
            written.append(_step_for(row, place))
            place[row] = len(place)
    return written


def _step_for(row: Row, place: dict[Row, int]) -> Step:
    """Return the step that adds a cut, or half of a sum of rows that have their places."""
    if row.part is None:
        return ["round", 2, [[place[source], 1] for source in row.half_of]]
    parts: dict[Hashable, list[str]] = {}
    for name, label in row.part.items():
        parts.setdefault(label, []).append(name)
    _, *listed = parts.values()  # the kernel takes those that are not listed as one more part
    return ["cut", *listed]
