"""Every verdict has a proof, and no forged proof is believed."""

import json
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certify
import insp
import strategies
from benchmarks import families, hard
from certify import Contradiction, Instance, InvalidProof, NoProof, Realization, check, verify
from certify.flow import hints
from certify.flow.feasibility import Flows
from certify.proofs import proving
from tests import reference, small
from tests.reference import HARD, HARD_APART, HARD_OPTIMUM, REMARK_1, STAR, STAR_OPTIMUM

SMALL = {"max_terminals": 6, "max_requirement": 5, "max_length": 9}
CLAIMS = ["optimal", "malformed", "fractional", "infeasible", "wrong-cost", "suboptimal"]


@st.composite
def cases(draw):
    outside, existing, fractional = draw(st.tuples(*[st.booleans()] * 3))
    instance = draw(strategies.instances(**SMALL, outside=outside, existing=existing))
    right = insp.solve(instance, fractional=fractional)
    return instance, draw(st.just(right) | strategies.corrupted(instance, right)), fractional


@settings(max_examples=200)
@given(cases())
def test_the_kernel_confirms_each_verdict(case):
    instance, answer, fractional = case
    report = check(instance, answer, fractional=fractional)
    proof = json.loads(json.dumps(certify.prove(instance, answer, fractional=fractional)))
    assert verify(instance, answer, proof) == certify.Proved(
        report.verdict, report.fault, fractional
    )


def is_true(claim, instance, answer, fractional):
    """By enumeration. Any fault is a true rejection of an answer that is not optimal."""
    links = [link for link in answer.links if link[0] != link[1]]
    ends = {end for link in links for end in link[:2]}
    right = (
        ends <= set(instance.terminals)
        and all(count >= 0 and (fractional or count % 1 == 0) for _, _, count in links)
        and reference.feasible(instance, links)
        and answer.cost in (None, reference.cost(instance, links))
        and reference.cost(instance, links) == reference.optimum(instance, fractional)
    )
    return right == (claim == "optimal")


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], list | dict):
            yield from places(value[key])


def tamper(data, proof, names):
    holder, key = data.draw(st.sampled_from(list(places(proof))))
    old = holder[key]
    if isinstance(old, bool):
        holder[key] = not old
    elif isinstance(old, int):
        holder[key] = data.draw(st.sampled_from([old + 1, old - 1, -old, 2 * old, 0, old + 0.5]))
    elif isinstance(old, str):
        holder[key] = data.draw(st.sampled_from(CLAIMS if key == "claim" else names))
    elif isinstance(holder, list):
        holder[key : key + 1] = deepcopy(data.draw(st.sampled_from([[], [old, old], [old[::-1]]])))


@settings(max_examples=300)
@given(cases(), st.data())
def test_no_forged_proof_is_believed(case, data):
    """A true proof is tampered with, and offered for a neighbouring instance or answer."""
    instance, answer, fractional = case
    honest = certify.prove(instance, answer, fractional=fractional)
    right = insp.solve(instance, fractional=fractional)
    pair = data.draw(st.permutations(instance.terminals))[:2]
    neighbours = [
        (instance, right),
        (instance, data.draw(strategies.corrupted(instance, right))),
        (replace(instance, requirements=instance.requirements[1:]), answer),
        (replace(instance, requirements=[*instance.requirements, (*pair, 3)]), answer),
        (replace(instance, existing=[*instance.existing, (*pair, 1)]), answer),
        (replace(instance, tree=[(u, v, 9 - n) for u, v, n in instance.tree]), answer),
    ]
    for changes in range(4):
        proof = deepcopy(honest)
        for _ in range(changes):
            tamper(data, proof, sorted({node for edge in instance.tree for node in edge[:2]}))
        for other in neighbours:
            with suppress(InvalidProof):
                proved = verify(*other, proof)
                assert is_true(proved.fault or "optimal", *other, proved.fractional)


@pytest.mark.parametrize("seed", range(10))
def test_a_near_tie_is_refuted_and_its_optimum_proved(seed):
    random = Random(seed)
    instance = small.nearly_tied(random, 10**18)
    best = insp.solve(instance)
    assert best.cost == reference.optimum_for_ones(instance)
    assert verify(instance, best, insp.prove(instance, best))
    tied = replace(instance, tree=[(u, v, n - random.randrange(9)) for u, v, n in instance.tree])
    other = Realization(insp.solve(tied).links)
    is_optimal = reference.cost(instance, other.links) == best.cost
    assert bool(verify(instance, other, insp.prove(instance, other))) == is_optimal


def arcs_a_link(instance, answer):
    steps = insp.prove(instance, answer)["feasible"]["steps"]
    return sum(len(step[-1]) for step in steps if step[0] != "undo") / len(answer.links)


@pytest.mark.slow
@pytest.mark.parametrize("family", hard.FAMILIES)
def test_the_proofs_of_hard_answers_stay_short(family):
    assert arcs_a_link(*hard.FAMILIES[family](1500)) < 40


@pytest.mark.parametrize("shape", families.SHAPES)
@pytest.mark.parametrize("values", ["all 3", "2..100"])
@pytest.mark.parametrize("budget", [0, 300, 10**9])
def test_both_plans_give_a_proof(monkeypatch, shape, values, budget):
    monkeypatch.setattr(hints, "budget", lambda *_: budget)
    instance, answer = hard.built(families.instance(shape, 150, values, "sparse"))
    assert verify(instance, answer, insp.prove(instance, answer))
    padded = families.answer(instance, answer, "padded")
    assert verify(instance, padded, insp.prove(instance, padded)).fault == "suboptimal"


@pytest.mark.parametrize("size", [*range(41, 61), 90, 130])
@pytest.mark.parametrize("by_halves", [False, True])
def test_ties_have_proofs_beyond_the_reach_of_the_search(monkeypatch, size, by_halves):
    """With few values, the second half of the pairs begins at the level where the first ended."""
    if by_halves:
        monkeypatch.setattr(hints, "budget", lambda *_: 0)
        monkeypatch.setattr(hints, "FEW", 4)
    random = Random(size)
    drawn = families.instance(random.choice(families.SHAPES), size, "all 3", "sparse", size)
    values = random.choice([[4], [5, 9], [2, 2, 2, 3]])
    pairs = [(u, v, random.choice(values)) for u, v, _ in drawn.requirements]
    instance, answer = hard.built(replace(drawn, requirements=pairs))
    assert verify(instance, answer, insp.prove(instance, answer))
    for kind, fault in ("padded", "suboptimal"), ("infeasible", "infeasible"):
        wrong = families.answer(instance, answer, kind)
        assert verify(instance, wrong, insp.prove(instance, wrong)).fault == fault


def test_a_join_that_pays_triple_is_proved_at_any_size():
    instance = reference.copies(REMARK_1, 20)
    assert insp.prove(instance, insp.solve(instance))["bound"] == "closed-form"


def test_a_theorem_may_decide_what_has_no_proof():
    names = [f"t{i}" for i in range(41)]
    instance = insp.uniform_instance(names, [("t0", name, 1) for name in names[1:]])
    answer = insp.solve(instance)
    assert check(instance, answer).verdict == "optimal"
    with pytest.raises(NoProof, match="at most 40 terminals"):
        insp.prove(instance, answer)


def test_without_rivals_the_search_finds_the_cheaper_answer():
    instance = insp.uniform_instance("abcdefghij", [("a", name, 2) for name in "bcdefghij"])
    dear = Realization(instance.requirements)
    assert check(instance, dear).witness["cheaper"] is None
    assert len(certify.prove(instance, dear)["cheaper"]) == 10
    with pytest.raises(NoProof, match="time limit"):
        certify.prove(instance, dear, time_limit=0)


def test_an_undecided_answer_has_no_proof():
    with pytest.raises(NoProof, match="undecided"):
        insp.prove(HARD, HARD_OPTIMUM, time_limit=0)


def test_rounded_counts_have_a_proof_only_of_what_holds_as_they_are_written():
    noisy = Realization([("a", "b", 1.9999999), *STAR_OPTIMUM[1:]])
    with pytest.raises(NoProof, match="rounded counts"):
        proving.proof_of(check(STAR, noisy, tolerance=1e-6), STAR, noisy, False, 30)
    short = Realization([*noisy.links[:2], ("a", "c", -1e-9)])
    proof = proving.proof_of(check(STAR, short, tolerance=1e-6), STAR, short, False, 30)
    assert verify(STAR, short, proof).fault == "infeasible"


def test_a_bug_in_finding_a_proof_costs_only_the_proof(monkeypatch):
    monkeypatch.setattr(proving, "find", lambda *_, **__: Flows({"scale": 1, "steps": []}))
    with pytest.raises(NoProof, match="kernel refuses"):
        insp.prove(STAR, Realization(STAR_OPTIMUM))


def test_a_wrong_verdict_comes_to_light_when_its_proof_is_sought():
    wrong = replace(check(HARD, HARD_OPTIMUM), lower_bound=46, links=HARD_APART.links)
    with pytest.raises(Contradiction, match="46, and the exact search has 45"):
        proving.proof_of(wrong, HARD, HARD_APART, False, 30)


@pytest.mark.parametrize("instance", [Instance([]), Instance([], ["a"]), Instance(STAR.tree)])
def test_needing_no_link_has_a_proof(instance):
    assert verify(instance, Realization([]), insp.prove(instance, Realization([])))
