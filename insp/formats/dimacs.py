"""The line format of whole numbers, for solvers without a JSON library. See docs/formats.md."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import Number, common_denominator, exact, scaled, show
from certify.problem import Link
from insp.formats import jsonio, limits
from insp.formats.files import located

HEADER = re.compile(r"^[ \t]*p[ \t]+insp\b", re.M)  # the line that opens an instance
# The start of an answer: any comments, and then a link or the cost.
ANSWER = re.compile(
    r"(?>\s*+c(?:[ \t][^\n]*+)?\n)*+\s*+(?:l[ \t]+\d+[ \t]+\d+[ \t]|s[ \t]+\d\S*$)", re.M
)
# A whole line "l U V COUNT".
LINK = re.compile(r"^[ \t]*+l[ \t]++\d++[ \t]++\d++[ \t]++[-+.\d]\S*+[ \t]*+$", re.M)
NO_COST = re.compile(r"^[ \t]*+s[ \t]++0[ \t]*+$", re.M)  # all that an answer without links has
# A line with "l" or "s" and then a number. The groups are the letter and all that follows it.
_ANSWER_LINE = re.compile(r"^[ \t]*([ls])[ \t]+([-+.\d].*)", re.M)


class _Sizes(NamedTuple):
    """The counts on the line "p insp"."""

    nodes: int
    terminals: int
    requirements: int
    existing: int


def _node_numbers(instance: Instance) -> dict[str, int]:
    """Number the nodes from 1, with the terminals first."""
    ends = (name for u, v, _ in instance.tree for name in (u, v))
    nodes = dict.fromkeys((*instance.terminals, *ends))
    return {name: i for i, name in enumerate(nodes, 1)}


def scale_of(instance: Instance) -> int:
    """Return the least factor that makes every length a whole number."""
    return common_denominator(length for _, _, length in instance.tree)


def as_read(instance: Instance, answer: Realization | None) -> tuple[Instance, Realization | None]:
    """Return both as a program sees them: nodes are numbers, and lengths and costs are scaled."""
    number = _node_numbers(instance)
    scale = scale_of(instance)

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
    cost = answer.cost * scale if answer.cost else answer.cost
    return seen, Realization(numbered(answer.links), cost)


def write_instance(instance: Instance, comments: bool = True) -> str:
    """Return the instance as text. Its comments let a reader restore the names and the scale."""
    number = _node_numbers(instance)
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
    """Return the instance in a text, with the names and the scale that its comments give."""
    limits.require_at_most(text.count("\n"), 3 * limits.MAX_LINES, "lines")  # for e, r and x
    reader = _InstanceReader()
    for line_number, line in enumerate(text.split("\n"), 1):
        with located(f"line {line_number}"):
            reader.read_line(line)
    return reader.instance()


@dataclass
class _InstanceReader:
    """What the lines of an instance have said so far."""

    sizes: _Sizes | None = None
    scale: int = 1
    names: dict[int, str] = field(default_factory=dict)
    rows: dict[str, list[list[int]]] = field(default_factory=lambda: {"e": [], "r": [], "x": []})

    def read_line(self, line: str) -> None:
        """Take in one line, or refuse it."""
        match line.split(maxsplit=6):  # no valid line but a comment has more than six words
            case ["c", "scale", value] if value.isdigit():
                self.scale = _whole(value) or 1
            case ["c", "name", node, quoted, *_] if node.isdigit() and quoted[0] == '"':
                self.names[_whole(node)] = jsonio.loads(line[line.index('"') :])
            case [] | ["c", *_]:
                pass
            case ["p", "insp", *counts] if len(counts) == 4 and not self.sizes:
                self.sizes = _Sizes(*map(_whole, counts))
                nodes = max(self.sizes.nodes, self.sizes.terminals)
                limits.require_at_most(nodes, limits.MAX_NODES, "nodes")
            case ["e" | "r" | "x" as letter, *words] if len(words) == 3 and self.sizes:
                u, v, amount = map(_whole, words)
                if not (1 <= u <= self.sizes.nodes and 1 <= v <= self.sizes.nodes):
                    raise InvalidInput(f"nodes are numbered from 1 to {self.sizes.nodes}")
                self.rows[letter].append([u, v, amount])
            case _:
                raise InvalidInput("expected 'p insp' and 4 counts, then e, r, x and 3 numbers")

    def instance(self) -> Instance:
        """Return the instance, if there are as many lines of each kind as were promised."""
        sizes = self.sizes
        if not sizes:
            raise InvalidInput("the line 'p insp' is missing")
        promises = {"e": max(0, sizes.nodes - 1), "r": sizes.requirements, "x": sizes.existing}
        for letter, promised in promises.items():
            found = len(self.rows[letter])
            if found != promised:
                raise InvalidInput(f"{found} '{letter}' lines, but 'p' promises {show(promised)}")
        tree = self._named("e", Fraction(1, self.scale))
        terminals = [self.names.get(i, i) for i in range(1, sizes.terminals + 1)]
        return Instance(tree, terminals, self._named("r"), self._named("x"))

    def _named(self, letter: str, unit: Number = 1) -> list[tuple[object, ...]]:
        """Return the rows of one kind, with names for their nodes and their amounts in a unit."""
        names = self.names
        return [(names.get(u, u), names.get(v, v), n * unit) for u, v, n in self.rows[letter]]


def read_realization(text: str, instance: Instance) -> Realization:
    """Read the lines ``l U V COUNT`` and ``s COST``, and skip whatever else a solver prints."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # a progress meter ends lines so
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    names = {str(i): name for name, i in _node_numbers(instance).items()}
    links = []
    cost: Number | Decimal | None = None
    for found in _ANSWER_LINE.finditer(text):
        letter, rest = found.groups()
        try:
            match letter, rest.split(maxsplit=3):
                case "l", [u, v, count]:
                    links.append((_name(u, names), _name(v, names), exact(count)))
                case "s", [stated]:
                    cost = _unscaled_cost(stated, scale_of(instance))
                case _:
                    raise ValueError("expected 'l U V COUNT' or 's COST'")
        except ValueError as error:
            line_number = text.count("\n", 0, found.start()) + 1
            raise InvalidInput(f"line {line_number}: {error}") from None
    return Realization(links, cost)


def _name(number: str, names: dict[str, str]) -> str:
    """Return the name of the node with this number, or raise ``ValueError``."""
    if number not in names:
        raise ValueError(f"node {number[:20]} is not between 1 and {len(names)}")
    return names[number]


def _unscaled_cost(stated: str, scale: int) -> Number | Decimal:
    """Return a stated cost in the instance's own unit. It is parsed as any answer's cost is."""
    cost = Realization([], stated).cost or 0
    return cost / scale if isinstance(cost, Decimal) else Fraction(cost, scale)


def _whole(word: str) -> int:
    """Return a word as a whole number from 0 up, or refuse it."""
    try:
        number = exact(word)
    except ValueError as error:
        raise InvalidInput(str(error)) from None
    if not isinstance(number, int) or number < 0:
        raise InvalidInput(f"{word} is not a whole number from 0 up")
    return number
