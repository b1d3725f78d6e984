"""Which files a user's code consists of, so that two machines can tell if they have the same."""

import hashlib
import os
import shutil
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from insp import loading
from insp.loading import places, shadows


class Source(NamedTuple):
    """A file of a user's code."""

    file: str
    imported_as: str = ""  # its path from the folder in which Python has found it


def imported(before: Collection[str]) -> dict[str, Source]:
    """Return the file of each of the user's loaded modules, by the module's name.

    These are the project's modules that were not loaded ``before``, and all modules of a package
    that the user has named, even if that is installed.
    """
    found = {}
    for name, module in sys.modules.copy().items():
        is_named = name.partition(".")[0] in loading.named
        if name in before and not is_named:
            continue
        file = _file_of(module)
        foreign = places.OURS if is_named else places.libraries()
        if file and not places.is_inside(file, foreign):
            found[name] = Source(file, _import_path(name, file))
    return found


def _import_path(module: str, file: str) -> str:
    """Return the end of a file's path that its module's name stands for, as a/b.py for a.b."""
    depth = len(shadows.without_alias(module).split("."))
    if file.endswith("/__init__.py"):
        depth += 1
    return "/".join(file.split("/")[-depth:])


def _file_of(module: object) -> str | None:
    """Return the real path of a module's file, or None if it has none."""
    try:
        file = object.__getattribute__(module, "__dict__").get("__file__")  # wakes no lazy module
    except AttributeError:
        return None
    if isinstance(file, str) and os.path.isfile(file):
        return os.path.realpath(file)
    return None


def _file_or_program(file: str | Path) -> Path:
    """Return the path as it is or, if nothing is there, the program of that name on the PATH."""
    if os.path.exists(file):
        return Path(file)
    return Path(shutil.which(file) or file)


def digest(file: str | Path) -> str | None:
    """Return the SHA-256 of a file or a program, or None if it cannot be read."""
    try:
        with open(_file_or_program(file), "rb") as contents:
            return hashlib.file_digest(contents, "sha256").hexdigest()
    except OSError:
        return None


def counterpart(source: Source, path: Iterable[str | Path]) -> Path | None:
    """Return this machine's copy of another machine's file. Python searches ``path`` here."""
    tried = []
    if source.imported_as:
        if not source.file.startswith("../"):  # within the project, whose layout is the same
            tried.append(Path(source.file))
        tried += [Path(folder, source.imported_as) for folder in path]
        top, _, rest = source.imported_as.partition("/")
        if home := loading.locate_module(top.partition(".")[0], Path.cwd()):
            tried.append(home / rest)
    tried.append(_file_or_program(source.file))
    return next((place for place in tried if place.is_file()), None)


def of_insp() -> list[Path]:
    """Return the source files of insp's own three packages, in a fixed order."""
    return [file for folder in places.OURS for file in sorted(folder.rglob("*.py"))]


def digest_of_insp() -> str:
    """Return one digest of all of insp's source."""
    digests = " ".join(str(digest(file)) for file in of_insp())
    return hashlib.sha256(digests.encode()).hexdigest()
