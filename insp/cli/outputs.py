"""The check, before any work, that no output of a command replaces an input or another output."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from certify import InvalidInput
from insp.formats.files import StrPath
from insp.formats.output import is_stream, writing

if TYPE_CHECKING:
    from insp.targets.target import Target

_STANDARD_INPUT = 0
_STANDARD_OUTPUT = 1


def require_places(
    outputs: Mapping[str, str | None],
    inputs: Iterable[StrPath | None] = (),
    *,
    prints: bool = True,
    folder: StrPath | None = None,
) -> None:
    """Refuse what would fail after the work, or would destroy something.

    ``outputs`` are by flag. ``prints`` says that a result goes to standard output too, and
    ``folder`` is where findings are saved.
    """
    sources = [_STANDARD_INPUT if path == "-" else path for path in inputs if path]
    taken = {} if folder is None else {os.path.realpath(folder): "--out"}
    is_printed_to = prints or not {"-", "/dev/stdout"}.isdisjoint(outputs.values())
    for flag, path in outputs.items():
        if not path or path == "-":
            continue
        _require_writable(path)
        if any(_is_same_file(path, source) for source in sources):
            raise InvalidInput(f"{path}: it is also an input, which writing would destroy")
        if is_stream(path):  # it is only added to
            continue
        if is_printed_to and _is_same_file(path, _STANDARD_OUTPUT):
            raise InvalidInput(f"{path}: standard output and {flag} cannot both be written there")
        other = taken.setdefault(os.path.realpath(path), flag)
        if other != flag:
            raise InvalidInput(f"{path}: {other} and {flag} cannot both be written there")


def of_campaign(target: "Target", strategy: str | None, *folders: Path | None) -> list[StrPath]:
    """Return the files of a solver and a strategy, and those of the findings in the folders."""
    from insp import loading
    from insp.campaign import findings

    files: list[StrPath] = [word for word in target.argv if os.path.isfile(word)]
    for name in (target.name, strategy):
        file = loading.locate(name) if name and ":" in name else None
        if file:
            files.append(file)
    for folder in filter(None, folders):
        files += [file for finding in findings.folders(folder) for file in finding.iterdir()]
    return files


def _require_writable(path: str) -> None:
    if os.path.isdir(path):
        raise InvalidInput(f"{path}: cannot be written: it is a folder")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InvalidInput(f"{path}: cannot be written: its folder does not exist")
    with writing(path):
        if not is_stream(path):
            tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()


def _is_same_file(path: str, other: StrPath | int) -> bool:
    try:
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.stat(other))
    except OSError:  # for the reader to report
        return False
