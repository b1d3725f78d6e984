"""Give a test's solver a replay command that works from the folder in which pytest was started."""

import os
import shlex
import sys
from collections.abc import Callable, Sequence
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

from insp.loading import locate, sources
from insp.loading.places import is_library
from insp.pytest_plugin import shards
from insp.targets.target import MILP, OURS, Target

# The options of pytest without which a test may not be found or imported, and their defaults.
_CARRIED = (
    ("-c", "inifilename", None),
    ("--rootdir", "rootdir", None),
    ("--import-mode", "importmode", "prepend"),
    ("--insp-known", "insp_known", None),
)


def replayable(
    target: Target,
    function: Callable[..., Any] | None,
    item: pytest.Item,
    first_path: Sequence[str],
) -> Target:
    """Return the target, with its function if it is one. ``first_path`` is pytest's at start."""
    start = item.config.invocation_params.dir
    rerun = _test_command(item, first_path)
    if function is not None:
        with chdir(start):  # its file is named from there
            target = target.with_function(function, shards.whole_test(item), rerun)
    elif Path.cwd() != start and target.label not in OURS + MILP:
        return replace(target, rerun=rerun)  # its name holds only in the folder the test went to
    if target.rerun or target.command is not None or target.name in OURS + MILP:
        return target
    return replace(target, import_path=_added_folders(target.name, item.config, first_path))


def _test_command(item: pytest.Item, first_path: Sequence[str]) -> str:
    """Return the command that runs this test alone, and so its saved findings."""
    config = item.config
    start = config.invocation_params.dir
    words = ["python", "-m", "pytest"] if str(start) in first_path else ["pytest"]
    name = shards.whole_test(item).partition("::")[2]
    words.append(f"{os.path.relpath(item.path, start)}::{name}")
    words.append(f"--insp-out={config.getoption('insp_out')}")
    if "[" in name:  # with shards, which the project's settings may ask for, no test has that id
        words.append("--insp-shards=1")
    for flag, key, default in _CARRIED:
        value = config.getoption(key, default)
        if value != default:
            words += [flag, str(value)]
    for setting in config.getoption("override_ini", None) or ():
        words += ["-o", setting]
    return shlex.join(words)


def _added_folders(solver: str, config: pytest.Config, first_path: Sequence[str]) -> str:
    """Return as a PYTHONPATH the folders that are searched for modules only under pytest."""
    start = config.invocation_params.dir
    added = [Path(entry).resolve() for entry in sys.path if entry not in first_path]
    # pytest adds the folder of every test. Only those that have supplied another module matter.
    supplied = {
        Path(source.file.removesuffix(source.imported_as))
        for source in sources.imported(()).values()
        if not Path(source.file).match("test_*.py") and Path(source.file).name != "conftest.py"
    }
    needed = [folder for folder in added if folder in supplied]
    file = locate(solver, start)
    found_anyway = {start.resolve()}
    if file and solver.rpartition(":")[0].endswith(".py"):
        found_anyway.add(file.parent)
    elif file and not is_library(file) and file.parent in added:  # it need not be imported yet
        needed.append(file.parent)
    folders = dict.fromkeys([*config.getini("pythonpath"), *needed])
    return os.pathsep.join(os.path.relpath(f, start) for f in folders if f not in found_anyway)
