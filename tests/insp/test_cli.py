import json
import os
import pty
import subprocess
import sys

import pytest

import insp
from benchmarks import families
from certify import Realization
from tests import reference
from tests.reference import REMARK_1, REMARK_1_OPTIMUM, STAR, STAR_OPTIMUM


@pytest.fixture(autouse=True)
def files(here):
    insp.write("star.json", STAR)
    insp.write("right.json", Realization(STAR_OPTIMUM))
    insp.write("short.json", Realization(STAR_OPTIMUM[:2]))
    insp.write("remark.json", REMARK_1)
    insp.write("remark-answer.json", REMARK_1_OPTIMUM)
    (here / "tree.nwk").write_text("(a:2,b:1,c:0.1);")


def test_solve_then_certify(cli):
    solved = cli("solve tree.nwk --requirement 3 -o answer.json")
    assert solved.code == 0
    assert solved.out == ""
    assert solved.err == "certified optimal: cost 9.4\n"
    assert cli("certify tree.nwk answer.json --requirement 3").code == 0
    assert json.loads(cli("solve star.json").out)["format"] == "insp-realization/1"


def test_what_a_rejection_looks_like(cli):
    done = cli("certify star.json short.json")
    assert done.code == 1
    assert done.out.splitlines()[:6] == [
        "rejected, infeasible: 'a' and 'b' need 3, but a cut between them has only 2",
        "  one side      a",
        "  links across  a-b 2",
        "  cost          8",
        "  lower bound   11",
        "checks",
    ]
    data = cli("certify star.json short.json --json").json
    assert [data[key] for key in ("verdict", "fault", "cost", "lower_bound", "ilp_optimum")] == [
        "rejected",
        "infeasible",
        8,
        11,
        11,
    ]
    assert data["witness"] == {"pair": ["a", "b"], "side": ["a"], "capacity": 2, "required": 3}


def test_remark_1(cli):
    assert cli("solve remark.json --json").json["cost"] == 39
    assert cli("solve remark.json --json --fractional").json["cost"] == 36
    assert cli("certify remark.json remark-answer.json").code == 0
    assert cli("certify remark.json remark-answer.json --no-ilp").code == 0


def test_past_the_ilp_the_answer_is_undecided_but_padding_is_still_caught(cli):
    insp.write("big.json", instance := reference.copies(reference.HARD, 10))
    done = cli("solve big.json -o answer.json --json")
    assert done.code == 3
    assert done.json["verdict"] == "undecided"
    assert done.json["gap"] == 20
    links = insp.read_realization("answer.json", instance).links
    insp.write("padded.json", Realization(links + links[:1]))
    assert cli("certify big.json padded.json --json").json["fault"] == "suboptimal"


def test_explain_splits_the_cost(cli):
    done = cli("solve tree.nwk --requirement 3 --explain -o answer.json")
    assert done.out.splitlines()[-7:] == [
        "  node0-a       2  3           3     6",
        "  node0-b       1  3           3     3",
        "  node0-c     0.1  3    +1     4   0.4",
        "",
        "  cut sum, length x R  9.3",
        "  shortest join        0.1",
        "  cost                 9.4",
    ]
    split = cli("solve remark.json --explain --json").json["explanation"]
    assert split["cut_sum"] == 36
    assert split["join_length"] == 1
    assert split["rest"] == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve nothing.json", "nothing.json: cannot be read"),
        ("solve tree.nwk", "tree.nwk: it has no requirements; add --requirement K"),
        ("solve star.json --requirement 2", "requirements of its own"),
        ("solve tree.nwk --requirement 2.5", "not a whole number"),
        ("solve remark.json --method direct", "edge 'u' - 'v' has R = 0"),
        ("solve star.json -o star.json", "also an input"),
        ("solve star.json -o no/such.json", "folder does not exist"),
        ("solve star.json --explian", "did you mean '--explain'?"),
        ("certify star.json star.json", "'insp-realization/1' is needed"),
        ("certify - -", "only one file"),
        ("convert star.json -o x.doc", "end the name in"),
        ("draw star.json -o x.gif", "end the name in"),
        ("fuz", "did you mean 'fuzz'?"),
        ("fuzz --shard 3/2", "I/N"),
        ("fuzz --timeout 0", "timeout"),
        ("fuzz --min-terminals 9 --max-terminals 3", "9 to 3"),
        ("fuzz --out star.json", "cannot be saved"),
        ("fuzz --known nowhere", "no such folder"),
        ("fuzz --exhaustive --max-requirement 10^9", "never end"),
        ("replay nowhere", "no such folder"),
    ],
)
def test_bad_usage_gets_one_message(cli, line, message):
    done = cli(line)
    assert done.code == 2
    assert done.out == ""
    assert message in done.err
    assert "Traceback" not in done.err


def test_an_unexpected_error_is_our_fault(cli, monkeypatch):
    monkeypatch.setattr("certify.verdict.bounds_for", None)
    assert cli("certify star.json right.json").code == 4


@pytest.mark.parametrize("name", ["out.json", "out.txt"])
def test_convert_keeps_the_instance(cli, name):
    assert cli(f"convert tree.nwk --requirement 2 -o {name}").code == 0
    assert insp.read_instance(name) == insp.read_instance("tree.nwk", requirement=2)


@pytest.mark.parametrize("io", ["json", "text"])
def test_generated_cases_can_be_replayed(cli, io):
    assert cli(f"generate --examples 12 --seed 3 --io {io} --out cases").code == 0
    insp.write("cases/answer.json", Realization([]))
    assert cli("replay cases --json").json["cases"] == 12
    assert cli("generate --out cases").code == 2


def test_generate_prints_one_instance_to_a_line(cli):
    lines = cli("generate --exhaustive --max-terminals 2").out.splitlines()
    assert [json.loads(line)["requirements"][0][2] for line in lines] == [2, 2, 3, 3]


@pytest.mark.slow
def test_shrink_takes_a_users_own_instance(cli):
    insp.write("big.json", families.instance("binary", 2000, "2..100", "sparse"))
    solver = "--solver benchmarks.planted:greedy_join"
    assert cli(f"shrink big.json {solver} -o small.json --shrink-time 15").code == 1
    assert len(insp.read_instance("small.json").terminals) == 4
    assert cli("shrink small.json").code == 0


def test_the_regression_suite_runs_by_name(cli):
    assert cli("replay --regression").code == 0
    assert cli("replay --regression --solver benchmarks.planted:wide_node").code == 1


def test_names_cannot_drive_the_terminal(cli):
    insp.write("odd.json", insp.uniform_instance(["\x1b[2J", "b"], [("\x1b[2J", "b", 2)]))
    insp.write("none.json", Realization([]))
    assert "\x1b" not in cli("certify odd.json none.json").out


@pytest.mark.parametrize("line", ["--help", "fuzz --help", "solve -", "convert - --to lp"])
def test_light_commands_import_nothing_heavy(line):
    command = [sys.executable, "-X", "importtime", "-m", "insp", *line.split()]
    with open("star.json") as instance:
        done = subprocess.run(command, stdin=instance, capture_output=True, text=True, check=True)
    imported = {row.rpartition("|")[2].strip() for row in done.stderr.splitlines()}
    assert "certify" in imported
    assert not imported & {"hypothesis", "pulp", "networkx", "highspy", "numpy"}


def test_progress_shows_on_a_terminal_only(cli):
    assert "\r" not in cli("fuzz --time 0.5").err
    ours, theirs = pty.openpty()
    subprocess.run(["insp", "fuzz", "--time", "1"], stdout=subprocess.DEVNULL, stderr=theirs)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"\rno findings in " in shown


@pytest.mark.parametrize(
    "command",
    ["fuzz", "solve", "certify", "verify", "shrink", "replay", "generate", "convert", "draw"],
)
def test_help_opens_with_an_example_and_groups_its_flags(cli, command):
    text = cli(f"{command} --help").out
    assert any(line.startswith(f"  insp {command}") for line in text.splitlines()[:8])
    assert text.partition("options:\n")[2].partition("\n\n")[0].count("  -") == 1
