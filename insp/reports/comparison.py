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
_ELEMENTS = {"rejected": "failure", "undecided": "skipped", "unreadable": "error", "error": "error"}


def _by_solver(rows: Sequence[Judged]) -> dict[str, list[Judged]]:
    grouped: dict[str, list[Judged]] = {}
    for row in rows:
        grouped.setdefault(row.solver, []).append(row)
    return grouped


def totals(rows: Sequence[Judged]) -> dict[str, dict[str, Any]]:
    """Costs and gaps are added up over the feasible answers alone."""
    found = {}
    for solver, own in _by_solver(rows).items():
        verdicts, feasible = Counter(r.verdict for r in own), [r for r in own if r.gap is not None]
        found[solver] = {verdict: verdicts[verdict] for verdict in _VERDICTS} | {
            "feasible": len(feasible),
            "cost": exact(sum(row.cost or 0 for row in feasible)),
            "gap": exact(sum(row.gap or 0 for row in feasible)),
            "worst_ratio": _worst(own),
        }
    return found


def _worst(rows: Sequence[Judged]) -> Any:
    return max((row.worst_ratio for row in rows if row.worst_ratio is not None), default=None)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return printable(value)
    return "" if value is None else show_ratio(value)


def text(rows: Sequence[Judged]) -> str:
    ratio = ["worst_ratio"] if _worst(rows) is not None else []
    lines = [["instance", "solver", "verdict", "cost", "gap", *["ratio"] * len(ratio)]]
    for row in rows:
        figures = [getattr(row, key) for key in ("cost", "gap", *ratio)]
        lines.append(
            list(map(_cell, (row.instance, row.solver, row.fault or row.verdict, *figures)))
        )
    causes = dict.fromkeys(r.message for r in rows if r.verdict in ("unreadable", "error"))
    shown = [
        v for v in _VERDICTS if v in ("optimal", "rejected") or any(r.verdict == v for r in rows)
    ]
    keys = [*shown, "feasible", "cost", "gap", *ratio]
    sums = [["total", *(key.replace("_", " ") for key in keys)]]
    sums += [
        [_cell(name), *(_cell(total[key]) for key in keys)] for name, total in totals(rows).items()
    ]
    notes = [f"  {printable(cause)}" for cause in causes]
    notes += [printable(f"  {r.instance}, {r.solver}: {r.remark}") for r in rows if r.remark]
    blocks = [table(lines, left=3), notes, table(sums)]
    if any(row.gap is None for row in rows):
        blocks.append(["  The totals of cost and gap are those of the feasible answers alone."])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def data(rows: Sequence[Judged], left_out: Mapping[Path, str]) -> dict[str, Any]:
    return {
        "results": list(map(vars, rows)),
        "totals": totals(rows),
        "worst_ratio": _worst(rows),
        "left_out": [{"path": str(path), "reason": reason} for path, reason in left_out.items()],
    }


def as_csv(rows: Sequence[Judged]) -> str:
    """Write each figure twice: exactly, which may be a fraction, and as a plain number."""
    output = io.StringIO()
    writer = csv.writer(output)
    headings = [field.name for field in fields(Judged)]
    writer.writerow([*headings, *(f"{figure}_decimal" for figure in _FIGURES)])
    for row in rows:
        cells = [_csv_cell(value) for value in vars(row).values()]
        writer.writerow([*cells, *(_decimal(getattr(row, figure)) for figure in _FIGURES)])
    return output.getvalue()


def _csv_cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return _as_text(value) if isinstance(value, str) else _cell(value)


def _decimal(figure: Any) -> str:
    if figure is None or figure == inf:
        return _cell(figure)
    return str(_DOUBLE.divide(figure.numerator, figure.denominator))


def _as_text(cell: str) -> str:
    """With an apostrophe before what a spreadsheet would take for a formula, a number or a date."""
    taken = re.match(r"\s*[-=+@]|[\d\s.,:/eE%+-]+$|(?i:true|false)$", cell := printable(cell))
    return f"'{cell}" if taken and cell.strip("eE") else cell


def as_junit(rows: Sequence[Judged]) -> bytes:
    suites = []
    for solver, own in _by_solver(rows).items():
        cases = [
            junit.TestCase(row.instance, _ELEMENTS.get(row.verdict), row.message) for row in own
        ]
        suites.append(junit.suite(solver, solver, cases))
    return junit.document(suites)
