"""The direct construction: an optimal realization with no flow computation.

It takes O((n + m) log(n + m)) for n nodes and m pairs.

Each edge of a binary tree carries as many link ends as its capacity. At a node, some ends of the
two children go *across* and are joined into links, and the others go *up*. The first three ends on
an edge of the join are its *marks* x, y and z, which the rules Deal, Join and Mark steer.

docs/algorithm.md has the steps and an example. docs/proof.md states the rules, with the names A, B
and P for the edges at a node, and shows that the result is feasible.
"""

from collections import Counter
from fractions import Fraction

from certify.problem import Instance, Realization
from insp.solvers.binary import binarize
from insp.solvers.join import capacities, inner_odd_join
from insp.solvers.rooted import (
    Rooted,
    cut_requirements,
    require_condition,
    require_no_existing,
    root,
)

Ends = list[tuple[str, int]]  # runs of (terminal, count), as a stack: the first end is on top
Links = Counter[tuple[str, str]]


def solve(instance: Instance) -> Realization:
    """Return an optimal integer realization (the paper's Theorem 2.4).

    Raise ``Unsupported`` if there are existing links, or an edge of positive length has R(e) < 2.

    >>> solve(Instance([("a", "b", 5)], requirements=[("a", "b", 3)]))
    Realization(links=(('a', 'b', 3),), cost=15)
    """
    tree = root(instance)
    require_condition(instance, tree, cut_requirements(tree, instance.requirements))
    return _solve_raised(instance, tree)


def solve_raised(instance: Instance) -> Realization:
    """Return the optimum once every R(e) is raised to 2, which is feasible for any instance."""
    return _solve_raised(instance, root(instance))


def _solve_raised(instance: Instance, tree: Rooted) -> Realization:
    if len(instance.terminals) < 2:
        return Realization([], 0)
    tree = binarize(tree)
    need = [max(2, largest) for largest in cut_requirements(tree, instance.requirements)]
    return construct(tree, need, inner_odd_join(tree, need))


def solve_fractional(instance: Instance) -> Realization:
    """Return a half-integral optimum, for any requirements (the paper's Theorem 2.2).

    It is half of the realization of doubled capacities, which are even and so need no join. Raise
    ``Unsupported`` if there are existing links.
    """
    require_no_existing(instance)
    if len(instance.terminals) < 2:
        return Realization([], 0)
    tree = binarize(root(instance))
    need = [2 * largest for largest in cut_requirements(tree, instance.requirements)]
    no_join = [False] * len(need)
    double = construct(tree, need, no_join)
    halves = [(u, v, Fraction(count, 2)) for u, v, count in double.links]
    return Realization(halves, Fraction(double.cost or 0) / 2)


def construct(tree: Rooted, need: list[int], join: list[bool]) -> Realization:
    """Return links that load each edge of a binary tree with ``need``, and one more on the join."""
    capacity = capacities(need, join)
    links: Links = Counter()
    ends_on: dict[int, Ends] = {}  # by edge, until they are used at the node above it
    first_child: dict[int, int] = {}  # by node, until its second child is done too
    for edge in reversed(tree.edges):
        if edge not in ends_on:  # the edge of a leaf, whose ends are all its terminal's
            ends_on[edge] = [(tree.names[edge], capacity[edge])]
        p = tree.parent[edge]
        if p == 0:
            root_ends = [(tree.names[0], capacity[edge])]
            pair_off(root_ends, ends_on.pop(edge), links)
        elif p not in first_child:
            first_child[p] = edge
        else:
            a = first_child.pop(p)
            b = edge
            if (need[a], join[a]) < (need[b], join[b]):  # A has the greater R, or is in the join
                a, b = b, a
            sizes = (capacity[a], capacity[b], capacity[p])
            joined = (join[a], join[b], join[p])
            ends_on[p] = _meet(ends_on.pop(a), ends_on.pop(b), sizes, joined, links)
    bought = [(u, v, count) for (u, v), count in links.items() if count]
    return Realization(bought, tree.cost(capacity))


def _meet(
    a: Ends, b: Ends, sizes: tuple[int, int, int], joined: tuple[bool, bool, bool], links: Links
) -> Ends:
    """Link ends of the child edges A and B at a node, and return the ends of the edge P above.

    ``sizes`` and ``joined`` give the capacities of A, B and P, and whether each is in the join. An
    edge is *dominant* if its capacity is strictly the greatest of the three.
    """
    size_a, size_b, size_p = sizes
    a_in_join, b_in_join, p_in_join = joined
    across = (size_a + size_b - size_p) // 2

    # Deal: take the across lots, which leaves the up lots in ``a`` and ``b``.
    if a_in_join:
        across_a = _deal(a, across, size_a, is_dominant=size_a > max(size_b, size_p))
    else:
        across_a = take(a, across)
    if b_in_join:
        across_b = _deal(b, across, size_b, is_dominant=size_b > max(size_a, size_p))
    else:
        across_b = take(b, across)

    # Join: swap the first two ends of B, so that the first of each lot meets the other's second.
    if b_in_join and across >= 2:
        first = take(across_b, 1)
        second = take(across_b, 1)
        across_b += first + second
    pair_off(across_a, across_b, links)

    # Mark: take x, y and z of P from both up lots.
    marks: Ends = []
    if p_in_join:
        is_dominant = size_p > max(size_a, size_b)
        lot_of_x = b if is_dominant else a
        marks = take(lot_of_x, 1) + take(b, 1) + take(a, 1)

    if len(a) < len(b):  # the running time rests on appending the shorter list to the longer
        a, b = b, a
    a += b
    a += reversed(marks)
    return a


def _deal(ends: Ends, across: int, size: int, is_dominant: bool) -> Ends:
    """Take the across lot from the ``size`` ends of a join edge, and leave the up lot in ``ends``.

    y comes first in the smaller lot, and x in the larger. z comes second: in the smaller lot if the
    edge is dominant, and in the larger if not.
    """
    x = take(ends, 1)
    y = take(ends, 1)
    z = take(ends, 1)
    marks_of_smaller = z + y if is_dominant else y
    marks_of_larger = x if is_dominant else z + x
    if 2 * across <= size:
        across_marks = marks_of_smaller
        up_marks = marks_of_larger
    else:
        across_marks = marks_of_larger
        up_marks = marks_of_smaller
    lot = take(ends, across - len(across_marks)) + across_marks
    ends += up_marks
    return lot


def take(ends: Ends, count: int) -> Ends:
    """Remove the first ``count`` ends and return them, splitting at most one run."""
    taken = []
    while count:
        terminal, run = ends.pop()
        if run > count:
            ends.append((terminal, run - count))
            run = count
        taken.append((terminal, run))
        count -= run
    taken.reverse()
    return taken


def pair_off(left: Ends, right: Ends, links: Links) -> None:
    """Join two equally long lists of ends, position by position, and count the links made."""
    for u, run in reversed(left):
        for v, count in take(right, run):
            pair = (u, v) if u < v else (v, u)
            links[pair] += count
