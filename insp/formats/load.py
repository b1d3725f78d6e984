"""Read any supported file. The contents decide the format, not the name."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from math import ceil
from typing import Any, Literal

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import show
from certify.problem import InvalidItem, Link
from insp.formats import dimacs, foreign, jsonio, limits, sndlib
from insp.formats.files import StrPath, decode, label, located, needs_encoding, read_bytes
from insp.formats.graphs import read as graphs
from insp.formats.milp import dialects
from insp.formats.options import Options
from insp.formats.tables import matrix, phylip
from insp.formats.tables.cells import Names
from insp.formats.tables.pairs import ListedPair
from insp.formats.tables.read import table
from insp.formats.trees import metric, newick, nexus
from insp.theory import uniform_instance

_SHOWN_NAMES = 3  # enough to recognise which are meant
_NEWICK = re.compile(r"\s*+(?:\d++[ \t]*+\n\s*+)?[(\[]")
_JSON = re.compile(r"\s*+(?>(?://|```)[^\n]*+\s*+)*+(?:\{|\[\s*+[\[{\]])")


@contextmanager
def opened(
    path: StrPath, role: str, options: Options, data: bytes | None = None
) -> Iterator[tuple[str, Options]]:
    """A file's text. Complaints and notes about it get its name."""
    named = replace(
        options,
        notify=lambda note: options.notify(f"{label(path)}: {note}"),
        columns=options.columns_of.get(role, options.columns),
    )
    with located(label(path)):
        data = read_bytes(path) if data is None else data
        if needs_encoding(data):
            options.record.used.add("encoding")
        if not (text := decode(data, options.encoding, named.notify)).strip():
            raise InvalidInput("it is empty")
        yield text, named


def read_instance(
    path: StrPath,
    options: Options,
    requirement: int | None = None,
    requirements: StrPath | None = None,
    *,
    bare: bool = False,
    existing_links: StrPath | None = None,
) -> Instance:
    """An instance, or a tree or cost matrix with its requirements. ``bare`` allows it none."""
    extra = requirement is not None or requirements is not None
    with opened(path, "instance", options) as (text, named):
        instance, complete = parse_instance(text, named)
        if instance.requirements and extra:
            raise InvalidInput("it has requirements of its own, so no others can be given")
        if instance.existing and existing_links is not None:
            raise InvalidInput("it has existing links of its own, so no others can be given")
        if not (complete or extra or bare):
            raise InvalidInput("it has no requirements; add --requirement K or --requirements FILE")
    if requirements is not None:
        with opened(requirements, "requirements", options) as (text, named):
            instance = parse_requirements(text, instance, named)
    if requirement is not None:
        # Connectivity is transitive, so a star of pairs demands as much as all of them.
        star = [(instance.terminals[0], other, requirement) for other in instance.terminals[1:]]
        instance = replace(instance, requirements=(*instance.requirements, *star))
    if existing_links is not None:
        with opened(existing_links, "existing links", options) as (text, named):
            instance = parse_existing(text, instance, named)
    if instance.requirements:
        _mention_inner_nodes(instance, label(path), options)
    return instance


def _mention_inner_nodes(instance: Instance, file: str, options: Options) -> None:
    """Name the inner nodes that the file has named, and that no link may end at."""
    terminals = set(instance.terminals)
    others = [name for name in options.record.inner_names if name not in terminals]
    if not others:
        return
    listed = ", ".join(repr(name[:30]) for name in others[:_SHOWN_NAMES])
    if others[_SHOWN_NAMES:]:
        listed += f" and {len(others) - _SHOWN_NAMES:,} more"
    options.notify(
        f"{file}: inner nodes are not terminals, so no link ends at {listed}; "
        "a node becomes one if --requirements FILE names it"
    )


def _nodes(instance: Instance) -> list[str]:
    return list(dict.fromkeys(name for edge in instance.tree for name in edge[:2]))


def parse_instance(text: str, options: Options) -> tuple[Instance, bool]:
    """The instance, and whether its format is one that states requirements."""
    complete = True
    data = json_data(text)
    if graph := graphs.graph(text, data, "length", options):
        instance = _graph_instance(graph, options)
        complete = bool(instance.requirements)
        if graph.terminals is None:
            options.record.inner_names = _nodes(instance)
    elif data is not None:
        if (
            options.round_up
            and isinstance(data, dict)
            and isinstance(data.get("requirements"), list)
        ):
            whole = _rounded_up(_listed_pairs(data["requirements"]), options)
            data["requirements"] = filled(whole, "requirement")
        instance = jsonio.instance_from(data)
        complete = "requirements" in data
        if data.get("terminals") is None and not instance.requirements:
            options.record.inner_names = _nodes(instance)
    elif nexus.HEADER.match(text):
        instance, complete = nexus.read(text, options), False
    elif _NEWICK.match(text):
        instance, complete = newick.read(text, options), False
    elif _is_sndlib(text):
        network = sndlib.read(text, options.notify, is_instance=True)
        demands = network.demands
        nodes = network.nodes or [name for pair in demands for name in (pair.u, pair.v)]
        instance = _with_requirements(uniform_instance(nodes), demands, options, inner=False)
    elif dimacs.HEADER.search(text):
        instance = dimacs.read_instance(text)
    elif isinstance(found := table(text, "length", Names(()), options), matrix.Matrix):
        instance, complete = metric.tree_of(found, options), False
    else:
        instance, complete = _edge_table(found, options), False
        options.record.inner_names = _nodes(instance)
    limits.require_summable(instance.tree)
    return instance, complete


def parse_requirements(text: str, tree: Instance, options: Options) -> Instance:
    """The tree with these requirements. Inner nodes that they name become terminals."""
    known = Names({*tree.terminals, *(name for edge in tree.tree for name in edge[:2])})
    data = json_data(text)
    if graph := graphs.graph(text, data, "requirement", options):
        demands = graph.pairs
    elif data is not None:
        demands = _listed_pairs(data.get("requirements") if isinstance(data, dict) else data)
        _mention_other_keys(data, "requirements", options)
    elif _is_sndlib(text):
        demands = sndlib.read(text, options.notify, is_instance=False).demands
    elif isinstance(found := table(text, "requirement", known, options), matrix.Matrix):
        demands = [
            ListedPair(f"line {line}", u, v, value or 0)
            for u, row, line in zip(found.names, found.values, found.lines, strict=True)
            for v, value in zip(found.names, row, strict=True)
            if value or (u == v and u not in known)
        ]
    else:
        demands = found
    return _with_requirements(tree, demands, options, inner=True)


def parse_existing(text: str, instance: Instance, options: Options) -> Instance:
    """The instance with these links. A list without counts has one link a row."""
    data, options = json_data(text), replace(options, counts_optional=True)
    if graph := graphs.graph(text, data, "count", options):
        rows = graph.pairs
    elif data is not None:
        listed = data.get("links", data.get("existing")) if isinstance(data, dict) else data
        rows = _listed_pairs(listed, "links", "count")
        used = "links" if isinstance(data, dict) and "links" in data else "existing"
        _mention_other_keys(data, used, options)
    elif _is_sndlib(text):
        raise InvalidInput(
            "the links of an SNDlib file are candidates, with capacities in several modules; "
            "list those that exist as a table of two nodes and a count"
        )
    elif isinstance(found := table(text, "count", Names(instance.terminals), options), list):
        rows = found
    else:
        line = dict(zip(found.names, found.lines, strict=True))
        links = matrix_links(found, options)
        rows = [ListedPair(f"line {line[v]}", u, v, count) for u, v, count in links]
    rows = _respelt(rows, instance.terminals)
    ends = set() if graph else {(row.u, row.v) for row in rows if row.u != row.v}
    if both := next((row for row in rows if (row.v, row.u) in ends), None):
        pair = f"{both.u!r} - {both.v!r}"
        options.notify(f"pairs that are listed in both directions add up, as {pair} does")
    unmarked = all(row.value is None for row in rows)
    with _by_place(rows):
        links = [(row.u, row.v, 1) for row in rows] if unmarked else filled(rows, "count")
        return Instance(instance.tree, instance.terminals, instance.requirements, links)


def _mention_other_keys(data: object, used: str, options: Options) -> None:
    """Name the other parts of an instance, in a file from which only one is taken."""
    if not isinstance(data, dict):
        return
    parts = ("tree", "terminals", "requirements", "existing", "links")
    if others := [repr(key) for key in parts if key != used and data.get(key)]:
        options.notify(f"reading {used!r}; not read: {', '.join(others)}")


def _is_sndlib(text: str) -> bool:
    markup = re.match(r"\s*+<(?:[?!]|(?:\w+:)?network\b)", text)
    return bool(markup or sndlib.NATIVE.search(text))


def json_data(text: str) -> Any:
    """The data, or None if the text is something else; but a foreign format is refused."""
    if _JSON.match(text):
        data = jsonio.loads(text)
        foreign.refuse_json(data)
        return data
    foreign.refuse(text)
    return None


def layout(path: StrPath, encoding: str | None) -> Literal["table", "graph"] | None:
    """What --columns could be meant for, if this file is that. A stream can be read only once."""
    if path == "-" or not os.path.isfile(path):
        return "table"
    with suppress(InvalidInput), opened(path, "", Options(encoding=encoding)) as (text, _):
        if graphs.resembles_one(text):
            return "graph"
        starts: tuple[re.Pattern[str], ...] = (
            _JSON,
            _NEWICK,
            nexus.HEADER,
            phylip.HEADER,
            dimacs.ANSWER,
        )
        starts += tuple(dialects.STARTS)
        marked = any(start.match(text) for start in starts) or dimacs.HEADER.search(text)
        return None if marked or _is_sndlib(text) else "table"
    return None


@contextmanager
def _by_place(rows: Sequence[ListedPair]) -> Iterator[None]:
    """Name a bad item by its place in the file, not its index in a list."""
    try:
        yield
    except InvalidItem as error:
        raise InvalidInput(f"{rows[error.index].place}: {error.rule}") from None


def filled(rows: list[ListedPair], quantity: str) -> list[Link]:
    triples = []
    for row in rows:
        if row.value is None:
            raise InvalidInput(f"{row.place}: the {quantity} of {row.u!r} - {row.v!r} is missing")
        triples.append((row.u, row.v, row.value))
    return triples


def _edge_table(rows: list[ListedPair], options: Options) -> Instance:
    limits.require_at_most(len(rows) + 1, limits.MAX_NODES, "nodes")
    edges = [
        (r.u, r.v, options.length(r.value, f"{r.place}: the edge {r.u!r} - {r.v!r}")) for r in rows
    ]
    with _by_place(rows):
        return Instance(edges)


def _graph_instance(graph: graphs.Graph, options: Options) -> Instance:
    tree = _edge_table(graph.pairs, options).tree
    joined = {name for edge in tree for name in edge[:2]}
    if len(graph.nodes) > 1 and (alone := [name for name in graph.nodes if name not in joined]):
        raise InvalidInput(f"node {alone[0]!r} has no edge; a tree must be connected")
    given = graph.attributes
    terminals = graph.terminals if tree else graph.nodes
    return Instance(tree, terminals, given.get("requirements", ()), given.get("existing", ()))


def _listed_pairs(
    rows: object, key: str = "requirements", quantity: str = "requirement"
) -> list[ListedPair]:
    if not isinstance(rows, list):
        raise InvalidInput(f"expected a list of [node, node, {quantity}]")
    try:
        triples = Realization(rows).links
    except InvalidItem as error:
        raise InvalidInput(f"{key}[{error.index}]: {error.rule}") from None
    return [ListedPair(f"{key}[{i}]", *triple) for i, triple in enumerate(triples)]


def _rounded_up(rows: list[ListedPair], options: Options) -> list[ListedPair]:
    """Whole links meet a fractional requirement just when they meet the next whole number."""
    broken = [row for row in rows if row.value and row.value > 0 and row.value.denominator > 1]
    if broken and not options.round_up:
        first = broken[0]
        rule = f"{show(first.value or 0)} for {first.u!r} - {first.v!r} must be a whole number"
        raise InvalidInput(f"{first.place}: {rule}; --round-up takes the next one")
    for row in broken:
        row.value = ceil(row.value or 0)
    if broken:
        options.record.used.add("round_up")
        options.notify(f"{len(broken):,} of {len(rows):,} requirements are rounded up")
    return rows


def _respelt(rows: list[ListedPair], nodes: Collection[str]) -> list[ListedPair]:
    """Return the rows with names as the tree has them, which may be in another Unicode form."""
    known = Names(nodes)
    return [ListedPair(r.place, known.resolve(r.u), known.resolve(r.v), r.value) for r in rows]


def _with_requirements(
    tree: Instance, rows: list[ListedPair], options: Options, inner: bool
) -> Instance:
    nodes = {*tree.terminals, *(name for edge in tree.tree for name in edge[:2] if inner)}
    rows = _respelt(rows, nodes)
    if loop := next((row for row in rows if row.u == row.v and row.value and row.u in nodes), None):
        options.notify(f"{loop.place}: a requirement of a node with itself is not used")
    rows = [row for row in rows if row.u != row.v or row.u not in nodes]
    rows = _rounded_up(rows, options)
    named = (name for row in rows for name in (row.u, row.v) if name in nodes)
    terminals = list(dict.fromkeys((*tree.terminals, *named)))
    with _by_place(rows):
        return Instance(tree.tree, terminals, filled(rows, "requirement"), tree.existing)


def matrix_links(square: matrix.Matrix, options: Options) -> list[Link]:
    """A symmetric or a triangular matrix. Anything else could mean the sum or the larger."""
    triangular = square.is_triangular()
    if loops := [line for i, line in enumerate(square.lines) if square.values[i][i]]:
        options.notify(f"line {loops[0]}: the diagonal is skipped, as a link joins two terminals")
    links: list[Link] = []
    for i, j, below, above in square.pairs():
        u, v = square.names[j], square.names[i]
        if not triangular and (below or 0) != (above or 0):
            counts = f"{show(above or 0)} one way and {show(below or 0)} the other"
            raise InvalidInput(f"line {square.lines[i]}: the count of {u!r} - {v!r} is {counts}")
        if count := below or above:
            links.append((u, v, count))
    return links
