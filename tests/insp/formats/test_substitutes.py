"""A tree that stands in for a matrix is as near as is said, and every result says that it does."""

import json
import random
import re
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from certify import InvalidInput
from insp.cli import main
from tests.insp.formats import texts

RING = {
    (u, v): 10 * min((ord(u) - ord(v)) % 5, (ord(v) - ord(u)) % 5) for u in "abcde" for v in "abcde"
}
FLAGS = ["--requirement", "2", "--matrix-tolerance", "100"]


def as_csv(costs):
    names = list(dict.fromkeys(u for u, _ in costs))
    rows = [["", *names], *([u, *(str(costs[u, v]) for v in names)] for u in names)]
    return "\n".join(map(",".join, rows))


def noisy_matrix(dice):
    """Return the distances between the leaves of a random tree, each moved by up to 2."""
    size = dice.randint(4, 9)
    tree = nx.Graph()
    for i in range(size):
        tree.add_edge(f"p{i}", dice.randrange(size), weight=dice.randint(5, 60))
        tree.add_edge(i + 1, dice.randint(0, i), weight=dice.randint(5, 60))
    names = [f"p{i}" for i in range(size)]
    costs = {(u, u): 0 for u in names}
    for u, v in combinations(names, 2):
        costs[u, v] = nx.dijkstra_path_length(tree, u, v) + dice.randint(-2, 2)
        costs[v, u] = costs[u, v]
    return costs


def errors(costs, tolerance):
    """Return the true error of the tree that is read, and the one that is stated."""
    notes = []
    tree = texts.instance(as_csv(costs), notes, tolerance=tolerance).to_networkx()
    paths = dict(nx.all_pairs_dijkstra_path_length(tree, weight="length"))
    within = re.search(r"distances are within (\S+) of", " ".join(notes))
    stated = Fraction(within[1]) if within else 0
    return max(abs(paths[u][v] - cost) for (u, v), cost in costs.items()), stated


def test_a_matrix_well_within_the_tolerance_of_a_tree_is_accepted():
    dice = random.Random(1)
    for _ in range(40):
        true, stated = errors(noisy_matrix(dice), Fraction(5, 2))
        assert true == stated <= Fraction(5, 2)


@pytest.mark.parametrize("tolerance", [0, 1])
def test_the_tolerance_that_a_refusal_names_will_do(tolerance):
    with pytest.raises(InvalidInput, match="not a tree metric") as refusal:
        errors(RING, tolerance)
    named = Fraction(re.search(r"--matrix-tolerance ([\d.]+)", str(refusal.value))[1])
    assert errors(RING, named)[0] <= named


def test_halves_that_differ_count_towards_the_stated_error():
    assert errors({("a", "a"): 0, ("a", "b"): 7, ("b", "a"): 5, ("b", "b"): 0}, 2) == (2, 2)


@pytest.fixture
def price(tmp_path, monkeypatch):
    """Solve the ring, and return the price of the answer in it."""
    monkeypatch.chdir(tmp_path)
    for folder in ("instances", "mine"):
        Path(folder).mkdir()
    Path("instances/m.csv").write_text(as_csv(RING))
    assert main(["solve", "instances/m.csv", *FLAGS, "-o", "mine/m.json", "--proof", "proof"]) == 0
    links = json.loads(Path("mine/m.json").read_text())["links"]
    return sum(RING[u, v] * count for u, v, count in links)


@pytest.mark.parametrize(
    "command",
    [
        "solve instances/m.csv",
        "solve instances/m.csv --json",
        "certify instances/m.csv mine/m.json --json",
        "verify instances/m.csv mine/m.json proof --json",
        "convert instances/m.csv --answer mine/m.json",
    ],
)
def test_json_gives_the_price_in_the_matrix(price, capsys, command):
    capsys.readouterr()
    assert main([*command.split(), *FLAGS]) == 0
    assert json.loads(capsys.readouterr().out)["substitute"]["cost_in_matrix"] == price


def test_proofs_and_rows_give_the_price_in_the_matrix(price):
    assert main(["certify", "instances", "mine", *FLAGS, "--csv", "all.csv"]) == 0
    assert main(["certify", "instances/m.csv", "mine/m.json", *FLAGS, "--csv", "one.csv"]) == 0
    for name in ("proof", "all.csv", "one.csv"):
        assert f"there the answer costs {price}" in Path(name).read_text()


@pytest.mark.parametrize("name", ["m.txt", "m.lp", "m.mps"])
def test_a_converted_instance_says_that_it_is_fitted(price, name):
    assert main(["convert", "instances/m.csv", *FLAGS, "-o", name]) == 0
    assert "a tree fitted within" in Path(name).read_text()
    if name == "m.txt":
        assert main(["verify", name, "mine/m.json", "proof"]) == 0
