"""What lies outside a campaign's limits, and the flag that reaches it."""

from collections.abc import Iterator

from insp.cases.defaults import limits_for
from insp.cases.exhaustive import lacks_nodes
from insp.evidence import round_number
from insp.strategies import Limits

_SIZES = {
    "max_terminals": "over {} terminals",
    "max_nodes": "over {} nodes",
    "max_requirement": "requirements over {}",
    "max_length": "lengths over {}",
}


def untried(limits: Limits, exhaustive: bool) -> dict[str, list[str]]:
    """Describe the cases that were not drawn, under the flag that would reach them."""
    if exhaustive:
        return _beyond_exhaustive(limits)
    found: dict[str, list[str]] = {}
    for flag, what in (*_larger(limits), *_other_sorts(limits)):
        found.setdefault(flag, []).append(what)
    return found


def _larger(limits: Limits) -> Iterator[tuple[str, str]]:
    """Yield the sizes beyond the limits. One that the user chose is listed under its own flag."""
    usual = limits_for("")
    widest = limits_for("", wide=True)
    for field, what in _SIZES.items():
        limit = getattr(limits, field)
        if limit is None or limit >= getattr(widest, field):
            continue
        is_default = limit == getattr(usual, field) and not limits.wide
        flag = "--wide" if is_default else f"--{field.replace('_', '-')}"
        yield flag, what.format(round_number(limit))


def _other_sorts(limits: Limits) -> Iterator[tuple[str, str]]:
    """Yield what the limits leave out, other than larger cases."""
    if limits.min_terminals > 2:
        yield "--min-terminals", f"under {limits.min_terminals} terminals"
    if not limits.wide:
        if limits.min_terminals == 2:
            yield "--wide", "one terminal or none"
        yield "--wide", "edges of length 0 with R < 2"
        if limits.names == "ordinary":
            yield "--wide", "any string as a name"
    if limits.names == "plain" or (limits.wide and limits.names != "any"):
        yield "--names", "other names"
    if limits.lengths == "integer":
        yield "--lengths", "decimal or fractional lengths"
    if not limits.outside:
        yield "--outside", "edges with R < 2"
    if limits.only:
        yield "without --only", f"cases that are not {' and '.join(limits.only)}"
    if limits.min_requirement > 2:
        yield "--min-requirement", f"requirements under {limits.min_requirement}"
    if not limits.existing:
        yield "--existing", "links that are there already"


def _beyond_exhaustive(limits: Limits) -> dict[str, list[str]]:
    """Describe what an exhaustive run leaves out, by flag."""
    found = {
        "without --exhaustive": [
            "larger cases",
            "other names and orders",
            "lengths of 0 or not whole",
            "fewer pairs or lower requirements with the same R(e)",
            "nodes of degree 1 or 2 that are no terminals",
            "links that are there already",
        ]
    }
    if lacks_nodes(limits):
        found["--max-nodes"] = [f"over {limits.max_nodes} nodes"]
    chosen = ("--min-terminals", "--outside", "without --only", "--min-requirement")
    return found | {flag: what for flag, what in untried(limits, False).items() if flag in chosen}
