"""The limits of a case, as one record.

A field with ``help`` is also a flag of ``insp fuzz`` and ``insp generate``, a keyword of the pytest
fixture, and a keyword of ``instances``.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from math import ceil
from typing import Any, Self

from certify import Instance, InvalidInput
from certify.arithmetic import common_denominator, show
from certify.problem import nearest
from strategies import classes, edits
from strategies.classes import CLASSES
from strategies.kinds import NAMES, condition_level, names_of

LENGTHS = ("integer", "decimal", "fraction", "mixed")
_ENDLESS = 10**2000  # as many digits as a file may have
_MARKS_NOT_IN = {"integer": "./", "decimal": "/"}  # of a length as it is written


def _limit(default: Any, text: str, **rules: Any) -> Any:
    """The rules are ``least`` or ``choices``, and ``wide`` for the default with ``wide``."""
    return field(default=default, metadata={"help": text, **rules})


@dataclass(frozen=True)
class Limits:
    """With the defaults, which are a campaign's, every cost fits into 64 bits."""

    min_terminals: int = _limit(2, "the fewest terminals (2)", least=0, wide=0)
    max_terminals: int = _limit(24, "the most terminals (24; exhaustive 5)", least=0, wide=2500)
    max_requirement: int = _limit(
        10**10,
        "the largest requirement (10^10; exhaustive 3); 1 implies --outside",
        least=1,
        wide=10**400,
    )
    max_length: int = _limit(10**6, "the longest edge (10^6; exhaustive 2)", least=1, wide=10**400)
    lengths: str = _limit(
        "integer", "what kind of numbers the lengths are (integer)", choices=LENGTHS, wide="mixed"
    )
    outside: bool = _limit(
        False, "draw cases outside the condition: across some edge, no pair requires more than 1"
    )
    existing: bool = _limit(False, "draw cases with existing links, which cost nothing")
    max_nodes: int | None = _limit(400, "the most nodes of a tree (400)", least=1, wide=6000)
    names: str = _limit(
        "ordinary",
        "node names: t0 and n0, printable text, or any text (ordinary)",
        choices=NAMES,
        wide="any",
    )
    wide: bool = _limit(
        False, "lift every limit that is not given: huge numbers, large trees, any names"
    )
    min_requirement: int = _limit(1, "the least positive requirement", least=1)
    only: tuple[str, ...] = _limit(
        (), f"these classes alone: {', '.join(CLASSES)}", metavar="CLASS[,CLASS]"
    )
    aimed: bool = True  # some cases are built around rare joins
    scaled: bool = False  # ``max_length`` holds for the lengths once they are made whole
    timed_terminals: int | None = None  # up to which a time-out counts, if not ``max_terminals``
    # The terminals, requirements and lengths of the cases that no theorem may decide. With these,
    # ``outside`` also draws the decided classes, at the full limits.
    for_ilp: tuple[int, int, int] | None = None

    def __post_init__(self) -> None:
        listed = [self.only] if isinstance(self.only, str) else self.only
        only = tuple(dict.fromkeys(name.strip() for item in listed for name in item.split(",")))
        object.__setattr__(self, "only", only)
        object.__setattr__(self, "outside", self.outside or self.max_requirement == 1)
        for name in only:
            require_one_of("only", name, tuple(CLASSES))
        for limit in fields(self):
            value, rules = getattr(self, limit.name), limit.metadata
            if "least" in rules and not (value is None and limit.name == "max_nodes"):
                require_at_least(limit.name, value, rules["least"])
            if "choices" in rules:
                require_one_of(limit.name, value, rules["choices"])
        if self.max_terminals < self.min_terminals:
            bounds = f"{self.min_terminals} to {self.max_terminals}"
            raise InvalidInput(f"the terminals must be in a range that goes upwards, not {bounds}")
        if self.max_nodes is not None and self.max_nodes < self.min_terminals:
            terminals = f"{self.min_terminals} terminals"
            raise InvalidInput(f"a tree of at most {self.max_nodes} nodes cannot hold {terminals}")
        if clash := next(self._clashes(), None):
            raise InvalidInput("no case can be drawn with both {} and {}".format(*clash))

    def _clashes(self) -> Iterator[tuple[str, str]]:
        least = f"--min-requirement {self.min_requirement}"
        if self.min_requirement > self.max_requirement:
            yield least, f"--max-requirement {self.max_requirement}"
        for name in self.only if self.outside and self.min_requirement > 1 else ():
            if name in ("uniform", "connected"):
                yield f"--only {name}", f"--outside, given {least}"
        if self.only and self.max_terminals < 2:
            yield f"--only {self.only[0]}", f"--max-terminals {self.max_terminals}"
        for most, cause in self._most_terminals():
            if most < max(2, self.min_terminals):
                yield cause, f"--min-terminals {max(2, self.min_terminals)}"

    def _most_terminals(self) -> Iterator[tuple[int, str]]:
        """What the classes leave room for, and which they are."""
        if "binary" in self.only and (star := classes.star_because(self.only)):
            yield 3, f"--only binary,{star}"
        for name in self.only if self.max_nodes else ():
            nodes, cause = self.max_nodes or 0, f"--only {name} with --max-nodes {self.max_nodes}"
            if name == "binary":
                yield nodes // 2 + 1, cause
            elif name in ("leaf-terminals", "unit-cost"):
                yield max(min(nodes, 2), nodes - 1), cause

    @property
    def most_terminals(self) -> int:
        """That can be drawn."""
        room = [most for most, _ in self._most_terminals()]
        return min(self.max_terminals, self.max_nodes or self.max_terminals, *room)

    @property
    def is_special(self) -> bool:
        """Is it for a solver that takes only some instances, however small they are?"""
        return bool(self.only) or self.min_requirement > 1 or self.max_requirement == 1

    @classmethod
    def widest(cls) -> Self:
        wider = {f.name: f.metadata["wide"] for f in fields(cls) if "wide" in f.metadata}
        return cls(**wider, wide=True)

    def class_flags(self) -> str:
        """Return the flags that say what ``takes`` accepts."""
        flags = []
        if self.only:
            flags.append(f"--only {','.join(self.only)}")
        if self.min_terminals > 2:
            flags.append(f"--min-terminals {self.min_terminals}")
        if self.min_requirement > 1:
            flags.append(f"--min-requirement {self.min_requirement}")
        if self.max_requirement == 1:
            flags.append("--max-requirement 1")
        return " ".join(flags)

    def class_alone(self) -> Self:
        """For shrinking a case that may lie beyond the other limits."""
        most = 1 if self.max_requirement == 1 else _ENDLESS
        sizes: dict[str, Any] = dict.fromkeys(("max_terminals", "max_length"), _ENDLESS)
        free: dict[str, Any] = {"max_nodes": None, "lengths": "mixed", "names": "any", "wide": True}
        fewest = self.min_terminals if self.min_terminals > 2 else 0
        return replace(
            self, **sizes, **free, min_terminals=fewest, max_requirement=most, for_ilp=None
        )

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
            outside=self.outside or level == 0,
            wide=self.wide or level == 1,
        )

    def holds(self, instance: Instance) -> bool:
        """Is a solver that is fuzzed within these limits expected to handle the instance?"""
        lengths = {length for _, _, length in instance.tree}
        scale = common_denominator(lengths) if self.scaled else 1
        marks = _MARKS_NOT_IN.get(self.lengths, "")
        return (
            self.min_terminals <= len(instance.terminals) <= self.max_terminals
            and (self.max_nodes is None or len(instance.tree) < self.max_nodes)
            and all(r <= self.max_requirement for _, _, r in instance.requirements)
            and self.is_in_class(instance)
            and max(lengths, default=0) * scale <= self.max_length
            and not any(mark in show(length) for length in lengths for mark in marks)
            and (self.existing or not instance.existing)
            and NAMES.index(names_of(instance)) <= NAMES.index(self.names)
            and (self.outside or condition_level(instance) >= (1 if self.wide else 2))
        )

    def takes(self, instance: Instance) -> bool:
        """Return whether the solver is said to take such a case, however large or odd it is."""
        has_enough = self.min_terminals <= 2 or len(instance.terminals) >= self.min_terminals
        return has_enough and self.is_in_class(instance)

    def is_in_class(self, instance: Instance) -> bool:
        """The part of ``holds`` that ``is_special`` is about."""
        values = {r for _, _, r in instance.requirements if r}
        return (
            min(values, default=self.min_requirement) >= self.min_requirement
            and (self.max_requirement > 1 or values <= {1})
            and all(CLASSES[name](instance) for name in self.only)
        )

    def in_class(self, instance: Instance) -> Instance:
        """The instance, changed so that it ``is_in_class``. No R(e) falls, unless to 1."""
        if not self.is_special or len(instance.terminals) < 2 or self.is_in_class(instance):
            return instance
        instance = classes.with_lengths(classes.with_shape(instance, self.only), self.only)
        least, most = self.min_requirement, 1 if self.max_requirement == 1 else None
        values = [r and (most or max(least, r)) for _, _, r in instance.requirements]
        instance = edits.with_values(instance, "requirements", values)
        return classes.with_pairs(instance, self.only, max(least, 1 if self.outside else 2))

    def conformed(self, instance: Instance) -> Instance:
        """The instance, changed into one of the kind that these limits draw."""
        instance = self.in_class(instance)
        level = condition_level(instance)
        if self.outside and level > 0 and "uniform" in self.only:
            instance = replace(
                instance, requirements=tuple((u, v, 1) for u, v, _ in instance.requirements)
            )
            level = condition_level(instance)
        if self.outside and level > 0:
            instance = edits.with_a_low_edge(instance, int(self.min_requirement == 1))
        elif not self.outside and level < (1 if self.wide else 2):
            instance = edits.repaired(instance)
        instance = self.in_class(instance)
        return edits.with_a_link(instance) if self.existing else instance

    def is_large(self, instance: Instance) -> bool:
        """Is it one of the rare large cases, on which a right solver may well be slow?"""
        terminals = self.max_terminals if self.timed_terminals is None else self.timed_terminals
        return len(instance.terminals) > terminals or len(instance.tree) >= usual_nodes(terminals)


def usual_nodes(terminals: int) -> int:
    """The most that a tree has unless it is made large on purpose."""
    return 2 * terminals + terminals // 2 + 2


def require_at_least(name: str, value: int, least: int) -> None:
    if not isinstance(value, int) or value < least:
        raise InvalidInput(f"{name}={value!r} must be an integer, at least {least}")


def require_one_of(name: str, value: str, options: tuple[str, ...]) -> None:
    if value not in options:
        raise InvalidInput(
            f"{name}={value!r} must be one of {', '.join(options)}{nearest(str(value), options)}"
        )
