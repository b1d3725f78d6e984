"""A user's own Hypothesis strategy of instances."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from reprlib import repr as brief
from typing import TYPE_CHECKING, Any

from certify import Instance, InvalidInput
from insp.cases.drawing import run_strategy
from insp.loading import load

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

# Hypothesis also draws the numbers and strings that it finds in imported source files.
SEED_CAVEAT = "only while the same modules are imported"
NO_LIMITS = "--strategy draws all the cases, so no limits and no --exhaustive apply"


@dataclass(frozen=True)
class CustomStrategy:
    """With a name, it is plain data, and any worker can load it."""

    given: Any  # MODULE:NAME or FILE.py:NAME; or the strategy, or a function that returns one
    path: tuple[str, ...] = field(default_factory=lambda: (os.getcwd(), *sys.path), repr=False)
    # A Dask worker must not take it for an earlier campaign's, whose file may have been edited.
    token: bytes = field(default_factory=lambda: os.urandom(8), repr=False)

    @property
    def label(self) -> str:
        return (
            self.given if isinstance(self.given, str) else getattr(self.given, "__name__", "given")
        )

    def run(self, seed: int, examples: int, fails: Callable[[Instance], object]) -> None:
        """As ``run_strategy``. Whatever goes wrong in drawing is the user's, and no finding."""
        raised: list[Exception] = []

        def guarded(instance: object) -> object:
            if not isinstance(instance, Instance):
                raise _Stop(f"it drew {brief(instance)}, which is no certify.Instance")
            try:
                return fails(instance)
            except Exception as error:
                raised.append(error)
                raise _Stop from None

        try:
            run_strategy(_loaded(self), seed, examples, guarded)
        except (Exception, SystemExit, _Stop) as error:
            if raised:
                raise raised[0] from None
            kind = "" if isinstance(error, _Stop) else f"{type(error).__name__}: "
            cause = kind + str(error).partition("\n")[0][:300]
            raise InvalidInput(f"the strategy {self.label!r} cannot be used: {cause}") from None


class _Stop(BaseException):
    """Ends a run at once, as Hypothesis lets it pass."""


@cache
def _loaded(custom: CustomStrategy) -> SearchStrategy[Instance]:
    from hypothesis.strategies import SearchStrategy

    found = custom.given
    if isinstance(found, str):
        if ":" not in found:
            raise _Stop("name it as MODULE:NAME or FILE.py:NAME")
        sys.path += [folder for folder in custom.path if folder not in sys.path]
        found = load(found)
    if callable(found) and not isinstance(found, SearchStrategy):
        found = found()
    if not isinstance(found, SearchStrategy):
        raise _Stop(f"{brief(found)} is no Hypothesis strategy")
    return found
