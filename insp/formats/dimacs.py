"""The line format of whole numbers, for solvers without a JSON library. See docs/formats.md."""

import json
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import Number, common_denominator, exact, scaled, show
from certify.problem import Link
from insp.formats import jsonio, limits
from insp.formats.files import located

HEADER = re.compile(r"^[ \t]*p[ \t]+insp\b", re.M)
ANSWER = re.compile(
    r"(?>\s*+c(?:[ \t][^\n]*+)?\n)*+\s*+(?:l[ \t]+\d+[ \t]+\d+[ \t]|s[ \t]+\d\S*$)", re.M
)
LINK = re.compile(r"^[ \t]*+l[ \t]++\d++[ \t]++\d++[ \t]++[-+.\d]\S*+[ \t]*+$", re.M)
NO_COST = re.compile(r"^[ \t]*+s[ \t]++0[ \t]*+$", re.M)  # all that an answer without links has
_ANSWER_LINE = re.compile(r"^[ \t]*([ls])[ \t]+([-+.\d].*)", re.M)


def _numbering(instance: Instance) -> list[str]:
    """The nodes, terminals first."""
    ends = (name for edge in instance.tree for name in edge[:2])
    return list(dict.fromkeys((*instance.terminals, *ends)))


def scale_of(instance: Instance) -> int:
    return common_denominator(length for _, _, length in instance.tree)


def as_read(instance: Instance, answer: Realization | None) -> tuple[Instance, Realization | None]:
    """As a program sees them: nodes are numbers, and lengths and costs are scaled."""
    number, scale = {name: i for i, name in enumerate(_numbering(instance), 1)}, scale_of(instance)

    def numbered(triples: Iterable[Link], factor: int = 1) -> list[tuple[int, int, Number]]:
        return [(number[u], number[v], value * factor) for u, v, value in triples]

    seen = Instance(
        numbered(instance.tree, scale),
        range(1, len(instance.terminals) + 1),
        numbered(instance.requirements),
        numbered(instance.existing),
    )
    if answer is None:
        return seen, None
    return seen, Realization(numbered(answer.links), answer.cost and answer.cost * scale)


def write_instance(instance: Instance, comments: bool = True) -> str:
    number = {name: i for i, name in enumerate(_numbering(instance), 1)}
    scale = scale_of(instance)
    sizes = len(number), len(instance.terminals), len(instance.requirements), len(instance.existing)
    lines = ["p insp " + " ".join(map(str, sizes))]
    lines += [f"e {number[u]} {number[v]} {show(scaled(n, scale))}" for u, v, n in instance.tree]
    for letter, pairs in (("r", instance.requirements), ("x", instance.existing)):
        lines += [f"{letter} {number[u]} {number[v]} {show(n)}" for u, v, n in pairs]
    if comments:
        lines.append(f"c scale {show(scale)}")
        lines += [f"c name {i} {json.dumps(name)}" for name, i in number.items()]
    return "\n".join(lines) + "\n"


def read_instance(text: str) -> Instance:
    limits.require_at_most(text.count("\n"), 3 * limits.MAX_LINES, "lines")
    sizes: list[int] = []
    scale = 1
    names: dict[int, str] = {}
    rows: dict[str, list[list[int]]] = {"e": [], "r": [], "x": []}
    for line_number, line in enumerate(text.split("\n"), 1):
        with located(f"line {line_number}"):
            match line.split(maxsplit=6):
                case ["c", "scale", value] if value.isdigit():
                    scale = _whole(value) or 1
                case ["c", "name", node, quoted, *_] if node.isdigit() and quoted[0] == '"':
                    names[_whole(node)] = jsonio.loads(line[line.index('"') :])
                case [] | ["c", *_]:
                    pass
                case ["p", "insp", *counts] if len(counts) == 4 and not sizes:
                    sizes = [_whole(count) for count in counts]
                    limits.require_at_most(max(sizes[:2]), limits.MAX_NODES, "nodes")
                case ["e" | "r" | "x" as letter, *fields] if len(fields) == 3 and sizes:
                    row = [_whole(field) for field in fields]
                    if not (1 <= row[0] <= sizes[0] and 1 <= row[1] <= sizes[0]):
                        raise InvalidInput(f"nodes are numbered from 1 to {sizes[0]}")
                    rows[letter].append(row)
                case _:
                    raise InvalidInput("expected 'p insp' and 4 counts, then e, r, x and 3 numbers")
    if not sizes:
        raise InvalidInput("the line 'p insp' is missing")
    for kind, promised in zip("erx", (max(0, sizes[0] - 1), *sizes[2:]), strict=True):
        if len(rows[kind]) != promised:
            found = len(rows[kind])
            raise InvalidInput(f"{found} '{kind}' lines, but 'p' promises {show(promised)}")

    def named(letter: str, unit: Number = 1) -> list[tuple[object, ...]]:
        return [(names.get(u, u), names.get(v, v), n * unit) for u, v, n in rows[letter]]

    terminals = [names.get(i, i) for i in range(1, sizes[1] + 1)]
    return Instance(named("e", Fraction(1, scale)), terminals, named("r"), named("x"))


def read_realization(text: str, instance: Instance) -> Realization:
    """Lines ``l U V COUNT`` and ``s COST``. All other lines are the solver's own business."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # a progress meter ends lines so
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    names = {str(i): name for i, name in enumerate(_numbering(instance), 1)}
    links = []
    cost: Number | Decimal | None = None
    for match in _ANSWER_LINE.finditer(text):
        fields = match[2].split(maxsplit=3)
        try:
            if len(fields) != (3 if match[1] == "l" else 1):
                raise ValueError("expected 'l U V COUNT' or 's COST'")
            if match[1] == "s":
                cost = _unscaled(Realization([], fields[0]).cost or 0, scale_of(instance))
            elif unknown := [field for field in fields[:2] if field not in names]:
                raise ValueError(f"node {unknown[0][:20]} is not between 1 and {len(names)}")
            else:
                links.append((names[fields[0]], names[fields[1]], exact(fields[2])))
        except ValueError as error:
            line_number = text.count("\n", 0, match.start()) + 1
            raise InvalidInput(f"line {line_number}: {error}") from None
    return Realization(links, cost)


def _unscaled(cost: Number | Decimal, scale: int) -> Number | Decimal:
    return cost / scale if isinstance(cost, Decimal) else Fraction(cost, scale)


def _whole(field: str) -> int:
    try:
        number = exact(field)
    except ValueError as error:
        raise InvalidInput(str(error)) from None
    if not isinstance(number, int) or number < 0:
        raise InvalidInput(f"{field} is not a whole number from 0 up")
    return number
