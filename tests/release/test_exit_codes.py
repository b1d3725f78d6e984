"""Each command keeps its exit code for each kind of outcome. test_proofs.py has `insp verify`."""

import contextlib
import io
import os
import signal
import subprocess
import sys

import pytest

from insp.cli import main  # the entry point of the program `insp`
from tests.release.running import run

INSP = [sys.executable, "-m", "insp"]
STAR = "--strategy mine.py:star --examples 1"
EMPTY = "--solver empty.py:solve"
DECLINE = "--solver mine.py:decline"
CODES = {
    "": 2,
    "--help": 0,
    "--version": 0,
    "no-such-command": 2,
    "solve star.json": 0,
    "solve star.json --no-check": 0,
    "solve star.json --proof new.json": 0,
    "solve junk.json": 2,
    "solve star.json --no-such-flag": 2,
    "solve star.json -o missing/answer.json": 2,
    "solve existing.json --method direct": 2,
    "solve beyond.json": 3,
    "certify star.json right.json": 0,
    "certify star.json right.json --proof new.json": 0,
    "certify star.json near.json --tolerance 1e-6": 0,
    "certify star.json suboptimal.json --ratio 2": 0,
    "certify star.json near.json": 1,
    "certify star.json overshoot.json --fractional": 1,
    "certify star.json suboptimal.json --ratio 3/2": 1,
    "certify star.json suboptimal.json --proof new.json": 1,
    "certify star.json junk.json": 2,
    "certify star.json missing.json": 2,
    "certify star.json right.json --ratio 1/2": 2,
    "certify beyond.json beyond-answer.json": 3,
    "certify star.json suboptimal.json --ratio 2 --proof new.json": 3,
    "certify instances right": 0,
    "certify instances right --jobs auto": 0,
    "certify instances right dear --ratio 2": 0,
    "certify instances right dear": 1,
    "certify instances absent": 1,
    "certify instances unreadable dear": 1,
    "certify instances right unreadable": 2,
    "certify hard open unreadable": 2,
    "certify hard open": 3,
    f"fuzz {STAR}": 0,
    "fuzz --exhaustive --max-terminals 2": 0,
    "fuzz --examples 4 --max-terminals 3 --seed 1 --shard 2/2": 0,
    f"fuzz {STAR} --solver mine.py:twice --ratio 2": 0,
    f"fuzz {STAR} --solver mine.py:twice --ratio 3/2 --shrink-time 0": 1,
    f"fuzz {STAR} --solver mine.py:crash --shrink-time 0": 1,
    f"fuzz {STAR} {EMPTY} --shrink-time 0": 1,
    "fuzz --time 0": 2,
    "fuzz --solver mine.py:missing": 2,
    "fuzz --command false": 2,
    "fuzz --only no-such-class": 2,
    "fuzz --strategy mine.py:no_instances": 2,
    f"fuzz {STAR} --solver highs --solver-option no_such_option=1": 2,
    f"fuzz {STAR} {DECLINE}": 3,
    f"fuzz {STAR} --command 'sh -c \"exit 77\"'": 3,
    "fuzz --strategy mine.py:beyond --examples 1": 3,
    "replay instances": 0,
    "replay --regression --only binary --max-requirement 3": 0,
    f"replay instances {EMPTY}": 1,
    "replay": 2,
    "replay missing": 2,
    "replay hard": 3,
    f"replay instances {DECLINE}": 3,
    "shrink star.json": 0,
    f"shrink star.json {EMPTY} --shrink-time 0": 1,
    "shrink junk.json": 2,
    "shrink beyond.json": 3,
    "generate": 0,
    "generate --exhaustive --existing": 2,
    "convert star.json -o model.lp": 0,
    "convert star.json --answer right.json": 0,
    "convert junk.json": 2,
    "draw junk.json -o picture.svg": 2,
}
WRITERS = [
    "solve star.json",
    "certify star.json right.json",
    "verify star.json right.json proof.json",
    "convert star.json",
    "generate",
    "replay instances",
    "shrink star.json --json",
    f"fuzz {STAR}",
]
WAITING = """
import pathlib, time

def solve(instance):
    pathlib.Path("started").touch()
    time.sleep(999)
"""


class Broken(io.StringIO):
    """An output whose error is of no kind that insp could put down to the user or the machine."""

    def write(self, text):
        raise RuntimeError("unforeseen")


@pytest.mark.parametrize(("line", "code"), CODES.items(), ids=list(CODES))
def test_an_outcome_keeps_its_code(files, line, code):
    done = run(line)
    assert done.code == code, done.err


@pytest.mark.slow
def test_drawing_gives_0_even_for_a_wrong_answer_or_a_stored_finding(files, root):
    pytest.importorskip("matplotlib")
    [finding] = root.glob("tests/release/stored-3ba014b/findings/suboptimal/*")
    assert run("draw star.json infeasible.json -o answer.svg").code == 0
    assert run("draw -o finding.svg", finding).code == 0


@pytest.mark.parametrize("line", WRITERS)
def test_an_unforeseen_error_gives_4(files, line):
    with contextlib.redirect_stdout(Broken()):
        assert main(line.split()) == 4


@pytest.mark.slow
@pytest.mark.parametrize("line", [f"fuzz {STAR}", "replay instances", "shrink star.json"])
def test_an_interrupt_with_no_finding_gives_130(files, eventually, line):
    (files / "waiting.py").write_text(WAITING)
    command = [*INSP, *line.split(), "--solver", "waiting.py:solve", "--timeout", "60"]
    with subprocess.Popen(command) as process:
        try:
            eventually((files / "started").exists)
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 130


@pytest.mark.slow
@pytest.mark.parametrize("line", WRITERS)
def test_a_reader_that_has_gone_gives_141(files, line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as output:
        assert subprocess.run([*INSP, *line.split()], stdout=output).returncode == 141
