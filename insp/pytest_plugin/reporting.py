"""What pytest shows of a test that fuzzes. Under xdist, it all travels in the test's reports."""

import os
from collections.abc import Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest

from insp.pytest_plugin import options


@dataclass
class Use:
    """What a test's calls of the fixture have come to."""

    calls: int = 0
    idle_calls: int = 0  # those that left no case to this shard
    notes: list[str] = field(default_factory=list)
    headline: str = ""  # of the last campaign
    evidence: dict[str, str] = field(default_factory=dict)  # of its findings, by folder


USE = pytest.StashKey[Use]()


@dataclass
class _Reworded:
    """A failure, as pytest's terminal expects one."""

    text: str
    reprcrash: Any

    def toterminal(self, out: Any) -> None:
        out.line(self.text)

    def __str__(self) -> str:
        return self.text


class Reporter:
    """The hooks that add to the reports of one run, and those that read them."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._was_called = False
        self._notes: list[str] = []
        self._failed: list[Any] = []

    # The newer form of wrapper would need pluggy 1.1. As the innermost, this one precedes xfail's.
    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, None]:
        outcome = yield
        use = item.stash.get(USE, None)
        if use is None or not use.calls:
            return
        report = outcome.get_result()
        report.insp_notes = list(use.notes)
        if report.when == "call" and report.passed and use.idle_calls == use.calls:
            line = (item.location[1] or 0) + 1
            report.outcome = "skipped"
            report.longrepr = str(item.path), line, "Skipped: there are more shards than cases"
        if report.when == "call" and report.failed and use.headline:
            report.insp_findings = use.evidence
            # In CI, pytest's short summary repeats a failure's whole message. Give it one line.
            crash = getattr(report.longrepr, "reprcrash", None)
            if crash and use.headline in crash.message:
                crash.message = use.headline

    def pytest_runtest_logreport(self, report: Any) -> None:
        if hasattr(report, "insp_notes"):
            self._was_called = True
            self._notes += report.insp_notes
        if hasattr(report, "insp_findings"):
            self._failed.append(report)

    @pytest.hookimpl(trylast=True)  # after JUnit's file is written, and before the summary
    def pytest_sessionfinish(self) -> None:
        if self._was_called and not hasattr(self._config, "workerinput"):
            self._show_each_finding_once()
            self._mend_junit()

    def pytest_terminal_summary(self, terminalreporter: Any, exitstatus: int) -> None:
        notes = self._notes
        # A test that is interrupted sends no report, and a mere listing calls none.
        is_whole = exitstatus != pytest.ExitCode.INTERRUPTED
        if is_whole and not self._config.getoption("collectonly"):
            notes = [*options.without_effect(self._config, self._was_called), *notes]
        for note in dict.fromkeys(notes):
            terminalreporter.write_line(f"insp, note: {note}")

    def _show_each_finding_once(self) -> None:
        """Leave a bug's evidence to the first shard that met it. JUnit has it for them all."""
        shown: dict[str, str] = {}
        for report in self._failed:
            for folder, evidence in report.insp_findings.items():
                first = shown.setdefault(folder, report.nodeid)
                if first != report.nodeid:
                    text = report.longreprtext.replace(evidence, f"{folder}: see {first}")
                    report.longrepr = _Reworded(text, getattr(report.longrepr, "reprcrash", None))

    def _mend_junit(self) -> None:
        given = self._config.getoption("xmlpath", None)
        if not given or self._config.getini("junit_family") != "xunit2":
            return
        from insp.pytest_plugin import junit

        name = os.path.expanduser(os.path.expandvars(given))  # as pytest reads it
        file = Path(self._config.invocation_params.dir, name)
        if file.is_file():
            junit.move_properties_to_suite(file)
