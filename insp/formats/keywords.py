"""Refuse a misspelt keyword of a public function, as a command refuses a misspelt flag."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from certify import InvalidInput
from certify.problem import nearest

_P = ParamSpec("_P")
_R = TypeVar("_R")


class UnknownKeyword(InvalidInput, TypeError):
    """A ``ValueError`` like any bad input, and a ``TypeError`` as Python would raise."""


def reject_unknown_keywords(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Make the function answer an unknown keyword with the known ones, and the nearest of them."""
    known = list(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        for name in keywords:
            if name not in known:
                cause = f"{function.__name__} has no keyword {name!r}, only {', '.join(known)}"
                raise UnknownKeyword(cause + nearest(name, known))
        return function(*arguments, **keywords)

    return checked
