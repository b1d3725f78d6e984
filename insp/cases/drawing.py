"""Run any strategy of instances, through Hypothesis's public API and on settings of our own."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import RLock
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")
_RUNNING = RLock()  # Hypothesis has one folder for all threads


class _Failed(Exception):
    """Tells Hypothesis that an example fails, and so starts its shrinker."""


def run_strategy(
    strategy: SearchStrategy[T], seed: int, examples: int, fails: Callable[[T], object]
) -> None:
    """Offer so many examples to ``fails``. Once it is true of one, Hypothesis shrinks that.

    The same seed gives the same examples, whatever profile the user or CI has loaded. But
    Hypothesis also draws numbers and strings that it finds in the source files that are imported.
    """
    import hypothesis
    from hypothesis import HealthCheck, Phase, Verbosity

    has_failed = False

    def test(instance: T) -> None:
        nonlocal has_failed
        if fails(instance):
            has_failed = True
            raise _Failed

    own: dict[str, Any] = {}
    if hasattr(hypothesis.settings, "observability"):  # older releases have no such setting
        own["observability"] = None
    settings = hypothesis.settings(
        max_examples=examples,
        phases=[Phase.generate, Phase.target, Phase.shrink],
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
        **own,
    )
    # Not as decorators, since Hypothesis parses the source of a test at every run.
    seeded = hypothesis.seed(seed)(settings(hypothesis.given(strategy)(test)))
    try:
        with _without_folder(), warnings.catch_warnings(), suppress(_Failed):
            warnings.filterwarnings("ignore", "Generating overly large repr")
            seeded()
    except hypothesis.errors.Unsatisfiable:
        pass  # no draw was valid; the next seed may have more luck
    except hypothesis.errors.Flaky as flaky:
        if interruption := next(_interruptions(flaky), None):
            raise interruption from None
        if not has_failed:  # a solver may be flaky, but a strategy may not
            raise


def _interruptions(error: BaseException | None) -> Iterator[BaseException]:
    """Yield any exit or time-out of pytest that Hypothesis has taken for a flaky failure."""
    if isinstance(error, BaseExceptionGroup):
        for part in error.exceptions:
            yield from _interruptions(part)
    elif isinstance(error, Exception):
        yield from _interruptions(error.__cause__ or error.__context__)
    elif error:
        yield error


@contextmanager
def _without_folder() -> Iterator[None]:
    """Stop Hypothesis from leaving a folder behind. The user's own tests keep theirs."""
    from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

    with _RUNNING:
        home: Any = storage_directory(intent_to_write=False)
        set_hypothesis_home_dir(os.devnull)
        try:
            yield
        finally:
            set_hypothesis_home_dir(getattr(home, "path", home))  # older releases give the path
