"""The words of a NEXUS command."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from insp.formats.trees.newick_syntax import QUOTED, comment_end, unquote

# A quoted word, which is the one group; the start of a comment, a comma or "="; or a bare word.
_WORD = re.compile(rf"({QUOTED})|[\[,=]|[^\s\[,=]+")

NOWHERE = (0, 0)  # the span of a command that is not there, which has no words


class Word(NamedTuple):
    text: str  # without its quotes
    end: int  # the offset after it
    is_quoted: bool


def words_in(text: str, at: int, end: int) -> Iterator[Word]:
    """Yield the words from ``at`` to ``end``, and skip the comments."""
    while found := _WORD.search(text, at, end):
        at = found.end()
        if found[0] == "[":
            at = comment_end(text, found.start())
        elif found[1]:
            yield Word(unquote(found[0]), at, True)
        else:
            yield Word(found[0], at, False)
