"""The kernel as a program: it reads the JSON formats as insp does, and stands alone."""

import ast
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest

import insp
from certify import Instance, InvalidInput, Realization, kernel
from certify.tree_question import problem_of
from insp.formats import jsonio
from tests.reference import HARD, HARD_OPTIMUM, STAR, STAR_OPTIMUM

SOURCE = Path(kernel.__file__)


def files(folder, instance, answer, fractional=False):
    paths = [str(folder / name) for name in ("instance.json", "answer.json", "proof.json")]
    items = instance, answer, insp.prove(instance, answer, fractional=fractional)
    for path, item in zip(paths, items, strict=True):
        insp.write(path, item)
    return paths


@pytest.fixture
def optimal(tmp_path):
    return files(tmp_path, STAR, Realization(STAR_OPTIMUM, 11))


def test_the_exit_code_is_the_verdict(tmp_path, optimal, capsys):
    assert kernel.main(optimal) == 0
    assert capsys.readouterr().out == "proved: optimal, for whole counts\n"
    assert kernel.main(files(tmp_path, STAR, Realization([]), fractional=True)) == 1
    assert capsys.readouterr().out == "proved: infeasible, for fractional counts\n"


@pytest.mark.parametrize(
    ("flags", "code"), [(["--no-fractional"], 0), (["--fractional"], 3), (["--fast"], 2)]
)
def test_a_flag_says_which_counts_are_meant(optimal, flags, code):
    assert kernel.main([*optimal, *flags]) == code


@pytest.mark.parametrize("place", range(3))
def test_a_missing_file_is_unreadable(optimal, place, capsys):
    Path(optimal[place]).unlink()
    assert kernel.main(optimal) == 2
    assert capsys.readouterr().err.startswith(optimal[place])
    assert kernel.main(optimal[:place]) == 2


@pytest.mark.parametrize(
    "damage",
    [b"", b"{", b"null", b"[]", b"\xff\xfe\xfd", b"[" * 100_000, b"9" * 100_000, b"1e999999999"],
    ids=lambda damage: repr(damage[:9]),
)
def test_a_damaged_proof_does_not_hold(optimal, damage):
    Path(optimal[2]).write_bytes(damage)
    assert kernel.main(optimal) == 3


def read_by(reader, tmp_path, text):
    (path := tmp_path / "file.json").write_text(text, "utf-8")
    return reader(str(path))


@pytest.mark.parametrize(
    "text",
    [
        '{"tree": [["a", "x", 1], ["x", "b", 2.5], ["x", "c", "7/3"]]}',
        '{"tree": [["a", "x", 1e2], ["x", "b", 0]], "requirements": [["x", "b", 3.0]]}',
        '{"tree": [["a", "x", 1], ["x", "b", 0]], "requirements": [["b", "x", "12/4"]]}',
        '{"tree": [[1, "2", 1], [2, 3, 1]], "terminals": [2, "1"], "existing": [[1, 2, 0]]}',
        '{"tree": [["a", "b", 1]], "terminals": null, "existing": null}',
        '{"tree": [["a", "b", 1]], "terminals": []}',
        '{"tree": [[-0, 1, 1], [0, "-0", 1]]}',
        '{"format": "insp-instance/1", "tree": [], "terminals": ["a"]}',
        jsonio.write(Instance(STAR.tree, None, STAR.requirements, [("a", "b", 1)])),
        '\ufeff{"tree": [["\u00e9", "b", 1' + "0" * 1500 + ".1]]}",
    ],
    ids=lambda text: text[:70],
)
def test_an_instance_is_read_as_insp_reads_it(tmp_path, text):
    text = text if "requirements" in text else text[:-1] + ', "requirements": []}'
    ours = read_by(kernel.read_instance, tmp_path, text)
    theirs = problem_of(jsonio.instance_from(jsonio.loads(text.lstrip("\ufeff"))))
    assert vars(ours) == vars(theirs)


EDGES = '"tree": [["a", "x", 1], ["x", "b", 1]]'


@pytest.mark.parametrize(
    "text",
    [
        '"tree": [["a", "b", 1], ["b", "a", 1]]',
        '"tree": [["a", "b", 1], ["c", "d", 1]]',
        '"tree": [["a", "b", 1], ["b", "a", 1], ["c", "d", 1]]',
        '"tree": [["a", "b", -0.5]]',
        '"tree": [["a", "b", true]]',
        '"tree": [["a", null, 1]]',
        '"tree": [["a", "b", NaN]]',
        '"tree": [["a", "b", "1/0"]]',
        '"tree": [["a", "b", "1/"]]',
        '"tree": [["a", "b", 1e999999999]]',
        '"tree": [["a", "b", 1e-999999999]]',
        '"tree": ["ab1"]',
        '"tree": {}',
        EDGES + ', "terminals": ["a", "z"]',
        EDGES + ', "terminals": "ab"',
        EDGES + ', "requirement": [["a", "b", 1]]',
        EDGES + ', "requirements": [["a", "b", 1]], "requirements": []',
        EDGES + ', "requirements": [["a", "a", 1]]',
        EDGES + ', "requirements": [["a", "b", 1.5]]',
        EDGES + ', "requirements": [["a", "b", -1]]',
        EDGES + ', "requirements": [["a", "x", 1]], "terminals": ["a", "b"]',
        EDGES + ', "existing": [["x", "a", 1]]',
        EDGES + ', "existing": [["a", "b", -1]]',
        EDGES + ', "format": "insp-instance/2"',
    ],
)
def test_what_insp_refuses_the_kernel_refuses(tmp_path, optimal, text):
    text += "" if "requirements" in text else ', "requirements": []'
    Path(optimal[0]).write_text(f"{{{text}}}")
    with pytest.raises(InvalidInput):
        jsonio.instance_from(jsonio.loads(f"{{{text}}}"))
    assert kernel.main(optimal) == 2


@pytest.mark.parametrize(
    ("cost", "value", "rounded"),
    [
        ("null", None, False),
        ("0", 0, False),
        ("7", 7, False),
        ('"-7/2"', Fraction(-7, 2), False),
        ("7.0", 7, True),
        ("7e0", 7, True),
        ("7E1", 70, True),
        ("1" + "0" * 19_000, 10**19_000, False),
    ],
    ids=lambda item: item[:9] if isinstance(item, str) else "",
)
def test_a_cost_counts_as_rounded_if_it_is_written_so(tmp_path, cost, value, rounded):
    text = f'{{"links": [["a", 1, -0.1]], "note": 1, "cost": {cost}}}'
    links = [("a", "1", Fraction(-1, 10))]
    read = partial(kernel.read_answer, problem=problem_of(STAR))
    assert read_by(read, tmp_path, text) == (links, value, rounded)


def test_a_tree_alone_is_not_taken_to_require_nothing(tmp_path):
    paths = files(tmp_path, Instance(STAR.tree), Realization([]))
    Path(paths[0]).write_text(json.dumps({"tree": STAR.tree}))
    assert kernel.main(paths) == 2


def test_a_complaint_that_cannot_be_printed_keeps_its_exit_code(optimal, monkeypatch):
    monkeypatch.setattr(sys, "stderr", Mock(write=Mock(side_effect=OSError)))
    assert kernel.main([*optimal, "--fractional"]) == 3


def test_it_needs_only_the_standard_library():
    source = SOURCE.read_text()
    nodes = list(ast.walk(ast.parse(source)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert {name.partition(".")[0] for name in modules} <= sys.stdlib_module_names


@pytest.mark.parametrize("lone", [True, False])
def test_it_runs_in_its_folder_and_as_a_lone_copy(tmp_path, lone):
    program = shutil.copy(SOURCE, tmp_path) if lone else SOURCE
    paths = files(tmp_path, HARD, HARD_OPTIMUM)
    assert json.loads(Path(paths[2]).read_text())["bound"] != "closed-form"
    assert subprocess.run([sys.executable, "-S", program, *paths], cwd=tmp_path).returncode == 0
    insp.write(paths[0], Instance(HARD.tree, HARD.terminals, HARD.requirements[2:]))
    assert subprocess.run([sys.executable, "-S", program, *paths], cwd=tmp_path).returncode == 3
