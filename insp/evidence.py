"""Instances, answers and verdicts as text for people."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from certify import Instance, Realization, Report
from certify.arithmetic import show
from certify.problem import Link
from certify.report import Ratio, show_ratio

_SHOWN = 40  # items of one list
WIDTH = 100
_PLAIN = re.compile(r"[^\s,'\"-]+")  # a hyphen would pass for that of an edge


def printable(text: str) -> str:
    """Text that cannot move the cursor or break a line."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def indented(data: bytes, lines: int = 12) -> str:
    """The end of a solver's output."""
    return _quoted(data[-4000:].decode(errors="replace").strip("\n").split("\n")[-lines:])


def _quoted(lines: list[str]) -> str:
    return "\n".join(f"  | {printable(line.expandtabs(4).rstrip()[:200])}" for line in lines)


def text_input(data: bytes, scale: int) -> list[str]:
    """The text format, just as the program read it."""
    rows = data.decode().splitlines()
    lines = [field("input", rows[:1]), *(" " * 16 + row for row in rows[1:_SHOWN])]
    if len(rows) > _SHOWN:
        lines.append(" " * 16 + f"and {len(rows) - _SHOWN:,} more lines, in input.txt")
    if scale > 1:
        lines.append(
            field("scaled", [f"lengths and costs are {show(scale)} times those of instance.json"])
        )
    return lines


def name(node: str) -> str:
    return node if _PLAIN.fullmatch(node) and node.isprintable() else repr(node)


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def round_number(number: int) -> str:
    """As people know it: 65, 2^31, 2^53 + 1 or 10^9."""
    digits = show(number)
    powers = [(2, number.bit_length() - shift) for shift in (1, 0)]
    powers += [(10, len(digits) - shift) for shift in (1, 0)]
    for base, exponent in powers if number > 10_000 else ():
        if abs(rest := number - base**exponent) <= 3:
            sign = "+" if rest > 0 else "-"
            return f"{base}^{exponent} {sign} {abs(rest)}" if rest else f"{base}^{exponent}"
    return f"{number:,}" if len(digits) < 30 else f"about 10^{len(digits) - 1}"


def field(title: str, items: Sequence[str], total: int | None = None, indent: int = 16) -> str:
    """A titled list, wrapped between items, and cut short if it is long."""
    shown = list(items[:_SHOWN]) or ["none"]
    if (hidden := (len(items) if total is None else total) - _SHOWN) > 0:
        shown.append(f"and {hidden:,} more")
    lines = [f"  {title}  ".ljust(indent) + shown[0]]
    for item in shown[1:]:
        if len(lines[-1]) + len(item) + 3 > WIDTH:
            lines[-1] += ","
            lines.append(" " * indent + item)
        else:
            lines[-1] += f", {item}"
    return "\n".join(lines)


def section(heading: str, rows: Mapping[str, Sequence[str]]) -> str:
    """Fields under a heading, aligned however long their titles are."""
    indent = max(16, *(min(len(title), 36) + 4 for title in rows))
    return "\n".join([heading, *(field(title, rows[title], None, indent) for title in rows)])


def _triples(title: str, triples: Sequence[Link] | Sequence[list[Any]]) -> str:
    items = [f"{name(u)}-{name(v)} {show(n)}" for u, v, n in triples[:_SHOWN]]
    return field(title, items, len(triples))


def table(rows: Iterable[Sequence[str]], left: int = 1) -> list[str]:
    """Columns: so many to the left, the others to the right."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = [str.ljust if place < left else str.rjust for place in range(len(widths))]
    cells = (zip(aligned, row, widths, strict=True) for row in rows)
    return ["  ".join(["", *(a(cell, n) for a, cell, n in row)]).rstrip() for row in cells]


def ratio(value: Ratio) -> str:
    """Exact, with a decimal beside it where that is easier to read."""
    exactly = show_ratio(value)
    if len(exactly) <= 6 and "/" not in exactly:
        return exactly
    about = f"about {Decimal(int(value * 10**6)) / 10**6:.5g}"
    return about if len(exactly) > 40 else f"{exactly} ({about})"


def witness(report: Report, links: Sequence[Link]) -> list[str]:
    """What to look at to see that the verdict is right. ``links`` includes the existing ones."""
    found = report.witness or {}
    if report.fault == "infeasible":
        side = set(found["side"])
        across = [link for link in links if link[2] and (link[0] in side) != (link[1] in side)]
        return [
            field("one side", [name(n) for n in found["side"]]),
            _triples("links across", across),
        ]
    if report.fault != "suboptimal":
        return []
    edges = [
        f"{'-'.join(map(name, e['edge']))} carries {show(e['load'])} (needs {show(e['needed'])})"
        for e in found["edges"]
    ]
    cheaper = [] if found["cheaper"] is None else [_triples("cheaper", found["cheaper"])]
    return [field("overloaded", edges), *cheaper]


def verdict(report: Report, instance: Instance, answer: Realization, message: str = "") -> str:
    """The whole report of ``insp certify``. A ``message`` takes the place of the report's."""
    head = f"rejected, {report.fault}" if report.fault else report.verdict
    lines = [
        f"{head}: {message or report.message}",
        *witness(report, answer.links + instance.existing),
    ]
    figures = {"cost": report.cost, "lower bound": report.lower_bound, "gap": report.gap or None}
    lines += [field(title, [show(n)]) for title, n in figures.items() if n is not None]
    lines += [field("ratio", [ratio(report.worst_ratio)])] if report.worst_ratio else []
    lines += ["checks", *(f"  {c.name:<14}{c.status:<14}{c.detail}" for c in report.checks)]
    return "\n".join(lines)


def _question(instance: Instance) -> list[str]:
    lines = [
        _triples("tree", instance.tree),
        field("terminals", [name(n) for n in instance.terminals[:_SHOWN]], len(instance.terminals)),
        _triples("requirements", instance.requirements),
    ]
    if instance.existing:
        lines.append(_triples("existing", instance.existing))
    return lines


def earlier(cases: Sequence[Instance]) -> str:
    """The cases that a process must have seen for the next one to fail."""
    if len(cases) > 2:
        return field("after", [f"the {len(cases)} cases of sequence.json"]) + "\n"
    lines = [line for case in cases for line in ("  after this case:", *_question(case))]
    return "\n".join(lines) + "\n"


def failure(
    fault: str,
    message: str,
    instance: Instance,
    answer: Realization | None,
    report: Report | None,
    errors: bytes | str = b"",
    question: list[str] | None = None,
) -> str:
    """A failing case: the question, the answer, and what is wrong with it.

    ``errors`` is the target's log, or as text the part of it that matters.
    """
    lines = [f"{fault}: {printable(message)}", *(question or _question(instance))]
    if answer is not None and report is not None:
        lines += [
            _triples("answer", answer.links),
            *witness(report, answer.links + instance.existing),
        ]
    elif isinstance(errors, str):
        lines.append(_quoted(errors.strip("\n").split("\n")[:16]))
    elif errors.strip():
        lines.append(indented(errors))
    return "\n".join(lines) + "\n"
