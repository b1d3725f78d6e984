"""The rules of docs/architecture.md that import-linter cannot hold."""

import ast
from dataclasses import replace
from pathlib import Path

import insp
from certify import Instance, Realization, check, tree_question

ROOT = Path(__file__).parent.parent
REPORT_FIELDS = {"verdict", "lower_bound", "ilp_optimum", "witness", "checks"}


def test_no_report_is_made_or_patched_outside_certify():
    files = [*ROOT.glob("insp/**/*.py"), *ROOT.glob("strategies/*.py")]
    calls = [
        (file.name, ast.unparse(node.func).rpartition(".")[2], {k.arg for k in node.keywords})
        for file in files
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Call)
    ]
    assert any(name == "check" for _, name, _ in calls)
    assert [call for call in calls if call[1] in ("Report", "Check")] == []
    assert [call for call in calls if call[1] == "replace" and call[2] & REPORT_FIELDS] == []


def test_a_new_theorem_is_one_function_in_a_list(monkeypatch):
    def prove(facts, closed_form):
        return replace(closed_form, value=5, attained=True, grounds="decree")

    monkeypatch.setattr(tree_question, "THEOREMS", (*tree_question.THEOREMS, prove))
    tree = [("c", "a", 1), ("a", "b", 5), ("b", "d", 1)]
    instance = Instance(tree, list("abcd"), [("a", "b", 2)], existing=[("a", "b", 1)])
    report = check(instance, Realization([("a", "b", 2)]), ilp=False)
    assert report.fault == "suboptimal"
    assert report.checks[3].detail == "the optimum is 5 by decree"


def test_a_theorem_without_a_construction_does_not_break_solving(monkeypatch):
    def prove(facts, closed_form):
        return replace(closed_form, value=19, attained=True, grounds="decree")

    monkeypatch.setattr(tree_question, "THEOREMS", (prove,))
    arms = {"a": 1, "b": 2, "c": 3, "d": 4}
    assert insp.solve(insp.node_cost_instance(arms, [("c", "d", 3)], [("a", "c", 1)])).cost == 19


def test_the_page_names_every_folder_and_nothing_that_is_gone():
    page = (ROOT / "docs/architecture.md").read_text()
    packages = [init.parent.relative_to(ROOT) for init in ROOT.glob("[ci]*/**/__init__.py")]
    assert [folder for folder in packages if f"{folder.name}/" not in page] == []
    named = {word for word in page.split("`")[1::2] if word.endswith(".py") and "NAME" not in word}
    assert [
        name
        for name in named
        if not any(ROOT.glob(f"[cist]*/**/{name}")) and not (ROOT / name).exists()
    ] == []
