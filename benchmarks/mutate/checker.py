"""Which one-line changes to the checker do its tests miss?

The tests run once, to learn which lines each reaches. Then each mutant gets a forked process, which
swaps the code of one function and runs the tests that reach the change, until one fails or takes
too much time or memory. Messages, annotations and code outside functions are not mutated.
"""

import ast
import gc
import json
import os
import resource
import signal
from argparse import Namespace
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from importlib import import_module
from mmap import mmap
from pathlib import Path
from textwrap import indent
from time import process_time
from types import FunctionType

import coverage
import highspy
import pytest

from benchmarks.common import header, row
from benchmarks.mutate.mutator import edits, replaced

HINTS = Path("certify/flow/hints.py")  # it only guides a search, so any mutant of it is right
MEMORY = 4 << 30  # bytes; a mutant that needs more is in a loop that allocates
# The exit codes of a mutant's process. Any other means that it was killed.
SURVIVED = 0
UNFINISHED = 70
INVALID = 71
OUTCOMES = {SURVIVED: "survived", UNFINISHED: "unfinished", INVALID: "invalid"}
# These only order the tests. A test's odds rise when it kills a mutant, and fall when it misses.
ODDS_AFTER_A_KILL = 30
ODDS_KEPT_AFTER_A_MISS = 0.7
TEST_OVERHEAD = 0.01  # seconds, so that no test counts as free


@dataclass(frozen=True)
class Mutant:
    label: str
    function: FunctionType
    source: str  # of the changed function, without its decorators
    lines: range  # a test that runs none of them cannot notice

    @property
    def key(self) -> str:
        """Return a name that stays the same while the function does, wherever that moves."""
        name = f"{self.function.__module__}.{self.function.__qualname__}"
        return f"{name} {sha256(self.source.encode()).hexdigest()[:12]}"

    def install(self) -> None:
        """Swap the function's code, so that whatever imported or wrapped it changes too."""
        old = self.function
        scope = {}
        # A method that calls super() has a closure, which the new code must have as well.
        body = self.source + "".join(f"\n    {name}" for name in old.__code__.co_freevars)
        text = f"from __future__ import annotations\nclass Holder:\n{indent(body, '    ')}"
        exec(text, old.__globals__, scope)
        new = vars(scope["Holder"])[old.__code__.co_name]
        new = getattr(new, "__func__", new)
        old.__code__ = new.__code__
        old.__defaults__ = new.__defaults__
        old.__kwdefaults__ = new.__kwdefaults__
        for value in old.__globals__.values():
            if hasattr(value, "cache_clear"):
                value.cache_clear()


def mutants(path: Path) -> Iterator[Mutant]:
    """Yield the distinct mutants of each function in a file."""
    module = import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
    functions = (f for f in gc.get_objects() if type(f) is FunctionType)
    ours = (f for f in functions if f.__code__.co_filename == module.__file__)
    live = {(f.__code__.co_firstlineno, f.__code__.co_name): f for f in ours}
    for top in _functions(ast.parse(path.read_text("utf-8"))):
        function = live[min(n.lineno for n in [top, *top.decorator_list]), top.name]
        top.decorator_list = []
        seen = {ast.unparse(top)}
        skipped = {n for text in _text(top) for n in ast.walk(text)}
        statements = [n for n in ast.walk(top) if isinstance(n, ast.stmt)]
        for old, new in sorted(edits(top, further=True), key=lambda edit: edit[0].lineno):
            if old in skipped:
                continue
            source = replaced(top, old, new)
            if source not in seen:
                seen.add(source)
                around = [s for s in statements if s.lineno <= old.lineno <= s.end_lineno][-1]
                before, after = (ast.unparse(n).partition("\n")[0] for n in (old, new))
                label = f"{path}:{old.lineno}:{old.col_offset} {before} -> {after}"
                yield Mutant(label, function, source, range(around.lineno, around.end_lineno + 1))


def _functions(scope: ast.Module | ast.ClassDef) -> Iterator[ast.FunctionDef]:
    """Yield the functions and methods. A nested function is part of the one around it."""
    for node in scope.body:
        if isinstance(node, ast.FunctionDef):
            yield node
        elif isinstance(node, ast.ClassDef):
            yield from _functions(node)


def _text(function: ast.FunctionDef) -> Iterator[ast.AST]:
    """Yield a function's messages and annotations, which are not mutated."""
    for node in ast.walk(function):
        yield from filter(None, (getattr(node, f, None) for f in ("annotation", "returns", "exc")))
        match node:
            case ast.JoinedStr() | ast.AugAssign(ast.Name("message")):
                yield node


class Plugin:
    """Takes the place of pytest's loop over the tests."""

    def __init__(self, options: Namespace) -> None:
        self.options = options
        self.seconds: dict[pytest.Item, float] = {}  # of the tests that pass
        self.raised = False  # whether the current test has failed
        self.forked = False  # whether this is a mutant's process
        self.running = memoryview(mmap(-1, 4)).cast("i")  # shared: the place of the child's test

    def pytest_sessionstart(self) -> None:
        """Keep Hypothesis from shrinking, as any failure will do."""
        from hypothesis import Phase, settings

        phases = Phase.explicit, Phase.generate
        settings.register_profile("mutation", settings(), phases=phases, report_multiple_bugs=False)
        settings.load_profile("mutation")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo) -> None:
        """End a mutant's process at its first failure."""
        if call.excinfo is not None:
            self.raised = True
        if self.raised and self.forked:
            os._exit(1)

    def pytest_report_teststatus(self) -> tuple[str, str, str] | None:
        return ("", "", "") if self.forked else None  # a child prints no dots

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        """Try every mutant, and print those that are not killed and the totals."""
        options = self.options
        totals = defaultdict(Counter)
        reach = self.measure(session.items)
        if session.testsfailed or not self.seconds:
            pytest.exit("there must be tests, and they must pass without a mutant", 2)
        record = json.loads(options.record.read_text()) if options.record.exists() else {}
        options.record.parent.mkdir(parents=True, exist_ok=True)
        highspy.Highs.resetGlobalScheduler(True)  # its threads would not survive a fork
        print()
        for path in options.files:
            tests_at = reach.contexts_by_lineno(str(path.resolve()))
            odds = defaultdict(lambda: 1.0)
            for mutant in mutants(path):
                if not (options.survivors and record.get(mutant.key) == "killed"):
                    names = {name for line in mutant.lines for name in tests_at.get(line, ())}
                    tests = [test for test in self.seconds if test.nodeid in names]
                    record[mutant.key] = self.outcome(mutant, tests, odds) if tests else "unreached"
                    options.record.write_text(json.dumps(record))
                if record[mutant.key] != "killed":
                    print(f"{record[mutant.key]:10} {mutant.label}", flush=True)
                totals[path].update(["mutants", record[mutant.key]])
        columns = "mutants", "killed", "unreached", *OUTCOMES.values()
        header("File", *columns)
        for name, counts in [*totals.items(), ("All", sum(totals.values(), Counter()))]:
            row(name, *(counts[column] for column in columns))
        return True

    def measure(self, tests: list[pytest.Item]) -> coverage.CoverageData:
        """Run each test once, note its time, and return the lines that it reaches."""
        files = [str(path.resolve()) for path in self.options.files]
        tracer = coverage.Coverage(data_file=None, config_file=False, include=files)
        tracer.set_option("run:core", "ctrace")  # the default of newer Pythons has no contexts
        with tracer.collect():
            for test in tests:
                tracer.switch_context(test.nodeid)
                self.raised = False
                start = process_time()
                test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
                if not self.raised:
                    self.seconds[test] = process_time() - start
        return tracer.get_data()

    def outcome(self, mutant: Mutant, tests: list[pytest.Item], odds: dict) -> str:
        """Test a mutant in a new process: first by quick tests, and by those that lately killed."""
        tests.sort(key=lambda test: (self.seconds[test] + TEST_OVERHEAD) / odds[test])
        self.running[0] = 0
        child = os.fork()
        if child == 0:
            try:
                os._exit(self.in_child(mutant, tests))
            finally:
                os._exit(INVALID)
        _, status = os.waitpid(child, 0)
        outcome = OUTCOMES.get(os.waitstatus_to_exitcode(status), "killed")
        if outcome == "killed":
            for test in tests[: self.running[0]]:
                odds[test] *= ODDS_KEPT_AFTER_A_MISS
            odds[tests[self.running[0]]] = ODDS_AFTER_A_KILL
        return outcome

    def in_child(self, mutant: Mutant, tests: list[pytest.Item]) -> int:
        """Install a mutant, run the tests, and return the exit code if none fails."""
        self.forked = True
        self.raised = False
        gc.freeze()  # or a collection would copy all of the parent's memory
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        mutant.install()
        for place, test in enumerate(tests):
            if process_time() > self.options.seconds:
                return UNFINISHED
            self.running[0] = place
            limit = 0.5 + 3 * self.seconds[test]  # far above the test's usual time, so it is a hang
            signal.setitimer(signal.ITIMER_PROF, limit)  # of CPU time; either signal is fatal
            signal.setitimer(signal.ITIMER_REAL, 60 + 10 * limit)
            test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
        return SURVIVED


def checker(options: Namespace) -> None:
    """Run the tests on each mutant of the checker."""
    options.files = options.files or sorted(set(Path("certify").rglob("*.py")) - {HINTS})
    code = pytest.main(["-q", *options.tests], [Plugin(options)])
    if code:
        raise SystemExit(code)
