"""A comparison of solvers as a table, CSV, JSON and JUnit XML."""

import csv
import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields
from decimal import Context
from math import inf
from pathlib import Path
from typing import Any

from certify.arithmetic import exact
from certify.report import show_ratio
from insp.comparison import Judged
from insp.evidence import printable, table
from insp.reports import junit

_VERDICTS = ("optimal", "within-ratio", "rejected", "undecided", "unreadable", "error")
_FIGURES = ("cost", "lower_bound", "gap", "worst_ratio")
_DOUBLE = Context(prec=17)  # as many digits as a spreadsheet, R or pandas can use
# What JUnit calls each verdict that does not pass.
_ELEMENTS = {"rejected": "failure", "undecided": "skipped", "unreadable": "error", "error": "error"}
# Text that a spreadsheet would change: the start of a formula, only what numbers and dates are
# made of, or a truth value.
_NOT_KEPT_AS_TEXT = re.compile(r"\s*[-=+@]|[\d\s.,:/eE%+-]+$|(?i:true|false)$")


def _by_solver(rows: Sequence[Judged]) -> dict[str, list[Judged]]:
    """Group the rows by solver, in the order in which the solvers first appear."""
    grouped: dict[str, list[Judged]] = {}
    for row in rows:
        grouped.setdefault(row.solver, []).append(row)
    return grouped


def totals(rows: Sequence[Judged]) -> dict[str, dict[str, Any]]:
    """Return each solver's totals, by its name."""
    return {solver: _total(own) for solver, own in _by_solver(rows).items()}


def _total(rows: Sequence[Judged]) -> dict[str, Any]:
    """Count the rows of each verdict, and add up the costs and gaps of the feasible answers."""
    verdicts = Counter(row.verdict for row in rows)
    feasible = [row for row in rows if row.gap is not None]
    return {
        **{verdict: verdicts[verdict] for verdict in _VERDICTS},
        "feasible": len(feasible),
        "cost": exact(sum(row.cost or 0 for row in feasible)),
        "gap": exact(sum(row.gap or 0 for row in feasible)),
        "worst_ratio": _worst_ratio(rows),
    }


def _worst_ratio(rows: Sequence[Judged]) -> Any:
    """Return the largest ratio of cost to optimum, or None if no row has one."""
    return max((row.worst_ratio for row in rows if row.worst_ratio is not None), default=None)


def _cell(value: Any) -> str:
    """Return a name or a figure as the text of a cell, which is empty for None."""
    if isinstance(value, str):
        return printable(value)
    return "" if value is None else show_ratio(value)


def text(rows: Sequence[Judged]) -> str:
    """Return a table of the answers, any notes on them, and a table of each solver's totals."""
    has_ratios = _worst_ratio(rows) is not None
    blocks = [_answers_table(rows, has_ratios), _notes(rows), _totals_table(rows, has_ratios)]
    if any(row.gap is None for row in rows):
        blocks.append(["  The totals of cost and gap are those of the feasible answers alone."])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _answers_table(rows: Sequence[Judged], has_ratios: bool) -> list[str]:
    """Return a table with a line for each answer."""
    headings = ["instance", "solver", "verdict", "cost", "gap"]
    if has_ratios:
        headings.append("ratio")
    lines = [headings]
    for row in rows:
        values: list[Any] = [row.instance, row.solver, row.fault or row.verdict, row.cost, row.gap]
        if has_ratios:
            values.append(row.worst_ratio)
        lines.append([_cell(value) for value in values])
    return table(lines, left=3)


def _notes(rows: Sequence[Judged]) -> list[str]:
    """Say once each why answers could not be judged, and then what MILP solvers have claimed."""
    causes = dict.fromkeys(row.message for row in rows if row.verdict in ("unreadable", "error"))
    notes = [f"  {printable(cause)}" for cause in causes]
    for row in rows:
        if row.remark:
            notes.append(printable(f"  {row.instance}, {row.solver}: {row.remark}"))
    return notes


def _totals_table(rows: Sequence[Judged], has_ratios: bool) -> list[str]:
    """Return a table with a line for each solver. A rare verdict has a column only if it occurs."""
    shown = {"optimal", "rejected"} | {row.verdict for row in rows}
    keys = [verdict for verdict in _VERDICTS if verdict in shown]
    keys += ["feasible", "cost", "gap"]
    if has_ratios:
        keys.append("worst_ratio")
    lines = [["total", *(key.replace("_", " ") for key in keys)]]
    for solver, total in totals(rows).items():
        lines.append([_cell(solver), *(_cell(total[key]) for key in keys)])
    return table(lines)


def data(rows: Sequence[Judged], left_out: Mapping[Path, str]) -> dict[str, Any]:
    """Return the comparison as ``--json`` prints it."""
    return {
        "results": list(map(vars, rows)),
        "totals": totals(rows),
        "worst_ratio": _worst_ratio(rows),
        "left_out": [{"path": str(path), "reason": reason} for path, reason in left_out.items()],
    }


def as_csv(rows: Sequence[Judged]) -> str:
    """Return CSV with each figure twice: exactly, which may be a fraction, and as a decimal."""
    output = io.StringIO()
    writer = csv.writer(output)
    headings = [field.name for field in fields(Judged)]
    writer.writerow([*headings, *(f"{figure}_decimal" for figure in _FIGURES)])
    for row in rows:
        cells = [_csv_cell(value) for value in vars(row).values()]
        writer.writerow([*cells, *(_decimal(getattr(row, figure)) for figure in _FIGURES)])
    return output.getvalue()


def _csv_cell(value: Any) -> str:
    """Return any field of a row as the text of a cell in CSV."""
    if isinstance(value, bool):
        return str(value).lower()
    return _as_text(value) if isinstance(value, str) else _cell(value)


def _decimal(figure: Any) -> str:
    """Return a figure as a decimal, with the digits of a double."""
    if figure is None or figure == inf:
        return _cell(figure)
    return str(_DOUBLE.divide(figure.numerator, figure.denominator))


def _as_text(cell: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula, a number or a date."""
    cell = printable(cell)
    is_only_letters = not cell.strip("eE")  # the pattern allows them for exponents
    if _NOT_KEPT_AS_TEXT.match(cell) and not is_only_letters:
        return f"'{cell}"
    return cell


def as_junit(rows: Sequence[Judged]) -> bytes:
    """Return JUnit XML with a suite for each solver, and a test for each instance."""
    suites = []
    for solver, own in _by_solver(rows).items():
        cases = [
            junit.TestCase(row.instance, _ELEMENTS.get(row.verdict), row.message) for row in own
        ]
        suites.append(junit.suite(solver, solver, cases))
    return junit.document(suites)
