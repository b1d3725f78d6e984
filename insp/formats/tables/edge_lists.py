"""networkx's edge lists, whose lines end in a dict of attributes: each attribute is a column."""

import re

from certify import InvalidInput
from insp.formats import limits
from insp.formats.tables.cells import Row, Sheet

_ENDS = r"[ \t]*+([^\s#]\S*+)[ \t]++(\S++)[ \t]++"
START = re.compile(rf"(?>\s*+#[^\n]*+)*+\s*+{_ENDS}\{{['}}]")
_LINE = re.compile(rf"{_ENDS}\{{(.*)\}}\s*+")
_VALUE = r"""'([^']*+)'|"([^"]*+)"|np\.\w++\(([^()]*+)\)|(\([^()]*+\)|\[[^\[\]]*+\]|[^,]++)"""
_ITEM = re.compile(rf"'([^']*+)': (?:{_VALUE})(?:, |\Z)")


def split(text: str) -> Sheet:
    """Return the edges as a table, under a header that names the ends and each attribute."""
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    limits.require_few_values(text, ":\n")
    edges = [
        (number, *_edge(line, number))
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not line.lstrip().startswith("#")
    ]
    keys = list(dict.fromkeys(key for _, _, attributes in edges for key in attributes))
    limits.require_at_most(len(keys) * len(edges), limits.MAX_VALUES, "values")
    rows = [Row(line, ends + [given.get(key, "") for key in keys]) for line, ends, given in edges]
    return Sheet([Row(rows[0].line, ["source", "target", *keys]), *rows], " ", [])


def _edge(line: str, number: int) -> tuple[list[str], dict[str, str]]:
    """Return the two ends on a line, and its attributes as text."""
    if found := _LINE.fullmatch(line):
        source, target, items = found.groups()
        attributes = {}
        offset = 0
        while item := _ITEM.match(items, offset):
            attributes[item[1]] = item[item.lastindex or 0]  # whichever form of value matched
            offset = item.end()
        if offset == len(items):
            return [source, target], attributes
    raise InvalidInput(f"line {number}: expected two names and a dict of attributes")
