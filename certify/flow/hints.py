"""Choices that make the flow check fast. None of them can make it wrong.

They say which way to send flow first, which node to try next, how to divide the pairs, and when to
give up on one plan for another. ``search`` and ``maxflow`` are right for any such choices. Most
cost a look-up, and none more than a sort of the pairs or a pass over the network.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from random import Random
from time import monotonic

Capacities = Mapping[int, Mapping[int, int]]

HUB = 32  # neighbours, beyond which a node is slow to search through
FAR = 6  # links, from which all distances to the core count as the same
FEW = 24  # pairs, which are not halved
_BUDGET = 6  # times n log n steps; a search that takes more is no longer near-linear
_THIN = 50  # a network thins well if all but one node in so many can go
_PATIENCE = 20  # times the budget, for one that does not, as halving then gains little
_DENSE = 6  # neighbours on average, above which a blind search fans out too fast
_SHORT = 200  # steps of one flow, which are about what joining a core takes
_CLOCK_EVERY = 20_000  # steps; so a small network is always checked to the end


class OutOfTime(Exception):
    """The check has passed its deadline."""


class OverBudget(Exception):
    """The current plan has taken more steps than it was given."""


class Work:
    """The number of nodes that flows have visited, with limits on that and on the time."""

    def __init__(self, seconds: float | None = None) -> None:
        self.steps = 0
        self.budget: int | None = None
        self._deadline = None if seconds is None else monotonic() + seconds
        self._next_look = _CLOCK_EVERY

    def spend(self, steps: int) -> None:
        """Count the steps, and raise ``OutOfTime`` or ``OverBudget`` past a limit."""
        self.steps += steps
        if self._deadline is not None and self.steps > self._next_look:
            self._next_look = self.steps + _CLOCK_EVERY
            if monotonic() > self._deadline:
                raise OutOfTime
        if self.budget is not None and self.steps > self.budget:
            raise OverBudget


@dataclass(slots=True)
class Region:
    """The nodes behind a cut of this capacity, and the one among them whose class they join."""

    core: int
    capacity: int
    outer: "Region | None"


class Regions:
    """Which core a node should try to join.

    The nodes behind a small cut get a core of their own, until the level is down to its capacity.
    Finding that a core is shut in takes a search of most of the network. That earns as much
    credit, and while it lasts, pairs are joined directly.
    """

    def __init__(self, graph: Capacities, core: int) -> None:
        self._credit = 0
        self._graph = graph
        self._everywhere = Region(core, 0, None)
        self._home: dict[int, Region] = {}
        # Each hub, with the amount that it last tried to send.
        self._hubs = {v: 0 for v, arcs in graph.items() if len(arcs) > HUB}

    def joins_directly(self) -> bool:
        """Return whether the next pair should do without a core."""
        return self._credit > 0

    def hubs_around(self, u: int, amount: int) -> list[int]:
        """Return neighbours to let join first, so that flows end there and do not search them."""
        if not self._hubs:
            return []
        region = self.of(u, amount)
        untried = [v for v in self._graph[u] if self._hubs.get(v, amount) != amount]
        hubs = [v for v in untried if self.of(v, amount) is region]
        self._hubs.update(dict.fromkeys(hubs, amount))
        return hubs

    def of(self, u: int, amount: int) -> Region:
        """Return the innermost region around ``u`` that so much flow cannot leave."""
        region = self._home.get(u, self._everywhere)
        while region.outer and region.capacity >= amount:
            region = region.outer
            self._home[u] = region
        return region

    def add(self, side: set[int], core: int, amount: int) -> None:
        """Make a region of a side that ``core`` could not send so much flow out of."""
        outer = self.of(core, amount)
        across = (room for a in side for b, room in self._graph[a].items() if b not in side)
        inner = Region(core, sum(across), outer)
        for u in side:
            if self.of(u, amount) is outer:
                self._home[u] = inner
        if is_most(side, self._graph):
            self._credit += len(side)

    def charge(self, steps: int) -> None:
        """Take the steps of a direct flow off the credit, as far as it was a long one."""
        self._credit -= max(0, steps - _SHORT)


def budget(size: int, thinnest: int) -> int:
    """Return the steps after which to halve the pairs, from the nodes before and after thinning."""
    steps = _BUDGET * size.bit_length() * (size + FEW)
    thins_well = thinnest <= FEW + size // _THIN
    return steps if thins_well else _PATIENCE * steps


def is_dense(graph: Capacities) -> bool:
    """Return whether the network is so dense that distances to the core are worth keeping."""
    return sum(map(len, graph.values())) > _DENSE * len(graph)


def is_most(side: set[int], graph: Capacities) -> bool:
    """Return whether a side is the larger one, so that the core beyond it is shut in."""
    return 2 * len(side) > len(graph)


def spread(pairs: list[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    """Shuffle the pairs of equal requirement, so that the core soon lies everywhere."""
    if len(pairs) <= FEW:
        return pairs
    random = Random(0).random
    shuffled = sorted(pairs, key=lambda _: random())
    return sorted(shuffled, key=itemgetter(2), reverse=True)


def lower(height: dict[int, int], graph: Capacities, new: Iterable[int]) -> None:
    """Keep ``height`` the distance to the core, where that is below ``FAR``, as nodes join it."""
    queue = [u for u in new if u in graph]
    height.update(dict.fromkeys(queue, 0))
    for u in queue:
        further = height[u] + 1
        if further < FAR:
            for v in graph[u]:
                if height.get(v, FAR) > further:
                    height[v] = further
                    queue.append(v)


def one_half(pairs: Sequence[tuple[int, ...]]) -> set[int]:
    """Return the places of half of a forest of pairs, which share few ends with the other half.

    They are the first that a depth-first search of the forest meets.
    """
    around: dict[int, list[tuple[int, int]]] = {}
    for place, (u, v, *_) in enumerate(pairs):
        around.setdefault(u, []).append((v, place))
        around.setdefault(v, []).append((u, place))
    half: set[int] = set()
    stack: list[tuple[int, int | None]] = [(u, None) for u in around]  # with the pair to it
    while len(half) < len(pairs) // 2:
        u, came_by = stack.pop()
        if u in around:
            if came_by is not None:
                half.add(came_by)
            stack += around.pop(u)
    return half
