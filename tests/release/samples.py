"""Instances, answers and solvers whose outcomes do not depend on which cases are drawn."""

import json

STAR = {"tree": [["x", t, 1] for t in "abc"], "requirements": [["a", "b", 2], ["b", "c", 2]]}
RING = [["a", "b", 1], ["b", "c", 1], ["a", "c", 1]]
BEYOND = {  # too large for the ILP, and too tangled for any theorem
    "tree": [["x", "y", 1], *([hub, f"{hub}{i}", i + 1] for hub in "xy" for i in range(25))],
    "requirements": [[f"x{i}", f"y{i}", 1] for i in range(25)],
    "existing": [["x0", "x1", 1]],
}
WHOLE = {"format": "insp-proof/1", "fractional": False}
FLOWS = [
    ["flow", "a", "b", 2, [["a", "b", 1], ["a", "c", 1], ["c", "b", 1]]],
    ["flow", "c", "a", 2, [["c", "a", 1], ["c", "b", 1]]],
]
PROOF = {  # the example of docs/proofs.md
    **WHOLE,
    "claim": "optimal",
    "bound": "closed-form",
    "feasible": {"scale": 1, "steps": FLOWS},
}
PROOF_OF_CUT = {**WHOLE, "claim": "infeasible", "side": ["a"]}
FILES = {
    "star.json": STAR,
    "existing.json": STAR | {"existing": [["a", "b", 2]]},
    "right.json": {"links": RING},
    "malformed.json": {"links": [["a", "x", 1]]},
    "fractional.json": {"links": [["a", "b", 0.5]]},
    "infeasible.json": {"links": RING[1:]},
    "wrong-cost.json": {"links": RING, "cost": 7},
    "suboptimal.json": {"links": RING * 2},
    "beyond.json": BEYOND,
    "near.json": {"links": [["a", "b", 1.0000001], *RING[1:]]},
    "overshoot.json": {"links": [["a", "b", 1.25], *RING[1:]]},
    "beyond-answer.json": {"links": BEYOND["requirements"]},
    "proof.json": PROOF,
    "cut.json": PROOF_OF_CUT,
    "instances/one.json": STAR,
    "right/one.json": {"links": RING},
    "dear/one.json": {"links": RING * 2},
    "unreadable/one.json": {"links": 7},
    "absent/other.json": {"links": RING},
    "hard/one.json": BEYOND,
    "open/one.json": {"links": BEYOND["requirements"]},
}

SOLVERS = """
import subprocess

from hypothesis import strategies as st

import insp


def twice(instance):
    links = insp.solve(instance, check=False).links
    if len(instance.terminals) > 2:
        return links * 2
    return links


def crash(instance):
    raise ValueError("no")


def decline(instance):
    raise insp.Unsupported("not mine")


def with_child(instance):
    subprocess.run(["true"])
    return insp.solve(instance)


def star():
    return st.just(insp.read_instance("star.json"))


def beyond():
    return st.just(insp.read_instance("beyond.json"))


def no_instances():
    return st.just(7)
"""


def write(folder):
    """Write every sample into the folder."""
    for name, content in FILES.items():
        file = folder / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(json.dumps(content))
    (folder / "junk.json").write_text("{")
    (folder / "empty.py").write_text("def solve(instance): return []")
    (folder / "mine.py").write_text(SOLVERS)
