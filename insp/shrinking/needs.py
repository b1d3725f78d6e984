"""The traits that a shrunk case was not seen to fail without.

They are a guess, and are never shown as a fact. They choose a finding's other cases, and bound what
``--known`` excuses. The idea is that of triggers and suppressors (Groce and others, "Help, help,
I'm being suppressed!"), used to pick failures that differ as in Chen and others, "Taming compiler
fuzzers".
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from certify import Instance
from insp.shrinking.traits import SPECIAL_CASES, TRAITS, Measures
from insp.strategies import edits

_SHOWN = 40  # characters of a name, which keeps a phrase within a line


@dataclass(frozen=True)
class Needs:
    least: tuple[tuple[str, int], ...] = ()  # each trait, and the least amount of it

    @classmethod
    def of(cls, least: Mapping[str, int]) -> "Needs":
        """Keep the amounts that are above their trait's baseline."""
        kept = (key for key in TRAITS if least.get(key, 0) > TRAITS[key].baseline)
        return cls(tuple((key, int(least[key])) for key in kept))

    @classmethod
    def measured(cls, instance: Instance) -> "Needs":
        """Return every trait that the instance has."""
        measures = Measures(instance)
        return cls.of({key: trait.amount(measures) for key, trait in TRAITS.items()})

    @classmethod
    def untested(cls, shrunk: Instance, original: Instance) -> "Needs":
        """Return what two failing cases share, for when there is no way or time to vary them."""
        shared = cls.measured(shrunk).down_to(original)
        return cls.of({key: n for key, n in shared.least if key not in SPECIAL_CASES})

    @property
    def unusual(self) -> set[str]:
        """Return the needs that few cases meet."""
        return {key for key, least in self.least if TRAITS[key].is_unusual(least)}

    def lacking(self, instance: Instance) -> list[str]:
        """List the needs of which the instance has too little."""
        measures = Measures(instance)
        return [key for key, least in self.least if TRAITS[key].amount(measures) < least]

    def met_by(self, instance: Instance) -> bool:
        measures = Measures(instance)
        return all(TRAITS[key].amount(measures) >= least for key, least in self.least)

    def down_to(self, instance: Instance) -> "Needs":
        """Lower each need to what the instance has."""
        measures = Measures(instance)
        return Needs.of({key: min(n, TRAITS[key].amount(measures)) for key, n in self.least})

    def phrases(self, instance: Instance) -> dict[str, str]:
        """Put each need into words, with this case's names. Implied ones are left out."""
        implied = {key for other, _ in self.least for key in TRAITS[other].explains}
        words = {
            key: TRAITS[key].phrase(least)
            for key, least in self.least
            if TRAITS[key].words and key not in implied
        }
        odd = [repr(name[:_SHOWN]) for name in edits.odd_names(instance)]
        if "names" in words and len(odd) == 1:
            words["names"] = f"a name such as {odd[0]}"
        elif "names" in words and odd:
            words["names"] = f"names such as {odd[0]} and {odd[1]}"
        return words

    def suppressed(self, instance: Instance, turn: int) -> Instance | None:
        """Return the case without one of the needs, which take turns."""
        if not self.least:
            return None
        key, least = self.least[turn % len(self.least)]
        return next(without(instance, key, least), None)


def without(instance: Instance, key: str, least: int) -> Iterator[Instance]:
    """Yield variations of the instance that have less than so much of a trait."""
    trait = TRAITS[key]
    return (case for case in trait.without(instance, least) if trait.measure(case) < least)


def widened(alternatives: Sequence[Needs], failing: Instance) -> list[Needs]:
    """Lower the alternative that a failing case misses least, so that the case meets it."""
    result = list(alternatives)
    if result:
        misses = [len(needs.lacking(failing)) for needs in result]
        nearest = misses.index(min(misses))
        result[nearest] = result[nearest].down_to(failing)
    return result
