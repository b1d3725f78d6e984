"""A project's modules whose names are taken: by the standard library, or by what we have loaded.

Python would give the project its own ``random.py``, but insp and its libraries run in the same
process and need the usual one. So such a module is loaded inside a package that stands for the
project's folder, and the project's own import statements are sent there.
"""

import builtins
import os
import sys
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import invalidate_caches
from importlib.machinery import BuiltinImporter, FrozenImporter, ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from insp import own
from insp.loading.places import is_library

_ALIAS = "_insp_project_"  # how the name of such a package begins
_RESERVED = sys.stdlib_module_names | {"insp", "coverage"}
# These are taken only from a project's single files. A package of such a name is likely a
# checkout of that library.
_LIBRARIES = {"highspy", "hypothesis", "networkx", "numpy", "pulp"}
_taken: dict[Path, set[str]] = {}  # by the project's folders, the latest last
_added: list[str] = []  # to ``sys.path``
_usual_import = builtins.__import__


def add(folder: Path) -> None:
    """Put a folder first on ``sys.path``, as a script's is, and serve its taken names."""
    global _usual_import
    if sys.path[:1] != [str(folder)]:
        _added.append(str(folder))
        sys.path.insert(0, str(folder))
    invalidate_caches()
    _taken.pop(folder, None)  # so that it comes last again
    if is_library(folder / "any.py"):
        return
    if names := _taken_names(folder):
        _taken[folder] = names
        if _ReservedFinder not in sys.meta_path:  # the hooks are installed once, and only if needed
            sys.meta_path.insert(sys.meta_path.index(PathFinder), _ReservedFinder)
            _usual_import = builtins.__import__
            builtins.__import__ = _import


def add_last(folder: Path) -> None:
    """Put a folder last on ``sys.path``, where it can hide nothing."""
    if str(folder) not in sys.path:
        _added.append(str(folder))
        sys.path.append(str(folder))


@contextmanager
def set_aside() -> Iterator[None]:
    """Take the added folders off ``sys.path``, so that a process of ours does not inherit them."""
    before = sys.path[:]
    for entry in _added:
        if entry in sys.path:
            sys.path.remove(entry)
    try:
        yield
    finally:
        sys.path[:] = before


def is_taken(name: str, folder: Path) -> bool:
    """Return whether an added folder has a module whose name means another in this process."""
    return name in _taken.get(folder, ())


def alias(folder: Path) -> str:
    """Return the name of the package that stands for a folder, and create it if need be."""
    name = f"{_ALIAS}{zlib.crc32(os.fsencode(folder)):x}"
    if name not in sys.modules:
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[name] = module_from_spec(spec)
    return name


def without_alias(module: str) -> str:
    """Return a module's name as its project knows it."""
    return module.partition(".")[2] if module.startswith(_ALIAS) else module


def _taken_names(folder: Path) -> set[str]:
    """Return the names of the folder's modules and packages that are taken."""
    try:
        entries = os.listdir(folder)
    except OSError:
        return set()
    return {entry.removesuffix(".py") for entry in entries if _has_taken_name(folder / entry)}


def _has_taken_name(place: Path) -> bool:
    """Return whether this is a module or a package whose name must import something else."""
    is_module = place.name.endswith(".py")
    if not is_module and not os.path.isdir(place):
        return False
    name = place.name.removesuffix(".py")
    if name in own.PACKAGES and own.is_ours(str(place / "__init__.py")):
        return False
    if loaded := sys.modules.get(name):
        origins = getattr(loaded, "__path__", None) or [getattr(loaded, "__file__", None) or ""]
        return place.resolve() not in (Path(origin).resolve() for origin in origins)
    if name in _RESERVED:
        return True
    if is_module:
        return name in _LIBRARIES
    # A folder without ``__init__.py`` yields to an installed package, such as one of ours.
    return name in own.PACKAGES and not (place / "__init__.py").exists()


class _ReservedFinder:
    """A finder for which the project's folders do not hide the standard library."""

    @staticmethod
    def find_spec(name: str, *ignored: object) -> ModuleSpec | None:
        if name not in _RESERVED and name not in _LIBRARIES:
            return None
        path = [entry for entry in sys.path if not is_taken(name, Path(entry).resolve())]
        return PathFinder.find_spec(name, path)


def _import(
    name: str,
    globals: Mapping[str, Any] | None = None,
    locals: Mapping[str, Any] | None = None,
    fromlist: Sequence[str] | None = (),
    level: int = 0,
) -> ModuleType:
    """Import as usual, but send a project's import of a taken name to the project's own module."""
    importer = (globals or {}).get("__file__")
    top = name.partition(".")[0]
    fromlist = fromlist or ()
    if not level and isinstance(importer, str):
        for folder in reversed(tuple(_taken)):
            if is_taken(top, folder) and _means_own(importer, folder, name, tuple(fromlist)):
                package = alias(folder)
                module = _usual_import(f"{package}.{name}", globals, locals, fromlist)
                # "import a.b" binds a, and "from a.b import c" takes c from a.b.
                return module if fromlist else sys.modules[f"{package}.{top}"]
    return _usual_import(name, globals, locals, fromlist, level)


@cache
def _means_own(importer: str, folder: Path, name: str, items: tuple[str, ...]) -> bool:
    """Return whether a file means the folder's module when it imports ``items`` from ``name``."""
    file = Path(importer).resolve()
    if is_library(file) or not file.is_relative_to(folder):
        return False
    top, *below = name.split(".")
    package = folder / top
    module = folder / f"{top}.py"
    if package.is_dir() and not (package / "__init__.py").exists():
        # Such a folder may hold mere data, so it is meant only if it has what is asked for.
        wanted = below[:1] or items
        if any(PathFinder.find_spec(part, [str(package)]) for part in wanted):
            return True
        if not module.exists():
            return False
    if BuiltinImporter.find_spec(top) or FrozenImporter.find_spec(top):  # these always come first
        return bool(below) and (package / f"{below[0]}.py").exists()
    return file != module  # a file ``json.py`` that imports json does not mean itself
