"""Tell a project's files from those of Python, of installed packages and of insp."""

import os
import site
import sysconfig
from functools import cache
from pathlib import Path

from insp import own

OURS = tuple(own.HOME / name for name in ("insp", *own.PACKAGES))


@cache
def libraries() -> tuple[Path, ...]:
    """Return the folders of the standard library, of installed packages and of insp."""
    folders = [sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    return (*dict.fromkeys(Path(folder).resolve() for folder in folders), *OURS)


def is_library(file: str | Path) -> bool:
    """Return whether a file, whose links are resolved, lies in one of the ``libraries``."""
    return is_inside(file, libraries())


def is_inside(file: str | Path, folders: tuple[Path, ...]) -> bool:
    """Return whether a file lies below one of the folders, by comparing their paths as text."""
    return os.fspath(file).startswith(tuple(f"{folder}/" for folder in folders))
