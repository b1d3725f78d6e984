"""Feasible answers where no construction is exact, in near-linear time.

None of them is optimal in general. The layer above the solvers keeps the cheapest, and proves or
improves it.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from certify.problem import Instance, Link, Realization
from insp.groups import Groups
from insp.solvers import backbone, detours, direct
from insp.solvers.blocks import blocks, borders, ends_of, requirement_groups, tied
from insp.solvers.rooted import cut_requirements, root

# Groups tried, times the nodes of the tree. Each try walks the whole tree, so without a limit the
# time of ``parted`` would be quadratic.
_PARTING_WORK = 20_000


def candidates(instance: Instance, fractional: bool = False) -> Iterator[Realization]:
    """Yield the answer of each heuristic, less the links that exist already."""
    builders: list[Callable[[Instance], Realization]]
    if fractional:
        builders = [direct.solve_fractional]
    else:
        builders = [pieces, partial(pieces, bridged=True), hubs, parted, direct.solve_raised]
    from_scratch = replace(instance, existing=())
    for build in builders:
        yield without_existing(build(from_scratch).links, instance)


def without_existing(links: Iterable[Link], instance: Instance) -> Realization:
    """Return what is left to buy of the links, given the instance's existing ones."""
    existing: Counter[frozenset[str]] = Counter()
    for u, v, count in instance.existing:
        existing[frozenset((u, v))] += count
    to_buy = []
    for u, v, wanted in links:
        free = existing.pop(frozenset((u, v)), 0)  # only once, if a pair is listed twice
        if wanted > free:
            to_buy.append((u, v, wanted - free))
    return Realization(to_buy)


def pieces(instance: Instance, bridged: bool = False) -> Realization:
    """Solve the pieces between edges with R(e) < 2, and join them by a minimum spanning forest.

    With ``bridged``, pieces also extend over such edges in a shortest join, as in Theorem A.
    """
    tree = root(instance)
    largest = cut_requirements(tree, instance.requirements)
    inside = detours.loaded_edges(tree, largest) if bridged else [r >= 2 for r in largest]
    with_requirements = {name for u, v, r in instance.requirements if r for name in (u, v)}
    crossed_edges = [e for e in tree.edges if largest[e]]
    offers = borders(tree, with_requirements, crossed_edges)
    return Realization(tied(blocks(instance, tree, inside), offers.values()))


def hubs(instance: Instance) -> Realization:
    """Solve for the terminals that need 2 or more, and tie each other one in by a single link."""
    strong_pairs = [(u, v, r) for u, v, r in instance.requirements if r >= 2]
    core = ends_of(strong_pairs)
    links = list(direct.solve_raised(Instance(instance.tree, core, strong_pairs)).links)
    connected = Groups[str]()
    for name in core:
        connected.merge(core[0], name)
    for u, v, required in instance.requirements:
        if required and connected.merge(u, v):
            links.append((u, v, 1))
    return Realization(links)


def parted(instance: Instance) -> Realization:
    """Connect everything at least cost, then set apart each group that is cheaper on its own."""
    groups = requirement_groups(instance.terminals, instance.requirements)
    tries = _PARTING_WORK // (len(instance.tree) + 1)
    together = set(instance.terminals)
    cost, links = _connected(instance, together)
    apart: list[Link] = []
    for group in groups[:tries]:
        rest = together.difference(group)
        own_cost, own_links = _connected(instance, set(group))
        rest_cost, rest_links = _connected(instance, rest)
        if own_cost + rest_cost < cost:
            together = rest
            cost = rest_cost
            links = rest_links
            apart += own_links
    return Realization(links + apart)


def _connected(instance: Instance, names: set[str]) -> tuple[int, list[Link]]:
    """Return the cost, in the tree's units, and the links of a cheapest network on ``names``.

    The network is connected (Theorem B). ``names`` must consist of whole groups.
    """
    if len(names) < 2:
        return 0, []
    terminals = [name for name in instance.terminals if name in names]
    pairs = [(u, v, r) for u, v, r in instance.requirements if r and u in names]
    part = Instance(instance.tree, terminals, pairs)
    tree = root(part)
    return backbone.connected(part, tree, cut_requirements(tree, pairs))
