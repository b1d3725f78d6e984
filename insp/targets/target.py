"""A description of the solver under test. It is plain data, so it can travel to any worker."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields, replace
from fractions import Fraction
from math import inf
from types import ModuleType
from typing import Any

from certify import Instance, InvalidInput
from certify.arithmetic import Number, exact
from certify.problem import nearest
from certify.report import Ratio, as_ratio, show_ratio
from insp.targets.pickling import came_through_hook, pickle_function

OURS = ("auto", "direct", "splitting", "ilp")
MILP = ("highs", "cbc", "scip", "glpk", "gurobi", "cplex")
_MILP_TOLERANCE = Fraction(1, 10**5)  # none of them calls a value whole that is further off
TIMEOUT = 10.0  # seconds for one case, unless the user gives another limit
_TIMEOUT_CEILING = 10**6  # seconds; it keeps out infinity, which no wait takes
# A second try gets so much longer that a busy machine is not taken for a hang.
_RETRY_FACTOR = 3
_LEAST_EXTRA_SECONDS = 1
_PLACEHOLDER = re.compile(r"\{(instance|realization|solution|model(?:\.\w+)?)\}")
# The usual smoke cases: one edge, and a star of three.
SIMPLEST = (
    Instance([("t0", "t1", 1)], requirements=[("t0", "t1", 2)]),
    Instance([("n0", f"t{i}", i + 1) for i in range(3)], None, [("t0", "t1", 3), ("t1", "t2", 3)]),
)
SolverOptions = tuple[tuple[str, str], ...]


def _setting(default: Any, text: str, **rules: Any) -> Any:
    """Declare a field that the user can set, with the text of its help.

    The rules are ``flag`` (if not the field's name), ``metavar``, ``least`` and ``choices``.
    """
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
    # Where a function's process looks for modules: the caller's folder, and then its sys.path.
    path: tuple[str, ...] = field(
        default_factory=lambda: (os.getcwd(), *sys.path), repr=False, compare=False
    )
    # It is tried and timed on these first. There are none if we do not know what it accepts.
    smoke_cases: tuple[Instance, ...] = field(default=SIMPLEST, repr=False)

    def __post_init__(self) -> None:
        for setting in SETTINGS:  # flags, keywords and stored JSON give them in different forms
            if convert := _CONVERTERS.get(setting.type):
                object.__setattr__(self, setting.name, convert(getattr(self, setting.name)))
        self._require_values_in_range()
        self._require_solver()
        self._require_consistent()

    def _require_values_in_range(self) -> None:
        if self.io not in ("json", "text"):
            raise InvalidInput(f"io is {self.io!r}; it must be 'json' or 'text'")
        if not 0 <= self.tolerance < 0.5:  # from there on, every count is near a whole number
            raise InvalidInput("the tolerance must be at least 0 and below 0.5")
        if not 0 < self.timeout < _TIMEOUT_CEILING:
            raise InvalidInput("the timeout must be a positive number of seconds, below a million")

    def _require_solver(self) -> None:
        """Raise ``InvalidInput`` unless there is a command, a function or a name that we know."""
        if self.command is not None:
            if not self.argv:
                raise InvalidInput("the command is empty")
        elif self.is_users_own and ":" not in self.name and not self.pickled:
            raise InvalidInput(
                f"the solver {self.name!r} is none of {', '.join(OURS + MILP)}, nor of the form "
                f"module:function{nearest(self.name, OURS + MILP)}"
            )

    def _require_consistent(self) -> None:
        """Raise ``InvalidInput`` for settings and placeholders that do not go together."""
        is_milp_by_name = self.command is None and self.name in MILP
        if self.options and not is_milp_by_name:
            raise InvalidInput(f"--solver-option is for --solver {', '.join(MILP)}")

        placeholders = set(_PLACEHOLDER.findall(self.command or ""))
        if self.persistent and (self.command is None or placeholders):
            raise InvalidInput("--persistent is for a --command that uses its standard streams")

        own_files = placeholders & {"instance", "realization"}
        milp_files = placeholders - own_files
        if not milp_files:
            return
        models = milp_files - {"solution"}
        if models not in ({"model.lp"}, {"model.mps"}):
            raise InvalidInput("a MILP solver's command names one of {model.lp} and {model.mps}")
        if own_files or self.io == "text":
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
        """What its default limits depend on: its name, or else "milp" or "command"."""
        if self.command is None:
            return self.name
        return "milp" if self.is_milp else "command"

    @property
    def reads_text(self) -> bool:
        return self.command is not None and self.io == "text"

    @property
    def count_tolerance(self) -> Number:
        """How far a count may be from a whole number."""
        if self.is_milp and not self.tolerance:
            return _MILP_TOLERANCE
        return self.tolerance

    @property
    def label(self) -> str:
        return self.name if self.command is None else self.command

    @property
    def retry_timeout(self) -> float:
        """The time that a run gets before a time-out counts, as the machine may have stalled."""
        return max(_RETRY_FACTOR * self.timeout, self.timeout + _LEAST_EXTRA_SECONDS)

    @property
    def argv(self) -> list[str]:
        try:
            return shlex.split(self.command or "")
        except ValueError as error:
            raise InvalidInput(f"the command {self.command!r} cannot be split: {error}") from None

    def replay_command(self, folder: os.PathLike[str]) -> str:
        """Return the shell command that runs this target on the finding in a folder."""
        if self.rerun:
            return self.rerun
        place = os.fspath(folder)
        if place.startswith("-"):  # it would pass for a flag
            place = f"./{place}"
        words = ["insp", "replay", place]
        if self.command is None:  # the solver is named even if it is the default
            words += ["--solver", self.name]
        for setting in SETTINGS:
            if setting.name != "name":
                words += _as_flags(setting, getattr(self, setting.name))
        command = shlex.join(words)
        if self.import_path:
            return f"PYTHONPATH={shlex.quote(self.import_path)}:$PYTHONPATH {command}"
        return command

    def stored(self) -> dict[str, Any]:
        """Return what a finding keeps of its target."""
        return {key: getattr(self, key) for key in _STORED}

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> "Target":
        """Read what ``stored`` gave. A setting that an earlier release lacked gets its default."""
        given = {key: data[key] for key in _STORED if key in data}
        if given.get("rerun"):  # its function has no name
            given["name"] = "auto"
        return cls(**given)

    def with_function(self, function: Callable[..., Any], test: str, rerun: str) -> "Target":
        """Return a target with these settings for a function.

        If the function cannot be imported by a name, it goes by that of its ``test``, and its
        findings are replayed by the command ``rerun``.
        """
        module = sys.modules.get(getattr(function, "__module__", ""))
        pickled = pickle_function(function, module)
        if name := _importable_name(function, module):
            return replace(self, name=name, pickled=pickled)
        return replace(self, name=test, pickled=pickled, rerun=rerun)


def _importable_name(function: Callable[..., Any], module: ModuleType | None) -> str | None:
    """Return what ``--solver`` would call a function of this module, if anything."""
    name = getattr(function, "__qualname__", "")
    file = getattr(module, "__file__", None)
    if not file or getattr(module, name, None) is not function:
        return None
    file = os.path.relpath(file)
    is_outside_project = file.startswith("..")
    if is_outside_project and not came_through_hook(module):
        return f"{function.__module__}:{name}"
    return f"{file}:{name}"


def _options(given: Any) -> SolverOptions:
    """Read a MILP solver's options from a dict, from pairs, or from one or more KEY=VALUE."""
    if isinstance(given, Mapping):
        given = given.items()
    elif isinstance(given, str):
        given = [given]
    options = {}
    for item in given:
        if isinstance(item, str):
            key, _, value = item.partition("=")
        else:
            key, value = item
        options[str(key)] = str(value)
    return tuple(options.items())


def _ratio(given: Any) -> Ratio | None:
    return None if given is None else as_ratio(given)


SETTINGS = [setting for setting in fields(Target) if setting.metadata]
_STORED = [*(setting.name for setting in SETTINGS), "rerun"]
_CONVERTERS: dict[object, Callable[[Any], Any]] = {
    float: float,
    Number: exact,
    SolverOptions: _options,
    Ratio | None: _ratio,
}


def keyword_of(setting: Field[Any]) -> str:
    """Return a setting's name as a keyword, which with dashes is also its flag."""
    return str(setting.metadata.get("flag", setting.name))


def _as_flags(setting: Field[Any], value: Any) -> list[str]:
    """Return the words of a command line that give a setting this value."""
    flag = "--" + keyword_of(setting).replace("_", "-")
    if value == setting.default:
        return []
    if setting.type is bool:
        return [flag]
    if setting.type == SolverOptions:
        return [word for key, text in value for word in (flag, f"{key}={text}")]
    if isinstance(value, str):
        return [flag, value]
    number = value if value == inf else exact(value)
    return [flag, show_ratio(number)]
