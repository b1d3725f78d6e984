import json
import os
import shlex
import shutil
import signal
import subprocess
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest

import insp
from certify import Instance, check, trial
from strategies.limits import Limits

THREE_BUGS = """
import insp
def solve(instance):
    size = len(instance.terminals)
    if size == 3:
        raise ValueError(size)
    if size == 4:
        return {}[size]
    return [] if size > 4 else insp.solve(instance)
"""
RECORDER = """
import hashlib, os, signal, insp
def solve(instance):
    with open(os.environ["LOG"], "a") as log:
        print(hashlib.sha256(repr(instance).encode()).hexdigest(), file=log)
    return insp.solve(instance, check=False)
def assassin(instance):
    if len(instance.terminals) > 9 and not os.path.exists("dead"):
        open("dead", "w").close()
        os.kill(os.getppid(), signal.SIGKILL)
    return [] if len(instance.terminals) == 2 else insp.solve(instance, check=False)
"""
QUICK = "--seed 1 --shrink-time 4 --json"
WRONG = f"fuzz --solver benchmarks.planted:last_pair_wins --examples 300 {QUICK}"


@pytest.mark.slow
def test_one_campaign_finds_shrinks_and_saves_several_faults(cli, here):
    (here / "mine.py").write_text(THREE_BUGS)
    done = cli(f"fuzz --solver mine:solve --examples 150 --junit j.xml {QUICK}")
    assert done.code == 1
    assert done.json["cases"] == 150
    assert done.err.startswith("seed 1")
    sizes = {(f["fault"], f["terminals"]) for f in done.json["findings"]}
    assert sizes == {("crash", 3), ("crash", 4), ("infeasible", 5)}
    assert len(ElementTree.parse("j.xml").findall(".//failure")) == 3

    for finding in done.json["findings"]:
        folder, instance = Path(finding["folder"]), insp.read_instance(finding["instance"])
        assert check(instance, insp.read_realization(folder / "expected.json", instance))
        assert json.loads((folder / "report.json").read_text())["fault"] == finding["fault"]
        assert ("Traceback" in (folder / "stderr.txt").read_text()) == (finding["fault"] == "crash")
        assert "still failing" in cli(finding["replay"].removeprefix("insp")).out
    assert subprocess.run(["sh", folder / "replay.sh"], capture_output=True).returncode == 1

    (here / "mine.py").write_text("from insp import solve")
    fixed = cli("replay insp-findings --json")
    assert fixed.code == 0
    assert [r["status"] for r in fixed.json["results"]] == ["fixed"] * 3


@pytest.mark.slow
def test_saved_findings_come_first_and_are_not_saved_twice(cli):
    [first] = cli(WRONG).json["findings"]
    again = cli(WRONG.replace("300", "1"))
    assert again.code == 1
    assert again.json["findings"][0]["folder"] == first["folder"]
    assert len(os.listdir("insp-findings")) == 1
    assert cli("fuzz --examples 1 --json").json["replayed"] == 2
    assert cli("fuzz --examples 1 --json --max-requirement 2").json["replayed"] == 0


@pytest.mark.slow
def test_a_new_case_of_a_fixed_fault_overwrites_nothing(cli, here):
    for size in (3, 4):
        wrong = f"lambda i: [] if len(i.terminals) == {size} else insp.solve(i)"
        (here / "mine.py").write_text(f"import insp\nsolve = {wrong}" + "\n" * size)
        cli(f"fuzz --solver mine:solve --examples 150 --min-terminals {size} {QUICK}")
    saved = map(insp.read_instance, here.glob("insp-findings/*/instance.json"))
    assert sorted(len(instance.terminals) for instance in saved) == [3, 4]


@pytest.mark.slow
def test_known_findings_do_not_fail_a_run(cli):
    cli(f"{WRONG} --out known")
    done = cli(f"{WRONG} --known known --junit j.xml")
    assert done.code == 0
    assert done.json["findings"] == []
    assert len(done.json["known"]) == 1
    assert len(ElementTree.parse("j.xml").findall(".//skipped")) == 1
    assert cli(f"{WRONG} --known known".replace("last_pair_wins", "half_integral")).code == 1


@pytest.mark.slow
def test_the_limit_on_findings_ends_the_search(cli, here):
    (here / "mine.py").write_text(THREE_BUGS)
    done = cli("fuzz --solver mine:solve --time 60 --max-findings 2 --shrink-time 0 --json")
    assert len(done.json["findings"]) == len(os.listdir("insp-findings")) == 2


@pytest.mark.slow
def test_jobs_and_shards_do_not_change_the_cases(cli, here, monkeypatch):
    (here / "mine.py").write_text(RECORDER)
    monkeypatch.setenv("CI", "true")

    def cases(log, *runs):
        monkeypatch.setenv("LOG", log)
        for options in runs:
            assert cli(f"fuzz --solver mine:solve --examples 203 --seed 5 {options}").code == 0
        return Counter((here / log).read_text().split())

    alone = cases("alone", "")
    assert alone.total() == 203
    assert len(alone) > 190
    assert cases("jobs", "--jobs 2") == cases("shards", "--shard 1/2", "--shard 2/2") == alone
    assert len(cases("other", "--seed 6") & alone) < 10


@pytest.mark.slow
def test_a_worker_that_dies_loses_nothing(cli, here):
    (here / "mine.py").write_text(RECORDER)
    done = cli(f"fuzz --solver mine:assassin --examples 120 --jobs 2 {QUICK}")
    assert "a worker died" in done.err
    assert done.code == 1
    assert done.json["cases"] == 120
    assert len(done.json["findings"]) == 1


@pytest.mark.parametrize("options", ["--time 0", "--examples 1 --shard 2/2"])
def test_no_case_is_no_success(cli, options):
    assert cli(f"fuzz {options} --junit j.xml").code == 2
    assert ElementTree.parse("j.xml").find(".//error") is not None


@pytest.mark.parametrize(("jobs", "stop"), [("1", signal.SIGINT), ("2", signal.SIGTERM)])
def test_an_interruption_keeps_the_findings_and_prints_the_summary(here, eventually, jobs, stop):
    words = shlex.split(f"insp {WRONG} --jobs {jobs}".replace("--examples 300", "--time 40"))
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while not process.stderr.readline().startswith(b"found"):
            assert process.poll() is None
        process.send_signal(stop)
        out, err = process.communicate()
    summary = json.loads(out)
    assert process.returncode == 1
    assert summary["interrupted"] is True
    assert err == b""
    assert insp.read_instance(summary["findings"][0]["instance"])
    assert sorted(os.listdir()) == ["insp-findings"]


def test_an_interruption_is_never_a_success(cli, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(trial, "unmet_pair", interrupt)
    assert cli("fuzz --examples 5").code == 130


def test_our_own_contradiction_is_not_blamed_on_the_solver(cli, monkeypatch):
    monkeypatch.setattr(trial, "unmet_pair", lambda *_: ("a", "b", 1))
    done = cli("fuzz --examples 5")
    assert done.code == 4
    assert os.listdir() == []
    assert '"tree"' in done.err


def test_a_command_that_never_answers_is_explained(cli, here):
    (here / "s.sh").write_text("echo no licence >&2; exit 7")
    done = cli("fuzz --command 'sh s.sh'")
    assert done.code == 2
    assert "exit code 7: no licence" in done.err
    script = done.err.partition("To see it for yourself:\n")[2]
    assert subprocess.run(["sh", "-c", script], capture_output=True).returncode == 7


def test_a_right_solver_is_not_blamed_outside_the_condition(cli, here):
    (here / "mine.py").write_text("from insp import solve")
    options = f"--outside --examples 40 --max-terminals 6 {QUICK}"
    assert cli(f"fuzz --solver mine:solve {options}").code == 0
    assert cli(f"fuzz --solver direct {options}").code == 3
    raised = cli(f"fuzz --solver insp.solvers.direct:solve_raised {options}")
    assert [finding["fault"] for finding in raised.json["findings"]] == ["suboptimal"]


@pytest.mark.skipif(not shutil.which("cbc"), reason="needs the program cbc")
def test_cbc_runs(cli):
    assert (
        cli("fuzz --solver cbc --examples 20 --seed 1 --max-terminals 6 --max-requirement 20").code
        == 0
    )


def test_the_first_version_of_a_finding_still_opens(cli, root):
    done = cli("replay --json", root / "tests/release/stored/infeasible-9451")
    assert [(r["status"], r["fault"]) for r in done.json["results"]] == [
        ("still failing", "infeasible")
    ]


@pytest.mark.parametrize("name", ["insp.py:solve", "insp:solve"])
def test_a_users_module_is_not_mistaken_for_ours(cli, here, name):
    (here / "insp.py").write_text("def solve(instance): return []")
    assert cli(f"fuzz --solver {name} --examples 1").code == 1


@pytest.mark.slow
def test_a_fault_that_needs_earlier_cases_is_replayed_with_them(cli, here):
    stale = "kept.setdefault(len(i.terminals), insp.solve(i))"
    (here / "mine.py").write_text(f"import insp\nkept = {{}}\nsolve = lambda i: {stale}")
    done = cli("fuzz --solver mine:solve --examples 40 --seed 1 --shrink-time 0 --json")
    assert [finding["fault"] for finding in done.json["findings"]] == ["flaky"]
    assert cli("replay insp-findings").code == 1


@pytest.mark.slow
def test_a_hang_is_found_and_shrunk_and_does_not_stall_the_campaign(cli, here):
    hang = "time.sleep(999) if len(i.terminals) > 3 else insp.solve(i)"
    (here / "mine.py").write_text(f"import insp, time\nsolve = lambda i: {hang}")
    options = "--examples 8 --max-terminals 6 --timeout 0.3 --seed 1 --shrink-time 8 --json"
    done = cli(f"fuzz --solver mine:solve {options}")
    assert [(f["fault"], f["terminals"]) for f in done.json["findings"]] == [("timeout", 4)]


def test_replaying_with_a_command_that_is_set_up_wrongly_blames_nobody(cli, root):
    assert cli("replay --command false", root / "tests/release/stored/infeasible-9451").code == 2


def test_saved_cases_of_other_solvers_must_have_the_right_kind_of_length():
    thirds = Instance([("a", "b", "1/3")], requirements=[("a", "b", 2)])
    assert [Limits(lengths=kind).holds(thirds) for kind in ("decimal", "fraction")] == [False, True]
