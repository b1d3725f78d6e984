"""JUnit XML. A campaign has one test for the search, and one for each finding."""

from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from insp.campaign.summary import Summary
from insp.evidence import printable
from insp.reports.findings import finding_text, unsaved_text
from insp.reports.summary import cause, headline


class TestCase(NamedTuple):
    name: str
    kind: str | None  # "failure", "error" or "skipped"; None if it passed
    message: str
    text: str = ""


def suite(name: str, solver: str, cases: Iterable[TestCase]) -> Element:
    """Return a test suite with its counts. Users' text is escaped, as XML has no control codes."""
    element = Element("testsuite", name=printable(name))
    for case in cases:
        names = {"classname": printable(solver), "name": printable(case.name)}
        detail = SubElement(SubElement(element, "testcase", names), case.kind or "system-out")
        detail.text = "\n".join(map(printable, (case.text or case.message).split("\n")))
        if case.kind:
            detail.set("message", printable(case.message))
    counted = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for attribute, tag in counted.items():
        element.set(attribute, str(len(list(element.iter(tag)))))
    return element


def document(suites: Iterable[Element]) -> bytes:
    root = Element("testsuites")
    root.extend(suites)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def write(summary: Summary) -> bytes:
    """Return a campaign as a document. Its search is an error if it did not come to a result."""
    plan = summary.plan
    tally = summary.tally
    unfinished = summary.interrupted or summary.error or not (tally.judged or summary.findings)
    message = "; ".join(filter(None, [headline(summary), cause(summary)]))
    cases = [TestCase("fuzz {}/{}".format(*plan.shard), "error" if unfinished else None, message)]
    for finding in summary.findings.values():
        cases.append(
            TestCase(finding.folder.name, "failure", finding.message, finding_text(finding, tally))
        )
    for failure in summary.unsaved:
        cases.append(TestCase("not saved", "failure", failure.message, unsaved_text(failure)))
    for finding in summary.known.values():
        cases.append(TestCase(finding.folder.name, "skipped", f"known: {finding.message}"))

    element = suite("insp", plan.target.label, cases)
    element.set("time", f"{summary.seconds:.2f}")
    properties = Element("properties")
    element.insert(0, properties)
    for key, value in (("seed", plan.seed), ("cases", tally.cases)):
        SubElement(properties, "property", name=key, value=str(value))
    return document([element])
