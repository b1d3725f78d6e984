"""``insp replay --pdb``: a Python solver in this process, under the debugger."""

import pdb
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from certify import Instance, InvalidInput
from insp import own
from insp.cli.terminal import say
from insp.loading import load
from insp.solving import solve
from insp.targets.target import MILP, OURS, Target

Solver = Callable[[Instance], Any]


def debug(function: Solver, earlier: Sequence[Instance], instance: Instance, raises: bool) -> None:
    """Stop at the solver's exception if it ``raises`` one, and else at its first line."""
    for case in earlier:
        with suppress(Exception):  # it was declined, or it failed; a campaign goes on there too
            function(case)
    if raises:
        try:
            function(instance)
        except Exception as error:
            frames = error.__traceback__
            traceback.print_exception(type(error), error, frames and frames.tb_next)
            pdb.post_mortem(frames)
            return
    say("the solver is stopped at its first line: s steps, n goes to the next line, c continues")
    pdb.runcall(function, instance)


def function_of(target: Target) -> Solver:
    """Load the solver into this process."""
    if target.command is not None or target.name in MILP:
        raise InvalidInput(
            "--pdb is for a Python solver; for a program, see the finding's run line"
        )
    if target.name in OURS:
        return lambda case: solve(case, method=target.name, fractional=target.fractional)
    sys.path[:0] = target.path
    for name in ("certify", "strategies"):
        own.free_name(name, afresh=True)
    try:
        function: Solver = load(target.name)
    except Exception as error:
        raise InvalidInput(f"the solver {target.name!r} cannot be loaded: {error}") from None
    return function
