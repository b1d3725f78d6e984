"""Theorem 2.2: fractional links can load every edge with just R(e), whatever the requirements."""

from dataclasses import replace

from certify.bounds.facts import TreeFacts
from certify.question import Bound


def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None:
    """Return the closed form as the optimum, if the theorem applies."""
    if not facts.fractional or facts.has_existing:
        return None
    return replace(closed_form, attained=True, grounds="Theorem 2.2")
