"""A proof of a verdict. It is handed out only after the kernel has checked it."""

from collections.abc import Iterable
from contextlib import suppress
from time import monotonic
from typing import Any

from certify import kernel
from certify.arithmetic import Number, common_denominator, scaled, show
from certify.flow.feasibility import Cut, Network, find, violation
from certify.forest import spanning_requirements
from certify.ilp.branching import BranchAndBound
from certify.problem import Instance, Link, Realization
from certify.proofs.checking import InvalidProof, verified
from certify.question import Question, problem_of
from certify.report import Contradiction, Report
from certify.verdict import check

Proof = dict[str, Any]


class NoProof(Exception):
    """No proof was found, and the message says why. The verdict may well be right."""


def prove(
    instance: Instance,
    realization: Realization,
    *,
    fractional: bool = False,
    time_limit: float = 30,
    rivals: Iterable[Realization] = (),
) -> Proof:
    """A proof that the answer is optimal, or of what is wrong with it. Raises ``NoProof``.

    The arguments are those of ``check``.

    >>> instance = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    >>> prove(instance, Realization([("a", "b", 2)]))
    {'format': 'insp-proof/1', 'claim': 'infeasible', 'fractional': False, 'side': ['a']}
    """
    report = check(
        instance,
        realization,
        fractional=fractional,
        all_pairs=False,
        time_limit=time_limit,
        rivals=rivals,
    )
    return proof_of(report, instance, realization, fractional, time_limit)


def proof_of(
    report: Report, instance: Instance, answer: Realization, fractional: bool, time_limit: float
) -> Proof:
    """The proof of a verdict that has been given already."""
    if report.verdict == "undecided":
        raise NoProof("the verdict is undecided")
    if report.verdict == "within-ratio":
        raise NoProof("proofs do not cover a ratio, only whether an answer is optimal")
    finder = _Finder(instance, bool(fractional), time_limit)
    claim, witness = report.fault or "optimal", report.witness or {}
    proof: Proof = {"format": kernel.FORMAT, "claim": claim, "fractional": bool(fractional)}
    if claim == "optimal":
        proof["bound"] = finder.bound(report.lower_bound)
        proof["feasible"] = finder.feasible(report.links)
    elif claim == "infeasible":
        proof["side"] = witness["side"]
    elif claim == "suboptimal":
        proof |= finder.cheaper(witness["cheaper"], report.cost)
    try:
        verified(finder.problem, answer, proof, None)
    except InvalidProof as error:
        if report.links != answer.links:
            rule = "a proof is checked against the counts as they are written, so round them first"
            raise NoProof(f"the verdict is about rounded counts; {rule}") from None
        raise NoProof(f"the kernel refuses the one that was found: {error}") from None
    return proof


class _Finder:
    def __init__(self, instance: Instance, fractional: bool, time_limit: float) -> None:
        self._instance = instance
        self._fractional = fractional
        self._time_limit = time_limit
        self.problem = problem_of(instance)

    def feasible(self, links: Iterable[Link]) -> Any:
        """Return the flows for links that the verdict has taken to be feasible."""
        present = [link for link in (*links, *self._instance.existing) if link[0] != link[1]]
        network = Network(self._instance.terminals, present)
        found = find(network, spanning_requirements(self._instance), record=True)
        if isinstance(found, Cut):
            raise Contradiction(f"one flow meets {found.pair}, and another does not")
        return found.proof

    def bound(self, cost: Number) -> Any:
        with suppress(kernel.Invalid):
            kernel.check_closed_form(self.problem, cost, self._fractional)
            return "closed-form"
        search = self._search(cost, "the closed form is below the optimum")
        ended = search.run(monotonic() + self._time_limit)
        question = Question(self._instance, self._fractional)
        cheaper = search.links
        if cheaper is not None and not violation(question, cheaper):
            figures = f"{show(cost)}, and the exact search has {show(question.cost(cheaper))}"
            raise Contradiction(f"the checks disagree about the cost: the optimum is {figures}")
        if not ended:
            raise NoProof("the search for one reached the time limit")
        return search.proof()

    def cheaper(self, links: list[Any] | None, cost: Number | None) -> Proof:
        if links is None:
            search = self._search(cost, "no cheaper answer is at hand")
            search.run(monotonic() + self._time_limit)
            if (links := search.links) is None:
                raise NoProof("the search for a cheaper answer reached the time limit")
        denominator = common_denominator(count for _, _, count in links)
        return {
            "cheaper": [[u, v, scaled(count, denominator)] for u, v, count in links],
            **({"denominator": denominator} if self._fractional else {}),
            "feasible": self.feasible(links),
        }

    def _search(self, cost: Number | None, why: str) -> BranchAndBound:
        if len(self._instance.terminals) > kernel.MAX_TERMINALS:
            raise NoProof(f"{why}, and the search takes at most {kernel.MAX_TERMINALS} terminals")
        return BranchAndBound(Question(self._instance, self._fractional), cost)
