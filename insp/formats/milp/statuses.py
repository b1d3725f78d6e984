"""What MILP solvers say of their own results, and what that commits them to.

Every phrase that insp listens for, in a solution file, a log or a library's status, stands here.
A status that is not known to be a claim is none.
"""

import re
from typing import Literal, NamedTuple

# "feasible" is a point without a status. "stopped" covers limits, interruptions and giving up.
Kind = Literal["optimal", "feasible", "stopped", "impossible"]

NO_SOLUTION = ", with no solution"  # what a reader adds to a status that comes without values
# Gurobi's status codes.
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
# The letters in GLPK's raw files.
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
# A pattern for the lines that are a status in themselves.
LP_SOLVE = "|".join(ending.phrase for ending in _LP_SOLVE_ENDINGS if not ending.status)

# Words of a status that withdraw any claim, even beside "optimal" or "infeasible".
_STOPPED = re.compile(
    r"limit|stopped|abandoned|abort|ctrl-c|intermediate|locally|relaxed|unscaled|optimal face"
    r"|(?:non|sub)[- ]optimal",
    re.I,
)
_OPTIMAL = re.compile(r"\boptimal\b", re.I)  # the word itself, and not "optimality"
# Words for having stopped because the gap was small enough.
AT_GAP = re.compile(r"gap ?(?:limit|tolerance)|optimal, tolerance", re.I)
# Words for the claim that the model has no optimum.
_IMPOSSIBLE = re.compile(r"infeasible|unbounded|inforunbd|integer empty|has no .*feasible", re.I)
# Words for having no values, or only some that are no solution yet.
_WITHOUT_VALUES = re.compile(r"no (?:integer )?solution|undefined|intermediate", re.I)
# A line of a log that says how the run ended. Each alternative has the status as its one group.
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
            # CPLEX
            r"^(?:CPLEX> )?(?:MIP|Dual simplex|Primal simplex|Barrier|Presolve) - ([^:\n]+)",
            r"^(?:Error 100\d\d|(?:CPLEX> )?CPLEX Error +(?:1001|1016|3019)): "
            r"(Out of memory|Model too large.*|.*size limits.*|Failure to solve MIP subproblem)",
        )
    ),
    re.M,
)
# A line of a log in which a solver refuses an option or its value.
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
# An option on a command line that bounds the cost of the solutions to be looked for.
_CUTOFF = re.compile(
    r"(?:^|\s)-*(?:cuto(?:ff?)?|objective_bound|objbnd|limits[ /]objective)[\s=]"
    r"|\b(?:upper|lower)cutoff[\s=]|lp_solve\s(?:.*\s)?-b\s",
    re.I,
)
# The trace of such an option in the log of CBC, SCIP or HiGHS.
_CUTOFF_IN_LOG = re.compile(
    r"^cutoff was changed|\(objective limit reached\)|^Set option objective_bound", re.M
)
_CBC_TIME_LIMIT = re.compile(r"^seconds was changed", re.M)  # its log repeats the option so

_HIGHS_EXIT_CODES = (1, 255)  # at a limit, and if it gives up


def claim(status: str) -> Kind:
    """Return what a status, in a solver's words, commits that solver to."""
    if not status:
        return "feasible"
    if _STOPPED.search(status):
        return "stopped"
    if _IMPOSSIBLE.search(status):
        return "impossible"
    if _OPTIMAL.search(status) and not _WITHOUT_VALUES.search(status):
        return "optimal"
    return "stopped"


def has_point(status: str) -> bool:
    """Return whether values that come with this status are meant as a solution."""
    return claim(status) != "impossible" and not _WITHOUT_VALUES.search(status)


def logged(log: str) -> str:
    """Return the last status in a log, or "", for a solution file that has none."""
    found = _STATUS_IN_LOG.findall(log)
    status = "".join(found[-1]).strip() if found else ""  # all groups but one are empty
    if "No feasible solution found" in log:
        status += NO_SOLUTION
    return status


def of_exit(code: int, said: str, printed: str) -> str | None:
    """Return the status of a program that has ended with an error code, or None if it crashed.

    ``said`` is the status in its file or log, and ``printed`` is its output.
    """
    for ending in _LP_SOLVE_ENDINGS:
        if code not in ending.codes:
            continue
        if line := re.search(rf"^(?:{ending.phrase})$", printed, re.M):
            status = ending.status or line[0]
            return status if ending.has_point else status + NO_SOLUTION
    if "memory allocation limit" in said:  # at which GLPK aborts
        return said + NO_SOLUTION
    if code in _HIGHS_EXIT_CODES and claim(said) == "stopped":
        return said
    return None


def rejection(log: str) -> str | None:
    """Return the line in which a solver refuses an option. CBC and SCIP then go on without it."""
    found = _REJECTION.search(log)
    return found[0].strip() if found else None


def hidden_limit(options: str, log: str) -> str | None:
    """Describe a limit that a solver was given and that its status may not show, if any."""
    if _CUTOFF.search(options) or _CUTOFF_IN_LOG.search(log):
        return "a limit on the cost"  # "infeasible" then means that nothing is so cheap
    # CBC says this also if its time runs out during that step.
    if "Pre-processing says infeasible" in log and _CBC_TIME_LIMIT.search(log):
        return "a time limit"
    return None
