import json
import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import insp
import strategies
from certify import Instance, InvalidInput, Realization, check
from insp.formats import dimacs, jsonio
from tests.insp.formats import texts
from tests.reference import STAR

ANSWER = '{"links": [["a", "b", 2]]}'


@given(st.data(), st.text(max_size=4), st.sampled_from([jsonio.write, dimacs.write_instance]))
def test_instances_round_trip(data, suffix, write):
    plain = data.draw(strategies.instances(lengths="fraction", existing=True))
    tree, pairs, links = (
        [(u + suffix, v + suffix, n) for u, v, n in rows]
        for rows in (plain.tree, plain.requirements, plain.existing)
    )
    instance = Instance(tree, [t + suffix for t in plain.terminals], pairs, links)
    assert texts.instance(write(instance)) == instance


@given(strategies.instances(lengths="fraction", max_requirement=10**30), st.booleans())
def test_realizations_round_trip(instance, fractional):
    answer = insp.solve(instance, fractional=fractional)
    assert texts.answer(jsonio.write(answer), instance) == answer


def test_numbers_are_written_as_integers_decimals_or_ratios():
    text = jsonio.write(Instance([("x", 1, 2.0), ("x", 2, "1e-25"), ("x", 3, "1/3")]))
    lengths = [edge[2] for edge in json.loads(text, parse_float=str)["tree"]]
    assert lengths == [2, "0." + "0" * 24 + "1", "1/3"]
    assert '"0.0' not in text


def test_the_text_format_has_whole_lengths_and_scales_the_cost():
    instance = Instance([("x", "a", 0.5), ("x", "b", "1/3")], None, [("a", "b", 2)])
    assert dimacs.write_instance(instance, False) == "p insp 3 2 1 0\ne 3 1 3\ne 3 2 2\nr 1 2 2\n"
    answer = dimacs.read_realization("c hello\nloading\nl 1 2 2\ns OPTIMUM\ns 10\n", instance)
    assert answer == Realization([("a", "b", 2)], "5/3")
    assert check(instance, texts.answer("c x\nl 1 2 2\n", instance))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"tree": [], "requirments": []}', "did you mean 'requirements'?"),
        ('{"tree": [], "tree": []}', "'tree' appears twice"),
        ('{"format": "insp-instance/2", "tree": []}', "the format is 'insp-instance/2'"),
        ('{"tree": [["a", "b", NaN]]}', "tree[0]"),
        ('{"tree": [["a", "b", 1],]}', "line 1, column 2"),
        (ANSWER, "'tree' is missing"),
        ("p insp 2 2 1 0\ne 1 2 1\n", "0 'r' lines, but 'p' promises 1"),
        ("p insp 2 2 0 0\ne 1 3 1\n", "line 2: nodes are numbered from 1 to 2"),
    ],
)
def test_a_refusal_gives_place_and_cause(text, message):
    with pytest.raises(InvalidInput) as refusal:
        texts.instance(text)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    "output",
    [
        "starting {\n\ufffd\0" + ANSWER + "\ndone }",
        '{"links": []}\n{"event": "better"}\n' + ANSWER,
        '{"stats": {"nodes": {}}, "links": [["a", "b", 2]], "more": {}}',
    ],
)
def test_the_answer_is_found_among_logs(output):
    assert jsonio.find_realization(output) == Realization([("a", "b", 2)])


@pytest.mark.parametrize("output", ["", ANSWER + '\n{"links": [["a"', ANSWER + ' "links": []'])
def test_a_broken_last_answer_is_not_replaced_by_an_earlier_one(output):
    with pytest.raises(InvalidInput):
        jsonio.find_realization(output)


def test_a_failed_write_leaves_the_old_file(here, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    insp.write("i.json", STAR)
    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(InvalidInput, match="No space"):
        insp.write("i.json", Instance([]))
    assert insp.read_instance("i.json") == STAR
    assert os.listdir() == ["i.json"]
