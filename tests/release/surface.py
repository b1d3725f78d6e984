"""What users can rely on, as one fact a line. It reads only what is public.

At a release, `python -m tests.release.surface` adds what is new to released.txt.
Lines may be added to that file, and none may go.
"""

import contextlib
import csv
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import certify
import insp
import strategies
from tests.release import samples
from tests.release.running import run

RELEASED = Path(__file__).with_name("released.txt")
EMPTY = "--solver empty.py:solve --shrink-time 0"
SCENARIOS = [
    "solve star.json",
    "solve star.json --json --explain",
    "solve star.json --json --no-check",
    "solve beyond.json --json",
    "solve existing.json --method direct",
    "solve missing.json",
    "convert existing.json",
    "certify star.json right.json --json",
    "certify star.json malformed.json --json",
    "certify star.json fractional.json --json",
    "certify star.json infeasible.json --json",
    "certify star.json wrong-cost.json --json",
    "certify star.json suboptimal.json --json",
    "generate --examples 2 --out cases --json",
    "replay cases --json",
    "fuzz --examples 3 --seed 1 --json",
    "fuzz --time 0",
    "fuzz --solver direct --existing --examples 3 --seed 1",
    f"fuzz {EMPTY} --examples 1 --seed 1 --out found --json",
    f"fuzz {EMPTY} --examples 1 --seed 1 --known found --json",
    "replay found --json",
    "shrink star.json --json",
    f"shrink star.json {EMPTY} --out shrunk --json",
    "no-such-command",
]

# The scenarios below fix their cases, or use a solver that fails on nearly all, so that their keys
# do not depend on what is drawn. A line of released.txt names its scenario by the title.
STAR = "--strategy mine.py:star --examples 2 --seed 1"
TWICE = "--solver mine.py:twice"
CRASH = "--solver mine.py:crash --shrink-time 0"
SMALL = "--max-terminals 4 --max-nodes 6 --max-requirement 9 --examples 30 --seed 1"
TITLED = {
    "solve with a proof": "solve star.json --json --proof solved-proof.json",
    "solve with an explanation": "solve existing.json --json --explain",
    "certify with a tolerance": "certify star.json near.json --tolerance 1e-6 --json",
    "certify within a ratio": "certify star.json suboptimal.json --ratio 2 --json",
    "certify over a ratio": "certify star.json suboptimal.json --ratio 3/2 --json",
    "certify undecided": "certify beyond.json beyond-answer.json --json",
    "certify folders": "certify instances dear --json --csv table.csv --junit table.xml",
    "verify optimal": "verify star.json right.json proof.json --json",
    "verify rejected": "verify star.json infeasible.json cut.json --json",
    "verify unproved": "verify star.json right.json cut.json --json",
    "convert an answer": "convert star.json --answer wrong-cost.json",
    "fuzz with a finding": f"fuzz {TWICE} {SMALL} --out dearer --json --junit found.xml",
    "fuzz with a known bug": f"fuzz {TWICE} {SMALL} --known dearer --json --junit known.xml",
    "fuzz with a crash": f"fuzz {CRASH} {STAR} --out crashed --json",
    "fuzz with a ratio": f"fuzz {TWICE} {STAR} --ratio 2 --out ratio --json",
    "fuzz with declined cases": f"fuzz --solver mine.py:decline {STAR} --json",
    "fuzz with a child process": f"fuzz --solver mine.py:with_child {STAR} --json",
    "replay a finding": "replay dearer --json",
    "replay a fixed finding": "replay dearer --solver auto --json",
    "shrink a crash": f"shrink star.json {CRASH} --out small --json",
}
FINDINGS = {"a suboptimal finding": "dearer", "a crash's finding": "crashed"}
# The keys of these objects are data: reasons, theorems, traits and limits that the cases happen to
# have. Those of "coverage" are fixed, and listed once by SCENARIOS.
MAPS = {"coverage", "decided_by", "why_declined", "untried", "traits", "established", "without"}


def names():
    for package in (certify, strategies, insp):
        for name in package.__all__:
            item, title = getattr(package, name), f"{package.__name__}.{name}"
            yield f"{title} exists"
            if inspect.isclass(item):
                yield from _members(title, item)
            else:
                yield from _arguments(title, item)


def _members(title, kind):
    if issubclass(kind, BaseException):
        yield from (f"{title} is a {base.__name__}" for base in kind.__mro__[1:-2])
        return
    yield from _arguments(title, kind)
    for name in sorted({*vars(kind), *kind.__annotations__}):
        if not name.startswith("_"):
            yield f"{title}.{name} exists"
            if inspect.isroutine(member := getattr(kind, name, None)):
                yield from _arguments(f"{title}.{name}", member)


def _arguments(title, function):
    every = inspect.signature(function).parameters.values()
    parameters = [p for p in every if p.kind is not p.VAR_KEYWORD]  # no caller sees that name
    yield f"{title} requires ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for place, parameter in enumerate(parameters):
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{title} takes {parameter.name}{default}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{title} takes {parameter.name} in place {place}"


def flags():
    for command in re.findall(r"^    (\w+) ", run("--help").out, re.M):
        yield f"insp {command} exists"
        options = run(f"{command} --help").out
        for line in re.findall(r"^  (-.*?)(?:  |$)", options, re.M):
            for flag, choices in re.findall(r"(-[-\w]+)(?: \{(.*?)\})?", line):
                yield f"insp {command} {flag}"
                yield from (f"insp {command} {flag} {c}" for c in choices.split(",") if c)
    usage = subprocess.check_output([sys.executable, "-m", "pytest", "--help"], text=True)
    yield from (f"pytest {flag}" for flag in re.findall(r"^  (--insp-[-\w]+)", usage, re.M))


def results():
    """Yield exit codes and JSON keys. The samples must be in the working directory."""
    for line in SCENARIOS:
        done = run(line)
        yield f"insp {line}: exit {done.code}"
        if done.out.startswith("{"):
            yield from (f"insp {line}: {key}" for key in _keys(done.json))
    for file in sorted(Path("found").glob("*/*")):
        yield f"a finding has {_name(file)}"
        if file.suffix == ".json":
            yield from (f"{file.name}: {key}" for key in _keys(_load(file)))


def titled_results():
    """Yield the same for the titled scenarios, and what is in the files that they write."""
    for title, line in TITLED.items():
        done = run(line)
        yield f"{title}: exit {done.code}"
        yield from (f"{title}: {key}" for key in _keys(done.json, MAPS))
    for title, out in FINDINGS.items():
        for folder in Path(out).iterdir():
            yield from _finding(title, folder)
    yield from (f"a written proof: {key}" for key in _keys(_load("solved-proof.json")))
    yield from _columns("table.csv")
    for name in ("table.xml", "found.xml", "known.xml"):
        yield from _elements(name)


def _finding(title, folder):
    for file in sorted(folder.iterdir()):
        if file.name == "passing.json":  # only there if the search happened to meet such cases
            continue
        yield f"{title} has {_name(file)}"
        if file.suffix == ".json":
            yield from (f"{title}, {file.name}: {key}" for key in _keys(_load(file), MAPS))


def _name(file):
    """Return the file's name as the docs give it. That of a test holds a digest."""
    if file.match("test_*.py"):
        return "test_*.py"
    return file.name


def _load(file):
    return json.loads(Path(file).read_text())


def _keys(value, maps=(), path=""):
    """Yield the path of every key, but for the keys inside the objects that `maps` names."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            if key not in maps:
                yield from _keys(item, maps, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, maps, f"{path}[]")


def _columns(name):
    header = next(csv.reader(Path(name).read_text().splitlines()))
    for place, column in enumerate(header):
        yield f"{name}: {column} in place {place}"


def _elements(name):
    for element in ElementTree.parse(name).iter():
        yield f"{name}: <{element.tag}>"
        yield from (f"{name}: <{element.tag} {key}>" for key in element.attrib)


def facts():
    """Return every fact once. It writes into the working directory."""
    samples.write(Path())
    return list(dict.fromkeys([*names(), *flags(), *results(), *titled_results()]))


if __name__ == "__main__":
    released = RELEASED.read_text().splitlines()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        lines = dict.fromkeys([*released, *facts()])
    RELEASED.write_text("\n".join(lines) + "\n")
