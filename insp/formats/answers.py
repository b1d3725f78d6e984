"""Read an answer, from a file or from what a program printed.

Every command reads answers here, so that all judge the same one. The contents decide the format,
not the name, and a log around the answer is skipped.
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from certify import Instance, InvalidInput, Realization
from insp.formats import among_logs, dimacs, jsonio, limits
from insp.formats.graphs import nodelink
from insp.formats.graphs import read as graphs
from insp.formats.load import counted
from insp.formats.milp import dialects, solution, statuses, variables
from insp.formats.milp.claims import Claim
from insp.formats.milp.parsed import Parsed
from insp.formats.reading import Reading
from insp.formats.roles import Role
from insp.formats.sniff import Document, Format, identify
from insp.formats.spelling import respelt
from insp.formats.tables import matrix
from insp.formats.tables.cells import Names
from insp.formats.tables.pairs import filled
from insp.formats.tables.read import table

_COMMENT = re.compile(r"^[ \t]*+(?:#|c[ \t])[^\n]*+", re.M)
_COLOUR = re.compile(r"\x1b\[[\d;]*+m")
_IS_LOG = "this is a solver's log or model; give the solution file that it writes"
_LINES_LISTED = 5  # in a note


class Answer(NamedTuple):
    realization: Realization
    claim: Claim | None = None  # if a MILP solver wrote it


def parse_binary(data: bytes, instance: Instance, reading: Reading) -> Answer | None:
    """Read the answer in CBC's binary solution file. Return None if the data is no such file."""
    parsed = dialects.cbc_binary(data)
    return _solved(parsed, "", instance, reading) if parsed else None


def is_about_a_log(error: InvalidInput) -> bool:
    """Return whether a file was refused as a MILP solver's log or model."""
    return str(error).endswith(_IS_LOG)


def parse_answer(text: str, instance: Instance, reading: Reading) -> Answer:
    """Read the answer in a text of any format."""
    realization, claim = _parse(_uncoloured(text, instance), instance, reading)
    limits.require_summable(realization.links)
    return Answer(respelt(realization, instance), claim)


def parse_output(text: str, instance: Instance) -> Answer:
    """Read what a program printed that was asked for JSON. It may have any format of a file."""
    text = _uncoloured(text, instance)
    reading = Reading(Role.ANSWER)
    if jsonio.mentions_links(text):
        realization, claim = _from_json(jsonio.find_answer(text).data, instance, reading)
        return Answer(respelt(realization, instance), claim)
    with suppress(InvalidInput):
        unix_text = text.replace("\r\n", "\n").replace("\r", "\n")
        answer = parse_answer(unix_text, instance, reading)
        links = answer.realization.links
        # Any line of two words and a number would pass for a table of one row.
        if answer.claim or len(links) > 1 or _joins_terminals(answer.realization, instance):
            return answer
    raise InvalidInput('there is no JSON object with "links", nor an answer in another format')


def _uncoloured(text: str, instance: Instance) -> str:
    """Return the text without the codes that colour a terminal, unless they are part of a name."""
    if "\x1b" not in text or any("\x1b" in name for name in instance.terminals):
        return text
    return _COLOUR.sub("", text)


def without_stray_bytes(data: bytes) -> bytes:
    """Return the data as UTF-8 text, if all that keeps it from being that lies in its log."""
    text = data.decode("utf-8-sig", "replace").replace("\0", "\ufffd")
    if "\ufffd" not in text:
        return data
    if jsonio.mentions_links(text):
        with suppress(InvalidInput):
            found = jsonio.find_answer(text)
            if "\ufffd" not in text[found.start : found.end]:
                return text.encode()
    elif dimacs.LINK.search(text):
        return text.encode()
    return data


def _parse(text: str, instance: Instance, reading: Reading) -> Answer:
    """Look for an answer in one of our own formats among a log, or else read the whole text."""
    has_link_lines = bool(dimacs.LINK.search(text))
    if jsonio.mentions_links(_COMMENT.sub("", text)):
        try:
            return _from_json_in(text, instance, reading)
        except InvalidInput:
            if not has_link_lines:  # else the JSON is a part of the log
                raise
    if has_link_lines and "l" not in instance.terminals:  # else they may be rows of a matrix
        return Answer(dimacs.read_realization(text, instance))
    return _by_format(text, instance, reading)


def _by_format(text: str, instance: Instance, reading: Reading) -> Answer:
    document = identify(text, Role.ANSWER)
    if document.data is not None:
        return _from_json(document.data, instance, reading)
    if document.format.is_graph:
        return _from_graph(graphs.graph(text, document, reading))
    if parsed := solution.parse(text):  # which may follow any log, so no start shows it
        return _solved(parsed, text, instance, reading)
    match document.format:
        case Format.MILP_MODEL:
            raise InvalidInput(_IS_LOG)
        case Format.MILP_LOG:
            return _from_milp_log(text, instance, reading)
        case Format.ANSWER_TEXT:
            return Answer(dimacs.read_realization(text, instance))
    return _from_rows(text, instance, reading)


def _from_milp_log(text: str, instance: Instance, reading: Reading) -> Answer:
    """Read the links that a script has printed among its solver's log, or refuse a mere log."""
    with suppress(InvalidInput):
        answer = _other_reading(text, instance, reading)
        if answer and _joins_terminals(answer.realization, instance):
            return answer
    raise InvalidInput(_IS_LOG)


def _from_json_in(text: str, instance: Instance, reading: Reading) -> Answer:
    """Read the last JSON answer in a text, with a note if anything surrounds it."""
    found = jsonio.find_answer(text)
    answer = _from_json(found.data, instance, reading)
    if text[: found.start].strip() or text[found.end :].strip():
        line = text.count("\n", 0, found.start) + 1
        reading.notify(f'only the last JSON object with "links" is read, on line {line}')
    return answer


def _from_json(data: Any, instance: Instance, reading: Reading) -> Answer:
    """Read JSON that is our own format, a node-link graph, or the values of a MILP's variables."""
    if jsonio.is_realization(data) and not (nodelink.is_in(data) and data.get("edges")):
        return Answer(jsonio.realization_from(data))
    if nodelink.is_in(data):
        return _from_graph(graphs.graph("", Document(Format.NODE_LINK, data), reading))
    if parsed := solution.parse("", data):
        return _solved(parsed, "", instance, reading)
    return Answer(jsonio.realization_from(data))


def _from_graph(graph: graphs.Graph) -> Answer:
    return Answer(Realization(counted(graph.pairs)))


def _solved(parsed: Parsed, log: str, instance: Instance, reading: Reading) -> Answer:
    """Return the links in a MILP solver's solution, and what the solver claims of them."""
    parsed = replace(parsed, status=parsed.status or statuses.logged(log))
    return Answer(solution.realization(parsed, instance, reading), Claim.of(parsed, log))


def _from_rows(text: str, instance: Instance, reading: Reading) -> Answer:
    """Read a table of links. If it is not one between terminals, try what else it could be."""
    notes: list[str] = []  # held back until it is known which reading counts
    whole: Realization | InvalidInput
    try:
        whole = _from_table(text, instance, replace(reading, notify=notes.append))
    except InvalidInput as error:
        whole = error
    is_plain = isinstance(whole, Realization) and _joins_terminals(whole, instance)
    other = None if is_plain else _other_reading(text, instance, reading)
    if other:
        return other
    for note in notes:
        reading.notify(note)
    if isinstance(whole, InvalidInput):
        raise whole
    return Answer(whole)


def _other_reading(text: str, instance: Instance, reading: Reading) -> Answer | None:
    """Read a table of the model's variables, or a table or lines of links among a log."""
    if variables.are_in(text) and not any(map(variables.are_in, instance.terminals)):
        return _solved(dialects.table(text), text, instance, reading)
    rows, skipped = among_logs.table_alone(text, Names(instance.terminals))
    if skipped:
        notes = [f"skipped as a log: {_lines(skipped)}"]
        with suppress(InvalidInput):
            realization = _from_table(rows, instance, replace(reading, notify=notes.append))
            for note in notes:
                reading.notify(note)
            return Answer(realization)
    if dimacs.LINK.search(text) or (not skipped and dimacs.NO_COST.search(text)):
        return Answer(dimacs.read_realization(text, instance))
    return None


def _from_table(text: str, instance: Instance, reading: Reading) -> Realization:
    found = table(text, Names(instance.terminals), reading)
    pairs = matrix.links(found, reading) if isinstance(found, matrix.Matrix) else found
    return Realization(filled(pairs, "count"))


def _joins_terminals(realization: Realization, instance: Instance) -> bool:
    """Return whether there are links, and all of them are between terminals."""
    named = {name for link in realization.links for name in link[:2]}
    return bool(named) and named <= set(instance.terminals)


def _lines(numbers: list[int]) -> str:
    """Name the first few of these lines, for a note."""
    listed = ", ".join(map(str, numbers[:_LINES_LISTED]))
    if len(numbers) > _LINES_LISTED:
        listed += f" and {len(numbers) - _LINES_LISTED:,} more"
    return f"line {listed}" if len(numbers) == 1 else f"lines {listed}"
