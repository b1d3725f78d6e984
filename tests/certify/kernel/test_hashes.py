"""Numbers from a proof or a file are never hashed, as equal hashes would take quadratic time."""

import sys
from fractions import Fraction

import pytest

import insp
from certify import Realization, kernel, verify
from certify.arithmetic import common_denominator
from insp.formats import limits
from tests.reference import HARD, HARD_OPTIMUM, STAR, STAR_OPTIMUM


class Unhashable(int):
    __hash__ = None


def has_number(key):
    return any(map(has_number, key)) if isinstance(key, tuple) else isinstance(key, int | Fraction)


def number_keys_during(work):
    """Return the names of the kernel's variables that ever hold a dict or set keyed by numbers."""
    found = set()

    def trace(frame, event, _):
        if frame.f_code.co_filename != kernel.__file__:
            return None
        for name, value in frame.f_locals.items():
            if isinstance(value, dict | set) and any(map(has_number, value)):
                found.add(name)
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(before)
    return found


@pytest.mark.parametrize(
    ("instance", "links"), [(STAR, STAR_OPTIMUM), (STAR, []), (HARD, HARD_OPTIMUM.links)]
)
def test_the_kernel_keys_by_names(instance, links):
    answer = Realization(links)
    proof = insp.prove(instance, answer)
    assert not number_keys_during(lambda: verify(instance, answer, proof))


def test_levels_and_requirements_are_not_hashed(monkeypatch):
    monkeypatch.setattr(kernel, "whole", lambda value, least=0: value)
    two = Unhashable(2)
    problem = kernel.Problem([("a", "b", 1)], "ab", [("a", "b", Unhashable(3))], [])
    proof = {"scale": 1, "steps": [["flow", "a", "b", two, [["a", "b", two]]]]}
    with pytest.raises(kernel.Invalid, match="leave a requirement unproved"):
        kernel.check_feasible(problem, [("a", "b", 3)], proof)


def test_denominators_are_not_hashed():
    class Third(Fraction):
        denominator = Unhashable(3)

    assert common_denominator([Third(1, 3), Fraction(1, 2), 5]) == 6
    assert limits.require_small_denominator([Unhashable(3), Unhashable(2)]) == 6
