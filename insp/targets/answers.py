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
    return respelt(_from_any(answer, instance), instance)


def _from_any(answer: Any, instance: Instance) -> Realization:
    if isinstance(answer, Realization):
        return answer
    if hasattr(answer, "links") and hasattr(answer, "cost"):  # as from another version of insp
        return Realization(answer.links, answer.cost)
    if hasattr(answer, "is_multigraph"):
        return _from_graph(answer, instance)
    if isinstance(answer, dict) and "links" in answer:
        return Realization(answer["links"], answer.get("cost"))
    if isinstance(answer, dict) and all(isinstance(pair, tuple) for pair in answer):
        return Realization((*pair, count) for pair, count in answer.items())
    rows = answer.tolist() if hasattr(answer, "tolist") else answer
    if _is_square(rows, len(instance.terminals)):
        return _from_square(rows, instance.terminals)
    return Realization(rows)


def _from_graph(graph: Any, instance: Instance) -> Realization:
    """The counts are in ``capacity`` if any edge has that, and else in ``weight``."""
    if any("capacity" in data for _, _, data in graph.edges(data=True)):
        return Realization.from_networkx(graph)
    answer = Realization.from_networkx(graph, capacity="weight")
    if any(count != 1 for _, _, count in answer.links) and _are_prices(answer, instance):
        raise Ambiguous(
            "each edge's 'weight' equals its price, so it may be that or its count; "
            "put the counts in 'capacity'"
        )
    return answer


def _are_prices(answer: Realization, instance: Instance) -> bool:
    tree = Tree(instance)
    return all(
        u in tree.index and v in tree.index and value == tree.cost(tree.loads([(u, v, 1)]))
        for u, v, value in answer.links
    )


def _is_square(rows: Any, size: int) -> bool:
    def fits(items: Any) -> bool:
        return (isinstance(items, list | tuple) or hasattr(items, "tolist")) and len(items) == size

    if not (size and fits(rows) and all(map(fits, rows))):
        return False
    return all(isinstance(item, Number) for row in rows for item in row)


def _from_square(rows: Sequence[Sequence[Any]], terminals: Sequence[str]) -> Realization:
    """Three rows of three numbers are also three links, if the terminals have such names."""
    as_links = len(rows) == 3 and all(str(end) in terminals for row in rows for end in row[:2])
    try:
        matrix = _from_matrix(rows, terminals)
    except InvalidInput:
        if not as_links:
            raise
        return Realization(rows)
    if as_links:
        raise Ambiguous(
            "its three rows of three numbers may be a matrix or three links, as the terminals are "
            "named by numbers; return a dict of pairs, or fuzz with --names plain"
        )
    return matrix


def _from_matrix(rows: Sequence[Sequence[Any]], terminals: Sequence[str]) -> Realization:
    """Symmetric, or with one half empty. The diagonal would be loops, which are ignored."""
    pairs = list(combinations(range(len(rows)), 2))
    upper, lower = [rows[i][j] for i, j in pairs], [rows[j][i] for i, j in pairs]
    if any(upper) and any(lower) and upper != lower:
        i, j = next((i, j) for i, j in pairs if rows[i][j] != rows[j][i])
        counts = f"[{i}][{j}] is {rows[i][j]} and [{j}][{i}] is {rows[j][i]}"
        raise InvalidInput(f"the matrix is neither symmetric nor triangular: {counts}")
    counts_of_pairs = zip(pairs, upper if any(upper) else lower, strict=True)
    return Realization((terminals[i], terminals[j], n) for (i, j), n in counts_of_pairs if n)
