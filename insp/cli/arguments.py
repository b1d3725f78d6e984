"""Arguments that several commands share, and what they turn into."""

import gc
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from functools import cache
from typing import Any

from certify import Instance, InvalidInput, Realization
from certify.arithmetic import Number, exact
from insp.cli.terminal import say
from insp.formats.files import label
from insp.formats.options import (
    DECIMAL_MARKS,
    OF_ANY_FILE,
    OF_INSTANCES,
    ROOT_PARENTS,
    Options,
    Record,
)

# The headings of --help, in order.
GROUPS = SOLVER, CASES, CAMPAIGN, SOLVING, CHECKING, OUTPUT, READING = (
    "the solver under test",
    "the cases",
    "the campaign",
    "solving",
    "checking",
    "output",
    "reading files",
)


@cache
def group(parser: ArgumentParser, heading: str) -> Any:
    return parser.add_argument_group(heading)


def number(text: str) -> Number:
    """0 or more, written as 1000, 1e3, 1/3 or 10^3."""
    try:
        power = re.fullmatch(r"(\d{1,3})(?:\^|\*\*)(\d{1,3})", text)
        value: Number = int(power[1]) ** int(power[2]) if power else exact(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    if value < 0:
        raise ArgumentTypeError(f"{text} is negative")
    return value


def whole(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not isinstance(value := number(text), int) or value < least:
            raise ArgumentTypeError(f"{text} is not a whole number from {least} up")
        return value

    return parse


def seconds(text: str) -> float:
    return float(min(number(text), 10**9))


def add_json(parser: ArgumentParser) -> None:
    group(parser, OUTPUT).add_argument("--json", action="store_true", help="report as JSON")


def add_fractional(parser: ArgumentParser) -> None:
    group(parser, CHECKING).add_argument(
        "--fractional", action="store_true", help="counts need not be whole"
    )


def add_time_limit(parser: ArgumentParser) -> None:
    text = "for the ILP, and for the flow check of an answer that is known to be too dear (30)"
    add = group(parser, CHECKING).add_argument
    add("--time-limit", type=seconds, default=30.0, metavar="SECONDS", help=text)


def add_instance(parser: ArgumentParser, rounds_counts: bool = False) -> None:
    text = "an instance, tree, cost matrix or SNDlib file; - is standard input"
    parser.add_argument("instance", metavar="INSTANCE", help=text)
    text = "accept a cost matrix this near a tree metric"
    if rounds_counts:
        text = f"round counts this near a whole number, and {text}"
    add = group(parser, CHECKING if rounds_counts else READING).add_argument
    add("--tolerance", type=number, default=0, metavar="T", help=text)
    parser.set_defaults(rounds_counts=rounds_counts)
    add = group(parser, READING).add_argument
    add("--requirement", type=whole(0), metavar="K", help="require K between all terminals")
    add("--requirements", metavar="FILE", help="a table, matrix or SNDlib file of requirements")
    add(
        "--existing-links", metavar="FILE", help="a table or matrix of links that are there already"
    )
    add(
        "--round-up",
        action="store_true",
        help="take a fractional requirement as the next whole one",
    )
    add(
        "--columns",
        action="append",
        metavar="A,B,VALUE",
        help="which columns of a table or attributes of a graph to read; once, or once for each",
    )
    add("--node-names", metavar="ATTRIBUTE", help="what names the nodes of a graph: id, label, ...")
    text = "in a table of parents, whether the parent that has no row is a mere mark or a node"
    add("--root-parent", choices=ROOT_PARENTS, help=text)
    add("--tree", metavar="N", help="which tree of the file, by number or name (the first)")
    add("--clamp-negative", action="store_true", help="read negative lengths as 0")
    add("--default-length", type=number, metavar="L", help="the length of edges that have none")
    add("--matrix-tolerance", type=number, metavar="T", help="--tolerance for the matrix alone")
    add("--encoding", metavar="NAME", help="of files that are not Unicode, such as cp1251")
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark, where a table is unclear")


def options(given: Namespace) -> Options:
    return Options(
        given.tree,
        given.clamp_negative,
        given.default_length,
        given.tolerance if given.matrix_tolerance is None else given.matrix_tolerance,
        given.encoding,
        given.decimal,
        lambda note: say(f"note: {note}"),
        given.columns_for_all,
        given.round_up,
        given.columns_of,
        node_names=given.node_names,
        root_parent=given.root_parent,
        record=given.record,
    )


def inputs(given: Namespace) -> list[str | None]:
    return [
        given.instance,
        given.requirements,
        given.existing_links,
        getattr(given, "realization", None),
    ]


def instance(given: Namespace, bare: bool = False) -> Instance:
    from insp.formats import column_choices
    from insp.formats.load import read_instance

    if inputs(given).count("-") > 1:
        raise InvalidInput("only one file can be standard input")
    gc.set_threshold(100_000)  # a large tree is millions of objects, and none of them is garbage
    given.columns_for_all, given.columns_of = None, {}
    given.record = Record()
    match given.columns:
        case [once]:
            given.columns_for_all = column_choices.for_all(once, inputs(given), given.encoding)
        case [*each]:
            given.columns_of = column_choices.in_turn(each, inputs(given), given.encoding)
    found = read_instance(
        given.instance,
        options(given),
        given.requirement,
        given.requirements,
        bare=bare,
        existing_links=given.existing_links,
    )
    if given.columns_for_all and not getattr(given, "realization", None):
        given.columns_for_all.require_used()
    _mention_unused(given)
    return found


def _mention_unused(given: Namespace) -> None:
    """Name the reading flags that had no effect, and that no answer is still to use."""
    files = [given.instance, given.requirements, given.existing_links]
    chosen = options(given)
    chosen.mention_unused([name for name in OF_INSTANCES if name != "tolerance"], files)
    if not getattr(given, "realization", None):
        chosen.mention_unused(OF_ANY_FILE, files)
    is_used = "tolerance" in given.record.used
    if given.matrix_tolerance and not is_used:
        chosen.notify(f"--matrix-tolerance has no effect on {label(given.instance)}")
    if given.rounds_counts or not given.tolerance:
        return
    if given.matrix_tolerance is not None:
        chosen.notify("--tolerance has no effect beside --matrix-tolerance")
    elif not is_used:
        chosen.mention_unused(["tolerance"], [given.instance])


def realization(given: Namespace, question: Instance) -> Realization:
    from insp.formats.answers import read_answer

    found, given.claim = read_answer(given.realization, question, options(given))
    if given.columns_for_all:
        given.columns_for_all.require_used()
    options(given).mention_unused(OF_ANY_FILE, inputs(given))
    if given.record.substitute:
        say(f"note: {label(given.realization)}: {given.record.substitute.note(found)}")
    return found


def substitute(given: Namespace, answer: Realization) -> dict[str, Any]:
    """Return the key that a JSON result needs if its tree only approximates the given matrix."""
    if not given.record.substitute:
        return {}
    return {"substitute": given.record.substitute.data(answer)}


def add_findings(parser: ArgumentParser, shrink_time: float) -> None:
    text = "where findings are saved (insp-findings)"
    group(parser, OUTPUT).add_argument("--out", default="insp-findings", metavar="DIR", help=text)
    text = f"for shrinking one finding, and trying changes to it ({shrink_time:g})"
    group(parser, CAMPAIGN).add_argument(
        "--shrink-time", type=seconds, default=shrink_time, metavar="SECONDS", help=text
    )
