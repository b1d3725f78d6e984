"""Real MILP solvers, which are blamed for what they claim and for nothing else."""

import json
import re
import shutil
from contextlib import closing
from importlib.util import find_spec

import pytest

import insp
from certify import Instance, InvalidInput, check
from insp.targets.judge import Judge
from insp.targets.target import Target

NEEDS = {"highs": "highspy", "scip": "pyscipopt", "gurobi": "gurobipy", "cplex": "cplex"}
GAP = {"highs": "mip_rel_gap=0", "scip": "limits/gap=0", "cbc": "ratioGap=0", "glpk": "mipgap=0"}
GAP |= {"gurobi": "MIPGap=0", "cplex": "mip.tolerances.mipgap=0"}
COMMANDS = [
    "cbc {model.lp} solve solution {solution}",
    "cbc {model.mps} solve printingOptions csv solution {solution}",
    "cbc {model.mps} solve saveSolution {solution}",
    "glpsol --lp {model.lp} -o {solution}",
    "glpsol --freemps {model.mps} -w {solution}",
    "lp_solve -S3 -fmps {model.mps}",
]
SMALL = "--seed 1 --max-terminals 4 --max-requirement 9 --max-length 9 --json"
EDGE = Instance([("a", "b", 1)], None, [("a", "b", 2)])


def require(name):
    program = {"glpk": "glpsol"}.get(name, name)
    if not (find_spec(NEEDS[name]) if name in NEEDS else shutil.which(program)):
        pytest.skip(f"needs {name}")


def outcome(target, instance=EDGE):
    judge = Judge(target)
    with closing(judge.runner):
        return judge.run_once(instance)


@pytest.mark.parametrize("mode", ["", "--fractional"])
@pytest.mark.parametrize("name", GAP)
def test_a_named_solver_is_right_on_small_numbers(cli, name, mode):
    require(name)
    done = cli(f"fuzz --solver {name} --solver-option {GAP[name]} --examples 12 {SMALL} {mode}")
    assert done.code == 0
    assert done.json["judged"] == 12


@pytest.mark.parametrize("mode", ["", "--fractional"])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_needs_no_wrapper(cli, command, mode):
    require(command.split()[0])
    done = cli(f"fuzz --examples 12 {SMALL} {mode} --command", command)
    assert done.code == 0
    assert done.json["judged"] == 12


@pytest.mark.parametrize("name", GAP)
def test_an_unknown_option_is_refused(cli, name):
    require(name)
    done = cli(f"fuzz --solver {name} --solver-option nonsense=1")
    assert done.code == 2
    assert "nonsense" in done.err


@pytest.mark.parametrize(
    "solver",
    [
        "--solver cbc --solver-option allowableGap=small",
        "--solver cbc --solver-option seconds=-7",
        "--solver cbc --solver-option preprocess=maybe",
        "--solver cbc --solver-option maxNodes=2.5",
        "--solver cbc --solver-option max=1",
        "--solver cbc --solver-option log=0 --solver-option seconds=-7",
        "--solver glpk --solver-option tmlim=soon",
        "--solver glpk --solver-option nopresol=yes",
        "--command 'cbc {model.lp} gomory never solve solution {solution}'",
        "--command 'lp_solve -fmps {model.mps} -S3 -nonsense'",
    ],
)
def test_an_option_that_a_program_rejects_is_bad_usage(cli, solver):
    require(solver.split()[1].strip("'"))
    insp.write("edge.json", EDGE)
    done = cli(f"replay edge.json {solver}")
    assert done.code == 2
    assert "does not take an option" in done.err


def test_a_rejected_option_does_not_let_an_assertion_pass():
    with pytest.raises(InvalidInput, match="time_limit=soon"):
        insp.assert_solves("highs", EDGE, solver_option="time_limit=soon")


@pytest.mark.parametrize(
    "solver",
    [
        "--solver cbc --solver-option maxIterations=0",
        "--command 'cbc {model.lp} -log 0 maxIterations 0 solve saveSolution {solution}'",
        "--solver cbc --solver-option seconds=0 --fractional",
        "--solver cbc --solver-option cutoff=1",
        "--solver glpk --solver-option tmlim=0",
        "--solver glpk --solver-option tmlim=0 --solver-option nopresol= --fractional",
        "--solver highs --solver-option time_limit=0",
        "--solver gurobi --solver-option MemLimit=1e-7",
        "--solver cplex --solver-option simplex.limits.iterations=1",
        "--solver cplex --solver-option mip.tolerances.uppercutoff=1",
        "--command 'lp_solve -fmps {model.mps} -S3 -b 1'",
    ],
)
def test_a_real_stop_at_a_limit_is_undecided(cli, solver):
    require(solver.split()[1].strip("'"))
    star = [("x", name, 2 + i) for i, name in enumerate("abcd")]
    insp.write("i.json", Instance(star, None, [("a", "b", 5), ("b", "c", 3), ("a", "d", 9)]))
    done = cli(f"replay i.json {solver}")
    assert done.code == 3
    assert "stopped without a solution" in done.out


@pytest.mark.parametrize(
    ("name", "words"), [("scip", "pip install pyscipopt"), ("glpk", "glpk-utils")]
)
def test_a_missing_solver_says_what_to_install(cli, monkeypatch, name, words):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("insp.targets.milp.codecs.find_spec", lambda package: None)
    done = cli(f"fuzz --solver {name}")
    assert done.code == 2
    assert words in done.err


@pytest.mark.slow
def test_a_finding_can_go_to_the_solvers_tracker_as_it_is(cli, here):
    import highspy

    option = "--solver-option mip_feasibility_tolerance"
    line = f"fuzz --solver highs {option}=0.6 --exhaustive --max-terminals 3 --max-findings 1"
    [finding] = cli(f"{line} --shrink-time 1 --json").json["findings"]
    assert f"{option}=0.6" in finding["replay"]
    assert "mip_feasibility_tolerance is 0.6" in finding["message"]
    assert "still failing" in cli("replay insp-findings").out
    assert "fixed" in cli(f"replay insp-findings {option}=1e-6 --solver-option mip_rel_gap=0").out

    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_feasibility_tolerance", 0.6)
    solver.readModel(f"{finding['folder']}/model.lp")
    solver.run()
    report = json.loads((here / finding["folder"] / "report.json").read_text())
    assert solver.getInfo().objective_function_value == pytest.approx(report["cost"])
    assert finding["solver_version"] == f"HiGHS {solver.version()}"


@pytest.mark.parametrize(
    ("file", "fault", "judged"),
    [
        ("Optimal - objective value 3\n0 y_1_2 3 1", "suboptimal", True),
        ("Stopped on time - objective value 3\n0 y_1_2 3 1", None, False),
        ("Stopped on time - objective value 1\n0 y_1_2 1 1", None, False),
        ("Optimal - objective value 1\n0 y_1_2 1 1", "infeasible", True),
        ("Stopped on time - objective value 2\n0 y_1_2 1.9999999 1", None, True),
        ("# Objective value = 3\ny_1_2 3", None, False),
        (
            "Stopped on time (no integer solution - continuous used) - objective value 1",
            None,
            False,
        ),
        ("Infeasible - objective value 0\n0 y_1_2 0 1", "no-solution", False),
        ("c\ns mip 3 3 n 0\nj 1 0\ne o f", "no-solution", False),
        ("c\ns mip 3 3 f 3\nj 1 3\ne o f", None, False),
        ("c\ns mip 3 4 o 2\nj 1 2\ne o f", "malformed", False),
        ("hello", "malformed", False),
    ],
)
def test_only_its_claims_are_held_against_it(here, file, fault, judged):
    (here / "given").write_text(f"{file}\n")
    found = outcome(Target(command="sh -c 'cp given $1' {model.lp} {solution}"))
    assert (found.identity and found.identity.fault) == fault
    assert (found.report is not None) == judged


def test_lp_solve_may_stop_at_an_answer_that_it_calls_suboptimal(cli, here):
    values = "Actual values of the variables:\ny_1_2 99\n"
    (here / "given").write_text(
        f"\nSuboptimal solution\n\nValue of objective function: 9\n\n{values}"
    )
    command = "sh -c 'cat given; exit 1' {model.mps}"
    assert outcome(Target(command=command)).identity is None
    done = cli("fuzz --examples 1 --max-terminals 2 --command", command)
    assert re.search(r"undecided: case 1: it costs .*claimed no optimum", done.out, re.S)


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_a_model_is_not_taken_for_its_solution(cli, here, kind):
    insp.write("edge.json", EDGE)
    cli(f"convert edge.json -o model.{kind}")
    assert "give the solution file" in cli(f"certify edge.json model.{kind}").err


@pytest.mark.parametrize("command", COMMANDS)
def test_lost_digits_blame_nobody_and_vouch_for_nobody(cli, command):
    require(command.split()[0])
    exact = "saveSolution" in command or " -w " in command
    for required in (1_234_567_891, 1_200_000_000):
        found = outcome(Target(command=command), Instance(EDGE.tree, None, [("a", "b", required)]))
        assert found.report.verdict == ("optimal" if exact else "undecided")
        assert exact or "digits that were not printed; " in found.message


def test_numbers_that_doubles_cannot_hold_are_not_asked():
    found = outcome(Target("highs"), Instance(EDGE.tree, None, [("a", "b", 2**53 + 1)]))
    assert found.undecided is True
    assert "double" in found.message


def test_a_printed_count_keeps_its_interval_through_the_api(here):
    (here / "s").write_text("Optimal - objective value 1\n0 y_1_2 1.2345679e+08 1\n")
    for required, verdict in ((123_456_794, "undecided"), (123_456_796, "infeasible")):
        instance = Instance(EDGE.tree, None, [("a", "b", required)])
        report = check(instance, insp.read_realization("s", instance))
        assert (report.fault or report.verdict) == verdict


@pytest.mark.parametrize(
    "settings",
    [
        {"command": "s {solution}"},
        {"command": "s {model.lp} {model.mps}"},
        {"command": "s {model.nl}"},
        {"command": "s {model.lp}", "io": "text"},
        {"command": "s", "options": (("gap", "0"),)},
        {"command": "s {instance}", "persistent": True},
        {"name": "direct", "persistent": True},
    ],
)
def test_settings_that_cannot_go_together_are_refused(settings):
    with pytest.raises(InvalidInput):
        Target(**settings)
