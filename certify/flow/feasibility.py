"""Does every pair have the connectivity that it requires?

The answer is either flows or a cut, and both can be checked without trusting the ``search`` that
found them. The kernel checks the flows, and ``faults`` adds up a cut again. The search reads only
the links and the requirements: not the prices, nor who made the answer. On most networks it takes
near-linear time.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from certify import kernel
from certify.arithmetic import common_denominator, scaled
from certify.flow.hints import Work
from certify.flow.maxflow import Residual, network, push
from certify.flow.record import Record
from certify.flow.search import Progress as Progress
from certify.flow.search import Search
from certify.problem import Link, Requirement
from certify.question import Question
from certify.report import Contradiction


class Flows(NamedTuple):
    """Every pair is met. If the flows were recorded, ``proof`` is the kernel's ``feasible``."""

    proof: dict[str, Any] | None


class Cut(NamedTuple):
    """This pair is unmet, as too few links leave the side of its first end."""

    pair: Requirement
    side: set[str]


class Network:
    """Links between numbered terminals, scaled to even capacities."""

    def __init__(self, terminals: Sequence[str], links: Iterable[Link]) -> None:
        links = list(links)
        index = {name: i for i, name in enumerate(terminals)}
        self.terminals = terminals
        self.index = index
        # Thinning halves the capacity around a node, which must stay whole.
        self.scale = 2 * common_denominator(n for _, _, n in links)
        self.links = [(index[u], index[v], scaled(n, self.scale)) for u, v, n in links]

    def residual(self) -> Residual:
        """Return the capacities, with no flow on them."""
        return network(self.index.values(), self.links)

    def short_side(self, u: str, v: str, required: int) -> set[str] | None:
        """Return the side of ``u`` in a minimum cut between the pair, if that cut is too small."""
        side = push(self.residual(), self.index[u], {self.index[v]}, required * self.scale)
        return None if side is None else {self.terminals[i] for i in side}


def find(
    links: Network,
    forest: Sequence[Requirement],
    *,
    record: bool = False,
    progress: Progress | None = None,
    work: Work | None = None,
) -> Flows | Cut:
    """Find flows that meet a forest of requirements, which has the largest first, or else a cut.

    Raises ``OutOfTime`` if ``work`` has a time limit, and that runs out.
    """
    names = links.terminals
    pairs = [(links.index[u], links.index[v], required) for u, v, required in forest]
    recorded = Record(names) if record else None
    search = Search(len(names), links.scale, work or Work(), progress, recorded)
    unmet = search.unmet(links.residual, pairs)
    if unmet is None:
        return Flows({"scale": links.scale, "steps": recorded.steps} if recorded else None)
    # The search may have seen only a thinned network, so the cut is found in the whole one.
    pair = forest[pairs.index(unmet)]
    side = links.short_side(*pair)
    if side is None:
        raise Contradiction(f"one flow meets {pair}, and another does not")
    return Cut(pair, side)


def violation(
    question: Question,
    links: Iterable[Link],
    progress: Progress | None = None,
    work: Work | None = None,
    *,
    confirm: bool = False,
) -> Cut | None:
    """Return a cut that these links and the existing ones leave too small, if there is one.

    With ``confirm``, the kernel must accept the flows.
    """
    links = list(links)
    present = Network(question.nodes, [*links, *question.existing])
    found = find(present, question.forest, record=confirm, progress=progress, work=work)
    if isinstance(found, Cut):
        return found
    if confirm:
        try:
            kernel.check_feasible(question.problem, links, found.proof)
        except kernel.Invalid as error:
            raise Contradiction(f"the flow check and the kernel disagree: {error}") from None
    return None
