"""GML, GraphML and node-link JSON as their specifications and their usual writers have them."""

import json
from fractions import Fraction

import networkx as nx
import pytest

from certify import InvalidInput
from insp.formats import limits, markup
from insp.formats.graphs import gml_syntax
from tests.insp.formats import texts
from tests.insp.formats.test_graphs import WRITERS, each_writer
from tests.reference import STAR

AB = 'node [ id 0 label "a" ] node [ id 1 label "b" ]'
NAMES = [{"name": name} for name in "hab"]
IDS = [{"id": name} for name in "hab"]


def read(text, role="tree", columns=None, **given):
    """The triples as text, and the notes."""
    notes = []
    options = {"notes": notes, "columns": columns, **given}
    triples = {
        "tree": lambda: texts.instance(text, **options).tree,
        "links": lambda: texts.answer(text, STAR, **options).links,
        "existing": lambda: texts.existing(text, STAR, **options).existing,
    }[role]()
    return " ".join(f"{u}{v}{n}" for u, v, n in triples), " | ".join(notes)


def one_edge(attributes):
    return f"graph [ {AB} edge [ source 0 target 1 {attributes} ] ]"


def graphml(body, keys='<key id="w" for="edge" attr.name="length"/>', default="undirected"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


def edge(source, target, length, more=""):
    return f'<edge source="{source}" target="{target}" {more}><data key="w">{length}</data></edge>'


def nodes(*ids):
    return "".join(f'<node id="{name}"/>' for name in ids)


def drawn(name, label):
    shape = f"<y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/>\n</y:NodeLabel></y:ShapeNode>"
    return f'<node id="{name}"><data key="g">{shape}</data></node>'


def linked(listed, hub, *leaves, **more):
    links = [{"source": hub, "target": leaf, "length": n} for n, leaf in enumerate(leaves, 2)]
    return json.dumps({"nodes": listed, "links": links, **more})


def two_leaves(kind=nx.Graph, **attributes):
    return kind([("h", leaf, attributes) for leaf in "ab"])


GEPHI_GML = (
    'graph\n[\n  Creator "Gephi"\n  directed 1\n  node\n  [\n    id Le Mans\n  ]\n  node\n  [\n'
    "    id b\n  ]\n  edge\n  [\n    id 7\n    source Le Mans\n    target b\n    value 1.0\n"
    '    directed 0\n    Length(km) "2.0E1"\n  ]\n]\n'
)
GEPHI_JSON = {
    "options": {"type": "mixed"},
    "nodes": [{"key": str(i), "attributes": {"label": name}} for i, name in enumerate("ab")],
    "edges": [{"key": "0", "source": "0", "target": "1", "attributes": {"length": 2}}],
}
YED_GML = (
    'Creator\t"yFiles"\nVersion\t"2.9"\ngraph\n[\nnode [ id 9 label "two\nlines" isGroup 1 ]\n'
    f"{AB} edge [ source 0 target 1 length 2 graphics [ width 7 Line [ point [ x 1 ] ] ] ] ]"
)
YED_GRAPHML = graphml(
    f'<node id="n0"><graph edgedefault="directed">{drawn("n0::n0", "a")}</graph></node>'
    + drawn("n1", "b")
    + edge("n0::n0", "n1", 2),
    '<key id="w" for="edge" attr.name="length"/><key id="g" yfiles.type="nodegraphics"/>',
)
BY_DEFAULT = '<key id="w" attr.name="length"><default> 5 </default></key>'
PLAIN = '<edge source="h" target="a"/>'

READ = {
    "comments": (f"# [\ngraph # ]\n[ {AB} edge [ source +0 target 01 length # 9\n2 ] ]", "ab2", ""),
    "edges first": (f"graph [ Edge [ source 0 target 1 length 2 ] {AB} ]", "ab2", ""),
    "entities": (one_edge("length 2").replace('"a"', '"&auml;&#66;&amp;lt;&x"'), "äB&lt;&xb2", ""),
    "in a string": (one_edge('note "] # edge [" length 2'), "ab2", ""),
    "special numbers": (one_edge("length 2 x -Inf y NaN z +INF"), "ab2", "not from 'x', 'z'"),
    "Gephi GML": (GEPHI_GML, "Le Mansb20", "'Length(km)', not from 'value'"),
    "Gephi JSON": (json.dumps(GEPHI_JSON), "ab2", ""),
    "yEd GML": (YED_GML, "ab2", "line 5: groups are skipped"),
    "yEd GraphML": (YED_GRAPHML, "ab2", "groups are skipped"),
    "default": (graphml(nodes(*"hab") + PLAIN + edge(*"hb2"), BY_DEFAULT), "ha5 hb2", ""),
    "no name": (graphml(nodes(*"ab") + edge(*"ab2"), '<key id="w"/>'), "ab2", "attribute 'w'"),
    "mixed": (graphml(nodes(*"hab") + edge(*"ah1", 'directed="1"') + edge(*"bh2")), "hb2 ah1", ""),
    "undeclared": (graphml(edge(*"ab2")), "ab2", "have no <node>, such as 'a'"),
    "XML attribute": (
        graphml(nodes(*"ab") + '<edge source="a" target="b" length="2"/>'),
        "ab2",
        "",
    ),
    "prefix": (
        graphml(nodes(*"ab") + edge(*"ab2")).replace("<", "<g:").replace("g:/", "/g:"),
        "ab2",
        "",
    ),
    "places": (linked(NAMES, 0, 1, 2), "ha2 hb3", ""),
    "names": (linked(NAMES, *"hab"), "ha2 hb3", "read as a node's name"),
    "ids and places": (linked(IDS, 0, 1, 2), "ha2 hb3", "place in the list"),
    "whole nodes": (linked(IDS, *IDS), "ha2 hb3", ""),
    "bare nodes": (linked([*"hab"], *"hab"), "ha2 hb3", ""),
    "ids or places": (linked([{"id": i} for i in (2, 0, 1)], 0, 1, 2), "203 012", "a node's id"),
    "networkx 1": (linked([{"id": i} for i in (2, 0, 1)], 0, 1, 2, graph=[]), "202 213", "place"),
}
REFUSED = {
    "infinite": (one_edge("length +INF"), "line 1: the length of 'a' - 'b'.*not a finite number"),
    "NaN": (one_edge("length NaN"), "has no length; --default-length"),
    "comma": (one_edge("length 2,5"), "'2,5' is not a finite number"),
    "twice": (one_edge("length 2 length 3"), "not a finite number"),
    "no value": (one_edge("length\nweight 3"), "'length' has no value"),
    "open quote": (one_edge('note "x'), "quote is never closed"),
    "cut short": (one_edge("length 2")[:-1], "never closed; is the file cut short"),
    "edge outside": (one_edge("length 2") + "\nedge [ source 0 target 1 ]", "line 2: this edge"),
    "bad header": ('Creator some tool "x"\n' + one_edge("") + "]", "closes nothing"),
    "inner XML": (graphml(nodes(*"ab") + edge("a", "b", "<x>2</x>")), "not a finite number"),
    "commented JSON": ("// a tree\n" + linked(IDS, *"hab"), "line 1, .*remove this comment"),
    "two graphs": (one_edge("length 2") * 2, "a second graph"),
    "unknown end": (f"graph [ {AB} edge [ source 0 target 2 ] ]", "no node has the id '2'"),
    "id twice": (f"graph [ {AB}\nnode [ id 1 ] ]", "line 2: a second node has the id '1'"),
    "hyperedge": ("\n" + graphml(nodes(*"ab") + "<hyperedge/>"), "line 4: a hyperedge"),
    "locator": (graphml("<locator/>"), "points to another file"),
    "no key": (graphml(nodes(*"ab") + edge(*"ab2"), ""), "no <key> has the id 'w'"),
    "edgedefault": (graphml(edge(*"ab2"), default="both"), "directed or undirected"),
    "uneven": (graphml(nodes(*"ab") + edge(*"ab2") + edge(*"ba3"), default="directed"), "opposite"),
    "misspelt id": (linked(IDS, *"hax"), r"links\[1\]: no single node has 'x' as its id"),
    "ids from 1": (linked([{"id": i} for i in (1, 2, 3)], 0, 1, 2), "if links give places"),
    "past the list": (linked(NAMES, 1, 2, 3), "3 as its place in the list"),
    "some ids": (linked([*IDS, {}], *"hab"), r"nodes\[3\]: this node has no id"),
    "two lists": (linked(IDS, *"hab", edges=[{}]), "both 'links' and 'edges'"),
}


@pytest.mark.parametrize(("text", "triples", "note"), READ.values(), ids=READ)
def test_it_is_read_rightly_and_says_how(text, triples, note):
    found, notes = read(text)
    assert found == triples
    assert note in notes
    assert bool(notes) == bool(note)


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_it_is_refused_with_its_cause(text, message):
    with pytest.raises(InvalidInput, match=message):
        read(text)


@pytest.mark.parametrize("number", ["1e-07", "1.E-07", "+.1e-6", "1.0E-7", '"1e-7"'])
def test_a_number_is_exact_however_it_is_written(number):
    assert read(one_edge(f"length {number}"))[0] == f"ab{Fraction(1, 10**7)}"


@each_writer
@pytest.mark.parametrize("attributes", [{"speed": 9}, {"speed": 9, "load": 8}, {"capacity": 9}])
def test_a_tree_without_lengths_takes_the_default(write, attributes):
    text = write(two_leaves(**attributes))
    found, notes = read(text, default_length=1)
    assert found == "ha1 hb1"
    assert all(name in notes for name in attributes)


@each_writer
def test_a_tree_without_lengths_is_told_of_the_default(write):
    with pytest.raises(InvalidInput, match="numbers in 'speed', 'load'; --default-length L"):
        read(write(two_leaves(speed=9, load=8)))


@each_writer
@pytest.mark.parametrize("name", ["weight", "support"])
def test_an_attribute_is_named_when_it_is_taken(write, name):
    assert f"length from the attribute {name!r}" in read(write(two_leaves(**{name: 9})))[1]
    links = write(nx.Graph([("a", "b", {name: 9})]))
    assert f"count from the attribute {name!r}" in read(links, "links")[1]


def test_the_user_can_choose_an_attribute_or_none():
    text = one_edge("weight 2 load 3")
    assert read(text, columns="source,target,load") == ("ab3", "")
    assert read(text, columns="source,target", default_length=7) == ("ab7", "")
    assert read(text, "links", columns="source,target") == ("ab1", "")


def test_edges_are_read_beside_an_empty_list_of_links():
    text = json.dumps({"nodes": IDS, "links": [], "edges": [{"source": "a", "target": "b"}]})
    assert read(text, "links") == ("ab1", "")


def test_a_weight_that_is_a_word_is_named():
    assert "nothing is read from 'weight'" in read(one_edge('weight "two"'), "links")[1]


def test_a_count_that_is_not_a_number_is_not_one_link():
    with pytest.raises(InvalidInput, match="it is missing"):
        read(one_edge("count NaN"), "links")


@each_writer
@pytest.mark.parametrize("role", ["links", "existing"])
def test_opposite_arcs_add_up_unless_all_are_mirrored(write, role):
    found, notes = read(write(nx.MultiDiGraph(["ab", "ba", "ba"])), role)
    assert found == "ab1 ba1 ba1"
    assert notes.count("both directions add up") == 1
    found, notes = read(write(nx.MultiGraph(["ab", "ab"]).to_directed()), role)
    assert found == "ab1 ab1"
    assert "the two count once" in notes


@each_writer
def test_a_tree_may_have_each_edge_in_both_directions(write):
    found, notes = read(write(two_leaves(length=2).to_directed()))
    assert found == "ha2 hb2"
    assert "read as one edge" in notes


def test_the_user_can_say_what_names_the_nodes():
    made = nx.Graph([(1, 2, {"length": 3})])
    nx.set_node_attributes(made, {1: "a", 2: "b"}, "label")
    text = WRITERS["graphml"](made)
    assert "--node-names label" in read(text)[1]
    assert read(text, node_names="label") == ("ab3", "")
    assert read(one_edge("length 3"), node_names="id") == ("013", "")
    with pytest.raises(InvalidInput, match="--node-names takes id, label"):
        read(text, node_names="lable")


def test_columns_reach_a_graph_beside_a_table(cli, here):
    (here / "tree").write_text(WRITERS["edges"](two_leaves(speed=9, load=8)))
    (here / "pairs").write_text("from,to,demand\na,b,2")
    line = "solve tree --requirements pairs --json"
    assert cli(f"{line} --columns source,target,load").json["cost"] == 32
    assert cli(f"{line} --columns source,target,speed --columns 1,2,3").json["cost"] == 36


def test_two_columns_for_the_tree_leave_an_answer_its_counts(cli, here):
    (here / "tree").write_text(one_edge("speed 9"))
    (here / "answer").write_text(one_edge("capacity 2"))
    flags = "--requirement 2 --default-length 1 --columns source,target"
    assert cli(f"certify tree answer {flags}").code == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [" + "edge [ ]" * 5, "4 edges in a tree"),
        ("graph [" + " a 1" * 20, "20 values"),
        (graphml(PLAIN * 5), "4 edges in a tree"),
        ('{"nodes": [], "links": [0, 0, 0, 0, 0]}', "4 edges in a tree"),
    ],
)
def test_limits_come_before_parsing(monkeypatch, text, message):
    monkeypatch.setattr(limits, "MAX_NODES", 5)
    monkeypatch.setattr(limits, "MAX_VALUES", 20)
    monkeypatch.setattr(gml_syntax, "items", None)
    monkeypatch.setattr(markup, "walk", None)
    with pytest.raises(InvalidInput, match=f"more than {message}, which is the limit"):
        read(text)
