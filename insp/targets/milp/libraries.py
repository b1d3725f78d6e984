"""MILP solvers that are Python packages. This runs in the target's process.

Each reads the model file by its own reader, on stock settings but for the user's options. So what
fails here also fails for whoever is sent that file, which a model rebuilt through PuLP would not
promise. Values come back as doubles, with every digit.
"""

from collections.abc import Callable
from importlib import import_module
from operator import attrgetter
from typing import Any, NamedTuple

from insp.formats.milp import statuses
from insp.solvers.rooted import Unsupported

SolverOptions = tuple[tuple[str, str], ...]


class LibraryAnswer(NamedTuple):
    version: str
    status: str
    values: dict[str, float] | None  # None if there is no solution


class _RejectedOption(Exception):
    """Its text is the option, as KEY=VALUE."""


def solve(request: tuple[str, str, SolverOptions]) -> LibraryAnswer | str:
    """Solve a model file, given a solver's name, the path and the options.

    Return the answer, or else the option that the solver rejects.
    """
    name, path, options = request
    library = LIBRARIES[name]
    try:
        return library.solve(import_module(library.package), path, options)
    except _RejectedOption as option:
        return str(option)


def _set_options(options: SolverOptions, set_option: Callable[[str, str], object]) -> None:
    """Set each option by a function that raises, or returns False, if the solver rejects it."""
    for key, value in options:
        try:
            accepted = set_option(key, value) is not False
        except Exception:  # each package has errors of its own
            accepted = False
        if not accepted:
            raise _RejectedOption(f"{key}={value}")


def _typed_like(current: Any, text: str) -> object:
    """Convert an option's text to the type of its current value."""
    if isinstance(current, bool):
        return {"true": True, "1": True, "false": False, "0": False}[text.lower()]
    return type(current)(text)


def _highs(highspy: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    def set_option(key: str, text: str) -> object:
        return solver.setOptionValue(key, text) == highspy.HighsStatus.kOk

    solver = highspy.Highs()
    solver.setOptionValue("log_to_console", False)
    _set_options(options, set_option)
    solver.readModel(path)
    solver.run()

    status = solver.modelStatusToString(solver.getModelStatus())
    is_feasible = solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    values = None
    if is_feasible or status == "Optimal":  # a claim of the optimum is checked in any case
        values = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=False))
    return LibraryAnswer(f"HiGHS {solver.version()}", status, values)


def _scip(pyscipopt: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    def set_option(key: str, text: str) -> object:
        return model.setParam(key, _typed_like(model.getParam(key), text))

    model = pyscipopt.Model()
    model.hideOutput()
    _set_options(options, set_option)
    model.readProblem(path)
    model.optimize()

    values = None
    if model.getNSols():
        values = {variable.name: model.getVal(variable) for variable in model.getVars()}
    version = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    return LibraryAnswer(f"SCIP {version}", model.getStatus(), values)


def _gurobi(gurobipy: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    def set_option(key: str, text: str) -> object:
        value_type = model.getParamInfo(key)[1]
        return model.setParam(key, value_type(text))

    version = "Gurobi " + ".".join(map(str, gurobipy.gurobi.version()))
    try:
        with (
            gurobipy.Env(params={"LogToConsole": 0, "OutputFlag": 0}) as env,
            gurobipy.read(path, env) as model,
        ):
            _set_options(options, set_option)
            model.optimize()
            values = None
            if model.SolCount:
                values = {variable.VarName: variable.X for variable in model.getVars()}
            return LibraryAnswer(version, statuses.GUROBI.get(model.Status, "stopped"), values)
    except gurobipy.GurobiError as error:
        codes = gurobipy.GRB.Error
        if error.errno in (codes.NO_LICENSE, codes.SIZE_LIMIT_EXCEEDED):
            raise Unsupported(str(error)) from None
        if error.errno == codes.OUT_OF_MEMORY:  # how it stops at MemLimit
            return LibraryAnswer(version, "memory limit reached", None)
        raise


def _cplex(cplex: Any, path: str, options: SolverOptions) -> LibraryAnswer:
    def set_option(key: str, text: str) -> None:
        parameter = attrgetter(key)(model.parameters)  # a key is a path, such as mip.limits.nodes
        parameter.set(_typed_like(parameter.get(), text))

    with cplex.Cplex() as model:
        model.set_results_stream(None)
        model.set_log_stream(None)
        _set_options(options, set_option)
        model.read(path)
        version = f"CPLEX {model.get_version()}"
        try:
            model.solve()
        except cplex.exceptions.CplexSolverError as error:
            codes = cplex.exceptions.error_codes
            message = error.args[0]
            code = error.args[2]
            if code == codes.CPXERR_RESTRICTED_VERSION:
                raise Unsupported(message) from None
            # The second is how it stops at a limit on the iterations of a relaxation.
            if code in (codes.CPXERR_NO_MEMORY, codes.CPXERR_SUBPROB_SOLVE):
                return LibraryAnswer(version, f"stopped: {message.strip()}", None)
            raise

        solution = model.solution
        values = None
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
