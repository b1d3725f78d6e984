"""A campaign's cases come from Hypothesis, and depend on the seed and the limits alone."""

import ast
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.errors import Flaky

from certify import Instance
from insp.cases import batches
from insp.cases.drawing import run_strategy
from strategies.limits import Limits

FEW = Limits(max_terminals=5)


def cases(examples, seed=1):
    batches._blocks.cache_clear()
    batches._own_case.cache_clear()
    return [case for batch in batches.drawn(FEW, seed, examples) for case in batch.instances()]


@pytest.mark.parametrize("shorter", [1, 23, 100, 137])
def test_a_longer_campaign_begins_with_the_cases_of_a_shorter_one(shorter):
    assert cases(250)[:shorter] == cases(shorter)


def test_cases_are_distinct_and_begin_with_the_simplest():
    drawn = cases(600)
    assert drawn[0] == Instance([("n0", "t0", 1), ("n0", "t1", 1)], None, [("t0", "t1", 2)])
    assert len(set(drawn)) > 590
    assert drawn[1:] != cases(600, seed=2)[1:]


def test_every_batch_lies_within_one_round():
    for batch in batches.drawn(FEW, 0, 3000):
        assert batch.start // batches.ROUND == (batch.start + batch.size - 1) // batches.ROUND


def test_the_users_profile_changes_nothing(request):
    before = cases(30)
    odd = {"max_examples": 1, "phases": [Phase.explicit], "derandomize": True, "deadline": 0.001}
    settings.register_profile("odd", **odd, suppress_health_check=[HealthCheck.too_slow])
    request.addfinalizer(lambda: settings.load_profile("insp"))
    settings.load_profile("odd")
    assert cases(30) == before


def test_nor_does_the_environment_and_no_folder_is_left(here, monkeypatch):
    def generated():
        line = [sys.executable, "-m", "insp", "generate", "--seed", "1", "--examples", "20"]
        return subprocess.run(line, capture_output=True, check=True).stdout

    before = generated()
    monkeypatch.setenv("HYPOTHESIS_EXPERIMENTAL_OBSERVABILITY", "1")
    monkeypatch.setenv("CI", "true")
    assert generated() == before
    assert list(here.iterdir()) == []


def test_nor_does_a_constant_in_a_module_that_is_imported(here):
    (here / "constants.py").write_text(repr([b"x" * size for size in range(1, 80)]))

    def generated(imports):
        run = "from insp.cli import main; main('generate --seed 1 --examples 99'.split())"
        line = [sys.executable, "-c", f"import {imports}; {run}"]
        return subprocess.run(line, capture_output=True, check=True).stdout

    assert generated("constants") == generated("os")


def test_any_strategy_is_run_and_shrunk():
    failing = []

    def fails(instance):
        failing.extend([instance] if instance.tree[0][2] > 70 else [])
        return instance.tree[0][2] > 70

    run_strategy(st.integers(0, 10**6).map(lambda n: Instance([("a", "b", n)])), 0, 50, fails)
    assert failing[-1].tree == (("a", "b", 71),)


def test_no_private_name_of_another_library_is_imported(root):
    files = [
        file for name in ("certify", "strategies", "insp") for file in root.glob(f"{name}/**/*.py")
    ]
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    imports = [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    names = {
        f"{getattr(node, 'module', '')}.{name.name}" for node in imports for name in node.names
    }
    foreign = {name for name in names if not name.startswith(("insp", "__future__", "_typeshed"))}
    assert [name for name in foreign if ".internal" in name or "._" in f".{name}"] == []


def raising_once(error):
    calls = iter(range(10**6))

    def build(count):
        if next(calls) == 5:
            raise error
        return Instance([("a", "b", count)])

    return st.integers(0).map(build)


@pytest.mark.parametrize("error", [SystemExit(1), pytest.fail.Exception("Timeout")])
def test_an_interruption_while_drawing_is_not_lost(error):
    with pytest.raises(type(error)):
        run_strategy(raising_once(error), 0, 20, lambda case: False)


def test_nor_is_an_error_that_a_strategy_makes_only_once():
    with pytest.raises(Flaky):
        run_strategy(raising_once(ValueError()), 0, 20, lambda case: False)
