"""The pytest plugin: a test that takes the ``insp_fuzz`` fixture runs as one test for each shard.

Every pytest run imports this module, so it imports the rest only when the fixture is called.
"""

import os
import re
import shlex
import signal
import sys
import threading
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from insp import own

if TYPE_CHECKING:
    from insp.campaign.plan import Plan

_RUN = pytest.StashKey[str]()
_HAD_FOLDER = pytest.StashKey[bool]()
_FAILURE = pytest.StashKey[tuple[str, dict[str, str]]]()  # the headline, and evidence by folder
_EXAMPLES = 1000


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("insp", "fuzzing network synthesis solvers").addoption
    add("--insp-examples", type=int, metavar="N", help=f"cases for each test ({_EXAMPLES})")
    add("--insp-time", type=float, metavar="SECONDS", help="search time for each shard")
    add("--insp-seed", type=int, metavar="N", help="repeat a run (default: a new seed)")
    add("--insp-shards", type=int, metavar="N", help="shards for each test (default: the workers)")
    add("--insp-out", metavar="DIR", default="insp-findings", help="where findings are saved")
    add("--insp-known", metavar="DIR", help="findings that do not fail a test")


def pytest_configure(config: pytest.Config) -> None:
    config.stash[_HAD_FOLDER] = os.path.exists(config.getoption("insp_out"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, Any]:
    """In CI, pytest's short summary repeats a failure's whole message. Give it one line."""
    report = yield
    if report.when == "call" and report.failed and _FAILURE in item.stash:
        headline, report.insp_findings = item.stash[_FAILURE]
        crash = getattr(report.longrepr, "reprcrash", None)
        if crash and headline in crash.message:
            crash.message = headline
    return report


@dataclass
class _Reworded:
    """A failure, as pytest's terminal expects one."""

    text: str
    reprcrash: Any

    def toterminal(self, out: Any) -> None:
        out.line(self.text)

    def __str__(self) -> str:
        return self.text


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter: Any) -> Generator[None, Any, Any]:
    """Shards that meet the same bug all fail, but only the first shows it. JUnit has them all."""
    shown: dict[str, str] = {}
    for report in terminalreporter.stats.get("failed", ()):
        for folder, evidence in getattr(report, "insp_findings", {}).items():
            if (first := shown.setdefault(folder, report.nodeid)) != report.nodeid:
                text = report.longreprtext.replace(evidence, f"{folder}: see {first}")
                report.longrepr = _Reworded(text, getattr(report.longrepr, "reprcrash", None))
    return (yield)


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    """A finding's test is for pasting into a suite. Where it lies, it runs only if it is named."""
    return True if (collection_path / "finding.json").is_file() else None


def _worker(config: pytest.Config) -> dict[str, Any]:
    return getattr(config, "workerinput", {})


def _shards(config: pytest.Config) -> int:
    return max(1, int(config.getoption("insp_shards") or _worker(config).get("workercount", 1)))


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "insp_fuzz" in metafunc.fixturenames and (count := _shards(metafunc.config)) > 1:
        shards = range(1, count + 1)
        metafunc.parametrize("insp_fuzz", shards, indirect=True, ids=[f"shard{i}" for i in shards])


def _run_id(request: pytest.FixtureRequest) -> str:
    """All workers of a run know it, so they agree on a seed without talking."""
    if request.config.pluginmanager.hasplugin("xdist"):
        return str(request.getfixturevalue("testrun_uid"))
    return request.config.stash.setdefault(_RUN, os.urandom(8).hex())


@pytest.fixture
def insp_fuzz(request: pytest.FixtureRequest) -> Callable[..., None]:
    """Fuzz a solver: ``insp_fuzz(function)``, ``insp_fuzz("name")`` or ``insp_fuzz(command=...)``.

    The keyword arguments are the flags of ``insp fuzz``. The --insp options override the budget.
    """
    option = request.config.getoption
    run = _run_id(request)

    def fuzz(
        solver: Callable[..., Any] | str | None = None,
        *,
        examples: int | None = None,
        time: float | None = None,
        seed: int | None = None,
        max_findings: int | None = None,
        shrink_time: float = 30,
        strategy: Any = None,
        **keywords: Any,
    ) -> None:
        __tracebackhide__ = True
        own.free_name("certify")
        from insp.campaign.plan import Plan, target_and_limits
        from insp.cases.custom import CustomStrategy

        if (solver is None) == (keywords.get("command") is None):
            raise TypeError("insp_fuzz takes a solver or a command, and not both")
        target, limits = target_and_limits(solver if isinstance(solver, str) else "auto", keywords)
        if callable(solver):
            test = request.node.nodeid.partition("[")[0]
            rerun = shlex.join(["pytest", test, f"--insp-out={option('insp_out')}"])
            target = target.with_function(solver, _without_shard(request.node.nodeid), rerun)
        if option("insp_examples") is not None or option("insp_time") is not None:
            examples, time = option("insp_examples"), option("insp_time")
        seeds = option("insp_seed"), seed, zlib.crc32(run.encode())
        plan = Plan(
            target,
            limits,
            next(given for given in seeds if given is not None),
            examples=_EXAMPLES if examples is None and time is None else examples,
            seconds=time,
            out=Path(option("insp_out")),
            shard=(getattr(request, "param", 1), _shards(request.config)),
            max_findings=max_findings,
            known=Path(option("insp_known")) if option("insp_known") else None,
            shrink_seconds=shrink_time,
            saved_beyond_limits=False,  # another test may give the same solver other limits
            campaign=run,
            test=_without_shard(request.node.nodeid),
            strategy=None if strategy is None else CustomStrategy(strategy),
        )
        _run(plan, request.node)

    return fuzz


def _without_shard(test: str) -> str:
    return re.sub(r"\[shard\d+\]|(?<=\[)shard\d+-|-shard\d+(?=[-\]])", "", test)


def _run(plan: "Plan", test: pytest.Item) -> None:
    __tracebackhide__ = True
    from insp.campaign import events, loop
    from insp.campaign.interrupts import never_dropped
    from insp.certify import InvalidInput
    from insp.reports.findings import finding_text
    from insp.reports.summary import headline

    if plan.shard[0] > 1 and next(plan.batches(), None) is None:
        pytest.skip("there are more shards than cases")
    seed = f"--insp-seed={plan.seed} draws the same cases"
    test.user_properties.append(("insp_seed", plan.seed))

    def listen(event: events.Event) -> None:
        if isinstance(event, events.FindingSaved):
            _log(test, f"found {event.finding.identity.fault}; saved in {event.finding.folder}")

    try:
        with (
            _seed_on_disk(test, plan.out, seed),
            _interrupted_by_sigterm(),
            never_dropped(pytest.fail.Exception, signal.SIGALRM),  # from pytest-timeout
        ):
            summary = loop.run(plan, listen)
    except InvalidInput as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
    test.user_properties.append(("insp_cases", summary.tally.cases))
    blocks = {key: finding_text(f, summary.tally) for key, f in summary.findings.items()}
    story = "\n\n".join([*blocks.values(), f"{headline(summary)}; {seed}"])
    test.stash[_FAILURE] = headline(summary), blocks
    if summary.interrupted:
        _log(test, story)
        raise KeyboardInterrupt(headline(summary))
    if isinstance(summary.error, InvalidInput | OSError | pytest.fail.Exception):
        pytest.fail(f"{summary.error}\n\n{story}", pytrace=False)
    if summary.error:
        summary.error.add_note(story)
        raise summary.error
    if not summary.is_clean:
        pytest.fail(story, pytrace=False)
    if worst := summary.tally.ratios.worst:
        test.user_properties.append(("insp_worst_ratio", str(worst.ratio)))
    if summary.tally.judged_few:  # not a warning, which a suite may have turned into an error
        _log(test, headline(summary))


@contextmanager
def _seed_on_disk(test: pytest.Item, out: Path, seed: str) -> Iterator[None]:
    """A file that stays only if the run is killed, and so can report nothing."""
    file = out / f"seed-{os.getpid()}-{os.urandom(2).hex()}.txt"
    for _ in range(3):  # another shard may remove the folder just as it is made
        with suppress(OSError):
            out.mkdir(parents=True, exist_ok=True)
            file.write_text(f"{test.nodeid}: {seed}\n", "utf-8", "backslashreplace")
            break
    else:
        _log(test, seed)
    try:
        yield
    finally:
        with suppress(OSError):
            file.unlink()
            if not test.config.stash.get(_HAD_FOLDER, True):
                out.rmdir()  # unless it has findings


def _log(test: pytest.Item, text: str) -> None:
    """Write at once, past pytest's capture if that goes to a log: a killed run reports nothing."""
    capture: Any = test.config.pluginmanager.getplugin("capturemanager")
    line = f"insp, {test.nodeid}: {text}\n"
    with capture.global_and_fixture_disabled() if capture else nullcontext():
        if to_log := not sys.stderr.isatty():
            sys.stderr.write(line)
            sys.stderr.flush()
    if not to_log:
        sys.stderr.write(line)


@contextmanager
def _interrupted_by_sigterm() -> Iterator[None]:
    """That is how CI cancels a job. As Ctrl-C does, it then keeps what is being shrunk."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
