"""Choose the exact construction for an instance outside the condition, if it has one.

The classes are those of Theorems A to C and of "Augmentation" in docs/theorems.md.
"""

from collections.abc import Iterator

from certify.problem import Instance, Link, Realization
from insp.solvers import augmenting, backbone, detours, direct, heuristics, star
from insp.solvers.rooted import Unsupported, cut_requirements, has_existing, root


def optimal_links(instance: Instance, fractional: bool) -> list[Link] | None:
    """Return optimal links, or None if no construction is exact for the instance.

    ``fractional`` matters only with existing links: without them, ``direct`` solves that problem.
    """
    tree = root(instance)
    if has_existing(instance):
        return augmenting.links(instance, tree, fractional)
    largest = cut_requirements(tree, instance.requirements)
    for construct in (detours.links, star.links, backbone.links):
        links = construct(instance, tree, largest)
        if links is not None:
            return links
    return None


def rivals(instance: Instance, fractional: bool = False) -> Iterator[Realization]:
    """Yield answers to compare another with: an optimum if a construction gives one, or quick ones.

    Nothing is computed until it is asked for, as most checks need no rival.
    """
    solve = direct.solve_fractional if fractional else direct.solve
    optimum: Realization | None
    try:
        optimum = solve(instance)
    except Unsupported:
        links = optimal_links(instance, fractional)
        optimum = None if links is None else Realization(links)
    if optimum is None:
        yield from heuristics.candidates(instance, fractional)
    else:
        yield optimum
