"""One answer gets one verdict from every command, however it is written and saved."""

import json
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from unicodedata import normalize

import pytest

import insp
from certify import Instance, InvalidInput, Realization
from insp.formats import answers
from insp.formats.reading import Reading
from insp.formats.roles import Role
from tests.insp.formats import texts

NAMES = ["Z\u00fcrich", "b", "c"]
TREE = [("x", name, length) for length, name in enumerate(NAMES, 1)]
STAR = Instance(TREE, NAMES, [(NAMES[0], "b", 2), ("b", "c", 2)])
PAIRS = list(combinations(range(3), 2))
COUNTS = {"optimal": (1, 1, 1), "infeasible": (1, 1, 0), "suboptimal": (2, 1, 1)}
ENDINGS = [".out", ".txt", ".sol", ".log", "", ".json", ".csv", ".gz"]
LOGS = {
    "alone": "{}",
    "after a log": "ring solver, version 2\nRunning HiGHS 1.9.0\nstep 1 of 2 {{\n{}",
    "among a log": "[info] started\n{}done in 0.3 s, cost: 12\n",
}


def rows(pattern):
    def write(names, counts):
        return "".join(
            pattern.format(u=names[i], v=names[j], i=i + 1, j=j + 1, n=n) + "\n"
            for (i, j), n in zip(PAIRS, counts, strict=True)
        )

    return write


def headed(heading, pattern):
    return lambda names, counts: f"{heading}\n{rows(pattern)(names, counts)}"


def as_json(names, counts):
    links = [[names[i], names[j], n] for (i, j), n in zip(PAIRS, counts, strict=True)]
    return json.dumps({"links": links, "stats": {"links": 3}}, ensure_ascii=False) + "\n"


def as_matrix(names, counts):
    ab, ac, bc = counts
    a, b, c = names
    return f",{a},{b},{c}\n{a},0,{ab},{ac}\n{b},{ab},0,{bc}\n{c},{ac},{bc},0\n"


FORMATS = {
    "json": as_json,
    "csv": headed("source,target,count", "{u},{v},{n}"),
    "spaces": rows("{u} {v} {n}"),
    "matrix": as_matrix,
    "text": rows("l {i} {j} {n}"),
    "cbc": headed("Optimal - objective value 12.00000000", "      0 y_{i}_{j}   {n}   3"),
    "variables": headed("variable;value", "y_{i}_{j};{n},0"),
}


def said(data):
    return data["fault"] or data["verdict"]


@pytest.mark.parametrize("verdict", COUNTS)
@pytest.mark.parametrize("log", LOGS)
@pytest.mark.parametrize("kind", FORMATS)
def test_every_command_gives_the_same_verdict(cli, monkeypatch, kind, log, verdict):
    monkeypatch.setattr("insp.targets.judge.RERUNS", 1)
    names = [normalize("NFD", name) for name in NAMES]
    text = LOGS[log].format(FORMATS[kind](names, COUNTS[verdict]))
    Path("saved").write_text(text, "utf-8")
    insp.write("i.json", STAR)

    assert said(cli("certify i.json saved --json --proof p.json --no-ilp").json) == verdict
    assert said(cli("verify i.json saved p.json --json").json) == verdict
    assert cli("convert i.json --answer saved -o a.json").code == 0
    assert said(cli("verify i.json a.json p.json --json").json) == verdict
    [row] = cli("replay i.json --json --no-ilp --command 'cat saved'").json["results"]
    if kind == "variables" and verdict == "suboptimal":
        assert "but the optimum is 12; the solver claimed no optimum" in row["message"]
    else:
        assert (row["fault"] or row["status"]) == ("passed" if verdict == "optimal" else verdict)


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize("kind", FORMATS)
def test_neither_ending_nor_unicode_form_matters(here, kind, form):
    other = "NFD" if form == "NFC" else "NFC"
    names = [normalize(other, name) for name in NAMES]
    instance = Instance([("x", name, 1) for name in names])
    text = FORMATS[kind]([normalize(form, name) for name in NAMES], (1, 2, 3))
    for ending in ENDINGS:
        Path(f"a{ending}").write_text(text, "utf-8")
        links = insp.read_realization(f"a{ending}", instance).links
        assert links == ((names[0], "b", 1), (names[0], "c", 2), ("b", "c", 3))


def test_a_name_that_fits_two_is_not_guessed():
    instance = Instance([("x", "\u00c5", 1), ("x", "A\u030a", 1), ("x", "b", 1)])
    for name in ("\u212b", "\u00c5", "A\u030a"):
        text = json.dumps({"links": [[name, "b", 1]]})
        assert texts.answer(text, instance).links == ((name, "b", 1),)


def test_a_function_may_return_the_other_form():
    links = [("Zu\u0308rich", "b", 1), ("Zu\u0308rich", "c", 1), ("b", "c", 1)]
    assert insp.assert_optimal(STAR, links).cost == 12


@pytest.mark.parametrize("row", ["p,q,1", "b,nowhere,1", "b,c", "b c 1", "b", "b,c,many"])
def test_a_wrong_row_is_not_dropped_as_a_log(cli, row):
    insp.write("i.json", STAR)
    Path("a").write_text(f"{FORMATS['csv'](NAMES, (1, 1, 1))}{row}\nall done\n", "utf-8")
    assert cli("certify i.json a").code in (1, 2)


def test_skipped_lines_are_named(cli):
    insp.write("i.json", STAR)
    Path("a").write_text(f"{FORMATS['csv'](NAMES, (1, 1, 1))}all done\n", "utf-8")
    assert "a: skipped as a log: line 5" in cli("certify i.json a").err


@pytest.mark.parametrize("kind", ["json", "text"])
def test_stray_bytes_in_a_log_do_no_harm(cli, kind):
    insp.write("i.json", STAR)
    Path("a").write_bytes(b"50%\xff\0\n" + FORMATS[kind](NAMES, (1, 1, 1)).encode())
    assert cli("certify i.json a").code == 0


@pytest.mark.parametrize("kind", FORMATS)
def test_colours_are_dropped(kind):
    lines = FORMATS[kind](NAMES, (1, 2, 3)).splitlines()
    text = "".join(f"\x1b[1;32m{line}\x1b[0m\n" for line in lines)
    for answer in (
        answers.parse_answer(text, STAR, Reading(Role.ANSWER)),
        answers.parse_output(text, STAR),
    ):
        assert [count for _, _, count in answer.realization.links] == [1, 2, 3]


def test_a_log_in_json_does_not_hide_lines_of_links():
    text = '{"event": "start", "links": 1}\nl 2 3 4\n'
    assert texts.answer(text, STAR).links == (("b", "c", 4),)


def test_a_row_of_a_matrix_is_no_line_of_the_text_format():
    instance = Instance([("x", name, 1) for name in "klm"])
    text = "k l m\nk 0 1 2\nl 1 0 3\nm 2 3 0\n"
    links = texts.answer(text, instance).links
    assert links == (("k", "l", 1), ("k", "m", 2), ("l", "m", 3))


def test_an_inner_answer_does_not_stand_in_for_one_that_is_cut_short():
    with pytest.raises(InvalidInput, match="not valid JSON"):
        texts.answer('{"links": [], "best": {"links": []}', STAR)


@pytest.mark.parametrize("output", ["usage: solver 2", "no answer"])
def test_chatter_is_no_table(output):
    with pytest.raises(InvalidInput, match="no JSON object"):
        answers.parse_output(output, STAR)


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ('{"links": [["a", "b", 3]], "cost": "6000000001/2"}', "wrong-cost"),
        ('{"links": [["a", "b", 3]], "cost": "6000000003/2"}', "optimal"),
        ('{"links": [["a", "b", 3]], "cost": 3000000000.5}', "optimal"),
        ('{"links": [["a", "b", 3]], "cost": 3e9}', "optimal"),
        ('{"links": [["a", "b", 3]], "cost": 3000000000}', "wrong-cost"),
        ("l 1 2 3\ns 6000000001", "wrong-cost"),
    ],
)
def test_converting_neither_mends_nor_spoils_a_cost(cli, answer, verdict):
    insp.write("i.json", Instance([("a", "b", "1000000000.5")], None, [("a", "b", 3)]))
    Path("a").write_text(answer)
    cli("convert i.json --answer a -o a.json")
    assert [said(cli(f"certify i.json {a} --json").json) for a in ("a", "a.json")] == [verdict] * 2


def test_the_wrong_cost_of_a_function_is_not_mended_on_its_way():
    def solver(instance):
        return Realization([("a", "b", 3)], Fraction(6000000001, 2))

    instance = Instance([("a", "b", "1000000000.5")], None, [("a", "b", 3)])
    with pytest.raises(AssertionError, match="wrong-cost"):
        insp.assert_solves(solver, instance)


@pytest.mark.parametrize("required", [123_456_790, 123_456_794])
def test_converting_keeps_that_digits_were_lost(cli, required):
    insp.write("i.json", Instance([("a", "b", 1)], None, [("a", "b", required)]))
    Path("s").write_text("Optimal - objective value 1\n0 y_1_2 1.2345679e+08 1\n")
    cli("convert i.json --answer s -o a.json")
    done = cli("certify i.json a.json")
    assert done.code == 3
    assert "saveSolution" in done.out
