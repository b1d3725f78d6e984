import re
from fractions import Fraction
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strategies
from certify import InvalidInput
from certify.arithmetic import show
from tests import reference
from tests.insp.formats import texts

COSTS = {("a", "b"): 3, ("a", "c"): 4.5, ("b", "c"): 5.5}


def read(text, **options):
    return texts.instance(text, **options)


def as_csv(names, cost):
    rows = [[u, *(cost(u, v) for v in names)] for u in names]
    return "\n".join(",".join(row) for row in [["", *names], *rows])


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,3,4.5\nb,3,0,5.5\nc,4.5,5.5,0",
        "Costs in 2026\n\nfrom/to;a;b;c\na;0;3;4,5\nb;3;0;5,5\nc;4,5;5,5;0\n;;;",
        '"a" "b" "c"\n"a" 0 3 4.5\n"b" 3 0 5.5\n"c" 4.5 5.5 0',
        "a,b,c\n0,3,4.5\n3,0,5.5\n4.5,5.5,0",
        ",a,b,c\n0,0,3,4.5\n1,3,0,5.5\n2,4.5,5.5,0",
        "a\t0\t3\t4.5\nb\t3\t0\t5.5\nc\t4.5\t5.5\t0",
        ",a,b,c\na,-,,\nb,3,-,\nc,4.5,5.5,-",
        ",a,b,c\na,NA,3,4.5\nb,NA,NA,5.5\nc,NA,NA,NA",
        ",a,b,c\na,0,3,4.5\nb,0,0,5.5\nc,0,0,0",
        "C,B,A,\n4.5,3,0,a\n5.5,0,3,b\n0,5.5,4.5,c",
        ",a,b,c,note\na,0,3,4.5,ok\nb,3,0,5.5,ok\nc,4.5,5.5,0,ok",
        "  3\na 0 3 4.5\nb 3 0\n  5.5\nc 4.5 5.5 0\n",
        "3\na\nb 3\nc 4.5\t5.5",
        "3\na 0\nb 3 0\nc 4.5 5.5 0",
        "3\na 3 4.5\nb 5.5\nc",
    ],
)
def test_every_way_to_save_a_matrix(text):
    d = reference.distances(read(text))
    assert {(u, v): d[u][v] for u, v in COSTS} == COSTS


def test_strict_phylip_names_may_hold_spaces_and_touch_the_numbers():
    instance = read("3\nHomo sapie0 3 4.5\nSeq 1     3 0 5.5\nlongername4.5 5.5 0")
    assert instance.terminals == ("Homo sapie", "Seq 1", "longername")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,0,1\nb,2,0", "line 3: the cost between 'b' and 'a' is 2 one way and 1 the other"),
        (",a,b\na,1,1\nb,1,0", "line 2: the cost from 'a' to itself is not 0"),
        (",a,b\na,0,-1\nb,-1,0", "negative"),
        (",a,b,c\na,0,1,\nb,1,0,1\nc,,1,0", "'c' and 'a' is missing"),
        (",a,b,c\na,0,1,9\nb,1,0,1\nc,9,1,0", "d('a', 'c') = 9, but the detour"),
        (",a,b,x\na,0,1,1\nb,1,0,1\nc,1,1,0", "the rows have 'c' where the columns have 'x'"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\nTotal,2,2,2", "line 5: the row 'Total' holds totals"),
        ("3\na 0 1 1\nb 1 0 1", "line 3: the file ends before 3 rows"),
        ("2\na 0 1\nb 1 0\n2\na 0 1", "more follows the 2 rows"),
        ("999999999\na", "limit"),
    ],
)
def test_a_refusal_gives_place_and_cause(text, message):
    with pytest.raises(InvalidInput) as refusal:
        read(text)
    assert message in str(refusal.value)


@given(strategies.instances(lengths="fraction"), st.booleans())
def test_a_tree_metric_is_rebuilt_exactly(instance, phylip):
    d, names = reference.distances(instance), instance.terminals
    text = as_csv(names, lambda u, v: show(d[u][v]))
    if phylip:
        text = f"{len(names)}\n" + text.partition("\n")[2].replace(",", " ")
    rebuilt = reference.distances(read(text))
    assert all(rebuilt[u][v] == d[u][v] for u, v in combinations(names, 2))


@settings(max_examples=400)
@given(st.lists(st.integers(0, 4), min_size=10, max_size=10))
def test_it_refuses_exactly_what_breaks_the_four_point_condition_and_proves_it(values):
    d = dict.fromkeys(zip("abcde", "abcde", strict=True), 0)
    for (u, v), value in zip(combinations("abcde", 2), values, strict=True):
        d[u, v] = d[v, u] = value
    text = as_csv("abcde", lambda u, v: str(d[u, v]))
    if all(
        d[a, b] + d[c, e] <= max(d[a, c] + d[b, e], d[a, e] + d[b, c])
        for a, b, c in permutations("abcde", 3)
        for e in "abcde"
    ):
        rebuilt = reference.distances(read(text))
        assert all(rebuilt[u][v] == d[u, v] for u, v in d)
        return
    with pytest.raises(InvalidInput, match="not a tree metric") as refusal:
        read(text)
    sums = re.findall(r"((?:d\('.', '.'\)(?: \+ )?)+) = (\d+)", str(refusal.value))
    totals = [sum(d[pair] for pair in re.findall(r"'(.)', '(.)'", terms)) for terms, _ in sums]
    assert totals == [int(total) for _, total in sums]
    assert totals[0] > max(totals[1:])


def test_float_noise_gets_a_tolerance_that_works():
    arm = {"a": 0.1, "b": 0.2, "c": 0.7, "d": 0.4, "e": 1.3}
    text = as_csv("abcde", lambda u, v: repr(0.0 if u == v else arm[u] + arm[v]))
    with pytest.raises(InvalidInput, match="--tolerance") as refusal:
        read(text)
    tolerance = Fraction(re.search(r"--tolerance (\S+)", str(refusal.value))[1])
    d = reference.distances(read(text, tolerance=tolerance))
    assert tolerance < 1e-14
    for u, v in combinations(arm, 2):
        assert abs(d[u][v] - Fraction(repr(arm[u] + arm[v]))) <= tolerance
