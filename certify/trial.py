"""The single checks, each with its evidence, and the record of what ran.

``verdict`` decides which of them to run and what they add up to. Evidence is recomputed from the
links before it is shown.
"""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from certify.allpairs import unmet_pair
from certify.bound import closed_form
from certify.feasibility import Network, Progress
from certify.forest import spanning_requirements
from certify.ilp import SMALL, NoVote, Optimum, optimize
from certify.links import Fault, advice, malformed, not_whole, summed
from certify.numbers import Number, distance, exact, show
from certify.problem import Instance, Link, Realization
from certify.report import Check, Contradiction
from certify.tree import Tree

CHECKS = ("integrality", "feasibility", "all-pairs", "closed-form", "ilp")


class Trial:
    """The single checks, and the record of what each did."""

    def __init__(self, instance: Instance, fractional: bool) -> None:
        self.instance, self.fractional = instance, fractional
        self.tree = Tree(instance)
        self.forest = spanning_requirements(instance)
        self.bound = closed_form(instance, self.tree, self.forest, fractional)
        self.checks = {name: Check(name, "skipped", "an earlier check failed") for name in CHECKS}

    def cost(self, links: Iterable[Link]) -> Number:
        return self.tree.cost(self.tree.loads(links))

    def _note(self, name: str, passed: bool, detail: str) -> None:
        self.checks[name] = Check(name, "passed" if passed else "failed", detail)

    def _skip(self, name: str, why: str) -> None:
        self.checks[name] = Check(name, "skipped", why)

    def integrality(self, links: list[Link]) -> Fault | None:
        if self.fractional:
            self._skip("integrality", "fractional counts are allowed")
            return None
        fault = not_whole(links)
        self._note("integrality", not fault, "every count must be a whole number")
        return fault

    def feasibility(
        self, links: list[Link], plain: bool, progress: Progress | None
    ) -> Fault | None:
        links = [*links, *self.instance.existing]
        violation = Network(self.instance.terminals, links).violation(self.forest, progress)
        self._note("feasibility", not violation, "maximum flows, with contraction")
        if not plain:
            self._skip("all-pairs", f"not asked for; the default up to {SMALL} terminals")
        elif bool(unmet_pair(self.instance, links)) != bool(violation):
            raise Contradiction("the contracting flow check and networkx disagree")
        else:
            self._note("all-pairs", not violation, "a networkx maximum flow for each pair")
        if not violation:
            return None

        (u, v, required), side = violation
        capacity = exact(sum(n for a, b, n in links if (a in side) != (b in side)))
        if capacity >= required or u not in side or v in side:
            raise Contradiction(f"the cut found between {u!r} and {v!r} is not violated")
        if 2 * len(side) > len(self.instance.terminals):
            u, v, side = v, u, set(self.instance.terminals) - side
        message = f"{u!r} and {v!r} need {show(required)}, but a cut between them has only "
        return Fault(
            "infeasible",
            message + show(capacity) + advice(required - capacity),
            {"pair": [u, v], "side": sorted(side), "capacity": capacity, "required": required},
        )

    def claim(self, realization: Realization, cost: Number) -> Fault | None:
        if realization.cost is None:
            return None
        claimed = exact(Fraction(realization.cost))
        slack = Fraction(1, 10**9) if isinstance(realization.cost, Decimal) else 0
        if distance(claimed, cost) <= slack * cost:
            return None
        unrounded = self.cost(realization.links)  # what the solver saw, if a tolerance applies
        if distance(claimed, unrounded) <= slack * unrounded:
            return None
        message = f"the answer claims to cost {show(claimed)}, but its links cost {show(cost)}"
        return Fault("wrong-cost", message, {"claimed": claimed, "cost": cost})

    def blurred(self, fault: Fault, links: list[Link], tolerance: Number) -> bool:
        """Could moving each count by the tolerance account for this fault?"""
        if fault.name == "infeasible":
            shortfall = fault.witness["required"] - fault.witness["capacity"]
            return bool(shortfall <= 2 * tolerance * len(links))
        if fault.name == "suboptimal" and fault.witness["optimum"] is not None:
            slack = self.cost((u, v, 2 * tolerance) for u, v, _ in links)
            return bool(self.cost(links) - fault.witness["optimum"] <= slack)
        return False

    def cheapest(self, rivals: Iterable[Realization], cost: Number) -> list[Link] | None:
        """The cheapest of the rivals that is a realization and costs less."""
        offers = [summed(rival) for rival in rivals if not malformed(self.instance, rival, 0)]
        for links in sorted(offers, key=self.cost):
            if self.cost(links) < cost and (self.fractional or not not_whole(links)):
                network = Network(self.instance.terminals, [*links, *self.instance.existing])
                if not network.violation(self.forest):
                    return links
        return None

    def program(
        self, run: bool, asked: bool | None, feasible: Number | None, time_limit: float
    ) -> Optimum | None:
        if not run:
            unneeded = f"more than {SMALL} terminals, and the verdict does not need it"
            self._skip("ilp", unneeded if asked is None else "not asked for")
            return None
        try:
            found = optimize(
                self.instance, self.tree, self.forest, self.fractional, feasible, time_limit
            )
        except NoVote as reason:
            self._skip("ilp", f"no vote: {reason}")
            return None
        self.checks["ilp"] = Check(
            "ilp", "inconclusive", f"a right answer costs {show(found.value)}"
        )
        return found

    def note_costs(self, cost: Number, found: Optimum | None) -> None:
        value, optimum = self.bound.value, self.bound.optimum
        if cost == value:
            self._note("closed-form", True, f"the cost equals the lower bound {show(value)}")
        elif optimum is not None:
            detail = f"the optimum is {show(optimum)} by {self.bound.reason}"
            self._note("closed-form", cost == optimum, detail)
        else:
            detail = f"{show(value)} is only a lower bound, because {self.bound.reason}"
            self.checks["closed-form"] = Check("closed-form", "inconclusive", detail)
        if found:
            self._note("ilp", cost == found.value, f"the optimum is {show(found.value)}")

    def suboptimal(
        self, cost: Number, loads: list[Number], optimum: Number | None, better: list[Link] | None
    ) -> Fault:
        """The evidence: a cheaper answer if one is at hand, and the edges loaded beyond it."""
        tree = self.tree
        least = self.bound.loads if better is None else tree.loads(better)
        edges = [
            {
                "edge": tree.ends(e),
                "length": tree.unscaled(tree.length[e]),
                "load": loads[e],
                "needed": least[e],
            }
            for e in tree.edges
            if loads[e] > least[e] and tree.length[e]
        ]
        if optimum is None:
            message = f"it costs {show(cost)}, but another answer costs {show(tree.cost(least))}"
        else:
            message = f"it costs {show(cost)}, but the optimum is {show(optimum)}"
        cheaper = None if better is None else [list(link) for link in better]
        return Fault(
            "suboptimal", message, {"optimum": optimum, "edges": edges, "cheaper": cheaper}
        )
