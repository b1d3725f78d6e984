"""Tell the format of a file. Its contents decide, and not its name."""

import re
from collections.abc import Callable, Collection
from enum import Enum, auto
from typing import Any, NamedTuple

from certify import InvalidInput
from insp.formats import dimacs, foreign, jsonio, sndlib
from insp.formats.graphs import gml, graphml, nodelink
from insp.formats.milp import dialects, solution
from insp.formats.roles import Role
from insp.formats.tables import phylip
from insp.formats.trees import nexus


class Format(Enum):
    JSON = auto()
    FOREIGN = auto()  # well known, and not read
    GML = auto()
    GRAPHML = auto()
    NODE_LINK = auto()  # a graph in JSON
    NEXUS = auto()
    NEWICK = auto()
    SNDLIB = auto()
    INSTANCE_TEXT = auto()
    MILP_MODEL = auto()
    MILP_LOG = auto()
    ANSWER_TEXT = auto()
    TABLE = auto()  # whatever has no sign of another format

    @property
    def is_graph(self) -> bool:
        return self in (Format.GML, Format.GRAPHML, Format.NODE_LINK)


class _Sign(NamedTuple):
    format: Format
    is_in: Callable[[str], object]
    roles: Collection[Role]  # in any other role the sign means nothing: a name may begin with "("
    rules_out_columns: bool  # --columns is never meant for a file with this sign


# JSON may follow comments or a Markdown fence, so that the message can ask to remove them.
_JSON = re.compile(r"\s*+(?>(?://|```)[^\n]*+\s*+)*+(?:\{|\[\s*+[\[{\]])")
# Newick may follow the number of its trees, as PHYLIP writes it, or begin with a [comment].
_NEWICK = re.compile(r"\s*+(?:\d++[ \t]*+\n\s*+)?[(\[]")
_SNDLIB_XML = re.compile(r"\s*+<(?:[?!]|(?:\w+:)?network\b)")

_ANY = tuple(Role)
_OF_AN_INSTANCE = (Role.TREE, Role.REQUIREMENTS, Role.EXISTING)
# The first sign that is found decides.
_SIGNS = (
    _Sign(Format.JSON, _JSON.match, _ANY, True),
    _Sign(Format.FOREIGN, foreign.refusal, _ANY, False),
    _Sign(Format.GML, gml.is_in, _ANY, False),
    _Sign(Format.GRAPHML, graphml.is_in, _ANY, False),
    _Sign(Format.NEXUS, nexus.HEADER.match, [Role.TREE], True),
    _Sign(Format.NEWICK, _NEWICK.match, [Role.TREE], True),
    _Sign(Format.SNDLIB, _SNDLIB_XML.match, _OF_AN_INSTANCE, True),
    _Sign(Format.SNDLIB, sndlib.NATIVE.search, _OF_AN_INSTANCE, True),
    _Sign(Format.INSTANCE_TEXT, dimacs.HEADER.search, [Role.TREE], True),
    _Sign(Format.MILP_MODEL, solution.MODEL.match, [Role.ANSWER], False),
    _Sign(Format.MILP_LOG, solution.LOG.match, [Role.ANSWER], False),
    _Sign(Format.ANSWER_TEXT, dimacs.ANSWER.match, [Role.ANSWER], True),
)


def sniff(text: str, role: Role) -> Format:
    """Return the format of a text that is read in this role, without parsing it.

    >>> sniff("(a:1,b:2);", Role.TREE).name
    'NEWICK'
    >>> sniff("(a),b,2", Role.REQUIREMENTS).name
    'TABLE'
    """
    for sign in _SIGNS:
        if role in sign.roles and sign.is_in(text):
            return sign.format
    return Format.TABLE


class Document(NamedTuple):
    format: Format
    data: Any = None  # what the text says, if it is JSON


def identify(text: str, role: Role) -> Document:
    """Sniff a text, and parse it if it is JSON, whose keys tell the rest. Refuse foreign files."""
    found = sniff(text, role)
    if found is Format.FOREIGN:
        raise InvalidInput(foreign.refusal(text))
    if found is not Format.JSON:
        return Document(found)
    data = jsonio.loads(text)
    if refusal := foreign.refusal_of_json(data):
        raise InvalidInput(refusal)
    return Document(Format.NODE_LINK if nodelink.is_in(data) else Format.JSON, data)


def with_columns(text: str) -> Format | None:
    """Return a graph format or ``TABLE`` if --columns could be meant for the text, in any role."""
    if nodelink.resembles(text):
        return Format.NODE_LINK
    signs = [sign for sign in _SIGNS if sign.is_in(text)]
    if graphs := [sign.format for sign in signs if sign.format.is_graph]:
        return graphs[0]
    if any(sign.rules_out_columns for sign in signs):
        return None
    is_matrix = phylip.is_in(text)
    is_solution = any(start.match(text) for start in dialects.STARTS)
    return None if is_matrix or is_solution else Format.TABLE
