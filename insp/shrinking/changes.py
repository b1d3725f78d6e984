"""Single changes to a case, each with the words that describe it. None runs a solver."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import ceil
from typing import NamedTuple

from certify import Instance
from certify.arithmetic import Number, show
from insp import evidence
from insp.formats import dimacs
from insp.strategies import edits

# Values below these are too common to be a threshold: 2 is the least requirement inside the
# theorem's condition, and shrinking makes every other number 1.
_PLAINEST = {"requirements": 2, "tree": 1, "existing": 1}
_TOPICS = {"requirements": "requirements", "tree": "lengths", "existing": "existing links"}
_CUTS = 16  # characters of a name that are left out in turn
_LONG_NAME = 24  # characters, above which a name would crowd out the rest of the line


class Change(NamedTuple):
    words: str  # completes "passes if ..."
    instance: Instance
    topic: str  # what was changed, which completes "still fails with other ..."


@dataclass(frozen=True)
class _Wording:
    """Nodes and lengths as the solver sees them."""

    numbers: Mapping[str, int] | None  # of the nodes, for a program that reads the text format
    scale: int

    def fits(self, changed: Instance) -> bool:
        """Return whether the words hold. With another scale, a program would see other numbers."""
        return self.numbers is None or dimacs.scale_of(changed) == self.scale

    def node(self, name: str) -> str:
        return str(self.numbers[name]) if self.numbers else _brief(name)

    def pair(self, u: str, v: str) -> str:
        return f"{self.node(u)}-{self.node(v)}"

    def value(self, field: str, u: str, v: str, value: Number) -> str:
        if field == "requirements":
            return f"{self.pair(u, v)} requires {show(value)}"
        if field == "tree":
            return f"{self.pair(u, v)} has length {show(value * self.scale)}"
        return f"{self.pair(u, v)} has {show(value)} of existing links"


Group = Callable[[Instance, _Wording], Iterator[Change]]


def groups(case: Instance, as_text: bool, last_resorts: bool = False) -> Iterator[Iterator[Change]]:
    """Yield the changes in groups, first those that say most about a cause if they pass.

    With ``as_text`` the words are in the numbers of the text format, which has no names. The
    ``last_resorts`` are larger steps, for a case to which no small one makes a difference.
    """
    wording = _Wording(None, 1)
    if as_text:
        numbers = {name: i for i, name in enumerate(edits.nodes_of(case), 1)}
        wording = _Wording(numbers, dimacs.scale_of(case))
    for group in _LAST_RESORTS if last_resorts else _GROUPS:
        if not (as_text and group in (_odd_names, _other_names)):
            yield (change for change in group(case, wording) if wording.fits(change.instance))


def _brief(name: str) -> str:
    """Show a name, cut short if it is long."""
    if len(name) <= _LONG_NAME:
        return evidence.name(name)
    return f"{name[: _LONG_NAME // 2] + '...'!r} ({len(name)} characters)"


def _set(case: Instance, say: _Wording, field: str, place: int, value: Number) -> Change:
    """Make the change that sets the number in one row."""
    u, v, old = getattr(case, field)[place]
    words = say.value(field, u, v, value)
    if _is_repeated(case, field, u, v):
        words += f" in place of {show(old)}"
    return Change(words, edits.with_value(case, field, place, value), _TOPICS[field])


def _is_repeated(case: Instance, field: str, u: str, v: str) -> bool:
    ends = [{row[0], row[1]} for row in getattr(case, field)]
    return ends.count({u, v}) > 1


def _thresholds(case: Instance, say: _Wording) -> Iterator[Change]:
    """Lower by one each number that shrinking could not make plain, the largest first."""
    numbers = [
        (value, field, place)
        for field, plainest in _PLAINEST.items()
        for place, value in enumerate(edits.values(case, field))
        if value > plainest
    ]
    for value, field, place in sorted(numbers, key=lambda number: -number[0]):
        yield _set(case, say, field, place, ceil(value) - 1)


def _odd_lengths(case: Instance, say: _Wording) -> Iterator[Change]:
    """Make positive and whole each length that shrinking could not."""
    for place, length in enumerate(edits.values(case, "tree")):
        if length == 0 or length.denominator > 1:
            yield _set(case, say, "tree", place, ceil(length) or 1)


def _odd_names(case: Instance, say: _Wording) -> Iterator[Change]:
    """Shorten by a character each name that shrinking could not make plain, or replace it."""
    nodes = edits.nodes_of(case)
    for name in edits.odd_names(case):
        places = list(reversed(range(len(name))))[:_CUTS]
        shorter = [name[:place] + name[place + 1 :] for place in places]
        plain = next(edits.unused_names(case, "t" if name in case.terminals else "n"))
        for new in dict.fromkeys([*shorter, plain]):
            if new and new not in nodes:
                words = f"{_brief(name)} is called {_brief(new)}"
                yield Change(words, edits.with_names(case, {name: new}), "names")


def _fewer_pairs(case: Instance, say: _Wording) -> Iterator[Change]:
    """Drop one requirement, or one existing link."""
    for field, noun in (("requirements", "requirement"), ("existing", "existing link")):
        rows = getattr(case, field)
        for place, (u, v, value) in enumerate(rows):
            words = f"the {noun} {say.pair(u, v)} {show(value)} is dropped"
            fewer = edits.with_rows(case, field, rows[:place] + rows[place + 1 :])
            yield Change(words, fewer, "pairs")


def _fewer_nodes(case: Instance, say: _Wording) -> Iterator[Change]:
    """Take out one node that is no terminal."""
    for node in edits.bends(case):
        words = f"the two edges at {say.node(node)} are joined into one"
        yield Change(words, edits.straightened(case, [node]), "trees")
    for place in edits.above_bare_nodes(case):
        u, v, _ = case.tree[place]
        words = f"the edge {say.pair(u, v)} is contracted"
        yield Change(words, edits.contracted(case, [place]), "trees")


def _inner_terminals(case: Instance, say: _Wording) -> Iterator[Change]:
    """Move a terminal that has several edges out to a leaf."""
    degrees = edits.degrees(case.tree)
    for name in case.terminals:
        if degrees[name] > 1:
            moved = edits.with_terminals_as_leaves(case, [name], length=1)
            words = f"the terminal {say.node(name)} moves out to a leaf, on a new edge"
            yield Change(words, moved, "trees")


def _orders(case: Instance, say: _Wording) -> Iterator[Change]:
    """Reverse a list, or the two ends of one row."""
    lists = {"tree": "edges", "requirements": "requirements", "terminals": "terminals"}
    for field, noun in lists.items():
        if field == "terminals" and say.numbers:
            continue  # their order is their numbers, so the words would be of no use
        backwards = edits.with_rows(case, field, getattr(case, field)[::-1])
        yield Change(f"the {noun} are listed backwards", backwards, "order")
    for field, noun in (("tree", "edge"), ("requirements", "requirement")):
        for place, (u, v, value) in enumerate(getattr(case, field)):
            rows = list(getattr(case, field))
            rows[place] = (v, u, value)
            words = f"the {noun} {say.pair(u, v)} is written {say.pair(v, u)}"
            yield Change(words, edits.with_rows(case, field, rows), "order")


def _raised(case: Instance, say: _Wording) -> Iterator[Change]:
    """Raise a number by one, which changes its parity and breaks its ties."""
    for field in _PLAINEST:
        for place, value in enumerate(edits.values(case, field)):
            yield _set(case, say, field, place, value + 1)


def _all_together(case: Instance, say: _Wording) -> Iterator[Change]:
    """Move all numbers of a kind, since in classes such as ``uniform`` none can move alone."""
    for field, noun in (("requirements", "requirement"), ("tree", "length")):
        values = edits.values(case, field)
        unit = show(say.scale if field == "tree" else 1)
        for step, direction in ((-1, "less"), (1, "more")):
            if len(values) > 1 and min(values) + step >= _PLAINEST[field]:
                moved = edits.with_values(case, field, [value + step for value in values])
                yield Change(f"every {noun} is {unit} {direction}", moved, _TOPICS[field])


def _fewer_terminals(case: Instance, say: _Wording) -> Iterator[Change]:
    """Drop one terminal, with or without its pairs."""
    if len(case.terminals) <= 2:
        return
    for name in reversed(case.terminals):
        words = f"the terminal {say.node(name)} is dropped"
        without_pairs = edits.without_terminals(case, [name], inherit=False)
        yield Change(words, without_pairs, "terminals")
        pairs_moved = edits.without_terminals(case, [name], inherit=True)
        yield Change(f"{words}, and the nearest one takes its pairs", pairs_moved, "terminals")


def _far_lower(case: Instance, say: _Wording) -> Iterator[Change]:
    """Halve a number, or make it plain, for when the one below it fails in another way."""
    for field, plainest in _PLAINEST.items():
        for place, value in enumerate(edits.values(case, field)):
            if value > plainest:
                yield _set(case, say, field, place, max(plainest, (value - 1) // 2))
                yield _set(case, say, field, place, plainest)


def _one_more_terminal(case: Instance, say: _Wording) -> Iterator[Change]:
    """Add a leaf, for a bug of the very smallest cases."""
    if not case.terminals or say.numbers:  # in the text format, that would renumber the nodes
        return
    old = case.terminals[0]
    new = next(edits.unused_names(case, "t"))
    required = max(edits.values(case, "requirements"), default=2)
    larger = Instance(
        [*case.tree, (old, new, 1)],
        [*case.terminals, new],
        [*case.requirements, (old, new, required)],
        case.existing,
    )
    words = f"a terminal {new} is added beside {_brief(old)}, and requires {show(required)} to it"
    yield Change(words, larger, "terminals")


def _other_names(case: Instance, say: _Wording) -> Iterator[Change]:
    """Swap the names of two terminals, which changes how they sort."""
    for u, v in combinations(case.terminals, 2):
        swapped = edits.with_names(case, {u: v, v: u})
        words = f"{_brief(u)} and {_brief(v)} swap their names"
        yield Change(words, swapped, "names")


_GROUPS: tuple[Group, ...] = (
    _thresholds,
    _odd_lengths,
    _odd_names,
    _fewer_pairs,
    _fewer_nodes,
    _orders,
    _other_names,
    _inner_terminals,
    _raised,
    _fewer_terminals,
    _all_together,
)
_LAST_RESORTS: tuple[Group, ...] = (_far_lower, _one_more_terminal)
