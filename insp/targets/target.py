"""A description of the solver under test. It is plain data, so it can travel to any worker."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import Field, dataclass, field, fields, replace
from fractions import Fraction
from math import inf
from typing import Any

from certify import Instance, InvalidInput
from certify.arithmetic import Number, exact
from certify.problem import nearest
from certify.report import Ratio, as_ratio, show_ratio

OURS = ("auto", "direct", "splitting", "ilp")
MILP = ("highs", "cbc", "scip", "glpk", "gurobi", "cplex")
_MILP_TOLERANCE = Fraction(1, 10**5)  # none of them calls a value whole that is further off
TIMEOUT = 10.0
SIMPLEST = (
    Instance([("t0", "t1", 1)], requirements=[("t0", "t1", 2)]),
    Instance([("n0", f"t{i}", i + 1) for i in range(3)], None, [("t0", "t1", 3), ("t1", "t2", 3)]),
)
SolverOptions = tuple[tuple[str, str], ...]


def _setting(default: Any, text: str, **rules: Any) -> Any:
    """The rules are ``flag`` (if not the field's name), ``metavar``, ``least`` and ``choices``."""
    return field(default=default, metadata={"help": text, **rules})


@dataclass(frozen=True)
class Target:
    """Each setting is also a flag, a pytest keyword, stored in findings, and replayed."""

    name: str = _setting(
        "auto",
        f"module:function; auto (the default), {', '.join(OURS[1:])}; {', '.join(MILP)}",
        flag="solver",
        metavar="NAME",
    )
    command: str | None = _setting(
        None,
        "a program that reads standard input or {instance}, and prints or writes {realization}; "
        "or a MILP solver that reads {model.lp} or {model.mps}, and writes {solution}",
        metavar="'PROGRAM ARGS'",
    )
    io: str = _setting(
        "json", "the format that the command speaks (json)", choices=("json", "text")
    )
    persistent: bool = _setting(False, "start the command once, for many cases")
    options: SolverOptions = _setting(
        (),
        "an option of the MILP solver, in its own words; may be repeated",
        flag="solver_option",
        metavar="KEY=VALUE",
    )
    timeout: float = _setting(TIMEOUT, "for one case (10)", metavar="SECONDS")
    memory: int | None = _setting(None, "limit the solver's address space", least=1, metavar="MB")
    fractional: bool = _setting(False, "counts need not be whole")
    tolerance: Number = _setting(0, "round counts this near a whole number", metavar="T")
    ratio: Ratio | None = _setting(
        None, "an answer may cost R times the optimum: 1.5, 4/3 or inf", metavar="R"
    )
    no_ilp: bool = _setting(False, "no second opinions where a theorem decides")

    pickled: bytes | None = field(default=None, repr=False)  # the function itself
    rerun: str | None = None  # the command that runs a function which has no importable name
    import_path: str = ""  # a PYTHONPATH that the replay command needs
    path: tuple[str, ...] = field(
        default_factory=lambda: (os.getcwd(), *sys.path), repr=False, compare=False
    )
    # On which it is tried first, and timed. There are none if we do not know what it takes.
    smoke_cases: tuple[Instance, ...] = field(default=SIMPLEST, repr=False)

    def __post_init__(self) -> None:
        for setting in SETTINGS:  # flags, keywords and stored JSON give them in different forms
            if convert := _CONVERTERS.get(setting.type):
                object.__setattr__(self, setting.name, convert(getattr(self, setting.name)))
        if self.io not in ("json", "text"):
            raise InvalidInput(f"io is {self.io!r}; it must be 'json' or 'text'")
        if not 0 <= self.tolerance < 0.5:
            raise InvalidInput("the tolerance must be at least 0 and below 0.5")
        if not 0 < self.timeout < 10**6:
            raise InvalidInput("the timeout must be a positive number of seconds, below a million")
        if self.command is not None:
            if not self.argv:
                raise InvalidInput("the command is empty")
        elif self.name not in OURS + MILP and ":" not in self.name and not self.pickled:
            raise InvalidInput(
                f"the solver {self.name!r} is none of {', '.join(OURS + MILP)}, nor of the form "
                f"module:function{nearest(self.name, OURS + MILP)}"
            )
        self._require_consistent()

    def _require_consistent(self) -> None:
        named = set(
            re.findall(r"\{(instance|realization|solution|model(?:\.\w+)?)\}", self.command or "")
        )
        models = named - {"instance", "realization", "solution"}
        if self.options and not (self.command is None and self.name in MILP):
            raise InvalidInput(f"--solver-option is for --solver {', '.join(MILP)}")
        if self.persistent and (self.command is None or named):
            raise InvalidInput("--persistent is for a --command that uses its standard streams")
        if (
            len(models) > 1
            or models - {"model.lp", "model.mps"}
            or ("solution" in named and not models)
        ):
            raise InvalidInput("a MILP solver's command names one of {model.lp} and {model.mps}")
        if models and (self.io == "text" or named & {"instance", "realization"}):
            raise InvalidInput(
                "a MILP solver writes {solution}; --io text and other files do not apply"
            )

    @property
    def is_milp(self) -> bool:
        return self.name in MILP if self.command is None else "{model." in self.command

    @property
    def is_users_own(self) -> bool:
        """Whether a solver that is given by name is neither one of ours nor a MILP solver."""
        return self.name not in OURS + MILP

    @property
    def kind(self) -> str:
        """What ``space_for`` must know of it."""
        if self.command is None:
            return self.name
        return "milp" if self.is_milp else "command"

    @property
    def reads_text(self) -> bool:
        return self.command is not None and self.io == "text"

    @property
    def count_tolerance(self) -> Number:
        return self.tolerance or (_MILP_TOLERANCE if self.is_milp else 0)

    @property
    def label(self) -> str:
        return self.name if self.command is None else self.command

    @property
    def retry_timeout(self) -> float:
        """The time that a run gets before a time-out counts."""
        return max(3 * self.timeout, self.timeout + 1)

    @property
    def argv(self) -> list[str]:
        try:
            return shlex.split(self.command or "")
        except ValueError as error:
            raise InvalidInput(f"the command {self.command!r} cannot be split: {error}") from None

    def replay_command(self, folder: os.PathLike[str]) -> str:
        if self.rerun:
            return self.rerun
        words = ["--solver", self.name] if self.command is None else []
        for setting in SETTINGS[1:]:
            words += _as_flags(setting, getattr(self, setting.name))
        place = os.fspath(folder)
        if place.startswith("-"):  # it would pass for a flag
            place = f"./{place}"
        command = shlex.join(["insp", "replay", place, *words])
        if self.import_path:
            return f"PYTHONPATH={shlex.quote(self.import_path)}:$PYTHONPATH {command}"
        return command

    def stored(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in _STORED}

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> "Target":
        """A setting that is missing came later, and had its default then."""
        given = {key: data[key] for key in _STORED if key in data}
        if given.get("rerun"):  # its function has no name
            given["name"] = "auto"
        return cls(**given)

    def with_function(self, function: Callable[..., Any], test: str, rerun: str) -> "Target":
        """This solver's settings for a function. ``test`` names it if nothing else does."""
        module = sys.modules.get(getattr(function, "__module__", ""))
        name, file = getattr(function, "__qualname__", ""), getattr(module, "__file__", None)
        pickled = _pickled(function, module)
        if file and getattr(module, name, None) is function:
            file = os.path.relpath(file)
            origin = function.__module__ if file.startswith("..") and not _is_test(module) else file
            return replace(self, name=f"{origin}:{name}", pickled=pickled)
        return replace(self, name=test, pickled=pickled, rerun=rerun)


def _options(given: Any) -> SolverOptions:
    """From a dict, from pairs, or from KEY=VALUE."""
    listed = (
        given.items()
        if isinstance(given, Mapping)
        else [given]
        if isinstance(given, str)
        else given
    )
    pairs = (item.partition("=")[::2] if isinstance(item, str) else item for item in listed)
    return tuple({str(key): str(value) for key, value in pairs}.items())


SETTINGS = [setting for setting in fields(Target) if setting.metadata]
_STORED = [*(setting.name for setting in SETTINGS), "rerun"]
_CONVERTERS: dict[object, Callable[[Any], Any]] = {
    float: float,
    Number: exact,
    SolverOptions: _options,
    Ratio | None: lambda ratio: ratio if ratio is None else as_ratio(ratio),
}


def keyword_of(setting: Field[Any]) -> str:
    return str(setting.metadata.get("flag", setting.name))


def _as_flags(setting: Field[Any], value: Any) -> list[str]:
    flag = "--" + keyword_of(setting).replace("_", "-")
    if value == setting.default:
        return []
    if setting.type is bool:
        return [flag]
    if setting.type == SolverOptions:
        return [word for key, text in value for word in (flag, f"{key}={text}")]
    return [
        flag,
        value if isinstance(value, str) else show_ratio(value if value == inf else exact(value)),
    ]


def _is_test(module: object) -> bool:
    return hasattr(module, "@pytest_ar")  # left by pytest's rewriting of assertions


def _pickled(function: Callable[..., Any], module: object) -> bytes:
    import cloudpickle

    if _is_test(module):  # only pytest may know how to import it, so send the code itself
        cloudpickle.register_pickle_by_value(module)
        try:
            with suppress(Exception):
                return bytes(cloudpickle.dumps(function))
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InvalidInput(
            f"{function!r} cannot be sent to its own process: {error}; name it as 'module:function'"
        ) from None
