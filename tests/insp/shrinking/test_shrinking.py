import pytest
from hypothesis import given
from hypothesis import strategies as st

import insp
import strategies
from benchmarks import detection, families
from benchmarks.bugs.planted import BUGS
from certify import InvalidInput, Realization
from insp.campaign import replay
from insp.cases import exhaustive
from insp.cases.batches import drawn
from insp.shrinking.budget import FULL_BUDGET
from insp.shrinking.triage import shrink_failure
from strategies import edits, mutations
from strategies.dice import Dice
from strategies.kinds import condition_level
from strategies.limits import Limits
from tests import reference

USUAL = [bug for bug in BUGS if "wide" not in BUGS[bug].tags]


@pytest.mark.slow
@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_found_and_shrunk_to_its_fewest_terminals(bug):
    judge = detection.judge_of(BUGS[bug].solve)
    _, failure = detection.first_failure(judge, drawn(detection.limits_of(BUGS[bug]), 1, 500))
    small = detection.fewest_reached(BUGS[bug], judge, failure)
    assert small.identity == failure.identity
    assert len(small.instance.terminals) == BUGS[bug].fewest
    assert condition_level(small.instance) >= (2 if bug in USUAL else 1)


@pytest.mark.parametrize("bug", [bug for bug in USUAL if 2 < BUGS[bug].fewest < 6])
@pytest.mark.slow
def test_no_small_case_has_fewer_terminals_than_the_fewest(bug):
    space = Limits(max_terminals=BUGS[bug].fewest - 1, max_requirement=4, max_length=2)
    judge = detection.judge_of(BUGS[bug].solve)
    assert not detection.first_failure(judge, exhaustive.batches(space, None))


@pytest.mark.parametrize("bug", USUAL)
def test_the_regression_suite_alone_catches_it(bug):
    judge = detection.judge_of(BUGS[bug].solve)
    suite = replay.collect(replay.REGRESSION_SUITE, print)
    assert any(case.run(judge).identity for case in suite)


def test_the_regression_suite_holds_certified_optima():
    folders = list(replay.REGRESSION_SUITE.iterdir())
    assert len(folders) >= len(USUAL)
    for folder in folders:
        instance = insp.read_instance(folder / "instance.json")
        insp.assert_optimal(instance, insp.read_realization(folder / "expected.json", instance))


def test_thousands_of_terminals_shrink_and_every_candidate_meets_the_condition():
    seen = []

    def fails(instance):
        seen.append(instance)
        return len(instance.terminals) > 2 and any(
            r > 50 and r % 2 for *_, r in instance.requirements
        )

    small = insp.shrink(families.instance("binary", 3000, "2..100", "sparse"), fails, time_limit=60)
    assert small.terminals == ("t0", "t1", "t2")
    assert [length for *_, length in small.tree] == [1, 1]
    assert sorted(r for *_, r in small.requirements) in ([51], [2, 51])
    assert {condition_level(instance) for instance in seen} == {2}
    assert len(set(seen)) == len(seen)


def test_without_time_the_instance_comes_back_no_larger():
    instance = families.instance("star", 30, "all 3", "sparse")
    assert len(insp.shrink(instance, lambda i: True, time_limit=0).terminals) == 30
    with pytest.raises(InvalidInput, match="nothing to shrink"):
        insp.shrink(instance, lambda i: False)


@given(strategies.instances(min_terminals=3, existing=True), st.integers())
def test_edits_give_valid_instances(instance, seed):
    random = Dice(seed)
    gone = random.sample(instance.terminals, random.randint(1, len(instance.terminals) - 2))
    smaller = edits.without_terminals(instance, gone, inherit=random.random() < 0.5)
    smaller = edits.straightened(smaller, edits.bends(smaller))
    before, after = reference.distances(instance), reference.distances(smaller)
    assert all(before[u][v] == after[u][v] for u in smaller.terminals for v in smaller.terminals)
    for _ in range(10):
        smaller = mutations.mutate(smaller, random, mutations.GENTLE)
    assert condition_level(edits.with_condition(smaller)) == 2
    assert len(edits.contracted(instance, [0, 1]).tree) == len(instance.tree) - 2


def test_the_full_budget_looks_further_than_a_small_one_and_ends_as_small(small_budget):
    def shrunk_with(budget):
        seen = []

        def solve(instance):
            seen.append(instance)
            return Realization([]) if len(instance.terminals) > 2 else insp.solve(instance)

        judge = detection.judge_of(solve)
        failure = judge.run_once(families.instance("star", 5, "all 3", "sparse"))
        return shrink_failure(judge, failure, None, 600, budget=budget).outcome.instance, len(seen)

    small_case, few_runs = shrunk_with(small_budget)
    full_case, many_runs = shrunk_with(FULL_BUDGET)
    assert len(small_case.terminals) == len(full_case.terminals) == 3
    assert few_runs < many_runs
