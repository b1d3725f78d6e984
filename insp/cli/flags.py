"""Notes on flags that were given and do nothing, since a user would think that they had worked."""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from insp.targets.target import MILP, OURS


class Store(Action):
    """Stores a value as argparse does, and keeps each use of the flag under ``uses``."""

    def __call__(
        self, parser: ArgumentParser, given: Namespace, value: Any, flag: str | None = None
    ) -> None:
        setattr(given, self.dest, value)
        if flag:
            vars(given).setdefault("uses", []).append((self.option_strings[-1], value))


class _Rule(NamedTuple):
    commands: str
    flags: str
    applies: Callable[[Namespace], object]
    reason: str


def _is_built_in(given: Namespace) -> bool:
    return given.command is None and given.solver in (None, "auto", "direct", "ilp")


def _is_traced(given: Namespace) -> bool:
    return given.command is None and given.solver not in (None, *OURS, *MILP)


_RULES = (
    _Rule("fuzz shrink", "--io", lambda g: g.command is None, "without --command"),
    _Rule("replay", "--io", lambda g: g.solver, "with --solver"),
    _Rule("fuzz shrink", "--memory", _is_built_in, "on a solver that runs inside insp"),
    _Rule("fuzz", "--no-coverage", lambda g: not _is_traced(g), "unless the solver is a function"),
    _Rule("fuzz", "--jobs", lambda g: g.scheduler, "with --scheduler"),
    _Rule("fuzz generate", "--seed", lambda g: g.exhaustive, "on the cases of --exhaustive"),
    _Rule("fuzz generate", "--names", lambda g: g.io == "text", "with --io text, which has none"),
    _Rule("fuzz", "--verbose", lambda g: g.json, "with --json, which always has everything"),
    _Rule("generate", "--json", lambda g: not g.out, "without --out"),
    _Rule("replay", "--json", lambda g: g.pdb, "with --pdb"),
    _Rule("shrink", "--json", lambda g: g.output == "-", "with -o -"),
)


def notes(command: str, given: Namespace) -> Iterator[str]:
    """Yield a note for each flag that is overridden, or has no effect beside the others."""
    values: dict[str, list[object]] = {}
    for flag, value in getattr(given, "uses", ()):
        values.setdefault(flag, []).append(value)
    for flag, listed in values.items():
        if any(value != listed[-1] for value in listed):
            yield f"{flag} is given more than once, and only the last is used"
    for rule in _RULES:
        if command not in rule.commands.split():
            continue
        for flag in rule.flags.split():
            is_set = getattr(given, flag[2:].replace("-", "_"), None) is True
            if (flag in values or is_set) and rule.applies(given):
                yield f"{flag} has no effect {rule.reason}"
