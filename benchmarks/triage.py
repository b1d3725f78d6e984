"""Does a finding say only what is so, and does it keep a second bug with the same fault?

python -m benchmarks.triage [singles] [pairs] [--set blind] [--seed 1] [--beside OTHER/bin/insp]

Each campaign is run through the command line, so ``--beside`` can name another release's ``insp``.
With ``--keep DIR`` the printed findings are saved there, to be read without knowing the bugs.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections import Counter
from functools import partial
from importlib import import_module
from pathlib import Path

from certify import Instance, Realization, check

PAIRS = [  # of "planted": the first five give infeasible answers, and the others suboptimal ones
    ("planar_matching", "node_in_a_byte"),
    ("last_pair_wins", "own_root"),
    ("outer_swap", "last_pair_wins"),
    ("unchecked_splitting", "names_ignore_case"),
    ("splitting_keeps_one_hub", "node_in_a_byte"),
    ("parity_at_terminals", "join_in_32_bits"),
    ("float_lengths", "zero_is_missing"),
    ("wide_node", "cuts_from_endpoints"),
    ("greedy_join", "parity_at_terminals"),
    ("join_counts_edges", "cuts_from_endpoints"),
]


def with_bugs(solvers: list, instance: Instance) -> Realization:
    """Return the first wrong answer, or else the last one."""
    for solve in solvers:
        answer = solve(instance)
        if solve is solvers[-1]:
            break
        links = answer if isinstance(answer, Realization) else Realization(answer)
        if not check(instance, links, ilp=False, all_pairs=False):
            break
    return answer


def __getattr__(name: str) -> object:
    """``benchmarks.triage:SET+A+B`` is a solver with both bugs."""
    if "+" not in name:
        raise AttributeError(name)
    module, *names = name.split("+")
    return partial(with_bugs, [import_module(f"benchmarks.{module}").BUGS[bug] for bug in names])


class Bench:
    """One ``insp``, in a folder that holds the bugs and nothing else of this checkout."""

    def __init__(self, program: str, folder: Path, given: Namespace) -> None:
        self.program = program
        self.folder = folder
        self.given = given
        self.bugs = import_module(f"benchmarks.{given.set}")
        shutil.copytree(Path(__file__).parent, folder / "benchmarks")

    def run(self, *words: object) -> subprocess.CompletedProcess:
        environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        line = [self.program, *map(str, words)]
        return subprocess.run(
            line, cwd=self.folder, env=environment, capture_output=True, text=True
        )

    def solver(self, *bugs: str) -> str:
        """Name a solver with these bugs: the set's own function, if it has one."""
        pairs = getattr(self.bugs, "PAIRS", None)
        own = {pair: name for name, pair in pairs.items()} if isinstance(pairs, dict) else {}
        name = bugs[0] if len(bugs) == 1 else own.get(bugs)
        if name and hasattr(self.bugs, name):
            return f"benchmarks.{self.given.set}:{name}"
        return f"benchmarks.triage:{'+'.join([self.given.set, *bugs])}"

    def fuzz(self, out: str, *bugs: str, more: tuple = ()) -> subprocess.CompletedProcess:
        wide = ["--wide"] if set(bugs) & set(getattr(self.bugs, "WIDE", ())) else []
        limits = [*wide, *getattr(self.bugs, "FLAGS", ())]
        budget = ["--examples", self.given.examples, "--seed", self.given.seed, *limits]
        return self.run("fuzz", "--solver", self.solver(*bugs), *budget, "--out", out, *more)

    def findings(self, out: str) -> list[dict]:
        files = sorted((self.folder / out).glob("*/finding.json"))
        return [json.loads(file.read_text()) | {"folder": file.parent} for file in files]

    def passes_again(self, bug: str, change: dict) -> bool:
        (self.folder / "change.json").write_text(json.dumps(change["instance"]))
        return self.run("replay", "change.json", "--solver", self.solver(bug)).returncode == 0

    def single(self, bug: str) -> Counter:
        started = _cpu_seconds()
        printed = self.fuzz(bug, bug).stdout
        seconds = _cpu_seconds() - started
        findings = self.findings(bug)
        if self.given.keep:
            name = "beside" if self.program == self.given.beside else "ours"
            (self.given.keep / name).mkdir(parents=True, exist_ok=True)
            (self.given.keep / name / f"{bug}.txt").write_text(printed)
        cases = [json.loads((f["folder"] / "instance.json").read_text()) for f in findings]
        changes = [change for finding in findings for change in finding.get("passes_if", ())]
        signatures = {(finding["fault"], finding["signature"]) for finding in findings}
        fewest = min((len(case["terminals"]) for case in cases), default=None)
        counts = Counter(
            {
                "bugs": 1,
                "found": bool(findings),
                "with a repeated signature": len(signatures) < len(findings),
                "shrunk to the fewest terminals": fewest == self.bugs.FEWEST[bug],
                "with a change that passes": bool(changes),
                "changes shown": len(changes),
                "changes that pass again": sum(self.passes_again(bug, c) for c in changes),
                "seconds of CPU": seconds,
            }
        )
        if self.given.known and findings:
            again = ("--known", bug, "--seed", self.given.seed + 1, "--max-findings", 1)
            excused = self.fuzz(f"{bug}-again", bug, more=again).returncode == 0
            counts["excused on another seed"] = excused
        return counts

    def pair(self, bugs: tuple[str, str]) -> Counter:
        out = "-".join(bugs)
        self.fuzz(out, *bugs)
        findings = self.findings(out)
        signatures = {(finding["fault"], finding["signature"]) for finding in findings}
        replays = [self.run("replay", out, "--solver", self.solver(left)) for left in bugs]
        return Counter(
            {
                "pairs": 1,
                "with a repeated signature": len(signatures) < len(findings),
                "still failing after either is mended": all(r.returncode == 1 for r in replays),
            }
        )


def _cpu_seconds() -> float:
    """Return the time of all child processes that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def _line(counts: Counter) -> str:
    return ", ".join(f"{count:.0f} {what}" for what, count in counts.items())


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["singles", "pairs"])
    parser.add_argument("--set", default="blind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--examples", type=int, default=500)
    parser.add_argument("--beside", help="the insp program of another release")
    parser.add_argument("--known", action="store_true", help="also try --known on the next seed")
    parser.add_argument("--keep", type=Path, metavar="DIR")
    given = parser.parse_args()
    programs = [str(Path(sys.executable).with_name("insp")), *filter(None, [given.beside])]
    with tempfile.TemporaryDirectory() as folder:
        benches = [Bench(p, Path(folder, str(i)), given) for i, p in enumerate(programs)]
        bugs = benches[0].bugs
        pairs = getattr(bugs, "PAIRS", PAIRS)
        items = {"singles": bugs.BUGS, "pairs": pairs.values() if hasattr(pairs, "keys") else pairs}
        for part in given.parts:
            totals = [Counter() for _ in benches]
            for item in items[part]:
                for bench, total in zip(benches, totals, strict=True):  # in turns, for equal load
                    counts = bench.single(item) if part == "singles" else bench.pair(tuple(item))
                    total.update(counts)
                    print(f"  {item}, {bench.program}: {_line(counts)}", flush=True)
            for bench, total in zip(benches, totals, strict=True):
                print(f"{part}, {bench.program}: {_line(total)}")


if __name__ == "__main__":
    main()
