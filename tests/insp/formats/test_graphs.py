"""Graph files, packed files, and formats that are only named."""

import bz2
import gzip
import json
import tracemalloc
from fractions import Fraction

import networkx as nx
import pytest

import insp
from certify import InvalidInput
from insp.formats import files, limits, markup
from insp.formats.graphs import gml_syntax, nodelink
from insp.formats.tables import cells
from insp.formats.trees import newick_syntax
from tests.insp.formats import texts
from tests.reference import STAR

LONG = "0.12345678901234567890123"
EDGES = {("hub", "São Paulo"): 4, ("hub", "b"): Fraction(LONG), ("b", "c"): Fraction(5, 2)}
WRITERS = {
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "edges": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "links": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
}
each_writer = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def graph(kind=nx.Graph, key="weight"):
    made = kind()
    made.add_edges_from((u, v, {key: n}) for (u, v), n in zip(EDGES, [4, 7.75, 2.5], strict=True))
    return made


def read(text, **options):
    return texts.instance(text.replace("7.75", LONG), **options)


@each_writer
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_a_tree_keeps_its_names_and_every_digit(write, kind):
    instance = read(write(graph(kind)))
    assert {(u, v): n for u, v, n in instance.tree} == EDGES
    assert instance.terminals == ("São Paulo", "c")


@each_writer
def test_attributes_are_chosen_as_columns_are(write):
    made = graph(key="dist")
    nx.set_edge_attributes(made, 2001, "year")
    nx.set_node_attributes(made, {"hub": 1, "c": 1, "b": 0}, "terminal")
    instance = read(write(made))
    assert [n for *_, n in instance.tree] == [*EDGES.values()]
    assert instance.terminals == ("hub", "c")
    nx.set_edge_attributes(made, 9, "cost")
    with pytest.raises(InvalidInput, match="--columns"):
        read(write(made))


@each_writer
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda made: made.add_edge("c", "hub", weight=1), "closes a cycle"),
        (lambda made: made.add_edge("b", "c", weight=1), "closes a cycle"),
        (lambda made: made.add_node("alone"), "'alone' has no edge"),
        (lambda made: made.add_edge("c", "d"), "'c' - 'd' has no length"),
    ],
)
def test_what_is_no_tree_is_refused(write, change, message):
    change(made := graph(nx.MultiGraph))
    with pytest.raises(InvalidInput, match=message):
        read(write(made))


@each_writer
def test_a_graph_can_hold_requirements_or_links(write):
    made = nx.Graph([("a", "b", {"weight": 3})])
    assert texts.requirements(write(made), STAR).requirements == (("a", "b", 3),)
    assert texts.answer(write(made), STAR).links == (("a", "b", 3),)


def test_node_link_data_from_an_instance_or_from_d3():
    assert read(WRITERS["edges"](STAR.to_networkx())).requirements == STAR.requirements
    d3 = {
        "nodes": [{"name": "a"}, {"name": "b"}],
        "links": [{"source": 1, "target": 0, "value": 2}],
    }
    assert read(json.dumps(d3)).tree == (("a", "b", 2),)


def marked(default=None, **marks):
    made = nx.path_graph("abc")
    nx.set_edge_attributes(made, 1, "length")
    nx.set_node_attributes(made, marks, "terminal")
    made.graph["node_default"] = {} if default is None else {"terminal": default}
    return WRITERS["graphml"](made)


def test_terminals_may_be_marked_by_default():
    assert read(marked(True, a=False)).terminals == ("b", "c")


@pytest.mark.parametrize(("marks", "message"), [({"b": False}, "no node"), ({"a": "x"}, "'x'")])
def test_marks_that_name_no_terminal_are_refused(marks, message):
    with pytest.raises(InvalidInput, match=message):
        read(marked(**marks))


def test_graphml_with_made_up_ids_goes_by_its_names():
    made = nx.Graph([("n0", "n1", {"length": 2})])
    assert read(WRITERS["graphml"](made)).terminals == ("n0", "n1")
    nx.set_node_attributes(made, {"n0": "Oslo", "n1": "Graz"}, "name")
    assert read(WRITERS["graphml"](made)).terminals == ("Oslo", "Graz")


def test_graphml_cannot_declare_entities():
    with pytest.raises(InvalidInput, match="DOCTYPE"):
        read('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>')


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<?xml version="1.0"?>\n<phyloxml xmlns="urn:x"/>', "phyloXML.*Newick"),
        ("NAME : x\nTYPE : TSP\nEDGE_WEIGHT_TYPE : EUC_2D\n1 0 0", "TSPLIB.*cost matrix"),
        ("graph G {\n a -- b [weight=1];\n}", "DOT.*GraphML"),
        ("*Vertices 2\n*Edges\n1 2 3", "Pajek"),
        ("%%MatrixMarket matrix coordinate real\n2 2 1\n1 2 3", "Matrix Market"),
    ],
)
def test_other_formats_are_named_with_what_to_convert_them_to(text, words):
    with pytest.raises(InvalidInput, match=words):
        read(text)


def test_anything_may_be_gzipped(here, monkeypatch):
    packed = gzip.compress("(a:1,b:2);".encode("utf-16"))
    (here / "tree").write_bytes(packed)
    assert insp.read_instance("tree", requirement=2).terminals == ("a", "b")
    monkeypatch.setattr(files, "MAX_BYTES", 2**20)
    for data, message in (
        (packed[:-9], "cannot be unpacked"),
        (gzip.compress(b" " * 2**21), "larger than 1 MB once unpacked"),
        (bz2.compress(b"(a,b);"), "bzip2"),
    ):
        (here / "tree").write_bytes(data)
        with pytest.raises(InvalidInput, match=f"tree: .*{message}"):
            insp.read_instance("tree", requirement=2)


def test_a_small_file_takes_little_memory(here):
    (here / "tree").write_text("(a:1,b:2);")
    tracemalloc.start()
    files.read_text("tree", None, print)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**21


@pytest.mark.parametrize(
    ("make", "costly"),
    [
        (
            lambda n: "(" + ",".join(f"'t,{i}':1[,(]" for i in range(n - 1)) + ");",
            (newick_syntax, "scan"),
        ),
        (lambda n: "".join(f"x,t{i},1\n" for i in range(n - 1)), (cells, "split")),
        (lambda n: WRITERS["gml"](nx.star_graph(n - 1)), (gml_syntax, "items")),
        (lambda n: WRITERS["graphml"](nx.star_graph(n - 1)), (markup, "walk")),
        (lambda n: WRITERS["edges"](nx.star_graph(n - 1)), (nodelink, "_flat")),
    ],
)
def test_the_limit_on_nodes_is_exact_and_comes_before_the_work(monkeypatch, make, costly):
    monkeypatch.setattr(limits, "MAX_NODES", 50)
    assert len(read(make(50), default_length=1).tree) == 49
    monkeypatch.setattr(*costly, None)
    with pytest.raises(InvalidInput, match="more than 50 nodes, which is the limit"):
        read(make(51))
