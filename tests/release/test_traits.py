"""A finding of 0.3.0 may name any of that release's traits, and each must still be read back.

A trait that is no longer known could be dropped in silence, and the finding would then excuse too
much. So a stored finding is copied with each trait as its need, and shown a failure that lacks it.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.release.running import run

[STORED] = Path(__file__).parent.glob("stored-3ba014b/findings/infeasible/*")

PAIR = {"tree": [["t0", "t1", 1]], "requirements": [["t0", "t1", 2]]}
IRREGULAR = {
    "tree": [["n0", "t0", 1], ["n0", "t1", 2], ["n0", "n1", 3], ["n1", "t2", 5], ["n1", "t3", 7]],
    "requirements": [["t0", "t1", 2], ["t1", "t2", 5], ["t2", "t3", 3]],
}
FREE_EDGE = {"tree": [["t0", "t1", 0]], "requirements": [["t0", "t1", 2]]}

# Each trait has the least amount that 0.3.0 would save as a need.
NOT_IN_PAIR = {
    "terminals": 3,
    "one terminal": 1,
    "nodes": 8,
    "path": 8,
    "degree": 4,
    "inner terminal": 1,
    "bare leaf": 1,
    "bend": 1,
    "requirement": 6,
    "length": 10,
    "cost": 100,
    "fraction": 1,
    "zero": 1,
    "low edge": 1,
    "small": 1,
    "repeated": 1,
    "cycle": 1,
    "existing": 1,
    "names": 1,
    "order": 1,
    "odd": 1,
    "join": 1,
    "long join": 1,
    "unequal requirements": 1,
    "unequal lengths": 1,
    "factor of lengths": 1,
}
NOT_IN_IRREGULAR = {
    "three terminals": 1,
    "two terminals": 1,
    "equal requirements": 1,
    "all pairs": 1,
    "levels": 1,
    "hub": 1,
    "factor of requirements": 1,
    "equal lengths": 1,
    "star": 1,
    "no branching": 1,
    "ultrametric": 1,
    "twins": 1,
}


def add_known(trait, least):
    """Put a copy of the stored finding into known/, with this trait as its one need."""
    folder = shutil.copytree(STORED, Path("known", trait))
    data = json.loads((folder / "finding.json").read_text())
    data["traits"] = {trait: least}
    data["support"]["without"] = {trait: 200}
    data["stands_for"]["traits"] = {trait: least}
    data["stands_for"]["established"] = {trait: least}
    (folder / "finding.json").write_text(json.dumps(data))


def fail_on(instance):
    """Return the result of a campaign whose only case is this one, and whose solver fails on it."""
    Path("star.json").write_text(json.dumps(instance))  # what the strategy reads
    solver = "--solver empty.py:solve --strategy mine.py:star"
    return run(f"fuzz {solver} --examples 1 --seed 1 --known known --json")


@pytest.mark.parametrize(
    ("instance", "traits"),
    [(PAIR, NOT_IN_PAIR), (IRREGULAR, NOT_IN_IRREGULAR)],
    ids=["pair", "irregular"],
)
def test_a_failure_that_lacks_a_saved_need_is_not_excused(files, instance, traits):
    for trait, least in traits.items():
        add_known(trait, least)
    done = fail_on(instance)
    assert [known["folder"] for known in done.json["known"]] == []
    assert done.code == 1


def test_a_failure_that_has_the_saved_need_is_excused(files):
    add_known("zero", 1)
    assert fail_on(FREE_EDGE).code == 0
