"""The certifier asks only its question, so one with a table of prices and no tree is judged too."""

import pytest

from certify import Realization, kernel
from certify.effort import Effort
from certify.optimum import Memo
from certify.question import Bound, Columns, Question
from certify.trial import Reading
from certify.verdict import judge

# No tree has these path lengths: a to c is dearer than the way through b.
PRICES = {("a", "b"): 1, ("b", "c"): 2, ("a", "c"): 9}


def price(u, v):
    return PRICES[min(u, v), max(u, v)]


class TableQuestion(Question):
    def malformed(self, links):
        return None

    def cost(self, links):
        return sum(count * price(u, v) for u, v, count in links)

    def columns(self):
        return Columns(list(PRICES), list(PRICES.values()), 1)

    def likely_cuts(self, multiway):
        return []

    def find_bounds(self):
        return [Bound(0, False, "the closed form", [])]

    def obstacle(self):
        return "the prices are a table"

    def overloaded_edges(self, links, cheaper, bound):
        return []

    def build_problem(self):
        problem = kernel.Problem([], self.nodes, self.requirements, self.existing)
        problem.name = {name: name for name in self.nodes}
        problem.price = price
        return problem

    def direct_proof(self, cost):
        return None


@pytest.mark.parametrize(
    ("links", "ilp", "verdict", "message"),
    [
        ([("a", "b", 2), ("b", "c", 2)], "if needed", "optimal", "no answer costs less than 6"),
        ([("a", "b", 2), ("b", "c", 2)], "never", "undecided", "because the prices are a table"),
        ([("a", "c", 2)], "if needed", "rejected", "it costs 18, but the optimum is 6"),
        ([("a", "c", 1)], "if needed", "rejected", "need 2, but a cut between them has only 1"),
    ],
)
def test_a_question_without_a_tree_gets_its_verdicts(links, ilp, verdict, message):
    question = TableQuestion("abc", [("a", "c", 2)], [], fractional=False, ratio=None)
    report = judge(question, Effort(True, ilp, 30), Memo(), Reading.exactly(Realization(links)))
    assert report.verdict == verdict
    assert report.message.endswith(message)
