"""Theorem 2.4: where R(e) >= 2 on every edge, whole links attain the closed form."""

from dataclasses import replace

from certify.bounds.facts import TreeFacts
from certify.question import Bound


def prove(facts: TreeFacts, closed_form: Bound) -> Bound | None:
    """Return the closed form as the optimum, if the theorem applies."""
    if facts.fractional or facts.has_existing or facts.low_edges:
        return None
    return replace(closed_form, attained=True, grounds="Theorem 2.4")
