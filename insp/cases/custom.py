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
_LONGEST_CAUSE = 300  # characters, as an error may quote a whole instance


@dataclass(frozen=True)
class CustomStrategy:
    """A user's strategy. If it is given by name, it is plain data that any worker can load."""

    given: Any  # MODULE:NAME or FILE.py:NAME; or the strategy, or a function that returns one
    path: tuple[str, ...] = field(default_factory=lambda: (os.getcwd(), *sys.path), repr=False)
    # A Dask worker must not take it for an earlier campaign's, whose file may have been edited.
    token: bytes = field(default_factory=lambda: os.urandom(8), repr=False)

    @property
    def label(self) -> str:
        """Return the name by which messages call it."""
        if isinstance(self.given, str):
            return self.given
        return getattr(self.given, "__name__", "given")

    def run(self, seed: int, examples: int, fails: Callable[[Instance], object]) -> None:
        """Run it as ``run_strategy`` does. An error in drawing raises ``InvalidInput``."""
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
            cause = kind + str(error).partition("\n")[0][:_LONGEST_CAUSE]
            raise InvalidInput(f"the strategy {self.label!r} cannot be used: {cause}") from None


class _Stop(BaseException):
    """Ends a run at once, as Hypothesis lets it pass."""


@cache
def _loaded(custom: CustomStrategy) -> SearchStrategy[Instance]:
    """Import the strategy if it is named, and call it if it is a function."""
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
