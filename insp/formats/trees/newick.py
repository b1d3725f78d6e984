"""Newick trees as tools write them. Labels stay as written, and lengths stay exact."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from certify import Instance, InvalidInput
from certify.arithmetic import Number, exact, show
from certify.problem import nearest
from insp.formats import limits
from insp.formats.files import position
from insp.formats.options import Options

Span = tuple[int, int]

QUOTED = r"""'(?>[^']++|'')*+'|"[^"\n]*+\""""
# A quote opens a label only at the start of one: apostrophes occur inside unquoted names.
_STOP = re.compile(rf"(?=[;\['\"])(?:[;\[]|(?<![^\s(),\]=;])(?:{QUOTED}))")
_TOKEN = re.compile(rf"\s*+(?:([(),:\[\]])|({QUOTED})|([^(),:\[\]]++))")
_BRACKET = re.compile(r"[\[\]]")
_BREAK = re.compile(r"\n\s*+")
_COUNT = re.compile(r"\s*+\d++[ \t]*+\n(?=\s*+[(\[])")  # PHYLIP puts the number of trees first
_SUPPORT = re.compile(r"[-+.\d/eE%]*\d%?")  # such as 95, 0.87 or 89/45
_exact = lru_cache(maxsize=4096)(exact)


def read(text: str, options: Options) -> Instance:
    spans = [span for span in statements(text) if skip_comments(text, *span) < span[1]]
    if spans and (count := _COUNT.match(text)):
        spans[0] = count.end(), spans[0][1]
    return parse(text, spans[choose([""] * len(spans), options)], {}, options)


def choose(names: list[str], options: Options) -> int:
    """Which of a file's trees to use."""
    if not names:
        raise InvalidInput("there is no tree in it")
    if options.tree is None:
        if len(names) > 1:
            options.notify(f"using the first of {len(names)} trees; --tree N chooses another")
        return 0
    options.record.used.add("tree")
    choices = {name: i for i, name in enumerate(names)} | {str(i + 1): i for i in range(len(names))}
    if str(options.tree) not in choices:
        named = [name for name in names if name]
        listed = f", or {', '.join(named[:10])}{', ...' * (len(named) > 10)}" if named else ""
        known = f"the trees are 1 to {len(names)}{listed}{nearest(str(options.tree), named[:1000])}"
        raise InvalidInput(f"there is no tree {options.tree!r}; {known}")
    return choices[str(options.tree)]


def statements(text: str) -> Iterator[Span]:
    """The stretches between semicolons that are outside of quotes and comments."""
    limits.require_at_most(text.count(";"), limits.MAX_NODES // 4, "semicolons")
    limits.require_few_values(text, "[]'\"")
    start = at = 0
    while stop := _STOP.search(text, at):
        at = stop.end()
        if stop[0] == "[":
            at = comment_end(text, stop.start())
        elif stop[0] == ";":
            yield start, stop.start()
            start = at
    yield start, len(text)


def comment_end(text: str, start: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    raise InvalidInput(f"{position(text, start)}: this comment is never closed")


def skip_comments(text: str, start: int, end: int) -> int:
    """The offset of the first thing that is neither space nor a comment, or ``end``."""
    while token := _FIRST.search(text, start, end):
        if token[0] != "[":
            return token.start()
        start = comment_end(text, token.start())
    return end


_FIRST = re.compile(r"\S")


def unquote(label: str) -> str:
    return label[1:-1].replace("''", "'") if label[0] == "'" else label[1:-1]


@dataclass
class _Nodes:
    """The root is node 0. ``offset`` is where a node's label or length stands."""

    parent: list[int] = field(default_factory=list)
    label: list[str | None] = field(default_factory=list)
    length: list[Number | None] = field(default_factory=list)
    offset: list[int] = field(default_factory=list)

    def add(self, parent: int, offset: int) -> int:
        limits.require_at_most(len(self.parent) + 1, limits.MAX_NODES, "nodes")
        self.parent.append(parent)
        self.label.append(None)
        self.length.append(None)
        self.offset.append(offset)
        return len(self.parent) - 1


def parse(text: str, span: Span, translate: Mapping[str, str], options: Options) -> Instance:
    """The tree in a span, with its leaves as terminals. A length above the root is dropped."""
    _require_few_nodes(text, *span)
    nodes = _scan(text, *span)
    if len(nodes.parent) == 1:
        raise InvalidInput(f"{position(text, nodes.offset[0])}: expected a tree in parentheses")
    inner = set(nodes.parent)
    leaves = [v for v in range(len(nodes.parent)) if v not in inner]
    seen: dict[str, int] = {}
    for v in leaves:
        if label := nodes.label[v]:
            nodes.label[v] = label = translate.get(label, label)
            if seen.setdefault(label, v) != v:
                raise InvalidInput(
                    f"{position(text, nodes.offset[v])}: duplicate leaf name {label!r}, first used "
                    f"at {position(text, nodes.offset[seen[label]])}; leaves need distinct names"
                )

    # An inner label that is not unique is a support value or a group, and cannot name a node.
    uses = Counter(nodes.label)
    prefix = unused_prefix([label for label in uses if label])
    names = [
        label if label and (uses[label] == 1 or v not in inner) else f"{prefix}{v}"
        for v, label in enumerate(nodes.label)
    ]
    options.record.inner_names = [
        name
        for v, name in enumerate(names)
        if v in inner and name == nodes.label[v] and not _SUPPORT.fullmatch(name)
    ]
    if nodes.length[0]:
        options.notify(f"the length {show(nodes.length[0])} above the root is not used")
    if comma := _decimal_comma(nodes, leaves):
        place = position(text, nodes.offset[comma])
        doubt = f"{place}: {names[comma]!r} is read as a leaf; in Newick, a decimal needs a point"
        if options.default_length is None:
            raise InvalidInput(f"{doubt}, and a leaf needs a length or --default-length L")
        options.notify(doubt)
    edges = []
    for v in range(1, len(names)):
        if (length := nodes.length[v]) is None or length < 0:
            try:
                length = options.length(length, f"the edge above {names[v]!r}")
            except InvalidInput as error:
                raise InvalidInput(f"{position(text, nodes.offset[v])}: {error}") from None
        edges.append((names[nodes.parent[v]], names[v], length))
    return Instance(edges, [names[v] for v in leaves])


def _decimal_comma(nodes: _Nodes, leaves: list[int]) -> int | None:
    """Return the first leaf that looks like the digits after a decimal comma, as 5 in a:1,5."""
    suspects = {v for v in leaves if nodes.length[v] is None and (nodes.label[v] or "").isdigit()}
    if not suspects:
        return None
    last_length: dict[int, Number | None] = {}  # among the children of each node
    for v, parent in enumerate(nodes.parent):
        if v in suspects and isinstance(last_length.get(parent), int):
            return v
        last_length[parent] = nodes.length[v]
    return None


def unused_prefix(names: list[str]) -> str:
    """A prefix that gives new node names when numbers are put after it."""
    taken = {name.rstrip("0123456789") for name in names if name.startswith("node")}
    prefix = "node"
    while prefix in taken:
        prefix += "_"
    return prefix


def _require_few_nodes(text: str, start: int, end: int) -> None:
    """Each comma and opening parenthesis, outside of quotes and comments, is one more node."""

    def marks(start: int, end: int) -> int:
        return text.count("(", start, end) + text.count(",", start, end)

    if (nodes := 1 + marks(start, end)) > limits.MAX_NODES:
        while stop := _STOP.search(text, start, end):
            start = comment_end(text, stop.start()) if stop[0] == "[" else stop.end()
            nodes -= marks(stop.start(), start)
        limits.require_at_most(nodes, limits.MAX_NODES, "nodes")


def _scan(text: str, at: int, end: int) -> _Nodes:
    nodes = _Nodes()
    node = nodes.add(-1, at)
    stage = 0  # of the current node: 0 new, 1 children read, 2 label read, 3 colon, 4 length read
    while token := _TOKEN.match(text, at, end):
        at = token.end()
        mark, quoted, word = token.groups()
        start = token.start(token.lastindex or 0)
        if mark == "[":
            at = comment_end(text, start)
        elif mark == "(" and stage == 0:
            node = nodes.add(node, at)
        elif mark == "," and node:
            node, stage = nodes.add(nodes.parent[node], at), 0
        elif mark == ")" and node:
            node, stage = nodes.parent[node], 1
            nodes.offset[node] = start
        elif mark == ":" and stage < 3:
            stage = 3
        elif word and stage == 3:
            try:
                nodes.length[node], stage = _exact(_BREAK.sub("", word).rstrip()), 4
            except ValueError as error:
                raise InvalidInput(f"{position(text, start)}: the length {error}") from None
        elif word and word[0] == "'":
            raise InvalidInput(f"{position(text, start)}: this quote is never closed")
        elif not mark and stage < 2:
            label = unquote(quoted) if quoted else _BREAK.sub("", word).rstrip()
            nodes.label[node], nodes.offset[node], stage = label, start, 2
        else:
            found = token[0].strip()[:20]
            raise InvalidInput(f"{position(text, start)}: unexpected {found!r} in a Newick tree")
    if node:
        raise InvalidInput(f"{position(text, end)}: the tree ends with a '(' still open")
    return nodes
