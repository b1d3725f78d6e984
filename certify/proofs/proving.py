"""A proof of a verdict, so that its reader need trust only the kernel.

A rejection's witness is its proof. For an optimum, the flow check runs again and records its flows,
and the bound is direct or comes from the exact search, which may take the whole time limit. A proof
is handed out only after the kernel has checked it.
"""

from collections.abc import Iterable
from time import monotonic
from typing import Any

from certify import kernel
from certify.arithmetic import Number, common_denominator, scaled, show
from certify.flow.feasibility import Cut, Network, find, violation
from certify.ilp.branching import BranchAndBound
from certify.kinds import question_for
from certify.problem import Instance, Link, Realization
from certify.proofs.checking import InvalidProof, verified
from certify.question import Question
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
    """Return a proof that the answer is optimal, or of what is wrong with it.

    The arguments are those of ``check``, and the proof is ready for ``json.dump``. Raises
    ``NoProof`` if the verdict is undecided, or if no proof is found within the time limit.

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
    """Return the proof of a verdict that has been given already, or raise ``NoProof``."""
    if report.verdict == "undecided":
        raise NoProof("the verdict is undecided")
    if report.verdict == "within-ratio":
        raise NoProof("proofs do not cover a ratio, only whether an answer is optimal")
    question = question_for(instance, bool(fractional))
    claim = report.fault or "optimal"
    witness = report.witness or {}
    proof: Proof = {"format": kernel.FORMAT, "claim": claim, "fractional": bool(fractional)}
    if claim == "optimal":
        proof["bound"] = _lower_bound(question, report.lower_bound, time_limit)
        proof["feasible"] = _flows(question, report.links)
    elif claim == "infeasible":
        proof["side"] = witness["side"]
    elif claim == "suboptimal":
        proof |= _cheaper_answer(question, witness["cheaper"], report.cost, time_limit)
    try:
        verified(question.problem, answer, proof, None)
    except InvalidProof as error:
        if report.links != answer.links:
            rule = "a proof is checked against the counts as they are written, so round them first"
            raise NoProof(f"the verdict is about rounded counts; {rule}") from None
        raise NoProof(f"the kernel refuses the one that was found: {error}") from None
    return proof


def _flows(question: Question, links: Iterable[Link]) -> Any:
    """Return the flows for links that the verdict has taken to be feasible."""
    present = [link for link in (*links, *question.existing) if link[0] != link[1]]
    found = find(Network(question.nodes, present), question.forest, record=True)
    if isinstance(found, Cut):
        raise Contradiction(f"one flow meets {found.pair}, and another does not")
    return found.proof


def _lower_bound(question: Question, cost: Number, time_limit: float) -> Any:
    """Return the proof that nothing is cheaper: a direct one, or else the exact search's."""
    if direct := question.direct_proof(cost):
        return direct
    search = _search(question, cost, "the closed form is below the optimum")
    ended = search.run(monotonic() + time_limit)
    cheaper = search.links
    if cheaper is not None and not violation(question, cheaper):
        figures = f"{show(cost)}, and the exact search has {show(question.cost(cheaper))}"
        raise Contradiction(f"the checks disagree about the cost: the optimum is {figures}")
    if not ended:
        raise NoProof("the search for one reached the time limit")
    return search.proof()


def _cheaper_answer(
    question: Question, links: list[Any] | None, cost: Number | None, time_limit: float
) -> Proof:
    """Return the keys that prove "suboptimal". Without ``links``, search for cheaper ones."""
    if links is None:
        search = _search(question, cost, "no cheaper answer is at hand")
        search.run(monotonic() + time_limit)
        links = search.links
    if links is None:
        raise NoProof("the search for a cheaper answer reached the time limit")
    denominator = common_denominator(count for _, _, count in links)
    keys: Proof = {"cheaper": [[u, v, scaled(count, denominator)] for u, v, count in links]}
    if question.fractional:
        keys["denominator"] = denominator
    keys["feasible"] = _flows(question, links)
    return keys


def _search(question: Question, cost: Number | None, why: str) -> BranchAndBound:
    """Return a search for answers below the cost. ``why`` it is needed goes into a refusal."""
    if len(question.nodes) > kernel.MAX_TERMINALS:
        raise NoProof(f"{why}, and the search takes at most {kernel.MAX_TERMINALS} terminals")
    return BranchAndBound(question, cost)
