"""Instances, answers and verdicts as text for people."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from certify import Instance, Realization, Report
from certify.arithmetic import show
from certify.problem import Link
from certify.report import Ratio, show_ratio

WIDTH = 100  # columns of a line
_TITLE_WIDTH = 16  # columns before the items of a field
_LONGEST_TITLE = 36  # columns, beyond which a title gives way so that its items have room
_SHOWN = 40  # items of one list, which then takes a few lines
_LOG_BYTES = 4000  # at the end of a log, which is enough for the lines that are shown
_LOG_WIDTH = 200  # characters of one of its lines
_STACK_LINES = 16  # of an error and its stack; the innermost frames tell the most
_EARLIER_SHOWN = 2  # cases before a flaky one; more would fill the screen
_PLAIN = re.compile(r"[^\s,'\"-]+")  # a hyphen would pass for that of an edge


def printable(text: str) -> str:
    """Escape text, so that it cannot move the cursor or break a line."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def indented(data: bytes, lines: int = 12) -> str:
    """Quote the last lines of a solver's output."""
    end = data[-_LOG_BYTES:].decode(errors="replace")
    return _quoted(end.strip("\n").split("\n")[-lines:])


def _quoted(lines: list[str]) -> str:
    cut = (line.expandtabs(4).rstrip()[:_LOG_WIDTH] for line in lines)
    return "\n".join(f"  | {printable(line)}" for line in cut)


def text_input(data: bytes, scale: int) -> list[str]:
    """Show a case in the text format, just as the program read it."""
    rows = data.decode().splitlines()
    lines = [field("input", rows[:1]), *(" " * _TITLE_WIDTH + row for row in rows[1:_SHOWN])]
    if len(rows) > _SHOWN:
        lines.append(" " * _TITLE_WIDTH + f"and {len(rows) - _SHOWN:,} more lines, in input.txt")
    if scale > 1:
        lines.append(
            field("scaled", [f"lengths and costs are {show(scale)} times those of instance.json"])
        )
    return lines


def name(node: str) -> str:
    """Show a node's name, in quotes if it could be misread in a list of edges."""
    return node if _PLAIN.fullmatch(node) and node.isprintable() else repr(node)


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def round_number(number: int) -> str:
    """Show a number as people know it: 65, 2^31, 2^53 + 1 or 10^9."""
    digits = show(number)
    if number > 10_000:  # smaller ones are easier to read as they are
        bits = number.bit_length()
        near_powers = ((2, bits - 1), (2, bits), (10, len(digits) - 1), (10, len(digits)))
        for base, exponent in near_powers:
            rest = number - base**exponent
            if rest == 0:
                return f"{base}^{exponent}"
            if abs(rest) <= 3:  # as far as an off-by-one and a parity can take it
                sign = "+" if rest > 0 else "-"
                return f"{base}^{exponent} {sign} {abs(rest)}"
    if len(digits) < 30:  # with its commas, it fits half a line
        return f"{number:,}"
    return f"about 10^{len(digits) - 1}"


def field(
    title: str, items: Sequence[str], total: int | None = None, indent: int = _TITLE_WIDTH
) -> str:
    """Show a titled list, wrapped between items, and cut short if it is long.

    ``total`` is the length of the whole list, if ``items`` is only its beginning.
    """
    shown = list(items[:_SHOWN]) or ["none"]
    hidden = (len(items) if total is None else total) - _SHOWN
    if hidden > 0:
        shown.append(f"and {hidden:,} more")
    lines = [f"  {title}  ".ljust(indent) + shown[0]]
    for item in shown[1:]:
        if len(f"{lines[-1]}, {item},") > WIDTH:
            lines[-1] += ","
            lines.append(" " * indent + item)
        else:
            lines[-1] += f", {item}"
    return "\n".join(lines)


def section(heading: str, rows: Mapping[str, Sequence[str]]) -> str:
    """Show fields under a heading, aligned however long their titles are."""
    indent = max(_TITLE_WIDTH, *(min(len(title), _LONGEST_TITLE) + 4 for title in rows))
    return "\n".join([heading, *(field(title, rows[title], None, indent) for title in rows)])


def _triples(title: str, triples: Sequence[Link] | Sequence[list[Any]]) -> str:
    items = [f"{name(u)}-{name(v)} {show(n)}" for u, v, n in triples[:_SHOWN]]
    return field(title, items, len(triples))


def table(rows: Iterable[Sequence[str]], left: int = 1) -> list[str]:
    """Lay rows out in columns: so many aligned to the left, and the others to the right."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            cell.ljust(width) if place < left else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        lines.append("  ".join(["", *cells]).rstrip())
    return lines


def ratio(value: Ratio) -> str:
    """Show a ratio exactly, with a decimal beside it where that is easier to read."""
    exactly = show_ratio(value)
    is_plain = len(exactly) <= 6 and "/" not in exactly
    if is_plain:
        return exactly
    about = f"about {Decimal(int(value * 10**6)) / 10**6:.5g}"
    is_unreadable = len(exactly) > 40
    return about if is_unreadable else f"{exactly} ({about})"


def witness(report: Report, links: Sequence[Link]) -> list[str]:
    """Show the cut or the cheaper answer behind a verdict. ``links`` has the existing ones too."""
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
    """Show the whole report of ``insp certify``. A ``message`` takes the place of the report's."""
    head = f"rejected, {report.fault}" if report.fault else report.verdict
    lines = [
        f"{head}: {message or report.message}",
        *witness(report, answer.links + instance.existing),
    ]
    figures = {"cost": report.cost, "lower bound": report.lower_bound, "gap": report.gap or None}
    lines += [field(title, [show(n)]) for title, n in figures.items() if n is not None]
    if report.worst_ratio:
        lines.append(field("ratio", [ratio(report.worst_ratio)]))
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
    """Show the cases that a process must have seen for the next one to fail."""
    if len(cases) > _EARLIER_SHOWN:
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
    """Show a failing case: the question, the answer, and what is wrong with it.

    ``errors`` is the target's log, or as text the part of it that matters.
    """
    lines = [f"{fault}: {printable(message)}", *(question or _question(instance))]
    if answer is not None and report is not None:
        lines += [
            _triples("answer", answer.links),
            *witness(report, answer.links + instance.existing),
        ]
    elif isinstance(errors, str):
        lines.append(_quoted(errors.strip("\n").split("\n")[:_STACK_LINES]))
    elif errors.strip():
        lines.append(indented(errors))
    return "\n".join(lines) + "\n"
