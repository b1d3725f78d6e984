"""The options with which each MILP solver gives up exactness, and their stock values."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic import exact

# What stands between an option's name and its value: in a log that repeats it, or in a command.
_ASSIGNMENT = r"(?: was changed from \S+ to | to (?:value )?|[\s=:]++)"
_VALUE = r"(\d[\d.]*+(?:e[-+]?\d{1,3})?|\.\d++)"  # a number such as 0, 0.01, 1e-4 or .5


class Setting(NamedTuple):
    """An option of a solver, with the value that it has unless it is given another."""

    name: str  # as the solver spells it
    stock: str
    spellings: str = ""  # a pattern for its other names

    def given(self, said: str) -> Fraction | None:
        """Return the last value that a command line or a log gives it, if any."""
        names = "|".join(filter(None, (re.escape(self.name), self.spellings)))
        assigned = rf"(?<!\w)(?:{names}){_ASSIGNMENT}{_VALUE}"  # a whole name, and its value
        found = re.findall(assigned, said, re.I)
        try:
            return Fraction(exact(found[-1])) if found else None
        except ValueError:
            return None

    def value(self, said: str) -> Fraction:
        """Return the value that is given, or else the stock one."""
        given = self.given(said)
        return Fraction(self.stock) if given is None else given


@dataclass(frozen=True)
class Solver:
    """How to recognise a MILP solver, and its options for gaps and tolerances."""

    banner: str  # a pattern that finds the version in its log
    relative_gap: Setting
    absolute_gap: Setting | None
    integrality: Setting
    feasibility: Setting
    pruning: Setting | None = None  # relative: branches that gain less are dropped


SOLVERS = {
    "CBC": Solver(
        r"CBC MILP Solver\s+Version: (\S+)",
        Setting("ratioGap", "0", r"ratio\w*"),
        Setting("allowableGap", "0", r"allow\w*"),
        Setting("integerTolerance", "1e-7"),
        Setting("primalTolerance", "1e-7"),
    ),
    "GLPK": Solver(
        r"GLPK LP/MIP Solver,? v?(\S+)",
        Setting("mipgap", "0"),
        None,
        Setting("tol_int of its library", "1e-5"),
        Setting("tol_bnd of its library", "1e-7"),
        Setting("tol_obj of its library", "1e-7"),
    ),
    "HiGHS": Solver(
        r"Running HiGHS (\S+)",
        Setting("mip_rel_gap", "1e-4"),
        Setting("mip_abs_gap", "1e-6"),
        Setting("mip_feasibility_tolerance", "1e-6"),
        Setting("mip_feasibility_tolerance", "1e-6"),
    ),
    "SCIP": Solver(
        r"SCIP version (\S+)",
        Setting("limits/gap", "0", "limits gap"),
        Setting("limits/absgap", "0", "limits absgap"),
        Setting("numerics/feastol", "1e-6", "numerics feastol"),
        Setting("numerics/feastol", "1e-6", "numerics feastol"),
    ),
    "Gurobi": Solver(
        r"Gurobi Optimizer version (\S+)",
        Setting("MIPGap", "1e-4", "mip_gap"),
        Setting("MIPGapAbs", "1e-10", "mip_gap_abs"),
        Setting("IntFeasTol", "1e-5"),
        Setting("FeasibilityTol", "1e-6"),
    ),
    "CPLEX": Solver(
        r"CPLEX\S* Interactive Optimizer (\S+)",
        Setting(
            "mip.tolerances.mipgap", "1e-4", "mipgap|for mixed integer optimality gap tolerance"
        ),
        Setting("mip.tolerances.absmipgap", "1e-6", "absmipgap"),
        Setting("mip.tolerances.integrality", "1e-5", "integrality"),
        Setting("simplex.tolerances.feasibility", "1e-6"),
    ),
    "lp_solve": Solver(
        r"lp_solve version ([\d.]*\d)",
        Setting("-gr", "1e-11"),
        Setting("-ga", "1e-11", "-g"),
        Setting("-e", "1e-7"),
        Setting("-epsb", "1e-10"),
    ),
}


def version(log: str) -> str:
    """Return the solver's name and version as its log gives them, or nothing."""
    for name, solver in SOLVERS.items():
        if found := re.search(solver.banner, log):
            return f"{name} {found[1]}"
    return ""
