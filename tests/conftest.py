import compileall
import json
import os
import shlex
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from insp.cli import main
from insp.shrinking.budget import Budget

pytest_plugins = ["pytester"]

settings.register_profile(
    "insp",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("INSP_TEST_EXAMPLES", 100)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("insp")

ROOT = Path(__file__).parent.parent


def pytest_sessionstart(session):
    """Tests start hundreds of processes. With PYTHONDONTWRITEBYTECODE, each would compile insp."""
    if not hasattr(session.config, "workerinput"):
        for package in ("certify", "strategies", "insp", "benchmarks"):
            compileall.compile_dir(ROOT / package, quiet=2)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working directory, from which the planted bugs can be imported."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


@pytest.fixture
def small_budget():
    """Shrinking gives up sooner on a case that no pass can reduce, which is most of its time."""
    return Budget(wander_steps=300, neighbours=60)


@pytest.fixture
def cli(here, capsys, small_budget):
    """Run a command line in this process."""

    def run(line, *words):
        try:
            code = main([*shlex.split(line), *map(str, words)], small_budget)
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        data = json.loads(out) if "--json" in line and out else None
        return SimpleNamespace(code=code, out=out, err=err, json=data)

    return run


@pytest.fixture
def eventually():
    def wait(condition):
        deadline = time.monotonic() + 90
        while not (value := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)
        return value

    return wait
