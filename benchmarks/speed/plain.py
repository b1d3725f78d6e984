"""The harness that one would write by hand: Hypothesis, networkx on all pairs, PuLP with CBC."""

from functools import partial
from itertools import combinations

import networkx as nx
import pulp
from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from benchmarks.common import header, row, scaled
from benchmarks.speed.clock import timed
from certify import Instance
from insp.campaign import loop
from insp.campaign.plan import Plan
from insp.solvers import direct
from insp.targets.target import Target
from strategies.limits import Limits

PLAIN_SHARE = 10  # the plain harness is slow, so it runs one case for so many of ours


@st.composite
def instances(draw: st.DrawFn) -> Instance:
    """Draw a small tree whose leaves hold the terminals, with a requirement for every pair."""
    size = draw(st.integers(2, 7))
    hubs = draw(st.integers(1, size - 1))
    tree = [(f"n{draw(st.integers(0, i - 1))}", f"n{i}") for i in range(1, hubs)]
    tree += [(f"n{draw(st.integers(0, hubs - 1))}", f"t{i}") for i in range(size)]
    terminals = [f"t{i}" for i in range(size)]
    return Instance(
        [(u, v, draw(st.integers(0, 100))) for u, v in tree],
        terminals,
        [(u, v, draw(st.integers(2, 100))) for u, v in combinations(terminals, 2)],
    )


def check(instance: Instance) -> None:
    """Assert that ``direct`` is feasible by flows, and optimal by an ILP over all cuts."""
    answer = direct.solve(instance)
    assert all(isinstance(count, int) for _, _, count in answer.links)
    network = answer.to_networkx()
    assert all(nx.maximum_flow_value(network, u, v) >= r for u, v, r in instance.requirements)

    d = dict(nx.all_pairs_dijkstra_path_length(instance.to_networkx(), weight="length"))
    problem = pulp.LpProblem("plain")
    pairs = list(combinations(instance.terminals, 2))
    y = {(u, v): problem.add_variable(f"{u}_{v}", lowBound=0, cat="Integer") for u, v in pairs}
    problem += pulp.lpSum(d[u][v] * y[u, v] for u, v in pairs)
    for size in range(1, len(instance.terminals)):
        for side in combinations(instance.terminals[1:], size):
            across = [(u, v, r) for u, v, r in instance.requirements if (u in side) != (v in side)]
            problem += pulp.lpSum(y[u, v] for u, v, _ in across) >= max(r for _, _, r in across)
    problem.solve(getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(msg=False))
    optimum = sum(d[u][v] * round(y[u, v].value()) for u, v in pairs)
    assert optimum == answer.cost == sum(d[u][v] * count for u, v, count in answer.links)


def fuzz(cases: int) -> None:
    """Check so many cases."""
    quiet = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}

    @seed(0)
    @settings(max_examples=cases, **quiet)
    @given(instances())
    def test(instance: Instance) -> None:
        check(instance)

    test()


def beside_plain_harness(options):
    """Print cases a second. The harnesses take turns, after both have done their imports."""
    limits = Limits(max_terminals=7, max_requirement=100, max_length=100)
    cases = scaled(2000, options)
    turns = 8
    fuzz(20)
    loop.run(Plan(Target(), limits, seed=0, examples=20))
    seconds = {"plain": 0.0, "insp": 0.0, "--no-ilp": 0.0}
    for turn in range(turns):
        seconds["plain"] += timed(partial(fuzz, cases // PLAIN_SHARE)) * PLAIN_SHARE
        for name, no_ilp in (("insp", False), ("--no-ilp", True)):
            summary = loop.run(Plan(Target(no_ilp=no_ilp), limits, seed=turn, examples=cases))
            assert summary.tally.ilp_checked == (0 if no_ilp else cases)
            seconds[name] += summary.seconds
    header("Harness", "Cases a second", "Times the plain one")
    for name, total in seconds.items():
        row(name, f"{turns * cases / total:.0f}", f"{seconds['plain'] / total:.1f}")
