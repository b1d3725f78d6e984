"""The findings that each release saved open whole, replay, and excuse their bugs."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import insp
from certify import Instance, check
from tests.release.running import run

HERE = Path(__file__).parent
LATEST = HERE / "stored-3ba014b"
RELEASES = {
    "3a0732b": {folder.name: folder for folder in HERE.glob("stored/*")},
    "f8796bd": {folder.name: folder for folder in HERE.glob("stored-f8796bd/*")},
    "3ba014b": {file.parts[-3]: file.parent for file in LATEST.glob("findings/*/*/finding.json")},
}
STORED = {
    f"{commit}-{kind}": folder
    for commit, findings in RELEASES.items()
    for kind, folder in sorted(findings.items())
}
SHRUNK = {name: folder for name, folder in STORED.items() if not name.endswith("unshrunk")}
FIRST_FAULTS = {"crash", "timeout", "flaky", "infeasible", "suboptimal"}
LATER_FAULTS = {"malformed", "fractional", "wrong-cost", "no-solution"}

# The limits within which 3ba014b saved its findings. Beyond them, a failure may be so much further
# off that the finding rightly does not excuse it.
LIMITS = "--max-terminals 4 --max-nodes 6 --max-requirement 9 --max-length 9 --names plain"
# Slow solvers get a few fixed cases. One of them must pass, or the exit code would be 3.
FEW = "--exhaustive --max-requirement 2 --max-length 1"
# Each campaign must meet its bug, whichever cases are drawn.
CAMPAIGNS = {
    "infeasible": f"{LIMITS} --examples 100",
    "two-faults": f"{LIMITS} --examples 100",
    "timeout": f"{FEW} --max-terminals 3",
    "no-solution": f"{FEW} --max-terminals 4 --max-nodes 4",
    "fractional-counts": f"{LIMITS} --examples 15 --lengths fraction --existing",
    "strategy": "--examples 15",
}


def findings_with(pattern):
    """Parametrize a test by the findings that hold such a file."""
    chosen = {name: folder for name, folder in STORED.items() if any(folder.glob(pattern))}
    return pytest.mark.parametrize("folder", chosen.values(), ids=list(chosen))


each_finding = findings_with("finding.json")


def record(folder):
    return json.loads((folder / "finding.json").read_text())


def solver_flags(folder):
    """Return the flags of the saved replay command, which is `insp replay FOLDER FLAGS`."""
    return shlex.split(record(folder)["replay"])[3:]


def campaign(folder):
    """Return the flags for the cases of a campaign that meets this finding's bug."""
    data = record(folder)
    if folder.is_relative_to(LATEST):
        flags = CAMPAIGNS.get(folder.parent.name, f"{LIMITS} --examples 15")
        return f"{flags} {data['cases'] or ''}"
    if "planted" in data["solver"]["name"]:
        return "--max-terminals 4 --examples 200"
    if data["fault"] == "timeout":
        return CAMPAIGNS["timeout"]
    return "--max-terminals 4 --examples 10"


@pytest.mark.parametrize(
    ("commit", "faults"),
    [
        ("3a0732b", FIRST_FAULTS),
        ("f8796bd", FIRST_FAULTS),
        ("3ba014b", FIRST_FAULTS | LATER_FAULTS),
    ],
)
def test_every_kind_of_finding_is_stored(commit, faults):
    assert {record(folder)["fault"] for folder in RELEASES[commit].values()} == faults


def test_no_stored_file_names_a_place_on_the_machine_that_saved_it():
    kinds = {".json", ".txt", ".sh", ".py", ".lp"}
    files = [file for file in HERE.glob("stored*/**/*") if file.suffix in kinds]
    absolute = re.compile(rb"/(tmp|work|root|home)/")
    assert [file for file in files if absolute.search(file.read_bytes())] == []


@each_finding
def test_its_files_open_whole(folder):
    for name in ("original.json", "instance.json"):
        data = json.loads((folder / name).read_text())
        del data["format"]
        instance = insp.read_instance(folder / name)
        assert instance == Instance(**data)
    expected = insp.read_realization(folder / "expected.json", instance)
    assert check(instance, expected, fractional=record(folder)["solver"]["fractional"])


@findings_with("answer.json")
def test_its_answer_opens_whole(folder):
    data = json.loads((folder / "answer.json").read_text())
    instance = insp.read_instance(folder / "instance.json")
    answer = insp.read_realization(folder / "answer.json", instance)
    assert list(answer.links) == [(u, v, Fraction(count)) for u, v, count in data["links"]]
    assert answer.cost == data.get("cost")


def test_its_text_files_open_and_its_script_runs(here):
    [folder] = HERE.glob("stored/suboptimal-*")
    instance = insp.read_instance(folder / "input.txt")
    assert instance == Instance([(1, 2, 1)], [1, 2], [(1, 2, 2), (1, 2, 2)])
    assert insp.read_realization(folder / "output.txt", instance).links == (("1", "2", 2),) * 2
    shutil.copytree(folder, here / "tests/release/stored" / folder.name)
    done = subprocess.run(["sh", folder / "replay.sh"], capture_output=True, text=True)
    assert done.returncode == 1
    assert "still failing" in done.stdout


@pytest.mark.slow
@each_finding
def test_it_still_fails_with_the_solver_that_it_names(here, folder):
    done = run("replay --json", folder)
    [result] = done.json["results"]
    assert result["status"] == "still failing"
    assert result["fault"] == record(folder)["fault"]
    assert done.code == 1


@each_finding
def test_it_is_fixed_with_a_right_solver(here, folder):
    done = run("replay --solver auto --json", folder)
    [result] = done.json["results"]
    assert result["status"] == "fixed"
    assert done.code == 0


@pytest.mark.slow
@findings_with("test_*.py")
def test_the_test_that_it_holds_still_fails_with_its_fault(here, folder):
    [file] = folder.glob("test_*.py")
    pasted = runpy.run_path(str(file))[file.stem]
    with pytest.raises(AssertionError, match=record(folder)["fault"]):
        pasted()


@pytest.mark.slow
@pytest.mark.parametrize("folder", SHRUNK.values(), ids=list(SHRUNK))
def test_it_still_excuses_its_own_bug(here, folder):
    done = run(f"fuzz {campaign(folder)} --seed 1 --json --known", folder, *solver_flags(folder))
    assert done.code == 0, done.err
    [known] = done.json["known"]
    assert known["folder"] == str(folder)
    data = record(folder)
    assert known["fault"] == data["fault"]
    assert known["shrunk"] == data["shrunk"]
    assert len(known["needs"]) >= len(data.get("needs", []))
    assert len(known["also"]) >= len(data.get("also", []))


def test_one_that_was_never_shrunk_excuses_its_own_case_and_no_other(files):
    folder = RELEASES["3ba014b"]["unshrunk"]
    shutil.copy(folder / "instance.json", "star.json")  # what the strategy reads
    fuzz = "fuzz --examples 1 --seed 1 --shrink-time 0 --known"
    assert run(fuzz, folder, "--strategy", "mine.py:star", *solver_flags(folder)).code == 0
    assert run(fuzz, folder, "--examples", "5", *solver_flags(folder)).code == 1


def test_the_ratio_of_a_finding_holds_for_another_solver_too(files):
    folder = RELEASES["3ba014b"]["over-ratio"]
    assert run("replay --solver mine.py:twice", folder).code == 1
    assert run("replay --solver mine.py:twice --ratio 2", folder).code == 0


def test_the_worst_case_of_a_heuristic_opens_and_replays(here):
    [file] = LATEST.glob("worst-ratio/worst-ratio-*.json")
    data = json.loads(file.read_text())
    del data["format"]
    assert insp.read_instance(file) == Instance(**data)
    replay = "replay --solver tests.release.faulty_3ba014b:direct"
    assert run(f"{replay} --ratio inf", file).code == 0
    assert run(f"{replay} --ratio 3/2", file).code == 1


def test_a_folder_with_a_finding_and_a_worst_case_replays_the_finding(here):
    folder = RELEASES["3ba014b"]["over-ratio"]
    done = run("replay --json", folder.parent)
    assert [result["path"] for result in done.json["results"]] == [str(folder)]


@pytest.mark.slow
def test_a_campaign_runs_a_saved_finding_first(here):
    shutil.copytree(RELEASES["3ba014b"]["suboptimal"].parent, "saved")
    done = run("fuzz --examples 1 --seed 1 --out saved --json")
    assert done.code == 0
    assert done.json["replayed"] >= 1
