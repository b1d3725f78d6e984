"""The nodes and demands of SNDlib networks, native or XML. A note names what else they hold."""

import re
from dataclasses import dataclass, field

from certify import InvalidInput
from certify.arithmetic import exact
from insp.formats import limits, markup
from insp.formats.files import Notify
from insp.formats.tables.pairs import ListedPair

# The header of the native format, or a line that opens one of the two sections that are read.
NATIVE = re.compile(r"\A\s*\?SNDlib|^[ \t]*(?:NODES|DEMANDS)[ \t]*\(", re.M)
# "NAME (" opens a section. The second group is there if it closes at once, as in "LINKS ( )".
_SECTION = re.compile(r"([A-Z_]+)\s*\(\s*(\))?")
# "ID ( SOURCE TARGET ) UNIT VALUE MAX_PATH_LENGTH", with a group for each but the ID.
_DEMAND = re.compile(
    r"[^\s(]++\s*+\(\s*+([^\s)]++)\s++([^\s)]++)\s*+\)\s*+(\S++)\s++(\S++)\s++(\S++)"
)
_SECTIONS_READ = ("NODES", "DEMANDS")


@dataclass
class Network:
    """The nodes and demands of a file, and enough of the rest to say what is not used."""

    nodes: list[str] = field(default_factory=list)
    demands: list[ListedPair] = field(default_factory=list)
    links: int = 0
    restrictions: set[str] = field(default_factory=set)  # on how demands may be routed

    def restrict(self, unit: str, path_length: str) -> None:
        """Record what a demand asks for besides its value."""
        if unit not in ("", "1", "1.0", "1.00"):
            self.restrictions.add("routing units")
        if path_length.upper() not in ("", "UNLIMITED"):
            self.restrictions.add("limits on the length of paths")


def read(text: str, notify: Notify, is_instance: bool) -> Network:
    """Return the network. If it is the whole instance, every link costs 1."""
    network = _xml(text) if text.lstrip().startswith("<") else _native(text)
    if network.links:
        instead = "any two nodes may be linked, at cost 1" if is_instance else "only demands are"
        links = f"its links ({network.links:,}), with their capacities and costs,"
        notify(f"{links} are not used; {instead}")
    if network.restrictions:
        notify(f"its {' and '.join(sorted(network.restrictions))} are not used")
    return network


def _demand(line: int, source: str, target: str, value: str) -> ListedPair:
    """Return a demand with its value as an exact number."""
    try:
        return ListedPair(f"line {line}", source, target, exact(value))
    except ValueError as error:
        raise InvalidInput(f"line {line}: the demand {error}") from None


def _native(text: str) -> Network:
    """Read the native format, in which each entry of a section has a line."""
    limits.require_at_most(text.count("\n"), limits.MAX_LINES, "lines")
    network = Network()
    section = ""
    seen = set()
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.partition("#")[0].strip()
        if not line:
            continue
        if section not in _SECTIONS_READ:
            if opening := _SECTION.fullmatch(line):
                name, closed = opening.groups()
                seen.add(name)
                section = "" if closed else name
            elif section == "LINKS" and line != ")":
                network.links += 1
            elif section == "ADMISSIBLE_PATHS" and line != ")":
                network.restrictions.add("admissible paths")
        elif line == ")":
            section = ""
        elif section == "NODES":
            network.nodes.append(line.partition("(")[0].strip())
        elif demand := _DEMAND.fullmatch(line):
            source, target, unit, value, path_length = demand.groups()
            network.demands.append(_demand(number, source, target, value))
            network.restrict(unit, path_length)
        else:
            expected = "ID ( SOURCE TARGET ) UNIT VALUE MAX_PATH_LENGTH"
            raise InvalidInput(f"line {number}: expected a demand: {expected}")
    if section in _SECTIONS_READ:
        raise InvalidInput(f"the {section} section is never closed; is the file cut short?")
    if "DEMANDS" not in seen:
        raise InvalidInput("there is no DEMANDS section")
    return network


def _xml(text: str) -> Network:
    """Read the XML format, and refuse XML of any other kind."""
    limits.require_at_most(text.count("<node "), limits.MAX_NODES, "nodes")
    network = Network()
    seen = set()

    def visit(element: markup.Element) -> None:
        seen.add(element.tag)
        if element.tag == "node" and "id" in element.attributes:
            network.nodes.append(element.attributes["id"].strip())
        elif element.tag == "demand":
            _add_xml_demand(network, element)
        elif element.tag == "link":
            network.links += 1
        elif element.tag == "admissiblePath":
            network.restrictions.add("admissible paths")

    outermost = markup.walk(text, visit)
    if outermost != "network" or "demands" not in seen:
        cause = "this XML is not an SNDlib <network> with <demands>, nor GraphML"
        raise InvalidInput(f"{cause}; convert its <{outermost[:30]}> to GraphML or a table in CSV")
    return network


def _add_xml_demand(network: Network, element: markup.Element) -> None:
    """Add a <demand> to the network, with what it asks of the routing."""
    given = element.children
    for tag in ("source", "target", "demandValue"):
        if not given.get(tag):
            raise InvalidInput(f"line {element.line}: this demand has no <{tag}>")
    demand = _demand(element.line, given["source"], given["target"], given["demandValue"])
    network.demands.append(demand)
    network.restrict(given.get("routingUnit", ""), given.get("maxPathLength", ""))
