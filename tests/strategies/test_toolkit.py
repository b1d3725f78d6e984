"""Mutations give valid cases, and a domain brings them back into itself."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from certify import Instance
from strategies import mutations
from strategies.dice import Dice
from strategies.domain import Domain
from strategies.limits import Limits

EVERY = {
    **mutations.GENTLE,
    mutations.zero_length: 1,
    mutations.extreme_length: 1,
    mutations.one_long_edge: 1,
    mutations.shift_requirement: 1,
    mutations.extreme_requirements: 1,
    mutations.shuffle_numbers: 1,
    mutations.nudge_row: 1,
    mutations.repeat_pair: 1,
    mutations.swap_places: 1,
    mutations.add_bare_leaf: 1,
    mutations.split_edge: 1,
    mutations.add_terminal: 1,
    mutations.drop_terminal: 1,
}


@pytest.mark.parametrize("only", [(), ("binary", "uniform"), ("unit-cost", "connected")])
@given(data=st.data(), seed=st.integers())
def test_a_mutated_case_is_repaired_into_its_domain(only, data, seed):
    case = data.draw(strategies.instances(max_terminals=6, only=only, min_requirement=3))
    domain = Domain(only=only, min_requirement=3).at_level_of(case)
    assert domain.repair(case) == case
    assert domain.holds(domain.repair(mutations.mutate(case, Dice(seed), EVERY, times=4)))


def test_a_domain_has_no_sizes():
    huge = Instance([("a", "b", 10**500)], None, [("a", "b", 10**500)])
    assert Domain().holds(huge)
    assert not Domain(max_requirement=10).holds(huge)
    assert not Limits().holds(huge)
