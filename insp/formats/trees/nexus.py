"""The TREES block of a NEXUS file, with its translate table; or else its DISTANCES block."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from certify import Instance, InvalidInput
from insp.formats import limits
from insp.formats.files import position
from insp.formats.reading import Reading
from insp.formats.trees import metric, newick, nexus_distances
from insp.formats.trees.newick_syntax import Span, statements
from insp.formats.trees.nexus_words import NOWHERE, Word, words_in

HEADER = re.compile(r"\s*#nexus", re.I)  # the word with which every NEXUS file begins

# These keep a damaged command from being read to its end.
_MAX_LINK_WORDS = 9  # LINK has three for each block that it names, as in "TAXA = title"
_MAX_WORDS_BEFORE_TREE = 100  # "TREE * name =" has a handful

_BLOCKS_LISTED = 10  # so that a message stays short


class _Tree(NamedTuple):
    """Where a tree stands, and the commands that may give its leaves other names."""

    name: str
    span: Span
    translate: Span | None
    taxa: Span | None


def read(text: str, reading: Reading) -> Instance:
    """Return the chosen tree or, in a file without trees, the tree of its distances."""
    contents = _Contents(text)
    if contents.trees:
        _mention_other_blocks(contents.blocks, "trees", reading)
    elif matrices := [block for block in contents.distances if "matrix" in block.commands]:
        _mention_other_blocks(contents.blocks, "distances", reading)
        if len(matrices) > 1:
            reading.notify(f"using the first of {len(matrices)} DISTANCES blocks")
        return metric.tree_of(nexus_distances.read(text, matrices[0]), reading)
    elif others := _other_blocks(contents.blocks, "trees"):
        raise InvalidInput(f"there is no tree and no matrix of distances in it, only {others}")
    chosen = newick.choose([tree.name for tree in contents.trees], reading)
    tree = contents.trees[chosen]
    if tree.translate:
        translation = _translate_table(text, tree.translate)
    else:
        translation = _taxa_by_number(text, tree.taxa or NOWHERE)
    return newick.parse(text, tree.span, translation, reading)


class _Contents:
    """Where the commands of a file stand. A file may hold many trees, so none is parsed here."""

    def __init__(self, text: str) -> None:
        self.blocks: list[str] = []  # their names, in lower case
        self.trees: list[_Tree] = []
        self.distances: list[nexus_distances.Block] = []
        self._text = text
        self._taxa_by_title: dict[str, Span] = {}
        # Of the block that is being read:
        self._block = ""
        self._title = ""
        self._translate: Span | None = None
        self._taxa: Span | None = None

        header = HEADER.match(text)
        after_header = header.end() if header else 0
        for start, end in statements(text):
            self._record_command(max(start, after_header), end)

    def _record_command(self, start: int, end: int) -> None:
        """Record the command in a span, if it bears on trees or distances."""
        words = words_in(self._text, start, end)
        first = next(words, None)
        if first is None:
            return
        command = first.text.lower()
        arguments = first.end, end
        match command:
            case "begin":
                self._begin_block(_next_in_lower_case(words))
            case "dimensions" | "format" | "taxlabels" | "matrix" if self._block == "distances":
                self.distances[-1].commands[command] = arguments
            case "title":
                self._title = _next_in_lower_case(words)
            case "taxlabels":
                self._taxa_by_title[self._title] = arguments
            case "link" if not self._translate:
                self._link_taxa(words)
            case "translate":
                self._translate = arguments
            case "tree" | "utree" if self._block == "trees":
                name, tree_start = _tree_name(self._text, words, end)
                self.trees.append(_Tree(name, (tree_start, end), self._translate, self._taxa))

    def _begin_block(self, name: str) -> None:
        """Start a block. Until it links to others, its taxa are the latest ones."""
        self.blocks.append(name)
        self._block = name
        self._title = ""
        self._translate = None
        self._taxa = next(reversed(self._taxa_by_title.values()), None)
        if name == "distances":
            self.distances.append(nexus_distances.Block(self._taxa))

    def _link_taxa(self, words: Iterator[Word]) -> None:
        """Take the taxa of the first block whose title is among the words of a LINK command."""
        for word in islice(words, _MAX_LINK_WORDS):
            if taxa := self._taxa_by_title.get(word.text.lower()):
                self._taxa = taxa
                return


def _next_in_lower_case(words: Iterator[Word]) -> str:
    word = next(words, None)
    return word.text.lower() if word else ""


def _other_blocks(blocks: list[str], used: str) -> str:
    """List the blocks that are not read, for a message."""
    others = [name[:30].upper() for name in dict.fromkeys(blocks) if name not in ("taxa", used)]
    return ", ".join(others[:_BLOCKS_LISTED])


def _mention_other_blocks(blocks: list[str], used: str, reading: Reading) -> None:
    if others := _other_blocks(blocks, used):
        reading.notify(f"reading the {used.upper()} block; not read: {others}")


def _tree_name(text: str, words: Iterator[Word], end: int) -> tuple[str, int]:
    """Return the name in a TREE command, and the offset after its equals sign."""
    name = ""
    for word in islice(words, _MAX_WORDS_BEFORE_TREE):
        if word.text == "=" and not word.is_quoted:
            return name, word.end
        name = word.text
    raise InvalidInput(f"{position(text, end)}: expected 'tree NAME = ...' before here")


def _taxa_by_number(text: str, taxa: Span) -> dict[str, str]:
    """Return each taxon by its number, which a tree may use if it has no translate table."""
    names = [word.text for word in islice(words_in(text, *taxa), limits.MAX_NODES)]
    by_number = {str(i): name for i, name in enumerate(names, 1)}
    by_name = {name: name for name in names}
    return by_number | by_name  # a taxon that is called "2" is not the second one


def _translate_table(text: str, span: Span) -> dict[str, str]:
    """Return the names by their keys, from a command such as "TRANSLATE 1 ape, 2 bat"."""
    max_words = 3 * limits.MAX_NODES  # a key, a name and a comma for each
    entries: list[list[str]] = [[]]
    for count, word in enumerate(words_in(text, *span)):
        limits.require_at_most(count, max_words, "words in a translate table")
        if word.text != "," or word.is_quoted:
            entries[-1].append(word.text)
        elif len(entries[-1]) < 2:
            raise InvalidInput(f"{position(text, word.end)}: expected a key and a name before here")
        else:
            entries.append([])
    if not entries[-1]:
        entries.pop()  # a comma may end the table
    table = {key: " ".join(name) for key, *name in entries if name}
    if len(table) != len(entries):
        raise InvalidInput("the translate table has a key twice, or its last key has no name")
    return table
