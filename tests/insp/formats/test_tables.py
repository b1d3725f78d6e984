import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import insp
import strategies
from certify import Instance, InvalidInput
from certify.arithmetic import show
from tests.insp.formats import texts

TREE = Instance([("hub", "Köln", 1), ("hub", "Bonn", 1), ("hub", "Ulm", 1)])
PAIRS = (("Köln", "Bonn", 3), ("Bonn", "Ulm", 2000))
CLEAN = "source,target,requirement\nKöln,Bonn,3\nBonn,Ulm,2000\n"
NATIVE = """?SNDlib native format; type: network; version: 1.0
NODES (
  Köln ( 6.9 50.9 )
  Bonn
  Ulm ( 9.9 48.4 )
)
LINKS (
  L ( Köln Ulm ) 0 0 0 1 ( 1 2 )
)
DEMANDS ( # both directions
  A ( Köln Bonn ) 1 3.00 UNLIMITED
  B ( Bonn Ulm ) 1 2000.00 4
  C ( Ulm Bonn ) 1 5.00 4
)
"""
DEMAND = "<demand><source>{}</source><target>{}</target><demandValue>{}.0</demandValue></demand>"
XML = (
    '<?xml version="1.0" encoding="UTF-8"?><network xmlns="urn:x"><demands>'
    + "".join(DEMAND.format(*pair) for pair in PAIRS)
    + "</demands></network>"
)


def requirements(text, tree=TREE, **options):
    largest = {}
    for u, v, r in texts.requirements(text, tree, **options).requirements:
        largest[frozenset((u, v))] = max(r, largest.get(frozenset((u, v)), 0))
    return largest


EXPECTED = {frozenset((u, v)): r for u, v, r in PAIRS}


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        NATIVE,
        XML,
        "Köln,Bonn,3\nBonn,Ulm,2000",
        "sep=;\nVon;Nach;Bedarf\nKöln;Bonn;3,0\n;;\nBonn;Ulm;2.000,0",
        "Netzplan 2026,,\n,,\n起点,终点,需求\n Köln , Bonn , 3.0 \nBonn,Ulm,2e3",
        ",0,1,2\n0,Köln,Bonn,3\n1,Bonn,Ulm,2000",
        "0,1,2\nKöln,Bonn,3\nBonn,Ulm,2000",
        ",a,b,c\n7,Köln,Bonn,3\n4,Bonn,Ulm,2000",
        '"V1" "V2" "V3"\n"1" "Köln" "Bonn" 3\n"2" "Bonn" "Ulm" 2000',
        "# exported\nDEMAND\tTO\tFROM\tnote\n3\tBonn\tKöln\tok\n2000\tUlm\tBonn\tok",
        "id,from,to,km,requirement\n1,Köln,Bonn,25,3\n2,Bonn,Ulm,330,2000",
        "Ko\u0308ln,Bonn,3\nBonn,Ulm,2000\nUlm,Ulm,9",
        ",Köln,Bonn,Ulm\nKöln,0,3,\nBonn,1,7,2000\nUlm,0,0,0",
        '"","Köln","Bonn","Ulm"\n"Köln",0,3,0\n"Bonn",3,0,2000\n"Ulm",0,2000,0',
        '[["Köln", "Bonn", 3], ["Bonn", "Ulm", 2000]]',
    ],
)
def test_every_way_to_save_requirements(text):
    assert requirements(text) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("Ulm", "Ulmm"), "line 3: 'Ulmm' is not a terminal; did you mean 'Ulm'?"),
        (CLEAN.replace("2000", "2.5"), "line 3: 2.5 for 'Bonn' - 'Ulm' must be a whole number"),
        (CLEAN.replace("2000", ""), "line 3: the requirement of 'Bonn' - 'Ulm' is missing"),
        (CLEAN.replace("2000", "#DIV/0!"), "line 3: '#DIV/0!' is not a finite number"),
        (
            CLEAN.replace("2000", '"2,000"'),
            "line 3: '2,000' could be a decimal or have a thousands",
        ),
        (CLEAN.replace("2000", "2,000"), "line 3: more cells"),
        (CLEAN + "Total,,2003", "line 4: a name is missing"),
        ("Köln,Bonn,three\nBonn,Ulm,2000", "line 1: 'three' is not a finite number"),
        ("Köln,Bonn,\nBonn,Ulm,2000", "line 1: the requirement of 'Köln' - 'Bonn' is missing"),
        (CLEAN.replace("3", "n/a"), "line 2: the requirement of 'Köln' - 'Bonn' is missing"),
        ("Köln;Bonn;3\nBonn;Ulm;2.000", "could be a decimal"),
        ("a,b,x,z\nKöln,Bonn,3,4\nBonn,Ulm,5,6", "columns 3 and 4 all hold numbers"),
        ("source,target,requirement\n", "no row holds"),
        ("0,3,0\n3,0,2\n0,2,0", "needs the terminals' names"),
        (NATIVE[:-2], "never closed"),
        (NATIVE.replace("1 3.00", "3.00"), "line 11: expected a demand"),
        (XML.replace("demandValue", "value"), "has no <demandValue>"),
    ],
)
def test_a_refusal_gives_place_and_cause(text, message):
    with pytest.raises(InvalidInput) as refusal:
        requirements(text)
    assert message in str(refusal.value)


def test_the_decimal_option_settles_it():
    assert requirements(CLEAN.replace("2000", '"2,000"'), decimal="point") == EXPECTED


def test_numbers_can_be_names():
    tree = Instance([(0, 1, 1), (1, 2, 1)])
    assert requirements("0,1,2\n1,2,3", tree) == {frozenset("01"): 2, frozenset("12"): 3}
    assert requirements("u,v,r\n0.0,2.0,5.0", tree) == {frozenset("02"): 5}
    assert requirements("0,0,4\n0,0,0\n4,0,0", tree) == {frozenset("02"): 4}


def test_an_sndlib_file_alone_prices_every_link_at_1():
    instance = texts.instance(NATIVE)
    assert insp.solve(instance).cost == 2002


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.filterwarnings("ignore:.*Windows-1252")
def test_encodings_and_line_ends(here, encoding, newline):
    insp.write("tree.json", TREE)
    (here / "r.csv").write_bytes(CLEAN.replace("\n", newline).encode(encoding))
    assert insp.read_instance("tree.json", requirements="r.csv").requirements == PAIRS


def test_an_unclear_code_page_is_not_guessed(here):
    (here / "t.csv").write_bytes("Москва,Тула,1".encode("cp1251"))
    with pytest.raises(InvalidInput, match=r"t\.csv: line 1: .* --encoding"):
        insp.read_instance("t.csv", requirement=2)
    assert insp.read_instance("t.csv", requirement=2, encoding="cp1251").terminals[0] == "Москва"


@pytest.mark.parametrize(
    "text", [",Köln,Bonn\nKöln,0,2\nBonn,2,0", ",Köln,Bonn\nKöln,0,2\nBonn,0,0", "Köln Bonn 2"]
)
def test_a_link_in_a_matrix_counts_once(text):
    assert texts.answer(text, TREE).links == (("Köln", "Bonn", 2),)


def test_an_uneven_matrix_of_links_is_refused():
    with pytest.raises(InvalidInput, match="2 one way and 1 the other"):
        texts.answer(",Köln,Bonn\nKöln,0,2\nBonn,1,0", TREE)


def test_edges_without_lengths_need_the_option():
    with pytest.raises(InvalidInput, match="line 2: the edge 'x' - 'y' has no length"):
        texts.instance("parent,child\nx,y\nx,z")
    first = texts.instance("x,y,NA\nx,z,2", default_length=1)
    assert first.tree == (("x", "y", 1), ("x", "z", 2))
    instance = texts.instance("x,y\nx,z", default_length=Fraction(1, 2))
    assert instance.tree == (("x", "y", 0.5), ("x", "z", 0.5))


@given(
    strategies.instances(lengths="decimal"),
    st.sampled_from(",;\t| "),
    st.sampled_from([[], [["from", "to", "length"]]]),
    st.sampled_from(["{}", "{} x", '"{}";.', "é,{}", "#{}"]),
)
def test_edge_tables_round_trip(instance, delimiter, header, style):
    edges = [(style.format(u), style.format(v), n) for u, v, n in instance.tree]
    mark, text = "," if delimiter == ";" else ".", io.StringIO()
    rows = [(u, v, show(n).replace(".", mark)) for u, v, n in edges]
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(header + rows)
    assert texts.instance(text.getvalue()).tree == tuple(edges)


@given(strategies.instances(), st.booleans())
def test_sndlib_round_trips(instance, xml):
    pairs = instance.requirements
    text = (
        "DEMANDS (\n" + "".join(f" d ( {u} {v} ) 1 {r}.00 UNLIMITED\n" for u, v, r in pairs) + ")"
    )
    if xml:
        text = f"<network><demands>{''.join(DEMAND.format(*p) for p in pairs)}</demands></network>"
    assert texts.instance(text).requirements == pairs


def test_xml_is_read_in_the_encoding_that_it_declares(here):
    (here / "demands.xml").write_bytes(XML.replace("UTF-8", "ISO-8859-2").encode("iso-8859-2"))
    assert "Köln" in insp.read_instance("demands.xml").terminals
