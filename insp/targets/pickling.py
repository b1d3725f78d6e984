"""Pack a function for the process that will run it."""

import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import Any

from certify import InvalidInput


def came_through_hook(module: ModuleType | None) -> bool:
    """Return whether an import hook of this process loaded the module, as pytest's loads tests.

    Such a hook is an object in ``sys.meta_path`` that is its own loader. Another process lacks it,
    and so may not find the module by its name. Python's own entries there are classes.
    """
    spec = getattr(module, "__spec__", None)
    if spec is None or inspect.isclass(spec.loader):
        return False
    return any(finder is spec.loader for finder in sys.meta_path)


def pickle_function(function: Callable[..., Any], module: ModuleType | None) -> bytes:
    """Pickle a function of this module, or raise ``InvalidInput`` if that cannot be done."""
    import cloudpickle

    if came_through_hook(module):  # send the code itself, and its name only if that fails
        cloudpickle.register_pickle_by_value(module)
        try:
            with suppress(Exception):
                return bytes(cloudpickle.dumps(function))
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InvalidInput(
            f"{function!r} cannot be sent to its own process: {error}; name it as 'module:function'"
        ) from None
