"""What is known of a planted bug, and how a set lists one."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from certify import Instance, Realization, check

# What the stateful bugs keep from one call to the next, each under its own key.
KEPT = {}
# How often a trigger draws before it gives up. Some sizes can hardly show their bug.
ATTEMPTS = 60
MAX_TERMINALS = 24  # as in a campaign with the default limits


@dataclass(frozen=True)
class PlantedBug:
    """A solver that is right but for one bug.

    ``witness``  instances to solve in order, of which the last one fails
    ``fewest``   the fewest terminals with which it can fail, or None if that is not known
    ``trigger``  if there is one, draws from ``(rng, terminals)`` what is likely to be a witness
    ``tags``     "wide" if it needs ``--wide``, and "stateful" if it depends on earlier calls
    """

    name: str
    solve: Callable[[Instance], object]
    witness: tuple[Instance, ...]
    fewest: int | None = None
    trigger: Callable[[Random, int], Instance | tuple[Instance, ...]] | None = None
    tags: tuple[str, ...] = ()

    def errs_on(self, instance):
        """Return whether the solver raises or gives a wrong answer."""
        try:
            answer = self.solve(instance)
        except Exception:
            return True
        return not is_right(instance, answer)

    def fails(self, *cases):
        """Return whether a fresh solver, given these cases in order, errs on the last one."""
        KEPT.clear()
        for earlier in cases[:-1]:
            self.solve(earlier)
        return self.errs_on(cases[-1])

    def draw_witness(self, rng):
        """Return another witness from the trigger, or None if it draws none.

        All attempts have one size, so that small sizes, which fail less often, keep their share.
        """
        nearly_fewest = self.fewest + rng.randint(0, 3)
        terminals = rng.choice(
            [self.fewest, nearly_fewest, rng.randint(self.fewest, MAX_TERMINALS)]
        )
        for _ in range(ATTEMPTS):
            drawn = self.trigger(rng, terminals)
            cases = drawn if "stateful" in self.tags else (drawn,)
            if self.fails(*cases):
                return cases
        return None


def is_right(instance, answer):
    """Return whether an answer, or a bare list of links, passes the quick checks."""
    if not isinstance(answer, Realization):
        answer = Realization(answer)
    return check(instance, answer, ilp=False, all_pairs=False).fault is None


def register(bugs, *witness, fewest=None, trigger=None, tags=()):
    """Return a decorator that lists a solver in ``bugs``, under the function's name."""

    def add(solve):
        bugs[solve.__name__] = PlantedBug(solve.__name__, solve, witness, fewest, trigger, tags)
        return solve

    return add


def named_pairs(*pairs):
    """Return a table of pairs, each under the name "A+B"."""
    return {"+".join(pair): pair for pair in pairs}


def case(tree, pairs, terminals=None):
    """Return an instance from rows such as "a h 1, h b 2".

    Unless they are listed, as in "b a", the terminals are the nodes in the pairs, sorted.
    """
    requirements = _rows(pairs)
    if terminals is None:
        names = sorted({name for pair in requirements for name in pair[:2]})
    else:
        names = terminals.split()
    return Instance(_rows(tree), names, requirements)


def path_case(edges, requirement=2):
    """Return a path of so many edges, whose two ends are the terminals."""
    tree = [(i, i + 1, 1) for i in range(edges)]
    return Instance(tree, requirements=[(0, edges, requirement)])


def star_case(terminals, to_last=2):
    """Return a star whose first terminal needs ``to_last`` to the last, and 2 to the others."""
    names = [f"t{i}" for i in range(terminals)]
    pairs = [(names[0], name, 2) for name in names[1:-1]]
    pairs.append((names[0], names[-1], to_last))
    return Instance([("hub", name, 1) for name in names], names, pairs)


def _rows(text):
    """Split text into rows of two names and a number, which ``Instance`` reads."""
    return [row.split() for row in text.split(",")]
