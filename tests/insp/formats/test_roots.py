"""The mark of a root is no terminal, and a real node is no mark."""

import random

import pytest

from certify import InvalidInput
from tests.insp.formats import texts

MARKS = ["", "NA", "N/A", "NULL", "None", "nan", "<NA>", "\\N", "-", "-1", "-1.0", "0", "0.0", "1"]


def read(text, **given):
    """The terminals as text, and the notes."""
    notes = []
    terminals = texts.instance(text.replace("|", "\n"), notes, default_length=1, **given).terminals
    return "".join(sorted(terminals)), " ".join(notes)


@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize(
    "table",
    [
        "id,parent,length|1,{},|2,1,8|3,1,6",
        "parent;child;length|1;2;8|1;3;6|{};1;0",
        "name,parent_id|1,{}|2,1|3,1",
    ],
)
def test_the_root_may_be_marked_in_any_usual_way(table, mark):
    assert read(table.format(mark))[0] == "23"


@pytest.mark.parametrize(
    ("text", "terminals", "note"),
    [
        ("r,NULL,0|a,r,8|b,r,6", "ab", "line 1 is skipped as the root"),
        ("node,parent,length|r,0,0|a,r,8|b,r,6", "ab", "if '0' is a node, give --root-parent node"),
        ("id,parent,length|r,NA,5|a,r,8|b,r,6", "ab", "its length 5 is not used"),
        ("parent,child,length|0,x,3|x,a,4|x,b,5", "0ab", "'0' is read as a node"),
        ("source,target,length|NA,x,3|x,a,4|x,b,5", "NAab", ""),
        ("source,target,length|NA,x,0|x,a,4|x,b,5", "NAab", "'NA' is read as a node"),
        ("weight,target,source|97,na,none|9,4,none", "4na", ""),
        ("id,parent,length|1,,|2,1.0,2.0|3,2.0,3.0", "13", "line 2 is skipped as the root"),
        ("id,parent,length|0,-1,0|1,0,8|2,1,6", "02", "line 2 is skipped as the root"),
        ("parent,child,length|0,1,8|1,2,6", "02", "'0' is read as a node"),
        ("from,to,length|NA,a,8|NA,b,6", "ab", ""),
        ("0 1 8|1 2 6", "02", ""),
    ],
)
def test_it_is_read_rightly_and_says_how(text, terminals, note):
    found, notes = read(text)
    assert found == terminals
    assert note in notes
    assert bool(notes) == bool(note)


@pytest.mark.parametrize(
    ("text", "parent"),
    [
        ("id,parent,length|1,0,5|2,1,8|3,1,6", "0"),
        ("id,parent,length|1,ROOT,0|2,1,8|3,1,6", "ROOT"),
        ("child,parent,length|1,x,|2,1,8|3,1,6", "x"),
        ("id,up,length|1,NA,5|2,1,8|3,1,6", "NA"),
    ],
)
def test_a_doubtful_parent_is_a_node_until_the_user_says_otherwise(text, parent):
    terminals, note = read(text)
    assert terminals == "".join(sorted(["2", "3", parent]))
    assert f"line 2: '{parent}' is read as a node" in note
    assert read(text, root_parent="mark")[0] == "23"
    assert read(text, root_parent="node") == (terminals, "")


def test_a_row_that_is_neither_an_edge_nor_a_clear_root_names_both_remedies():
    with pytest.raises(InvalidInput, match=r"line 2: .*--default-length.*--root-parent mark"):
        texts.instance("id,parent,length\n1,ROOT,\n2,1,8\n3,1,6")


@pytest.mark.parametrize("mark", ["", "NULL"])
def test_a_mark_does_not_join_two_trees(mark):
    with pytest.raises(InvalidInput, match="line 3: a second root"):
        read(f"id,parent,length|r,{mark},0|s,{mark},0|a,r,8|b,s,6")


ODD_NAMES = ["0", "NA", "-1", "root", "None", "null", "nan", "N/A", "-2", "top"]
EDGE_HEADINGS = [None, "source target", "from to", "u v", "a b", "parent child", "up id"]


def random_edges(dice, odd_names):
    """Return the edges of a tree as (parent, child, length), with an odd name often at the top."""
    size = dice.randint(4, 8)
    prefix = dice.choice(["s", ""])
    names = [f"{prefix}{i + 1}" for i in range(size)]
    for name in odd_names:
        names[dice.choice([0, dice.randrange(size)])] = name
    return [(dice.choice(names[:i]), names[i], dice.randint(1, 99)) for i in range(1, size)]


def written(dice, heading, rows):
    """Return a table with the rows and the columns in any order."""
    rows = dice.sample(rows, len(rows))
    orders = [(0, 1, 2), (1, 0, 2)]
    if heading:
        rows.insert(0, [*heading.split(), "length"])
        orders += [(2, 0, 1), (2, 1, 0), (0, 2, 1), (1, 2, 0)]
    order = dice.choice(orders)
    delimiter = dice.choice(",;\t")
    return "\n".join(delimiter.join(str(row[column]) for column in order) for row in rows)


def undirected(edges):
    return sorted((*sorted(edge[:2]), edge[2]) for edge in edges)


def test_generated_edge_tables_keep_every_edge_whatever_their_sites_are_called():
    dice = random.Random(1)
    for _ in range(600):
        edges = random_edges(dice, dice.sample(ODD_NAMES, dice.randint(1, 2)))
        text = written(dice, dice.choice(EDGE_HEADINGS), edges)
        instance = texts.instance(text)
        assert undirected(instance.tree) == undirected(edges), text


def test_generated_tables_of_parents_lose_only_the_mark_of_their_root():
    dice = random.Random(2)
    for _ in range(300):
        edges = random_edges(dice, [])
        mark = dice.choice(["", "NA", "NULL", "None", "nan", "-1", "0", "\\N"])
        root = (mark, edges[0][0], dice.choice(["", 0, "NA"]))
        heading = dice.choice(["parent id", "parent_id name", "parent node", "parent child"])
        text = written(dice, heading, [root, *edges])
        instance = texts.instance(text)
        assert undirected(instance.tree) == undirected(edges), text


def test_an_edge_table_that_is_nearly_square_is_no_broken_matrix():
    text = "site_a,site_b,length|N/A,2,|2,3,5.5|2,4,2.5|2,5,59|N/A,6,66"
    assert read(text) == ("3456", "")
