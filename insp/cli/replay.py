"""Run saved findings, or any folder of instances, again.

for example:
  insp replay insp-findings                           with the solver that each finding names
  insp replay insp-findings --command './solver-v2'
  insp replay --regression --command './solver'       one case for each known kind of bug
  insp replay insp-findings/crash-4d9a --pdb          debug a Python solver on one finding
"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify import Instance, InvalidInput
from insp.cli import arguments, records
from insp.cli.terminal import Exit, result, say
from insp.strategies import Limits
from insp.targets.target import Target

if TYPE_CHECKING:
    from insp.campaign.replay import Case
    from insp.targets.judge import Judge, Outcome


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
    from insp.formats import jsonio
    from insp.formats.options import Options

    root = given.folder or replay.REGRESSION_SUITE
    cases = replay.collect(root, Options(notify=lambda note: say(f"note: {note}")))
    if given.solver is None and given.command is None:
        cases = [case for case in cases if not _is_anothers(case, root)]
    if limits := records.class_limits(given):
        cases = _taken(cases, limits)
    if given.pdb:
        return _debug(given, cases)
    rows = list(_replayed(given, cases))
    counts = Counter(row["status"] for row in rows)
    failing = counts["failing"] + counts["still failing"]
    if given.json:
        result(jsonio.document({"cases": len(rows), "failing": failing, "results": rows}))
    else:
        totals = [f"{count:,} {state}" for state, count in counts.items()]
        result(", ".join(totals) or "no case was run")
    if failing:
        return Exit.REJECTED
    return Exit.UNDECIDED if counts["undecided"] or counts["declined"] == len(rows) else Exit.OK


def _replayed(given: Namespace, cases: list["Case"]) -> Iterator[dict[str, Any]]:
    """Run each case, print its line unless JSON is wanted, and yield its row."""
    from insp.evidence import printable
    from insp.targets.judge import Judge, in_own_terms

    judges: dict[Target, Judge] = {}
    with ExitStack() as stack:
        for case in cases:
            target = _target(given, case)
            if target not in judges:
                if all(other.label != target.label for other in judges):
                    say(f"solver {printable(target.label)}")
                judges[target] = Judge(target)
                stack.enter_context(closing(judges[target].runner))
                _check_set_up(judges[target], case)
            trial, outcome = case.run_trials(judges[target])
            outcome = in_own_terms(outcome, target)
            state = case.status(outcome)
            which = None if state == "fixed" else trial.name or None
            if not given.json:
                shown = case.path.parent.name if given.regression else str(case.path)
                result(printable(f"{state:<14}{shown}  {_why(outcome)}".rstrip()))
                if which:
                    result(f"{'':<14}on {which}")
            yield {
                "path": str(case.path),
                "status": state,
                "fault": outcome.identity and outcome.identity.fault,
                "message": outcome.message,
                "case": which,
            }


def _check_set_up(judge: "Judge", case: "Case") -> None:
    """Refuse a solver that fails on the simplest instances, unless it answers the given one.

    A command may well do that, if it only prints an answer that was saved.
    """
    try:
        judge.runner.check_set_up()
    except InvalidInput:
        if judge.target.command is None:
            raise
        answer = judge.runner.run(case.trials[0].instance, judge.target.timeout).answer
        if answer is None or not answer.links:
            raise


def _why(outcome: "Outcome") -> str:
    from insp.evidence import ratio

    if outcome.identity:
        return f"{outcome.identity.fault}: {outcome.message}"
    if outcome.undecided or outcome.run.declined:
        return outcome.message
    return "" if outcome.ratio is None else f"ratio {ratio(outcome.ratio)}"


def _is_anothers(case: "Case", root: Path) -> bool:
    """A heuristic's worst case names no solver, and it means nothing if ours passes it."""
    is_worst = case.path != root and case.is_worst_ratio
    if is_worst:
        say(f"note: {case.path} is left out, as it needs --solver or --command")
    return is_worst


def _taken(cases: list["Case"], limits: Limits) -> list["Case"]:
    """Leave out every instance that the solver does not take, and say how many those are."""
    kept = []
    for case in cases:
        trials = [trial for trial in case.trials if _takes(limits, trial.instance)]
        for place, trial in enumerate(trials):
            if trial.earlier:
                earlier = [instance for instance in trial.earlier if _takes(limits, instance)]
                trials[place] = trial._replace(earlier=earlier)
        if trials and len(trials) < len(case.trials):
            share = f"{len(case.trials) - len(trials):,} of the {len(case.trials):,} cases"
            say(f"note: {share} of {case.path} are left out, as the solver does not take them")
        if trials:
            kept.append(replace(case, trials=tuple(trials)))
    if len(kept) < len(cases):
        share = f"{len(cases) - len(kept):,} of {len(cases):,} cases"
        say(f"note: {share} are left out, as the solver does not take them")
    return kept


def _takes(limits: Limits, instance: Instance) -> bool:
    largest = max((required for _, _, required in instance.requirements), default=0)
    return largest <= limits.max_requirement and limits.takes(instance)


def _target(given: Namespace, case: "Case") -> Target:
    """Return the solver that the flags name, with what they leave out taken from the finding."""
    base = Target()
    names_no_solver = given.solver is None and given.command is None
    if case.rules and names_no_solver and not case.is_worst_ratio:
        base = case.rules.recorded_target()
    elif case.rules:  # the same question, put to another solver
        base = Target(fractional=case.rules.target().fractional, ratio=case.rules.target().ratio)
    target = records.target(given, base)
    if case.is_worst_ratio and target.ratio is None and case.path != given.folder:
        say(f"note: {case.path} names no ratio, so any passes; give --ratio to hold it to one")
        target = replace(target, ratio=inf)
    has_classes = case.rules and case.rules.case_flags
    if has_classes or case.is_worst_ratio or records.class_limits(given):
        return replace(target, smoke_cases=())  # the usual first cases may not be for this solver
    return target


def _debug(given: Namespace, cases: list["Case"]) -> Exit:
    """Open the debugger on the case that fails, or if none does, on the first."""
    from insp.cli.debugging import debug, function_of
    from insp.targets.judge import Judge

    if len(cases) != 1:
        raise InvalidInput(
            f"--pdb takes one finding or instance, and there are {len(cases):,} here"
        )
    [case] = cases
    target = _target(given, case)
    function = function_of(target)
    judge = Judge(target)
    with closing(judge.runner):
        trial, outcome = case.run_trials(judge)
    identity = outcome.identity
    if identity is None:
        trial = case.trials[0]
    if trial.name:
        say(f"debugging {trial.name}")
    may_raise = identity is not None and identity.fault in ("crash", "flaky")
    debug(function, trial.earlier or (), trial.instance, may_raise)
    return Exit.REJECTED if identity else Exit.OK
