"""Check that an answer is feasible and optimal, and show the evidence.

for example:
  insp certify instance.json answer.json
  insp certify tree.newick links.csv --requirement 3 --json
  insp certify instance.json answer.json --proof proof.json
  insp certify instances/ mine/ theirs/ --csv table.csv    compare solvers, a folder each
  insp certify instance.json model.sol --tolerance 1e-6    from a MILP solver; see insp convert
"""

import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from certify import Instance, InvalidInput, Realization, Report, check
from certify.report import as_ratio
from insp.cli import arguments, outputs, proof, reading, records
from insp.cli.terminal import Exit, checking, result, say

_OF_A_SOLVER = "message", "claimed_optimal", "solver_status", "remark"  # keys, for a MILP solution


def configure(parser: ArgumentParser) -> None:
    reading.add_instance(parser, rounds_counts=True)
    add = parser.add_argument
    text = "JSON, text, a table, or a MILP solution file; or a folder of those for each solver"
    add("answers", nargs="+", metavar="ANSWER", help=text)
    add = arguments.group(parser, arguments.CHECKING).add_argument
    add("--ratio", metavar="R", help="an answer may cost R times the optimum: 1.5, 4/3 or inf")
    text = "also run a networkx flow for each pair (the default up to 8 terminals)"
    add("--all-pairs", action="store_true", default=None, help=text)
    text = "ask the ILP (the default up to 8 terminals, and where nothing else decides)"
    add("--ilp", action=BooleanOptionalAction, help=text)
    proof.add_flag(parser)
    arguments.add_fractional(parser)
    arguments.add_time_limit(parser)
    arguments.add_json(parser)
    add("--jobs", type=records.jobs, default=1, metavar="N|auto", help="processes, for folders (1)")
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("--csv", metavar="FILE", help="also write a row for each answer")
    add("--junit", metavar="FILE", help="also write JUnit XML")


def _settings(given: Namespace) -> dict[str, Any]:
    keys = "fractional", "tolerance", "all_pairs", "ilp", "time_limit"
    ratio = None if given.ratio is None else as_ratio(given.ratio)
    return {key: getattr(given, key) for key in keys} | {"ratio": ratio}


def judge(given: Namespace, instance: Instance, answer: Realization) -> Report:
    """Certify the answer as the flags ask."""
    from insp.solvers.classes import rivals

    others = rivals(instance, given.fractional)
    return check(instance, answer, rivals=others, progress=checking, **_settings(given))


def run(given: Namespace) -> Exit:
    from insp import comparison, evidence
    from insp.formats import jsonio

    if os.path.isdir(given.instance):
        from insp.cli import folders

        return folders.run(given, _settings(given))
    if len(given.answers) > 1:
        raise InvalidInput("give one answer, or a folder of instances and folders of answers")
    request = reading.Request.of(given, given.answers[0])
    places = proof.place(given) | {"--csv": given.csv, "--junit": given.junit}
    outputs.require_places(places, request.paths)
    if given.jobs > 1:
        say("note: --jobs has no effect on one answer")
    inputs, instance = request.read_instance()
    claimed = inputs.read_answer(instance)
    answer = claimed.realization
    report = judge(given, instance, answer)
    names = given.instance, given.answers[0]
    row = comparison.row_of(*names, report, instance, claimed, given.fractional)
    if given.csv or given.junit:
        from insp.cli import folders

        folders.write_outputs(given, [folders.noted(inputs, row, answer)])
    if given.json:
        data = report.to_dict() | inputs.substitute_keys(answer)
        if claimed.claim:
            data |= {key: getattr(row, key) for key in _OF_A_SOLVER}
        result(jsonio.document(data))
    else:
        result(evidence.verdict(report, instance, answer, row.message))
    return proof.finish(given, instance, answer, report, inputs.record.substitute)
