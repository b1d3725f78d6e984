"""What the heading of a column says that it holds."""

import re
from enum import IntEnum


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_WORDS = {
    "length": _set(
        "length len distance dist länge laenge longueur longitud cost price kosten brlen"
    ),
    "requirement": _set(
        "requirement req required demand connectivity bedarf demande demanda traffic"
    ),
    "count": _set("count links capacity multiplicity quantity anzahl nombre cantidad"),
}
_HINTS = {  # these may as well head something else
    "length": _set("l d branch km m mi miles metres meters"),
    "requirement": _set("r k"),
    "count": _set("n y"),
}
_MEASURES = _set("km miles metres meters latency delay ms eur usd")  # at most a length
_GENERAL = _set("value weight wert gewicht valeur valor poids peso amount w")
_ENDS = _set(
    "source target from to u v parent child node terminal src dst origin destination start end "
    "von nach quelle ziel de vers origen destino"
)
_LABELS = _set("id name label key code")
_OTHERS = _set("index idx no nr row unnamed year date type kind unit units note comment")
_TOTALS = _set("total totals sum summe gesamt all somme suma")
_PROSE = _set("matrix table data of in by the for with generated created exported")
_UNIT = re.compile(
    r"[\[(].*[\])]|[-$€£%]|[kmgt]?(?:m|b|bps|bit/s|b/s)|mi|miles|eur|usd|units?|links|#"
)
_SHORTEST_PLURAL = 5  # "ms" and "dis" are none
_SHORTEST_WORD = 3  # one or two letters may as well be the name of a node
_ID = re.compile(r"id$", re.I)
_ANY_VALUE = _GENERAL.union(*_WORDS.values(), *_HINTS.values())


class Fit(IntEnum):
    """How well a heading names a quantity."""

    NOT = 0  # it names something else
    UNKNOWN = 1
    PERHAPS = 2
    SYNONYM = 3
    EXACT = 4


def _in_order(heading: str) -> list[str]:
    """Split a heading into words in lower case, at anything but a letter and in camelCase."""
    if re.fullmatch(r"V\d+", heading):  # R's default, which does not name the end v
        return []
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return re.findall(r"[^\W\d_]+", spaced.casefold())


def words(heading: str) -> set[str]:
    """Return the words of "sourceId", "demands (Gb)" or "node_1", with each plural's singular."""
    found = set(_in_order(heading))
    plurals = [word for word in found if len(word) >= _SHORTEST_PLURAL and word.endswith("s")]
    return found | {word.removesuffix("s") for word in plurals}


def _subject(heading: str) -> str:
    """Return the heading without a unit or remark, as in "length (km)" and "cost per year"."""
    return re.split(r"[\[(]|[ _]per[ _]", heading)[0] or heading


def names_other(heading: str) -> bool:
    """Tell whether the heading names no quantity at all, like "demand_id" or "year"."""
    found = _in_order(_subject(heading))
    return bool(found) and (found[-1] in _LABELS | _OTHERS or found[0] == "id")


def fit(heading: str, quantity: str) -> Fit:
    """Return how well the heading names the quantity."""
    found = words(_subject(heading))
    if heading.casefold() == quantity:
        return Fit.EXACT
    if names_other(heading):
        return Fit.NOT
    if found & _WORDS[quantity]:
        return Fit.SYNONYM
    if found & _ENDS or names_another_quantity(heading, quantity):
        return Fit.NOT
    return Fit.PERHAPS if found & (_GENERAL | _HINTS[quantity]) else Fit.UNKNOWN


def names_another_quantity(heading: str, quantity: str) -> bool:
    """Tell whether the heading is one like "distance" where a count is wanted."""
    others = {
        "length": _WORDS["requirement"] | _WORDS["count"],
        "requirement": _WORDS["length"] | _MEASURES,  # a requirement is a count too, of paths
        "count": _WORDS["length"] | _MEASURES | _WORDS["requirement"],
    }
    found = words(_subject(heading))
    return bool(found & others[quantity]) and not found & _WORDS[quantity]


def is_hint(heading: str, quantity: str) -> bool:
    """Tell whether the heading is just a word like "k", which may or may not mean the quantity."""
    return heading.casefold() in _HINTS[quantity]


def names_end(heading: str) -> bool:
    """Tell whether the heading names an end, as "source city" does and "node cost" does not."""
    found = words(_subject(heading))
    if found.isdisjoint(_ENDS):
        return False
    others = found & (_OTHERS | _ANY_VALUE)
    return all(len(word) < _SHORTEST_WORD for word in others)


def is_end(heading: str) -> bool:
    """Tell whether the heading has only words for an end, like "source" or "to node"."""
    found = words(_subject(heading))
    return bool(found) and found <= _ENDS


def names_parent(heading: str) -> bool:
    return "parent" in words(heading)


def names_label(heading: str) -> bool:
    return bool(words(heading) & _LABELS)


def names_ends(header: list[str]) -> bool:
    """Tell whether a row has headings for both ends, like "source, target" or "id, parent"."""
    # Without a heading for the value, single letters may well be the names of nodes.
    has_value = any(names_value(cell, alone=False) for cell in header)
    ends = [cell for cell in header if (has_value or len(cell) > 1) and is_end(cell)]
    parents = [cell for cell in header if names_parent(cell) and is_end(_ID.sub("", cell))]
    labels = [cell for cell in header if names_label(cell) and cell not in parents]
    return len(ends) == 2 or bool(parents and labels)


def names_value(heading: str, alone: bool) -> bool:
    """Tell whether the heading names a value. A letter or two does so only if ``alone`` allows."""
    if any(map(str.isdigit, heading)):
        return False
    found = words(heading) & _ANY_VALUE
    return any(len(word) >= _SHORTEST_WORD for word in found) or (
        alone and heading.casefold() in found
    )


def names_role(heading: str) -> bool:
    """Tell whether the heading names any part of a pair: an end, a label or a value."""
    return names_end(heading) or names_label(heading) or names_value(heading, alone=True)


def names_total(cell: str) -> bool:
    found = words(cell)
    return bool(found & _TOTALS) and found <= _TOTALS | {"grand", "row", "column", "col"}


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell.casefold()))


def is_prose(word: str) -> bool:
    """Tell a word of a comment such as "cost matrix in km" from the name of a point."""
    return word.casefold() in _PROSE or names_value(word, alone=False)
