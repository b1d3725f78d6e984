"""The limits of a campaign: those that are given, and for the rest what its target can handle."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from certify import InvalidInput
from insp.formats.limits import MAX_NODES
from insp.strategies import Limits, implies_outside, rules_for, usual_nodes

# From 5, CBC and GLPK can branch for minutes. "milp" is any other.
_MILP_TERMINALS = {"highs": 6, "gurobi": 6, "cplex": 6, "scip": 5, "cbc": 4, "glpk": 4, "milp": 4}
# A model has only the distances between terminals, so large trees would add nothing.
_FOR_MILP = {"max_requirement": 10**6, "max_length": 100, "max_nodes": None, "names": "plain"}
# Where only our ILP can decide a case, it must stay small.
_FOR_ILP = {"max_terminals": 8, "max_requirement": 10**4, "max_length": 10**4}
_BYTES_PER_ITEM = 1000  # for a node or a pair while its case is drawn and checked, at the least


def limits_for(kind: str, **keywords: Any) -> Limits:
    """Return the limits for this kind of target. A keyword that is None counts as left out."""
    given = {key: value for key, value in keywords.items() if value is not None}
    defaults = Limits.defaults(wide=bool(given.get("wide")))
    if given.get("scaled"):
        defaults["names"] = "plain"  # the text format has none
    if kind in _MILP_TERMINALS:
        defaults |= _FOR_MILP | {"max_terminals": _MILP_TERMINALS[kind]}
    elif kind == "ilp" or given.get("existing"):
        defaults |= _FOR_ILP
    _fit_sizes(defaults, given)
    least = given.get("min_requirement", 1)
    if least > defaults["max_requirement"]:
        defaults["max_requirement"] += least - 1
    is_outside = given.get("outside") or implies_outside(given.get("max_requirement"))
    if is_outside and not given.get("existing"):
        _fit_to_ilp(defaults, given)
    if kind in _MILP_TERMINALS:  # branching can take any time, and that is no bug
        defaults["timed_terminals"] = 0
    limits = Limits(**defaults | given)
    _require_room(limits)
    return limits


def for_exhaustive(given: dict[str, Any]) -> dict[str, Any]:
    """Add the defaults of an exhaustive run to the given limits, and refuse any it cannot cover."""
    if given.get("existing") or given.get("lengths", "integer") != "integer":
        raise InvalidInput("--exhaustive covers whole lengths and no existing links")
    if given.get("wide") or given.get("names", "plain") != "plain":
        raise InvalidInput(
            "--exhaustive has plain names and small numbers; drop --wide and --names"
        )
    defaults = {}
    for key, (default, most) in rules_for("exhaustive").items():
        if given.get(key, 0) > most:
            flag = key.replace("_", "-")
            raise InvalidInput(f"--exhaustive would never end with --{flag} above {most}")
        defaults[key] = default
    above_least = given.get("min_requirement", 0) + 1
    defaults["max_requirement"] = max(defaults["max_requirement"], above_least)
    return defaults | given


def _fit_to_ilp(defaults: dict[str, Any], given: dict[str, Any]) -> None:
    """Keep the cases that no theorem decides small enough for the ILP, unless sizes are given."""
    small = {key: given.get(key, min(defaults[key], _FOR_ILP[key])) for key in _FOR_ILP}
    if small["max_requirement"] < given.get("min_requirement", 1):
        small["max_requirement"] = defaults["max_requirement"]
    terminals = max(given.get("min_terminals", 0), small["max_terminals"])
    defaults["for_ilp"] = (terminals, small["max_requirement"], small["max_length"])
    if "max_terminals" not in given:
        defaults["timed_terminals"] = terminals


def _require_room(limits: Limits) -> None:
    """Refuse at once a size that would end in the system killing the campaign."""
    pairs = limits.min_terminals**2 // 2 if "uniform" in limits.only else 0
    sizes = {
        "--min-terminals": max(2 * limits.min_terminals, pairs),
        "--max-terminals": 2 * limits.most_terminals,
        "--max-nodes": limits.max_nodes or 0,
    }
    memory = _memory()
    for flag, items in sizes.items():
        if items * _BYTES_PER_ITEM > memory:
            cause = f"one such case would not fit into the {memory / 2**30:.1f} GB of memory"
            raise InvalidInput(f"{flag} is too large: {cause}")
        if items > MAX_NODES:
            raise InvalidInput(f"{flag} is too large: no such case could be saved and read again")


def _memory() -> int:
    """Return the bytes that this process may take: the machine's, its container's or its own."""
    if os.name != "posix":  # where only ``insp generate`` works, and there is no telling
        return MAX_NODES * _BYTES_PER_ITEM
    import resource

    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    own, _ = resource.getrlimit(resource.RLIMIT_AS)
    if own != resource.RLIM_INFINITY:
        limits.append(own)
    with suppress(OSError, ValueError):  # the file is missing, or says "max"
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)


def _fit_sizes(defaults: dict[str, Any], given: dict[str, Any]) -> None:
    """Move the default sizes so that they do not clash with those that are given."""
    fewest = given.get("min_terminals", 0)
    if "max_terminals" not in given:
        usual = min(defaults["max_terminals"], Limits.max_terminals)
        defaults["timed_terminals"] = max(fewest, usual)
    most = given.get("max_terminals", max(fewest, defaults["max_terminals"]))
    defaults["max_terminals"] = most
    defaults["min_terminals"] = min(defaults["min_terminals"], most, given.get("max_nodes", most))
    if defaults["max_nodes"] is not None:
        needed = usual_nodes(defaults["timed_terminals"] or most)
        defaults["max_nodes"] = max(defaults["max_nodes"], needed)
