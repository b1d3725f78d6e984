"""The instances that a solver is said to take, whatever their size."""

from dataclasses import dataclass, replace

from certify import Instance
from strategies import classes, edits
from strategies.kinds import OUTSIDE, condition_level
from strategies.properties import Shape


@dataclass(frozen=True, kw_only=True)
class Domain:
    """Some classes, a range of requirements, and a level of the theorem's condition.

    With the defaults it holds every instance.
    """

    only: tuple[str, ...] = ()  # names from ``CLASSES``
    min_terminals: int = 0
    min_requirement: int = 1  # of those that are positive
    max_requirement: int | None = None
    existing: bool = True  # whether a case may have existing links
    level: int = OUTSIDE  # the lowest ``condition_level``

    @property
    def is_special(self) -> bool:
        """Return whether it leaves out some of even the smallest instances."""
        return bool(self.only) or self.min_requirement > 1 or self.max_requirement == 1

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

    def holds(self, instance: Instance) -> bool:
        """Return whether the instance meets every field."""
        if len(instance.terminals) < self.min_terminals:
            return False
        if instance.existing and not self.existing:
            return False
        if not (self.allows_requirements(instance) and self.is_in_class(instance)):
            return False
        return self.level == OUTSIDE or condition_level(instance) >= self.level

    def allows_requirements(self, instance: Instance) -> bool:
        """Return whether no requirement is above ``max_requirement``."""
        most = self.max_requirement
        return most is None or all(required <= most for _, _, required in instance.requirements)

    def takes(self, instance: Instance) -> bool:
        """Return whether the solver is said to take such a case, however large or odd it is."""
        has_enough = self.min_terminals <= 2 or len(instance.terminals) >= self.min_terminals
        return has_enough and self.is_in_class(instance)

    def is_in_class(self, instance: Instance) -> bool:
        """Return whether the instance meets the fields that make a domain ``is_special``."""
        positive = {required for _, _, required in instance.requirements if required}
        if positive and min(positive) < self.min_requirement:
            return False
        if self.max_requirement == 1 and not positive <= {1}:
            return False
        shape = Shape(instance)
        return all(classes.CLASSES[name](shape) for name in self.only)

    def at_level_of(self, instance: Instance) -> "Domain":
        """Return this domain without sizes, and as close to the condition as the instance is."""
        return Domain(
            only=self.only,
            min_terminals=self.min_terminals,
            min_requirement=self.min_requirement,
            max_requirement=self.max_requirement,
            existing=self.existing,
            level=condition_level(instance),
        )

    def repair(self, instance: Instance) -> Instance:
        """Bring a changed case back into the classes, and up to the level of the condition.

        Too few terminals and too large numbers are not mended, so ask ``holds`` afterwards.
        """
        instance = self._into_class(instance)
        if self.level == OUTSIDE or condition_level(instance) >= self.level:
            return instance
        return self._into_class(edits.with_condition(instance))

    def conformed(self, instance: Instance) -> Instance:
        """Repair a case, and give it what drawn cases promise: a low edge, or an existing link."""
        instance = self.repair(instance)
        if self.level == OUTSIDE:
            instance = self.repair(self._out_of_condition(instance))
        return edits.with_a_link(instance) if self.existing else instance

    def _out_of_condition(self, instance: Instance) -> Instance:
        """Lower requirements so that the case breaks the theorem's condition."""
        if condition_level(instance) == OUTSIDE:
            return instance
        if "uniform" in self.only:  # no pair can be lowered alone
            instance = edits.mapped(instance, "requirements", lambda required: 1)
            if condition_level(instance) == OUTSIDE:
                return instance
        return edits.with_a_low_edge(instance, most=1 if self.min_requirement == 1 else 0)

    def _into_class(self, instance: Instance) -> Instance:
        """Change the instance so that it ``is_in_class``. No R(e) falls, unless to 1."""
        if not self.is_special or len(instance.terminals) < 2 or self.is_in_class(instance):
            return instance
        instance = classes.with_shape(instance, self.only)
        instance = classes.with_lengths(instance, self.only)
        pairs = [(u, v, self._allowed(required)) for u, v, required in instance.requirements]
        instance = replace(instance, requirements=tuple(pairs))
        least_for_level = 1 if self.level == OUTSIDE else 2
        return classes.with_pairs(instance, self.only, max(self.min_requirement, least_for_level))

    def _allowed(self, required: int) -> int:
        """Return the nearest requirement that the class allows."""
        if required == 0:
            return 0
        if self.max_requirement == 1:
            return 1
        return max(self.min_requirement, required)
