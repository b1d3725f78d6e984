"""The proofs that a release saved still hold, for `insp verify`, the API and the lone kernel."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import certify
import insp
from tests.release.running import run

STORED = Path(__file__).parent / "stored-3ba014b"
FOLDERS = [file.parent for file in sorted(STORED.glob("**/proof.json"))]
NAMES = ("instance.json", "answer.json", "proof.json")
each_proof = pytest.mark.parametrize(
    "folder", FOLDERS, ids=[str(folder.relative_to(STORED)) for folder in FOLDERS]
)


@pytest.fixture
def kernel(here, root):
    """Return a function that runs a copy of the kernel, which cannot import anything of ours."""
    shutil.copy(root / "certify/kernel.py", here)

    def exit_code(*words):
        command = [sys.executable, "-I", "-S", "kernel.py", *words]
        return subprocess.run(command, capture_output=True).returncode

    return exit_code


def proof_in(folder):
    return json.loads((folder / "proof.json").read_text())


def code_for(proof):
    if proof["claim"] == "optimal":
        return 0
    return 1


def test_every_claim_and_every_rule_is_stored():
    claims = set()
    rules = set()
    for proof in map(proof_in, FOLDERS):
        claims.add(proof["claim"])
        if "feasible" in proof:
            rules.update(step[0] for step in proof["feasible"]["steps"])
        if proof.get("bound") == "closed-form":
            rules.add("closed-form")
        elif "bound" in proof:
            rules.update(step[0] for step in proof["bound"])
    faults = {"malformed", "fractional", "wrong-cost", "infeasible", "suboptimal"}
    assert claims == {"optimal", *faults}
    assert rules == {"flow", "split", "undo", "closed-form", "cut", "round", "branch", "leaf"}


@each_proof
def test_the_command_accepts_it(folder):
    proof = proof_in(folder)
    done = run("verify --json", *(folder / name for name in NAMES))
    assert done.code == code_for(proof)
    assert (done.json["fault"] or done.json["verdict"]) == proof["claim"]
    assert done.json["fractional"] == proof["fractional"]


@each_proof
def test_the_function_accepts_it(folder):
    proof = proof_in(folder)
    instance = insp.read_instance(folder / "instance.json")
    answer = insp.read_realization(folder / "answer.json", instance)
    proved = certify.verify(instance, answer, proof)
    assert (proved.fault or proved.verdict) == proof["claim"]


@each_proof
def test_the_lone_kernel_accepts_it(kernel, folder):
    assert kernel(*(folder / name for name in NAMES)) == code_for(proof_in(folder))


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("star.json right.json proof.json", 0),
        ("star.json right.json proof.json --no-fractional", 0),
        ("star.json infeasible.json cut.json", 1),
        ("star.json right.json", 2),
        ("missing.json right.json proof.json", 2),
        ("star.json junk.json proof.json", 2),
        ("star.json right.json missing.json", 2),
        ("star.json right.json proof.json --no-such-flag", 2),
        ("star.json right.json proof.json --fractional", 3),
        ("star.json right.json cut.json", 3),
        ("star.json right.json junk.json", 3),
    ],
)
def test_the_kernel_and_the_command_keep_their_flags_and_exit_codes(files, kernel, line, code):
    assert kernel(*line.split()) == code
    assert run(f"verify {line}").code == code
