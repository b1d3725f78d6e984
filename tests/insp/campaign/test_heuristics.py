"""Campaigns with ``--ratio``."""

import re
from fractions import Fraction

import pytest

import insp
from certify import Realization, check
from examples import heuristics


def fuzz(cli, root, name, flags):
    return cli(f"fuzz --solver {root}/examples/heuristics.py:{name} --seed 1 --json {flags}")


def test_a_kept_promise_passes_and_its_worst_case_is_saved(cli, root, here):
    flags = "--only uniform --ratio 4/3 --examples 60 --max-terminals 6 --html page.html"
    done = fuzz(cli, root, "round_trip", flags)
    assert done.code == 0
    assert done.json["worst_ratio"] == "4/3"
    worst = insp.read_instance(done.json["worst_instance"])
    answer = Realization(heuristics.round_trip(worst))
    assert check(worst, answer, ratio=2).worst_ratio == Fraction(4, 3)
    assert len(worst.terminals) == 2
    assert "Ratio against size" in (here / "page.html").read_text()


@pytest.mark.slow
def test_a_broken_promise_is_suboptimal_and_replays_with_its_ratio(cli, root):
    done = fuzz(cli, root, "round_trip", "--only uniform --ratio 1.3 --examples 60")
    [finding] = done.json["findings"]
    assert finding["fault"] == "suboptimal"
    assert "--ratio 1.3" in finding["replay"]
    assert cli("replay insp-findings").code == 1
    assert cli("replay insp-findings --ratio 4/3").code == 0


@pytest.mark.slow
def test_the_climb_nears_the_true_worst_ratio(cli, root):
    flags = "--ratio inf --max-terminals 5 --examples 500 --no-ilp"
    done = fuzz(cli, root, "forest", flags)
    assert done.code == 0
    assert 0.95 * 4 <= Fraction(done.json["worst_ratio"]) <= 4


def test_the_fixture_and_the_assertion_take_a_ratio(insp_fuzz, here):
    insp_fuzz(heuristics.round_trip, only="uniform", ratio="4/3", examples=5, max_terminals=4)
    pair = insp.uniform_instance("ab", [("a", "b", 3)])
    assert insp.assert_optimal(pair, [("a", "b", 4)], ratio=1.5).verdict == "within-ratio"
    with pytest.raises(AssertionError, match="suboptimal"):
        insp.assert_optimal(pair, [("a", "b", 5)], ratio=1.5)


def test_the_summary_counts_the_extra_cases_and_replays_the_worst(cli, root):
    flags = "--only uniform --ratio 4/3 --examples 20 --max-terminals 4 --seed 1"
    out = cli(f"fuzz --solver {root}/examples/heuristics.py:round_trip {flags} --verbose").out
    assert re.search(r"in 20 cases, .* \d+ more tried for the worst ratio", out)
    assert "uniform 100%" in out
    assert "ratio 4/3" in cli(re.search(r"insp (replay .*)", out)[1]).out
    alone = cli("replay insp-findings")
    assert "passed" not in alone.out
    assert "needs --solver" in alone.err
