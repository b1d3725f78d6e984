"""The words of a NEXUS command."""

import re
from collections.abc import Iterator

from insp.formats.trees import newick

_WORD = re.compile(rf"({newick.QUOTED})|[\[,=]|[^\s\[,=]+")


def words_in(text: str, at: int, end: int) -> Iterator[tuple[str, int, bool]]:
    """Yield each word, the offset after it, and whether it was quoted."""
    while word := _WORD.search(text, at, end):
        at = word.end()
        if word[0] == "[":
            at = newick.comment_end(text, word.start())
        else:
            yield newick.unquote(word[0]) if word[1] else word[0], at, bool(word[1])
