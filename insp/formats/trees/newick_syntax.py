"""The syntax of Newick: quotes, comments, statements, and the nodes of one tree as written.

Nothing here recurses, as a tree may be as deep as it has nodes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from certify import InvalidInput
from certify.arithmetic import Number, exact
from insp.formats import limits
from insp.formats.files import position

Span = tuple[int, int]  # the offsets at which a part of the text starts and ends

# A label in single quotes, where '' is an apostrophe, or in double quotes on one line.
QUOTED = r"""'(?>[^']++|'')*+'|"[^"\n]*+\""""
# A semicolon, the start of a comment, or a whole quoted label. A quote counts only where a label
# may start, since apostrophes occur inside unquoted names.
_STOP = re.compile(rf"(?=[;\['\"])(?:[;\[]|(?<![^\s(),\]=;])(?:{QUOTED}))")
# After any spaces, one of three groups: punctuation, a quoted label, or a bare label or length.
_TOKEN = re.compile(rf"\s*+(?:([(),:\[\]])|({QUOTED})|([^(),:\[\]]++))")
_BRACKET = re.compile(r"[\[\]]")  # either end of a comment
_LINE_BREAK = re.compile(r"\n\s*+")  # with the indent after it; writers wrap even within a word
_VISIBLE = re.compile(r"\S")  # anything but a space

# What was last read of a node, in the order of "(children)label:length".
_NOTHING, _CHILDREN, _LABEL, _COLON, _LENGTH = range(5)

# Parsing a number exactly is slow, and many trees repeat a few lengths.
_exact = lru_cache(maxsize=4096)(exact)


@dataclass
class Nodes:
    """The nodes of a tree, numbered in the order in which they open. The root is node 0."""

    parent: list[int] = field(default_factory=list)
    label: list[str | None] = field(default_factory=list)
    length: list[Number | None] = field(default_factory=list)
    offset: list[int] = field(default_factory=list)  # where a message about the node points

    def add(self, parent: int, offset: int) -> int:
        """Add a node without a label or a length, and return its number."""
        limits.require_at_most(len(self.parent) + 1, limits.MAX_NODES, "nodes")
        self.parent.append(parent)
        self.label.append(None)
        self.length.append(None)
        self.offset.append(offset)
        return len(self.parent) - 1


def statements(text: str) -> Iterator[Span]:
    """Split a text at the semicolons that are outside of quotes and comments."""
    # Count first, so that a file of countless tiny statements is refused before any is read.
    limits.require_at_most(text.count(";"), limits.MAX_NODES // 4, "semicolons")
    limits.require_few_values(text, "[]'\"")
    start = 0
    at = 0
    while stop := _STOP.search(text, at):
        at = stop.end()
        if stop[0] == "[":
            at = comment_end(text, stop.start())
        elif stop[0] == ";":
            yield start, stop.start()
            start = at
    yield start, len(text)


def comment_end(text: str, start: int) -> int:
    """Return the offset after the comment that opens at ``start``. Comments may be nested."""
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    raise InvalidInput(f"{position(text, start)}: this comment is never closed")


def is_empty(text: str, start: int, end: int) -> bool:
    """Return whether a span holds only spaces and comments."""
    while visible := _VISIBLE.search(text, start, end):
        if visible[0] != "[":
            return False
        start = comment_end(text, visible.start())
    return True


def unquote(label: str) -> str:
    """Return the text of a label that matches ``QUOTED``."""
    inside = label[1:-1]
    return inside.replace("''", "'") if label[0] == "'" else inside


def require_few_nodes(text: str, start: int, end: int) -> None:
    """Refuse a tree with too many nodes, without the time and memory that scanning it takes.

    Each comma and opening parenthesis, outside of quotes and comments, is one more node.
    """

    def marks(start: int, end: int) -> int:
        return text.count("(", start, end) + text.count(",", start, end)

    nodes = 1 + marks(start, end)
    if nodes <= limits.MAX_NODES:
        return
    while stop := _STOP.search(text, start, end):
        start = comment_end(text, stop.start()) if stop[0] == "[" else stop.end()
        nodes -= marks(stop.start(), start)
    limits.require_at_most(nodes, limits.MAX_NODES, "nodes")


def scan(text: str, at: int, end: int) -> Nodes:
    """Return the nodes of the tree that is written from ``at`` to ``end``."""
    nodes = Nodes()
    root = nodes.add(-1, at)
    node = root
    last_read = _NOTHING
    while token := _TOKEN.match(text, at, end):
        at = token.end()
        mark, quoted, word = token.groups()
        start = token.start(token.lastindex or 0)
        if mark == "[":
            at = comment_end(text, start)
        elif mark == "(" and last_read == _NOTHING:
            node = nodes.add(node, at)
        elif mark == "," and node != root:
            node = nodes.add(nodes.parent[node], at)
            last_read = _NOTHING
        elif mark == ")" and node != root:
            node = nodes.parent[node]
            nodes.offset[node] = start
            last_read = _CHILDREN
        elif mark == ":" and last_read < _COLON:
            last_read = _COLON
        elif word and last_read == _COLON:
            try:
                nodes.length[node] = _exact(_unwrapped(word))
            except ValueError as error:
                raise InvalidInput(f"{position(text, start)}: the length {error}") from None
            last_read = _LENGTH
        elif word and word[0] == "'":
            raise InvalidInput(f"{position(text, start)}: this quote is never closed")
        elif not mark and last_read < _LABEL:
            nodes.label[node] = unquote(quoted) if quoted else _unwrapped(word)
            nodes.offset[node] = start
            last_read = _LABEL
        else:
            found = token[0].strip()[:20]
            raise InvalidInput(f"{position(text, start)}: unexpected {found!r} in a Newick tree")
    if node != root:
        raise InvalidInput(f"{position(text, end)}: the tree ends with a '(' still open")
    return nodes


def _unwrapped(word: str) -> str:
    """Return a bare label or length without its line breaks and trailing spaces."""
    return _LINE_BREAK.sub("", word).rstrip()
