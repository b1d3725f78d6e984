"""Every strategy shrinks well under plain Hypothesis, and what it shrinks to keeps its promises."""

import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import insp
import strategies
from benchmarks.bugs.planted import BUGS
from benchmarks.detect.shrinking import shrunk
from strategies import public
from strategies.kinds import condition_level
from strategies.limits import Limits
from strategies.switches import Switches
from tests.reference import STAR

TREE = strategies.Tree(tuple(("x", name) for name in "abcdef"), tuple("abcdef"))
STEADY = settings(database=None, derandomize=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "bug", ["overflow_32", "unchecked_splitting", "cuts_from_endpoints", "join_in_32_bits"]
)
def test_a_planted_bug_ends_at_a_few_terminals(bug):
    assert len(shrunk(BUGS[bug].solve, 0).terminals) <= 5


@pytest.mark.slow
def test_a_large_case_ends_at_what_the_failure_needs():
    def has_a_large_odd_requirement(instance):
        return any(r > 1000 and r % 2 for _, _, r in instance.requirements)

    instance = find(
        strategies.instances(max_terminals=12), has_a_large_odd_requirement, settings=STEADY
    )
    assert len(instance.terminals) == 2
    assert [length for _, _, length in instance.tree] == [1]


def test_a_tree_shrinks_within_its_shape():
    def degrees(tree):
        return Counter(name for edge in tree.edges for name in edge).values()

    binary = strategies.trees(2, 12, ["binary"])
    tree = find(binary, lambda tree: len(tree.terminals) >= 5, settings=STEADY)
    assert len(tree.terminals) == 5
    assert len(tree.edges) <= 7
    assert max(degrees(tree)) <= 3


def test_lengths_shrink_to_1_but_for_what_matters():
    edges = find(strategies.lengths(TREE), lambda edges: edges[3][2] > 500, settings=STEADY)
    assert [length for _, _, length in edges].count(1) == 5


def test_requirements_shrink_to_2_or_3_but_for_what_matters():
    pairs = find(
        strategies.requirements(TREE), lambda rs: max(r for *_, r in rs) > 9, settings=STEADY
    )
    assert sum(r > 3 for _, _, r in pairs) == 1
    assert len(pairs) <= 5


def test_a_corruption_shrinks_to_the_first_kind_that_will_do():
    right = insp.solve(STAR)
    answers = strategies.corrupted(STAR, right, ["misprice", "negate", "rename"])
    wrong = find(answers, lambda answer: answer.cost is None, settings=STEADY)
    assert min(count for _, _, count in wrong.links) < 0


@given(st.data(), st.booleans(), st.booleans(), st.booleans())
def test_a_case_keeps_its_limits_whichever_switches_are_off(data, outside, existing, wide):
    sizes = {"min_terminals": 3, "max_terminals": 6, "max_requirement": 9, "max_length": 9}
    limits = Limits(**sizes, outside=outside, existing=existing, wide=wide)
    whole, size = public.whole_instance(data.draw(public.seeds()), limits), Switches.size(6)
    block = bytes(data.draw(st.lists(st.integers(0, 2), min_size=size, max_size=size)))
    case = public._simplified(whole, limits, Switches(block, 6))
    assert limits.holds(case)
    assert len(case.terminals) >= 3
    assert bool(case.existing) == existing
    assert (condition_level(case) == 0) == outside


@pytest.mark.slow
@pytest.mark.parametrize("order", ["hypothesis, certify", "certify, hypothesis"])
def test_hypothesis_knows_the_type(here, order):
    script = f"""import {order}
from hypothesis import strategies as st
case = hypothesis.find(st.from_type(certify.Instance), lambda case: len(case.terminals) > 2)
assert len(case.terminals) == 3"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_other_suites_pay_for_no_import(here):
    script = "import hypothesis, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    ours = [name for name in loaded if name.split(".")[0] in ("insp", "certify", "strategies")]
    assert sorted(ours) == ["insp", "insp.hypothesis_plugin", "insp.own"]
