"""The limits of a campaign: those that are given, and for the rest what its target can handle."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from certify import InvalidInput
from insp.formats.limits import MAX_NODES
from insp.strategies import Limits, usual_nodes

# From 5, CBC and GLPK can branch for minutes. "milp" is any other.
_MILP_TERMINALS = {"highs": 6, "gurobi": 6, "cplex": 6, "scip": 5, "cbc": 4, "glpk": 4, "milp": 4}
# A model has only the distances between terminals, so large trees would add nothing.
_FOR_MILP = {"max_requirement": 10**6, "max_length": 100, "max_nodes": None, "names": "plain"}
_FOR_ILP = {"max_terminals": 8, "max_requirement": 10**4, "max_length": 10**4}
_BYTES_PER_ITEM = 1000  # for a node or a pair while its case is drawn and checked, at the least


def limits_for(kind: str, **keywords: Any) -> Limits:
    """``kind`` is the target's. A keyword that is None counts as left out."""
    given = {key: value for key, value in keywords.items() if value is not None}
    usual = dict(vars(Limits.widest() if given.get("wide") else Limits()))
    if given.get("scaled"):
        usual["names"] = "plain"  # the text format has none
    if kind in _MILP_TERMINALS:
        usual |= _FOR_MILP | {"max_terminals": _MILP_TERMINALS[kind]}
    elif kind == "ilp" or given.get("existing"):
        usual |= _FOR_ILP
    _fit_sizes(usual, given)
    lift = given.get("min_requirement", 1) - 1
    usual["max_requirement"] += lift if lift >= usual["max_requirement"] else 0
    if (given.get("outside") or given.get("max_requirement") == 1) and not given.get("existing"):
        small = {key: given.get(key, min(usual[key], _FOR_ILP[key])) for key in _FOR_ILP}
        if small["max_requirement"] <= lift:
            small["max_requirement"] = usual["max_requirement"]
        small["max_terminals"] = max(given.get("min_terminals", 0), small["max_terminals"])
        usual["for_ilp"] = tuple(small.values())
        if "max_terminals" not in given:
            usual["timed_terminals"] = small["max_terminals"]
    if kind in _MILP_TERMINALS:  # branching can take any time, and that is no bug
        usual["timed_terminals"] = 0
    limits = Limits(**usual | given)
    _require_room(limits)
    return limits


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


def _fit_sizes(usual: dict[str, Any], given: dict[str, Any]) -> None:
    """A size that is left out yields to one that is given."""
    fewest = given.get("min_terminals", 0)
    if "max_terminals" not in given:
        usual["timed_terminals"] = max(fewest, min(usual["max_terminals"], Limits.max_terminals))
    most = usual["max_terminals"] = given.get("max_terminals", max(fewest, usual["max_terminals"]))
    usual["min_terminals"] = min(usual["min_terminals"], most, given.get("max_nodes", most))
    if usual["max_nodes"] is not None:
        usual["max_nodes"] = max(usual["max_nodes"], usual_nodes(usual["timed_terminals"] or most))
