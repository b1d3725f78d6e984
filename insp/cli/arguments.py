"""Arguments that several commands share, and the types of their values."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from functools import cache
from typing import Any

from certify.arithmetic import Number, exact

# The headings of --help.
SOLVER = "the solver under test"
CASES = "the cases"
CAMPAIGN = "the campaign"
SOLVING = "solving"
CHECKING = "checking"
OUTPUT = "output"
READING = "reading files"
GROUPS = (SOLVER, CASES, CAMPAIGN, SOLVING, CHECKING, OUTPUT, READING)  # in the order shown

_POWER = re.compile(r"(\d{1,3})(?:\^|\*\*)(\d{1,3})")  # few digits, so it is quick to work out
_MOST_SECONDS = 10**9  # 31 years; a longer time can overflow a float or a timer


@cache
def group(parser: ArgumentParser, heading: str) -> Any:
    """Return the parser's one group of flags with this heading."""
    return parser.add_argument_group(heading)


def number(text: str) -> Number:
    """Parse a number from 0 up, written as 1000, 1e3, 1/3 or 10^3."""
    power = _POWER.fullmatch(text)
    try:
        value: Number = int(power[1]) ** int(power[2]) if power else exact(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    if value < 0:
        raise ArgumentTypeError(f"{text} is negative")
    return value


def whole(least: int) -> Callable[[str], int]:
    """Return a parser of whole numbers from ``least`` up."""

    def parse(text: str) -> int:
        value = number(text)
        if not isinstance(value, int) or value < least:
            raise ArgumentTypeError(f"{text} is not a whole number from {least} up")
        return value

    return parse


def seconds(text: str) -> float:
    return float(min(number(text), _MOST_SECONDS))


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


def add_findings(parser: ArgumentParser, shrink_time: float) -> None:
    """Add the flags of a command that shrinks failures and saves them."""
    text = "where findings are saved (insp-findings)"
    group(parser, OUTPUT).add_argument("--out", default="insp-findings", metavar="DIR", help=text)
    text = f"for shrinking one finding, and trying changes to it ({shrink_time:g})"
    group(parser, CAMPAIGN).add_argument(
        "--shrink-time", type=seconds, default=shrink_time, metavar="SECONDS", help=text
    )
