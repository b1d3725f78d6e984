"""Turn the text of a file into an instance, or add its requirements or existing links to one."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from typing import Any, NamedTuple

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import show
from certify.problem import InvalidItem, Link
from insp.formats import dimacs, jsonio, limits, sndlib
from insp.formats.graphs import read as graphs
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.sniff import Format, identify
from insp.formats.tables import matrix
from insp.formats.tables.cells import Names
from insp.formats.tables.matrix import Matrix
from insp.formats.tables.pairs import ListedPair, filled
from insp.formats.tables.read import table
from insp.formats.trees import metric, newick, nexus
from insp.theory import uniform_instance


class Loaded(NamedTuple):
    instance: Instance
    states_requirements: bool  # even if it states that there are none


def parse_instance(text: str, reading: Reading) -> Loaded:
    """Read an instance, a tree or a cost matrix."""
    document = identify(text, Role.TREE)
    match document.format:
        case Format.GML | Format.GRAPHML | Format.NODE_LINK:
            loaded = _from_graph(graphs.graph(text, document, reading), reading)
        case Format.JSON:
            loaded = _from_json(document.data, reading)
        case Format.NEXUS:
            loaded = Loaded(nexus.read(text, reading), states_requirements=False)
        case Format.NEWICK:
            loaded = Loaded(newick.read(text, reading), states_requirements=False)
        case Format.SNDLIB:
            loaded = Loaded(_from_sndlib(text, reading), states_requirements=True)
        case Format.INSTANCE_TEXT:
            loaded = Loaded(dimacs.read_instance(text), states_requirements=True)
        case _:
            loaded = Loaded(_from_table(text, reading), states_requirements=False)
    limits.require_summable(loaded.instance.tree)
    return loaded


def parse_requirements(text: str, tree: Instance, reading: Reading) -> Instance:
    """Return the tree with these requirements. Inner nodes that they name become terminals."""
    nodes = {*tree.terminals, *_nodes(tree.tree)}
    document = identify(text, Role.REQUIREMENTS)
    match document.format:
        case Format.GML | Format.GRAPHML | Format.NODE_LINK:
            pairs = graphs.graph(text, document, reading).pairs
        case Format.JSON:
            pairs = _json_pairs(document.data, "requirements", "requirements", reading)
        case Format.SNDLIB:
            pairs = sndlib.read(text, reading.notify, is_instance=False).demands
        case _:
            known = Names(nodes)
            found = table(text, known, reading)
            pairs = _matrix_requirements(found, known) if isinstance(found, Matrix) else found
    return _with_requirements(tree, pairs, nodes, reading)


def parse_existing(text: str, instance: Instance, reading: Reading) -> Instance:
    """Return the instance with these links. A list without counts has one link a row."""
    document = identify(text, Role.EXISTING)
    match document.format:
        case Format.GML | Format.GRAPHML | Format.NODE_LINK:
            pairs = graphs.graph(text, document, reading).pairs
        case Format.JSON:
            key = "links" if "links" in document.data else "existing"
            pairs = _json_pairs(document.data, key, "links", reading)
        case Format.SNDLIB:
            raise InvalidInput(
                "the links of an SNDlib file are candidates, with capacities in several modules; "
                "list those that exist as a table of two nodes and a count"
            )
        case _:
            found = table(text, Names(instance.terminals), reading)
            pairs = matrix.links(found, reading) if isinstance(found, Matrix) else found
    pairs = _respelt(pairs, instance.terminals)
    if not document.format.is_graph:  # whose reader has said so already
        _mention_both_directions(pairs, reading)
    with _by_place(pairs):
        return Instance(instance.tree, instance.terminals, instance.requirements, counted(pairs))


def counted(pairs: Sequence[ListedPair]) -> list[Link]:
    """Return the pairs as links. If none of them has a count, each is one link."""
    if all(pair.value is None for pair in pairs):
        return [(pair.u, pair.v, 1) for pair in pairs]
    return filled(pairs, "count")


def _from_graph(graph: graphs.Graph, reading: Reading) -> Loaded:
    tree = _tree_of(graph.pairs, reading).tree
    joined = set(_nodes(tree))
    alone = [name for name in graph.nodes if name not in joined]
    if alone and len(graph.nodes) > 1:
        raise InvalidInput(f"node {alone[0]!r} has no edge; a tree must be connected")
    instance = Instance(
        tree,
        graph.terminals if tree else graph.nodes,
        graph.attributes.get("requirements", ()),
        graph.attributes.get("existing", ()),
    )
    if graph.terminals is None:
        reading.record.inner_names = _nodes(instance.tree)
    return Loaded(instance, states_requirements=bool(instance.requirements))


def _from_json(data: Any, reading: Reading) -> Loaded:
    has_list = isinstance(data, dict) and isinstance(data.get("requirements"), list)
    if reading.options.round_up and has_list:
        pairs = _listed_pairs(data["requirements"], "requirements")
        data["requirements"] = filled(_rounded_up(pairs, reading), "requirement")
    instance = jsonio.instance_from(data)
    if data.get("terminals") is None and not instance.requirements:
        reading.record.inner_names = _nodes(instance.tree)
    return Loaded(instance, states_requirements="requirements" in data)


def _from_sndlib(text: str, reading: Reading) -> Instance:
    """Read the demands of an SNDlib file, at the same cost between all of its nodes."""
    network = sndlib.read(text, reading.notify, is_instance=True)
    nodes = network.nodes or [name for pair in network.demands for name in (pair.u, pair.v)]
    star = uniform_instance(nodes)
    return _with_requirements(star, network.demands, set(star.terminals), reading)


def _from_table(text: str, reading: Reading) -> Instance:
    found = table(text, Names(()), reading)
    if isinstance(found, Matrix):
        return metric.tree_of(found, reading)
    instance = _tree_of(found, reading)
    reading.record.inner_names = _nodes(instance.tree)
    return instance


def _tree_of(pairs: list[ListedPair], reading: Reading) -> Instance:
    """Return the tree that has these pairs as its edges."""
    limits.require_at_most(len(pairs) + 1, limits.MAX_NODES, "nodes")
    edges = []
    for pair in pairs:
        length = reading.length(pair.value, f"{pair.place}: the edge {pair.u!r} - {pair.v!r}")
        edges.append((pair.u, pair.v, length))
    with _by_place(pairs):
        return Instance(edges)


def _nodes(edges: Iterable[Link]) -> list[str]:
    return list(dict.fromkeys(name for edge in edges for name in edge[:2]))


@contextmanager
def _by_place(pairs: Sequence[ListedPair]) -> Iterator[None]:
    """Name a bad item by its place in the file, and not by its index in a list."""
    try:
        yield
    except InvalidItem as error:
        raise InvalidInput(f"{pairs[error.index].place}: {error.rule}") from None


def _json_pairs(data: Any, key: str, title: str, reading: Reading) -> list[ListedPair]:
    """Read a list of triples that stands alone, or under ``key``. Messages call it ``title``."""
    rows = data.get(key) if isinstance(data, dict) else data
    if not isinstance(rows, list):
        raise InvalidInput(f"expected a list of [node, node, {reading.role.quantity}]")
    pairs = _listed_pairs(rows, title)
    if isinstance(data, dict):
        parts = ("tree", "terminals", "requirements", "existing", "links")
        if others := [repr(part) for part in parts if part != key and data.get(part)]:
            reading.notify(f"reading {key!r}; not read: {', '.join(others)}")
    return pairs


def _listed_pairs(rows: list[Any], title: str) -> list[ListedPair]:
    try:
        triples = Realization(rows).links  # which checks that each is two names and a number
    except InvalidItem as error:
        raise InvalidInput(f"{title}[{error.index}]: {error.rule}") from None
    return [ListedPair(f"{title}[{i}]", *triple) for i, triple in enumerate(triples)]


def _matrix_requirements(square: Matrix, known: Names) -> list[ListedPair]:
    pairs = []
    for u, row, line in zip(square.names, square.values, square.lines, strict=True):
        for v, value in zip(square.names, row, strict=True):
            # An unknown name keeps its diagonal, so that it is refused even with a row of zeros.
            if value or (u == v and u not in known):
                pairs.append(ListedPair(f"line {line}", u, v, value or 0))
    return pairs


def _with_requirements(
    tree: Instance, pairs: list[ListedPair], nodes: set[str], reading: Reading
) -> Instance:
    """Return the tree with these requirements, which may be between any of the ``nodes``."""
    kept = []
    loops = []
    for pair in _respelt(pairs, nodes):
        if pair.u != pair.v or pair.u not in nodes:
            kept.append(pair)
        elif pair.value:
            loops.append(pair)
    if loops:
        reading.notify(f"{loops[0].place}: a requirement of a node with itself is not used")
    kept = _rounded_up(kept, reading)
    named = (name for pair in kept for name in (pair.u, pair.v) if name in nodes)
    terminals = list(dict.fromkeys((*tree.terminals, *named)))
    with _by_place(kept):
        return Instance(tree.tree, terminals, filled(kept, "requirement"), tree.existing)


def _rounded_up(pairs: list[ListedPair], reading: Reading) -> list[ListedPair]:
    """Round fractional requirements up, in place, or refuse them if that was not asked for.

    Whole links meet a fractional requirement just when they meet the next whole number.
    """
    rounded = 0
    for pair in pairs:
        if pair.value is None or pair.value <= 0 or pair.value.denominator == 1:
            continue
        if not reading.options.round_up:
            rule = f"{show(pair.value)} for {pair.u!r} - {pair.v!r} must be a whole number"
            raise InvalidInput(f"{pair.place}: {rule}; --round-up takes the next one")
        pair.value = ceil(pair.value)
        rounded += 1
    if rounded:
        reading.record.used.add("round_up")
        reading.notify(f"{rounded:,} of {len(pairs):,} requirements are rounded up")
    return pairs


def _respelt(pairs: list[ListedPair], nodes: Collection[str]) -> list[ListedPair]:
    """Return the pairs with names as the tree has them, which may be in another Unicode form."""
    known = Names(nodes)
    return [ListedPair(p.place, known.resolve(p.u), known.resolve(p.v), p.value) for p in pairs]


def _mention_both_directions(pairs: list[ListedPair], reading: Reading) -> None:
    ends = {(pair.u, pair.v) for pair in pairs if pair.u != pair.v}
    for pair in pairs:
        if (pair.v, pair.u) in ends:
            named = f"{pair.u!r} - {pair.v!r}"
            reading.notify(f"pairs that are listed in both directions add up, as {named} does")
            return
