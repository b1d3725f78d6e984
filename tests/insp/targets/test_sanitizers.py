"""A sanitizer's report fails a case, wherever and whenever it is written."""

import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from certify import Instance
from insp.targets.judge import Judge
from insp.targets.sanitizers import Watcher
from insp.targets.target import Target

EDGE = Instance([(1, 2, 1)], None, [(1, 2, 2)])
REPORT = "s.c:7:3: runtime error: shift exponent 40 is too large"
SHELL = f"""report() {{ echo '{REPORT}' >&2; }}
answer() {{ echo '{{"links": [[1, 2, 2]]}}'; }}
"""
C = r"""#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
volatile int bits = 40, result;
void shift(void) { result = 1 << bits; }
int main(int n, char **when) {
    long need = 0;
    for (char line[99]; fgets(line, 99, stdin);) {
        if (sscanf(line, "r 1 2 %ld", &need) + sscanf(line, "r 2 1 %ld", &need) < 1) continue;
        int bad = need == 3 && when[1][0] != 'n';
        if (bad && when[1][0] == 'b') shift();
        printf("l 1 2 %ld\nd\n", need);
        fflush(stdout);
        if (bad && when[1][0] == 'a') usleep(30000), shift();
        if (bad && when[1][0] == 'e') atexit(shift);
    }
}
"""


def judge_of(script, **settings):
    Path("s.sh").write_text(SHELL + script)
    return Judge(Target(command="sh s.sh", **settings))


@pytest.mark.parametrize(
    "script",
    [
        "report; yes | head -c 300000 >&2; answer",
        "yes | head -c 3000 | tr -d '\\n' >&2; printf ' ' >&2; report; answer",
        "report 2>&1; answer",
        "report; exit 77",
        "report; yes | head -c 300000 >&2; exit 1",
    ],
)
def test_wherever_it_stands_in_the_log(here, script):
    judge = judge_of(script)
    with closing(judge.runner):
        found = judge.run_once(EDGE)
    assert found.identity.signature.endswith(" in s.c:7")
    assert REPORT.encode() in found.run.errors


def test_a_report_may_come_a_byte_at_a_time():
    watcher = Watcher()
    for byte in f"AddressSanitizer is on\n{REPORT}\n".encode():
        watcher.feed(bytes([byte]))
    assert watcher.report == f"{REPORT}\n".encode()


def test_the_set_up_check_does_not_use_up_a_report_that_comes_once(here):
    judge = judge_of("report; while read case; do answer; done", persistent=True)
    with closing(judge.runner):
        judge.runner.check_set_up()
        assert judge.run_confirmed(EDGE).identity.fault == "crash"


def test_a_report_that_needs_a_warm_process_is_flaky(here):
    judge = judge_of("read case; answer; read case && report && answer", persistent=True)
    with closing(judge.runner):
        assert judge.run_confirmed(EDGE).identity is None
        found = judge.run_confirmed(EDGE)
    assert found.identity.fault == "flaky"
    assert found.earlier == (EDGE,)


def test_a_report_while_a_function_is_imported(here):
    Path("mine.py").write_text(f"import os\nos.write(2, b'{REPORT}\\n')\nsolve = lambda i: []")
    judge = Judge(Target("mine:solve"))
    with closing(judge.runner):
        assert judge.run_once(EDGE).identity.fault == "crash"


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_a_report_at_the_very_end_does_not_let_the_campaign_pass(cli, jobs):
    Path("s.sh").write_text(
        SHELL + """while read case; do echo '{"links": [["t0", "t1", 2]]}'; done; report"""
    )
    limits = "--exhaustive --max-terminals 2 --max-requirement 2"
    done = cli(f"fuzz --command 'sh s.sh' --persistent {limits} --jobs {jobs}")
    assert done.code == 2
    assert "shift exponent 40" in done.err


@pytest.mark.parametrize("end", ["kill -9 $$", "sleep 9"])
def test_the_history_outlives_its_process(here, end):
    other = Instance([(1, 2, 5)], None, [(1, 2, 2)])
    runner = judge_of(f"read case; answer; read case && {end}", persistent=True).runner
    with closing(runner):
        runner.run(EDGE, 9)
        runner.run(other, 0.1)
        assert list(runner.history) == [EDGE, other]
        runner.run(EDGE, 9)
        assert list(runner.history) == [EDGE]


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    source = tmp_path_factory.mktemp("c") / "s.c"
    source.write_text(C)
    build = ["cc", "-g", "-fsanitize=undefined", "-o", source.with_suffix(""), source]
    if not shutil.which("cc") or subprocess.run(build, capture_output=True).returncode:
        pytest.skip("needs cc with UBSan")
    return source.with_suffix("")


@pytest.mark.parametrize("when", ["before", "after", "exit", "never"])
def test_a_real_report_fails_the_case_that_caused_it(here, program, when, monkeypatch):
    monkeypatch.setenv("UBSAN_OPTIONS", "log_path=elsewhere")
    cases = [Instance([(1, 2, 1)], None, [(1, 2, need)]) for need in (2, 3, 4, 3)]
    judge = Judge(Target(command=f"{program} {when}", io="text", persistent=True))
    with closing(judge.runner):
        crashed = [judge.run_once(case).run.crash is not None for case in cases]
    assert crashed == ([False] * 4 if when == "never" else [False, True] * 2)
