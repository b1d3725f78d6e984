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
from insp.formats.milp.parsed import Parsed
from insp.targets.children import Launcher, Reply
from insp.targets.codecs import ProgramCodec, RunCase
from insp.targets.function import FunctionCodec
from insp.targets.milp.libraries import LIBRARIES, LibraryAnswer
from insp.targets.processes import CommandLine, File
from insp.targets.run import (
    Answered,
    NoClaim,
    NoSolution,
    Result,
    Run,
    Stopped,
    answered,
    failed,
    unreadable,
)
from insp.targets.target import SIMPLEST, Target

_DEBIAN_PACKAGES = {"cbc": "coinor-cbc", "glpsol": "glpk-utils"}  # by program
_LARGEST_EXACT_DOUBLE = 2**53  # above it, not every whole number is a double
_LARGEST_CPLEX_INTEGER = 2_100_000_000
_QUOTED_LENGTH = 200  # characters of a solver's complaint, which may be followed by its whole help


def model_file(instance: Instance, target: Target) -> tuple[str, bytes]:
    """Return the name and the contents of the model file that the target reads."""
    name = _model_name(target)
    write = model.write_mps if name == "model.mps" else model.write_lp
    return name, write(model.build(instance, target.fractional)).encode()


def _model_name(target: Target) -> str:
    return "model.mps" if "{model.mps}" in target.label else "model.lp"


def _result_without_model(instance: Instance, target: Target) -> Result | None:
    """Return the result of a case that has no model, or none that the solver could hold."""
    if len(instance.terminals) < 2:  # no pair, and so no variable
        return Answered(Realization([]))
    try:
        prices = model.build(instance, target.fractional).prices.values()
    except InvalidInput as error:
        return NoClaim(str(error))
    counts = [count for _, _, count in instance.requirements + instance.existing]
    largest_count = max(counts, default=0)
    largest_price = max(prices) * common_denominator(prices)
    if max(largest_count, largest_price) > _LARGEST_EXACT_DOUBLE:
        return NoClaim("its numbers have more digits than a double")
    if target.name == "cplex" and largest_count > _LARGEST_CPLEX_INTEGER and not target.fractional:
        return NoClaim("CPLEX takes no integer above 2.1e9")
    return None


def _result_of(parsed: Parsed, instance: Instance, target: Target, log: str = "") -> Result:
    """Return what a solver's solution and status amount to."""
    claim = _claim_of(parsed, target, log)
    try:
        answer = solution.realization(parsed, instance)
    except InvalidInput as error:
        if claim.kind == "stopped":
            return _stopped(claim)
        if isinstance(error, solution.NoSolution):
            return NoSolution(f"{error}; but every instance has one")
        return unreadable(str(error))
    result = answered(answer, claim)
    # A solver that is stopped may write whatever point it had reached.
    if claim.kind == "stopped" and not _is_feasible(result, instance, target):
        return _stopped(claim)
    return result


def _claim_of(parsed: Parsed, target: Target, log: str) -> Claim:
    options = " ".join([*target.argv, *_option_words(target)])
    claim = Claim.of(parsed, log, options, stock=target.command is None)
    if claim.kind == "feasible" and parsed.any_point:  # such a file is written for any point
        return replace(claim, kind="stopped", status="nothing")
    return claim


def _option_words(target: Target) -> list[str]:
    return [f"{key}={value}" for key, value in target.options]


def _stopped(claim: Claim) -> Stopped:
    return Stopped(
        f"the solver stopped without a solution, and claimed no optimum: it says {claim.status!r}"
    )


def _is_feasible(result: Result, instance: Instance, target: Target) -> bool:
    """Return whether the result is an answer with no fault, except perhaps its price."""
    if not isinstance(result, Answered):
        return False
    report = check(
        instance,
        result.answer,
        fractional=target.fractional,
        tolerance=target.count_tolerance,
        all_pairs=False,
        ilp=False,
    )
    return report.fault in (None, "suboptimal")


class LibraryCall(FunctionCodec):
    """For a Python package, which is kept loaded in a process of its own."""

    FUNCTION = "insp.targets.milp.libraries:solve"

    def __init__(self, target: Target, launcher: Launcher) -> None:
        super().__init__(target)
        self._launcher = launcher

    def result_without_asking(self, instance: Instance) -> Result | None:
        return _result_without_model(instance, self.target)

    def write(self, instance: Instance) -> object:
        """Write the model file, and return the argument of ``libraries.solve``."""
        target = self.target
        package = LIBRARIES[target.name].package
        if not find_spec(package):
            raise InvalidInput(f"the solver {target.name!r} needs: pip install {package}")
        name, contents = model_file(instance, target)
        path = self._launcher.scratch / name
        path.write_bytes(contents)
        return target.name, str(path), target.options

    def read_returned(self, value: Any, process: Reply, instance: Instance) -> Run:
        if isinstance(value, str):
            raise InvalidInput(f"the solver {self.target.name!r} does not take the option {value}")
        version, status, values = LibraryAnswer(*value)
        # The output is a solution file of the links alone, whose variables begin with y.
        output = f"solution status: {status}\n"
        rows = []
        for name, number in (values or {}).items():
            rows.append((name, name, repr(number)))
            if name.startswith("y"):
                output += f"{name} {number!r}\n"
        if values is None:
            status += statuses.NO_SOLUTION
        parsed = Parsed(status, rows, solver=version.partition(" ")[0])
        result = _result_of(parsed, instance, self.target)
        return Run(result, output.encode(), process.errors, version)

    def check_set_up(self, run_case: RunCase) -> None:
        result = run_case(SIMPLEST[0], self.target.retry_timeout).result
        if not isinstance(result, Answered | Stopped):
            raise InvalidInput(f"the solver {self.target.name!r} cannot be used: {result.message}")


class ModelFile(ProgramCodec):
    """For a program that reads {model.lp} or {model.mps}, and writes {solution} or prints it."""

    def __init__(self, target: Target) -> None:
        words = _stock_command(target) if target.command is None else target.argv
        name = _model_name(target)
        source = File("{" + name + "}", name)
        sink = File("{solution}", "model.sol")
        super().__init__(target, CommandLine(words, source, sink))

    def result_without_asking(self, instance: Instance) -> Result | None:
        return _result_without_model(instance, self.target)

    def write(self, instance: Instance) -> bytes:
        program = self.line.words[0]
        if self.target.command is None and not shutil.which(program):
            raise InvalidInput(
                f"the solver {self.target.name!r} needs the program {program}, which is not on "
                f"the PATH; on Debian it is in the package {_DEBIAN_PACKAGES[program]}"
            )
        _, contents = model_file(instance, self.target)
        return contents

    def read_finished(self, reply: Reply, instance: Instance) -> Run:
        log = _text(reply.output + reply.errors)
        self._require_options_taken(log)
        result = self._result(reply, log, instance)
        if result is None:
            return failed(reply)
        return Run.of(result, reply, settings.version(log))

    def _require_options_taken(self, log: str) -> None:
        if refusal := statuses.rejection(log):
            given = " ".join(_option_words(self.target)) or self.target.label
            raise InvalidInput(
                f"the solver does not take an option of {given!r}: "
                f"it says {refusal[:_QUOTED_LENGTH]!r}"
            )

    def _result(self, reply: Reply, log: str, instance: Instance) -> Result | None:
        """Read the solution, the log and the exit code together. Return None for a crash."""
        logged_status = statuses.logged(log)
        parsed = None
        why_unread = f"the file {self.line.sink.placeholder} was not written"
        if reply.answer is not None:
            try:
                parsed = _parse(reply.answer, logged_status)
            except InvalidInput as error:
                why_unread = str(error)

        status = parsed.status if parsed else logged_status
        if reply.status:  # some solvers give their status as the exit code
            all_text = f"{_text(reply.answer or b'')}\n{log}"
            status_of_exit = statuses.of_exit(reply.status, status, all_text)
            if status_of_exit is None:
                return None
            status = status_of_exit

        if parsed:
            parsed = replace(parsed, status=status)
        elif statuses.claim(status) in ("stopped", "impossible"):  # some write no file then
            parsed = Parsed(status.removesuffix(statuses.NO_SOLUTION) + statuses.NO_SOLUTION, ())
        else:
            return unreadable(why_unread)
        return _result_of(parsed, instance, self.target, log)

    def hints(self, result: Result) -> list[str]:
        if self.line.words[0].endswith("lp_solve"):
            return ["lp_solve has an LP format of its own; use 'lp_solve -fmps {model.mps} -S3'."]
        if self.line.names(self.line.sink):
            return []
        return ["If it writes a file, name that {solution}."]


def _text(data: bytes) -> str:
    return data.decode("utf-8-sig", "replace").replace("\r\n", "\n")


def _parse(answer: bytes, logged_status: str) -> Parsed:
    """Parse a solution file of any solver. The log's status fills in where the file has none."""
    text = _text(answer)
    data = jsonio.loads(text) if text.lstrip().startswith("{") else None
    parsed = dialects.cbc_binary(answer) or solution.parse(text, data)
    if parsed is None and variables.are_in(text) and not solution.MODEL.match(text):
        parsed = dialects.table(text)
    if parsed is None:
        raise InvalidInput("it is not a solution file of any solver that insp knows")
    if "undefined" in parsed.status.lower() and logged_status:  # GLPK says why only in its log
        return replace(parsed, status=logged_status + statuses.NO_SOLUTION)
    return replace(parsed, status=parsed.status or logged_status)


def _stock_command(target: Target) -> list[str]:
    """Return the command of CBC or GLPK, with the kind of solution file that keeps every digit."""
    dashes = "-" if target.name == "cbc" else "--"
    options = []
    for key, value in target.options:
        # CBC gives its status, and rejects a value, only in its log. So that is not silenced.
        if re.fullmatch(r"-*log(?:level)?=0", f"{key}={value}", re.I):
            continue
        options.append(dashes + key.lstrip("-"))
        if value:
            options.append(value)
    if target.name == "cbc":
        return ["cbc", "{model.lp}", *options, "solve", "saveSolution", "{solution}"]
    return ["glpsol", "--lp", "{model.lp}", *options, "-w", "{solution}"]
