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
from typing import NamedTuple

from certify import Instance, InvalidInput
from certify.arithmetic import Number, common_denominator, show
from certify.forest import spanning_requirements
from certify.tree import Tree

MAX_TERMINALS = 120  # 1.7 million flow variables
INFINITY = 10**20  # to HiGHS and SCIP
MAX_DECIMALS = 23  # CBC refuses an MPS file with more
# Prices are scaled to lie between these, where they can.
_SMALLEST = Fraction(1, 1000)  # well above the tolerances within which solvers see a 0
_COMFORTABLE = 10**15  # below it, a double holds every whole number
# Some readers cannot take a long line.
_COMMENT_WIDTH = 70
_TERMS_PER_LINE = 8


class Row(NamedTuple):
    """A constraint."""

    name: str
    terms: dict[str, int]  # the coefficient of each variable, which is 1 or -1
    relation: str  # "=" or "<="
    bound: int


@dataclass
class CutModel:
    """The program, before it is written in either format."""

    comments: list[str]
    prices: dict[str, Number]  # the objective's coefficient for each link variable
    rows: list[Row]
    integer: bool
    scale: Number  # the objective is the cost times this


def build(instance: Instance, fractional: bool = False) -> CutModel:
    """Return the instance's model, or refuse an instance that MILP solvers cannot take."""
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
    if any(count >= INFINITY for _, _, count in instance.requirements + instance.existing):
        raise InvalidInput(
            "a requirement or count reaches 1e20, which MILP solvers take for infinity"
        )
    comments = ["Integer network synthesis. y_i_j: links between terminals i and j."]
    comments.append(f"The objective is the cost times {_brief(scale)}.")
    comments += [f"terminal {i}: {json.dumps(name)[:_COMMENT_WIDTH]}" for name, i in number.items()]
    scaled_prices = {variable: price * scale for variable, price in prices.items()}
    rows = list(_rows(instance, number))
    if not rows:  # not every reader takes a model without any
        rows = [Row("none", {"y_1_2": -1}, "<=", 0)]
    return CutModel(comments, scaled_prices, rows, not fractional, scale)


def _rows(instance: Instance, number: dict[str, int]) -> Iterator[Row]:
    """Yield the rows that conserve each flow, and that keep it within the links."""
    existing: Counter[frozenset[int]] = Counter()
    for u, v, count in instance.existing:
        existing[frozenset((number[u], number[v]))] += count
    nodes = range(1, len(number) + 1)
    for k, (source, sink, required) in enumerate(spanning_requirements(instance), 1):
        for i in nodes:
            if i == number[sink]:
                continue  # its row follows from the others
            outgoing = {f"f_{k}_{i}_{j}": 1 for j in nodes if j != i}
            incoming = {f"f_{k}_{j}_{i}": -1 for j in nodes if j != i}
            supply = required if i == number[source] else 0
            yield Row(f"flow_{k}_{i}", outgoing | incoming, "=", supply)
        for i, j in combinations(nodes, 2):
            within = {f"f_{k}_{i}_{j}": 1, f"f_{k}_{j}_{i}": 1, f"y_{i}_{j}": -1}
            yield Row(f"room_{k}_{i}_{j}", within, "<=", existing[frozenset((i, j))])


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
    """Return a factor that makes all prices fit for solvers, which is 1 if they are already.

    Solvers cannot read 1/3, mistake very small prices for 0, and very large ones for infinity.
    ``whole`` would make every price a whole number.
    """
    positive = [price for price in prices if price] or [1]
    least = min(positive)
    most = max(positive)
    # What is left of the denominator without its 2s and 5s keeps a decimal from ending.
    denominator = common_denominator(positive)
    odd_part = denominator // gcd(denominator, 10 ** denominator.bit_length())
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
    """Return whether a price has more decimals than every solver reads."""
    return len(show(price).partition(".")[2]) > MAX_DECIMALS


def write_lp(model: CutModel) -> str:
    """Return the model in CPLEX's LP format."""
    lines = [f"\\ {comment}" for comment in model.comments]
    lines += ["Minimize", " cost:"]
    lines += [f"  + {_written(price)} {y}" for y, price in model.prices.items()]
    lines.append("Subject To")
    for row in model.rows:
        lines.append(f" {row.name}:")
        lines += _wrapped([f"{'+' if sign > 0 else '-'} {x}" for x, sign in row.terms.items()])
        lines[-1] += f" {row.relation} {show(row.bound)}"
    if model.integer:
        lines += ["General", *_wrapped(list(model.prices))]
    return "\n".join([*lines, "End", ""])


def _wrapped(words: list[str]) -> Iterator[str]:
    """Yield indented lines with a few of the words each."""
    for start in range(0, len(words), _TERMS_PER_LINE):
        yield "  " + " ".join(words[start : start + _TERMS_PER_LINE])


def write_mps(model: CutModel) -> str:
    """Return the model in free MPS format, which lists the coefficients column by column."""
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
    flows = [entry for column in columns.values() for entry in column]
    lines += ["COLUMNS", *links, *flows]
    lines.append("RHS")
    lines += [f" rhs {row.name} {show(row.bound)}" for row in model.rows if row.bound]
    # Some readers take an integer column without bounds to be binary.
    lines += ["BOUNDS", *(f" PL bound {y}" for y in model.prices)]
    return "\n".join([*lines, "ENDATA", ""])
