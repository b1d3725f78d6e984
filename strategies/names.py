"""Draw names for nodes, which a solver must hand back untouched."""

from collections.abc import Callable, Sequence
from itertools import chain

from strategies.dice import Dice
from strategies.shapes import Tree, degrees

Ends = tuple[str, str]
Style = Callable[[Dice, int], list[str]]  # gives about so many names

# fmt: off
_PLACES = (  # as in real data: spaces, quotes, separators and other scripts
    "New York", "New York City", "São Paulo", "Zürich", "St. John's", "Washington, D.C.", "東京",
    "Frankfurt (Oder)", "Aix-en-Provence", "Москва", "Łódź", "Homo sapiens", "E. coli K-12",
    'Rack "B"', "A/H1N1/2009", "R&D", "site #4", "50% load", "İzmir", "𠮷野", "gi|5524211",
    "10.0.0.1", "10.0.0.10", "fe80::1", "eth0:1", "CORP\\gw", "a@b.example", "x[1]", "{east}",
    "(0, 1)", "k=3;", "<core>",
)
_NUMERALS = (  # different as text, but often equal when read as numbers
    "0", "1", "01", "001", "1.0", "1e0", "+1", "-1", "2", "02", "10", "1_0", "1e1", "0x10", "16",
    "2.5", "2.50", "1/2", "-0", "4294967296", "4294967297", "9007199254740993", "9007199254740992",
)
_TAKEN = (  # by solvers for nodes of their own, and by languages
    "root", "hub", "source", "sink", "s", "t", "r", "dummy", "virtual", "aux", "tmp", "super", "S",
    "T", "ROOT", "_root", "__root__", "center", "-1", "0", "None", "null", "nil", "NaN", "NA",
    "inf", "true", "False", "undefined", "__proto__", "constructor", "length", "links", "_", "*",
)
_STEMS = ("n", "v", "x", "node", "aux", "dummy", "virtual", "steiner", "split", "new", "_", "#")
_COPIES = (  # the commonest first
    "{}'", "{}_1", "{}_0", "{}_", "{}*", "{}_leaf", "{}1", "{}0", "{}2", "{}_2", "{}.1", "{}.0",
    "{}#1", "{}#0", "{}-1", "{}_copy", "{}_in", "{}_out", "{}_t", "{}_aux", "{}#", "_{}", "leaf_{}",
)
_MARKS = ("", "_", "-", ",", " ", ":", "|", ".", "/", "->")
_STRANGE = (  # what is lost by stripping, escaping, normalizing or a fixed buffer
    "", " ", "  ", "a", " a", "a ", "a\tb", "a\nb", "a\n", "\r", "\0", "a\0b", "a\0c", '"', "\\",
    "\\n", "\\u0041", "A", "\x1b[31m", "\x7f", "\x85", "\xa0", "\u2028", "\ufeff", "\u200b",
    "\u202eabc", "\xe9", "e\u0301", "\xdf", "ss", "\U0001f600", "\U0001f601", "\uffff",
    "%s%n", "{0}", '"links": [', "]]}", "$HOME", "'", "</b>", "x" * 1100, "x" * 1100 + "y",
)
# fmt: on
_COMMON_COPIES = 6  # the first of _COPIES, which even a small case should get to
_COMMON_MARKS = 4  # the same for _MARKS
_MOST_CANDIDATES = 60  # nodes or pairs: more than there are forms and marks to give them
_MOST_RANDOM_NAMES = 50  # they are slow to draw, so further ones are made by numbering these
# Code points: ASCII twice as often, and no surrogates, which are not text.
_CHARACTERS = ((0, 0x7F), (0, 0x7F), (0x80, 0xD7FF), (0xE000, 0x10FFFF))


def roll_names(dice: Dice, tree: Tree, pairs: Sequence[Ends], kind: str) -> dict[str, str]:
    """Map each node's plain name to a new one of the kind "plain", "ordinary" or "any"."""
    plain = list(dict.fromkeys([*tree.terminals, *chain.from_iterable(tree.edges)]))
    unchanged = {name: name for name in plain}
    if kind == "plain" or len(plain) < 2:
        return unchanged
    if dice.below(5) < 2:  # two cases in five keep their names, as those are the easiest to read
        return unchanged
    if kind == "any" and dice.one_in(2):
        return _in_style(dice, plain, dice.pick(_ANY))
    if dice.one_in(6):
        return unchanged | _like_copies(dice, tree, plain)
    if dice.one_in(6):
        return unchanged | _with_colliding_keys(dice, dice.pick([pairs, pairs, tree.edges]))
    return _in_style(dice, plain, dice.pick(_ORDINARY))


def _in_style(dice: Dice, plain: list[str], style: Style) -> dict[str, str]:
    """Give every node a different name in the style."""
    names = dict.fromkeys(style(dice, len(plain)))  # a set that keeps its order
    words = list(names)
    number = 2
    while len(names) < len(plain):  # a large tree outgrows any list of words
        word = words[number % len(words)]
        names[f"{word}{number}"] = None
        number += 1
    chosen = list(names)[: len(plain)]
    dice.fork().shuffle(chosen)
    return dict(zip(plain, chosen, strict=True))


def _like_copies(dice: Dice, tree: Tree, plain: list[str]) -> dict[str, str]:
    """Name some nodes as a solver might name its copies of one that it has to split."""
    degree = degrees(tree)
    inner_terminals = [name for name in tree.terminals if degree[name] > 1]
    wide_nodes = [name for name in plain if degree[name] > 3]
    original = dice.pick(inner_terminals or wide_nodes or plain)
    forms = _shuffled_common_first(dice, _COPIES, _COMMON_COPIES)
    others = dice.shuffled([name for name in plain[:_MOST_CANDIDATES] if name != original])
    names = {original: "west"}
    for name, form in zip(others, forms, strict=False):
        names[name] = form.format("west")
    return names


def _with_colliding_keys(dice: Dice, pairs: Sequence[Ends]) -> dict[str, str]:
    """Name pairs two at a time, so that they give the same text when joined into one key.

    With the mark "-", the pairs ("a", "b-c") and ("a-b", "c") both give "a-b-c".
    """
    disjoint: list[Ends] = []
    for pair in dice.shuffled(pairs[:_MOST_CANDIDATES]):
        if all(set(pair).isdisjoint(other) for other in disjoint):
            disjoint.append(pair)
    marks = _shuffled_common_first(dice, _MARKS, _COMMON_MARKS)
    collisions = zip(disjoint[::2], disjoint[1::2], marks, strict=False)
    names: dict[str, str] = {}
    for number, ((u, v), (x, y), mark) in enumerate(collisions):
        a, b, c = (f"{letter}{number}" for letter in "abc")
        names[u] = a
        names[v] = b + mark + c
        names[x] = a + mark + b
        names[y] = c
    return names


def _shuffled_common_first(dice: Dice, words: Sequence[str], common: int) -> list[str]:
    """Shuffle the words, but keep the first ``common`` of them ahead of the others."""
    return dice.shuffled(words[:common]) + dice.shuffled(words[common:])


def _style_of(words: Sequence[str]) -> Style:
    """Make a style that takes a stretch of the words, so that similar ones come together."""

    def style(dice: Dice, count: int) -> list[str]:
        start = dice.below(len(words))
        return [*words[start:], *words[:start]]

    return style


def _numbered(dice: Dice, count: int) -> list[str]:
    """Draw numbers that may pass for indices, or gain a digit and so sort otherwise as text."""
    first = dice.pick([0, 1, 8, 98, 10**5])
    step = dice.pick([1, 1, 1, 7])
    return [str(first + step * i) for i in range(count)]


def _like_inner_nodes(dice: Dice, count: int) -> list[str]:
    """Draw names that a solver may give to nodes that it adds, or take for non-terminals."""
    stem = dice.pick(_STEMS) + dice.pick(["", "", "_"])
    plain_stem = dice.pick(["t", "n"])
    return [f"{prefix}{i}" for i in range(count) for prefix in (stem, plain_stem)]


def _twins_in_case(dice: Dice, count: int) -> list[str]:
    """Return names that differ only in upper and lower case."""
    return [name for letter in "abcdefghijkl" for name in (letter, letter.upper())]


def _long(dice: Dice, count: int) -> list[str]:
    """Draw long names that differ only at the end, and so collide if they are cut short."""
    stem = "backbone.north-east.region-7." * dice.pick([1, 3, 9])
    return [f"{stem}gw{i}" for i in range(count)]


def _random_text(dice: Dice, count: int) -> list[str]:
    """Draw names of up to four characters of any kind."""
    names = []
    for _ in range(min(count, _MOST_RANDOM_NAMES)):
        length = dice.below(5)
        names.append("".join(_random_character(dice) for _ in range(length)))
    return names


def _random_character(dice: Dice) -> str:
    low, high = dice.pick(_CHARACTERS)
    return chr(dice.between(low, high))


# A style that is listed twice is drawn twice as often.
_ORDINARY = (
    _numbered,
    _numbered,
    _style_of(_PLACES),
    _style_of(_PLACES),
    _style_of(_NUMERALS),
    _style_of(_TAKEN),
    _style_of(_TAKEN),
    _like_inner_nodes,
    _twins_in_case,
    _long,
)
_ANY = (_style_of(_STRANGE), _style_of(_STRANGE), _random_text)
