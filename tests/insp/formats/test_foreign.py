"""A file of another program is read, or named with the way to convert it."""

import json

import networkx as nx
import pytest

from certify import InvalidInput
from tests.insp.formats import texts

GRAPHML = """<?xml version="1.0"?>
{}
<graphml><key id="k" for="edge" attr.name="length"/><graph><node id="a"/><node id="{}"/>
<edge source="a" target="b"><data key="k">3</data></edge></graph></graphml>"""
PATH = nx.path_graph(3, nx.DiGraph)


def read(text):
    return texts.instance(text)


def nexus(settings, matrix):
    taxa = "BEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS a b 'c d'; END;"
    rows = matrix.replace("|", "\n")
    return f"#NEXUS\n{taxa}\nBEGIN Distances;\nFORMAT {settings};\nMATRIX\n{rows}\n;\nEND;"


@pytest.mark.parametrize(
    ("settings", "matrix"),
    [
        ("labels=left diagonal triangle=both", "[1] a 0 3 4|[2] b 3 0 5|[3] 'c d' 4 5 0"),
        ("", "a 0|b 3 0|'c d' 4|5 0"),
        ("TRIANGLE = UPPER NODIAGONAL", "a 3 4|b 5|'c d'"),
        ("nolabels nodiagonal", "3|4 5"),
        ("labels=no diagonal triangle=both", "0 3 4|3 0 5|4 5 0"),
        ("no diagonal", "a|b 3|'c d' 4 5"),
        ("interleave", "a 0|b 3 0|'c d' 4 5||'c d' 0"),
        ("triangle=both missing=?", "a 0 ? 4|b 3 0 5|'c d' 4 5 0"),
    ],
)
def test_nexus_distances_are_read(settings, matrix):
    legs = {v: length for _, v, length in read(nexus(settings, matrix)).tree}
    assert read(nexus(settings, matrix)).terminals == ("a", "b", "c d")
    assert sorted(legs.values()) == [1, 2, 3]
    assert (legs["b"], legs["c d"]) == (2, 3)


@pytest.mark.parametrize(
    ("settings", "matrix", "message"),
    [
        ("", "a 0|b 3 0|'c d' 4 5", "line 5: the matrix has 8 entries"),
        ("", "a 0|b x 0|'c d' 4 5 0", "line 7: .*'x'"),
        ("", "a 0|b ? 0|'c d' 4 5 0", "between 'b' and 'a' is missing"),
        ("", "a 0|a 3 0|'c d' 4 5 0", "2 rows of different names"),
        ("triangle=left", "a 0", "TRIANGLE must be"),
    ],
)
def test_damaged_nexus_distances_are_refused(settings, matrix, message):
    with pytest.raises(InvalidInput, match=message):
        read(nexus(settings, matrix))


def test_a_doctype_that_names_a_dtd_is_passed_over_and_the_dtd_is_not_read(tmp_path):
    dtd = tmp_path / "graphml.dtd"
    dtd.write_text('<!ENTITY e "">')
    doctype = f'<!DOCTYPE graphml\n SYSTEM "{dtd}">'
    assert read(GRAPHML.format(doctype, "b")).tree == (("a", "b", 3),)
    with pytest.raises(InvalidInput, match=r"line 4, .* undefined entity"):
        read(GRAPHML.format(doctype, "b&e;"))


def test_a_doctype_with_declarations_is_refused():
    with pytest.raises(InvalidInput, match=r"line 2: a DOCTYPE with declarations .* remove it"):
        read(GRAPHML.format('<!DOCTYPE graphml [<!ENTITY e "b">]>', "&e;"))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (json.dumps(nx.cytoscape_data(PATH)), "Cytoscape JSON"),
        (json.dumps(nx.adjacency_data(PATH)), "adjacency JSON"),
        (json.dumps(nx.tree_data(PATH, 0)), "nested JSON"),
        ('[{"data": {"id": "a"}}]', "Cytoscape elements"),
        ('{"graph": {"nodes": {}, "edges": []}}', "JSON Graph Format"),
        ("SECTION Graph\nNodes 2\nEdges 1\nE 1 2 3\nEND", "SteinLib or PACE"),
        ("p tw 2 1\n1 2", "DIMACS or PACE"),
        ("strict graph {\n a -- b [len=3];\n}", "DOT"),
        ("nodedef>name VARCHAR\na\nb", "GDF"),
        ("NAME: x\nEDGE_WEIGHT_TYPE: EXPLICIT", "TSPLIB"),
    ],
)
def test_a_foreign_format_is_named(text, name):
    with pytest.raises(InvalidInput, match=f"this is .*{name}.*; convert it to "):
        read(text)
