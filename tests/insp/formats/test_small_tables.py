"""With few rows and numbers for names, a list of pairs and a matrix look much alike."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import insp
from certify import InvalidInput
from tests import reference
from tests.insp.formats import texts

NAMES = st.sampled_from(["01234", "12345", "ABCDE", "uvwxy", ["101", "7", "33", "2", "58"]])


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def saved_matrix(style, names, cell):
    rows = [[u, *(cell(u, v) for v in names)] for u in names]
    return {
        "pandas": lines([["", *names], *rows]),
        "corner": lines([["name", *names], *rows]),
        "write.table": lines([names, *rows], " "),
        "lower": lines([["", *names], *(row[: i + 2] for i, row in enumerate(rows))]),
    }[style]


def saved_pairs(style, rows):
    indexed = [[i, *row] for i, row in enumerate(rows)]
    return {
        "headed": lines([["source", "target", "weight"], *rows]),
        "pandas": lines([["", "source", "target", "weight"], *indexed]),
        "write.csv": lines([["", "a1", "a2", "x"], *([i + 1, *row] for i, *row in indexed)]),
        "networkx": lines([[u, v, {"weight": n}] for u, v, n in rows], " "),
        "bare": lines(rows),
    }[style]


def unordered(triples):
    return {frozenset((u, v)): n for u, v, n in triples if n}


@settings(max_examples=200)
@given(st.data(), NAMES, st.integers(2, 5))
def test_matrices(data, names, size):
    names, style = (
        list(names[:size]),
        data.draw(st.sampled_from(["pandas", "corner", "write.table", "lower"])),
    )
    arm = {name: data.draw(st.integers(1, 3)) for name in names}
    text = saved_matrix(style, names, lambda u, v: (arm[u] + arm[v]) * (u != v))
    expected = {frozenset((u, v)): arm[u] + arm[v] for u, v in combinations(names, 2)}
    tree = texts.instance(text)
    d = reference.distances(tree)
    assert unordered((u, v, d[u][v]) for u, v in combinations(tree.terminals, 2)) == expected
    assert unordered(texts.requirements(text, tree).requirements) == expected
    assert unordered(texts.answer(text, tree).links) == expected


@settings(max_examples=400)
@given(st.data(), NAMES, st.sampled_from(["headed", "pandas", "write.csv", "networkx", "bare"]))
def test_pairs(data, names, style):
    pair = st.permutations(names).map(lambda order: tuple(order[:2]))
    pairs = data.draw(st.lists(pair, min_size=1, max_size=5, unique_by=frozenset))
    rows = [(u, v, data.draw(st.integers(1, 4))) for u, v in pairs]
    text, tree = saved_pairs(style, rows), insp.uniform_instance(names)
    assert texts.requirements(text, tree).requirements == tuple(rows)
    assert texts.answer(text, tree).links == tuple(rows)

    edges = [
        (names[data.draw(st.integers(0, i))], names[i + 1], row[2])
        for i, row in enumerate(rows[:4])
    ]
    assert texts.instance(saved_pairs(style, edges)).tree == tuple(edges)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (",source,target\n0,A,B\n1,B,C", ["AB9", "BC9"]),
        ('"","V1","V2"\n"1",4,1\n"2",4,2', ["419", "429"]),
        ("0 1 {}\n1 2 {}", ["019", "129"]),
        ("5 7 2\n5 3 1\n7 2 1\n2 8 1", ["572", "531", "721", "281"]),
        ("H,L,\nH,A,3", ["HL9", "HA3"]),
        ("0 3\n3 0", ["123"]),
        (",A,B\nB,3,\nC,4,1", ["AB3", "BC1"]),
        ("-0.0 3 4\n3 -0.0 1\n4 1 -0.0", ["123", "231"]),
    ],
)
def test_trees_that_look_like_something_else(text, edges):
    tree = texts.instance(text, default_length=9).tree
    assert [f"{u}{v}{length}" for u, v, length in tree] == edges


@pytest.mark.parametrize("text", ["A,B,5 km\nC,D,3\nC,E,4", "[1] A B 3", "x y z\nu v w"])
def test_what_is_not_understood_is_refused(text):
    with pytest.raises(InvalidInput):
        texts.instance(text)
    with pytest.raises(InvalidInput):
        texts.answer(text, reference.STAR)


def test_numpy_writes_names_as_floats():
    text = "0.000000000000000000e+00 1.000000000000000000e+01 3.000000000000000000e+00"
    tree = insp.uniform_instance(["0", "10"])
    assert texts.requirements(text, tree).requirements == (("0", "10", 3),)
