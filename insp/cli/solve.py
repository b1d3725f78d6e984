"""Find an optimal answer, certify it, and write it as JSON.

for example:
  insp solve instance.json -o answer.json --proof proof.json
  insp solve tree.newick --requirement 3 --explain
  insp solve costs.csv --requirements demands.csv --fractional
"""

from argparse import ArgumentParser, Namespace
from fractions import Fraction

from certify import InvalidInput, Realization, Report
from certify.arithmetic import show
from certify.report import UNPROVED
from insp.cli import arguments, outputs, proof, reading
from insp.cli.terminal import Exit, checking, result, say


def configure(parser: ArgumentParser) -> None:
    reading.add_instance(parser)
    add = arguments.group(parser, arguments.SOLVING).add_argument
    methods = ["auto", "direct", "splitting", "ilp"]
    add("--method", choices=methods, default="auto", help="the algorithm (auto)")
    add("--no-check", action="store_true", help="do not certify the answer")
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--output", metavar="FILE", help="write the answer here, and not to standard output")
    add("--explain", action="store_true", help="show how the cost splits into cuts and the join")
    proof.add_flag(parser)
    arguments.add_fractional(parser)
    arguments.add_time_limit(parser)
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp.formats import jsonio
    from insp.reports import explanation
    from insp.solving import solve_and_report

    places = {"-o": given.output} | proof.place(given)
    prints = given.json or given.explain or given.output is None
    request = reading.Request.of(given)
    outputs.require_places(places, request.paths, prints=prints)
    if given.no_check and given.proof:
        raise InvalidInput("--proof proves the verdict, and with --no-check there is none")
    inputs, instance = request.read_instance()
    answer, report = solve_and_report(
        instance, given.method, given.fractional, not given.no_check, given.time_limit, checking
    )
    to_file = given.output not in (None, "-")
    written = jsonio.realization_data(answer) | inputs.substitute_keys(answer)
    if to_file or not given.json:
        result(jsonio.document(written), given.output)
    explained = explanation.data(instance, answer, given.fractional) if given.explain else None
    if given.json:
        data = written | ({"verdict": None} if report is None else report.to_dict())
        if explained:
            data["explanation"] = explained
        result(jsonio.document(data))
    elif explained and to_file:
        result(explanation.text(explained))
    elif explained:  # standard output has the answer
        say(explanation.text(explained))
    if inputs.record.substitute:
        say(f"note: {inputs.record.substitute.note(answer)}")
    say(_verdict(answer, report))
    if report is None:
        return Exit.OK
    return proof.finish(given, instance, answer, report, inputs.record.substitute)


def _verdict(answer: Realization, report: Report | None) -> str:
    """Say how good the answer is known to be."""
    cost = f"cost {show(Fraction(answer.cost or 0))}"
    if report is None:
        return f"not certified: {cost}"
    if report.grounds == UNPROVED:
        return f"optimal by {UNPROVED}: {cost}"
    if report:
        return f"certified optimal: {cost}"
    bounds = f"lower bound {show(report.lower_bound)}, gap {show(report.gap or 0)}"
    why = f"The answer is {report.message}. ILP: {report.checks[-1].detail}."
    return f"undecided: {cost}, {bounds}\n{why}"
