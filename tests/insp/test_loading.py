"""A solver is found whatever its file, folder or package is called."""

import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from certify import Instance
from insp import own
from insp.targets.judge import Judge
from insp.targets.target import Target

EDGE = Instance([("a", "b", 1)], None, [("a", "b", 2)])
TWO = "COUNT = 2"


def solver(imports):
    """It imports only when it is called, so that a wrong import would be a crash."""
    return f"def solve(instance):\n    {imports}\n    return [('a', 'b', COUNT)]"


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "imports", "others"),
    [
        ("ns/deep/s.py", "from ..two import COUNT", ["ns/two.py"]),
        ("v1.2 [b]/my.solver.py", "from .two import COUNT", ["v1.2 [b]/two.py"]),
        ("json.s", "from json.two import COUNT", ["json/two.py", "json/__init__.py"]),
        slow("src/ns/s.py", "from ns.two import COUNT", ["src/ns/two.py"]),
        slow("scripts/s.py", "from two import COUNT", ["scripts/two.py"]),
        slow("p.q/s.py", "from .two import COUNT", ["p.q/two.py", "p.q/__init__.py"]),
        slow("pkg/__init__.py", "from pkg.two import COUNT", ["pkg/two.py"]),
        slow("insp/s.py", "from .two import COUNT", ["insp/two.py", "insp/__init__.py"]),
        slow("time/s.py", "from .two import COUNT", ["time/two.py", "time/__init__.py"]),
        slow("random", "import networkx, random; COUNT = random.randint(2, 2)", []),
        slow("s", "import networkx; from heapq import COUNT", ["heapq.py"]),
        slow("strategies.s", "from strategies.names import COUNT", ["strategies/names.py"]),
        slow(
            "s", "from certify import Instance; from certify.two import COUNT", ["certify/two.py"]
        ),
        slow(
            "sub/s.py",
            "from certify.report import COUNT",
            ["sub/certify/report.py", "sub/certify/__init__.py"],
        ),
    ],
)
def test_a_solver_gets_what_its_imports_mean(here, name, imports, others):
    file = name if name.endswith(".py") else name.replace(".", "/") + ".py"
    write(dict.fromkeys(others, TWO) | {file: solver(imports)})
    with closing((judge := Judge(Target(f"{name}:solve"))).runner):
        found = judge.run_once(EDGE, quick=True, traced=True)
        traced = judge.take_coverage().arcs
    assert found.message.startswith("feasible"), found.run.errors
    assert str(here / file) in traced


@pytest.mark.slow
def test_a_strategy_may_lie_in_a_projects_own_strategies(here):
    strategy = (
        "from hypothesis.strategies import just\nfrom insp.certify import Instance\n"
        "from strategies.names import COUNT\n"
        "cases = just(Instance([('a', 'b', 1)], None, [('a', 'b', COUNT)]))"
    )
    write({"strategies/__init__.py": "", "strategies/names.py": TWO, "random.py": "1 / 0"})
    write({"strategies/mine.py": strategy})
    line = "insp fuzz --strategy strategies.mine:cases --examples 2 --jobs 2"
    done = subprocess.run(line.split(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_a_clone_beside_the_installed_insp_is_no_projects_own(here):
    for package in ("insp", *own.PACKAGES):
        shutil.copytree(own.HOME / package, package)
    mine = (
        "import certify, insp, strategies\n"
        "cases = strategies.instances(max_terminals=4)\n"
        "def solve(instance):\n"
        "    assert isinstance(instance, certify.Instance)\n"
        "    return certify.Realization(insp.solve(instance).links)"
    )
    write({"mine.py": mine})
    line = "insp fuzz --solver mine.py:solve --strategy mine.py:cases --examples 5"
    done = subprocess.run(line.split(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
