"""What a failure needs, and how far awkward failures shrink."""

import logging
from collections import Counter
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

import insp
import strategies
from benchmarks import detection, families, planted
from certify import Instance, Realization
from insp.cases.batches import drawn
from insp.cases.deadline import TimeUp
from insp.evidence import round_number
from insp.shrinking import facts, needs, probe, reducer, shrink, study, traits, triage
from insp.targets.judge import Judge
from insp.targets.run import Answered, Run, TimedOut
from insp.targets.runners import in_process
from insp.targets.target import Target
from strategies.limits import Limits


def degrees(instance):
    return Counter(node for edge in instance.tree for node in edge[:2])


def through_a_branching_node(instance):
    join = Counter(node for edge in insp.shortest_join(instance) for node in edge)
    return any(
        n > 1 and degrees(instance)[v] > 2 and v not in instance.terminals for v, n in join.items()
    )


@pytest.fixture
def shrunk(small_budget):
    """Find a failure of a solver, and shrink it."""

    def run(solve, seconds=20):
        judge = detection.judge_of(solve)
        _, failure = detection.first_failure(judge, drawn(Limits(), 2, 500))
        return triage.shrink_failure(judge, failure, Limits(), seconds, budget=small_budget)

    return run


def said(result, but=()):
    phrases = result.needs.phrases(result.outcome.instance)
    return [phrase for trait, phrase in phrases.items() if trait not in but]


def failing_if(trigger):
    return lambda i: Realization([]) if trigger(i) else insp.solve(i, check=False)


@pytest.mark.parametrize(
    ("trigger", "phrases", "terminals"),
    [
        (lambda i: True, [], 2),
        (lambda i: len(i.tree) >= 64, ["65 nodes or more"], 2),
        (lambda i: len(i.terminals) > 12, ["13 terminals or more"], 13),
        (lambda i: max(degrees(i).values()) > 20, ["a node with 21 edges or more"], 2),
        (
            lambda i: any(r >= 2**31 for *_, r in i.requirements),
            ["a requirement of 2^31 or more"],
            2,
        ),
        (lambda i: any(n > 65535 for *_, n in i.tree), ["a length of 2^16 or more"], 2),
        (lambda i: any(n == 0 for *_, n in i.tree), ["an edge of length 0"], 2),
        (lambda i: len({*degrees(i)} - {*i.terminals}) > 40, ["43 nodes or more"], 2),
        (lambda i: "root" in i.terminals, ["a name such as 'root'"], 2),
    ],
)
def test_it_names_the_trigger_and_nothing_else(shrunk, trigger, phrases, terminals):
    result = shrunk(failing_if(trigger))
    instance = result.outcome.instance
    assert said(result, but=traits.SPECIAL_CASES) == phrases
    assert len(instance.terminals) == terminals
    assert result.finished


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solve", "phrase"),
    [
        (planted.parity_at_terminals, "a terminal inside the tree"),
        (planted.last_pair_wins, "a pair that is listed twice"),
        (planted.shallow_stack, "a path of 151 edges or more"),
        (failing_if(through_a_branching_node), "a join through a branching node"),
    ],
)
def test_it_names_the_trigger_among_others(shrunk, solve, phrase):
    result = shrunk(solve)
    assert phrase in said(result)


def test_a_cost_is_not_mistaken_for_one_of_its_factors(shrunk):
    result = shrunk(planted.float_cost)
    [(trait, least)] = result.needs.least
    assert trait == "cost"
    assert 2**24 < least < 2**25


def test_terminals_give_way_to_bare_nodes_even_if_bare_branches_do_not_count():
    def fails(instance):
        between = sum(r > 0 for r in insp.cut_requirements(instance).values())
        return between >= 32 and len(instance.terminals) > 2

    small = insp.shrink(families.instance("binary", 20, "all 3", "sparse"), fails)
    assert len(small.terminals) == 3
    assert len(small.tree) == 32


@given(st.data(), st.booleans())
def test_every_variation_is_a_valid_case(data, outside):
    limits = {"max_terminals": 12, "max_nodes": 40, "outside": outside, "existing": outside}
    instance = data.draw(strategies.instances(wide=True, aimed=True, **limits))
    for key, trait in traits.TRAITS.items():
        if (least := trait.measure(instance)) > trait.baseline:
            assert all(trait.measure(v) < least for v in needs.without(instance, key, least))


def test_a_trait_that_only_stands_in_for_a_terminal_is_no_need(shrunk):
    result = shrunk(failing_if(lambda i: len(i.terminals) + any(n == 0 for *_, n in i.tree) >= 5))
    assert len(result.outcome.instance.terminals) == 4
    assert said(result) == ["4 terminals or more"]


@pytest.mark.slow
def test_a_shortcut_is_named_by_its_special_case(shrunk):
    def uniform(case):
        size, values = len(case.terminals), {r for *_, r in case.requirements}
        return size > 3 and len(values) == 1 and len(case.requirements) == size * (size - 1) // 2

    result = shrunk(failing_if(uniform))
    assert len(result.outcome.instance.terminals) == 4
    assert "equal requirements" in said(result)


def test_a_trait_that_there_was_no_time_to_test_stays_a_need():
    def out_of_time(case):
        raise TimeUp

    small = Instance([("t0", "t1", 0)], None, [("t0", "t1", 2)])
    large = Instance([("t0", "t1", 0), ("t1", "t2", 5)], None, [("t0", "t2", 2)])
    learnt = study.learn_needs(small, large, out_of_time, lambda varied: varied)
    assert learnt.needs.least == (("zero", 1),)
    assert learnt.without == {}


@pytest.mark.parametrize("field", ["requirements", "tree"])
@pytest.mark.parametrize("least", [2**61, 2**63, 2**61 + 1])
def test_cases_whose_hashes_collide_are_told_apart(field, least):
    big = Instance([("t0", "t1", 10**25)], requirements=[("t0", "t1", 10**25)])
    small = insp.shrink(big, lambda case: getattr(case, field)[0][2] >= least)
    assert getattr(small, field)[0][2] == least


def test_two_terminals_can_go_at_once():
    even = families.instance("star", 10, "all 3", "sparse")
    assert len(insp.shrink(even, lambda case: len(case.terminals) in (4, 6, 8, 10)).terminals) == 4


def test_numbers_are_written_as_people_know_them():
    numbers = [65, 2**31, 2**31 - 1, 2**53 + 1, 10**18, 123_456, 7 * 10**40]
    written = ["65", "2^31", "2^31 - 1", "2^53 + 1", "10^18", "123,456", "about 10^40"]
    assert list(map(round_number, numbers)) == written


def test_running_out_of_time_is_said(shrunk, caplog):
    assert not shrunk(planted.greedy_join, seconds=0.001).finished
    with caplog.at_level(logging.WARNING):
        insp.shrink(families.instance("star", 30, "all 3", "sparse"), lambda i: True, time_limit=0)
    assert "stopped early" in caplog.text


def test_a_hang_is_given_no_more_time_than_shrinking_has(here, monkeypatch):
    """The clock moves only when the target is waited for."""
    now = [0.0]
    for module in (facts, triage, probe, reducer, shrink):
        monkeypatch.setattr(module, "monotonic", lambda: now[0])

    def hanging(instance, timeout):
        if len(instance.terminals) < 4:
            return Run(Answered(insp.solve(instance)))
        now[0] += timeout
        return Run(TimedOut(timeout))

    judge = Judge(Target())
    judge.runner = in_process(hanging)
    failure = judge.run_once(families.instance("binary", 20, "2..100", "sparse"))
    now[0] = 0
    result = triage.shrink_failure(judge, failure, None, 30)
    assert len(result.outcome.instance.terminals) == 4
    assert result.outcome.message == "no answer within 11 s"
    assert now[0] <= 30


def test_a_shortened_limit_follows_the_start_up(here):
    (here / "s.sh").write_text("sleep 0.5; echo l 1 2 2")
    judge = Judge(Target(command="sh s.sh", io="text"))
    with closing(judge.runner):
        assert judge.short_limit > 2
        assert judge.run_once(Instance([(1, 2, 1)], None, [(1, 2, 2)]), judge.short_limit).report


@pytest.mark.slow
def test_state_between_calls_is_shrunk_to_the_cases_that_matter(cli, here):
    stale = "kept.setdefault(len(i.terminals) > 3 or i, insp.solve(i))"
    (here / "mine.py").write_text(f"import insp\nkept = {{}}\nsolve = lambda i: {stale}")
    small = "--max-terminals 6 --max-length 1 --max-requirement 2 --names plain --shrink-time 12"
    done = cli(f"fuzz --solver mine:solve --examples 30 --seed 1 --max-findings 1 --json {small}")
    [finding] = done.json["findings"]
    assert finding["fault"] == "flaky"
    assert finding["terminals"] == 4
    assert finding["needs"] == ["1 earlier case in the same process"]
    assert "after this case" in (here / finding["folder"] / "report.txt").read_text()
    (here / finding["folder"] / "earlier.json").unlink()  # the short sequence is enough
    assert "still failing" in cli("replay insp-findings").out


def test_a_bug_with_existing_links_is_not_said_to_need_few_terminals():
    case = Instance([("a", "b", 1)], None, [("a", "b", 2)], [("a", "b", 1)])
    found = study.learn_needs(
        case, case, lambda varied: bool(varied.existing), lambda varied: varied
    )
    assert [key for key, _ in found.needs.least] == ["existing"]
