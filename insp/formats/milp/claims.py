"""What a MILP solver claimed of its answer, and so what it can be blamed for.

The verdict on an answer never depends on this. Every command that judges one adds the same remark
to the verdict, and those that test a solver blame it only for what is not excused here.
"""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certify import Instance, Report
from certify.arithmetic import Number, distance
from certify.tree import Tree
from insp.formats.milp import model, settings, statuses
from insp.formats.milp.parsed import Parsed
from insp.formats.milp.settings import SOLVERS, Setting

_NO_OPTIMUM = "the solver claimed no optimum"
# The line of HiGHS's final report that gives the gap that is left, in percent.
_GAP_IN_LOG = re.compile(r"^ +Gap +(\d{1,9}(?:\.\d{1,20})?(?:e-\d\d)?)%", re.M)
_PRINTED_GAP_MARGIN = Fraction(101, 100)  # a gap may be printed with only three digits
_MAX_STATUS = 100  # characters, so that a remark stays short


class Assessment(NamedTuple):
    """What a verdict means for the solver that gave the answer."""

    claimed_optimal: bool
    is_excused: bool  # the answer is wrong, but in no way that the solver had ruled out
    remark: str

    def added_to(self, message: str) -> str:
        """Return the message of a verdict, with the remark."""
        return f"{message}; {self.remark}" if self.remark else message


@dataclass(frozen=True)
class Claim:
    """What a solver said of its answer, and the options under which it said that."""

    kind: statuses.Kind
    status: str  # in the solver's words
    solver: str = ""  # a key of ``SOLVERS``, if it is known
    # Which options have which values: first its command line, and then its log.
    said: str = field(default="", repr=False)
    gap_left: Fraction | None = None  # relative, if it has reported that
    knows_options: bool = False  # an option that ``said`` lacks has its stock value

    @classmethod
    def of(cls, parsed: Parsed, log: str = "", options: str = "", stock: bool = False) -> "Claim":
        """Gather a claim. ``stock`` says that the solver had no settings but the ``options``."""
        status = parsed.status.removesuffix(statuses.NO_SOLUTION)[:_MAX_STATUS]
        kind = statuses.claim(parsed.status)
        if limit := statuses.hidden_limit(options, log):
            kind = "stopped"
            status = f"{status}, under {limit}"
        solver = settings.version(log).partition(" ")[0] or parsed.solver
        gap_left = parsed.gap_left
        percents = _GAP_IN_LOG.findall(log)
        if gap_left is None and percents:
            solver = "HiGHS"  # even if its file is in the style of GLPK
            gap_left = Fraction(percents[-1]) / 100
        about_options = [line for line in log.split("\n") if _is_about_options(line)]
        return cls(kind, status, solver, "\n".join([options, *about_options]), gap_left, stock)

    @property
    def disclaimer(self) -> str:
        """Return the remark on any answer of a solver that has stopped."""
        remark = f"{_NO_OPTIMUM}: it says {self.status!r}"
        if statuses.AT_GAP.search(f"{self.status}\n{self.said}"):
            remark += self._how_to_close_gap()
        return remark

    def assess(self, report: Report, instance: Instance, fractional: bool) -> Assessment:
        """Compare the verdict with this claim, and say whether the solver is excused."""
        if self.kind == "stopped":
            return Assessment(False, report.fault is not None, self.disclaimer)
        is_too_dear = report.fault == "suboptimal"
        if is_too_dear and self.kind == "feasible":
            return Assessment(False, True, f"{_NO_OPTIMUM}: it gives no status")
        has_gap = is_too_dear and not fractional  # a linear program is solved without one
        gap = self._gap_that_allows(report, instance) if has_gap else ""
        if gap:
            return Assessment(False, True, f"{_NO_OPTIMUM}: it stopped within its gap{gap}")
        return Assessment(self.kind == "optimal", False, self._tolerance_behind(report, instance))

    def _how_to_close_gap(self) -> str:
        """Return the advice that ends a remark on a gap, if the solver is known."""
        if self.solver not in SOLVERS:
            return ""
        return f"; set {SOLVERS[self.solver].relative_gap.name} to 0 to ask for one"

    def _gap_that_allows(self, report: Report, instance: Instance) -> str:
        """Describe the gap within which the answer lies, or return nothing if there is none."""
        if self.solver not in SOLVERS:
            return ""
        relative = SOLVERS[self.solver].relative_gap
        absolute = SOLVERS[self.solver].absolute_gap
        excess = _excess(report, instance)
        share = excess / (report.cost or 1)
        is_given = any(gap and gap.given(self.said) is not None for gap in (relative, absolute))
        if not (self.knows_options or is_given):  # so they may be in a file that we do not see
            if self.gap_left == 0:
                return ""
            if self.gap_left is None and statuses.AT_GAP.search(self.status):
                return f", as it says {self.status!r}{self._how_to_close_gap()}"
            if self.gap_left and share <= self.gap_left * _PRINTED_GAP_MARGIN:
                return f", which it gives as {float(self.gap_left):.3g}{self._how_to_close_gap()}"
        if share <= relative.value(self.said):
            return f" ({self._described(relative)}); set that to 0 to ask for one"
        if absolute and excess * model.scale_of(instance) <= absolute.value(self.said):
            return f" ({self._described(absolute)}); set that to 0 to ask for one"
        return ""

    def _tolerance_behind(self, report: Report, instance: Instance) -> str:
        """Name the tolerance that is as large as the fault, if there is one."""
        if self.solver not in SOLVERS or report.witness is None:
            return ""
        solver = SOLVERS[self.solver]
        witness = report.witness
        setting: Setting | None = None
        size: Number = 0
        if report.fault == "fractional":
            setting = solver.integrality
            size = distance(witness["count"], round(witness["count"]))
        elif report.fault == "infeasible":
            setting = solver.feasibility
            size = Fraction(witness["required"] - witness["capacity"], witness["required"])
        elif report.fault == "suboptimal":
            setting = solver.pruning
            size = _excess(report, instance) / (report.cost or 1)
        if setting is None or size > setting.value(self.said):
            return ""
        return f"a tolerance of {self.solver} may explain that ({self._described(setting)})"

    def _described(self, setting: Setting) -> str:
        """Say which value an option had, and whether that is its default."""
        given = setting.given(self.said)
        if given is None:
            return f"{setting.name} is {setting.stock} by default"
        return f"{setting.name} is {float(given):g}"


def _is_about_options(line: str) -> bool:
    """Return whether a line of a log repeats an option, or says that the gap has ended the run."""
    marks = "was changed from", "Set option", "Set parameter", "New value for", "GAP TOLERANCE"
    return any(mark in line for mark in marks) or line.startswith(("limits/", "numerics/"))


def _excess(report: Report, instance: Instance) -> Fraction:
    """Return by how much a suboptimal answer is known to be too dear."""
    witness = report.witness or {}
    best = witness.get("optimum")
    if best is None:
        tree = Tree(instance)
        best = tree.cost(tree.loads(witness["cheaper"]))
    return Fraction(report.cost or 0) - Fraction(best)
