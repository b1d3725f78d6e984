"""XML as a stream of elements. A DOCTYPE is refused, so no entity can expand or be fetched."""

from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from certify import InvalidInput
from insp.formats import limits


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    children: dict[str, str] = field(default_factory=dict)  # the text of each, by tag


def walk(text: str, visit: Callable[[Element], None]) -> str:
    """Visit each element when it closes. Returns the tag of the outermost."""
    limits.require_at_most(text.count("<"), limits.MAX_VALUES // 2, "XML tags")
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        limits.require_at_most(len(stack), limits.MAX_XML_DEPTH, "levels of XML")
        stack.append(Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber))

    def end(tag: str) -> None:
        element = stack.pop()
        stack[-1].children[element.tag] = "".join(element.text).strip()
        visit(element)

    def refuse(*declaration: object) -> None:
        line = parser.CurrentLineNumber
        raise InvalidInput(f"line {line}: a DOCTYPE is not accepted, as its entities could expand")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda data: stack[-1].text.append(data)
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InvalidInput(f"not valid XML: {error}") from None
    return next(iter(stack[0].children))
