"""The TREES block of a NEXUS file, with its translate table; or else its DISTANCES block."""

import re
from collections.abc import Iterator
from itertools import islice

from certify import Instance, InvalidInput
from insp.formats import limits
from insp.formats.files import position
from insp.formats.options import Options
from insp.formats.trees import metric, newick, nexus_distances
from insp.formats.trees.nexus_words import words_in

HEADER = re.compile(r"\s*#nexus", re.I)


def read(text: str, options: Options) -> Instance:
    """Only the chosen tree and its table are parsed."""
    block = title = ""
    taxa: dict[str, newick.Span] = {}  # by the title of their block
    table: tuple[bool, newick.Span | None] = False, None  # (a translate table?, where)
    names: list[str] = []
    trees: list[tuple[newick.Span, tuple[bool, newick.Span | None]]] = []
    blocks: list[str] = []
    distances: list[nexus_distances.Block] = []
    header = HEADER.match(text)
    for start, end in newick.statements(text):
        words = words_in(text, max(start, header.end() if header else 0), end)
        command, after, _ = next(words, ("", 0, False))
        match command.lower():
            case "begin":
                block, title = next(words, ("", 0, False))[0].lower(), ""
                table = False, next(reversed(taxa.values()), None)
                blocks.append(block)
                if block == "distances":
                    distances.append(nexus_distances.Block(table[1]))
            case "dimensions" | "format" | "taxlabels" | "matrix" if block == "distances":
                distances[-1].commands[command.lower()] = after, end
            case "title":
                title = next(words, ("", 0, False))[0].lower()
            case "taxlabels":
                taxa[title] = after, end
            case "link" if not table[0]:
                linked = (word.lower() for word, _, _ in islice(words, 9))
                table = False, next((taxa[word] for word in linked if word in taxa), table[1])
            case "translate":
                table = True, (after, end)
            case "tree" | "utree" if block == "trees":
                name, after = _name(text, words, end)
                names.append(name)
                trees.append(((after, end), table))

    matrices = [found for found in distances if "matrix" in found.commands]
    if matrices and not trees:
        _mention_others(blocks, "distances", options)
        if len(matrices) > 1:
            options.notify(f"using the first of {len(matrices)} DISTANCES blocks")
        return metric.tree_of(nexus_distances.read(text, matrices[0]), options)
    if not trees and (others := _other_blocks(blocks, "trees")):
        raise InvalidInput(f"there is no tree and no matrix of distances in it, only {others}")
    _mention_others(blocks, "trees", options)
    span, (translated, source) = trees[newick.choose(names, options)]
    words = words_in(text, *(source or (0, 0)))
    return newick.parse(
        text, span, _table(text, words) if translated else _numbered(words), options
    )


def _other_blocks(blocks: list[str], used: str) -> str:
    others = [name[:30].upper() for name in dict.fromkeys(blocks) if name not in ("taxa", used)]
    return ", ".join(others[:10])


def _mention_others(blocks: list[str], used: str, options: Options) -> None:
    if others := _other_blocks(blocks, used):
        options.notify(f"reading the {used.upper()} block; not read: {others}")


def _name(text: str, words: Iterator[tuple[str, int, bool]], end: int) -> tuple[str, int]:
    """A tree's name, and the offset after its equals sign."""
    name = ""
    for word, after, quoted in islice(words, 100):
        if word == "=" and not quoted:
            return name, after
        name = word
    raise InvalidInput(f"{position(text, end)}: expected 'tree NAME = ...' before here")


def _numbered(words: Iterator[tuple[str, int, bool]]) -> dict[str, str]:
    """Without a translate table, a tree may name a taxon by its number."""
    labels = [word for word, _, _ in islice(words, limits.MAX_NODES)]
    return {str(i): name for i, name in enumerate(labels, 1)} | {name: name for name in labels}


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
