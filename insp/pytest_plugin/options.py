"""The --insp options, and which of them were given."""

from argparse import Action, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pytest

EXAMPLES = 1000
_GIVEN = "insp_given"  # pairs of an option and its value, as plain data that xdist can send


class _Recorded(Action):
    """Stores the value as usual, and also lists it, so that one without effect can be named."""

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, value: Any, flag: str | None = None
    ) -> None:
        setattr(namespace, self.dest, value)
        earlier = getattr(namespace, _GIVEN, ())
        setattr(namespace, _GIVEN, (*earlier, (flag, value)))


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("insp", "fuzzing network synthesis solvers")

    def add(flag: str, kind: type, metavar: str, text: str, default: str | None = None) -> None:
        group.addoption(
            flag, action=_Recorded, type=kind, metavar=metavar, help=text, default=default
        )

    add("--insp-examples", int, "N", f"cases for each test ({EXAMPLES})")
    add("--insp-time", float, "SECONDS", "search time for each shard")
    add("--insp-seed", int, "N", "repeat a run (default: a new seed)")
    add("--insp-shards", int, "N", "shards for each test (default: the workers)")
    add("--insp-out", str, "DIR", "where findings are saved", "insp-findings")
    add("--insp-known", str, "DIR", "findings that do not fail a test")


def out_folder(config: pytest.Config) -> Path:
    return config.invocation_params.dir / str(config.getoption("insp_out"))


def without_effect(config: pytest.Config, was_called: bool) -> list[str]:
    """Return a note for each option that has changed nothing in this run."""
    given = getattr(config.option, _GIVEN, ())
    last = dict(given)
    if last and not was_called:
        return [f"no test called insp_fuzz, so {', '.join(last)} had no effect"]
    notes = [
        f"{flag}={value} had no effect, as {flag}={last[flag]} came after it"
        for flag, value in given
        if str(value) != str(last[flag])
    ]
    if last.get("--insp-shards", 1) < 1:
        notes.append(f"--insp-shards={last['--insp-shards']} had no effect, as it is below 1")
    return notes
