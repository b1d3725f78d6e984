"""Leave a finding's generated test out of collection, and nothing else.

That test is for pasting into a suite. Where it lies, it runs only if it or its folder is named.
"""

import os
import re
from pathlib import Path

import pytest

_OPENING = b'"""It fails until the fault ('  # of every test that a release has generated


def pytest_ignore_collect(collection_path: Path, config: pytest.Config) -> bool | None:
    if _is_generated(collection_path) and not _is_in_named_folder(collection_path, config):
        return True
    return None  # False would overrule --ignore and other plugins


def _as_name(text: str) -> str:
    return re.sub(r"\W", "_", text)


def _is_generated(file: Path) -> bool:
    """Return whether the file is the test of the finding in whose folder it lies."""
    record_file = file.parent / "finding.json"
    if not (file.match("test_*.py") and os.path.isfile(record_file) and os.path.isfile(file)):
        return False
    import json

    try:
        if not file.read_bytes().startswith(_OPENING):
            return False
        record = json.loads(record_file.read_bytes())
    except (OSError, ValueError):
        return False
    if not isinstance(record, dict) or not str(record.get("format")).startswith("insp-finding/"):
        return False
    # If the folder has been renamed, the replay command still has the name that it had.
    name = file.stem.removeprefix("test_")
    return name == _as_name(file.parent.name) or f"{name}_" in _as_name(str(record.get("replay")))


def _is_in_named_folder(file: Path, config: pytest.Config) -> bool:
    """Return whether the folder is an argument of pytest, and is the finding's and no suite's."""
    if file.stem != f"test_{_as_name(file.parent.name)}":
        return False
    start = config.invocation_params.dir
    return any(Path(os.path.abspath(start / word)) == file.parent for word in config.args)
