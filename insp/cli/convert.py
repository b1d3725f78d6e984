"""Write an instance as JSON, as text or as a model for a MILP solver; or an answer as JSON.

for example:
  insp convert tree.newick --requirement 3 -o instance.json
  insp convert instance.json -o model.lp      solve it, then: insp certify instance.json model.sol
  insp convert costs.csv --requirement 2 --to text
  insp convert instance.json --answer links.csv -o answer.json
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify import InvalidInput
from certify.arithmetic import show
from insp.cli import arguments
from insp.cli.terminal import Exit, require_writable, result, say
from insp.formats.files import is_stream

_KINDS = {".json": "json", ".insp": "text", ".txt": "text", ".lp": "lp", ".mps": "mps"}


def configure(parser: ArgumentParser) -> None:
    arguments.add_instance(parser)
    add = arguments.group(parser, arguments.OUTPUT).add_argument
    add("-o", "--output", metavar="FILE", help=f"its extension sets the format: {' '.join(_KINDS)}")
    add("--to", choices=["json", "text", "lp", "mps"], help="the format, whatever the extension")
    text = "write this answer to the instance instead, as JSON"
    add("--answer", dest="realization", metavar="FILE", help=text)
    arguments.add_fractional(parser)


def run(given: Namespace) -> Exit:
    from insp.formats import dimacs, jsonio
    from insp.formats.milp import model

    require_writable(given.output, arguments.inputs(given))
    suffix = Path(given.output or "").suffix.lower()
    if not suffix and (given.output in (None, "-") or is_stream(given.output)):
        suffix = ".json"
    if not (kind := given.to or _KINDS.get(suffix)):
        raise InvalidInput(f"{given.output}: end the name in {', '.join(_KINDS)}, or give --to")
    if given.realization and kind != "json":
        raise InvalidInput("--answer writes only JSON")
    instance = arguments.instance(given, bare=kind == "json")
    remarks = [given.record.substitute.note()] if given.record.substitute else []
    if given.realization:
        answer = arguments.realization(given, instance)
        data = jsonio.realization_data(answer) | arguments.substitute(given, answer)
        text = jsonio.document(data)
    elif kind == "json":
        text = jsonio.write(instance)
        if remarks:  # an unknown key is refused, by earlier releases and by the kernel too
            say("note: an instance in JSON cannot say that its tree is fitted; --to text can")
    elif kind == "text":
        text = dimacs.write_instance(instance) + "".join(f"c {remark}\n" for remark in remarks)
    else:
        program = model.build(instance, given.fractional)
        program.comments += remarks
        if program.scale != 1:
            say(f"note: the model's objective is the cost times {show(program.scale)}")
        text = model.write_lp(program) if kind == "lp" else model.write_mps(program)
    result(text, given.output)
    return Exit.OK
