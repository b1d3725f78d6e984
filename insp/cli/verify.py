"""Check a proof that an answer is optimal, or that it is wrong.

for example:
  insp certify instance.json answer.json --proof proof.json
  insp verify instance.json answer.json proof.json

exit codes:
  0 optimal is proved   1 the rejection is proved   2 unreadable   3 the proof does not hold
"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from certify import InvalidInput, InvalidProof, verify
from insp.cli import arguments, reading
from insp.cli.terminal import BY_VERDICT, Exit, result


def configure(parser: ArgumentParser) -> None:
    reading.add_instance(parser)
    add = parser.add_argument
    add("realization", metavar="ANSWER", help="the answer that the proof is about")
    add("proof_file", metavar="PROOF", help="as --proof writes it")
    text = "accept only a proof for fractional counts, or only one for whole counts (either)"
    add = arguments.group(parser, arguments.CHECKING).add_argument
    add("--fractional", action=BooleanOptionalAction, help=text)
    arguments.add_json(parser)


def run(given: Namespace) -> Exit:
    from insp.evidence import printable
    from insp.formats import files, jsonio, proofs

    request = reading.Request.of(given, given.realization)
    if given.proof_file == "-" and "-" in request.paths:
        raise InvalidInput("only one file can be standard input")
    inputs, instance = request.read_instance()
    answer, solver_claim = inputs.read_answer(instance)
    name = files.label(given.proof_file)
    with files.located(name):
        content = files.read_raw(given.proof_file, any_size=True)
    try:
        proved = verify(instance, answer, proofs.read(content), fractional=given.fractional)
    except InvalidProof as error:
        message = f"{name} does not hold: {printable(str(error))}"
        data = {"verdict": None, "fault": None, "fractional": None}
        code = Exit.UNDECIDED
    else:
        claim = f"rejected, {proved.fault}" if proved.fault else proved.verdict
        message = f"proved: {claim}, for {'fractional' if proved.fractional else 'whole'} counts"
        data = vars(proved)
        code = BY_VERDICT[proved.verdict]
        if solver_claim and solver_claim.kind == "stopped":
            message += f"; {solver_claim.disclaimer}"
    data = data | inputs.substitute_keys(answer)
    result(jsonio.document({**data, "message": message}) if given.json else message)
    return code
