"""Give a MILP solver the model of a case, and blame it only for what it claimed."""

import re
import shutil
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from certify import Instance, InvalidInput, Realization, check
from certify.arithmetic import common_denominator
from insp.formats import jsonio
from insp.formats.milp import dialects, model, settings, solution, statuses, variables
from insp.formats.milp.claims import Claim
from insp.formats.milp.dialects import Parsed
from insp.targets.children import Launcher, Reply
from insp.targets.milp.libraries import LIBRARIES, LibraryAnswer
from insp.targets.processes import CommandLine, File
from insp.targets.runner import Run, failed
from insp.targets.target import Target

_PROGRAMS = {"cbc": ("cbc", "coinor-cbc"), "glpk": ("glpsol", "glpk-utils")}


def model_file(instance: Instance, target: Target) -> tuple[str, bytes]:
    """Its name and contents."""
    name, program = _model_name(target), model.build(instance, target.fractional)
    return name, (model.write_mps if name == "model.mps" else model.write_lp)(program).encode()


def _model_name(target: Target) -> str:
    return "model.mps" if "{model.mps}" in target.label else "model.lp"


def _unasked(instance: Instance, target: Target) -> Run | None:
    """The run of a case that has no model, or none that doubles could hold."""
    if len(instance.terminals) < 2:
        return Run(Realization([]))
    try:
        prices = model.build(instance, target.fractional).prices.values()
    except InvalidInput as error:
        return Run(message=str(error))
    largest = max((n for _, _, n in instance.requirements + instance.existing), default=0)
    if max(largest, max(prices) * common_denominator(prices)) > 2**53:
        return Run(message="its numbers have more digits than a double")
    if target.name == "cplex" and largest > 2_100_000_000 and not target.fractional:
        return Run(message="CPLEX takes no integer above 2.1e9")
    return None


def _solved(run: Run, parsed: Parsed, instance: Instance, target: Target, log: str = "") -> Run:
    options = " ".join([*target.argv, *(f"{key}={value}" for key, value in target.options)])
    claim = Claim.of(parsed, log, options, stock=target.command is None)
    if claim.kind == "feasible" and parsed.any_point:
        claim = replace(claim, kind="stopped", status="nothing")
    message = "the solver stopped without a solution, and claimed no optimum"
    stopped = replace(run, stopped=True, message=f"{message}: it says {claim.status!r}")
    try:
        answer = solution.realization(parsed, instance)
    except InvalidInput as error:
        if claim.kind == "stopped":
            return stopped
        if isinstance(error, solution.NoSolution):
            return replace(run, fault="no-solution", message=f"{error}; but every instance has one")
        return run.unreadable(str(error))
    run = replace(run, claim=claim).reading(lambda: answer)
    if claim.kind == "stopped" and not _is_solution(run.answer, instance, target):
        return stopped
    return run


def _is_solution(point: Realization | None, instance: Instance, target: Target) -> bool:
    """A solver that is stopped may write whatever point it had reached."""
    if point is None:
        return False
    report = check(
        instance,
        point,
        fractional=target.fractional,
        tolerance=target.count_tolerance,
        all_pairs=False,
        ilp=False,
    )
    return report.fault in (None, "suboptimal")


class LibraryCall:
    """For a Python package, which is kept loaded in a process of its own."""

    function = "insp.targets.milp.libraries:solve"
    returns_links = False

    def __init__(self, target: Target, launcher: Launcher) -> None:
        self._target, self._launcher = target, launcher

    def declined(self, instance: Instance) -> Run | None:
        return _unasked(instance, self._target)

    def argument(self, instance: Instance) -> object:
        target = self._target
        if not find_spec(package := LIBRARIES[target.name][0]):
            raise InvalidInput(f"the solver {target.name!r} needs: pip install {package}")
        name, text = model_file(instance, target)
        (path := self._launcher.scratch / name).write_bytes(text)
        return target.name, str(path), target.options

    def read(self, run: Run, result: Any, instance: Instance) -> Run:
        if isinstance(result, str):
            raise InvalidInput(
                f"the solver {self._target.name!r} does not take the option {result}"
            )
        version, status, values = LibraryAnswer(*result)
        listed = [(name, name, repr(value)) for name, value in (values or {}).items()]
        text = "".join(f"{name} {value}\n" for name, _, value in listed if name.startswith("y"))
        run = replace(run, output=f"solution status: {status}\n{text}".encode(), version=version)
        said = status if values is not None else status + statuses.NO_SOLUTION
        parsed = Parsed(said, listed, solver=version.partition(" ")[0])
        return _solved(run, parsed, instance, self._target)


class ModelFile:
    """For a program that reads {model.lp} or {model.mps}, and writes {solution} or prints it."""

    def __init__(self, target: Target) -> None:
        self._target = target
        name = _model_name(target)
        words = _stock_command(target) if target.command is None else target.argv
        self.line = CommandLine(words, File(f"{{{name}}}", name), File("{solution}", "model.sol"))

    def declined(self, instance: Instance) -> Run | None:
        return _unasked(instance, self._target)

    def write(self, instance: Instance) -> bytes:
        if self._target.command is None and not shutil.which(self.line.words[0]):
            program, package = _PROGRAMS[self._target.name]
            raise InvalidInput(
                f"the solver {self._target.name!r} needs the program {program}, which is not on "
                f"the PATH; on Debian it is in the package {package}"
            )
        return model_file(instance, self._target)[1]

    def read(self, reply: Reply, instance: Instance) -> Run:
        run, log = Run.of(reply), _text(reply.output + reply.errors)
        run = replace(run, version=settings.version(log))
        if refusal := statuses.rejection(log):
            given = " ".join(f"{key}={value}" for key, value in self._target.options)
            raise InvalidInput(
                f"the solver does not take an option of {given or self._target.label!r}: "
                f"it says {refusal[:200]!r}"
            )
        logged, cause = (
            statuses.logged(log),
            f"the file {self.line.sink.placeholder} was not written",
        )
        parsed = None
        try:
            parsed = None if reply.answer is None else _parsed(reply.answer, logged)
        except InvalidInput as error:
            cause = str(error)
        status: str | None = parsed.status if parsed else logged
        if reply.status:
            status = statuses.of_exit(reply.status, status or "", f"{_text(run.output)}\n{log}")
        if status is None:
            return failed(reply)
        if parsed:
            parsed = replace(parsed, status=status)
        elif statuses.claim(status) in ("stopped", "impossible"):  # some write no file then
            parsed = Parsed(status.removesuffix(statuses.NO_SOLUTION) + statuses.NO_SOLUTION, ())
        else:
            return run.unreadable(cause)
        return _solved(run, parsed, instance, self._target, log)

    def hints(self, run: Run) -> list[str]:
        if self.line.words[0].endswith("lp_solve"):
            return ["lp_solve has an LP format of its own; use 'lp_solve -fmps {model.mps} -S3'."]
        return (
            []
            if self.line.names(self.line.sink)
            else ["If it writes a file, name that {solution}."]
        )


def _text(data: bytes) -> str:
    return data.decode("utf-8-sig", "replace").replace("\r\n", "\n")


def _parsed(answer: bytes, logged: str) -> Parsed:
    text = _text(answer)
    data = jsonio.loads(text) if text.lstrip().startswith("{") else None
    parsed = dialects.cbc_binary(answer) or solution.parse(text, data)
    if parsed is None and variables.are_in(text) and not solution.MODEL.match(text):
        parsed = dialects.table(text)
    if parsed is None:
        raise InvalidInput("it is not a solution file of any solver that insp knows")
    if "undefined" in parsed.status.lower() and logged:  # GLPK says why only in its log
        return replace(parsed, status=logged + statuses.NO_SOLUTION)
    return replace(parsed, status=parsed.status or logged)


def _stock_command(target: Target) -> list[str]:
    """With the kind of solution file that keeps every digit."""
    dashes = "-" if target.name == "cbc" else "--"
    # CBC gives its status, and rejects a value, only in its log. So that is not silenced.
    kept = [o for o in target.options if not re.fullmatch(r"-*log(?:level)?=0", "=".join(o), re.I)]
    options = [word for key, value in kept for word in (dashes + key.lstrip("-"), value) if word]
    if target.name == "cbc":
        return ["cbc", "{model.lp}", *options, "solve", "saveSolution", "{solution}"]
    return ["glpsol", "--lp", "{model.lp}", *options, "-w", "{solution}"]
