"""Write an instance as JSON, as text or as a model for a MILP solver; or an answer as JSON.

for example:
  insp convert tree.newick --requirement 3 -o instance.json
  insp convert instance.json -o model.lp      solve it, then: insp certify instance.json model.sol
  insp convert costs.csv --requirement 2 --to text
  insp convert instance.json --answer links.csv -o answer.json
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify import Instance, InvalidInput
from certify.arithmetic import show
from insp.cli import arguments, outputs, reading
from insp.cli.terminal import Exit, result, say
from insp.formats.output import is_stream

_KINDS = {".json": "json", ".insp": "text", ".txt": "text", ".lp": "lp", ".mps": "mps"}


def configure(parser: ArgumentParser) -> None:
    reading.add_instance(parser)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--output", metavar="FILE", help=f"its extension sets the format: {' '.join(_KINDS)}")
    add("--to", choices=["json", "text", "lp", "mps"], help="the format, whatever the extension")
    text = "write this answer to the instance instead, as JSON"
    add("--answer", dest="realization", metavar="FILE", help=text)
    arguments.add_fractional(parser)


def run(given: Namespace) -> Exit:
    from insp.formats import dimacs, jsonio

    request = reading.Request.of(given, given.realization)
    outputs.require_places({"-o": given.output}, request.paths, prints=False)
    kind = given.to or _format_by_name(given.output)
    if given.realization and kind != "json":
        raise InvalidInput("--answer writes only JSON")
    if given.fractional and kind not in ("lp", "mps"):
        say("note: --fractional has no effect, as only a model says whether counts are whole")
    inputs, instance = request.read_instance(bare=kind == "json")
    remarks = [inputs.record.substitute.note()] if inputs.record.substitute else []
    if given.realization:
        answer, claim = inputs.read_answer(instance)
        text = jsonio.document(jsonio.data_as_claimed(answer) | inputs.substitute_keys(answer))
        if claim and claim.kind == "stopped":
            say(f"note: {claim.disclaimer}")
    elif kind == "json":
        text = jsonio.write(instance)
        if remarks:  # an unknown key is refused, by earlier releases and by the kernel too
            say("note: an instance in JSON cannot say that its tree is fitted; --to text can")
    elif kind == "text":
        text = dimacs.write_instance(instance) + "".join(f"c {remark}\n" for remark in remarks)
    else:
        text = _model(instance, kind, given.fractional, remarks)
    result(text, given.output)
    return Exit.OK


def _format_by_name(output: str | None) -> str:
    """Return the format that a file's ending asks for. A stream has none, and gets JSON."""
    suffix = Path(output or "").suffix.lower()
    if not suffix and (not output or output == "-" or is_stream(output)):
        return "json"
    if suffix not in _KINDS:
        raise InvalidInput(f"{output}: end the name in {', '.join(_KINDS)}, or give --to")
    return _KINDS[suffix]


def _model(instance: Instance, kind: str, fractional: bool, remarks: list[str]) -> str:
    """Write the instance as an LP or MPS model, with a note wherever its numbers differ."""
    from insp.formats.milp import model

    program = model.build(instance, fractional)
    program.comments += remarks
    if program.scale != 1:
        say(f"note: the model's objective is the cost times {show(program.scale)}")
    if any(map(model.is_too_long, program.prices.values())):
        too_long = f"a price with more than {model.MAX_DECIMALS} decimals"
        say(f"note: {too_long} is written as the nearest double, which is what solvers use")
    return model.write_lp(program) if kind == "lp" else model.write_mps(program)
