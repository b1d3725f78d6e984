"""The syntax of GML: keys with values, and lists of them in brackets.

Beyond the specification, it takes what writers add: Inf and NaN, exponents without a point, UTF-8,
and values without quotes.
"""

import re
import sys
from collections.abc import Iterator
from html.entities import html5
from typing import NamedTuple

from certify import InvalidInput
from insp.formats import limits
from insp.formats.files import position
from insp.formats.graphs.written import Attributes, add

GAP = r"\s*+(?>#[^\n]*+\s*+)*+"  # any spaces and comments
_LETTER = r'[^\s\[\]"#]'  # one character of a key, or of a value without quotes
# A value without quotes, with the gap before it. One that is no number must be on its key's line,
# or a key without a value would take the next key for it.
_BARE = rf"[ \t]++{_LETTER}++|{GAP}(?<=\s)[-+.\d]{_LETTER}*+"
# The same, or the rest of the line: Gephi puts no quotes around an id, even one with spaces.
_GEPHI_BARE = rf' [^\n\[\]"]++(?=\n)|{_BARE}'


def _entry_pattern(bare: str) -> re.Pattern[str]:
    """Return the pattern for a "]", a key with its value or its "[", or the end of the text."""
    key = rf"(?P<key>[^\W\d]{_LETTER}*+)"
    value = rf'{GAP}(?:(?P<opening>\[)|"(?P<string>[^"]*+)")|(?P<bare>{bare})'
    return re.compile(rf"{GAP}(?:(?P<closing>\])|{key}(?:{value})|\Z)")


_ENTRY = _entry_pattern(_BARE)
_GEPHI_ENTRY = _entry_pattern(_GEPHI_BARE)
_GEPHI_HEADER = re.compile(r'graph\n\[\n *Creator "?Gephi')  # the first lines of Gephi's files
_GEPHI_HEADER_WITHIN = 200  # characters, as only the start of a file says who wrote it
# A character reference, with a group for each kind: "&#228;", "&#xE4;" or "&auml;".
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9A-Fa-f]{1,6})|(\w{1,32}));")
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")  # a whole number that is short enough to be an id
# What stands where no entry matches: the start of a word, and the quote after it if there is one.
_WRONG_ENTRY = re.compile(rf'{GAP}(?P<word>\S{{0,30}})\s*+(?P<quote>"?)')

SKIPPED_LIST = "[...]"  # stands for a list whose contents are not needed, such as "graphics"


class Item(NamedTuple):
    """A list in brackets."""

    kind: str  # "graph", "node" or "edge", and "" for any other
    place: str
    attributes: Attributes


def items(text: str) -> Iterator[Item]:
    """Yield each node and edge as its list closes, and last the graph."""
    is_by_gephi = _GEPHI_HEADER.search(text, 0, _GEPHI_HEADER_WITHIN)
    entry = _GEPHI_ENTRY if is_by_gephi else _ENTRY
    opened = [Item("", "", {})]  # the file itself, then the lists that are still open
    has_graph = False
    at = 0
    line = 1
    line_counted_to = 0
    while found := entry.match(text, at):
        closing, key, opening, string, bare = found.groups()
        at = found.end()
        if opening:
            line += text.count("\n", line_counted_to, found.start("key"))
            line_counted_to = found.start("key")
            limits.require_at_most(len(opened), limits.MAX_DEPTH, "levels of brackets")
            item = _open_list(key, f"line {line}", opened[-1])
            if item.kind == "graph":
                if has_graph:
                    raise InvalidInput(f"{item.place}: a second graph begins; give one to a file")
                has_graph = True
            opened.append(item)
        elif key:
            value = _ENTITY.sub(_character, string) if bare is None else _bare_value(bare)
            add(opened[-1].attributes, key, value)
        elif closing:
            if len(opened) == 1:
                raise InvalidInput(f"{position(text, at - 1)}: this ']' closes nothing")
            item = opened.pop()
            if item.kind:
                yield item
        elif len(opened) > 1:
            cause = "this '[' is never closed; is the file cut short?"
            raise InvalidInput(f"{opened[-1].place}: {cause}")
        else:
            return
    raise _syntax_error(text, at)


def _open_list(key: str, place: str, outer: Item) -> Item:
    """Return the empty item for a list that opens inside ``outer``."""
    kind = key.lower()
    if kind not in ("graph", "node", "edge"):
        add(outer.attributes, key, SKIPPED_LIST)
        return Item("", place, {})
    if kind != "graph" and outer.kind != "graph":
        cause = "is not directly inside the graph; is a bracket astray?"
        raise InvalidInput(f"{place}: this {kind} {cause}")
    return Item(kind, place, {})


def _bare_value(matched: str) -> str:
    """Strip the gap from a value, and write an integer one way, so that +1 and 01 name node 1."""
    word = matched.rpartition("\n")[2].strip()
    return str(int(word)) if _INTEGER.fullmatch(word) else word


def _character(entity: re.Match[str]) -> str:
    """Return the character that a reference stands for, or the reference if it is unknown."""
    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(f"{name};", entity[0])
    code = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if code <= sys.maxunicode else entity[0]


def _syntax_error(text: str, at: int) -> InvalidInput:
    """Return the error that says why no entry begins at this offset."""
    found = _WRONG_ENTRY.match(text, at)
    assert found  # every part may be empty
    word = found["word"]
    if not word[0].isalpha():
        cause = f"expected a key, not {word!r}"
    elif found["quote"]:
        cause = "this quote is never closed"
    else:
        cause = f"{word!r} has no value"
    return InvalidInput(f"{position(text, found.start('word'))}: not valid GML: {cause}")
