"""Run saved findings, or any folder of instances, again.

for example:
  insp replay insp-findings                           with the solver that each finding names
  insp replay insp-findings --command './solver-v2'
  insp replay --regression --command './solver'       one case for each known kind of bug
  insp replay insp-findings/crash-4d9a --pdb          debug a Python solver on one finding
"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify import InvalidInput
from insp.cli import arguments, records
from insp.cli.terminal import Exit, result, say

if TYPE_CHECKING:
    from insp.campaign.replay import Case
    from insp.campaign.replaying import Replay, Replayed

_STATUS_WIDTH = len("still failing ")


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what to run")
    either = group.add_mutually_exclusive_group(required=True).add_argument
    either("folder", nargs="?", type=Path, metavar="DIR", help="findings or instances")
    either("--regression", action="store_true", help="the suite that comes with insp")
    records.add_target(parser)
    records.add_class(parser)
    text = "run a Python solver here, and open the debugger at its exception or its first line"
    arguments.group(parser, arguments.SOLVER).add_argument("--pdb", action="store_true", help=text)
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp.campaign import replay
    from insp.campaign.replaying import Replay
    from insp.evidence import printable
    from insp.formats import jsonio

    def note(text: str) -> None:
        say(f"note: {text}")

    root = given.folder or replay.REGRESSION_SUITE
    cases = replay.collect(root, note)
    names_solver = given.solver is not None or given.command is not None
    configure = partial(records.target, given)
    plan = Replay(root, configure, names_solver, records.class_limits(given), note)
    cases = plan.select(cases)
    if given.pdb:
        return _debug(plan, cases)
    rows = []
    for replayed in plan.run(cases, lambda label: say(f"solver {printable(label)}")):
        rows.append(_row(replayed))
        if not given.json:
            result(_lines(replayed, given.regression))
    counts = Counter(row["status"] for row in rows)
    failing = counts["failing"] + counts["still failing"]
    if given.json:
        result(jsonio.document({"cases": len(rows), "failing": failing, "results": rows}))
    else:
        totals = [f"{count:,} {status}" for status, count in counts.items()]
        result(", ".join(totals) or "no case was run")
    if failing:
        return Exit.REJECTED
    nothing_judged = counts["declined"] == len(rows)
    return Exit.UNDECIDED if counts["undecided"] or nothing_judged else Exit.OK


def _row(replayed: "Replayed") -> dict[str, Any]:
    """Return one result as ``--json`` gives it."""
    case, trial, outcome = replayed
    status = case.status(outcome)
    return {
        "path": str(case.path),
        "status": status,
        "fault": outcome.identity and outcome.identity.fault,
        "message": outcome.message,
        "case": trial.name if trial.name and status != "fixed" else None,
    }


def _lines(replayed: "Replayed", by_folder: bool) -> str:
    """Return one result for people. In the regression suite, a case goes by its folder's name."""
    from insp.evidence import printable, ratio

    case, _, outcome = replayed
    row = _row(replayed)
    why = ""
    if outcome.identity:
        why = f"{outcome.identity.fault}: {outcome.message}"
    elif row["status"] in ("undecided", "declined"):
        why = outcome.message
    elif outcome.ratio is not None:
        why = f"ratio {ratio(outcome.ratio)}"
    name = case.path.parent.name if by_folder else str(case.path)
    line = printable(f"{row['status']:<{_STATUS_WIDTH}}{name}  {why}".rstrip())
    return f"{line}\n{'':<{_STATUS_WIDTH}}on {row['case']}" if row["case"] else line


def _debug(plan: "Replay", cases: list["Case"]) -> Exit:
    """Open the debugger on the case that fails, or if none does, on the first."""
    from insp.campaign.replaying import trial_to_debug
    from insp.cli.debugging import debug, function_of

    if len(cases) != 1:
        raise InvalidInput(
            f"--pdb takes one finding or instance, and there are {len(cases):,} here"
        )
    target = plan.target_for(cases[0])
    function = function_of(target)
    _, trial, outcome = trial_to_debug(cases[0], target)
    if trial.name:
        say(f"debugging {trial.name}")
    may_raise = outcome.identity is not None and outcome.identity.fault in ("crash", "flaky")
    debug(function, trial.earlier or (), trial.instance, may_raise)
    return Exit.REJECTED if outcome.identity else Exit.OK
