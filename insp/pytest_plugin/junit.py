"""Keep pytest's JUnit file valid for xunit2, which allows properties in a suite but not in a test.

pytest's own way to give the suite a property does not work under xdist, so the file is rewritten.
"""

from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from insp import own

_OURS = ("insp_seed", "insp_cases", "insp_worst_ratio")


def move_properties_to_suite(file: Path) -> None:
    """List our properties of each test in the suite, after an ``insp_test`` that names the test."""
    own.free_name("certify")
    from insp.formats.output import write_file

    try:
        root = ElementTree.parse(file).getroot()
    except ElementTree.ParseError:  # a redirected /dev/stdout, which has pytest's other output too
        return
    for suite in root.iter("testsuite"):
        # A test is listed twice if its teardown fails too, or if every worker runs it.
        groups = dict.fromkeys(_take_properties(case) for case in suite.findall("testcase"))
        for group in groups:
            for name, value in group:
                ElementTree.SubElement(_properties_of(suite), "property", name=name, value=value)
    write_file(file, ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def _take_properties(case: Element) -> tuple[tuple[str, str], ...]:
    """Remove our properties from the test, and return them after its name."""
    taken = []
    for listed in case.findall("properties"):
        for item in list(listed):
            if item.get("name") in _OURS:
                taken.append((item.attrib["name"], item.attrib["value"]))
                listed.remove(item)
        if len(listed) == 0:
            case.remove(listed)
    if not taken:
        return ()
    return (("insp_test", f"{case.get('classname')}::{case.get('name')}"), *taken)


def _properties_of(suite: Element) -> Element:
    listed = suite.find("properties")
    if listed is None:
        listed = Element("properties")
        suite.insert(0, listed)
    return listed
