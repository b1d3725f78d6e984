"""Commands that speak the text format, and commands that stay."""

import json
import re
import shlex
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest

import insp
from certify import Instance
from certify.arithmetic import common_denominator
from insp.cases.batches import drawn
from insp.cases.defaults import limits_for
from insp.formats import dimacs, jsonio
from insp.targets.judge import Judge
from insp.targets.target import Target

EDGE = Instance([(1, 2, 1)], None, [(1, 2, 2)])
NAMED = Instance(
    [("hub", "Oslo", 0.5), ("hub", "via", 1), ("via", "Graz", 1.25), ("hub", "Bern", 1)],
    requirements=[("Graz", "Oslo", 2), ("Oslo", "Bern", 2)],
)
LOOP = """
import os, sys, time
open("starts", "a").write("x")
for count, line in enumerate(sys.stdin, 1):
    links = 2
    {}
    print("log line")
    print('{{"links": [[1, 2, %d]]}}' % links, flush=True)
"""


def test_evidence_is_in_the_programs_own_numbers(cli, here):
    insp.write("i.json", NAMED)
    (here / "s.sh").write_text('tee seen | awk \'$1 == "r" { print "l", $2, $3, $4 }\'')
    out = cli("shrink i.json --command 'sh s.sh' --io text --shrink-time 0").out
    assert out.splitlines()[:2] == [
        "suboptimal: it costs 34, but the optimum is 30",
        "  input         p insp 5 3 2 0",
    ]
    shown = "".join(line[16:] + "\n" for line in out.splitlines()[1:8])
    assert "lengths and costs are 4 times those of instance.json" in out
    assert "  answer        2-1 2, 1-3 2\n  overloaded    1-4 carries 4 (needs 2)\n" in out
    assert not {"Oslo", "Graz", "hub"} & set(out.replace("-", " ").split())
    [line] = [line[16:] for line in out.splitlines() if line.startswith("  run ")]
    assert (
        subprocess.run(line, shell=True, capture_output=True, text=True).stdout
        == "l 2 1 2\nl 1 3 2\n"
    )
    assert Path("seen").read_text() == shown

    assert cli("draw -o f.svg", *here.glob("insp-findings/*")).code == 0
    svg = ElementTree.parse("f.svg")
    assert {"4", "5"} <= {
        text.text for text in svg.iterfind(".//{*}text") if "italic" in text.get("style")
    }
    assert svg.find(".//*[@id='bends']/{*}g") is not None


@pytest.mark.parametrize("lengths", ["decimal", "fraction"])
def test_costs_fit_in_64_bits_after_scaling(lengths):
    space = limits_for("command", lengths=lengths, scaled=True)
    cases = [case for batch in drawn(space, 0, 300) for case in batch.instances()]
    assert (
        max(insp.solve(dimacs.as_read(case, None)[0], check=False).cost for case in cases) < 2**63
    )
    assert all(map(space.holds, cases))
    assert max(common_denominator(n for *_, n in case.tree) for case in cases) > 1000


def test_a_carriage_return_ends_a_line():
    assert dimacs.read_realization("9%\rl 1 2 1\r99%\rl 2 1 1\r\n", EDGE).links == (
        ("1", "2", 1),
        ("2", "1", 1),
    )


def test_a_command_that_cannot_read_json_is_told_of_the_text_format(cli):
    assert "add --io text" in cli("fuzz --command false").err
    assert "add --io text" not in cli("fuzz --command false --io text").err


@pytest.mark.parametrize(
    ("step", "faults", "starts"),
    [
        ("pass", [None] * 4, 1),
        ("if count == 3: sys.exit()", [None] * 4, 2),
        ("if count == 3: time.sleep(99)", [None, None, "flaky", None], 4),
        ("if count == 3: os.abort()", [None, None, "flaky", None], 2),
        ("links -= count == 3", [None, None, "flaky", None], 2),
        ("links = 1", ["infeasible"], 2),
        ("1 / 0", ["crash"], None),
    ],
)
def test_one_process_answers_many_and_a_failure_is_confirmed_in_a_fresh_one(
    here, step, faults, starts
):
    (here / "s.py").write_text(LOOP.format(step))
    judge = Judge(
        Target(command=f"{shlex.quote(sys.executable)} -S s.py", persistent=True, timeout=1)
    )
    with closing(judge.runner):
        found = [judge.run_confirmed(EDGE).identity for _ in faults]
    assert [identity and identity.fault for identity in found] == faults
    assert starts in (None, len(Path("starts").read_text()))


@pytest.mark.parametrize("step", ["links = 1", "links -= count == 2"])
def test_the_line_that_a_finding_shows_repeats_it_in_a_lasting_command(cli, here, step):
    parsing = LOOP.replace("links = 2", "links = 2; json.loads(line)").replace("os,", "json,")
    (here / "s.py").write_text(parsing.replace("1, 2,", '"t0", "t1",').format(step))
    options = "--persistent --max-terminals 2 --max-requirement 2 --names plain --max-nodes 2"
    done = cli(f"fuzz {options} --examples 9 --seed 1 --max-findings 1 --command 'python s.py'")
    line = re.search(r"^  run +(.*)", done.out, re.M)[1]
    printed = subprocess.check_output(line, shell=True, text=True).splitlines()[-1]
    assert json.loads(printed)["links"][0][2] == 1


def test_a_command_that_waits_for_the_end_of_its_input_is_told_so(cli):
    done = cli("fuzz --command 'sort' --persistent --timeout 0.1")
    assert done.code == 2
    assert "must flush each answer" in done.err


def test_an_instance_stays_on_one_line():
    instance = Instance([(" a\n", "b\u2028\x85", 1)])
    [line] = jsonio.line(instance).splitlines()
    assert jsonio.instance_from(jsonio.loads(line)) == instance
