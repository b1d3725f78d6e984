"""Solvers with one bug each that shows only outside the condition.

Try one: insp fuzz --outside --solver benchmarks.bugs.outside:sides_apart
"""

from dataclasses import replace
from functools import partial

from benchmarks.bugs.record import case, register
from certify import Instance, Realization
from insp import solve
from insp.solvers import backbone, detours, direct, heuristics, star
from insp.solvers.blocks import blocks, borders, tied
from insp.solvers.join import inner_odd_join
from insp.solvers.rooted import cut_requirements, root
from insp.solving import solve_and_report

BUGS = {}
PAIRS = {}
FLAGS = ("--outside",)
bug = partial(register, BUGS)


def replaces(construction):
    """Return a decorator that makes a solver of a wrong version of one construction.

    The instances to which that construction does not apply are solved rightly.
    """

    def make_solver(wrong):
        def solver(instance: Instance) -> Realization:
            tree = root(instance)
            largest = cut_requirements(tree, instance.requirements)
            if construction.links(instance, tree, largest) is None:
                return solve_and_report(instance, check=False, time_limit=5)[0]
            return Realization(wrong(instance, tree, largest))

        solver.__name__ = wrong.__name__
        solver.__doc__ = wrong.__doc__
        return solver

    return make_solver


@bug(case("h a 1, h b 4, h c 4, h d 4", "b d 3, c d 3", "a b c d"))
@replaces(detours)
def sides_apart(instance, tree, largest):
    """Solves the two sides of an edge with R = 0 apart."""
    return heuristics.pieces(instance).links


@bug(case("h a 1, h b 1, h c 1, h d 1", "a b 3, b c 3", "a b c d"))
@replaces(detours)
def join_pays_once(instance, tree, largest):
    """Chooses the join as if an edge with R = 0 could carry one link."""
    join = inner_odd_join(tree, largest)
    return blocks(instance, tree, [r > 0 or j for r, j in zip(largest, join, strict=True)])


@bug(case("g a 1, h b 1, g c 1, h d 1, g e 1, h f 1, g h 1", "a c 3, c e 3, b d 3, d f 3"))
@replaces(detours)
def join_pays_twice(instance, tree, largest):
    """Forgets that an odd load above 1 is 3."""
    weights = [length * (1 if r else 2) for length, r in zip(tree.length, largest, strict=True)]
    join = inner_odd_join(replace(tree, length=weights), largest)
    return blocks(instance, tree, [r > 0 or j for r, j in zip(largest, join, strict=True)])


@bug(case("a b 1", "a b 1"))
@replaces(backbone)
def raised_to_two(instance, tree, largest):
    """Raises every requirement to 2, to be within the theorem."""
    return direct.solve_raised(instance).links


@bug(case("h a 2, h b 1, h c 2", "a c 2, b c 1"))
@replaces(backbone)
def backbone_first(instance, tree, largest):
    """Builds the blocks that are required, and only then ties in the sites."""
    return heuristics.pieces(instance).links


@bug(case("h a 2, h b 1, h c 2", "a c 2, b c 1"))
@replaces(backbone)
def sites_in_order(instance, tree, largest):
    """Ties the sites in by the first links that connect them, not the cheapest."""
    best = backbone.connected(instance, tree, largest)[1]
    if max(largest) < 2:
        return best
    offers = [(0, u, v) for _, u, v in borders(tree, tree.terminals, tree.edges).values()]
    return tied(blocks(instance, tree, [r > 1 for r in largest]), offers)


@bug(case("a c 1, b c 1, c d 1", "a b 1, a d 1", "a b c d"))
@replaces(star)
def groups_apart(instance, tree, largest):
    """Never routes through a terminal that needs nothing."""
    needy = dict.fromkeys(name for *pair, r in instance.requirements if r for name in pair)
    pairs = [pair for pair in instance.requirements if pair[2]]
    return solve(Instance(instance.tree, list(needy), pairs), check=False).links


@bug(case("h a 1, h b 1, h c 1, h d 1", "a c 1, b d 1"))
@replaces(star)
def one_network(instance, tree, largest):
    """Connects the groups that need no link between them."""
    needy = list(dict.fromkeys(name for *pair, r in instance.requirements if r for name in pair))
    pairs = [*instance.requirements, *((needy[0], name, 1) for name in needy[1:])]
    return solve(replace(instance, requirements=pairs), check=False).links
