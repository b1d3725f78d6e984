"""The evidence that a matrix is no tree metric.

Four points can be split into two pairs in three ways. In a tree, the two largest of the three sums
of distances are equal. With a point repeated, that is the triangle inequality.
"""

from fractions import Fraction

from certify.arithmetic import show

Points = tuple[int, int, int, int]


def clearest_violation(
    names: list[str], d: list[list[int]], scale: int, suspects: list[Points]
) -> str:
    """Describe the clearest failure of the condition among the suspects and their triangles."""

    def sums(points: Points) -> list[tuple[int, str]]:
        """Return the three sums, the largest first, each with its terms written out."""
        a, b, c, e = points
        totals = []
        for pairing in (((a, b), (c, e)), ((a, c), (b, e)), ((a, e), (b, c))):
            terms = " + ".join(f"d({names[u]!r}, {names[v]!r})" for u, v in pairing if u != v)
            total = sum(d[u][v] for u, v in pairing)
            totals.append((total, terms))
        return sorted(totals, reverse=True)

    def clarity(points: Points) -> tuple[bool, bool, int]:
        """Rank failures first, then four different points, then the widest gap."""
        largest, second, _ = (total for total, _ in sums(points))
        gap = largest - second
        return gap > 0, len(set(points)) == 4, gap

    candidates = list(suspects)
    for root, j, _, x in suspects:
        candidates += [(root, root, j, x), (root, j, j, x), (root, j, x, x)]
    points = max(candidates, key=clarity)
    listed = [f"{terms} = {show(Fraction(total, scale))}" for total, terms in sums(points)]
    if len(set(points)) < 4:
        return f"{listed[0]}, but the detour {listed[1]} is shorter"
    return f"in a tree the two largest of these three sums are equal, but {', '.join(listed)}"
