"""The examples in the README and the manual are run, and must print what they show."""

import doctest
import json
import re
import shutil
import subprocess
from pathlib import Path
from subprocess import PIPE, STDOUT

import pytest
import yaml

import certify
import insp
import strategies
from certify import kernel
from insp.formats import jsonio

ROOT = Path(__file__).parent.parent
PAGES = {page.name: page for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])}
FAILING = r"(?m)^(proved: )?rejected|^found|^1 failed|^\(Pdb\)|  infeasible  "


def blocks(language):
    return [
        pytest.param(block, id=f"{name}-{i}")
        for name, page in PAGES.items()
        for i, block in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S))
        if name != "tutorial.md"
    ]


@pytest.fixture
def clone(here):
    shutil.copytree(ROOT / "examples", here / "examples")
    (here / "certify").mkdir()
    shutil.copy(ROOT / "certify/kernel.py", here / "certify")
    return here


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("console"))
def test_commands(clone, block):
    run_commands(block)


def run_commands(block):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$).*\n)*)", block, re.M):
        if not shutil.which(program := command.split()[0]):
            pytest.skip(f"needs {program}")
        typed = "".join(re.findall(r"^\(Pdb\) (.*\n)", shown, re.M))
        done = subprocess.run(
            command, input=typed, shell=True, stdout=PIPE, stderr=STDOUT, text=True
        )
        code = 3 if shown.startswith("undecided") else int(bool(re.search(FAILING, shown)))
        assert done.returncode == code, done.stdout
        shown = re.sub(r"(?m)^\(Pdb\) .*\n", "(Pdb) ", shown)
        assert not shown or shows(shown, done.stdout), done.stdout


@pytest.mark.slow
def test_the_tutorial_from_top_to_bottom(here):
    text = PAGES["tutorial.md"].read_text()
    for name, kind, block in re.findall(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", text, re.S):
        if kind == "python":
            (here / name).write_text(block)
        elif kind == "diff":
            old, new = (line[1:] for line in block.splitlines())
            (here / name).write_text((here / name).read_text().replace(old, new))
        else:
            run_commands(block)
    assert (here / "test_fuzz.py").exists()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_workflow_publishes_a_finding_and_passes_after_the_fix(here, monkeypatch):
    workflow = yaml.safe_load((ROOT / "examples/workflow.yml").read_text())
    steps = workflow["jobs"]["fuzz"]["steps"]
    script = "\n".join(step["run"] for step in steps if step.get("name") in ("Build", "Fuzz"))
    for key, value in (workflow["env"] | {"SEARCH": "0.5"}).items():
        monkeypatch.setenv(key, value)
    monkeypatch.setenv("FLAGS", workflow["env"]["FLAGS"] + " --shrink-time 0")
    (here / "solver.c").write_text('#include <stdio.h>\nint main() { puts("l 1 2 2"); }')
    assert subprocess.run(["bash", "-e", "-c", script]).returncode == 1
    assert all((here / name).exists() for name in steps[-1]["with"]["path"].split())
    shutil.copy(ROOT / "examples/solver.c", here)
    assert subprocess.run(["bash", "-e", "-c", script]).returncode == 0


def test_our_own_workflow_runs_the_whole_check():
    workflow = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())
    assert workflow["jobs"]["check"]["steps"][-1] == {"run": ".ci/run"}


def test_the_changelog_begins_with_this_version():
    assert re.search(r"^## (\d.*)", PAGES["CHANGELOG.md"].read_text(), re.M)[1] == insp.__version__


def shows(shown, printed):
    """Every character counts, in order. Only "..." stands for what is left out."""
    return doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)


def test_a_changed_figure_is_noticed():
    assert shows("cost 7\n...\n", "cost 7\nand more\n")
    assert not shows("cost 7\n...\n", "cost 71\nand more\n")


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("python"))
def test_python(clone, block):
    (clone / "test_it.py").write_text(block)
    runner = "pytest" if "def test_" in block else "python"
    done = subprocess.run([runner, "test_it.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_json_examples_belong_together():
    instance, answer = (jsonio.loads(block.values[0]) for block in blocks("json"))
    assert certify.check(jsonio.instance_from(instance), jsonio.realization_from(answer))


def test_the_examples_of_proofs_hold():
    text, bound = re.findall(r"```text\n(.*?)```", PAGES["proofs.md"].read_text(), re.S)
    instance = insp.uniform_instance("abc", [("a", "b", 2), ("b", "c", 2)])
    triangle = certify.Realization([("a", "b", 1), ("b", "c", 1), ("a", "c", 1)])
    assert certify.verify(instance, triangle, json.loads(text))
    threes = kernel.Problem([("x", t, 1) for t in "abc"], "abc", [("a", "b", 3), ("b", "c", 3)], [])
    kernel.check_branches(threes, 10, False, json.loads(bound))


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#\s]+)#?([^)]*)\)", PAGES[name].read_text()):
        file = PAGES[name].parent / target
        assert file.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text().lower(), re.M)
            assert anchor.replace("-", " ") in titles


def test_every_public_name_is_documented():
    names = {*certify.__all__, *strategies.__all__, *insp.__all__}
    assert names <= set(re.findall(r"`(\w+)", PAGES["api.md"].read_text()))
