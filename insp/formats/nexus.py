"""The TREES block of a NEXUS file, with its translate table."""

import re
from collections.abc import Iterator
from itertools import islice

from certify import Instance, InvalidInput
from insp.formats import limits, newick
from insp.formats.files import position
from insp.formats.options import Options

HEADER = re.compile(r"\s*#nexus", re.I)
_WORD = re.compile(rf"({newick.QUOTED})|[\[,=]|[^\s\[,=]+")


def read(text: str, options: Options) -> Instance:
    block = ""
    translate: dict[str, str] = {}
    taxa: dict[str, str] = {}
    names: list[str] = []
    trees: list[tuple[newick.Span, dict[str, str]]] = []
    header = HEADER.match(text)
    for start, end in newick.statements(text):
        words = _words(text, max(start, header.end() if header else 0), end)
        command = next(words, ("", 0, False))[0].lower()
        if command == "begin":
            block, translate = next(words, ("", 0, False))[0].lower(), {}
        elif command == "taxlabels":
            labels = [word for word, _, _ in islice(words, limits.MAX_NODES)]
            # Without a table, a tree may name a taxon by its number.
            taxa = {str(i): name for i, name in enumerate(labels, 1)} | {n: n for n in labels}
        elif block == "trees" and command == "translate":
            translate = _table(text, words)
        elif block == "trees" and command in ("tree", "utree"):
            name = ""
            for word, after, quoted in islice(words, 100):
                if word == "=" and not quoted:
                    names.append(name)
                    trees.append(((after, end), translate or taxa))
                    break
                name = word
            else:
                raise InvalidInput(f"{position(text, end)}: expected 'tree NAME = ...' before here")
    span, table = trees[newick.choose(names, options)]
    return newick.parse(text, span, table, options)


def _words(text: str, at: int, end: int) -> Iterator[tuple[str, int, bool]]:
    """Each word, the offset after it, and whether it was quoted."""
    while word := _WORD.search(text, at, end):
        at = word.end()
        if word[0] == "[":
            at = newick.comment_end(text, word.start())
        else:
            yield newick.unquote(word[0]) if word[1] else word[0], at, bool(word[1])


def _table(text: str, words: Iterator[tuple[str, int, bool]]) -> dict[str, str]:
    entries: list[list[str]] = [[]]
    for count, (word, after, quoted) in enumerate(words):
        limits.require_at_most(count, 3 * limits.MAX_NODES, "words in a translate table")
        if word != "," or quoted:
            entries[-1].append(word)
        elif len(entries[-1]) < 2:
            raise InvalidInput(f"{position(text, after)}: expected a key and a name before here")
        else:
            entries.append([])
    table = {entry[0]: " ".join(entry[1:]) for entry in entries if len(entry) > 1}
    if len(table) != sum(map(bool, entries)):
        raise InvalidInput("the translate table has a key twice, or its last key has no name")
    return table
