"""Proofs as JSON, with a line for each step. They hold only whole numbers and names."""

import json
from collections.abc import Iterator
from typing import Any

from certify import InvalidInput, InvalidProof
from insp.formats import limits
from insp.formats.files import unpacked

_dumps = json.JSONEncoder(separators=(",", ":")).encode


def write(proof: dict[str, Any]) -> str:
    """Return the text of a proof."""
    try:
        return "".join(_pieces(proof, "")) + "\n"
    except ValueError:  # Python's own limit on turning an integer into text
        raise InvalidInput("a number of the proof is past the limit of 4,300 digits") from None


def _pieces(value: Any, indent: str) -> Iterator[str]:
    """Yield the text of a value, with a line for each key and for each row of a list of lists."""
    inner = indent + "  "
    if isinstance(value, dict):
        for place, (key, item) in enumerate(value.items()):
            opening = "{" if place == 0 else ","
            yield f"{opening}\n{inner}{_dumps(key)}: "
            yield from _pieces(item, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value and isinstance(value[0], list):
        yield "[\n" + ",\n".join(inner + _dumps(step) for step in value) + f"\n{indent}]"
    else:
        yield _dumps(value)


def read(data: bytes) -> Any:
    """Parse a proof as the kernel does. One that is damaged does not hold."""
    try:
        return json.loads(unpacked(data))
    except InvalidInput as error:
        raise InvalidProof(str(error)) from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InvalidProof(f"{place}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InvalidProof(limits.too_deep()) from None
    except UnicodeDecodeError as error:
        raise InvalidProof(f"byte {error.start:,} is not Unicode text") from None
    except ValueError:
        raise InvalidProof("a number is past the limit of 4,300 digits") from None
