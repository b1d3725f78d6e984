"""Cases are drawn from a class by construction, with the variety that it allows."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strategies
from certify import InvalidInput
from insp.cases.defaults import limits_for
from insp.cases.features import features
from strategies.classes import CLASSES
from strategies.compose import roll_instance
from strategies.dice import Dice
from strategies.kinds import condition_level
from strategies.properties import Shape
from tests.special import IS_IN


def cases(count, **keywords):
    limits = limits_for("", **keywords)
    return limits, [
        roll_instance(Dice(bytes([seed % 256, seed // 256])), limits) for seed in range(count)
    ]


def test_the_tests_of_the_classes_agree_with_their_definitions():
    sample = [
        case for name in CLASSES for case in cases(12, only=name, max_terminals=5, max_nodes=12)[1]
    ]
    sample += cases(40, outside=True, max_terminals=5, max_nodes=12)[1]
    for name, is_in in CLASSES.items():
        assert [is_in(Shape(case)) for case in sample] == [IS_IN[name](case) for case in sample], (
            name
        )


OTHERS = [
    {},
    {"outside": True},
    {"existing": True, "min_requirement": 5},
    {"max_requirement": 1},
    {"wide": True, "max_terminals": 9, "max_nodes": 16},
    {"max_nodes": 6, "min_terminals": 3, "lengths": "fraction", "scaled": True, "max_length": 9},
    {"min_requirement": 10**12, "outside": True},
]


@pytest.mark.parametrize("others", OTHERS, ids=str)
@pytest.mark.parametrize("size", [0, 1, 2, 6, 7])
def test_classes_combine_with_each_other_and_with_the_limits(size, others):
    for only in combinations(CLASSES, size):
        if others.get("min_requirement", 1) > 9 and {"uniform", "connected"} & {*only}:
            continue
        limits, drawn = cases(10, only=only, **{"max_terminals": 9, "max_nodes": 40} | others)
        for case in drawn:
            assert limits.holds(case), (only, case)
            assert len(case.terminals) >= limits.min_terminals
            assert (condition_level(case) == 0) == limits.outside, (only, case)


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        ("unit-cost", {"star", "binary", "bare leaf", "bare degree 2", "dense", "from 2^31"}),
        ("node-cost", {"inner terminal", "bare leaf", "zero", "far apart", "17 and more"}),
        ("binary", {"inner terminal", "bare leaf", "zero", "caterpillar", "100 nodes and more"}),
        ("leaf-terminals", {"star", "wide node", "bare degree 2", "100 nodes and more"}),
        ("positive-lengths", {"path", "inner terminal", "nearly tied", "far apart"}),
        ("uniform", {"path", "star", "zero", "all odd", "from 2^31", "17 and more"}),
    ],
)
def test_a_class_keeps_the_variety_that_it_allows(only, expected):
    assert expected <= {name for case in cases(200, only=only)[1] for name in features(case)}


def test_values_above_a_least_requirement_still_vary_and_reach_it():
    values = {r for case in cases(60, min_requirement=1000)[1] for _, _, r in case.requirements}
    assert min(values - {0}) == 1000
    assert {1001, 1002, 1003} <= values


def test_requirements_of_1_come_connected_and_not():
    drawn = cases(40, max_requirement=1)[1]
    assert {IS_IN["connected"](case) for case in drawn} == {True, False}


@settings(max_examples=40)
@given(st.data(), st.sets(st.sampled_from(list(CLASSES)), max_size=3))
def test_the_strategy_takes_the_same_keywords(data, only):
    case = data.draw(strategies.instances(only=sorted(only), min_requirement=4, max_terminals=7))
    assert all(IS_IN[name](case) for name in only)
    assert all(r == 0 or r >= 4 for _, _, r in case.requirements)


@pytest.mark.parametrize(
    ("keywords", "parts"),
    [
        ({"min_requirement": 5, "max_requirement": 4}, ["min-requirement 5", "max-requirement 4"]),
        ({"only": "binary,node-cost", "min_terminals": 5}, ["binary,node-cost", "min-terminals 5"]),
        ({"only": "connected", "outside": True, "min_requirement": 2}, ["connected", "outside"]),
        ({"only": "binary", "min_terminals": 5, "max_nodes": 6}, ["binary", "max-nodes 6"]),
        ({"only": "binery"}, ["did you mean 'binary'"]),
    ],
)
def test_an_impossible_combination_names_its_parts(keywords, parts):
    with pytest.raises(InvalidInput) as refusal:
        limits_for("", **keywords)
    assert [part for part in parts if part not in str(refusal.value)] == []
