"""The verdict, with evidence that a person can verify by hand.

These are the plain records that ``check`` returns. Only ``wording`` fills them in.
"""

from dataclasses import asdict, dataclass, field, replace
from math import inf
from typing import Any, Literal

from certify.arithmetic import Number, exact, show
from certify.problem import InvalidInput, Link

Verdict = Literal["optimal", "within-ratio", "rejected", "undecided"]
Ratio = Number | float  # the only float is infinity
Status = Literal["passed", "failed", "inconclusive", "skipped"]

UNPROVED = "the ILP in floating point (unproved)"  # the grounds, if only HiGHS vouches for it


def as_ratio(value: object) -> Ratio:
    """Read an allowed ratio from a number, or from text such as "1.5", "4/3" or "inf"."""
    try:
        ratio: Ratio = inf if str(value).lower() in ("inf", "infinity") else exact(value)
    except ValueError as error:
        raise InvalidInput(f"ratio: {error}") from None
    if ratio < 1:
        raise InvalidInput(f"ratio is {show_ratio(ratio)}; it must be at least 1")
    return ratio


def show_ratio(ratio: Ratio) -> str:
    """Write a ratio so that ``as_ratio`` reads it back."""
    return "inf" if isinstance(ratio, float) else show(ratio)


class Contradiction(Exception):
    """Two checks disagree. That is the certifier's fault, and says nothing about the answer."""


@dataclass(frozen=True)
class Check:
    """What one check did. A check that is ``skipped`` or ``inconclusive`` says why.

    >>> from certify import Instance, Realization, check
    >>> check(Instance([("a", "b", 5)]), Realization([]), ilp=False).checks[-1]
    Check(name='ilp', status='skipped', detail='not asked for')
    """

    name: str
    status: Status
    detail: str


@dataclass(frozen=True)
class Report:
    """The outcome of ``check``.

    ``lower_bound`` is the best bound proved: the optimum where that is known, else the closed form.
    ``cost`` is None for a malformed answer. ``fault`` and ``witness`` are None unless rejected.
    ``grounds`` names what showed the answer to be optimal or suboptimal. ``links`` are those that
    were judged: the answer's, after any rounding. If a ratio was allowed, ``worst_ratio`` is the
    cost over that of the cheapest answer known, which is the true ratio if the optimum is known.

    >>> from certify import Instance, Realization, check
    >>> instance = Instance([("a", "b", 5)], requirements=[("a", "b", 3)])
    >>> report = check(instance, Realization([("a", "b", 4)]))
    >>> bool(report), report.fault, report.cost, report.gap
    (False, 'suboptimal', 20, 5)
    """

    verdict: Verdict
    fault: str | None
    message: str
    cost: Number | None
    lower_bound: Number
    closed_form: Number
    ilp_optimum: Number | None
    witness: dict[str, Any] | None
    checks: tuple[Check, ...]
    grounds: str | None = None
    links: tuple[Link, ...] = field(default=(), repr=False, compare=False)
    worst_ratio: Ratio | None = None

    @property
    def gap(self) -> Number | None:
        """Return how far the cost lies above the lower bound, or None unless it is feasible."""
        if self.cost is None or self.fault not in (None, "suboptimal"):
            return None
        statuses = {check.name: check.status for check in self.checks}
        if self.fault and statuses.get("feasibility") == "inconclusive":
            return None
        return self.cost - self.lower_bound

    def __bool__(self) -> bool:
        """Return whether it passes, so that ``assert check(...)`` passes no wrong answer."""
        return self.verdict in ("optimal", "within-ratio")

    def to_dict(self) -> dict[str, Any]:
        """Return the fields and the gap as plain containers, without the links."""
        data = asdict(replace(self, links=()))  # ``asdict`` would copy every link
        del data["links"]
        return {**data, "gap": self.gap}
