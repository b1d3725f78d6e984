"""Recognise a tree metric and rebuild its tree, exactly, in O(n^2).

Root the tree at point 0. The paths to x and y then share a stretch of length
(d(0, x) + d(0, y) - d(x, y)) / 2. Each point branches off the path of the earlier point with which
it shares most. That fixes what it shares with every other one, and a mismatch there names four
points that no tree can hold. With a tolerance, that tree stands in for the matrix if it is near
enough, and otherwise ``fitting`` looks for a nearer one.
"""

from fractions import Fraction
from typing import NamedTuple

from certify import Instance, InvalidInput
from certify.arithmetic import Number, distance, scaled, show
from insp.formats import limits
from insp.formats.reading import Reading
from insp.formats.tables.matrix import Matrix
from insp.formats.trees import fitting, four_points
from insp.formats.trees.newick import unused_prefix
from insp.formats.trees.substitute import Substitute

_FINER = 100  # a fitted length has two more decimals than the matrix, so rounding costs little
_NOISE = 1000  # an error this many times smaller than the largest entry looks like rounding
_SAFE_FOR_COUNTS = Fraction(1, 1000)  # a smaller --tolerance rounds no count that was meant
_SUSPECTS_PER_POINT = 8  # a message shows only one, and all of them would be quadratically many


class _Anchor(NamedTuple):
    """Where a point branches off: at a depth on the path from the root to an earlier point."""

    point: int
    depth: int


class _Placement(NamedTuple):
    """Where the points go in the tree. Depths are doubled, so that they stay whole."""

    anchors: list[_Anchor]
    error: int  # the largest difference between a distance in the tree and its entry
    suspects: list[four_points.Points]  # where there is such a difference


def tree_of(matrix: Matrix, reading: Reading) -> Instance:
    """Return a tree whose distances are the matrix's, or within the tolerance of each of them."""
    names = matrix.names
    if len(names) < 2:
        return Instance([], names)
    denominators = (value.denominator for row in matrix.values for value in row if value)
    scale = limits.require_small_denominator(denominators)
    _check_diagonal(matrix, reading)
    d, asymmetry = _distances(matrix, scale, reading)
    placement = _place_points(d)
    misfit = Fraction(placement.error, scale)
    tree = None
    if 0 < reading.options.tolerance < misfit and len(names) <= fitting.MAX_POINTS:
        fit = fitting.fit([[_FINER * entry for entry in row] for row in d])
        misfit = min(misfit, Fraction(fit.error, _FINER * scale))
        tree = _fitted_tree(fit, names, _FINER * scale)
    if misfit > reading.options.tolerance:
        is_noise = placement.error * _NOISE <= max(map(max, d))
        remedy = _remedy(misfit, is_noise, scale, reading.options.tolerance)
        violation = four_points.clearest_violation(names, d, scale, placement.suspects)
        raise InvalidInput(f"not a tree metric: {violation}{remedy}")
    if within := misfit + asymmetry:
        reading.record.used.add("tolerance")
        reading.record.substitute = Substitute(names, d, scale, within)
        reading.notify(f"using a tree whose distances are within {show(within)} of the matrix's")
    return tree or _anchored_tree(names, d[0], placement.anchors, scale)


def _place_points(d: list[list[int]]) -> _Placement:
    """Find each point's anchor, and compare the tree that results with the matrix."""
    shared = [[0]]  # for y <= x, shared[x][y] is the depth at which the paths to x and y part
    anchors = [_Anchor(0, 0)]
    error = 0
    suspects = []
    for x in range(1, len(d)):
        # What x shares with each earlier point: first by the matrix, then in the tree.
        given = [d[0][x] + to_root - to_x for to_root, to_x in zip(d[0][:x], d[x], strict=False)]
        j = max(range(x), key=given.__getitem__)
        depth = min(given[j], 2 * d[0][x], 2 * d[0][j])  # no branch starts below either point
        built = [min(depth, shared[max(j, k)][min(j, k)]) for k in range(x)]
        if built != given:
            mismatched = [k for k in range(x) if built[k] != given[k]]
            error = max(error, *(abs(built[k] - given[k]) for k in mismatched))
            suspects += [(0, j, k, x) for k in mismatched[:_SUSPECTS_PER_POINT]]
        shared.append([*built, 2 * d[0][x]])
        anchors.append(_Anchor(j, depth))
    return _Placement(anchors, error, suspects)


def _remedy(misfit: Number, is_noise: bool, scale: int, tolerance: Number) -> str:
    """Return the end of a refusal, which names a tolerance that would do."""
    if is_noise and not tolerance:
        power = -len(show(scale))  # below the least misfit that there can be, which is 1 / scale
        while Fraction(10) ** power < misfit:
            power += 1
        return f". If this is rounding noise, {_flag(Fraction(10) ** power)} 1e{power} accepts it"
    enough = f"{_flag(misfit)} {show(misfit)}"
    if tolerance:
        return f". No tree was found within {show(tolerance)} of it; {enough} accepts the nearest"
    return f". With {enough}, a tree that is so near every entry stands in for it"


def _flag(tolerance: Number) -> str:
    """Return the flag to suggest. --tolerance also rounds counts, which must not shift."""
    return "--tolerance" if tolerance < _SAFE_FOR_COUNTS else "--matrix-tolerance"


def _fitted_tree(fit: fitting.Fit, names: list[str], scale: int) -> Instance:
    """Return a fit as an instance, with new names for its inner nodes."""
    prefix = unused_prefix(names)
    inner = range(len(names), len(fit.edges) + 1)
    label = names + [f"{prefix}{node}" for node in inner]
    edges = [(label[u], label[v], Fraction(length, scale)) for u, v, length in fit.edges]
    return Instance(edges, names)


def _check_diagonal(matrix: Matrix, reading: Reading) -> None:
    """Refuse a diagonal that is not 0 within the tolerance, and mention one that is not exactly."""
    for i, name in enumerate(matrix.names):
        if distance(matrix.values[i][i] or 0, 0) > reading.options.tolerance:
            raise InvalidInput(f"line {matrix.lines[i]}: the cost from {name!r} to itself is not 0")
    if loops := [line for i, line in enumerate(matrix.lines) if matrix.values[i][i]]:
        reading.record.used.add("tolerance")
        reading.notify(f"line {loops[0]}: the diagonal is read as 0, which is within the tolerance")


def _is_upper_triangle(matrix: Matrix) -> bool:
    """Return whether a triangular matrix has its costs above the diagonal."""
    if any(below for _, _, below, _ in matrix.pairs()):
        return False
    if any(above for _, _, _, above in matrix.pairs()):
        return True
    return matrix.values[1][0] is None  # all costs are 0, so see which half is written out


def _distances(matrix: Matrix, scale: int, reading: Reading) -> tuple[list[list[int]], Number]:
    """Return the scaled, symmetric matrix, and how far the given halves differ.

    Where they differ, the lower half counts.
    """
    d = [[0] * len(matrix.names) for _ in matrix.names]
    one_half = matrix.is_triangular()
    only_upper = one_half and _is_upper_triangle(matrix)
    asymmetry: Number = 0
    widest = ""
    for i, j, below, above in matrix.pairs():
        takes_upper = only_upper or (below is None and not one_half)
        value = above if takes_upper else below
        if value is None:
            raise InvalidInput(f"{_entry(matrix, i, j)} is missing")
        if value.numerator < 0:
            raise InvalidInput(f"{_entry(matrix, i, j)} is {show(value)}, which is negative")
        d[i][j] = scaled(value, scale)
        d[j][i] = d[i][j]
        if one_half or above is None or above == value:
            continue
        if distance(above, value) > asymmetry:
            asymmetry = distance(above, value)
            widest = f"{_entry(matrix, i, j)} is {show(value)} one way and {show(above)} the other"
    if asymmetry > reading.options.tolerance:
        remedy = f"if this is rounding noise, give a --tolerance of at least {show(asymmetry)}"
        raise InvalidInput(f"{widest}; {remedy}")
    return d, asymmetry


def _entry(matrix: Matrix, i: int, j: int) -> str:
    """Name an entry of the matrix, for a message."""
    return f"line {matrix.lines[i]}: the cost between {matrix.names[i]!r} and {matrix.names[j]!r}"


def _anchored_tree(
    names: list[str], to_root: list[int], anchors: list[_Anchor], scale: int
) -> Instance:
    """Build the tree by hanging each point from its anchor. Depths are doubled, as theirs are."""
    label = [names[0]]  # "" for a node at which no point lies
    depth = [0]
    parent = [0]

    def add_node(above: int, at_depth: int) -> int:
        label.append("")
        depth.append(at_depth)
        parent.append(above)
        return len(label) - 1

    node_of = [0]  # by point
    for x, anchor in enumerate(anchors[1:], 1):
        node = node_of[anchor.point]
        while node and depth[parent[node]] >= anchor.depth:
            node = parent[node]
        if depth[node] > anchor.depth:  # the anchor lies inside the edge above, so split that
            middle = add_node(parent[node], anchor.depth)
            parent[node] = middle
            node = middle
        own_depth = 2 * to_root[x]
        if label[node] or own_depth > anchor.depth:  # the point cannot be the anchor's node
            node = add_node(node, own_depth)
        label[node] = names[x]
        node_of.append(node)
    prefix = unused_prefix(names)
    label = [name or f"{prefix}{node}" for node, name in enumerate(label)]
    edges = [
        (label[parent[v]], label[v], Fraction(depth[v] - depth[parent[v]], 2 * scale))
        for v in range(1, len(label))
    ]
    return Instance(edges, names)
