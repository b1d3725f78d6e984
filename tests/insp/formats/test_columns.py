"""A heading is believed, a doubt is a refusal, and a choice gets a note."""

import csv
import io
import warnings

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

import insp
from certify import Instance, InvalidInput
from tests import reference
from tests.insp.formats import texts

TREE = insp.uniform_instance("PQRS")
NUMBERED = insp.uniform_instance("1234")


def read(text, tree=None, **options):
    """The triples as text, and the notes."""
    notes = []
    if tree is None:
        triples = texts.instance(text.replace("/", "\n"), notes, **options).tree
    else:
        triples = texts.requirements(text.replace("/", "\n"), tree, notes, **options).requirements
    return " ".join(f"{u}{v}{n}" for u, v, n in triples), " | ".join(notes)


@pytest.mark.parametrize(
    ("text", "tree", "triples", "note"),
    [
        ("demand_id,source,target,value/1,P,Q,8/2,Q,R,6", TREE, "PQ8 QR6", "column 4 ('value')"),
        ("demandId,src,dst,Gbps/7,P,Q,8/3,Q,R,6", TREE, "PQ8 QR6", "column 4 ('Gbps')"),
        ("k,source,target,value/1,P,Q,8/2,Q,R,6", TREE, "PQ8 QR6", "columns 2 ('source') and 3"),
        ("k,source,target/4,P,Q/2,Q,R", TREE, "PQ4 QR2", ""),
        ("branch,from,to,km/1,h,P,8/2,h,Q,6", None, "hP8 hQ6", "column 4 ('km')"),
        ("year,from,to,délka/2001,h,P,8/1999,h,Q,6", None, "hP8 hQ6", "column 4 ('délka')"),
        ("# demand source target/4 1 2/3 2 3", NUMBERED, "124 233", "line 1 is read as the header"),
        ("# demand,i,j/4 1 2/3 2 3", NUMBERED, "124 233", "line 1 is read as the header"),
        ("#\tweight\tu\tv/1\t4\t1\t2/2\t3\t2\t3", NUMBERED, "124 233", "read as the header"),
        ("# demand per day/1 2 4/2 3 3", NUMBERED, "124 233", ""),
        ("# P,Q,9/P,R,4", TREE, "PR4", ""),
        ("# 3 1 2/0 5 0/0 0 6/0 0 0", NUMBERED, "315 126", "line 1 is read as the names"),
        ("# ,R,P,Q/P,5,0,0/Q,0,6,0/R,0,0,0", TREE, "PR5 QP6", "line 1 is read as the names"),
        ("id,parent,length/1,0,8/2,0,6", None, "018 026", ""),
        ("id,parent,length/0,,/1,0,8/2,0,6", None, "018 026", "line 2 is skipped as the root"),
        ("node,parent_id,dist/1,-1,0/2,1,8/3,1,6", None, "218 316", "skipped as the root"),
        ("id,name,parent,length/1,h,0,/2,P,1,8/3,Q,1,6", None, "128 136", "skipped as the root"),
        ("from,to,length,year/,,km,/h,P,8,2001/h,Q,6,2002", None, "hP8 hQ6", "a row of units"),
        ("count,from,to,demand/[1],-,-,[Gb]/9,P,Q,8", TREE, "PQ8", "line 2 is skipped as a row of"),
        (",P,Q/,Gb,Gb/P,0,8/Q,8,0", TREE, "PQ8 QP8", "line 2 is skipped as a row of units"),
        ("von\tnach\tBedarf/P\tQ\t4.000", TREE, "PQ4", "4.000 is read as 4, with a decimal point"),
        ("from,to,speed/h,P,8", None, "hP8", "reading the length from column 3 ('speed')"),
        ("h P {'speed': 8}", None, "hP8", "column 3 ('speed')"),
        ("h P {'load': 1, 'via': 'x, y', 'length': np.float64(8.0)}", None, "hP8", "('length')"),
        ("h P {'length': 8, 'load': 1}/h Q {'load': 2, 'length': 6}", None, "hP8 hQ6", "column 3"),
        ("P;Q;4,000", TREE, "PQ4", "give --decimal point"),
        ("P,Q,4.000/Q,R,2.0", TREE, "PQ4 QR2", ""),
        (",P,Q,note/P,0,8,ok/Q,0,0,ok", TREE, "PQ8", "the columns that name no row are ignored"),
    ],
)
def test_it_is_read_rightly_and_says_how(text, tree, triples, note):
    found, notes = read(text, tree)
    assert found == triples
    assert note in notes
    assert bool(notes) == bool(note)


@pytest.mark.parametrize(
    ("text", "tree", "message"),
    [
        ("from,to,length,year/h,P,8 km,2001", None, "line 2: '8 km' is not a finite number"),
        ("from,to,price,seats/h,P,€8,40", None, "line 2: '€8' is not a finite number"),
        ("from,to,length,capacity/h,P,,40", None, "line 2: the edge 'h' - 'P' has no length"),
        ("h P {'length': 8}/h Q {'load': 6}", None, "line 2: the edge 'h' - 'Q' has no length"),
        ("from,to,year/h,P,2001", None, "has no length"),
        ("from,to,délka,rok/h,P,8 km,2001", None, "columns 3 and 4 all hold numbers; say which"),
        ("from,to,cost,distance/h,P,8,6", None, "could each hold the length; say which to read"),
        ("demand,from,to,value/1,P,Q,8/2,Q,R,6", TREE, "could each hold the requirement"),
        ("src_id,src_name,dst_id,dst_name,len/1,h,2,P,8", None, "could each hold the names"),
        ("from,to,demand/P,Q,8/Total,,8", TREE, "line 3: a name is missing; this looks like a row"),
        ("from,to,demand/P,Q,8/Sum,all,8", TREE, "line 3: this looks like a row of totals"),
        (",P,Q,Total/P,0,8,8/Q,8,0,8", TREE, "line 1: the column 'Total' holds totals"),
        (",P,Q,All/P,0,8,8/Q,8,0,8/All,8,8,16", None, "line 4: the row 'All' holds totals"),
        (",Q,R,S/P,3,x,7/Q,,7,8/R,,,7", None, "neither square nor a whole triangle"),
        ("P,Q,2.5", TREE, "line 1: 2.5 for 'P' - 'Q' must be a whole number; --round-up"),
    ],
)
def test_it_is_refused_with_its_cause(text, tree, message):
    with pytest.raises(InvalidInput) as refusal:
        read(text, tree)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        ",Q,R,S/P,3,6,7/Q,,7,8/R,,,7",
        "city,Q,R,S/P,3,6,7/Q,7,8/R,7",
        "Costs/,Q,R,S/P,3,6,7/Q,,7,8/R,,,7",
        ",P,Q,R/Q,3/R,6,7/S,7,8,7",
        "P/Q 3/R 6 7/S 7 8 7",
        "P 3 6 7/Q 7 8/R 7/S",
        "P,Q,R,S/3,6,7/7,8/7",
        "3 6 7/7 8/7",
        "3/6 7/7 8 7",
        "0/3 0/6 7 0/7 8 7 0",
        "0,3,6,7/0,7,8/0,7/0",
    ],
)
def test_bare_triangles(text):
    instance = texts.instance(text.replace("/", "\n"))
    d, (p, q, r, s) = reference.distances(instance), instance.terminals
    assert [d[p][q], d[p][r], d[p][s], d[q][r], d[q][s], d[r][s]] == [3, 6, 7, 7, 8, 7]
    assert "".join(instance.terminals) in ("PQRS", "1234")


def test_what_numpy_writes():
    text = io.StringIO()
    np.savetxt(text, [[0, 5, 0], [0, 0, 6], [0, 0, 0]], header="R P Q")
    assert read(text.getvalue(), TREE)[0] == "RP5 PQ6"


DECOYS = {
    "id": lambda i, random: i + 1,
    "demand_id": lambda i, random: i + 1,
    "": lambda i, random: i,
    "k": lambda i, random: i + 1,
    "year": lambda i, random: random.randint(1990, 2030),
    "start_year": lambda i, random: random.randint(1990, 2030),
    "load": lambda i, random: random.randint(1, 4),
    "node_count": lambda i, random: random.randint(1, 4),
    "via": lambda i, random: random.choice("1234PQRS"),
    "note": lambda i, random: random.choice(["", "ok", "check 2"]),
    "value": lambda i, random: random.randint(1, 9),
}


@settings(max_examples=5 * settings().max_examples)
@given(st.randoms(use_true_random=True), st.booleans())
def test_extra_reordered_and_decoy_columns_give_the_right_result_or_a_refusal(random, edges):
    tree = random.choice([TREE, NUMBERED])
    names = random.sample(tree.terminals, 4)
    rows = [(names[random.randrange(i)], names[i], random.randint(1, 9)) for i in (1, 2, 3)]
    ends = random.choice([("source", "target"), ("From", "To"), ("node 1", "node 2"), ("u", "v")])
    value = random.choice(["length", "cost (EUR)"] if edges else ["requirement", "Demands"])
    damage = random.choice(["{}"] * 4 + ["{} km", "${}", ""])
    table = {ends[0]: [r[0] for r in rows], ends[1]: [r[1] for r in rows]}
    table[value] = [damage.format(r[2]) for r in rows]
    for decoy in random.sample(list(DECOYS), random.randint(0, 3)):
        table[decoy] = [DECOYS[decoy](i, random) for i in range(3)]
    order, text = random.sample(list(table), len(table)), io.StringIO()
    text.write(random.choice(["", "", "# ", "Plan for 2026\n"]))
    writer = csv.writer(text, delimiter=random.choice(",;\t|"), lineterminator="\n")
    writer.writerows([order, *zip(*(table[key] for key in order), strict=True)])
    note(text.getvalue())
    try:
        found, notes = read(text.getvalue(), None if edges else tree)
    except InvalidInput:
        assert damage != "{}" or table[order[0]] == ["1", "2", "3"]
    else:
        assert damage == "{}"
        assert [{*t[:2], t[2] + "!"} for t in found.split()] == [
            {u, v, f"{n}!"} for u, v, n in rows
        ]
        assert ("reading names from" in notes) == (len(table) > 3)


@pytest.mark.parametrize("columns", ["from,to,b", "FROM,TO,4", "1,2,4"])
def test_the_user_can_choose(columns):
    assert read("from,to,a,b/h,P,1,8", columns=columns) == ("hP8", "")


def test_two_columns_give_every_edge_the_default_length():
    assert read("from,to,speed,load/h,P,9,8", columns="from,to", default_length=1) == ("hP1", "")


@pytest.mark.parametrize("columns", ["1,2,4", "a,b,evening"])
def test_columns_are_for_the_table_that_needs_them(cli, here, columns):
    (here / "tree.csv").write_text("from,to,length,year\nh,P,1,2001\nh,Q,2,2002")
    (here / "pairs.csv").write_text("a,b,morning,evening\nP,Q,2,4.5")
    line = "solve tree.csv --requirements pairs.csv --json --round-up"
    assert "--columns" in cli(line).err
    done = cli(f"{line} --columns {columns}")
    assert done.json["cost"] == 15
    assert "1 of 1 requirements are rounded up" in done.err
    with warnings.catch_warnings(action="ignore"):
        options = {"requirements": "pairs.csv", "columns": columns.split(","), "round_up": True}
        assert insp.read_instance("tree.csv", **options).requirements == (("P", "Q", 5),)


@pytest.mark.parametrize(
    ("columns", "message"),
    [("a,b,c", "fits no table"), ("1,2", "three"), ("from,to,lenght", "did you mean 'length'?")],
)
def test_columns_that_fit_nothing_are_refused(cli, here, columns, message):
    (here / "tree.csv").write_text("from,to,length\nh,P,1\nh,Q,2")
    done = cli(f"solve tree.csv --requirement 2 --columns {columns}")
    assert done.code == 2
    assert message in done.err


@pytest.mark.parametrize(
    ("text", "tree", "message"),
    [
        ("from,to,distance/P,Q,1700", TREE, "the requirement of 'P' - 'Q' is missing"),
        ("from,to,demand/h,P,3/h,Q,4", None, "has no length"),
    ],
)
def test_a_column_named_for_another_quantity_is_not_taken(text, tree, message):
    with pytest.raises(InvalidInput, match=message):
        read(text, tree)


def test_round_up_applies_to_an_instance_too():
    text = '{"tree": [["a", "b", 1]], "requirements": [["a", "b", 0.25]]}'
    instance = texts.instance(text, round_up=True)
    assert instance == Instance([("a", "b", 1)], None, [("a", "b", 1)])


def test_a_wide_table_gets_a_short_message():
    """It is as wide as is allowed, so work for each pair of columns would take minutes."""
    with pytest.raises(InvalidInput, match="and 9,994 more all hold numbers") as refusal:
        read(f"P,Q{',1' * 9998}/" * 3)
    assert len(str(refusal.value)) < 200
