"""Every status of each MILP solver, in its own words, and what it is held to."""

import highspy
import pytest

from certify import Instance
from insp.formats.milp import statuses
from insp.targets.children import Reply
from insp.targets.judge import identity_of
from insp.targets.milp.codecs import ModelFile
from insp.targets.run import Stopped
from insp.targets.target import Target

EDGE = Instance([("a", "b", 1)], None, [("a", "b", 2)])
OPTIMAL = """Optimal; Optimal (within gap tolerance); Optimal solution found; INTEGER OPTIMAL
optimal solution found; problem is solved [optimal solution found]; integer optimal solution
integer optimal, tolerance; all reachable solutions enumerated, integer optimal"""
IMPOSSIBLE = """Infeasible; Integer infeasible; Unbounded; Linear relaxation infeasible
Problem proven infeasible; Linear relaxation unbounded; INTEGER EMPTY; INFEASIBLE (FINAL)
PROBLEM HAS NO INTEGER FEASIBLE SOLUTION; LP HAS UNBOUNDED PRIMAL SOLUTION; inforunbd
infeasible or unbounded; unbounded or infeasible; integer unbounded; This problem is infeasible"""
STOPPED = {
    "cbc": """Stopped on time; Stopped on iterations; Stopped on difficulties; Stopped on ctrl-c
    Status unknown; Stopped on solution limit; Run abandonedLinear relaxation infeasible
    User ctrl-c; stopped - 0.00 seconds; difficulties - 0.00 seconds; other - 0.00 seconds""",
    "glpk": """FEASIBLE; INFEASIBLE (INTERMEDIATE); UNDEFINED; INTEGER NON-OPTIMAL
    INTEGER UNDEFINED""",
    "scip": """unknown; userinterrupt; nodelimit; totalnodelimit; stallnodelimit; timelimit
    memlimit; gaplimit; primallimit; duallimit; sollimit; bestsollimit; restartlimit
    user interrupt; gap limit reached; termination signal received
    problem is solved [infeasible] (objective limit reached)""",
    "cplex": """optimal with unscaled infeasibilities; non-optimal; iteration limit exceeded
    time limit exceeded; objective limit exceeded; user aborted; optimal face unbounded
    optimal relaxed sum of infeasibilities; feasible solution; integer feasible solution
    satisfies first-order optimality conditions; solution limit exceeded; error termination
    node limit exceeded, no integer solution; aborted; memory limit exceeded
    integer optimal with unscaled infeasibilities; Time limit exceeded, infeasible""",
}


def listed(text):
    return [status.strip() for status in text.replace("\n", ";").split(";")]


def fault_of(run):
    identity = identity_of(run.result)
    return identity.fault if identity else None


def read(answer, log="", code=0):
    """``answer`` is the solution file, or None."""
    codec = ModelFile(Target(command="solver {model.lp} {solution}"))
    return codec.read(Reply("exited", code, log.encode(), b"", answer and answer.encode()), EDGE)


@pytest.mark.parametrize(
    ("words", "claim"),
    [(OPTIMAL, "optimal"), (IMPOSSIBLE, "impossible"), *((s, "stopped") for s in STOPPED.values())],
    ids=["optimal", "impossible", *STOPPED],
)
def test_statuses(words, claim):
    assert [status for status in listed(words) if statuses.claim(status) != claim] == []


def test_highs_claims_something_in_four_statuses():
    words = map(highspy.Highs().modelStatusToString, highspy.HighsModelStatus.__members__.values())
    claims = {status for status in words if statuses.claim(status) != "stopped"}
    assert claims == {"Optimal", "Infeasible", "Unbounded", "Primal infeasible or unbounded"}


@pytest.mark.parametrize("code", range(1, 21))
def test_gurobi_is_blamed_for_a_bad_point_in_four_statuses(code):
    run = read(
        f'{{"SolutionInfo": {{"Status": {code}}}, "Vars": [{{"VarName": "y_1_2", "X": 1}}]}}'
    )
    assert isinstance(run.result, Stopped) == (code not in (2, 3, 4, 5))


@pytest.mark.parametrize(
    ("printed", "code", "fault"),
    [
        ("Timeout", 7, None),
        ("User aborted", 6, None),
        ("Out of memory", 254, None),
        ("lp_solve failed", 5, None),
        ("The B&B routine failed", 10, None),
        ("Accuracy error", 25, None),
        ("Suboptimal solution\n{point}", 1, None),
        ("{point}", 11, None),
        ("{point}", 12, None),
        ("This problem is infeasible", 2, "no-solution"),
        ("This problem is unbounded", 3, "no-solution"),
        ("Timeout", -11, "crash"),
        ("Timeout", 139, "crash"),
        ("", 7, "crash"),
    ],
)
def test_the_exit_codes_of_lp_solve(printed, code, fault):
    point = "Value of objective function: 1\n\nActual values of the variables:\ny_1_2 1"
    run = read(f"\n{printed.format(point=point)}\n", code=code)
    assert fault_of(run) == fault
    assert run.answer is None


UNDEFINED = "c Status: INTEGER UNDEFINED\ns mip 3 3 u 0\nj 1 0\ne o f\n"
HIGHS = "Model status\n{}\n\n# Primal solution values\n{}\n# Columns 1\ny_1_2 1\n"


@pytest.mark.parametrize(
    ("answer", "log", "code", "fault"),
    [
        (UNDEFINED, "NUMERIC INSTABILITY; SEARCH TERMINATED", 0, None),
        (UNDEFINED, "", 0, None),
        (UNDEFINED, "PROBLEM HAS NO PRIMAL FEASIBLE SOLUTION", 0, "no-solution"),
        (None, "Pre-processing says infeasible or unbounded", 0, "no-solution"),
        (None, "seconds was changed from 9 to 1\nPre-processing says infeasible", 0, None),
        (None, "glp_alloc: memory allocation limit exceeded", -6, None),
        (HIGHS.format("Time limit reached", "Feasible"), "", 1, None),
        (HIGHS.format("Iteration limit reached", "Infeasible"), "", 1, None),
        (HIGHS.format("Optimal", "Feasible"), "", 1, "crash"),
        (None, "Model status        : Solve error", 255, None),
        (None, "  Status            Time limit reached", 1, None),
        (None, "SCIP Status        : solving was interrupted [memory limit reached]", 0, None),
        (None, "Work limit reached\nBest objective -, best bound -, gap -", 0, None),
        ("# Objective value = 1\ny_1_2 1\n", "Iteration limit reached", 0, None),
        (None, "Error 10001: Out of memory", 1, None),
        (None, "Model is infeasible or unbounded", 0, "no-solution"),
        (None, "MIP - Node limit exceeded, no integer solution.", 0, None),
        (None, "MIP - Integer infeasible.", 0, "no-solution"),
        (None, "Optimal solution found", 0, "malformed"),
        (None, "", 0, "malformed"),
    ],
)
def test_logs_and_exit_codes(answer, log, code, fault):
    run = read(answer, f"{log}\n", code)
    assert fault_of(run) == fault
    assert isinstance(run.result, Stopped) == (fault is None)
