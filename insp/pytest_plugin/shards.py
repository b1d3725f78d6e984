"""Split a test into shards. Those that are selected always run all of its cases between them."""

import pytest

_FIXTURE = "_insp_shard"
_SELECTED = pytest.StashKey[dict[str, list[int]]]()  # the numbers of each test's shards


def count(config: pytest.Config) -> int:
    """Return into how many shards a test is split, if pytest can parametrize it."""
    asked = config.getoption("insp_shards")
    if asked is not None and asked >= 1:
        return int(asked)
    return int(getattr(config, "workerinput", {}).get("workercount", 1))


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if _FIXTURE in metafunc.fixturenames and count(metafunc.config) > 1:
        numbers = range(1, count(metafunc.config) + 1)
        metafunc.parametrize(_FIXTURE, numbers, indirect=True, ids=[f"shard{i}" for i in numbers])


def number_of(item: pytest.Item) -> int | None:
    """Return the number in the shard's name, or None if the test is not split."""
    parameters: dict[str, int] = getattr(getattr(item, "callspec", None), "params", {})
    return parameters.get(_FIXTURE)


def whole_test(item: pytest.Item) -> str:
    """Return the id that the test has in a run without shards or groups."""
    name = item.name
    if number_of(item) is not None:
        function, _, parameters = name.partition("[")
        ids = parameters.removesuffix("]").split("-")
        if f"shard{number_of(item)}" in ids:  # another plugin may have renamed it
            ids.remove(f"shard{number_of(item)}")
        name = f"{function}[{'-'.join(ids)}]" if ids else function
    assert item.parent
    return f"{item.parent.nodeid}::{name}"


def _selected(session: pytest.Session) -> dict[str, list[int]]:
    """List the shards that -k, --lf and their like have left. Each worker of xdist has the same."""
    if _SELECTED not in session.stash:
        numbers: dict[str, set[int]] = {}
        for item in session.items:
            if number := number_of(item):
                numbers.setdefault(whole_test(item), set()).add(number)
        session.stash[_SELECTED] = {test: sorted(found) for test, found in numbers.items()}
    return session.stash[_SELECTED]


@pytest.fixture
def _insp_shard(request: pytest.FixtureRequest) -> tuple[int, int]:
    """Return which share of the cases this test runs, and of how many."""
    number = number_of(request.node)
    selected = _selected(request.session).get(whole_test(request.node), [])
    if number not in selected:
        return 1, 1
    return selected.index(number) + 1, len(selected)
