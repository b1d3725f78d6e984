"""Units of work. Each is plain data with a plain result, and needs no disk that the caller has."""

import shlex
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from time import monotonic

from certify import Instance, InvalidInput
from insp.harness.cases import Batch, Drawn, Space
from insp.harness.coverage import features
from insp.harness.judge import TIMEOUT, Identity, Judge, Outcome
from insp.harness.runner import command_input, filled_in
from insp.harness.shrinking import shrink_failure
from insp.harness.solver import Solver
from insp.reports.evidence import indented, printable


@dataclass
class Tally:
    cases: int = 0
    ilp_checked: int = 0
    undecided: int = 0
    slow: int = 0  # ran out of time once, and not again
    coverage: Counter[str] = field(default_factory=Counter)
    failures: Counter[Identity] = field(default_factory=Counter)

    def count(self, outcome: Outcome) -> None:
        self.cases += 1
        self.ilp_checked += outcome.report is not None and outcome.report.ilp_optimum is not None
        self.undecided += outcome.undecided
        self.coverage.update(features(outcome.instance))
        if outcome.identity:
            self.failures[outcome.identity] += 1

    def add(self, other: "Tally") -> None:
        self.cases += other.cases
        self.ilp_checked += other.ilp_checked
        self.undecided += other.undecided
        self.slow += other.slow
        self.coverage += other.coverage
        self.failures += other.failures


@dataclass(frozen=True)
class Searched:
    tally: Tally
    failure: Outcome | None


@dataclass(frozen=True)
class Search:
    """Run a batch from ``start``. It returns early with a new fault, or when its time is up."""

    batch: Batch
    start: int = 0
    muted: frozenset[Identity] = frozenset()
    seconds: float = 1.0

    def run(self, judge: Judge) -> Searched:
        tally, deadline = Tally(), monotonic() + self.seconds
        for instance in _instances(self.batch)[self.start :]:
            timeout = judge.solver.timeout
            if TIMEOUT in self.muted:  # it is known to hang, so each wait would be wasted
                timeout = min(timeout, max(0.5, 10 * judge.slowest))
            outcome = first = judge.once(instance, timeout)
            if outcome.identity and outcome.identity not in self.muted:
                outcome = judge.confirm(outcome)
            tally.slow += first.identity == TIMEOUT != outcome.identity
            tally.count(outcome)
            if outcome.identity and outcome.identity not in self.muted:
                return Searched(tally, outcome)
            if monotonic() > deadline:
                break
        return Searched(tally, None)


@lru_cache(maxsize=4)
def _instances(batch: Batch) -> list[Instance]:
    return batch.instances()


@dataclass(frozen=True)
class Shrink:
    failure: Outcome
    batch: Drawn | None
    seconds: float

    def run(self, judge: Judge, improved: Callable[[Outcome], None] = lambda _: None) -> Outcome:
        return shrink_failure(judge, self.failure, self.batch, self.seconds, improved)


_TRIALS = (
    Instance([("t0", "t1", 1)], requirements=[("t0", "t1", 2)]),
    Instance([("n0", f"t{i}", i + 1) for i in range(3)], None, [("t0", "t1", 3), ("t1", "t2", 3)]),
)


def warm_up(judge: Judge) -> None:
    """Do the slow imports, ours and the solver's, before they can count as search time."""
    Judge(Solver()).once(Drawn(Space(), 0, 0, 1).instances()[0])
    judge.runner.start()


@dataclass(frozen=True)
class TryOut:
    """A command that cannot answer the plainest cases is set up wrongly; that is no finding."""

    warm: bool = False

    def run(self, judge: Judge) -> None:
        solver = judge.solver
        if self.warm:
            warm_up(judge)
        if solver.command is None:
            return
        for instance in _TRIALS:
            run = judge.runner.run(instance, solver.timeout)
            if run.fault == "timeout":
                run = judge.runner.run(instance, judge.patience)
            if run.answer is not None and (run.answer.links or solver.io == "json"):
                return
            if run.fault == "timeout":
                break
        cause = printable(run.message) or "the output has no line 'l U V COUNT'"
        lines = [f"the command fails on the simplest instances: {cause}"]
        for title, data in (("standard output", run.output), ("standard error", run.errors)):
            if data.strip():
                lines += [f"Its {title}:", indented(data)]
        file = "instance.json" if solver.io == "json" else "instance.txt"
        command = shlex.join(filled_in(solver, file, "realization" + file[len("instance") :]))
        lines += ["To see it for yourself:", f"cat > {file} <<'END'"]
        lines += [command_input(instance, solver).decode() + "END"]
        lines += [command if "{instance}" in solver.command else f"{command} < {file}"]
        raise InvalidInput("\n".join(lines))


Task = Search | Shrink | TryOut
Result = Searched | Outcome | None
