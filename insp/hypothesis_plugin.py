"""The Hypothesis plugin, which makes ``st.from_type(certify.Instance)`` work.

Every import of Hypothesis runs ``register``, so it imports nothing and leaves no hook behind.
If ``certify`` is imported later, that package runs it again.
"""

import sys
from importlib import import_module
from typing import Any

from insp import own


def register() -> None:
    """Give Hypothesis the strategy for ``Instance``, if that class has been defined."""
    for name in ("certify.problem", "insp.certify.problem"):
        module = sys.modules.get(name)
        if module and own.is_our_module(module) and hasattr(module, "Instance"):
            from hypothesis.strategies import register_type_strategy

            register_type_strategy(module.Instance, _instances)
            return


def _instances(_: type) -> Any:
    """Return the strategy. It is imported only here, when a test first asks for it."""
    return import_module("insp.strategies").instances()
