"""A suite that does not use the plugins runs as it does without them."""

import json
import shutil
import sys

import pytest

OBSERVER = """
import builtins, json, os, signal, sys, warnings
import certify, strategies
from hypothesis import given, strategies as st

@given(st.from_type(bool))
def test_theirs(flag):
    assert certify.MINE == strategies.MINE

def test_observe(request):
    state = {
        "modules": [name for name in sorted(sys.modules) if name.split(".")[0] != "insp"],
        "finders": [getattr(f, "__name__", type(f).__name__) for f in sys.meta_path],
        "path": sys.path,
        "import": repr(builtins.__import__),
        "signals": [str(signal.getsignal(n)) for n in (signal.SIGINT, signal.SIGTERM)],
        "filters": len(warnings.filters),
        "environment": sorted(os.environ.keys() - {"HYPOTHESIS_NO_PLUGINS"}),
        "fixtures": request.fixturenames,
        "files": sorted(set(os.listdir()) - {".hypothesis", "__pycache__"}),
    }
    print("\\nstate", json.dumps(state))
"""
WITHOUT_POSIX = """
import sys, pytest
sys.modules.update(fcntl=None, resource=None)
sys.exit(pytest.main(["-qs", "-p", "no:cacheprovider", "-p", "no:xdist", *sys.argv[1:]]))
"""
GENERATED = "test_infeasible_e8aa.py"
USERS = "def test_mine():\n    pass\n"


@pytest.mark.slow
def test_the_process_is_the_same_with_and_without_the_plugins(pytester, monkeypatch):
    pytester.makepyfile(certify="MINE = 1", strategies="MINE = 1", test_observer=OBSERVER)

    def observe(*flags):
        result = pytester.run(sys.executable, "-c", WITHOUT_POSIX, *flags)
        result.assert_outcomes(passed=2)
        [state] = [line for line in result.outlines if line.startswith("state")]
        return json.loads(state.removeprefix("state")), len(result.outlines), result.errlines

    with_plugins = observe()
    monkeypatch.setenv("HYPOTHESIS_NO_PLUGINS", "1")
    assert with_plugins == observe("-p", "no:insp")


@pytest.fixture
def collected(pytester):
    def collect(*words):
        items, _ = pytester.inline_genitems("--import-mode=importlib", *words)
        return sorted(item.path.name for item in items)

    return collect


@pytest.fixture
def copy_finding(pytester, root):
    saved = root / "tests/release/stored-3ba014b/findings/infeasible/infeasible-e8aa"
    return lambda place: shutil.copytree(saved, pytester.path / place)


@pytest.mark.parametrize("text", [b'{"severity": "high"}', b"[]", b"", b"\xff{"])
def test_an_unrelated_finding_json_hides_nothing(copy_finding, collected, text):
    folder = copy_finding("infeasible-e8aa")
    (folder / "finding.json").write_bytes(text)
    assert collected() == [GENERATED]


@pytest.mark.parametrize("name", ["infeasible-e8aa", "scanner"])
def test_of_a_real_finding_only_the_generated_test_is_left_out(copy_finding, collected, name):
    folder = copy_finding(f"tests/{name}")
    (folder / "test_scanner.py").write_text(USERS)
    shutil.copy(folder / GENERATED, folder / "test_pasted.py")
    assert collected() == ["test_pasted.py", "test_scanner.py"]


def test_a_generated_test_runs_if_it_or_its_finding_is_named(copy_finding, collected):
    folder = copy_finding("found/infeasible-e8aa")
    assert collected("found") == []
    assert collected("found/infeasible-e8aa") == [GENERATED]
    assert collected(folder / GENERATED) == [GENERATED]


def test_a_fixture_of_the_same_name_is_not_split(pytester, collected):
    own = "import pytest\n@pytest.fixture\ndef insp_fuzz(): pass\ndef test_it(insp_fuzz): pass"
    pytester.makepyfile(test_own=own)
    assert collected("--insp-shards=3") == ["test_own.py"]
