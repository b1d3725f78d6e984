"""One finding for each fault and signature, and what a campaign tells its user."""

import json
import os
import pty
import subprocess

import pytest

import insp
from insp.campaign import events, loop
from insp.campaign.plan import Plan
from insp.targets.target import Target
from strategies.limits import Limits

SOLVERS = """
import time, insp
def many_nodes(i): return len(i.tree) >= 64
def large_number(i): return any(r >= 2**31 for *_, r in i.requirements)
def failing(*triggers):
    return lambda i: [] if any(t(i) for t in triggers) else insp.solve(i, check=False)
def unnamed(i): return sum(len(name) for name in i.terminals) % 7 == 3
one, two = failing(large_number), failing(large_number, many_nodes)
nodes_alone, unnamed_alone = failing(many_nodes), failing(unnamed)
def odd_count(i): return len(i.requirements) % 4 == 3
without_traits, odd_alone = failing(unnamed, odd_count), failing(odd_count)
def divide(n): return 1 // n
def two_callers(i):
    divide(len(i.terminals) - 3)
    divide(len(i.terminals) - 4)
    return insp.solve(i, check=False)
def slow_when_large(i):
    time.sleep(99 * (len(i.tree) > 100))
    return insp.solve(i, check=False)
"""
PARTLY_RUN = """import insp
def solve(instance):
    if len(instance.terminals) > 1000:
        print("never")
        return []
    if instance.terminals:
        answer = insp.solve(instance, check=False)
    return answer
"""
FUZZ = "fuzz --examples 150 --seed 1 --json --solver"


@pytest.fixture(autouse=True)
def solvers(here):
    (here / "mine.py").write_text(SOLVERS)


def cases_of(finding):
    return [insp.read_instance(file) for file in (finding["instance"], *finding["others"])]


def sizes(case):
    return len(case.tree) + 1, max(required for *_, required in case.requirements)


@pytest.mark.parametrize("options", ["", pytest.param("--jobs 2", marks=pytest.mark.slow)])
def test_two_bugs_with_one_fault_are_one_finding_that_fails_until_both_are_mended(cli, options):
    done = cli(f"{FUZZ} mine:two {options}")
    [finding] = done.json["findings"]
    assert [sizes(case) for case in cases_of(finding)] == [(2, 2**31), (65, 2)]
    assert 1 <= finding["first_case"] <= 150
    assert 2 < finding["failing_cases"] < 150

    [left] = cli("replay insp-findings --json --solver mine:nodes_alone").json["results"]
    assert left["status"] == "still failing"
    assert "others/1.json" in left["case"]
    assert "instance.json" in cli("replay insp-findings --solver mine:one").out
    assert cli("replay insp-findings --solver auto").code == 0


@pytest.mark.slow
def test_a_second_bug_is_kept_even_if_no_trait_tells_it_from_the_first(cli):
    assert len(cli(f"{FUZZ} mine:without_traits").json["findings"]) == 1
    for left in ("unnamed_alone", "odd_alone"):
        assert cli(f"replay insp-findings --solver mine:{left}").code == 1


@pytest.mark.slow
def test_a_second_campaign_finds_the_same_folder_and_the_same_first_case(cli):
    [first] = cli(f"{FUZZ} mine:two").json["findings"]
    [second] = cli(f"{FUZZ} mine:two").json["findings"]
    for key in ("folder", "first_case", "others", "passes_if"):
        assert second[key] == first[key]
    assert len(os.listdir("insp-findings")) == 1


def test_the_first_failing_case_is_the_one_that_generate_numbers_so(cli, here):
    [finding] = cli(f"{FUZZ} mine:one --shrink-time 0").json["findings"]
    cli("generate --examples 150 --seed 1 --out cases")
    cases = [insp.read_instance(file) for file in sorted(here.glob("cases/*"))]
    failing = [number for number, case in enumerate(cases, 1) if sizes(case)[1] >= 2**31]
    assert finding["first_case"] == failing[0]
    assert finding["failing_cases"] == len(failing)
    stored = json.loads((here / finding["folder"] / "finding.json").read_text())
    assert stored["first_case"] == failing[0]


def test_crashes_on_one_line_from_two_callers_have_two_signatures(cli):
    found = cli(f"{FUZZ} mine:two_callers --max-terminals 4 --examples 30 --shrink-time 0").json[
        "findings"
    ]
    first, second = (finding["signature"] for finding in found)
    assert first.startswith("ZeroDivisionError in mine.py:")
    assert second.startswith(f"{first}, called from mine.py:")
    again = cli(f"{FUZZ} mine:two_callers --max-terminals 4 --examples 30 --shrink-time 0").json[
        "findings"
    ]
    assert {finding["folder"] for finding in again} == {finding["folder"] for finding in found}


@pytest.mark.slow
def test_shards_that_meet_different_bugs_share_a_finding_and_lose_neither(here, small_budget):
    for name, shard in (("nodes_alone", 1), ("two", 2)):
        (here / "shard.py").write_text(f"from mine import {name} as solve" + "\n" * shard)
        plan = Plan(
            Target("shard:solve"),
            Limits(),
            2,
            300,
            shard=(shard, 2),
            campaign="run",
            budget=small_budget,
        )
        [finding] = loop.run(plan).findings.values()
    assert len(os.listdir("insp-findings")) == 1
    assert sizes(finding.instance) == (2, 2**31)
    assert [sizes(other.instance) for other in finding.others] == [(65, 2)]


def test_a_first_run_prints_the_finding_what_was_not_tried_and_the_result(cli):
    lines = cli("fuzz --examples 60 --seed 1 --solver mine:one").out.splitlines()
    assert lines[0].startswith("infeasible: ")
    assert "  passes if     t0-t1 requires 2147483647" in lines
    assert "  still fails   with other lengths, names or order" in lines
    assert [line for line in lines if line.startswith("  first seen    in case ")]
    assert not [line for line in lines if "needs" in line]
    assert lines[-2] == "not tried: --wide, --lengths, --outside, --existing; --verbose says more"
    assert lines[-1].startswith("1 finding in 60 cases")
    assert len(lines) <= 20


@pytest.mark.slow
def test_a_time_out_on_a_large_case_is_only_slow(cli):
    done = cli("fuzz --examples 60 --seed 1 --json --timeout 0.5 --solver mine:slow_when_large")
    assert done.code == 0
    assert done.json["findings"] == []
    assert done.json["slow"] >= done.json["coverage"]["trees"]["100 nodes and more"] > 0


def test_evidence_is_ready_before_the_search_ends(here, small_budget):
    seen = []

    def listen(event):
        if isinstance(event, events.FindingFinished):
            seen.append(event.finding.text("report.txt").partition(":")[0])
        elif isinstance(event, events.Progressed) and not event.shrinking:
            seen.append(event.summary.tally.cases)

    loop.run(Plan(Target("mine:one"), Limits(), 1, 100, budget=small_budget), listen)
    assert seen[seen.index("infeasible") + 1] < seen[-1] == 100


def test_the_summary_says_what_was_not_tried_and_what_never_ran(cli, here):
    (here / "partly.py").write_text(PARTLY_RUN)
    out = cli("fuzz --solver partly:solve --examples 20 --max-length 9 --verbose").out
    assert "never ran\n  partly.py     lines 4-5, branch 6 to 8\n" in out
    assert "\n  --max-length  lengths over 9\n" in out
    assert "\n  --wide        over 24 terminals, over 400 nodes" in out
    assert "\n  slowest  " in out
    data = cli(
        "fuzz --solver partly:solve --examples 20 --wide --max-terminals 9 --json --no-coverage"
    ).json
    assert data["never_ran"] == []
    assert list(data["untried"]) == ["--max-terminals", "--outside", "--existing"]


def test_the_slowest_case_can_be_generated_again(cli, here):
    slow = "time.sleep(0.3 * (len(i.tree) > 100)) or insp.solve(i, check=False)"
    (here / "slow.py").write_text(f"import insp, time\nsolve = lambda i: {slow}")
    slowest = cli("fuzz --solver slow:solve --examples 60 --seed 1 --json").json["slowest"]
    cli("generate --examples 60 --seed 1 --out cases")
    case = json.loads((here / f"cases/case-{slowest['number']:06}.json").read_text())
    assert len(case["tree"]) + 1 == slowest["nodes"] > 100


def test_the_live_line_has_the_rate_and_the_time_left(here):
    ours, theirs = pty.openpty()
    subprocess.run(["insp", "fuzz", "--time", "1"], stdout=subprocess.DEVNULL, stderr=theirs)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b" a second, " in shown
    assert b" s left" in shown


def test_the_fixture_takes_the_new_flags(insp_fuzz):
    insp_fuzz("direct", examples=40, wide=True, max_nodes=30, names="any", min_terminals=0)


def test_a_process_that_dies_of_its_state_dies_again_on_replay(cli, here):
    table = "seen.add(i) or len(seen) < 120 or os._exit(9)"
    solver = f"import os, insp\nseen = set()\ndef solve(i):\n    {table}\n"
    solver += "    return insp.solve(i, check=False)"
    (here / "full.py").write_text(solver)
    done = cli(f"{FUZZ} full:solve --max-terminals 5 --no-ilp --shrink-time 0 --max-findings 1")
    assert [finding["fault"] for finding in done.json["findings"]] == ["flaky"]
    assert "still failing" in cli("replay insp-findings").out
