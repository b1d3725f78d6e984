"""What ``insp certify`` on folders of answers costs beyond the checks themselves."""

from time import perf_counter

import insp
from benchmarks.common import scaled
from benchmarks.versions import versions
from certify import Realization, check
from examples.heuristics import forest
from insp.solvers.classes import rivals

SOLVERS = {
    "exact": lambda case: insp.solve(case, check=False),
    "forest": lambda case: Realization(forest(case)),
    "short": lambda case: Realization(insp.solve(case, check=False).links[1:]),
}


def folders(options):
    """Time the command on three solvers' answers to small instances, and then the checks alone."""
    limits = ["--max-terminals", 8, "--max-nodes", 20, "--seed", 1]
    with versions() as [ours]:
        ours.insp("generate", "--examples", scaled(1000, options), *limits, "--out", "cases")
        answers = _write_answers(ours.folder)
        start = perf_counter()
        ours.insp("certify", "cases", *SOLVERS)
        command = perf_counter() - start
    start = perf_counter()
    for case, answer in answers:
        check(case, answer, rivals=rivals(case, False))
    alone = perf_counter() - start
    print(f"the command takes {command:.1f} s, {command / alone:.2f} times the checks alone")


def _write_answers(top):
    """Write a folder of answers for each solver, and return each case with each of its answers."""
    answers = []
    for name, solve in SOLVERS.items():
        (top / name).mkdir()
        for file in (top / "cases").iterdir():
            case = insp.read_instance(file)
            answer = solve(case)
            insp.write(top / name / file.name, answer)
            answers.append((case, answer))
    return answers
