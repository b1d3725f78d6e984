"""The search for flows that show each pair's connectivity. Exact, and near-linear on most networks.

It follows the kernel's rule, so that its flows can be recorded as a proof. Terminals are merged
into *classes*, and every cut that splits a class has at least the current *level*. The pairs are
taken by falling requirement, which is the level. A flow of that much from one end to the class of
the other merges their classes. If it does not fit, the pair is unmet.

The rest only makes the flows short.

- Both ends first try to join one class, the *core*. It soon lies all over the network.
- The first flows are the long ones. So the largest quarter of the pairs goes first, in the same
  way, on a network that is thinned to their ends and has the same cuts between those.
- Where flows stay long, the network is usually one that thins well. So past a budget of work, the
  pairs are halved again and again, and each half gets a network that is thinned to its ends.

Choices that cannot make the result wrong are in ``hints``. The number of flows is linear in the
size of each network that is searched.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from certify.flow import hints
from certify.flow.hints import OverBudget, Regions, Work
from certify.flow.maxflow import Move, Residual, Split, close_up, push, take_back, thinned
from certify.flow.record import Record

Progress = Callable[[int, int], None]
Pair = tuple[int, int, int]  # its ends, and its requirement

_STAGE_RATIO = 4  # of the pairs of one stage to those of the stage before
_HALVES_AT_MOST = 1.5  # times the nodes of the whole; with more, halving multiplies the work


class _Stage(NamedTuple):
    """A network with the same cuts between the ends of its pairs, and how it was thinned."""

    graph: Residual
    pairs: list[Pair]
    splits: list[Split]


class Search:
    """One run. Its methods take pairs largest first, and return an unmet one or None.

    There are ``size`` terminals, and one link is a capacity of ``scale``.
    """

    def __init__(
        self, size: int, scale: int, work: Work, progress: Progress | None, record: Record | None
    ) -> None:
        self._size = size
        self._scale = scale
        self._work = work
        self._progress = progress
        self._record = record
        self._seen: set[int] = set()  # the ends of the pairs that are met, for the progress
        self._classes: dict[int, set[int]] = {}
        self._level = 0  # of the last flow
        self._guided_to = 0  # a member of the class that the heights lead to
        self._height: dict[int, int] = {}

    def unmet(self, new_graph: Callable[[], Residual], pairs: list[Pair]) -> Pair | None:
        """Search by levels, and if that takes too long, start again by halves."""
        pairs = hints.spread(pairs)
        stages = self._stages(new_graph(), pairs)
        self._work.budget = self._work.steps + hints.budget(self._size, len(stages[-1].graph))
        with suppress(OverBudget):
            return self._by_levels(stages)
        self._work.budget = None
        self._level = 0
        if self._record:
            self._record.clear()
        return self._by_halves(new_graph(), pairs)

    def _by_halves(self, graph: Residual, pairs: list[Pair]) -> Pair | None:
        """Search each half of the pairs on its own network, while that is much smaller."""
        self._work.spend(2 * len(graph))
        halves = self._halves(graph, pairs)
        if not halves:
            return self._by_levels(self._stages(graph, pairs))
        for half in halves:
            if self._record:
                self._record.split(half.splits)
            if unmet := self._by_halves(half.graph, half.pairs):
                return unmet
            if self._record:
                self._record.undo()
        return None

    def _by_levels(self, stages: list[_Stage]) -> Pair | None:
        """Search the stages from the thinnest up. The classes grow through all of them."""
        pairs = stages[0].pairs
        if not pairs:
            return None
        core, _, level = pairs[0]
        # The kernel forgets its classes when the level rises, and only then. It would refuse a
        # flow within a class that it has kept.
        if level > self._level:
            self._classes = {}
        if self._record:
            for stage in stages[1:]:
                self._record.split(stage.splits)
        done = 0
        while stages:
            stage = stages.pop()
            if unmet := self._grow(stage.graph, stage.pairs[done:], core):
                return unmet
            done = len(stage.pairs)
            if self._record and stages:
                self._record.undo()
        return None

    def _grow(self, graph: Residual, pairs: list[Pair], core: int) -> Pair | None:
        """Merge the classes of each pair's ends, by way of a core if they can reach one."""
        regions = Regions(graph, core)
        self._guide(graph, core)
        for pair in pairs:
            u, v, level = pair
            directly = regions.joins_directly()
            if not directly:
                self._join_core(graph, regions, u, level)
                self._join_core(graph, regions, v, level)
            before = self._work.steps
            if self._join(graph, u, v, level) is not None:
                return pair
            if directly:
                regions.charge(self._work.steps - before)
            if self._progress:
                self._seen.update((u, v))
                self._progress(len(self._seen), self._size)
        return None

    def _join_core(self, graph: Residual, regions: Regions, u: int, level: int) -> None:
        """Join ``u`` to the core of its region, or else make it the core of a new one."""
        amount = level * self._scale
        region = regions.of(u, amount)
        if u in self._classes.get(region.core, ()):
            return
        for hub in regions.hubs_around(u, amount):
            self._join(graph, hub, region.core, level)
        side = self._join(graph, u, region.core, level)
        if side is not None:
            regions.add(side, u, amount)
            if hints.is_most(side, graph):
                self._guide(graph, u)

    def _join(self, graph: Residual, u: int, v: int, level: int) -> set[int] | None:
        """Merge their classes by a flow, or return u's side of a cut that is below the level."""
        classes = self._classes
        if v not in classes:
            classes[v] = {v}
        theirs = classes[v]
        if u in theirs:
            return None
        height = self._height if self._guided_to in theirs else None
        moves: list[Move] = []
        side = push(graph, u, theirs, level * self._scale, self._work, height, moves)
        if side is not None:
            return side
        if self._record:  # the kernel holds each flow against the links alone
            take_back(graph, moves)
            self._record.flow(u, v, level, moves)
        else:  # later flows are shorter for using this one backwards
            close_up(graph, u, theirs, moves)
        self._level = level

        ours = classes.get(u) or {u}
        if height:
            hints.lower(height, graph, ours)
        classes[u] = ours
        if len(ours) > len(theirs):  # only the smaller class is renamed
            ours, theirs = theirs, ours
        theirs |= ours
        for member in ours:
            classes[member] = theirs
        return None

    def _guide(self, graph: Residual, core: int) -> None:
        """Keep the distances to the class of ``core`` from now on, if they are worth it."""
        self._guided_to = core
        self._height = {}
        if hints.is_dense(graph):
            hints.lower(self._height, graph, self._classes.get(core, [core]))

    def _stages(self, graph: Residual, pairs: list[Pair]) -> list[_Stage]:
        """Return ever thinner networks, for ever fewer of the largest pairs."""
        stages = [_Stage(graph, pairs, [])]
        size = len(pairs) // _STAGE_RATIO
        while size > 1:
            stages.append(self._thinned(stages[-1].graph, pairs[:size]))
            size //= _STAGE_RATIO
        return stages

    def _halves(self, graph: Residual, pairs: list[Pair]) -> list[_Stage]:
        """Return two stages that share out the pairs in their order, or none if it does not pay."""
        if len(pairs) <= hints.FEW:
            return []
        chosen = hints.one_half(pairs)
        first = [pair for place, pair in enumerate(pairs) if place in chosen]
        second = [pair for place, pair in enumerate(pairs) if place not in chosen]
        if not first or not second:
            return []
        halves = [self._thinned(graph, first), self._thinned(graph, second)]
        nodes = sum(len(half.graph) for half in halves)
        return halves if nodes < _HALVES_AT_MOST * len(graph) else []

    def _thinned(self, graph: Residual, pairs: list[Pair]) -> _Stage:
        """Thin the network to the ends of the pairs."""
        ends = {end for pair in pairs for end in pair[:2]}
        splits: list[Split] = []
        return _Stage(thinned(graph, ends, splits if self._record else None), pairs, splits)
