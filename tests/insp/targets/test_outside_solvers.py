"""Solvers that misbehave, as commands and as functions."""

import os
import shlex
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from certify import Instance, InvalidInput
from insp.targets.judge import Judge
from insp.targets.target import Target

EDGE = Instance([("a", "b", 1)], requirements=[("a", "b", 2)])
PRELUDE = """
import os, signal, subprocess, sys, time
RIGHT = '{"links": [["a", "b", 2]]}'
def child():
    open("pid", "w").write(str(subprocess.Popen(["sleep", "300"], process_group=0).pid))
def runs():
    open("runs", "a").write("x")
    return os.path.getsize("runs")
"""


def command(code, arguments="", **settings):
    Path("s.py").write_text(PRELUDE + code)
    return Target(command=f"{shlex.quote(sys.executable)} s.py {arguments}", **settings)


def function(body, **settings):
    Path("mine.py").write_text(f"{PRELUDE}def solve(instance):\n    {body}\n")
    return Target("mine:solve", **settings)


def verdict(target, instance=EDGE):
    judge = Judge(target)
    with closing(judge.runner):
        return judge.run_confirmed(instance)


def fault(target):
    return (verdict(target).identity or [None])[0]


def is_gone(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] in (b"", b"Z")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("print(RIGHT)", None),
        ("os.write(1, b'log {\\xff\\0\\n'); print(RIGHT); print('bye')", None),
        ("sys.stderr.write('x' * 50_000_000); print(RIGHT)", None),
        ("print(RIGHT, flush=True); os.close(1); os.close(2); time.sleep(0.1)", None),
        ("print(RIGHT.replace('2', '1'))", "infeasible"),
        ("print(RIGHT); sys.exit(3)", "crash"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "crash"),
        ("pass", "malformed"),
        ("print(RIGHT.replace('2', '1e999999999'))", "malformed"),
        ("print('{\"links\": ' + '[' * 500_000)", "malformed"),
        ("while True: os.write(1, b'x' * 65536)", "malformed"),
    ],
)
def test_commands(here, code, expected):
    assert fault(command(code)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("print('noise'); sys.stdin.read(); return [('a', 'b', 2.0)]", None),
        ("yield 'a', 'b', 2", None),
        ("return None", "malformed"),
        ("return [('a', 'b', float('nan'))]", "malformed"),
        ("raise KeyboardInterrupt", "crash"),
        ("sys.exit(0)", "crash"),
        ("os._exit(0)", "crash"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "crash"),
        ("return solve(instance)", "crash"),
    ],
)
def test_functions(here, body, expected):
    assert fault(function(body)) == expected


@pytest.mark.slow
@pytest.mark.parametrize("kind", [command, function])
def test_a_hang_is_ended_with_all_its_children(here, kind, eventually, monkeypatch):
    monkeypatch.setattr("insp.targets.children.GRACE", 0.1)
    code = "signal.signal(signal.SIGTERM, signal.SIG_IGN); child(); time.sleep(300)"
    assert fault(kind(code, timeout=1)) == "timeout"
    eventually(lambda: is_gone(Path("pid").read_text()))


def test_a_child_that_holds_the_pipe_does_not_delay_the_answer(here, eventually):
    assert fault(command("child(); print(RIGHT)", timeout=250)) is None
    eventually(lambda: is_gone(Path("pid").read_text()))


@pytest.mark.parametrize("kind", [command, function])
def test_nothing_outlives_a_harness_that_is_killed(here, kind, eventually):
    target = kind("child(); time.sleep(300)")
    flag = ["--command", target.command] if target.command else ["--solver", target.name]
    with subprocess.Popen(["insp", "fuzz", *flag], env=os.environ | {"TMPDIR": str(here)}) as insp:
        pid = eventually(lambda: Path("pid").exists() and Path("pid").read_text())
        insp.kill()
    eventually(lambda: is_gone(pid))


@pytest.mark.parametrize("kind", [command, function])
def test_memory_is_capped(here, kind):
    outcome = verdict(kind("bytearray(2**31)", memory=500))
    assert outcome.identity.fault == "crash"
    assert "MemoryError" in outcome.message


def test_one_slow_run_is_no_finding(here):
    assert fault(command("time.sleep(300 * (runs() == 1)); print(RIGHT)", timeout=2)) is None


def test_a_sometimes_wrong_answer_is_flaky_and_is_kept(here):
    outcome = verdict(command("print(RIGHT.replace('2', '1') if runs() == 1 else RIGHT)"))
    assert outcome.identity.fault == "flaky"
    assert b'"b", 1' in outcome.run.output


def test_state_left_by_an_earlier_case_is_flaky(here):
    body = "solve.n = getattr(solve, 'n', 1) + 1; return [('a', 'b', solve.n)]"
    judge = Judge(function(body))
    with closing(judge.runner):
        assert [judge.run_confirmed(EDGE).identity for _ in range(2)] == [None, ("flaky", "", ())]


def test_files_stand_in_for_pipes_and_an_old_answer_is_not_reused(here):
    code = "assert 'tree' in open(sys.argv[1]).read()\n"
    code += "if runs() == 1: print(RIGHT, file=open(sys.argv[2][2:], 'w'))"
    judge = Judge(command(code, "{instance} -o{realization}"))
    with closing(judge.runner):
        assert judge.run_once(EDGE).report.verdict == "optimal"
        assert "was not written" in judge.run_once(EDGE).message


def test_a_command_need_not_read_a_large_input(here):
    big = Instance([("a", "b", 1)] + [("a", i, 1) for i in range(20_000)], ["a", "b"])
    assert verdict(command("print(RIGHT)"), big).identity.fault == "suboptimal"


def test_crashes_differ_by_place_and_not_by_value(here):
    codes = ["{}[1]", "{}[2]", "\n{}[1]", "1 / 0"]
    signatures = [verdict(command(code)).identity.signature for code in codes]
    assert signatures[0] == signatures[1]
    assert len(set(signatures)) == 3


def test_a_command_is_not_given_to_a_shell(here):
    verdict(command("print(RIGHT)", "'$(touch a)' ; touch b", memory=1000))
    assert os.listdir() == ["s.py"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "nowhere:solve"}, "No module named 'nowhere'"),
        ({"name": "json:nothing"}, "has no attribute 'nothing'"),
        ({"name": "direkt"}, "did you mean 'direct'"),
        ({"command": "./missing"}, "cannot be started"),
        ({"command": "a 'b"}, "cannot be split"),
    ],
)
def test_a_solver_that_cannot_start_is_no_finding(here, settings, message):
    with pytest.raises(InvalidInput, match=message):
        verdict(Target(**settings))
