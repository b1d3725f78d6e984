"""--existing-links: a count that is misread makes a wrong problem "certified optimal"."""

import pytest

import insp
from certify import Instance, InvalidInput
from tests.insp.formats import texts

STAR = Instance([("h", name, 1) for name in "PQR"], None, [("P", "Q", 3), ("Q", "R", 3)])


def read(text, columns=None):
    """The links as text, and the notes."""
    notes = []
    links = texts.existing(text.replace("/", "\n"), STAR, notes, columns=columns).existing
    return " ".join(f"{u}{v}{n}" for u, v, n in links), " | ".join(notes)


@pytest.mark.parametrize(
    ("text", "links", "note"),
    [
        ("P,Q,2/Q,R,5", "PQ2 QR5", ""),
        ("P,Q/Q,R/P,Q", "PQ1 QR1 PQ1", ""),
        ("from,to,links/P,Q,2", "PQ2", ""),
        ("from,to,links", "", ""),
        (",P,Q,R/P,0,2,0/Q,2,0,1/R,0,1,0", "PQ2 QR1", ""),
        (",P,Q/P,1,2/Q,2,0", "PQ2", "line 2: the diagonal is skipped"),
        ('{"links": [["P", "R", 4]]}', "PR4", ""),
        ("from,to,length/P,Q,10/Q,R,11", "PQ1 QR1", "no count"),
        ("site A,site B,km/P,Q,10/Q,R,11", "PQ1 QR1", "no count"),
        ("from,to,latency_ms/P,Q,10", "PQ1", "no count"),
        ("from,to,demand,lit/P,Q,9,2", "PQ2", "column 4 ('lit')"),
        ("from,to,built/P,Q,1999", "PQ1999", "--columns A,B reads one link a row"),
        ("P,Q,1/Q,P,1", "PQ1 QP1", "both directions add up"),
    ],
)
def test_it_is_read_rightly_and_says_how(text, links, note):
    found, notes = read(text)
    assert found == links
    assert note in notes
    assert bool(notes) == bool(note)


def test_two_columns_mean_one_link_a_row():
    assert read("from,to,built/P,Q,1999", "from,to") == ("PQ1", "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((P:4,Q:5):2,(R:3,S:3):1);", "no row holds two names"),
        ("P,Q,1/P,S,2", "line 2: 'S' is not a terminal"),
        ("P,Q,1/Q,R,0.5", "line 2: .* whole number"),
        ("from,to,links/P,Q,1/Q,R,", "line 3: the count of 'Q' - 'R' is missing"),
        (",P,Q,R/P,0,2,0/Q,1,0,1/R,0,1,0", "2 one way and 1 the other"),
    ],
)
def test_it_is_refused_with_its_cause(text, message):
    with pytest.raises(InvalidInput, match=message):
        read(text)


def test_one_command_says_what_must_be_added(cli, here):
    (here / "star.newick").write_text("(P:1,Q:2,R:4);")
    (here / "links.csv").write_text("P,Q,2\nQ,R,1")
    done = cli("solve star.newick --requirement 2 --existing-links links.csv --explain -o new.json")
    instance = insp.read_instance("star.newick", requirement=2, existing_links="links.csv")
    assert insp.read_realization("new.json", instance).cost == 5
    totals = [" ".join(line.split()) for line in (done.out + done.err).splitlines()]
    assert "shortfall, length x (R - existing) 4" in totals
    assert "parity and other cuts 1" in totals


def test_one_file_can_hold_requirements_and_links(cli, here):
    (here / "star.newick").write_text("(P:1,Q:2);")
    (here / "both.csv").write_text("from,to,peak,lit\nP,Q,7,2")
    line = "solve star.newick --requirements both.csv --existing-links both.csv --json"
    assert cli(f"{line} --columns from,to,peak --columns 1,2,4").json["cost"] == 15
    assert "once for each table" in cli(f"{line} --columns from,to,lit").err
    assert "given 3 times" in cli(line + " --columns 1,2,3" * 3).err


def test_a_second_file_may_have_the_other_unicode_form():
    tree = texts.instance("(Z\u00fcrich:1,b:2);")
    rows = '[["Zu\u0308rich", "b", 2]]'
    expected = (("Z\u00fcrich", "b", 2),)
    assert texts.requirements(rows, tree).requirements == expected
    assert texts.existing(rows, tree).existing == expected
