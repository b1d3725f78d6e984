"""Whatever a file holds, a reader returns a result or raises InvalidInput."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import insp
from certify import Instance, InvalidInput, Realization
from insp.formats import answers, dimacs, files, jsonio, limits
from tests.insp.formats import test_graphs, test_milp, test_tables, test_trees, texts
from tests.reference import STAR, STAR_OPTIMUM

SAMPLES = {
    "instance": jsonio.write(STAR),
    "realization": jsonio.write(Realization(STAR_OPTIMUM, 11)),
    "text instance": dimacs.write_instance(STAR),
    "text answer": "c hi\nl 1 2 3\ns 9.0\n",
    "newick": "[x](('a b':1,b:2e0)9:0.5,c:3);(a,b);",
    "nexus": test_trees.NEXUS,
    "pairs": 'sep=;\n;u;v;r\n0;a;"b";3,0\n1;b;c;2\n',
    "matrix": ",a,b,c\na,0,3,4.5\nb,3,0,5.5\nc,4.5,5.5,0",
    "phylip": "3\na 0 3 4.5\nb 3 0 5.5\nc 4.5 5.5 0",
    "sndlib": test_tables.NATIVE,
    "sndlib xml": test_tables.XML,
    "highs": "Model status\nOptimal\n\n# Columns 1\ny_1_2 2\n# Rows 0\n",
    "highs table": "Columns\n Index Lower Upper Primal Name\n 0 0 inf 2 Integer y_1_2\nRows\n",
    "glpk": "c Status: INTEGER OPTIMAL\nc\ns mip 10 15 o 11\nj 1 2\nj 2 1\ne o f\n",
    "glpk report": "Problem: m\nRows: 1\nStatus: X\n No. Column name\n---\n 1 y_1_2 * 2 0\n\n",
    "lp_solve": "\nValue of objective function: 3\n\nActual values of the variables:\ny_1_2 2\n",
    "old highs": "15 10 : Number of columns and rows\nT Primal solution\nColumns\n2 \nRows\n",
    "triangle": ",b,c\na,3,4\nb,,5",
    "parents": "# id parent length\n0 -1 0\n1 0 2\n2 0 3",
    **{kind: write(test_graphs.graph()) for kind, write in test_graphs.WRITERS.items()},
    **test_milp.SOLUTIONS,
}
PIECES = st.sampled_from(
    [*"()[]{}<>,;:'\"\n\t #=/.-+0a²٣\\", "", "1e999999999", "null", "9" * 5000, "\ud800", "[]"]
)


def read_every_way(text):
    for read in (
        lambda: texts.instance(text),
        lambda: texts.requirements(text, Instance(STAR.tree)),
        lambda: texts.answer(text, STAR),
        lambda: answers.parse_output(text, STAR).realization,
        lambda: jsonio.find_realization(text),
        lambda: dimacs.read_realization(text, STAR),
    ):
        with suppress(InvalidInput):
            assert isinstance(read(), Instance | Realization)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=settings().max_examples // 2)
@given(st.randoms(use_true_random=True), st.lists(PIECES, min_size=1, max_size=6))
def test_damaged_files(name, random, pieces):
    text = SAMPLES[name]
    for piece in pieces:
        at = random.randint(0, len(text))
        text = text[:at] + piece + text[at + random.choice([0, 1, 1, 3, 12]) :]
        read_every_way(text)


@settings(max_examples=settings().max_examples * 5)
@given(st.lists(PIECES, max_size=25).map("".join) | st.text())
def test_any_text(text):
    read_every_way(text)


@given(st.binary(), st.sampled_from([None, "utf-16", "cp932", "hex", "nonsense"]))
def test_any_bytes(data, encoding):
    with suppress(InvalidInput):
        assert "\r" not in files.decode(data, encoding, lambda note: None)


PRIMES = [n for n in range(2, 6000) if all(n % d for d in range(2, int(n**0.5) + 1))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"tree": ' + "[" * 200_000, "nested too deeply"),
        ('{"tree": [["a", "b", 1e999999999]]}', "2,000 digits"),
        ('{"tree": [["a", "b", 1e-99999999999999999999999]]}', "2,000 digits"),
        ('{"tree": [["a", "b", ' + "9" * 10**6 + "]]}", "2,000 digits"),
        ("".join(f"x,t{p},1/{p}\n" for p in PRIMES), "common denominator"),
        ('<!DOCTYPE n [<!ENTITY a "aa">]><network>&a;</network>', "DOCTYPE"),
        ("<network>" + "<a>" * 1000, "100 levels"),
        ("p insp 99999999999 1 0 0\n", "nodes, which is the limit"),
        ("(" * (limits.MAX_NODES + 1), "nodes, which is the limit"),
        ('{"tree": [' + "0," * limits.MAX_VALUES, "values, which is the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_past_a_limit_the_file_is_refused(text, message):
    with pytest.raises(InvalidInput, match=message):
        texts.instance(text)


def test_an_endless_file_is_refused():
    with pytest.raises(InvalidInput, match="larger than 128 MB"):
        insp.read_instance("/dev/zero")
