"""Rows that hold only for whole counts: add up some rows, halve the sum, and round it up.

These are Chvatal-Gomory cuts with weights of one half, and they are how parity is proved. Finding
some takes one Gaussian elimination modulo 2, on bit masks.
"""

from collections.abc import Iterator, Sequence

from certify.ilp.rows import Row
from certify.ilp.simplex import Tableau


def halved(rows: Sequence[Row]) -> Row:
    """Return half of the sum of the rows, with every number rounded up."""
    columns = zip(*(row.factors for row in rows), strict=True)
    factors = [(sum(column) + 1) // 2 for column in columns]
    least = (sum(row.least for row in rows) + 1) // 2
    return Row(factors, least, half_of=tuple(rows))


def violated_halves(rows: Sequence[Row], tableau: Tableau) -> Iterator[Row]:
    """Yield halves of sums of rows that the tableau's counts violate.

    Such a sum has an odd bound, even factors wherever a count is not 0, and less than 1 of slack.
    So the rows are taken tightest first.
    """
    one = tableau.denominator
    bought = list(tableau.counts())
    slack = [value - row.least * one for value, row in zip(tableau.values(rows), rows, strict=True)]
    # A sum is two masks: the columns in which it is odd, and its rows. The key is its last column.
    pivots: dict[int, tuple[int, int]] = {}
    for place in sorted(range(len(rows)), key=slack.__getitem__):
        if slack[place] >= one:
            return
        odd_columns = sum(1 << column for column in bought if rows[place].factors[column] % 2)
        members = 1 << place
        while odd_columns.bit_length() in pivots:
            pivot_columns, pivot_members = pivots[odd_columns.bit_length()]
            odd_columns ^= pivot_columns
            members ^= pivot_members
        if odd_columns:
            pivots[odd_columns.bit_length()] = (odd_columns, members)
            continue
        places = [k for k in range(len(rows)) if members >> k & 1]
        has_odd_bound = sum(rows[k].least for k in places) % 2 == 1
        if has_odd_bound and sum(slack[k] for k in places) < one:
            yield halved([rows[k] for k in places])
