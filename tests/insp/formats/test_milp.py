import shutil
import subprocess
from fractions import Fraction

import highspy
import pytest
from hypothesis import given, settings

import insp
import strategies
from certify import Instance, InvalidInput, check
from certify.arithmetic import show
from insp.formats.milp import model
from tests.insp.formats import texts
from tests.reference import REMARK_1, STAR, STAR_OPTIMUM

WRITERS = {"lp": model.write_lp, "mps": model.write_mps}
CPLEX = """<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolutions><CPLEXSolution version="1.2"><header objectiveValue="11"/>
<linearConstraints><constraint name="flow_1_1" index="0" slack="0"/></linearConstraints>
<variables><variable name="y_1_2" index="0" value="2"/><variable name="y_1_3" index="1" value="1"/>
<variable name="y_2_3" index="2" value="1"/><variable name="f_1_1_2" index="3" value="-0"/>
</variables></CPLEXSolution><CPLEXSolution><variables>
<variable name="y_1_2" index="0" value="9"/></variables></CPLEXSolution></CPLEXSolutions>"""
SOLUTIONS = {
    "scip": "solution status: optimal solution found\nobjective value:   11\n"
    "y_1_2   2 \t(obj:3)\ny_1_3   1 \t(obj:3)\ny_2_3   1 \t(obj:2)\nf_1_1_2  2 \t(obj:0)\n",
    "gurobi": "# Solution for model cost\n# Objective value = 1.1e+01\n"
    "y_1_2 2\ny_1_3 1e+00\ny_2_3 1\nf_1_1_2 0\n",
    "gurobi json": '{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "y_1_2", "X": "2"},'
    '{"VarName": "y_1_3", "X": 1}, {"VarName": "y_2_3", "X": 1.0}]}',
    "cplex": CPLEX,
    "cbc": "Stopped on time - objective value 11.00000000\n      0 y_1_2   2   3\n"
    "**    1 y_1_3   1   3\n      2 y_2_3   1   2\n",
}


def run_highs(folder, instance, kind, style=0, fractional=False):
    (source := folder / f"model.{kind}").write_text(
        WRITERS[kind](model.build(instance, fractional))
    )
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    assert solver.readModel(str(source)) == highspy.HighsStatus.kOk
    solver.run()
    solver.writeSolution(str(folder / "model.sol"), style)
    return insp.read_realization(folder / "model.sol", instance)


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=15)
@given(
    strategies.instances(
        max_terminals=5, max_requirement=9, max_length=9, lengths="fraction", existing=True
    )
)
def test_the_model_has_the_instances_optimum(tmp_path, kind, instance):
    assert check(instance, run_highs(tmp_path, instance, kind), tolerance=1e-6)


@pytest.mark.parametrize(
    "style", [-1, 0, 1, 2, 3, 4], ids=["old", "raw", "pretty", "glpsol", "report", "sparse"]
)
@pytest.mark.parametrize(("fractional", "cost"), [(False, 39), (True, 36)])
def test_real_highs_output(tmp_path, style, fractional, cost):
    answer = run_highs(tmp_path, REMARK_1, "lp", style, fractional)
    report = check(REMARK_1, answer, fractional=fractional, tolerance=1e-6)
    assert report.verdict == "optimal"
    assert report.cost == cost


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs the program cbc")
@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("detail", ["normal", "all"])
def test_real_cbc_output(cli, root, kind, detail):
    instance = root / "examples/instance.json"
    assert cli(f"convert -o model.{kind}", instance).code == 0
    words = f"cbc model.{kind} solve printingOptions {detail} solution model.sol".split()
    subprocess.run(words, check=True, capture_output=True)
    assert cli("certify --tolerance 1e-6", instance, "model.sol").code == 0


@pytest.mark.parametrize("solver", SOLUTIONS)
def test_documented_formats(solver):
    assert set(texts.answer(SOLUTIONS[solver], STAR).links) == set(STAR_OPTIMUM)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Infeasible - objective value 0\n 0 y_1_2 1 0\n", "no solution"),
        ("solution status: infeasible\nno solution available\n", "no solution"),
        ("Model status\nTime limit\n\n# Primal solution values\nNone\n", "no solution"),
        ("Model status\nOptimal\n\n# Columns 3\ny_1_2 2\n", "cut short"),
        ("# Objective value = 1\ny_1_4 1\n", "line 2: this instance's model has no variable"),
        ("# Objective value = 1\nx1 1\n", "no variable 'x1'"),
        ("# Objective value = 1\ny_1_2 1\ny_1_2 1\n", "has a value already"),
    ],
)
def test_what_is_no_solution_of_this_model_is_refused(text, message):
    with pytest.raises(InvalidInput, match=message):
        texts.answer(text, STAR)


@pytest.mark.parametrize("kind", WRITERS)
def test_digits_stay_and_names_stay_in_comments(kind):
    evil = "x\nEnd\nENDATA"
    length = Fraction("0.12345678901234567891")
    text = WRITERS[kind](
        model.build(Instance([(evil, "b", length)], None, [(evil, "b", 10**18 + 1)]))
    )
    assert " 0.12345678901234567891" in text
    assert " 1000000000000000001" in text
    assert sum(line in ("End", "ENDATA") for line in text.split("\n")) == 1


@pytest.mark.parametrize("style", [1, 2, 3])
def test_a_real_file_without_a_solution_says_so(tmp_path, style):
    text = model.write_lp(model.build(STAR)).replace("General", " no: y_1_2 <= -1\nGeneral")
    (tmp_path / "m.lp").write_text(text)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "m.lp"))
    solver.run()
    solver.writeSolution(str(tmp_path / "s"), style)
    with pytest.raises(InvalidInput, match="the solver found no solution"):
        insp.read_realization(tmp_path / "s", STAR)


@pytest.mark.parametrize(
    ("lengths", "scale"),
    [
        ([1, 2, "0.5"], 1),
        ([1, 2, "1/3"], 3),
        (["1e-6", "1e-6", "0.12345678901234567890123"], 1000),
        (["1e-6", "1/3000000", "0.12345678901234567890123"], 3000),
        (["1e25", "1e25", "1e30"], Fraction(1, 10**16)),
        (["1e-9", "1e-9", "1e30"], None),
    ],
)
def test_prices_are_scaled_to_what_solvers_can_weigh(lengths, scale):
    instance = Instance([("x", t, n) for t, n in zip("abc", lengths, strict=True)])
    if scale is None:
        with pytest.raises(InvalidInput, match="no MILP solver can weigh"):
            model.build(instance)
    else:
        built = model.build(instance)
        assert all(0.001 <= p < 1e15 and "/" not in show(p) for p in built.prices.values())
        assert built.scale == scale
        assert built.prices["y_1_2"] == sum(n for *_, n in instance.tree[:2]) * scale


def table(heading, row, value="2"):
    values = zip(("y_1_2", "y_1_3", "y_2_3", "f_1_1_2"), (value, "1", "1", "0"), strict=True)
    return heading + "".join(row.format(*pair) + "\n" for pair in values)


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("", "{} = {}"),
        ("Status: Optimal\nObjective = 11\n", "{}={}"),
        ("Plan 2026\n", "{}: {}"),
        ("Objective value 11\n", "{} = {}"),
        ("Optimal\xa0\u2013\xa0objective value 11\n", "0 {}\xa0{} 3"),
        ("", "{},{}"),
        ("variable,value\n", "{},{}"),
        ('"name","solution"\n', '"{}","{}"'),
        ("name;solution\n", "{};{}"),
        (",name,value\n", "7,{},{}"),
        ("name\tlower\tvalue\tcost\n", "{}\t0\t{}\t3"),
        ("value,name\n", "{1},{0}"),
        ("| Variable | Value |\n|---|---|\n", "| {} | {} |"),
        ("", "('{}', {})"),
    ],
)
def test_a_table_of_variables_in_any_ordinary_layout(heading, row):
    answer = texts.answer(table(heading, row), STAR)
    assert set(answer.links) == set(STAR_OPTIMUM)


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("objective value: 11\n", "{}  {} \t(obj:3)"),
        ("Optimal - objective value 11,0\n", "  0 {}  {}  3"),
        ("# Objective value = 11\n", "{} {}"),
        ("name;value\n", "{};{}"),
        ("name,solution\n", '{},"{}"'),
    ],
)
def test_digits_after_a_decimal_comma_are_read(heading, row):
    answer = texts.answer(table(heading, row, "1,5"), STAR)
    assert answer.links[0][2] == Fraction(3, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("name,solution\n", "{},{}", "1,5"), "line 2: several cells"),
        (table("name,value\n", "{},{}", "1,5"), "line 2: several cells"),
        (table("", "{} 0 {}"), "line 1: several cells"),
        (table("", "{} {}", "1,000"), "--decimal"),
        (table("", "{};{}", "1.499"), "--decimal"),
        (table("", "{} = {}") + "Y_1_2 = 4\n", "no variable 'Y_1_2'"),
        (table("", "{} = {}", "None"), "line 1: y_1_2"),
    ],
)
def test_an_unclear_value_is_refused(text, message):
    with pytest.raises(InvalidInput, match=message):
        texts.answer(text, STAR)


def test_links_may_have_their_variables_beside_them():
    text = "variable,source,target,count\ny_1_2,b,c,2\n"
    assert texts.answer(text, STAR).links == (("b", "c", 2),)


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs the program cbc")
@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(
    "length", ["1.2345678901234567e-08", "0.00000000" + "123456789" * 40, "1e-900"]
)
def test_cbc_reads_prices_of_any_length(cli, here, kind, length):
    (here / "tree").write_text(f"(a:{length},b:0.25,c:0.5);")
    assert "nearest double" in cli(f"convert tree --requirement 2 -o m.{kind}").err
    subprocess.run(f"cbc m.{kind} solve solution s".split(), check=True, capture_output=True)
    assert (here / "s").read_text().startswith("Optimal - objective value 1.5000000")
