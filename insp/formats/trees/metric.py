"""Recognise a tree metric and rebuild its tree, exactly, in O(n^2).

Root the tree at point 0. The paths to x and y then share a stretch of length
(d(0, x) + d(0, y) - d(x, y)) / 2. Each point branches off the path of the earlier point with which
it shares most. That fixes what it shares with every other one, and a mismatch there names four
points that no tree can hold. With a tolerance, that tree stands in for the matrix if it is near
enough, and otherwise ``fitting`` looks for a nearer one.
"""

from fractions import Fraction

from certify import Instance, InvalidInput
from certify.arithmetic import Number, distance, scaled, show
from insp.formats import limits
from insp.formats.options import Options
from insp.formats.tables.matrix import Matrix
from insp.formats.trees import fitting
from insp.formats.trees.newick import unused_prefix
from insp.formats.trees.substitute import Substitute

_FINER = 100  # a fitted length has two more decimals than the matrix, so rounding costs little


def tree_of(matrix: Matrix, options: Options) -> Instance:
    """A tree whose distances are the matrix's, or within ``options.tolerance`` of each of them."""
    names = matrix.names
    if len(names) < 2:
        return Instance([], names)
    scale = limits.require_small_denominator(v.denominator for r in matrix.values for v in r if v)
    d, asymmetry = _distances(matrix, scale, options)

    # All depths are doubled, to stay whole.
    shared = [[0]]  # shared[x][y] for y <= x, in the tree as built
    anchors = [(0, 0)]
    error, culprits = 0, []
    for x in range(1, len(names)):
        given = [d[0][x] + to_root - to_x for to_root, to_x in zip(d[0][:x], d[x], strict=False)]
        j = max(range(x), key=given.__getitem__)
        depth = min(given[j], 2 * d[0][x], 2 * d[0][j])
        built = [min(depth, shared[max(j, k)][min(j, k)]) for k in range(x)]
        if built != given:
            error = max(error, *(abs(a - b) for a, b in zip(built, given, strict=True)))
            culprits += [(0, j, k, x) for k in range(x) if built[k] != given[k]][:8]
        shared.append([*built, 2 * d[0][x]])
        anchors.append((j, depth))

    misfit = Fraction(error, scale)
    tree = None
    if 0 < options.tolerance < misfit and len(names) <= fitting.MAX_POINTS:
        fit = fitting.fit([[_FINER * entry for entry in row] for row in d])
        misfit = min(misfit, Fraction(fit.error, _FINER * scale))
        tree = _named(fit, names, _FINER * scale)
    if misfit > options.tolerance:
        is_noise = error * 1000 <= max(map(max, d))
        remedy = _remedy(misfit, is_noise, scale, options.tolerance)
        raise InvalidInput(f"not a tree metric: {_proof(names, d, scale, culprits)}{remedy}")
    if within := misfit + asymmetry:
        options.record.used.add("tolerance")
        options.record.substitute = Substitute(names, d, scale, within)
        options.notify(f"using a tree whose distances are within {show(within)} of the matrix's")
    return tree or _grown(names, [2 * to_root for to_root in d[0]], anchors, 2 * scale)


def _remedy(misfit: Number, is_noise: bool, scale: int, tolerance: Number) -> str:
    """Return the end of a refusal, which names a tolerance that would do."""
    if is_noise and not tolerance:
        power = next(p for p in range(-len(show(scale)), 9999) if Fraction(10) ** p >= misfit)
        return f". If this is rounding noise, {_flag(Fraction(10) ** power)} 1e{power} accepts it"
    enough = f"{_flag(misfit)} {show(misfit)}"
    if tolerance:
        return f". No tree was found within {show(tolerance)} of it; {enough} accepts the nearest"
    return f". With {enough}, a tree that is so near every entry stands in for it"


def _flag(tolerance: Number) -> str:
    """Return the flag to suggest. --tolerance also rounds counts, which must not shift."""
    return "--tolerance" if tolerance < Fraction(1, 1000) else "--matrix-tolerance"


def _named(fit: fitting.Fit, names: list[str], scale: int) -> Instance:
    prefix = unused_prefix(names)
    label = [*names, *(f"{prefix}{node}" for node in range(len(names), len(fit.edges) + 1))]
    return Instance([(label[u], label[v], Fraction(n, scale)) for u, v, n in fit.edges], names)


def _distances(matrix: Matrix, scale: int, options: Options) -> tuple[list[list[int]], Number]:
    """Return the scaled matrix, and how far its halves differ. Then the lower half counts."""
    names = matrix.names
    d = [[0] * len(names) for _ in names]
    for i, name in enumerate(names):
        if distance(matrix.values[i][i] or 0, 0) > options.tolerance:
            raise InvalidInput(f"line {matrix.lines[i]}: the cost from {name!r} to itself is not 0")
    if loops := [line for i, line in enumerate(matrix.lines) if matrix.values[i][i]]:
        options.record.used.add("tolerance")
        options.notify(f"line {loops[0]}: the diagonal is read as 0, which is within the tolerance")
    one_half = matrix.is_triangular()
    upper = one_half and (matrix.values[1][0] is None or any(p[3] for p in matrix.pairs()))
    upper = upper and not any(p[2] for p in matrix.pairs())
    asymmetry: Number = 0
    widest = ""
    for i, j, below, above in matrix.pairs():
        value = above if upper or (below is None and not one_half) else below
        if value is None:
            raise InvalidInput(f"{_entry(matrix, i, j)} is missing")
        if value.numerator < 0:
            raise InvalidInput(f"{_entry(matrix, i, j)} is {show(value)}, which is negative")
        d[i][j] = d[j][i] = scaled(value, scale)
        if one_half or above is None or above == value:
            continue
        if distance(above, value) > asymmetry:
            asymmetry = distance(above, value)
            widest = f"{_entry(matrix, i, j)} is {show(value)} one way and {show(above)} the other"
    if asymmetry > options.tolerance:
        remedy = f"if this is rounding noise, give a --tolerance of at least {show(asymmetry)}"
        raise InvalidInput(f"{widest}; {remedy}")
    return d, asymmetry


def _entry(matrix: Matrix, i: int, j: int) -> str:
    return f"line {matrix.lines[i]}: the cost between {matrix.names[i]!r} and {matrix.names[j]!r}"


def _proof(
    names: list[str], d: list[list[int]], scale: int, culprits: list[tuple[int, int, int, int]]
) -> str:
    """The clearest failure of the four-point condition. With a point repeated, it is a triangle."""

    def sums(points: tuple[int, int, int, int]) -> list[tuple[int, str]]:
        a, b, c, e = points
        totals = []
        for pairing in (((a, b), (c, e)), ((a, c), (b, e)), ((a, e), (b, c))):
            terms = " + ".join(f"d({names[u]!r}, {names[v]!r})" for u, v in pairing if u != v)
            totals.append((sum(d[u][v] for u, v in pairing), terms))
        return sorted(totals, reverse=True)

    def clarity(points: tuple[int, int, int, int]) -> tuple[bool, bool, int]:
        gap = sums(points)[0][0] - sums(points)[1][0]
        return gap > 0, len(set(points)) == 4, gap

    triangles = [t for _, j, _, x in culprits for t in ((0, 0, j, x), (0, j, j, x), (0, j, x, x))]
    points = max(culprits + triangles, key=clarity)
    listed = [f"{terms} = {show(Fraction(total, scale))}" for total, terms in sums(points)]
    if len(set(points)) < 4:
        return f"{listed[0]}, but the detour {listed[1]} is shorter"
    return f"in a tree the two largest of these three sums are equal, but {', '.join(listed)}"


def _grown(
    names: list[str], depths: list[int], anchors: list[tuple[int, int]], scale: int
) -> Instance:
    """Hang each point from its anchor: a depth on the path from the root to an earlier point."""
    prefix = unused_prefix(names)
    label, depth, parent = [names[0]], [0], [0]
    node_of = [0]
    for x, (j, at) in enumerate(anchors[1:], 1):
        node = node_of[j]
        while node and depth[parent[node]] >= at:
            node = parent[node]
        if depth[node] > at:  # the anchor lies inside the edge above
            label.append("")
            depth.append(at)
            parent.append(parent[node])
            parent[node] = node = len(label) - 1
        if label[node] or depths[x] > at:
            label.append("")
            depth.append(depths[x])
            parent.append(node)
            node = len(label) - 1
        label[node] = names[x]
        node_of.append(node)
    label = [name or f"{prefix}{node}" for node, name in enumerate(label)]
    edges = [
        (label[parent[v]], label[v], Fraction(depth[v] - depth[parent[v]], scale))
        for v in range(1, len(label))
    ]
    return Instance(edges, names)
