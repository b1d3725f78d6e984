"""A MILP solver that stopped at a limit or within its gap claimed no optimum, in every command."""

import csv
import shutil
import subprocess
from pathlib import Path

import pytest

import insp
from certify import Instance
from tests.insp.targets.test_milp_solvers import require

NO_OPTIMUM = "claimed no optimum"
MILLION = Instance([("a", "b", 1)], None, [("a", "b", 10**6)])
BRANCHING = Instance(
    [("p", "c", 64), ("p", "a", 100), ("q", "b", 65), ("q", "d", 65), ("q", "p", 64)],
    ["a", "b", "c", "d"],
    [("a", "d", 2), ("d", "b", 198005), ("b", "c", 3405)],
)
HIGHS = "Model status\n{}\n\n# Primal solution values\nFeasible\n{}# Columns 1\ny_1_2 {{}}\n"
CPLEX = (
    '<CPLEXSolution><header solutionStatusString="{}"/>'
    '<variables><variable name="y_1_2" value="{{}}"/></variables></CPLEXSolution>'
)
LP_SOLVE = "\nValue of objective function: 1\n\nActual values of the variables:\ny_1_2 {}\n"
GUROBI = '{{"SolutionInfo": {{"Status": %d}}, "Vars": [{{"VarName": "y_1_2", "X": {}}}]}}'
EXCUSED = {
    "Stopped on time - objective value 1\n0 y_1_2 {} 1\n": "'Stopped on time'",
    "Optimal (within gap tolerance) - objective value 1\n0 y_1_2 {} 1\n": "ratioGap",
    "c\ns mip 2 3 f 1\nj 1 {}\ne o f\n": "'feasible'",
    HIGHS.format("Time limit reached", ""): "'Time limit reached'",
    HIGHS.format("Optimal", ""): "mip_rel_gap is 1e-4 by default",
    HIGHS.format("Optimal", "MIP_rel_gap 5e-05\n"): "mip_rel_gap",
    "solution status: gap limit reached\ny_1_2 {}\n": "limits/gap",
    "\nSuboptimal solution\n" + LP_SOLVE: "'Suboptimal solution'",
    GUROBI % 9: "'time limit reached'",
    GUROBI % 2: "MIPGap is 1e-4 by default",
    CPLEX.format("integer optimal, tolerance"): "mip.tolerances.mipgap",
    "y_1_2 = {}\n": "no status",
}


def prepare(file, count, instance=MILLION):
    for folder in ("cases", "run"):
        Path(folder).mkdir()
    insp.write("cases/one.json", instance)
    Path("run/one.sol").write_text(file.format(count))


def replayed(cli, options=""):
    command = f"sh -c 'cat run/one.sol' {{model.lp}} {options}"
    done = cli("replay cases --json --no-ilp --max-requirement 10^7 --command", command)
    return done.json["results"][0]


@pytest.mark.parametrize(("file", "words"), EXCUSED.items(), ids=range(len(EXCUSED)))
def test_every_command_says_so_and_none_blames_the_solver(cli, file, words):
    prepare(file, 1_000_040)
    alone = cli("certify cases/one.json run/one.sol --no-ilp --json").json
    assert alone["fault"] == "suboptimal"
    assert alone["claimed_optimal"] is False
    assert NO_OPTIMUM in alone["remark"]
    assert words in alone["remark"]
    assert alone["remark"] in cli("certify cases/one.json run/one.sol --no-ilp").out
    assert alone["remark"] in cli("certify cases run --no-ilp --csv t.csv").out
    [row] = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert (row["claimed_optimal"], row["message"]) == ("false", alone["message"])
    again = replayed(cli)
    assert again["status"] == "undecided"
    assert again["message"].endswith(alone["remark"])


@pytest.mark.parametrize(
    ("file", "count", "options"),
    [
        (HIGHS.format("Optimal", ""), 1_000_101, ""),
        (HIGHS.format("Optimal", "MIP_rel_gap 0\n"), 1_000_001, ""),
        (HIGHS.format("Optimal", ""), 1_000_001, "mip_rel_gap=0"),
        (HIGHS.format("Optimal", ""), 1_000_011, "mip_rel_gap=0 mip_abs_gap=10"),
        ("Optimal - objective value 1\n0 y_1_2 {} 1\n", 1_000_001, ""),
        (LP_SOLVE, 2_000_000, "-gr 0.1"),
    ],
)
def test_an_answer_beyond_the_gap_is_a_fault(cli, file, count, options):
    prepare(file, count)
    row = replayed(cli, options)
    assert row["fault"] == "suboptimal"
    assert NO_OPTIMUM not in row["message"]


@pytest.mark.parametrize(
    ("file", "options", "words"),
    [
        (LP_SOLVE, "-gr 0.1", "-gr is 0.1"),
        (HIGHS.format("Optimal", ""), "mip_abs_gap=5e4", "mip_abs_gap is 50000"),
    ],
)
def test_a_gap_that_only_the_command_shows_counts(cli, file, options, words):
    prepare(file, 1_050_000)
    row = replayed(cli, options)
    assert row["status"] == "undecided"
    assert words in row["message"]


@pytest.mark.parametrize(
    ("count", "words"),
    [(999_999, "numerics/feastol is 1e-6"), ("1000000.0000005", "numerics/feastol"), (9, None)],
)
def test_a_tolerance_is_named_only_if_it_is_as_large_as_the_fault(cli, count, words):
    prepare("solution status: optimal solution found\ny_1_2 {}\n", count)
    done = cli("certify cases/one.json run/one.sol --json")
    assert done.code == 1
    assert done.json["claimed_optimal"] is True
    assert words in done.json["message"] if words else done.json["remark"] is None


@pytest.mark.parametrize(
    ("solver", "option"),
    [
        ("--solver highs --solver-option mip_rel_gap=0.5", "mip_rel_gap"),
        ("--solver scip --solver-option limits/gap=0.5", "limits/gap"),
        ("--solver cbc --solver-option ratioGap=0.5 --solver-option cuts=off", "ratioGap"),
        ("--solver glpk --solver-option mipgap=0.5", "mipgap"),
    ],
)
def test_a_real_solver_within_its_gap_is_undecided(cli, solver, option):
    require(solver.split()[1])
    insp.write("i.json", BRANCHING)
    done = cli(f"shrink i.json {solver} --no-ilp")
    assert done.code == 3
    assert NO_OPTIMUM in done.err
    assert option in done.err


@pytest.mark.parametrize(
    "command",
    [
        "cbc m.lp solve solution s > log; cat log s > saved",
        "cbc m.lp solve solution s > log; cat s log > saved",
        "cbc m.lp solve printingOptions csv solution s > log; cat log s > saved",
        "glpsol --lp m.lp -w s > log; cat log s log > saved",
        "glpsol --lp m.lp -o s > log; cat log s > saved",
        "lp_solve -fmps m.mps -S7 -stat -time > saved",
    ],
)
def test_a_real_solution_is_read_among_its_log(cli, root, command):
    if not shutil.which(command.split()[0]):
        pytest.skip(f"needs {command.split()[0]}")
    insp.write(
        "i.json", Instance([("x", t, 2) for t in "abc"], None, [("a", "b", 3), ("b", "c", 3)])
    )
    for kind in ("lp", "mps"):
        cli(f"convert i.json -o m.{kind}")
    subprocess.run(command, shell=True, check=True, capture_output=True)
    done = cli("certify i.json saved --json --no-ilp")
    assert (done.json["verdict"], done.json["claimed_optimal"]) == ("optimal", True)
