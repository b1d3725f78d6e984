"""``insp certify`` on a folder of instances and a folder of answers for each solver."""

import csv
from xml.etree import ElementTree

import pytest

import insp
from certify import Instance, Realization

LINE = "certify cases good poor"


def pair(required):
    return Instance([("a", "b", 5)], requirements=[("a", "b", required)])


@pytest.fixture(autouse=True)
def folders(here):
    for name in ("cases", "good", "poor"):
        (here / name).mkdir()
    for stem, required, bought in (("one", 2, 2), ("two", 3, 4), ("three", 4, 3)):
        insp.write(f"cases/{stem}.json", pair(required))
        insp.write(f"good/{stem}.json", Realization([("a", "b", required)]))
        (here / f"poor/{stem}.csv").write_text(f"source,target,count\na,b,{bought}\n")


def verdicts(done, solver):
    rows = [row for row in done.json["results"] if row["solver"] == solver]
    return {row["instance"].removesuffix(".json"): row["fault"] or row["verdict"] for row in rows}


def test_the_table_has_a_row_for_each_answer_and_a_total_for_each_solver(cli):
    done = cli(LINE)
    assert done.code == 1
    *rows, note = filter(None, done.out.splitlines())
    assert "feasible answers alone" in note
    assert [row.split() for row in rows] == [
        ["instance", "solver", "verdict", "cost", "gap"],
        ["one.json", "good", "optimal", "10", "0"],
        ["one.json", "poor", "optimal", "10", "0"],
        ["three.json", "good", "optimal", "20", "0"],
        ["three.json", "poor", "infeasible", "15"],
        ["two.json", "good", "optimal", "15", "0"],
        ["two.json", "poor", "suboptimal", "20", "5"],
        ["total", "optimal", "rejected", "feasible", "cost", "gap"],
        ["good", "3", "0", "3", "45", "0"],
        ["poor", "1", "2", "2", "30", "5"],
    ]


def test_right_answers_exit_with_0(cli):
    assert cli("certify cases good").code == 0


def test_a_ratio_applies_to_all(cli):
    done = cli(f"{LINE} --ratio 4/3 --json")
    assert verdicts(done, "poor")["two"] == "within-ratio"
    assert done.json["worst_ratio"] == "4/3"


def test_a_missing_answer_is_rejected(cli, here):
    (here / "good/two.json").unlink()
    done = cli("certify cases good --json")
    assert done.code == 1
    assert verdicts(done, "good") == {"one": "optimal", "two": "missing", "three": "optimal"}


@pytest.mark.parametrize("file", ["good/two.json", "cases/two.json"])
def test_one_unreadable_file_costs_one_row(cli, here, file):
    (here / file).write_text("{")
    done = cli("certify cases good --json")
    assert done.code == 2
    assert verdicts(done, "good") == {"one": "optimal", "two": "unreadable", "three": "optimal"}
    assert file in cli("certify cases good").out


def test_two_answers_with_one_stem_are_not_chosen_between(cli, here):
    (here / "good/two.csv").write_text("source,target,count\na,b,9\n")
    assert verdicts(cli("certify cases good --json"), "good")["two"] == "unreadable"


def test_each_answer_is_a_rival_to_the_others(cli, here, monkeypatch):
    monkeypatch.setattr("insp.comparison.rivals", lambda *arguments: ())
    tree = [("x", "y", 2), ("x", "a", 1), ("x", "b", 1), ("y", "c", 1), ("y", "d", 1)]
    asked = [("a", "c", 1), ("b", "d", 1)]
    insp.write("cases/hard.json", Instance([*tree, ("y", "e", 3)], requirements=asked))
    insp.write("good/hard.json", Realization(asked))
    insp.write("poor/hard.json", Realization([*asked, ("a", "e", 1)]))
    assert verdicts(cli("certify cases poor --no-ilp --json"), "poor")["hard"] == "undecided"
    assert verdicts(cli(f"{LINE} --no-ilp --json"), "poor")["hard"] == "suboptimal"


@pytest.mark.parametrize("stem", ["=1+1", "-2", "@SUM(A1)", "+a"])
def test_file_names_stay_text_in_a_spreadsheet(cli, here, stem):
    insp.write(f"cases/{stem}.json", pair(2))
    cli(f"{LINE} --csv table.csv")
    with open("table.csv", newline="") as table:
        assert f"'{stem}.json" in [row["instance"] for row in csv.DictReader(table)]


def test_junit_has_a_suite_for_each_solver(cli):
    cli(f"{LINE} --junit table.xml")
    suites = ElementTree.parse("table.xml").iter("testsuite")
    assert {suite.get("name"): suite.get("failures") for suite in suites} == {
        "good": "0",
        "poor": "2",
    }


def test_no_input_is_overwritten(cli):
    assert cli(f"{LINE} --csv poor/one.csv").code == 2


@pytest.mark.slow
def test_jobs_give_the_same_rows(cli):
    assert cli(f"{LINE} --json --jobs 2").json == cli(f"{LINE} --json").json


@pytest.mark.parametrize("line", ["cases good/one.json", "cases/one.json good poor"])
def test_files_and_folders_do_not_mix(cli, line):
    done = cli(f"certify {line}")
    assert done.code == 2
    assert "folder" in done.err


def test_subfolders_are_matched_by_relative_path(cli, here):
    for folder in ("cases/hard", "cases/new", "good/hard"):
        (here / folder).mkdir()
    insp.write("cases/hard/one.json", pair(9))
    insp.write("cases/new/one.json", pair(9))
    insp.write("good/hard/one.json", Realization([("a", "b", 2)]))
    found = verdicts(cli("certify cases good --json"), "good")
    assert [found[name] for name in ("one", "hard/one", "new/one")] == [
        "optimal",
        "infeasible",
        "missing",
    ]


def test_answers_may_lie_within_the_folder_of_instances(cli, here):
    for name in ("good", "poor"):
        (here / name).rename(here / "cases" / name)
    done = cli("certify cases cases/good")
    assert done.code == 0
    assert "poor/one.csv is left out" in done.err
    assert "good" not in done.err


def test_every_file_that_is_left_out_is_named(cli, here):
    (here / "good/old").mkdir()
    (here / "cases/loop").symlink_to(here / "cases")
    names = ["good/four.json", "good/old/one.json", "good/.one.json", "cases/.notes"]
    for name in names:
        (here / name).write_text("{}")
    done = cli("certify cases good --json")
    assert done.code == 0
    assert {item["path"] for item in done.json["left_out"]} == {*names, "cases/loop"}
    assert all(f"note: {name} is left out" in done.err for name in names)


@pytest.mark.parametrize("name", ["one", "one.log", "one.json.out", "one.sol.gz"])
def test_an_answer_may_have_any_ending(cli, here, name):
    (here / "good/one.json").rename(here / "good" / name)
    assert cli("certify cases good").code == 0


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("one.log", "Welcome to the CBC MILP Solver\n"),
        ("one.lp", "Minimize\n cost: y_1_2\n"),
        ("one.out", "solved in 3\n"),
        ("one.err", ""),
        ("one.log", 'started\n{"links": [["a", "b", 2]]}\n'),
    ],
)
def test_a_log_beside_an_answer_is_left_out(cli, here, name, text):
    (here / "good" / name).write_text(text)
    done = cli("certify cases good")
    assert done.code == 0
    assert f"good/{name} is left out" in done.err


def test_a_log_does_not_stand_in_for_a_broken_answer(cli, here):
    (here / "good/one.log").write_text("a b 2\n")
    (here / "good/one.json").write_text("{")
    assert verdicts(cli("certify cases good --json"), "good")["one"] == "unreadable"


def test_each_figure_is_also_a_plain_number(cli, here):
    insp.write("cases/two.json", Instance([("a", "b", "1/7")], requirements=[("a", "b", 3)]))
    cli("certify cases poor --ratio 2 --csv table.csv")
    row = list(csv.DictReader((here / "table.csv").read_text().splitlines()))[-1]
    assert (row["cost"], row["worst_ratio"]) == ("4/7", "4/3")
    assert float(row["cost_decimal"]) == pytest.approx(4 / 7)
    assert float(row["worst_ratio_decimal"]) == pytest.approx(4 / 3)


def test_an_instance_that_kills_every_worker_costs_its_rows(cli, monkeypatch):
    def each(work, entries, jobs, on_death):
        yield from enumerate([None, *map(work, entries[1:])])

    monkeypatch.setattr("insp.workers.each", each)
    done = cli("certify cases good --jobs 2 --json")
    assert done.code == 4
    assert verdicts(done, "good") == {"one": "error", "two": "optimal", "three": "optimal"}
