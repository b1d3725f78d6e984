"""Exact numbers, in and out.

Every quantity is an ``int`` or a ``Fraction``, so no verdict depends on rounding. Text goes through
``Decimal``, which keeps every digit and shows the size of ``1e999999999`` without building it.
Whole numbers stay ``int``, as a ``Fraction`` is many times slower.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm
from numbers import Rational, Real
from reprlib import repr as brief

Number = int | Fraction

MAX_DIGITS = 2_000  # as in the kernel; a short text must not stand for a number too long to use
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)/([0-9]+)")


def exact(value: object, digits: int = MAX_DIGITS) -> Number:
    """Return ``value`` as an exact number, or raise ``ValueError``. A float means what it prints.

    >>> exact(0.1), exact("1/3"), exact("3.0")
    (Fraction(1, 10), Fraction(1, 3), 3)
    """
    if type(value) is int:
        return value
    if type(value) is Fraction:
        number = value
    elif isinstance(value, str | Decimal):
        number = _parse(str(value).strip(), digits)
    elif isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{brief(value)} is not a number")
    elif isinstance(value, Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = _parse(str(value), digits)
    return number.numerator if number.denominator == 1 else number


def _parse(text: str, digits: int) -> Fraction:
    """Read a decimal or a ratio of whole numbers. One with too many digits is refused unbuilt."""
    longest_ratio = 2 * digits + 2  # two numbers, a sign and a stroke
    if len(text) > longest_ratio:
        raise _too_long(text, digits)
    ratio = _RATIO.fullmatch(text)
    if ratio and ratio[2].strip("0"):  # its denominator is not 0
        return Fraction(int(Decimal(ratio[1])), int(Decimal(ratio[2])))
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        raise ValueError(f"{brief(text)} is not a finite number")
    exponent = abs(Decimal(decimal[1])) if decimal[1] else 0
    if len(text) + exponent > digits:
        raise _too_long(text, digits)
    return Fraction(*Decimal(text).as_integer_ratio())


def _too_long(text: str, digits: int) -> ValueError:
    return ValueError(f"{brief(text)} is past the limit of {digits:,} digits")


def show(number: Number) -> str:
    """Write every digit: ``12``, ``0.125``, or ``1/3`` where the decimal would not end."""
    top = number.numerator
    bottom = number.denominator
    if bottom == 1:
        return str(Decimal(top))  # ``str`` alone refuses very long integers
    places = bottom.bit_length()  # enough for every factor of 2 or 5 that it can have
    if 10**places % bottom:
        return f"{Decimal(top)}/{Decimal(bottom)}"
    figures = str(Decimal(abs(top) * 10**places // bottom)).zfill(places + 1)
    sign = "-" if top < 0 else ""
    return f"{sign}{figures[:-places]}.{figures[-places:].rstrip('0')}"


def distance(a: Number, b: Number) -> Number:
    """Return the absolute difference."""
    return a - b if a > b else b - a


def common_denominator(numbers: Iterable[Number]) -> int:
    """Return the least factor that makes all the numbers whole."""
    # Not a set: denominators with equal hashes would make building one take quadratic time.
    return lcm(*[number.denominator for number in numbers if type(number) is not int])


def scaled(number: Number, scale: int) -> int:
    """Return ``number * scale``, where ``scale`` is a multiple of its denominator."""
    if type(number) is int:
        return number * scale
    return number.numerator * (scale // number.denominator)
