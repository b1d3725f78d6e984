"""Workers that die cost a repeat, and never hang the command."""

import os
import signal
from pathlib import Path

import pytest

from insp import workers

pytestmark = pytest.mark.slow


def shout(word):
    if word == "raises":
        raise ValueError(word)
    if word == "always" or (word == "once" and not Path(word).exists()):
        Path(word).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return word.upper()


def test_work_is_repeated_once_and_the_rest_is_done(here):
    repeated = []
    results = dict(workers.each(shout, ["a", "once", "always", "b"], 2, repeated.append))
    assert results == {0: "A", 1: "ONCE", 2: None, 3: "B"}
    assert sorted(repeated) == ["always", "once"]


def test_an_error_reaches_the_caller(here):
    with pytest.raises(ValueError, match="raises"):
        list(workers.each(shout, ["raises"], 2, print))
