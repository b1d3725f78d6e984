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
_ON_REQUEST = ("insp.__main__", "insp.pytest_plugin", "insp.certify")


def is_ours(file: str | None) -> bool:
    """Another copy of insp counts, such as the clone that it was installed from.

    Taken for a project's, it would give a solver a second ``Instance`` and ``Realization``.
    """
    folders = Path(file).resolve().parents if file else ()
    return any(f.name in PACKAGES and (f.parent / "insp" / "own.py").exists() for f in folders)


def _is_taken(name: str, afresh: bool) -> bool:
    """Does the name import someone else's module? With ``afresh``, would it, but for ours?"""
    module = sys.modules.get(name)
    if module and not is_ours(getattr(module, "__file__", None)):
        return True
    spec = PathFinder.find_spec(name) if afresh or not module else None
    return bool(spec and spec.origin and not is_ours(spec.origin))


def _modules(name: str) -> dict[str, ModuleType]:
    return {key: item for key, item in sys.modules.copy().items() if key.split(".")[0] == name}


def load(name: str) -> ModuleType:
    """Our package, with its modules also under ``insp``, where pickles may look for them."""
    free_name("certify")  # which ``strategies`` imports
    free_name(name)
    if not is_ours(getattr(sys.modules.get(f"insp.{name}"), "__file__", None)):
        import_module(name)
        sys.modules.update({f"insp.{key}": module for key, module in _modules(name).items()})
    return sys.modules[f"insp.{name}"]


def free_name(name: str, afresh: bool = False) -> None:
    """If a project has a module of that name, load ours now and move it out of the way."""
    moved = getattr(sys.modules.get(f"insp.{name}"), "__name__", name) != name
    if (moved and is_ours(sys.modules[f"insp.{name}"].__file__)) or not _is_taken(name, afresh):
        return
    loaded = _modules(name).items()
    theirs = {key: item for key, item in loaded if not is_ours(getattr(item, "__file__", None))}
    for key in theirs:
        del sys.modules[key]
    try:
        _import_with_dependants(name)
    finally:
        for key, module in _modules(name).items():
            _move(module, key)
        sys.modules.update(theirs)


def _import_with_dependants(name: str) -> None:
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
    from pkgutil import iter_modules

    for found in iter_modules(sys.modules[package].__path__, f"{package}."):
        if found.name not in _ON_REQUEST:
            import_module(found.name)
            if found.ispkg:
                _import_all_below(found.name)


def _move(module: ModuleType, key: str) -> None:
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
