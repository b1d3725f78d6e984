"""What lets Hypothesis shrink a case that was drawn whole.

Each terminal, edge, length and pair has a switch, which is a byte. Nearly every byte leaves its
item alone. A 0, which is what Hypothesis shrinks toward, drops, contracts or lowers it. A second
switch turns a terminal into a bare node. In a large case the items share the switches in turn.
"""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from certify import Instance
from certify.arithmetic import Number
from certify.forest import kruskal
from certify.problem import Link, Requirement
from strategies import edits

T = TypeVar("T")
_SHIFTS = (1024, 256, 64, 32, 16, 8, 4, 2, 1)  # binary digits that all numbers lose together
_MOST_WITH_OWN_SWITCH = 100  # terminals: Hypothesis allows an example only so many bytes
_SMALL_CASE_BYTES = 5  # the values of one byte that ask for a small case: rare among 256


class Switches:
    """A block of bytes, read from the front, one stretch for each kind of item."""

    def __init__(self, block: bytes, terminals: int) -> None:
        self._block = block
        self._width = _width(terminals)

    @staticmethod
    def size(terminals: int) -> int:
        """Return how many bytes ``most_terminals`` and ``applied`` read together."""
        width = _width(terminals)
        for_terminals = 2 * width
        for_edges = 3 * width + len(_SHIFTS)
        for_pairs = 3 * width - 1 + len(_SHIFTS)
        single = 2  # one for a small case, and one for plain names
        return for_terminals + for_edges + for_pairs + single

    def off(self, items: Iterable[T], width: int) -> list[T]:
        """Read ``width`` bytes, and return the items whose switches are off."""
        stretch = self._read(width)
        return [item for place, item in enumerate(items) if stretch[place % width] == 0]

    def most_terminals(self, most: int) -> int:
        """Read a byte, and return ``most``, or a small number if the byte is very low.

        That draws another, small case, which is a way out where no switch helps.
        """
        byte = self._read(1)[0]
        return min(most, 2 + byte) if byte < _SMALL_CASE_BYTES else most

    def applied(self, instance: Instance, fewest: int) -> Instance:
        """Simplify a case, keeping ``fewest`` terminals. The result may leave the condition."""
        spare = max(0, len(instance.terminals) - fewest)
        dropped = self.off(instance.terminals, self._width)[:spare]
        bare = [name for name in self.off(instance.terminals, self._width) if name not in dropped]
        bare = bare[: spare - len(dropped)]
        to_contract = {frozenset(edge[:2]) for edge in self.off(instance.tree, 2 * self._width)}

        instance = self.applied_to_numbers(instance)
        instance = edits.without_terminals(instance, dropped, inherit=True)
        if bare:
            instance = edits.unmarked(instance, bare)
        instance = edits.contracted(instance, _contractible_places(instance, to_contract))
        return self._applied_to_names(instance)

    def applied_to_shape(self, instance: Instance, fewest: int) -> Instance:
        """Simplify a tree, but contract no branching node: a path stays a path, a star a star."""
        spare = max(0, len(instance.terminals) - fewest)
        dropped = self.off(instance.terminals, self._width)[:spare]
        non_terminals = edits.nodes_of(instance)[len(instance.terminals) :]
        unwanted = {*dropped, *self.off(non_terminals, 2 * self._width)}

        instance = edits.without_terminals(instance, dropped, inherit=False)
        if self._next_is_off():
            instance = edits.pruned(instance)
        bends = [name for name in edits.bends(instance) if name in unwanted]
        instance = edits.straightened(instance, bends)
        return self._applied_to_names(instance)

    def applied_to_numbers(self, instance: Instance) -> Instance:
        """Simplify the lengths, requirements and existing links, and leave the tree's shape."""
        edges = self.lengths(instance.tree)
        listed = len(instance.requirements)
        kept = self._kept_pairs(instance.requirements + instance.existing)
        requirements = [pair for place, pair in kept.items() if place < listed]
        existing = [pair for place, pair in kept.items() if place >= listed]
        return Instance(edges, instance.terminals, requirements, existing)

    def lengths(self, edges: Sequence[Link]) -> list[Link]:
        """Set some lengths to 1, and scale the others down together."""
        to_one = set(self.off(edges, self._width))
        shift = self._read_shift()
        simpler: list[Link] = []
        for edge in edges:
            u, v, length = edge
            simpler.append((u, v, 1 if edge in to_one else _shifted(length, shift, least=1)))
        return simpler

    def _kept_pairs(self, pairs: Sequence[Requirement]) -> dict[int, Link]:
        """Drop some pairs and lower others, and return those that are left, by their place."""
        places = range(len(pairs))
        # The two widths have no common factor, so pairs that share one switch differ in the other.
        dropped = set(self.off(places, 2 * self._width - 1))
        lowered = set(self.off(places, self._width))
        shift = self._read_shift()
        kept: dict[int, Link] = {}
        for place, (u, v, value) in enumerate(pairs):
            if place in dropped:
                continue
            if place in lowered:  # to 2 or 3, as the join depends on the parity
                value = min(value, 2 + value % 2)
            kept[place] = (u, v, _shifted(value, shift, least=2))
        return kept

    def _applied_to_names(self, instance: Instance) -> Instance:
        """Give the nodes plain names in their order, if the next switch is off."""
        return edits.renamed(instance, instance.terminals) if self._next_is_off() else instance

    def _read_shift(self) -> int:
        """Read how many binary digits a list of numbers loses."""
        return sum(self.off(_SHIFTS, len(_SHIFTS)))

    def _next_is_off(self) -> bool:
        return self._read(1)[0] == 0

    def _read(self, count: int) -> bytes:
        """Remove so many bytes from the front of the block, and return them."""
        stretch = self._block[:count]
        self._block = self._block[count:]
        return stretch


def _width(terminals: int) -> int:
    """Return the number of bytes in a stretch that has a switch for each terminal."""
    return max(2, min(terminals, _MOST_WITH_OWN_SWITCH))


def _shifted(number: Number, shift: int, least: int) -> Number:
    """Drop the last ``shift`` binary digits of a number, but do not take it below ``least``."""
    if shift == 0 or number <= least:
        return number
    return max(least, int(number) >> shift)


def _contractible_places(instance: Instance, wanted: set[frozenset[str]]) -> list[int]:
    """Return the places of as many wanted edges as can be contracted without merging terminals."""
    # With all terminals joined first, a path between two of them is a cycle.
    joined = [(instance.terminals[0], name, 1) for name in instance.terminals[1:]]
    places = [i for i, edge in enumerate(instance.tree) if frozenset(edge[:2]) in wanted]
    edges = [(*instance.tree[place][:2], -place) for place in places]  # the first weighs most
    return [-weight for _, _, weight in kruskal(joined + edges) if weight <= 0]
