from collections import Counter
from itertools import combinations, product

import networkx as nx
import pytest

from certify import Instance
from insp.cases import exhaustive
from strategies.limits import Limits
from tests import reference


def canonical(instance):
    """The same for two instances exactly if they are the same up to names."""
    graph, largest = instance.to_networkx(), reference.cut_requirements(instance)
    largest |= {(v, u): r for (u, v), r in largest.items()}

    def form(u, above):
        below = [
            (e["length"], largest[u, v], form(v, u)) for v, e in graph[u].items() if v != above
        ]
        return u in instance.terminals, tuple(sorted(below))

    return min(form(node, None) for node in graph)


def by_brute_force(size, values, lengths):
    for order in range(size, 2 * size - 1):
        for code in product(range(order), repeat=order - 2):
            graph = nx.from_prufer_sequence(code)
            if all(graph.degree[v] > 2 for v in range(size, order)):
                pairs = list(combinations(range(size), 2))
                for needs in product(values, repeat=len(pairs)):
                    for chosen in product(lengths, repeat=order - 1):
                        yield Instance(
                            [(*edge, n) for edge, n in zip(graph.edges, chosen, strict=True)],
                            range(size),
                            [(*pair, r) for pair, r in zip(pairs, needs, strict=True)],
                        )


@pytest.mark.parametrize(
    ("size", "top", "longest", "outside"), [(3, 4, 3, False), (4, 3, 1, False), (3, 2, 2, True)]
)
def test_every_instance_comes_exactly_once(size, top, longest, outside):
    space = Limits(
        min_terminals=size,
        max_terminals=size,
        max_requirement=top,
        max_length=longest,
        outside=outside,
    )
    values, lengths = range(0 if outside else 2, top + 1), range(1, longest + 1)
    expected = {canonical(instance) for instance in by_brute_force(size, values, lengths)}
    assert Counter(map(canonical, exhaustive.instances(space))) == Counter(expected)


@pytest.mark.parametrize("solver", ["direct", "splitting"])
def test_a_run_says_what_it_covered(cli, solver):
    done = cli(f"fuzz --exhaustive --max-terminals 4 --solver {solver}")
    assert done.code == 0
    assert "all of the instances with 2 to 4 terminals" in done.out
    assert "only some" in cli("fuzz --exhaustive --examples 10").out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--max-terminals 3 --max-nodes 3", "at most 3 nodes"),
        ("--max-terminals 2", "each pair requires the most"),
        ("--max-terminals 2", "fewer pairs or lower requirements"),
        ("--max-terminals 2 --examples 4", "all of the instances"),
        ("--max-terminals 4 --examples 51 --shard 2/2", "only some"),
        ("--max-terminals 2 --command 'sh -c \"exit 77\"'", "4 of them had no answer"),
    ],
)
def test_a_run_says_what_it_left_out(cli, flags, words):
    assert words in cli(f"fuzz --exhaustive --no-ilp --verbose {flags}").out
