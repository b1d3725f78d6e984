"""The flag ``--proof``, which ``certify`` and ``solve`` share."""

from argparse import ArgumentParser, Namespace

from certify import Instance, InvalidInput, NoProof, Realization, Report
from certify.proofs.proving import proof_of
from insp.cli import arguments
from insp.cli.terminal import BY_VERDICT, Exit, say, status
from insp.formats import proofs
from insp.formats.output import write_file
from insp.formats.trees.substitute import Substitute


def add_flag(parser: ArgumentParser) -> None:
    text = "write a proof of the verdict, for insp verify; exit with 3 if there is none"
    arguments.group(parser, arguments.OUTPUT).add_argument("--proof", metavar="FILE", help=text)


def place(given: Namespace) -> dict[str, str | None]:
    """Return the proof's entry among the outputs of a command."""
    if given.proof in ("", "-"):
        raise InvalidInput("--proof needs the name of a file; standard output has the result")
    return {"--proof": given.proof}


def finish(
    given: Namespace,
    instance: Instance,
    answer: Realization,
    report: Report,
    substitute: Substitute | None,
) -> Exit:
    """Write the proof if one is asked for, and give the exit code."""
    if given.proof is not None:
        status.show("looking for a proof")
        try:
            proof = proof_of(report, instance, answer, given.fractional, given.time_limit)
        except NoProof as reason:
            say(f"no proof: {reason}")
            return Exit.UNDECIDED
        if substitute:
            proof["note"] = substitute.note(answer)
        write_file(given.proof, proofs.write(proof))
        say(f"the proof is in {given.proof}")
    return BY_VERDICT[report.verdict]
