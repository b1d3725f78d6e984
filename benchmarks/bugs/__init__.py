"""Solvers with one planted bug each, by which the fuzzer is measured. All are model-written.

Each set is a module, in which a solver is a function: ``--solver benchmarks.bugs.SET:NAME``.
It also has these three tables.

``BUGS``   from each name to its ``PlantedBug``
``PAIRS``  from a name to two bugs with unrelated causes, to be met in one campaign
``FLAGS``  the limits for which the set was written, as flags of ``insp fuzz``

Only ``blind`` is held out. The fuzzer has been improved after missing bugs of the other sets.
"""

from functools import partial
from importlib import import_module

from benchmarks.bugs.record import is_right

SETS = ("planted", "outside", "slips", "more_slips", "shortcuts", "more_shortcuts", "blind")


def load(name):
    """Import a set. This is done on demand, so that an older insp need not import them all."""
    return import_module(f"benchmarks.bugs.{name}")


def flags_for(set_name, *bug_names):
    """Return the flags with which a campaign can reach these bugs of a set."""
    module = load(set_name)
    if any("wide" in module.BUGS[name].tags for name in bug_names):
        return ("--wide", *module.FLAGS)
    return module.FLAGS


def solver_name(set_name, name):
    """Return what ``--solver`` takes for a bug or a pair of a set."""
    if hasattr(load(set_name), name):
        return f"benchmarks.bugs.{set_name}:{name}"
    return f"benchmarks.bugs:{set_name}+{name}"


def with_both(first, second, instance):
    """Return the first solver's answer if it is wrong, and otherwise the second's."""
    answer = first(instance)
    if is_right(instance, answer):
        return second(instance)
    return answer


def __getattr__(name):
    """Make ``benchmarks.bugs:SET+A+B`` a solver with the bugs A and B of that set."""
    if name.count("+") != 2:
        raise AttributeError(name)
    set_name, first, second = name.split("+")
    bugs = load(set_name).BUGS
    return partial(with_both, bugs[first].solve, bugs[second].solve)
