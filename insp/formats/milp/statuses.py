"""What MILP solvers say of their own results, and what that commits them to.

Every phrase that insp listens for, in a solution file, a log or a library's status, stands here.
A status that is not known to be a claim is none.
"""

import re
from typing import Literal, NamedTuple

# "feasible" is a point without a status. "stopped" covers limits, interruptions and giving up.
Kind = Literal["optimal", "feasible", "stopped", "impossible"]

NO_SOLUTION = ", with no solution"  # what a reader adds to a status that comes without values
GUROBI = {
    1: "not solved",
    2: "optimal",
    3: "infeasible",
    4: "infeasible or unbounded",
    5: "unbounded",
    6: "cutoff reached",
    7: "iteration limit reached",
    8: "node limit reached",
    9: "time limit reached",
    10: "solution limit reached",
    11: "interrupted",
    12: "numeric error",
    13: "suboptimal",
    14: "in progress",
    15: "objective limit reached",
    16: "work limit reached",
    17: "memory limit reached",
    18: "locally optimal",
    19: "locally infeasible",
}
GLPK = {"o": "optimal", "f": "feasible", "n": "infeasible", "i": "infeasible (intermediate)"}
LP_SOLVE_VALUES = "Value of objective function:"  # what it prints of an optimum, and no more


class _Ending(NamedTuple):
    """A way in which lp_solve ends. Its exit code is its status."""

    codes: tuple[int, ...]
    phrase: str  # a pattern for the line that it prints
    status: str = ""  # if that line does not say it
    has_point: bool = False


_LP_SOLVE_ENDINGS = (
    _Ending((1,), r"Suboptimal solution|The model is sub-optimal.*", has_point=True),
    _Ending((2,), r"This problem is infeasible"),
    _Ending((3,), r"This problem is unbounded"),
    _Ending((4, 5, 8, 13, 14, 251, 252, 253, 255), r"lp_solve failed"),
    _Ending((6,), r"User aborted"),
    _Ending((7,), r"Timeout"),
    _Ending((9,), f"Presolved solution|{LP_SOLVE_VALUES}.*", "optimal", has_point=True),
    _Ending((10,), r"The B&B routine failed"),
    _Ending((11, 12), f"{LP_SOLVE_VALUES}.*", "stopped at a solution", has_point=True),
    _Ending((25,), r"Accuracy error|ACCURACY ERROR"),
    _Ending((254,), r"Out of memory"),
)
LP_SOLVE = "|".join(ending.phrase for ending in _LP_SOLVE_ENDINGS if not ending.status)

_STOPPED = re.compile(
    r"limit|stopped|abandoned|abort|ctrl-c|intermediate|locally|relaxed|unscaled|optimal face"
    r"|(?:non|sub)[- ]optimal",
    re.I,
)
AT_GAP = re.compile(r"gap ?(?:limit|tolerance)|optimal, tolerance", re.I)
_IMPOSSIBLE = re.compile(r"infeasible|unbounded|inforunbd|integer empty|has no .*feasible", re.I)
_WITHOUT_VALUES = re.compile(r"no (?:integer )?solution|undefined|intermediate", re.I)
_STATUS_IN_LOG = re.compile(
    "|".join(
        (
            r"^(?:Result - |Problem is |Pre-processing says )(.+)",  # CBC
            r"^(Optimal|Primal infeasible|Stopped)(?: - )?(?: ?objective| solution found| on)",
            r"^(?:SCIP Status|Model +status) +: (.+)",  # and HiGHS, on a linear program
            r"^  Status {5,}(.+)",  # HiGHS
            r"^([A-Z ]+; SEARCH TERMINATED|(?:PROBLEM|LP|LP RELAXATION) HAS [A-Z /]+)$",  # GLPK
            r"^glp_\w+: (memory allocation limit exceeded)",
            r"^(\w+ limit reached|Model objective exceeds cutoff|Solve interrupted"  # Gurobi
            r"|Optimization achieved user objective limit|Sub-optimal termination|Numeric error"
            r"|Model is (?:infeasible|unbounded).*|(?:Infeasible|Unbounded).* model)",
            r"^(?:CPLEX> )?(?:MIP|Dual simplex|Primal simplex|Barrier|Presolve) - ([^:\n]+)",
            r"^(?:Error 100\d\d|(?:CPLEX> )?CPLEX Error +(?:1001|1016|3019)): "
            r"(Out of memory|Model too large.*|.*size limits.*|Failure to solve MIP subproblem)",
        )
    ),
    re.M,
)
_REJECTION = re.compile(
    "|".join(
        (
            r"^(?:No match|Short match|Multiple matches) for .*|^<Possible options for .*",  # CBC
            r"^.* is illegal for \w+ parameter .*|^.* was provided for \S+ - valid range .*",
            r"^Option for \S+ given illegal value .*",
            r"^Invalid (?:option|seed value|[a-z ]+ (?:limit|tolerance|bound)) '.*",  # GLPK
            r"^Only one input problem file allowed|^Usage of lp_solve",
            r"^The following arguments? w\w+ not expected.*|^ERROR: .*\boption\b.*",  # HiGHS
            r"command <.*> not available|Invalid \w+ (?:parameter )?value <.*",  # SCIP
            r"[Uu]nknown parameter:? ['\"<].*|Unable to set parameter .*",  # and Gurobi
            r"CPLEX Error +101[345]: .*",
        )
    ),
    re.M,
)
_CUTOFF = re.compile(
    r"(?:^|\s)-*(?:cuto(?:ff?)?|objective_bound|objbnd|limits[ /]objective)[\s=]"
    r"|\b(?:upper|lower)cutoff[\s=]|lp_solve\s(?:.*\s)?-b\s",
    re.I,
)
_CUTOFF_IN_LOG = re.compile(
    r"^cutoff was changed|\(objective limit reached\)|^Set option objective_bound", re.M
)


def claim(status: str) -> Kind:
    if not status:
        return "feasible"
    if _STOPPED.search(status):
        return "stopped"
    if _IMPOSSIBLE.search(status):
        return "impossible"
    called_optimal = re.search(r"\boptimal\b", status, re.I) and not _WITHOUT_VALUES.search(status)
    return "optimal" if called_optimal else "stopped"


def has_point(status: str) -> bool:
    return claim(status) != "impossible" and not _WITHOUT_VALUES.search(status)


def logged(log: str) -> str:
    """The last status in a log, for a solution file that has none."""
    status = "".join((_STATUS_IN_LOG.findall(log) or [()])[-1]).strip()
    return status + NO_SOLUTION if "No feasible solution found" in log else status


def of_exit(code: int, said: str, printed: str) -> str | None:
    """The status of a program that has ended with an error code, or None if it has crashed.

    ``said`` is the status in its file or log.
    """
    for ending in _LP_SOLVE_ENDINGS:
        if code in ending.codes and (found := re.search(rf"^(?:{ending.phrase})$", printed, re.M)):
            status = ending.status or found[0]
            return status if ending.has_point else status + NO_SOLUTION
    if "memory allocation limit" in said:  # at which GLPK aborts
        return said + NO_SOLUTION
    # HiGHS exits with 1 at a limit, and with 255 if it gives up.
    return said if code in (1, 255) and claim(said) == "stopped" else None


def rejection(log: str) -> str | None:
    """The line in which it refuses an option. CBC and SCIP go on without that option."""
    found = _REJECTION.search(log)
    return found[0].strip() if found else None


def hidden_limit(options: str, log: str) -> str | None:
    """A limit that it was given, and that its status does not own up to."""
    if _CUTOFF.search(options) or _CUTOFF_IN_LOG.search(log):
        return "a limit on the cost"  # "infeasible" then means that nothing is so cheap
    # CBC says this also if its time runs out during that step.
    if "Pre-processing says infeasible" in log and re.search(r"^seconds was changed", log, re.M):
        return "a time limit"
    return None
