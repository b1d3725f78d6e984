"""The limits of a case, as one record.

A field with ``help`` is also a flag of ``insp fuzz`` and ``insp generate``, a keyword of the pytest
fixture, and a keyword of ``instances``.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from inspect import get_annotations
from math import ceil
from typing import Any, Self

from certify import Instance, InvalidInput
from certify.arithmetic import common_denominator, show
from certify.problem import nearest
from strategies import classes, edits
from strategies.classes import CLASSES
from strategies.domain import Domain
from strategies.kinds import EVERYWHERE, NAMES, OUTSIDE, WHERE_PAID, condition_level, names_of

LENGTHS = ("integer", "decimal", "fraction", "mixed")
_MARKS_NOT_IN = {"integer": "./", "decimal": "/"}  # of a length as it is written


def _limit(default: Any, text: str, **rules: Any) -> Any:
    """Declare a limit that users can set.

    The rules are its ``least`` value or its ``choices``; its default under ``wide``; and for
    ``exhaustive`` runs, its default and the most with which such a run would ever end. In the
    help ``text``, {} stands for the defaults.
    """
    defaults = _in_brief(default)
    if "exhaustive" in rules:
        defaults += f"; exhaustive {rules['exhaustive'][0]}"
    return field(default=default, metadata={"help": text.format(defaults), **rules})


def _in_brief(default: object) -> str:
    """Write a default as a user would type it: a million as 10^6."""
    text = str(default)
    return f"10^{len(text) - 1}" if re.fullmatch("10{4,}", text) else text


def implies_outside(max_requirement: int | None) -> bool:
    """Return whether requirements are so low that no case meets the theorem's condition."""
    return max_requirement == 1


@dataclass(frozen=True, kw_only=True)
class Limits(Domain):
    """A domain with sizes. With the defaults, which are a campaign's, costs fit into 64 bits."""

    min_terminals: int = _limit(2, "the fewest terminals ({})", least=0, wide=0)
    max_terminals: int = _limit(
        24, "the most terminals ({})", least=0, wide=2500, exhaustive=(5, 8)
    )
    max_requirement: int = _limit(
        10**10,
        "the largest requirement ({}); 1 implies --outside",
        least=1,
        wide=10**400,
        exhaustive=(3, 20),
    )
    max_length: int = _limit(
        10**6, "the longest edge ({})", least=1, wide=10**400, exhaustive=(2, 20)
    )
    lengths: str = _limit(
        "integer", "what kind of numbers the lengths are ({})", choices=LENGTHS, wide="mixed"
    )
    outside: bool = _limit(
        False, "draw cases outside the condition: across some edge, no pair requires more than 1"
    )
    existing: bool = _limit(False, "draw cases with existing links, which cost nothing")
    max_nodes: int | None = _limit(400, "the most nodes of a tree ({})", least=1, wide=6000)
    names: str = _limit(
        "ordinary",
        "node names: t0 and n0, printable text, or any text ({})",
        choices=NAMES,
        wide="any",
    )
    wide: bool = _limit(
        False, "lift every limit that is not given: huge numbers, large trees, any names"
    )
    min_requirement: int = _limit(1, "the least positive requirement", least=1, exhaustive=(1, 19))
    only: tuple[str, ...] = _limit(
        (), f"these classes alone: {', '.join(CLASSES)}", metavar="CLASS[,CLASS]"
    )
    aimed: bool = True  # some cases are built around rare joins
    scaled: bool = False  # ``max_length`` holds for the lengths once they are made whole
    # Cases with more terminals are ``is_large``, if this is not ``max_terminals``.
    timed_terminals: int | None = None
    # The terminals, requirements and lengths of the cases that no theorem may decide. With these,
    # ``outside`` also draws the decided classes, at the full limits.
    for_ilp: tuple[int, int, int] | None = None
    level: int = field(init=False, repr=False)  # follows from ``outside`` and ``wide``

    def __post_init__(self) -> None:
        listed = [self.only] if isinstance(self.only, str) else self.only
        only = tuple(dict.fromkeys(name.strip() for item in listed for name in item.split(",")))
        object.__setattr__(self, "only", only)
        object.__setattr__(self, "outside", self.outside or implies_outside(self.max_requirement))
        level_inside = WHERE_PAID if self.wide else EVERYWHERE
        object.__setattr__(self, "level", OUTSIDE if self.outside else level_inside)
        self._check_each()
        self._check_together()

    def _check_each(self) -> None:
        """Raise ``InvalidInput`` if a field breaks its own rules."""
        for name in self.only:
            require_one_of("only", name, tuple(CLASSES))
        for limit in FLAGS:
            value = getattr(self, limit.name)
            rules = limit.metadata
            is_lifted = limit.name == "max_nodes" and value is None
            if "least" in rules and not is_lifted:
                require_at_least(limit.name, value, rules["least"])
            if "choices" in rules:
                require_one_of(limit.name, value, rules["choices"])

    def _check_together(self) -> None:
        """Raise ``InvalidInput`` if no case can meet all the fields."""
        if self.max_terminals < self.min_terminals:
            bounds = f"{self.min_terminals} to {self.max_terminals}"
            raise InvalidInput(f"the terminals must be in a range that goes upwards, not {bounds}")
        if self.max_nodes is not None and self.max_nodes < self.min_terminals:
            terminals = f"{self.min_terminals} terminals"
            raise InvalidInput(f"a tree of at most {self.max_nodes} nodes cannot hold {terminals}")
        if clash := next(self._clashes(), None):
            raise InvalidInput("no case can be drawn with both {} and {}".format(*clash))

    def _clashes(self) -> Iterator[tuple[str, str]]:
        """Yield the pairs of flags that rule each other out."""
        least = f"--min-requirement {self.min_requirement}"
        if self.min_requirement > self.max_requirement:
            yield least, f"--max-requirement {self.max_requirement}"
        if self.outside and self.min_requirement > 1:
            for name in self.only:
                if name in ("uniform", "connected"):  # some pair would cross each edge
                    yield f"--only {name}", f"--outside, given {least}"
        if self.only and self.max_terminals < 2:
            yield f"--only {self.only[0]}", f"--max-terminals {self.max_terminals}"
        for most, cause in self._most_terminals():
            if most < max(2, self.min_terminals):
                yield cause, f"--min-terminals {max(2, self.min_terminals)}"

    def _most_terminals(self) -> Iterator[tuple[int, str]]:
        """Yield each bound that the classes put on the terminals, with the flags that cause it."""
        star = classes.star_because(self.only)
        if star and "binary" in self.only:
            yield 3, f"--only binary,{star}"
        nodes = self.max_nodes
        if nodes is None:
            return
        for name in self.only:
            cause = f"--only {name} with --max-nodes {nodes}"
            if name == "binary":
                yield nodes // 2 + 1, cause
            elif name in ("leaf-terminals", "unit-cost"):
                yield max(min(nodes, 2), nodes - 1), cause

    @property
    def most_terminals(self) -> int:
        """Return the most terminals that can be drawn."""
        room = [most for most, _ in self._most_terminals()]
        return min(self.max_terminals, self.max_nodes or self.max_terminals, *room)

    @classmethod
    def defaults(cls, wide: bool = False) -> dict[str, Any]:
        """Return the default of every keyword, with or without ``wide``."""
        defaults = {limit.name: limit.default for limit in fields(cls) if limit.init}
        if wide:
            defaults |= rules_for("wide")
            defaults["wide"] = True
        return defaults

    def stretched_to(self, case: Instance) -> Self:
        """Return these limits, each raised only as far as it must be to hold a saved case."""
        lengths = edits.values(case, "tree")
        scale = common_denominator(lengths) if self.scaled else 1
        is_whole = all(length.denominator == 1 for length in lengths)
        level = condition_level(case)
        return replace(
            self,
            min_terminals=min(self.min_terminals, len(case.terminals)),
            max_terminals=max(self.max_terminals, len(case.terminals)),
            max_nodes=self.max_nodes and max(self.max_nodes, len(case.tree) + 1),
            max_requirement=max([self.max_requirement, *(r for _, _, r in case.requirements)]),
            max_length=max(self.max_length, ceil(max(lengths, default=0) * scale)),
            lengths=self.lengths if is_whole else "mixed",
            names=max(self.names, names_of(case), key=NAMES.index),
            existing=self.existing or bool(case.existing),
            outside=self.outside or level == OUTSIDE,
            wide=self.wide or level == WHERE_PAID,
        )

    def holds(self, instance: Instance) -> bool:
        """Return whether a solver that is fuzzed within these limits must handle the instance."""
        if len(instance.terminals) > self.max_terminals:
            return False
        if self.max_nodes is not None and len(instance.tree) + 1 > self.max_nodes:
            return False
        if NAMES.index(names_of(instance)) > NAMES.index(self.names):
            return False
        return self._allows_lengths(instance) and super().holds(instance)

    def _allows_lengths(self, instance: Instance) -> bool:
        """Return whether the lengths are short enough, and of the right kind."""
        lengths = {length for _, _, length in instance.tree}
        scale = common_denominator(lengths) if self.scaled else 1
        if max(lengths, default=0) * scale > self.max_length:
            return False
        marks = _MARKS_NOT_IN.get(self.lengths, "")
        return not any(mark in show(length) for length in lengths for mark in marks)

    def is_large(self, instance: Instance) -> bool:
        """Return whether it is one of the rare large cases.

        A right solver may well be slow on those, and they get no near copies.
        """
        terminals = self.max_terminals if self.timed_terminals is None else self.timed_terminals
        return len(instance.terminals) > terminals or len(instance.tree) >= usual_nodes(terminals)


_FIELDS = {limit.name: limit for limit in fields(Limits)}
# The fields that users can set, in the order in which ``Limits`` declares them.
FLAGS = [_FIELDS[name] for name in get_annotations(Limits) if _FIELDS[name].metadata]


def rules_for(mode: str) -> dict[str, Any]:
    """Return, by the name of each limit that has one, its rule for "wide" or "exhaustive"."""
    return {limit.name: limit.metadata[mode] for limit in FLAGS if mode in limit.metadata}


def usual_nodes(terminals: int) -> int:
    """Return the most nodes that a tree has, unless it is made large on purpose."""
    return 2 * terminals + terminals // 2 + 2


def require_at_least(name: str, value: int, least: int) -> None:
    if not isinstance(value, int) or value < least:
        raise InvalidInput(f"{name}={value!r} must be an integer, at least {least}")


def require_one_of(name: str, value: str, options: tuple[str, ...]) -> None:
    if value not in options:
        raise InvalidInput(
            f"{name}={value!r} must be one of {', '.join(options)}{nearest(str(value), options)}"
        )
