"""The pytest plugin: a test that takes the ``insp_fuzz`` fixture runs as one test for each shard.

Every pytest run imports this package, and a suite that does not use it must not notice. So until
the fixture is used it imports only what pytest has, and it asks nothing of pytest that 7.0 lacks.
"""

import os
import sys
from collections.abc import Callable

import pytest

from insp import own
from insp.pytest_plugin.collecting import pytest_ignore_collect
from insp.pytest_plugin.options import out_folder, pytest_addoption
from insp.pytest_plugin.reporting import USE, Reporter, Use
from insp.pytest_plugin.shards import _insp_shard, pytest_generate_tests

__all__ = [
    "_insp_shard",
    "insp_fuzz",
    "pytest_addoption",
    "pytest_configure",
    "pytest_generate_tests",
    "pytest_ignore_collect",
]

_FIRST_PATH = tuple(sys.path)  # before any conftest.py or test has added to it
_RUN = pytest.StashKey[str]()
_HAD_FOLDER = pytest.StashKey[bool]()


def pytest_configure(config: pytest.Config) -> None:
    config.stash[_HAD_FOLDER] = os.path.exists(out_folder(config))
    # All workers of xdist know this name of the run, so they agree on a seed without talking.
    worker = getattr(config, "workerinput", {})
    config.stash[_RUN] = worker.get("testrunuid") or os.urandom(8).hex()
    config.pluginmanager.register(Reporter(config), "insp-reporter")


@pytest.fixture
def insp_fuzz(request: pytest.FixtureRequest, _insp_shard: tuple[int, int]) -> Callable[..., None]:
    """Fuzz a solver: ``insp_fuzz(function)``, ``insp_fuzz("name")`` or ``insp_fuzz(command=...)``.

    The keyword arguments are the flags of ``insp fuzz``. The --insp options override the budget.
    """
    own.free_name("certify")
    from insp.pytest_plugin.running import Fuzzer

    stash = request.config.stash
    request.node.stash[USE] = Use()
    return Fuzzer(request.node, _insp_shard, stash[_RUN], stash[_HAD_FOLDER], _FIRST_PATH).fuzz
