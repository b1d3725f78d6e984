"""Fuzz and certify solvers for integer network synthesis with tree-metric cost.

Names are imported on first use, so that the command line and the pytest plugin start quickly.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from insp import own

__version__ = "0.3.0"

if TYPE_CHECKING:
    from insp import certify as certify
    from insp import strategies as strategies
    from insp.api import prove, read_instance, read_realization, verify, write
    from insp.assertions import assert_optimal, assert_solves
    from insp.shrinking.shrink import shrink
    from insp.solvers.rooted import Unsupported
    from insp.solving import UndecidedWarning, solve
    from insp.theory import (
        cut_requirements,
        node_cost_instance,
        realize,
        shortest_join,
        tree_load,
        uniform_instance,
    )

__all__ = [
    "UndecidedWarning",
    "Unsupported",
    "assert_optimal",
    "assert_solves",
    "cut_requirements",
    "node_cost_instance",
    "prove",
    "read_instance",
    "read_realization",
    "realize",
    "shortest_join",
    "shrink",
    "solve",
    "tree_load",
    "uniform_instance",
    "verify",
    "write",
]


def __getattr__(name: str) -> Any:
    """Import a public name on its first use, looking in the lightest modules first."""
    if name in ("certify", "strategies"):
        return import_module(f"insp.{name}")
    if name in __all__:
        own.free_name("certify")
        for home in ("solving", "assertions", "theory", "api", "shrinking.shrink"):
            module = import_module(f"insp.{home}")
            if hasattr(module, name):
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module 'insp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


# pytest and Hypothesis import insp for its plugins, wanted or not. There this waits for a use.
if "pytest" not in sys.modules and "hypothesis" not in sys.modules:
    own.free_name("certify")
