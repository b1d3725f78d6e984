import pytest

from tests.release import samples

# A finding holds a test that fails until its solver is fixed. test_findings.py runs those.
collect_ignore = ["stored-3ba014b"]


@pytest.fixture
def files(here):
    """Return a working directory that holds the sample instances, answers and solvers."""
    samples.write(here)
    return here
