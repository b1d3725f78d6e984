"""What the kernel works out from the tree, against the slow and obvious way."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from random import Random
from unittest.mock import Mock

import pytest

from certify import Instance, kernel
from certify.tree_question import problem_of
from tests import reference


def instance_of(seed, nodes):
    random = Random(seed)
    names = [f"v{i}" for i in range(nodes)]
    reach = random.choice([1, 2, nodes])
    lengths = [0, 1, 2, 3, 7, 20, Fraction(5, 3)]
    tree = [
        (*random.sample([names[i], random.choice(names[:i][-reach:])], 2), random.choice(lengths))
        for i in range(1, nodes)
    ]
    leaves = Instance(tree).terminals
    chosen = [name for name in names if random.random() < (0.9 if name in leaves else 0.2)]
    terminals = random.sample(chosen, len(chosen)) if len(chosen) > 1 else names[:2]

    def pairs(most):
        return [(*random.sample(terminals, 2), random.randint(0, 5)) for _ in range(most)]

    return Instance(tree, terminals, pairs(random.randint(0, 4)), pairs(random.choice([0, 0, 2])))


def least_loads(instance, fractional):
    """The cheapest loads that the rules of the kernel allow."""
    choices = []
    for _, side in reference.edge_sides(instance):
        largest = max(reference.across(instance.requirements, side), default=0)
        there = sum(reference.across(instance.existing, side))
        need = max(0, largest - there)
        choices.append([need] if fractional else [need, need + 1] if largest or there else [0, 3])
    bare = {node for edge in instance.tree for node in edge[:2]} - set(instance.terminals)
    costs = []
    for loads in product(*choices):
        loaded = list(zip(instance.tree, loads, strict=True))
        if fractional or not any(sum(n for e, n in loaded if v in e[:2]) % 2 for v in bare):
            costs.append(sum(edge[2] * load for edge, load in loaded))
    return min(costs)


@pytest.mark.parametrize("fractional", [False, True])
@pytest.mark.parametrize("nodes", [2, 4, 6, 8])
def test_the_closed_form_proves_its_value_and_no_more(nodes, fractional):
    for seed in range(60):
        instance = instance_of(seed, nodes)
        problem, value = problem_of(instance), least_loads(instance, fractional)
        kernel.check_closed_form(problem, value, fractional)
        with pytest.raises(kernel.Invalid):
            kernel.check_closed_form(problem, value + Fraction(1, 1000), fractional)


@pytest.mark.parametrize(("existing", "value"), [([], 39), ([("u1", "v1", 2)], 29)])
def test_an_odd_load_is_3_only_on_an_edge_that_nothing_crosses(existing, value):
    instance = replace(reference.REMARK_1, existing=existing)
    assert least_loads(instance, False) == value
    kernel.check_closed_form(problem_of(instance), value, False)
    with pytest.raises(kernel.Invalid):
        kernel.check_closed_form(problem_of(instance), value + Fraction(1, 1000), False)


@pytest.mark.parametrize("seed", range(12))
def test_a_price_is_the_length_of_a_path(seed):
    instance = instance_of(seed, 30)
    problem, distance = problem_of(instance), reference.distances(instance)
    assert all(problem.price(u, v) == distance[u][v] for u, v in combinations(distance, 2))


def test_a_climb_takes_few_steps_however_deep_the_tree():
    problem = problem_of(Instance([(i, i + 1, 1) for i in range(2**12 - 1)]))
    jumps = Mock(wraps=problem.jump.__getitem__)
    problem.jump = type("Counted", (), {"__getitem__": jumps})()
    assert problem.price("1", "4000") == 3999
    assert jumps.call_count < 100


@pytest.mark.parametrize("instance", [Instance([]), Instance([], ["a"]), Instance([(1, 2, 3)], [])])
def test_an_instance_without_pairs_costs_nothing(instance):
    kernel.check_closed_form(problem_of(instance), 0, False)
    with pytest.raises(kernel.Invalid):
        kernel.check_closed_form(problem_of(instance), 1, False)
