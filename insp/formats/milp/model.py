"""The instance as a mixed-integer program of polynomial size, in LP or free MPS format.

``y_i_j`` counts the links between the i-th and j-th terminal. Each pair of a maximum spanning
forest of the requirements sends a flow ``f_k_i_j`` of its own within those links.
"""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import gcd

from certify import Instance, InvalidInput
from certify.arithmetic import Number, common_denominator, show
from certify.forest import spanning_requirements
from certify.tree import Tree

MAX_TERMINALS = 120  # 1.7 million flow variables
INFINITY = 10**20  # to HiGHS and SCIP
_COMMENT_WIDTH = 70
MAX_DECIMALS = 23  # CBC refuses an MPS file with more
_SMALLEST, _COMFORTABLE = Fraction(1, 1000), 10**15  # of the prices


@dataclass
class CutModel:
    comments: list[str]
    prices: dict[str, Number]
    rows: list[tuple[str, dict[str, int], str, int]]  # name, coefficients, "=" or "<=", bound
    integer: bool
    scale: Number  # the objective is the cost times this


def build(instance: Instance, fractional: bool = False) -> CutModel:
    size = len(instance.terminals)
    if not 2 <= size <= MAX_TERMINALS:
        raise InvalidInput(
            f"a model has n^3 variables and takes 2 to {MAX_TERMINALS} terminals, not {size}"
        )
    number = {name: i for i, name in enumerate(instance.terminals, 1)}
    tree = Tree(instance)
    prices = {
        f"y_{number[u]}_{number[v]}": tree.unscaled(price)
        for (u, v), price in tree.prices(instance.terminals).items()
    }
    scale = _scale(list(prices.values()), tree.scale)
    if max((n for _, _, n in instance.requirements + instance.existing), default=0) >= INFINITY:
        raise InvalidInput(
            "a requirement or count reaches 1e20, which MILP solvers take for infinity"
        )
    comments = ["Integer network synthesis. y_i_j: links between terminals i and j."]
    comments.append(f"The objective is the cost times {_brief(scale)}.")
    comments += [f"terminal {i}: {json.dumps(name)[:_COMMENT_WIDTH]}" for name, i in number.items()]

    free: Counter[frozenset[int]] = Counter()
    for u, v, count in instance.existing:
        free[frozenset((number[u], number[v]))] += count
    nodes = range(1, size + 1)
    rows = []
    for k, (u, v, required) in enumerate(spanning_requirements(instance), 1):
        for i in nodes:
            if i != number[v]:
                flows = {f"f_{k}_{i}_{j}": 1 for j in nodes if j != i}
                flows |= {f"f_{k}_{j}_{i}": -1 for j in nodes if j != i}
                rows.append((f"flow_{k}_{i}", flows, "=", required * (i == number[u])))
        for i, j in combinations(nodes, 2):
            within = {f"f_{k}_{i}_{j}": 1, f"f_{k}_{j}_{i}": 1, f"y_{i}_{j}": -1}
            rows.append((f"room_{k}_{i}_{j}", within, "<=", free[frozenset((i, j))]))
    rows = rows or [("none", {"y_1_2": -1}, "<=", 0)]  # not every reader takes a model without rows
    return CutModel(
        comments, {y: price * scale for y, price in prices.items()}, rows, not fractional, scale
    )


def _brief(scale: Number) -> str:
    """Return a factor for a comment. Some readers cannot skip a long line."""
    exactly = show(scale)
    return exactly if len(exactly) <= _COMMENT_WIDTH else f"about {Decimal(exactly):.17e}"


def scale_of(instance: Instance) -> Number:
    """Return the factor from a cost to the objective of the instance's model."""
    tree = Tree(instance)
    prices = tree.prices(instance.terminals).values()
    return _scale([tree.unscaled(price) for price in prices], tree.scale)


def _scale(prices: list[Number], whole: int) -> Number:
    """Solvers cannot read 1/3, mistake very small prices for 0, and very large ones for infinity.

    ``whole`` would make every price a whole number.
    """
    positive = [price for price in prices if price] or [1]
    least, most = min(positive), max(positive)
    odd_part = common_denominator(positive)  # what keeps a price from having a finite decimal
    odd_part //= gcd(odd_part, 10 ** odd_part.bit_length())
    if odd_part == 1 and least >= _SMALLEST and most < INFINITY:
        return 1
    if most * whole < _COMFORTABLE:
        return whole
    scale: Number = odd_part
    while least * scale < _SMALLEST:
        scale *= 10
    while most * scale >= _COMFORTABLE and least * scale >= 10 * _SMALLEST:
        scale = Fraction(scale, 10)
    if most * scale >= INFINITY:
        raise InvalidInput(
            "the dearest link costs over 1e22 times the cheapest, which no MILP solver can weigh"
        )
    return scale


def _written(price: Number) -> str:
    """Return a price with every digit, or if solvers cannot take those, as the nearest double."""
    return repr(float(price)) if is_too_long(price) else show(price)


def is_too_long(price: Number) -> bool:
    return len(show(price).partition(".")[2]) > MAX_DECIMALS


def write_lp(model: CutModel) -> str:
    lines = [f"\\ {comment}" for comment in model.comments]
    lines += ["Minimize", " cost:", *(f"  + {_written(p)} {y}" for y, p in model.prices.items())]
    lines.append("Subject To")
    for name, terms, relation, bound in model.rows:
        lines.append(f" {name}:")
        lines += _wrapped([f"{'+' if sign > 0 else '-'} {x}" for x, sign in terms.items()])
        lines[-1] += f" {relation} {show(bound)}"
    if model.integer:
        lines += ["General", *_wrapped(list(model.prices))]
    return "\n".join([*lines, "End", ""])


def _wrapped(words: list[str]) -> Iterator[str]:
    return ("  " + " ".join(words[i : i + 8]) for i in range(0, len(words), 8))


def write_mps(model: CutModel) -> str:
    lines = [f"* {comment}" for comment in model.comments]
    lines += ["NAME insp FREE", "ROWS", " N cost"]
    columns = {y: [f" {y} cost {_written(price)}"] for y, price in model.prices.items()}
    for name, terms, relation, _ in model.rows:
        lines.append(f" {'E' if relation == '=' else 'L'} {name}")
        for x, sign in terms.items():
            columns.setdefault(x, []).append(f" {x} {name} {sign}")
    links = [entry for y in model.prices for entry in columns.pop(y)]
    if model.integer:
        links = [" MARKER 'MARKER' 'INTORG'", *links, " MARKER 'MARKER' 'INTEND'"]
    lines += ["COLUMNS", *links, *(entry for column in columns.values() for entry in column)]
    lines += ["RHS", *(f" rhs {name} {show(bound)}" for name, _, _, bound in model.rows if bound)]
    # Some readers take an integer column without bounds to be binary.
    lines += ["BOUNDS", *(f" PL bound {y}" for y in model.prices)]
    return "\n".join([*lines, "ENDATA", ""])
