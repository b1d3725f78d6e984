"""Newick trees as tools write them. Labels stay as written, and lengths stay exact."""

import re
from collections import Counter
from collections.abc import Mapping

from certify import Instance, InvalidInput
from certify.arithmetic import Number, show
from certify.problem import nearest
from insp.formats.files import position
from insp.formats.reading import Reading
from insp.formats.trees import newick_syntax
from insp.formats.trees.newick_syntax import Nodes, Span

# A line with only a number, before the first tree: PHYLIP writes there how many trees follow.
_TREE_COUNT = re.compile(r"\s*+\d++[ \t]*+\n(?=\s*+[(\[])")
_SUPPORT = re.compile(r"[-+.\d/eE%]*\d%?")  # a clade's support value, such as 95, 0.87 or 89/45

_NAMES_LISTED = 10  # of trees, so that a message stays short
_NAMES_COMPARED = 1000  # with a misspelt one; a sample of trees may have far more


def read(text: str, reading: Reading) -> Instance:
    """Return the tree that the options choose from a Newick file, by default the first."""
    statements = newick_syntax.statements(text)
    spans = [span for span in statements if not newick_syntax.is_empty(text, *span)]
    count = _TREE_COUNT.match(text)
    if spans and count:
        _, end = spans[0]
        spans[0] = count.end(), end
    chosen = choose([""] * len(spans), reading)
    return parse(text, spans[chosen], {}, reading)


def choose(names: list[str], reading: Reading) -> int:
    """Return the index of the tree that ``--tree`` asks for. A tree without a name has ""."""
    if not names:
        raise InvalidInput("there is no tree in it")
    if reading.options.tree is None:
        if len(names) > 1:
            reading.notify(f"using the first of {len(names)} trees; --tree N chooses another")
        return 0
    reading.record.used.add("tree")
    by_name = {name: i for i, name in enumerate(names)}
    by_number = {str(i + 1): i for i in range(len(names))}
    choices = by_name | by_number  # a number wins over a name that looks like one
    asked = str(reading.options.tree)
    if asked not in choices:
        raise InvalidInput(f"there is no tree {reading.options.tree!r}; {_on_offer(names, asked)}")
    return choices[asked]


def _on_offer(names: list[str], asked: str) -> str:
    """Say which trees there are, and which name is nearest to the one asked for."""
    named = [name for name in names if name]
    text = f"the trees are 1 to {len(names)}"
    if named:
        text += f", or {', '.join(named[:_NAMES_LISTED])}"
    if len(named) > _NAMES_LISTED:
        text += ", ..."
    return text + nearest(asked, named[:_NAMES_COMPARED])


def parse(text: str, span: Span, translate: Mapping[str, str], reading: Reading) -> Instance:
    """Return the tree in a span, with its leaves as terminals, renamed by ``translate``."""
    newick_syntax.require_few_nodes(text, *span)
    nodes = newick_syntax.scan(text, *span)
    if len(nodes.parent) == 1:
        raise InvalidInput(f"{position(text, nodes.offset[0])}: expected a tree in parentheses")
    inner = set(nodes.parent)
    leaves = [v for v in range(len(nodes.parent)) if v not in inner]
    _translate_leaves(text, nodes, leaves, translate)
    names = _node_names(nodes, inner)
    reading.record.inner_names = [
        name
        for v, name in enumerate(names)
        if v in inner and name == nodes.label[v] and not _SUPPORT.fullmatch(name)
    ]
    if nodes.length[0]:
        reading.notify(f"the length {show(nodes.length[0])} above the root is not used")
    if suspect := _leaf_after_decimal_comma(nodes, leaves):
        place = position(text, nodes.offset[suspect])
        doubt = f"{place}: {names[suspect]!r} is read as a leaf; in Newick, a decimal needs a point"
        if reading.options.default_length is None:
            raise InvalidInput(f"{doubt}, and a leaf needs a length or --default-length L")
        reading.notify(doubt)
    return Instance(_edges(text, nodes, names, reading), [names[v] for v in leaves])


def _translate_leaves(
    text: str, nodes: Nodes, leaves: list[int], translate: Mapping[str, str]
) -> None:
    """Replace each leaf's label by its translation, and refuse two leaves of one name."""
    leaf_named: dict[str, int] = {}
    for v in leaves:
        label = nodes.label[v]
        if not label:
            continue
        name = translate.get(label, label)
        if name in leaf_named:
            first_place = position(text, nodes.offset[leaf_named[name]])
            raise InvalidInput(
                f"{position(text, nodes.offset[v])}: duplicate leaf name {name!r}, first used "
                f"at {first_place}; leaves need distinct names"
            )
        leaf_named[name] = v
        nodes.label[v] = name


def _node_names(nodes: Nodes, inner: set[int]) -> list[str]:
    """Return a distinct name for each node: its label if that can serve, or else a new one.

    An inner label that is not unique is a support value or a group, and cannot name a node.
    """
    uses = Counter(nodes.label)
    prefix = unused_prefix([label for label in uses if label])
    names = []
    for v, label in enumerate(nodes.label):
        if label and (uses[label] == 1 or v not in inner):
            names.append(label)
        else:
            names.append(f"{prefix}{v}")
    return names


def _edges(
    text: str, nodes: Nodes, names: list[str], reading: Reading
) -> list[tuple[str, str, Number]]:
    """Return the edge above each node but the root. The options settle unusable lengths."""
    edges = []
    for v in range(1, len(names)):
        length = nodes.length[v]
        if length is None or length < 0:
            try:
                length = reading.length(length, f"the edge above {names[v]!r}")
            except InvalidInput as error:
                raise InvalidInput(f"{position(text, nodes.offset[v])}: {error}") from None
        edges.append((names[nodes.parent[v]], names[v], length))
    return edges


def _leaf_after_decimal_comma(nodes: Nodes, leaves: list[int]) -> int | None:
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
    """Return a prefix that gives none of these names, whatever number is put after it."""
    taken = {name.rstrip("0123456789") for name in names if name.startswith("node")}
    prefix = "node"
    while prefix in taken:
        prefix += "_"
    return prefix
