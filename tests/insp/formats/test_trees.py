from decimal import Decimal
from fractions import Fraction

import dendropy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import strategies
from certify import InvalidInput
from certify.arithmetic import show
from tests import reference
from tests.insp.formats import texts

PLAIN = "((a:1,b:2):0.5,c:3);"
NEXUS = """#NEXUS [a ; comment]
begin taxa; taxlabels a b 'c;d'; end;
BEGIN TREES;
  Translate 1 a, 2 b [why], 3 'c;d';
  tree * first [&lnP=-1] = [&R] ((1[&r={1,2}]:1,2:2):0.5,3:3);
  TREE 'the second'=(1:7,3:8);
END;"""


def read(text, **options):
    return texts.instance(text, **options)


def metric(instance):
    d = reference.distances(instance)
    return {(u, v): d[u][v] for u in instance.terminals for v in instance.terminals}


@pytest.mark.parametrize(
    "text",
    [
        "[&R] ((a:1,b:2)95:5e-1,c:3.0)95:0.7;",
        "((a[&&NHX:S=x]:1,b:2[&&NHX:E=1.1]):[&rate=1,2]0.5,c:3)[outer [inner]];\n",
        "(\n ('a' : 1 ,\n \"b\":2\n ) 89/45 :0.\n5, c:3\n)",
        "2\n((a:1,b:2):0.5,c:3);\n(x:1,y:1);",
        "(((a:1,b:2):0.25):0.25,c:3):-1;",
    ],
)
def test_every_dialect_gives_the_same_tree(text):
    assert metric(read(text)) == metric(read(PLAIN))


def test_labels_stay_as_written():
    text = "(A_b:1,'O''Hara; (x)':1,5'_end:1,3'_end:1,two words:1,Gin\nkgo:1,007:1,node1:1,:1);"
    names = ["A_b", "O'Hara; (x)", "5'_end", "3'_end", "two words", "Ginkgo", "007", "node1"]
    assert read(text).terminals == (*names, "node_9")


def test_an_inner_label_names_a_node_only_if_it_is_unique():
    nodes = {u for u, _, _ in read("((a:1,b:1)a:1,(c:1,d:1)clade:1,(e:1,f:1)9:1)9;").tree}
    assert len(nodes) == 4
    assert nodes & {"a", "9", "clade"} == {"clade"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a:1,\nb);", "line 2, column 1: the edge above 'b' has no length; --default-length"),
        ("(a:1,b:-2);", "the edge above 'b' has the negative length -2; --clamp-negative"),
        ("(a:1,a:2);", "column 6: duplicate leaf name 'a', first used at line 1, column 2"),
        ("((a:1,b:2):1;", "'(' still open"),
        ("(a:1,b:2));", "unexpected ')'"),
        ("(a:1,b:2)(c:1);", "unexpected '('"),
        ("(a:1:2,b:2);", "unexpected ':'"),
        ("(a:1 2,b:2);", "'1 2' is not a finite number"),
        ("(a:1,'b:2);", "quote is never closed"),
        ("(a:1[x,b:2);", "comment is never closed"),
        ("(a:1e999999999,b:1);", "past the limit"),
        ("#NEXUS\nbegin data; end;", "there is no tree"),
    ],
)
def test_a_refusal_gives_place_and_cause(text, message):
    with pytest.raises(InvalidInput) as refusal:
        read(text)
    assert message in str(refusal.value)


def test_options_mend_lengths():
    tree = read("(a,b:-2,c:1);", default_length=Fraction(1, 2), clamp_negative=True).tree
    assert [length for _, _, length in tree] == [0.5, 0, 1]


def test_nexus_translates_and_lets_the_user_choose():
    notes = []
    assert metric(read(NEXUS, notes=notes))["a", "c;d"] == 4.5
    assert notes == ["using the first of 2 trees; --tree N chooses another"]
    assert read(NEXUS, tree=2) == read(NEXUS, tree="the second") == read("(a:7,'c;d':8);")
    assert read(NEXUS.replace("Translate", "Ignored")) == read(NEXUS)
    with pytest.raises(InvalidInput, match="the trees are 1 to 2"):
        read(NEXUS, tree=3)


def test_a_caterpillar_100000_deep():
    size = 100_000
    text = "(" * size + "x:1" + "".join(f",t{i}:1):1" for i in range(size)) + ";"
    assert len(read(text).terminals) == size + 1


@given(strategies.instances(lengths="decimal"), st.text("ab_'(),:;[] é", min_size=1, max_size=5))
def test_newick_round_trips_and_agrees_with_dendropy(instance, suffix):
    graph = instance.to_networkx()

    def write(node, above):
        parts = [
            f"{write(v, node)}:{show(e['length'])}" for v, e in graph[node].items() if v != above
        ]
        return (
            f"({','.join(parts)})" if parts else "'" + f"{node}{suffix}.".replace("'", "''") + "'"
        )

    text = write(instance.terminals[0], None) + ";"
    ours, d = metric(read(text)), reference.distances(instance)
    assert all(n == d[u[: -len(suffix) - 1]][v[: -len(suffix) - 1]] for (u, v), n in ours.items())
    theirs = dendropy.Tree.get(
        data=text, schema="newick", preserve_underscores=True, edge_length_type=Decimal
    )
    leaves = {leaf.taxon.label: leaf.edge.length for leaf in theirs.leaf_node_iter()}
    assert leaves == {v: n for _, v, n in read(text).tree if (v, v) in ours}


def test_nexus_trees_follow_their_link_to_a_block_of_taxa():
    taxa = "BEGIN TAXA; TITLE {}; TAXLABELS {}; END;"
    text = "#NEXUS " + taxa.format("T1", "A B") + taxa.format("T2", "X Y")
    assert read(text + "BEGIN TREES; LINK Taxa = T1; TREE t = (1:1,2:2);").terminals == ("A", "B")
