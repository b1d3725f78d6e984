"""XML as a stream of elements. No DTD is read, so no entity can expand or be fetched."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from certify import InvalidInput
from insp.formats import limits

_PLAIN_DOCTYPE = re.compile(
    r"""(?><!--.*?-->\s*+|<\?.*?\?>\s*+)*+(<!DOCTYPE(?>[^\[>"']++|"[^"]*+"|'[^']*+')*+>)""", re.S
)


@dataclass(slots=True, eq=False)
class Element:
    tag: str  # without its namespace
    attributes: dict[str, str]
    line: int
    parent: "Element | None" = None
    text: list[str] = field(default_factory=list)
    children: dict[str, str] = field(default_factory=dict)  # the text of each, by tag


def require_few_tags(text: str) -> None:
    """Refuse a text with too many tags, before it is parsed."""
    limits.require_at_most(text.count("<"), limits.MAX_VALUES // 2, "XML tags")


def _without_plain_doctype(document: str) -> str:
    """Blank out a DOCTYPE that only names a DTD.

    If it stayed, expat would drop an unknown entity in silence, as one that the DTD might declare.
    """
    found = _PLAIN_DOCTYPE.match(document)
    if not found:
        return document
    blank = re.sub(r"[^\n]", " ", found[1])
    return document[: found.start(1)] + blank + document[found.end(1) :]


def walk(text: str, visit: Callable[[Element], None]) -> str:
    """Visit each element when it closes, and return the tag of the outermost."""
    require_few_tags(text)
    document = text.lstrip()  # nothing may stand before the declaration
    skipped_lines = text.count("\n", 0, len(text) - len(document))
    document = _without_plain_doctype(document)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [Element("", {}, 0)]  # the open elements, above one that stands for the document

    def start(tag: str, attributes: dict[str, str]) -> None:
        limits.require_at_most(len(stack), limits.MAX_DEPTH, "levels of XML")
        line = parser.CurrentLineNumber + skipped_lines
        parent = stack[-1] if len(stack) > 1 else None
        stack.append(Element(tag.rpartition(":")[2], attributes, line, parent))

    def end(tag: str) -> None:
        element = stack.pop()
        stack[-1].children[element.tag] = "".join(element.text).strip()
        visit(element)

    def refuse(*declaration: object) -> None:
        line = parser.CurrentLineNumber + skipped_lines
        cause = "a DOCTYPE with declarations is not accepted, as its entities could expand"
        raise InvalidInput(f"line {line}: {cause}; remove it")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda data: stack[-1].text.append(data)
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        place = f"line {error.lineno + skipped_lines}, column {error.offset + 1}"
        raise InvalidInput(f"{place}: not valid XML: {expat.ErrorString(error.code)}") from None
    except UnicodeError as error:
        raise InvalidInput(f"not valid XML: {error}") from None
    return next(iter(stack[0].children))
