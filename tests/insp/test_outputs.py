"""No output of a command replaces an input, or another output."""

import subprocess
import sys
from pathlib import Path

import pytest

import insp
from certify import Realization
from tests.reference import STAR, STAR_OPTIMUM


@pytest.fixture(autouse=True)
def files(here):
    insp.write("i.json", STAR)
    insp.write("a.json", Realization(STAR_OPTIMUM))
    Path("mine.py").write_text("from strategies import instances as cases\nsolve = list\n")
    Path("link").symlink_to("new")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("certify i.json a.json --proof new --csv new", "--proof and --csv"),
        ("certify i.json a.json --proof ./new --junit link", "--proof and --junit"),
        ("certify i.json a.json --csv new --junit new", "--csv and --junit"),
        ("solve i.json -o new --proof link", "-o and --proof"),
        ("fuzz --junit new --html link", "--junit and --html"),
        ("fuzz --out new --html new", "--out and --html"),
        ("shrink i.json --out new -o new", "--out and -o"),
        ("certify i.json a.json --proof a.json", "also an input"),
        ("certify i.json a.json --junit i.json", "also an input"),
        ("convert i.json --answer a.json -o a.json", "also an input"),
        ("fuzz --solver mine:solve --junit mine.py", "also an input"),
        ("fuzz --strategy mine.py:cases --html mine.py", "also an input"),
        ("shrink i.json --command 'python mine.py' -o mine.py", "also an input"),
    ],
)
def test_a_clash_is_refused_before_any_work(cli, line, words):
    before = contents()
    done = cli(line)
    assert done.code == 2
    assert words in done.err
    assert contents() == before


def test_a_stream_may_take_two_outputs(cli):
    assert cli("certify i.json a.json --csv /dev/null --junit /dev/null").code == 0


def test_a_dash_is_standard_output(cli):
    assert cli("certify i.json a.json --csv -").out.startswith("instance,solver,")
    assert not Path("-").exists()


@pytest.mark.slow
def test_a_file_that_takes_standard_output_is_not_replaced():
    with open("new", "w") as output:
        words = [sys.executable, "-m", "insp", "certify", "i.json", "a.json", "--csv", "new"]
        done = subprocess.run(words, stdout=output, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert "standard output and --csv" in done.stderr
