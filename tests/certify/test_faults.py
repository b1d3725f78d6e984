"""The evidence for each fault, in full."""

from fractions import Fraction

import pytest

from certify import Contradiction, Instance, faults
from certify.question import Bound
from certify.tree import Tree
from certify.tree_question import TreeQuestion

FORK = Instance(
    [("p", "x", 2), ("q", "x", Fraction(1, 2)), ("r", "x", 3), ("s", "x", 0)],
    existing=[("p", "r", 1)],
)


@pytest.mark.parametrize(
    ("link", "rule"),
    [
        (("p", "nowhere", 1), "unknown node"),
        (("nowhere", "p", 0), "unknown node"),
        (("x", "nowhere", 1), "unknown node"),
        (("p", "x", 0), "non-terminal node"),
        (("x", "p", -1), "non-terminal node"),
        (("q", "p", Fraction(-1, 3)), "negative count"),
    ],
)
def test_the_first_malformed_link_is_shown_as_it_was_written(link, rule):
    harmless = [("p", "q", 0), ("x", "x", 1), ("r", "r", -1)]
    fault = TreeQuestion(FORK).malformed([*harmless, link, ("r", "s", -5)])
    assert fault.witness == {"link": list(link[:2]), "count": link[2], "rule": rule}


def test_the_count_that_is_farthest_from_a_whole_number_is_shown():
    counts = {"pq": "7.1", "rp": "2.6", "qr": "0.9", "ps": "9"}
    fault = faults.not_whole([(*pair, Fraction(count)) for pair, count in counts.items()])
    assert fault.witness == {"link": ["r", "p"], "count": Fraction("2.6")}


@pytest.mark.parametrize(
    ("side", "pair", "shown", "capacity"),
    [("p", "pq", "p", 3), ("pr", "pq", "pr", 6), ("prs", "qp", "q", 7)],
)
def test_a_cut_is_shown_by_its_smaller_side_with_existing_links(side, pair, shown, capacity):
    links = [("p", "q", 2), ("q", "r", 4), ("s", "q", 1)]
    fault = faults.infeasible(FORK.terminals, [*links, *FORK.existing], ("p", "q", 8), set(side))
    assert fault.witness["pair"] == list(pair)
    assert fault.witness["side"] == list(shown)
    assert fault.witness["capacity"] == capacity
    assert fault.witness["required"] == 8


def test_a_side_with_just_over_half_of_the_terminals_is_the_larger_one():
    instance = Instance([("x", name, 1) for name in "pqrst"])
    fault = faults.infeasible(instance.terminals, [], ("p", "t", 1), set("pqr"))
    assert fault.witness["side"] == ["s", "t"]


@pytest.mark.parametrize(("required", "side"), [(1, "p"), (9, "s"), (9, "pq"), (9, "q")])
def test_a_cut_that_is_large_enough_or_misses_its_pair_is_no_evidence(required, side):
    with pytest.raises(Contradiction):
        faults.infeasible(FORK.terminals, list(FORK.existing), ("p", "q", required), set(side))


def test_a_wrong_cost_is_shown_beside_the_right_one():
    assert faults.wrong_cost(3, 4).witness == {"claimed": 3, "cost": 4}


@pytest.mark.parametrize("cheaper", [None, [("p", "q", 1), ("p", "r", 1)]])
def test_the_edges_that_waste_money_are_shown_with_what_they_need(cheaper):
    tree = Tree(FORK)
    least = tree.loads([("p", "q", 2), ("p", "r", 1)])
    links = [("p", "q", 2), ("q", "s", 3), ("r", "q", 1)]
    edges = TreeQuestion(FORK).overloaded_edges(links, cheaper, Bound(7, True, "decree", least))
    fault = faults.suboptimal(12, 7, is_optimum=True, cheaper=cheaper, edges=edges, ratio=None)
    witness = fault.witness
    needed = 1 if cheaper else 2
    edge = {"edge": ["x", "q"], "length": Fraction(1, 2), "load": 6, "needed": needed}
    assert witness["edges"] == [edge]
    assert witness["optimum"] == 7
    assert witness["cheaper"] == (cheaper and [["p", "q", 1], ["p", "r", 1]])


@pytest.mark.parametrize(
    ("error", "advice"), [("1e-9", "1e-6"), ("1e-6", "1e-6"), ("1e-5", "1e-5"), ("9e-5", "1e-4")]
)
def test_the_tolerance_that_is_suggested_covers_the_error(error, advice):
    fault = faults.not_whole([("p", "q", 3 - Fraction(error))])
    assert fault.message.endswith(f"--tolerance {advice}")
