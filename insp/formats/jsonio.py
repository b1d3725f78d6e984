"""The JSON formats, with every digit of every number."""

import json
import re
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from math import inf
from reprlib import repr as brief
from typing import Any, NamedTuple

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import MAX_DIGITS, exact, show
from certify.problem import Rounding, nearest
from insp.formats import limits

INSTANCE = "insp-instance/1"
REALIZATION = "insp-realization/1"
_FIELDS = ("tree", "terminals", "requirements", "existing")
_LINKS = re.compile(r'"links"\s*:')
_LOST_DIGITS = "lost_digits"
_OBJECTS_BEFORE_KEY = 100  # that are tried, as each try may read the whole output
_SAFE_DIGITS = 600  # Python's limit on reading an integer cannot be set below 640 digits
_NO_JSON = {"//": "comment", "/*": "comment", "``": "Markdown fence"}
_quote = json.JSONEncoder(ensure_ascii=False).encode


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return the pairs of an object as a dict, and refuse a key that would overwrite another."""
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InvalidInput(f"the key {brief(key)} appears twice")
    return result


# Decimals and long integers stay text until ``exact`` has checked their size.
_DECODER = json.JSONDecoder(
    parse_float=str,
    parse_int=lambda digits: int(digits) if len(digits) < _SAFE_DIGITS else digits,
    object_pairs_hook=_unique,
)


def loads(text: str) -> Any:
    """Parse JSON. Decimals and very long integers are returned as text."""
    limits.require_few_values(text, ",[{")
    with _explained():
        return _DECODER.decode(text)


@contextmanager
def _explained() -> Iterator[None]:
    """Turn an error of the JSON parser into a message with the place and the cause."""
    try:
        yield
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        extra = _NO_JSON.get(error.doc[error.pos : error.pos + 2])
        cause = f"remove this {extra}" if extra else error.msg
        raise InvalidInput(f"{place}: not valid JSON: {cause}") from None
    except RecursionError:
        raise InvalidInput(limits.too_deep()) from None


def document(value: Any) -> str:
    """Return a value as JSON, with a line for each row."""
    return _dumps(value) + "\n"


def line(item: Instance) -> str:
    """Return an instance as one line, even for readers that end lines at Unicode's separators."""
    text = "".join(row.strip(" ") for row in write(item).split("\n"))
    return re.sub("[\x85\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text) + "\n"


def _dumps(value: Any, indent: str = "") -> str:
    """Return a value as JSON whose later lines begin with ``indent``."""
    if isinstance(value, str):
        return _quote(value)
    if value == inf:
        return '"inf"'
    if isinstance(value, Decimal):
        text = f"{value:f}"
        return text if "." in text else f"{text}.0"  # the point says that it may be rounded
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return _exact_number(value)
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{_quote(key)}: {_dumps(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value:
        if not isinstance(value[0], list | tuple | dict):
            return "[" + ", ".join(map(_dumps, value)) + "]"
        return "[\n" + ",\n".join(inner + _dumps(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value)


def _exact_number(value: int | Fraction) -> str:
    """Return a JSON number, or a quoted fraction if no decimal of readable length is exact."""
    text = show(value)
    if len(text) > MAX_DIGITS and value.denominator > 1:
        text = _as_fraction(value)
    return f'"{text}"' if "/" in text else text


def _as_fraction(value: int | Fraction) -> str:
    return f"{show(value.numerator)}/{show(value.denominator)}"


def require_format(data: Any, expected: str, key: str) -> dict[str, Any]:
    """Return the data if it is an object that has this key, and claims no other format."""
    if not isinstance(data, dict):
        raise InvalidInput(f"expected a JSON object with {key!r}, not {brief(data)}")
    found = data.get("format", expected)
    if found != expected:
        raise InvalidInput(f"the format is {brief(found)}, but {expected!r} is needed here")
    if key not in data:
        raise InvalidInput(f"the key {key!r} is missing; there are only {brief(list(data))}")
    return data


def instance_from(data: Any) -> Instance:
    """Return the instance that parsed JSON describes."""
    data = require_format(data, INSTANCE, "tree")
    for key in data:
        if key not in (*_FIELDS, "format"):  # a misspelt key would silently change the problem
            raise InvalidInput(f"unknown key {brief(key)}{nearest(key, _FIELDS)}")
    if isinstance(data["tree"], list):
        limits.require_at_most(len(data["tree"]) + 1, limits.MAX_NODES, "nodes")
    existing = data.get("existing")
    return Instance(
        data["tree"],
        data.get("terminals"),
        data.get("requirements", ()),
        () if existing is None else existing,
    )


def is_realization(data: Any) -> bool:
    """Tell whether the data has links as rows, which no key such as "nodes" can overrule."""
    links = data.get("links") if isinstance(data, dict) else None
    return isinstance(links, list) and all(isinstance(link, list) for link in links)


def realization_from(data: Any) -> Realization:
    """Return the answer that parsed JSON describes."""
    data = require_format(data, REALIZATION, "links")
    return Realization(data["links"], data.get("cost"), _rounding_from(data.get(_LOST_DIGITS)))


def _rounding_from(data: Any) -> Rounding | None:
    """Return an answer's record of the digits that its solver did not print, if it has one."""
    if data is None:
        return None
    try:
        if not isinstance(data["errors"], list):
            raise TypeError
        return Rounding(tuple(map(exact, data["errors"])), str(data["remedy"]))
    except (TypeError, KeyError, ValueError):
        raise InvalidInput(f"{_LOST_DIGITS!r} needs a list of 'errors' and a 'remedy'") from None


class Found(NamedTuple):
    data: Any
    start: int
    end: int


def mentions_links(text: str) -> bool:
    return bool(_LINKS.search(text))


def find_answer(output: str) -> Found:
    """Find the last JSON object with "links" in a solver's output, whatever surrounds it.

    Where such an object lies within another, the outer one is the answer.
    """
    limits.require_few_values(output, ",[{")
    last_keys = deque(_LINKS.finditer(output), maxlen=1)
    if not last_keys:
        raise InvalidInput('there is no JSON object with "links"')
    with suppress(InvalidInput):  # the usual case, in which there is no log
        data = loads(output)
        if isinstance(data, dict) and "links" in data:
            return Found(data, 0, len(output))
    key = last_keys[0].start()
    found = None
    with _explained():
        for start in _openings(output, key):
            is_only_around = found and not _LINKS.search(output, start, found.start)
            if is_only_around:
                continue
            try:
                data, end = _DECODER.raw_decode(output, start)
            except json.JSONDecodeError as error:
                if error.pos > key:
                    raise
                continue
            # An earlier answer must not stand in for a broken last one.
            if end > key and (found is None or "links" in data):
                found = Found(data, start, end)
    if found is None:
        raise InvalidInput('"links" is not inside a valid JSON object')
    return found


def _openings(output: str, key: int) -> Iterator[int]:
    """Yield where an object that holds the key may begin, from the inside out."""
    start = key
    for _ in range(_OBJECTS_BEFORE_KEY):
        start = output.rfind("{", 0, start)
        if start < 0:
            return
        yield start
    first = output.find("{")
    if first < start:
        yield first


def find_realization(output: str) -> Realization:
    """Return the last answer in a solver's output."""
    return realization_from(find_answer(output).data)


def instance_data(instance: Instance) -> dict[str, Any]:
    data = {"format": INSTANCE, **{field: getattr(instance, field) for field in _FIELDS}}
    if not instance.existing:
        del data["existing"]
    return data


def realization_data(realization: Realization) -> dict[str, Any]:
    data: dict[str, Any] = {"format": REALIZATION, "links": realization.links}
    if realization.cost is not None:
        data["cost"] = realization.cost
    return data


def write(item: Instance | Realization) -> str:
    """Return the text of an instance's or an answer's file."""
    data = instance_data(item) if isinstance(item, Instance) else realization_data(item)
    return document(data)


def write_as_claimed(answer: Realization) -> str:
    """Return the text of a file that is judged as the answer is."""
    return document(data_as_claimed(answer))


def data_as_claimed(answer: Realization) -> dict[str, Any]:
    """Return an answer as data that is judged as the answer is, even if that is wrong.

    A cost with a decimal point is read as rounded, so an exact one is written as a fraction.
    """
    data = realization_data(answer)
    if isinstance(answer.cost, Fraction) and answer.cost.denominator > 1:
        data["cost"] = _as_fraction(answer.cost)
    if answer.rounding and answer.links:
        data[_LOST_DIGITS] = {"errors": answer.rounding.errors, "remedy": answer.rounding.remedy}
    return data
