"""Flags for the fields of ``Target`` and ``Limits``, and those records from the flags."""

import os
import secrets
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from dataclasses import Field, replace
from typing import Any

from certify import InvalidInput
from certify.arithmetic import Number
from insp.cases.custom import NO_LIMITS, CustomStrategy
from insp.cases.defaults import for_exhaustive, limits_for
from insp.cli import arguments
from insp.cli.arguments import number, seconds, whole
from insp.strategies import FLAGS, Domain, Limits, kinds
from insp.targets.target import SETTINGS, SolverOptions, Target, keyword_of

_TAKES = {
    "only": "these classes, as for insp fuzz",
    "min_terminals": "N terminals or more",
    "min_requirement": "requirements of 0, and from N up",
    "max_requirement": "requirements up to N",
}
_CLASS = [limit for limit in FLAGS if limit.name in _TAKES]


def jobs(text: str) -> int:
    """Read ``--jobs``, in which "auto" means the cores that this process may use."""
    if text != "auto":
        return whole(1)(text)
    if hasattr(os, "sched_getaffinity"):  # Linux alone has it
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _option(text: str) -> str:
    key, equals, _ = text.partition("=")
    if not (key and equals):
        raise ArgumentTypeError(f"{text} is not KEY=VALUE")
    return text


# How argparse is to read a flag, by the type of its field.
_BY_TYPE: dict[object, dict[str, Any]] = {
    bool: {"action": "store_true"},
    float: {"type": seconds},
    Number: {"type": number},
    tuple[str, ...]: {"action": "append"},
    SolverOptions: {"action": "append", "type": _option},
}


def _add(add: Callable[..., object], field: Field[Any], text: str = "") -> None:
    """Add the flag for a field. It gives None if it is left out; ``text`` replaces its help."""
    rules = field.metadata
    how = dict(_BY_TYPE.get(field.type, {}))
    if "least" in rules:
        how |= {"type": whole(rules["least"]), "metavar": "N"}
    how |= {key: rules[key] for key in ("help", "metavar", "choices") if key in rules}
    if text:
        how["help"] = text
    add("--" + keyword_of(field).replace("_", "-"), default=None, **how)


def _given(flags: Namespace, record: Iterable[Field[Any]]) -> dict[str, Any]:
    """Return the values of the fields whose flags were given."""
    values = {field.name: getattr(flags, keyword_of(field)) for field in record}
    return {name: value for name, value in values.items() if value is not None}


def add_target(parser: ArgumentParser, but: str = "") -> None:
    """Add the flags of the solver under test, ``but`` one that the command has already."""
    group = arguments.group(parser, arguments.SOLVER)
    either = group.add_mutually_exclusive_group()
    for setting in SETTINGS:
        if setting.name in ("name", "command"):
            _add(either.add_argument, setting)
        elif setting.name != but:
            _add(group.add_argument, setting)


def target(flags: Namespace, base: Target | None = None) -> Target:
    """Return the solver that the flags describe. ``base`` supplies what they leave out."""
    base = base or Target()
    given = _given(flags, SETTINGS)
    given["options"] = [*base.options, *given.get("options", ())]
    return replace(base, **given)


def add_limits(parser: ArgumentParser) -> None:
    """Add the flags that say which cases are drawn."""
    add = arguments.group(parser, arguments.CASES).add_argument
    add("--examples", type=whole(1), metavar="N", help="how many cases")
    add(
        "--seed",
        type=whole(0),
        default=secrets.randbelow(10**9),
        help="the same seed draws the same cases",
    )
    for limit in FLAGS:
        _add(add, limit)
    text = "your own Hypothesis strategy of instances, or a function that returns one"
    add("--strategy", type=CustomStrategy, metavar="MODULE:NAME", help=text)
    add("--exhaustive", action="store_true", help="every instance within the limits, in turn")


def limits(flags: Namespace, kind: str = "auto", text: bool = False) -> Limits:
    """Return the limits for a target of this ``kind``, which may read the ``text`` format."""
    given = _given(flags, FLAGS)
    if flags.strategy and (given or flags.exhaustive):
        raise InvalidInput(NO_LIMITS)
    if flags.exhaustive:
        given = for_exhaustive(given)
    return limits_for(kind, **given, scaled=text)


def add_class(parser: ArgumentParser) -> None:
    """Add the flags that say which cases a solver takes, for a command that draws none."""
    group = arguments.group(parser, arguments.CASES)
    for limit in _CLASS:
        _add(group.add_argument, limit, f"the solver takes only {_TAKES[limit.name]}")


def class_limits(flags: Namespace, **more: Any) -> Domain | None:
    """Return the domain that the flags of ``add_class`` describe, or None if none is given."""
    given = _given(flags, _CLASS)
    if not given:
        return None
    # ``Limits`` checks the flags against each other. Its sizes are set so that they cannot clash.
    room = {
        "max_requirement": given.get("min_requirement", 1) + 1,
        "max_terminals": max(2, given.get("min_terminals", 2)),
        "max_nodes": None,
    }
    limits = Limits(**room | given, **more)
    return Domain(
        only=limits.only,
        min_terminals=limits.min_terminals if limits.min_terminals > 2 else 0,
        min_requirement=limits.min_requirement,
        max_requirement=given.get("max_requirement"),
        existing=limits.existing,
        level=min(limits.level, kinds.WHERE_PAID),
    )
