"""Find a user's function or other object by its name: MODULE:NAME or FILE.py:NAME.

Throughout, ``here`` is the folder that counts as the current one.
"""

import sys
from contextlib import suppress
from functools import reduce
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from insp.loading import files, shadows

named: set[str] = set()  # the top-level modules and packages that ``load`` has imported


def load(name: str, here: Path | None = None) -> Any:
    """Import and return the object with this name. Whatever its import raises is passed on."""
    here = here or Path.cwd()
    origin, _, attribute = name.rpartition(":")
    shadows.add(here)
    if _is_file(origin, here):
        module = files.import_file(_path(origin, here).resolve(strict=True), here)
    else:
        module = _import_module(origin, here)
    named.add(module.__name__.partition(".")[0])
    return reduce(getattr, attribute.split("."), module)


def locate(name: str, here: Path | None = None) -> Path | None:
    """Return an object's file, or the folder of its outermost package, without running either."""
    here = here or Path.cwd()
    origin, _, _ = name.rpartition(":")
    if not _is_file(origin, here):
        return locate_module(origin.partition(".")[0], here)
    file = _path(origin, here)
    return file.resolve() if file.is_file() else None


def root_of(name: str) -> Path:
    """Return the folder that is searched first for the imports of an object's module."""
    here = Path.cwd()
    origin, _, _ = name.rpartition(":")
    file = locate(name) if _is_file(origin, here) else None
    return files.import_root(file, here) if file else here


def locate_module(top: str, here: Path) -> Path | None:
    """Return the file or folder of a top-level module, or None if there is none."""
    with suppress(ImportError, ValueError):
        if spec := PathFinder.find_spec(top, [str(here), *sys.path]) or find_spec(top):
            places = [*(spec.submodule_search_locations or ()), spec.origin]
            return Path(places[0]).resolve() if places[0] else None
    return None


def _path(origin: str, here: Path) -> Path:
    """Return a file's path from ``here`` if it exists there, and otherwise as it was given."""
    return here / origin if (here / origin).exists() else Path(origin)


def _is_file(origin: str, here: Path) -> bool:
    """Return whether what stands before the colon is a path, and not the name of a module."""
    if not origin.endswith(".py"):
        return "/" in origin
    # "package.py" may also be the module "py" of a package.
    as_module = here / origin.removesuffix(".py").replace(".", "/") / "py.py"
    return _path(origin, here).exists() or not as_module.exists()


def _import_module(origin: str, here: Path) -> ModuleType:
    """Import a module as ``python -c`` would in ``here``, even if its name is taken."""
    top = origin.partition(".")[0]
    place = here.joinpath(*origin.split("."))
    is_here = (place / "__init__.py").is_file() or place.with_name(f"{place.name}.py").is_file()
    if is_here and shadows.is_taken(top, here):
        return import_module(f"{shadows.alias(here)}.{origin}")
    return import_module(origin)
