"""MILP solvers that are Python packages. This runs in the target's process.

Each reads the model file by its own reader, on stock settings but for the user's options. So what
fails here also fails for whoever is sent that file, which a model rebuilt through PuLP would not
promise. Values come back as doubles, with every digit.
"""

from collections.abc import Callable
from functools import reduce
from importlib import import_module
from typing import Any, NamedTuple

from insp.formats.milp import statuses
from insp.solvers.rooted import Unsupported

SolverOptions = tuple[tuple[str, str], ...]


class LibraryAnswer(NamedTuple):
    version: str
    status: str
    values: dict[str, float] | None  # None if there is no solution


class _Rejected(Exception):
    """An option."""


def solve(request: tuple[str, str, SolverOptions]) -> LibraryAnswer | str:
    """Or else the option that it rejects."""
    name, path, options = request
    package, run = LIBRARIES[name]
    try:
        return run(import_module(package), path, options)
    except _Rejected as option:
        return str(option)


def _set(options: SolverOptions, apply: Callable[[str, str], object]) -> None:
    for key, value in options:
        try:
            accepted = apply(key, value) is not False
        except Exception:
            accepted = False
        if not accepted:
            raise _Rejected(f"{key}={value}")


def _like(current: Any, text: str) -> object:
    """The text as a value of the option's type."""
    if isinstance(current, bool):
        return {"true": True, "1": True, "false": False, "0": False}[text.lower()]
    return type(current)(text)


def _highs(highspy: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    solver = highspy.Highs()
    solver.setOptionValue("log_to_console", False)
    _set(options, lambda key, text: solver.setOptionValue(key, text) == highspy.HighsStatus.kOk)
    solver.readModel(path)
    solver.run()
    found = solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    status = solver.modelStatusToString(solver.getModelStatus())
    values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=False)
    return LibraryAnswer(
        f"HiGHS {solver.version()}", status, dict(values) if found or status == "Optimal" else None
    )


def _scip(pyscipopt: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    model = pyscipopt.Model()
    model.hideOutput()
    _set(options, lambda key, text: model.setParam(key, _like(model.getParam(key), text)))
    model.readProblem(path)
    model.optimize()
    values = {x.name: model.getVal(x) for x in model.getVars()} if model.getNSols() else None
    version = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    return LibraryAnswer(f"SCIP {version}", model.getStatus(), values)


def _gurobi(gurobipy: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    version = "Gurobi " + ".".join(map(str, gurobipy.gurobi.version()))
    try:
        with (
            gurobipy.Env(params={"LogToConsole": 0, "OutputFlag": 0}) as env,
            gurobipy.read(path, env) as model,
        ):
            _set(options, lambda key, text: model.setParam(key, model.getParamInfo(key)[1](text)))
            model.optimize()
            values = {x.VarName: x.X for x in model.getVars()} if model.SolCount else None
            return LibraryAnswer(version, statuses.GUROBI.get(model.Status, "stopped"), values)
    except gurobipy.GurobiError as error:
        if error.errno in (gurobipy.GRB.Error.NO_LICENSE, gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED):
            raise Unsupported(str(error)) from None
        if error.errno == gurobipy.GRB.Error.OUT_OF_MEMORY:  # how it stops at MemLimit
            return LibraryAnswer(version, "memory limit reached", None)
        raise


def _cplex(cplex: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    def apply(key: str, text: str) -> None:
        parameter = reduce(getattr, key.split("."), model.parameters)
        parameter.set(_like(parameter.get(), text))

    with cplex.Cplex() as model:
        model.set_results_stream(None)
        model.set_log_stream(None)
        _set(options, apply)
        model.read(path)
        version, codes = f"CPLEX {model.get_version()}", cplex.exceptions.error_codes
        try:
            model.solve()
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] == codes.CPXERR_RESTRICTED_VERSION:
                raise Unsupported(error.args[0]) from None
            # The second is how it stops at a limit on the iterations of a relaxation.
            if error.args[2] in (codes.CPXERR_NO_MEMORY, codes.CPXERR_SUBPROB_SOLVE):
                return LibraryAnswer(version, f"stopped: {error.args[0].strip()}", None)
            raise
        solution, values = model.solution, None
        if solution.get_solution_type() != solution.type.none:
            values = dict(zip(model.variables.get_names(), solution.get_values(), strict=True))
        return LibraryAnswer(version, solution.get_status_string(), values)


class Library(NamedTuple):
    package: str
    solve: Callable[[Any, str, SolverOptions], LibraryAnswer]  # given the module, a path, options


LIBRARIES = {
    "highs": Library("highspy", _highs),
    "scip": Library("pyscipopt", _scip),
    "gurobi": Library("gurobipy", _gurobi),
    "cplex": Library("cplex", _cplex),
}
