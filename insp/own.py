"""Our packages ``certify`` and ``strategies``, even where a project has modules of those names.

The project's must stay what their names import. So ours are loaded while theirs are set aside, and
then live on as ``insp.certify`` and ``insp.strategies`` alone.

The plugins import this module into every suite, so it loads at first only what pytest has loaded.
"""

import sys
import time
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

IMPORTED_AT = time.time()  # nothing of insp is imported before this module
HOME = Path(__file__).resolve().parent.parent
PACKAGES = ("certify", "strategies")
# Never imported ahead: they would run the program, need pytest, or call back into this module.
_ON_REQUEST = ("insp.__main__", "insp.pytest_plugin", "insp.certify")


def is_ours(file: str | None) -> bool:
    """Return whether a file belongs to insp's ``certify`` or ``strategies``.

    Another copy of insp counts, such as the clone that it was installed from. Taken for a
    project's, that would give a solver a second ``Instance`` and ``Realization``.
    """
    if not file:
        return False
    for folder in Path(file).resolve().parents:
        if folder.name in PACKAGES and (folder.parent / "insp" / "own.py").exists():
            return True
    return False


def is_our_module(module: ModuleType | None) -> bool:
    """Return whether there is a module, and its file is ours."""
    return is_ours(getattr(module, "__file__", None))


def _is_taken(name: str, afresh: bool) -> bool:
    """Return whether a name imports someone else's module.

    With ``afresh``, look for one on the path even if ours is loaded under that name.
    """
    module = sys.modules.get(name)
    if module and not is_our_module(module):
        return True
    if module and not afresh:
        return False
    spec = PathFinder.find_spec(name)
    return bool(spec and spec.origin and not is_ours(spec.origin))


def _modules(name: str) -> dict[str, ModuleType]:
    """Return the loaded modules of a top-level package, itself included, by their names."""
    return {key: item for key, item in sys.modules.copy().items() if key.split(".")[0] == name}


def load(name: str) -> ModuleType:
    """Return our package. Its modules are also put under ``insp``, where pickles may look."""
    free_name("certify")  # which ``strategies`` imports
    free_name(name)
    if not is_our_module(sys.modules.get(f"insp.{name}")):
        import_module(name)
        sys.modules.update({f"insp.{key}": module for key, module in _modules(name).items()})
    return sys.modules[f"insp.{name}"]


def free_name(name: str, afresh: bool = False) -> None:
    """If a project has a module of that name, load ours now and move it out of the way."""
    if _is_moved(name) or not _is_taken(name, afresh):
        return
    theirs = {key: module for key, module in _modules(name).items() if not is_our_module(module)}
    for key in theirs:
        del sys.modules[key]
    try:
        _import_with_dependants(name)
    finally:
        for key, module in _modules(name).items():
            _move(module, key)
        sys.modules.update(theirs)


def _is_moved(name: str) -> bool:
    """Return whether our package has already been renamed to live under ``insp`` alone."""
    module = sys.modules.get(f"insp.{name}")
    return module is not None and module.__name__ != name and is_our_module(module)


def _import_with_dependants(name: str) -> None:
    """Import our package under its own name, and all that needs it under that name."""
    if name not in sys.modules:
        spec = PathFinder.find_spec(name, [str(HOME)])
        assert spec
        assert spec.loader
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    if name == "certify":  # none of its dependants could import it later
        _import_all_below("certify")
        _import_all_below("insp")


def _import_all_below(package: str) -> None:
    """Import every module of a loaded package, at any depth."""
    from pkgutil import iter_modules

    for found in iter_modules(sys.modules[package].__path__, f"{package}."):
        if found.name not in _ON_REQUEST:
            import_module(found.name)
            if found.ispkg:
                _import_all_below(found.name)


def _move(module: ModuleType, key: str) -> None:
    """Rename a module to live under ``insp``, and its classes too, so that they still pickle."""
    module.__name__ = f"insp.{key}"
    sys.modules[module.__name__] = sys.modules.pop(key)
    for kind in vars(module).values():
        if isinstance(kind, type) and kind.__module__ == key:
            kind.__module__ = module.__name__


def unpickled(data: bytes) -> Any:
    """Load our own data, from a process in which the two names may have meant something else."""
    import io
    import pickle

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            package = module.split(".")[0]
            if package in PACKAGES:
                load(package)
                module = f"insp.{module}"
            return super().find_class(module, name)

    return Unpickler(io.BytesIO(data)).load()
