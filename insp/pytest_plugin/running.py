"""A call of the ``insp_fuzz`` fixture: its campaign, and what that means for the test."""

import os
import signal
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest

from insp import signals
from insp.campaign import events, findings, loop
from insp.campaign.plan import Plan, target_and_limits
from insp.campaign.summary import Summary
from insp.cases.custom import SEED_CAVEAT, CustomStrategy
from insp.certify import InvalidInput
from insp.pytest_plugin import options, shards
from insp.pytest_plugin.replaying import replayable
from insp.pytest_plugin.reporting import USE, Use
from insp.reports.findings import finding_text, unsaved_text
from insp.reports.summary import headline


@dataclass
class Fuzzer:
    """The fixture of one test, or of one of its shards."""

    item: pytest.Item
    shard: tuple[int, int]
    run: str  # names this run of pytest
    had_folder: bool  # for findings, before the run
    first_path: Sequence[str]
    _asked: Counter[str] = field(default_factory=Counter)  # how often each call has been made

    @property
    def _use(self) -> Use:
        return self.item.stash[USE]

    def fuzz(
        self,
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
        if (solver is None) == (keywords.get("command") is None):
            raise TypeError("insp_fuzz takes a solver or a command, and not both")
        if not (solver is None or isinstance(solver, str) or callable(solver)):
            raise TypeError(f"the solver is {solver!r}; it must be a function or a name")
        self._use.calls += 1
        option = self.item.config.getoption
        target, limits = target_and_limits(solver if isinstance(solver, str) else "auto", keywords)
        function = solver if callable(solver) else None
        target = replayable(target, function, self.item, self.first_path)
        examples, time = self._budget(examples, time)
        seeds = option("insp_seed"), seed, zlib.crc32(self.run.encode())
        first_seed = next(given for given in seeds if given is not None)
        test = shards.whole_test(self.item)
        if self._use.calls > 1:
            test += f", call {self._use.calls}"
        # A call that is repeated, as in a loop, gets new cases unless it has a seed of its own.
        question = repr((target.stored(), limits, seed))
        repeats = self._asked[question] if seed is None else 0
        self._asked[question] += 1
        plan = Plan(
            target,
            limits,
            first_seed + repeats,
            examples=examples,
            seconds=time,
            out=self._folder(option("insp_out")),
            shard=self.shard,
            max_findings=max_findings,
            known=self._folder(option("insp_known")) if option("insp_known") else None,
            shrink_seconds=shrink_time,
            saved_beyond_limits=False,  # a test's limits say what its solver takes
            campaign=self.run,
            strategy=None if strategy is None else CustomStrategy(strategy),
            test=test,
        )
        if next(plan.batches(), None) is None:
            self._use.idle_calls += 1  # a skip would drop this shard's part of the later calls
            return
        self._note_shards()
        self._run(plan, first_seed)

    def _budget(self, examples: int | None, time: float | None) -> tuple[int | None, float | None]:
        """Return the cases and seconds to search for. A budget that allows none fails the test."""
        __tracebackhide__ = True
        option = self.item.config.getoption
        prefix = ""
        if option("insp_examples") is not None or option("insp_time") is not None:
            examples = option("insp_examples")
            time = option("insp_time")
            prefix = "--insp-"
        for name, amount in (("examples", examples), ("time", time)):
            if amount is not None and not amount > 0:
                cause = f"{prefix}{name} is {amount}, so no case would run; it must be above 0"
                pytest.fail(cause, pytrace=False)
        if examples is None and time is None:
            return options.EXAMPLES, None
        return examples, time

    def _folder(self, given: str) -> Path:
        """Return the folder that was meant where pytest started, wherever the test has gone."""
        start = self.item.config.invocation_params.dir
        return Path(given) if Path.cwd() == start else start / given

    def _note(self, text: str) -> None:
        self._use.notes.append(f"{shards.whole_test(self.item)}: {text}")

    def _note_shards(self) -> None:
        config = self.item.config
        count = shards.count(config)
        if shards.number_of(self.item) is not None:
            if self.shard[1] < count:
                self._note(f"{self.shard[1]} of its {count} shards are selected, and run all cases")
        elif count > 1 and config.getoption("insp_shards"):
            self._note("--insp-shards had no effect, as pytest cannot split it; it runs all cases")

    def _note_untried(self, plan: Plan) -> None:
        """Name this solver's saved findings that are not this test's, and that no other tries."""
        saved = findings.folders(plan.out)
        if plan.known:
            saved += findings.folders(plan.known)
        selected = set(map(shards.whole_test, self.item.session.items)) if saved else set()
        for finding in map(findings.load, saved):
            if finding.label != plan.target.label or not finding.is_foreign_to(plan.test):
                continue
            if not finding.test:
                cause = "it does not say which test's strategy drew it"
            elif finding.test.partition(", call ")[0] not in selected:
                cause = f"its test, {finding.test}, is not in this run"
            else:
                continue
            self._use.notes.append(f"{finding.folder} was not tried first, as {cause}")

    def _listen(self, event: events.Event) -> None:
        match event:
            case events.FindingSaved(finding):
                _log(self.item, f"found {finding.identity.fault}; saved in {finding.folder}")
            case events.Note(text):
                self._note(text)

    def _run(self, plan: Plan, first_seed: int) -> None:
        """Run the campaign, record its figures, and fail the test unless it is clean.

        ``first_seed`` is what --insp-seed needs; the plan's seed is higher in a repeated call.
        """
        __tracebackhide__ = True
        seed = f"--insp-seed={first_seed} draws the same cases"
        if plan.strategy:
            seed += f", but {SEED_CAVEAT}"
        properties = self.item.user_properties
        properties.append(("insp_seed", first_seed))
        try:
            self._note_untried(plan)
            with (
                _seed_on_disk(self.item, plan.out, seed, self.had_folder),
                signals.interrupted_by_sigterm(),  # which is how CI cancels a job
                signals.resend_lost_signal(pytest.fail.Exception, signal.SIGALRM),  # a time-out
            ):
                summary = loop.run(plan, self._listen)
        except InvalidInput as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        properties.append(("insp_cases", summary.tally.cases))
        self._fail_unless_clean(summary, seed)
        if worst := summary.tally.ratios.worst:
            properties.append(("insp_worst_ratio", str(worst.ratio)))
        if plan.examples is not None and not summary.complete:
            self._note(f"the time ran out before all {plan.examples:,} cases had run")
        if summary.ran_dry:
            self._note(headline(summary))
        if summary.tally.judged_few:  # not a warning, which a suite may have turned into an error
            _log(self.item, headline(summary))

    def _fail_unless_clean(self, summary: Summary, seed: str) -> None:
        __tracebackhide__ = True
        blocks = {key: finding_text(f, summary.tally) for key, f in summary.findings.items()}
        unsaved = map(unsaved_text, summary.unsaved)
        story = "\n\n".join([*blocks.values(), *unsaved, f"{headline(summary)}; {seed}"])
        self._use.headline = headline(summary)
        self._use.evidence = blocks
        error = summary.error
        if summary.interrupted:
            _log(self.item, story)
            raise KeyboardInterrupt(headline(summary))
        hides_findings = summary.findings and isinstance(error, pytest.skip.Exception)
        if hides_findings or isinstance(error, InvalidInput | OSError | pytest.fail.Exception):
            pytest.fail(f"{error}\n\n{story}", pytrace=False)
        if error:
            error.add_note(story)
            raise error
        if not summary.is_clean:
            pytest.fail(story, pytrace=False)


@contextmanager
def _seed_on_disk(test: pytest.Item, out: Path, seed: str, had_folder: bool) -> Iterator[None]:
    """Keep a file that stays only if the run is killed, and so can report nothing."""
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
            if not had_folder:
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
