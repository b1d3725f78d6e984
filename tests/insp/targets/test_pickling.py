"""A function reaches its process even if only pytest can import its module."""

import json
import pickle
import subprocess
import sys

import pytest

from insp.targets.pickling import came_through_hook
from insp.targets.target import Target


def solve(instance):
    return "from the test"


@pytest.fixture
def rewritten(pytestconfig):
    if pytestconfig.getoption("assertmode") != "rewrite":
        pytest.skip("pytest installs its import hook only to rewrite assertions")


def test_a_tests_function_is_sent_as_code(rewritten, tmp_path):
    pickled = Target().with_function(solve, "test", "rerun").pickled
    assert solve.__code__.co_code in pickled
    call = "import pickle, sys; print(pickle.load(sys.stdin.buffer)(None))"
    done = subprocess.run(
        [sys.executable, "-c", call], input=pickled, cwd=tmp_path, capture_output=True
    )
    assert done.stdout == b"from the test\n"


def test_a_test_outside_the_project_is_named_by_its_file(rewritten, here):
    name = Target().with_function(solve, "test", "rerun").name
    assert name.endswith("/test_pickling.py:solve")


def test_a_librarys_function_is_sent_and_named_by_its_module(here):
    target = Target().with_function(json.loads, "test", "rerun")
    assert target.name == "json:loads"
    assert pickle.loads(target.pickled) is json.loads


@pytest.mark.parametrize("name", ["sys", "os", "json", "no such module"])
def test_what_python_imports_itself_has_not_come_through_a_hook(name):
    assert not came_through_hook(sys.modules.get(name))
