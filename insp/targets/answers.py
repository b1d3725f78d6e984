"""Whatever a solver function may reasonably return, as a ``Realization``."""

from collections.abc import Sequence
from itertools import combinations
from numbers import Number
from typing import Any

from certify import Instance, InvalidInput, Realization
from certify.tree import Tree
from insp.formats.spelling import respelt


class Ambiguous(InvalidInput):
    """It can be read in two ways. That is no fault of the answer."""


def as_realization(answer: Any, instance: Instance) -> Realization:
    """Read a function's answer: links, a dict of pairs, a graph, a matrix or a ``Realization``.

    Raise ``InvalidInput`` if it is none of these, and ``Ambiguous`` if it can be read in two ways.
    """
    return respelt(_from_any(answer, instance), instance)


def _from_any(answer: Any, instance: Instance) -> Realization:
    if isinstance(answer, Realization):
        return answer
    if hasattr(answer, "links") and hasattr(answer, "cost"):  # as from another version of insp
        return Realization(answer.links, answer.cost)
    if hasattr(answer, "is_multigraph"):  # a graph of networkx
        return _from_graph(answer, instance)
    if isinstance(answer, dict) and "links" in answer:
        return Realization(answer["links"], answer.get("cost"))
    if isinstance(answer, dict) and all(isinstance(pair, tuple) for pair in answer):
        return Realization((*pair, count) for pair, count in answer.items())
    rows = answer.tolist() if hasattr(answer, "tolist") else answer  # an array of NumPy
    if _is_square(rows, len(instance.terminals)):
        return _from_square(rows, instance.terminals)
    return Realization(rows)


def _from_graph(graph: Any, instance: Instance) -> Realization:
    """Read the counts from ``capacity`` if any edge has that, and else from ``weight``."""
    if any("capacity" in data for _, _, data in graph.edges(data=True)):
        return Realization.from_networkx(graph)
    answer = Realization.from_networkx(graph, capacity="weight")
    # Where every weight is 1, the counts are 1 on either reading.
    all_ones = all(weight == 1 for _, _, weight in answer.links)
    if not all_ones and _are_prices(answer, instance):
        raise Ambiguous(
            "each edge's 'weight' equals its price, so it may be that or its count; "
            "put the counts in 'capacity'"
        )
    return answer


def _are_prices(answer: Realization, instance: Instance) -> bool:
    """Return whether the number on each link is the price of one link between its ends."""
    tree = Tree(instance)
    for u, v, number in answer.links:
        if u not in tree.index or v not in tree.index:
            return False
        if number != tree.cost(tree.loads([(u, v, 1)])):
            return False
    return True


def _is_square(rows: Any, size: int) -> bool:
    """Return whether these are ``size`` rows of ``size`` numbers."""
    if size == 0 or not _is_sequence_of(rows, size):
        return False
    if not all(_is_sequence_of(row, size) for row in rows):
        return False
    return all(isinstance(item, Number) for row in rows for item in row)


def _is_sequence_of(items: Any, length: int) -> bool:
    is_sequence = isinstance(items, list | tuple) or hasattr(items, "tolist")
    return is_sequence and len(items) == length


def _from_square(rows: Sequence[Sequence[Any]], terminals: Sequence[str]) -> Realization:
    """Read a square of numbers as a matrix, unless it may as well be links."""
    # Three rows of three numbers are also three links, if the terminals have such names.
    may_be_links = len(rows) == 3 and all(str(end) in terminals for row in rows for end in row[:2])
    try:
        matrix = _from_matrix(rows, terminals)
    except InvalidInput:
        if not may_be_links:
            raise
        return Realization(rows)
    if may_be_links:
        raise Ambiguous(
            "its three rows of three numbers may be a matrix or three links, as the terminals are "
            "named by numbers; return a dict of pairs, or fuzz with --names plain"
        )
    return matrix


def _from_matrix(rows: Sequence[Sequence[Any]], terminals: Sequence[str]) -> Realization:
    """Read a matrix that is symmetric, or has one half empty. Its diagonal is ignored."""
    pairs = list(combinations(range(len(rows)), 2))
    upper = [rows[i][j] for i, j in pairs]
    lower = [rows[j][i] for i, j in pairs]
    if any(upper) and any(lower) and upper != lower:
        i, j = next((i, j) for i, j in pairs if rows[i][j] != rows[j][i])
        mismatch = f"[{i}][{j}] is {rows[i][j]} and [{j}][{i}] is {rows[j][i]}"
        raise InvalidInput(f"the matrix is neither symmetric nor triangular: {mismatch}")
    counts = upper if any(upper) else lower
    links = []
    for (i, j), count in zip(pairs, counts, strict=True):
        if count:
            links.append((terminals[i], terminals[j], count))
    return Realization(links)
