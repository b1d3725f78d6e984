from itertools import combinations
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings

import insp
import strategies
from benchmarks import families, hard
from certify import Realization, check
from certify.flow import feasibility, hints
from certify.flow.feasibility import Network
from certify.flow.maxflow import network, push, thinned
from certify.forest import spanning_requirements
from certify.tree_question import TreeQuestion
from tests import reference
from tests.certify.flows import cut_in


def random_links(random, size):
    """Clusters joined weakly, so that the check has to split."""
    top = random.choice([1, 3, 50, 10**18])
    pairs = [(random.randrange(max(0, v - 3), v), v) for v in range(1, size) for _ in range(2)]
    pairs += [random.sample(range(size), 2) for _ in range(random.randrange(size))]
    return [(u, v, random.randint(0, top)) for u, v in pairs]


def graph_of(size, links):
    graph = Realization(links).to_networkx()
    graph.add_nodes_from(map(str, range(size)))
    return graph


@pytest.mark.parametrize("seed", range(12))
def test_it_is_exact_at_the_true_connectivity_of_any_network(seed):
    """Require exactly what a network gives; then one more, for each pair in turn."""
    random = Random(seed)
    for size in (4, 7, 12, 20, 40):
        links = random_links(random, size)
        graph = graph_of(size, links)
        pairs = [random.sample(list(graph), 2) for _ in range(random.randint(1, 2 * size))]
        exact = [(u, v, nx.maximum_flow_value(graph, u, v)) for u, v in pairs]
        checker = Network(list(graph), Realization(links).links)
        assert not cut_in(checker, spanning_requirements(insp.uniform_instance(graph, exact)))
        for u, v, flow in exact[:25]:
            raised = insp.uniform_instance(graph, [*exact, (u, v, flow + 1)])
            (a, b, _), side = cut_in(checker, spanning_requirements(raised))
            assert {a, b} == {u, v}
            assert sum(reference.across(Realization(links).links, side)) == flow


@pytest.mark.parametrize("seed", range(10))
def test_a_flow_that_fails_finds_a_minimum_cut_and_changes_nothing(seed):
    random = Random(seed)
    for size in range(3, 25):
        links = random_links(random, size)
        most = nx.maximum_flow_value(graph_of(size, links), "0", "1")
        residual = network(range(size), links)
        assert sum(reference.across(links, push(residual, 0, {1}, most + 1))) == most
        assert residual == network(range(size), links)
        assert not most or push(residual, 0, {1}, most) is None
        assert push(residual, 0, {1}, 1)


@pytest.mark.parametrize("seed", range(20))
def test_thinning_keeps_the_cuts_between_kept_nodes(seed):
    random = Random(seed)
    links = [(u, v, 2 * n) for u, v, n in random_links(random, 20)]
    keep = random.sample(range(20), 4)
    thin = thinned(network(range(20), links), keep)
    assert len(thin) < 20
    before = graph_of(20, links)
    after = graph_of(20, [(u, v, n) for u in thin for v, n in thin[u].items() if u < v])
    for u, v in combinations(map(str, keep), 2):
        assert nx.maximum_flow_value(before, u, v) == nx.maximum_flow_value(after, u, v)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "values", "examples"),
    [(shape, "all 3", 8) for shape in families.SHAPES]
    + [(shape, "2..100", 2) for shape in families.SHAPES]
    + [("binary", "2..10^18", 2)],
)
def test_it_agrees_with_all_pairs_on_hundreds_of_terminals(shape, values, examples):
    instance = families.instance(shape, 200, values, "sparse")

    @settings(max_examples=examples)
    @given(strategies.corrupted(instance, insp.solve(instance), ["swap", "move"]))
    def agree(answer):
        fast, plain = check(instance, answer, all_pairs=True).checks[1:3]
        assert fast.status == plain.status != "skipped"

    agree()


@given(strategies.instances(max_terminals=7, outside=True))
def test_the_forest_demands_as_much_of_every_cut(instance):
    forest = spanning_requirements(instance)
    assert len(forest) < len(instance.terminals)
    for side in reference.sides(instance):
        everything = reference.across(instance.requirements, side)
        assert max([0, *reference.across(forest, side)]) == max([0, *everything])


@pytest.mark.parametrize("seed", range(10))
def test_the_forest_of_a_long_list_is_still_maximum(seed):
    random = Random(seed)
    pairs = [(*random.sample("abcde", 2), random.randint(0, 40 + i // 20)) for i in range(300)]
    pairs += [("e", "f", 1)] * (seed % 2)
    graph = nx.MultiGraph((u, v, {"weight": r}) for u, v, r in pairs)
    forest = spanning_requirements(insp.uniform_instance(graph, pairs))
    assert sum(r for _, _, r in forest) == nx.maximum_spanning_tree(graph).size("weight")


def test_progress_reaches_the_end():
    instance, seen = families.instance("binary", 50, "all 3", "sparse"), []
    check(instance, insp.solve(instance), progress=lambda *step: seen.append(step))
    assert seen[-1] == (50, 50)


def test_terminals_behind_a_small_cut_keep_their_largest_demand():
    """The pair c, d is cut off from the core a, b. Two requirements cross, and one is too large."""
    links = [("a", "b", 9), ("c", "d", 8), ("b", "c", 2), ("b", "e", 1)]
    pairs = [("a", "b", 9), ("c", "d", 8), ("a", "c", 3), ("d", "e", 1)]
    assert cut_in(Network("abcde", links), pairs) == (("a", "c", 3), {"a", "b", "e"})


def test_loops_carry_no_flow():
    assert network([0, 1], [(0, 0, 4), (0, 1, 0)]) == {0: {}, 1: {}}


@pytest.fixture
def wild_hints(monkeypatch, request):
    """Every shortcut is taken at once, and on nonsense."""
    random = Random(0)
    for name, value in {"HUB": 2, "FEW": 2, "_DENSE": 0, "_BUDGET": request.param}.items():
        monkeypatch.setattr(hints, name, value)

    def one_half(pairs):
        return set(random.sample(range(len(pairs) + 1), random.randint(0, len(pairs) + 1)))

    def lower(height, graph, new):
        height.update({u: random.randrange(6) for u in graph})

    monkeypatch.setattr(hints, "lower", lower)
    monkeypatch.setattr(hints, "one_half", one_half)


@pytest.mark.parametrize("wild_hints", [0, 10**9], indirect=True)
@pytest.mark.parametrize("seed", range(100, 106))
def test_no_hint_can_make_it_wrong(wild_hints, seed):
    test_it_is_exact_at_the_true_connectivity_of_any_network(seed)


@pytest.mark.parametrize("wild_hints", [10**9], indirect=True)
def test_hubs_that_join_early_hide_no_cut(wild_hints):
    for seed in range(400):
        random = Random(seed)
        links = [(v, random.randrange(v), random.choice([1, 9, 20])) for v in range(1, 14)]
        links += [(*random.sample(range(14), 2), random.choice([1, 9])) for _ in range(6)]
        graph = graph_of(14, links)
        tree = nx.gomory_hu_tree(graph)
        exact = list(tree.edges(data="weight"))
        u, v, flow = random.choice(exact)
        raised = spanning_requirements(insp.uniform_instance(graph, [*exact, (u, v, flow + 1)]))
        assert cut_in(Network(list(graph), Realization(links).links), raised)


@pytest.mark.parametrize("family", hard.FAMILIES)
def test_the_work_stays_in_proportion_to_the_links(family):
    instance, answer = hard.FAMILIES[family](500)
    work = hints.Work()
    assert not feasibility.violation(TreeQuestion(instance), answer.links, work=work)
    assert 0 < work.steps < 200 * len(answer.links)


def test_a_hub_that_needs_nothing_is_not_searched_through_for_each_spoke():
    names = [f"t{i}" for i in range(2000)]
    work, pairs = hints.Work(), [(names[0], name, 1) for name in names[1:]]
    star = Network([*names, "hub"], [(name, "hub", 1) for name in names])
    assert isinstance(feasibility.find(star, pairs, work=work), feasibility.Flows)
    assert work.steps < 20 * len(names)


def test_flows_that_cannot_change_the_verdict_are_not_waited_for():
    instance, best = hard.Recipe("caterpillar", "falling").case(300)
    padded = Realization([*best.links, ("t0", "t1", 1)])
    report = check(instance, padded, time_limit=0, rivals=[best])
    assert report.fault == "suboptimal"
    assert report.checks[1].status == "inconclusive"
    assert report.witness["cheaper"]
    assert report.gap is None
    assert check(instance, padded).checks[1].status == "passed"
    assert check(instance, best, time_limit=0).checks[1].status == "passed"
    noisy = Realization([*best.links, ("t0", "t1", 0.001)])
    report = check(instance, noisy, time_limit=0, tolerance=0.01, fractional=True)
    assert report.verdict == "optimal"
