"""The Hypothesis plugin, which makes ``st.from_type(certify.Instance)`` work.

Every import of Hypothesis runs ``register``, so it imports nothing and leaves no hook behind.
If ``certify`` is imported later, that package runs it again.
"""

import sys
from importlib import import_module

from insp import own


def register() -> None:
    """Give Hypothesis the strategy for ``Instance``, if that class has been defined."""
    for name in ("certify.problem", "insp.certify.problem"):
        module = sys.modules.get(name)
        if own.is_ours(getattr(module, "__file__", None)) and hasattr(module, "Instance"):
            from hypothesis.strategies import register_type_strategy

            register_type_strategy(
                sys.modules[name].Instance, lambda _: import_module("insp.strategies").instances()
            )
            return
