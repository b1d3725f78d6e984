"""Import a Python file by its path, so that its own imports work as they do for its author."""

import ast
import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from insp.loading import shadows


def import_file(file: Path, here: Path) -> ModuleType:
    """Import a file as a module of the package that it belongs to, or else as a script."""
    root = import_root(file, here)
    shadows.add(root)
    for folder in file.parents:  # a script's neighbours, and the packages that may lie around it
        if folder == file.parent or folder.is_relative_to(here):
            shadows.add_last(folder)
    parts = file.relative_to(root).parts
    if file.name == "__init__.py":
        parts = parts[:-1]

    # Import each package from the root down, and last the file.
    place = root
    name = ""
    for part in parts:
        place = place / part
        stem = part.removesuffix(".py") if place == file else part
        if not name and _needs_alias(stem, place, root):
            name = shadows.alias(root)
        stem = stem.replace(".", "_dot_")  # a dot would stand for another package
        name = f"{name}.{stem}" if name else stem
        module = import_module(name) if _leads_to(name, place) else _execute(name, place)
    return module


def _needs_alias(name: str, place: Path, root: Path) -> bool:
    """Return whether a file or folder in the root cannot be imported under its own name."""
    return "." in name or shadows.is_taken(name, root) or not _leads_to(name, place)


def import_root(file: Path, here: Path) -> Path:
    """Return the folder from which a file is imported: the one that holds its outermost package.

    A package without ``__init__.py`` shows only in the imports of the file.
    """
    root = file.parent
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    imported, level = _imports(file)
    if package := _imported_ancestor(root, imported):
        root = package.parent
    elif level and root == file.parent and root.is_relative_to(here):
        root = _nearest_searched_ancestor(root, here)
    # However the root was found, no relative import may climb out of the package.
    needed = file.parents[min(level, len(file.parents) - 1)]
    return needed if needed in root.parents else root


def _imported_ancestor(root: Path, imported: set[str]) -> Path | None:
    """Return the nearest folder, from the root upwards, that is meant by an imported name."""
    beside = {top for top in imported if (root / top).is_dir() or (root / f"{top}.py").is_file()}
    unexplained = imported - beside
    for folder in (root, *root.parents):
        # A script in a folder "json" or "insp" means the library if it imports that name.
        if folder.name in unexplained and _is_free(folder.name):
            return folder
    return None


def _nearest_searched_ancestor(folder: Path, here: Path) -> Path:
    """Return the nearest folder above this one in which Python looks for modules, or this one."""
    searched = (Path(entry).resolve() for entry in (str(here), *sys.path))
    above = [entry for entry in searched if entry in folder.parents]
    return max(above, key=lambda entry: len(entry.parts), default=folder)


def _is_free(name: str) -> bool:
    """Return whether a name imports nothing, or only folders without ``__init__.py``."""
    with suppress(ImportError, ValueError):
        spec = find_spec(name)
        return spec is None or spec.origin is None
    return False


def _imports(file: Path) -> tuple[set[str], int]:
    """Return the top-level names that a file imports, and the most dots of a relative import."""
    tops = set()
    level = 0
    with suppress(SyntaxError, ValueError):  # loading it will say so
        for node in ast.walk(ast.parse(file.read_bytes())):
            match node:
                case ast.Import(names):
                    tops |= {name.name.partition(".")[0] for name in names}
                case ast.ImportFrom(module=module, level=0):
                    tops.add((module or "").partition(".")[0])
                case ast.ImportFrom():
                    level = max(level, node.level)
                case ast.Call(args=[_, ast.Name("__package__")]):  # as import_module is called
                    level = max(level, 1)
    return tops, level


def _leads_to(name: str, place: Path) -> bool:
    """Return whether importing a name would give this file or folder."""
    with suppress(ImportError, ValueError):
        if spec := find_spec(name):
            found = spec.submodule_search_locations or [spec.origin or ""]
            return place in (Path(entry).resolve() for entry in found)
    return False


def _execute(name: str, place: Path) -> ModuleType:
    """Make a module of a file or folder that no import statement could name."""
    file = place / "__init__.py" if place.is_dir() else place
    folders = [str(place)] if place.is_dir() else None
    loader = SourceFileLoader(name, str(file))
    spec = spec_from_file_location(name, file, loader=loader, submodule_search_locations=folders)
    assert spec
    module = module_from_spec(spec)
    sys.modules[name] = module
    if file.is_file():
        loader.exec_module(module)
    return module
