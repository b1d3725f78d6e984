"""All of the input is used, or a note names what was not."""

import pytest

import insp
from certify import InvalidInput
from insp.cli import main

STAR = "(a:1,b:2,c:3);"
NATIVE = """NODES (
  A ( 0 0 )
  B ( 1 0 )
)
LINKS (
  L1 ( A B ) 0 0 0 0 ( 1 500 )
)
DEMANDS (
  D1 ( A B ) 1 2 3
)
ADMISSIBLE_PATHS (
)
"""
XML = """<network><nodes><node id="A"/><node id="B"/></nodes>
<links><link id="L"><source>A</source><target>B</target></link></links>
<demands><demand><source>A</source><target>B</target><demandValue>2</demandValue>
<admissiblePaths><admissiblePath/></admissiblePaths></demand></demands></network>"""
GML = 'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 length 3 ]]'


@pytest.fixture
def notes(tmp_path, monkeypatch, capsys):
    """Return a function that converts a text with some flags, and returns the notes."""
    monkeypatch.chdir(tmp_path)

    def convert(text, flags="--requirement 2", other=""):
        (tmp_path / "in").write_bytes(text.encode("cp1252"))
        (tmp_path / "other").write_text(other)
        assert main(["convert", "in", *flags.split()]) == 0
        return capsys.readouterr().err

    return convert


@pytest.mark.parametrize(
    ("text", "restriction"), [(NATIVE, "limits on the length of paths"), (XML, "admissible paths")]
)
def test_the_links_of_sndlib_are_named(notes, text, restriction):
    alone = notes(text, "")
    assert "links (1), with their capacities and costs, are not used; any two nodes" in alone
    assert f"its {restriction} are not used" in alone
    assert "other: its links (1)" in notes("(A:1,B:1);", "--requirements other", text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("((a:1,b:1)hub:2,c:3,d:1);", "no link ends at 'hub';"),
        ("u,v,length\nhub,a,1\nhub,b,2", "no link ends at 'hub';"),
        ('{"tree": [["hub", "a", 1], ["hub", "b", 1]]}', "no link ends at 'hub';"),
        ("a b 1\nb c 1\nc d 1\nd e 1\ne f 1\nf g 1", "at 'b', 'c', 'd' and 2 more"),
        ("(a:1,b:2):7;", "the length 7 above the root is not used"),
        ("u,v,length\na,b,3,5", "line 2: 3,5 is read as 3, without the digits after the comma"),
        ("u,v,length,year\na,b,3,2020", "nothing from column 4 ('year')"),
        ("#NEXUS begin data; end; begin trees; tree t = (a:1,b:1); end;", "not read: DATA"),
    ],
)
def test_what_is_left_out_is_named(notes, text, note):
    assert note in notes(text)


@pytest.mark.parametrize(
    "text",
    [
        "((a:1,b:1)95:2,c:3,d:1):0;",
        '{"tree": [["hub", "a", 1], ["hub", "b", 1]], "terminals": ["a", "b"]}',
        ",a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0",
        'u,v,length\na,b,"3,5"',
    ],
)
def test_a_file_that_is_used_whole_gets_no_note(notes, text):
    assert notes(text) == ""


def test_an_inner_node_that_a_requirement_names_is_a_terminal(notes):
    assert notes("(a:1,b:1)hub;", "--requirements other", "a,hub,2") == ""


@pytest.mark.parametrize(
    ("flag", "other", "note"),
    [
        ("--requirements", "a,b,2\nc,c,4", "line 2: a requirement of a node with itself"),
        ("--requirements", '{"requirements": [], "existing": [["a", "b", 1]]}', "read: 'existing'"),
        ("--existing-links", '{"links": [], "requirements": [["a", "b", 1]]}', "'requirements'"),
    ],
)
def test_what_a_second_file_leaves_out_is_named(notes, flag, other, note):
    assert note in notes(STAR, f"{flag} other", other)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("(a:1,5,b:2);", "a decimal needs a point"), ("a,b,1\nb,c,2\nc,d,3,5", "decimal comma")],
)
def test_a_refusal_names_the_decimal_comma(tmp_path, text, cause):
    (tmp_path / "in").write_text(text)
    with pytest.raises(InvalidInput, match=cause):
        insp.read_instance(tmp_path / "in", requirement=2)


@pytest.mark.parametrize(
    ("flag", "text_that_needs_it"),
    [
        ("--tree 2", STAR + STAR),
        ("--clamp-negative", "(a:-1,b:2);"),
        ("--default-length 0", "(a,b);"),
        ("--tolerance 1", ",a,b,c\na,0,1,3\nb,1,0,1\nc,3,1,0"),
        ("--matrix-tolerance 1", ",a,b\na,0,1\nb,2,0"),
        ("--round-up", '{"tree": [["a", "b", 1]], "requirements": [["a", "b", 1.5]]}'),
        ("--root-parent mark", "id,parent,length\nr,top,0\na,r,1"),
        ("--encoding cp1252", "(é:1,b:2);"),
        ("--decimal comma", "a;b;1,500"),
        ("--node-names label", GML),
    ],
)
def test_a_flag_is_named_just_if_it_has_no_effect(notes, flag, text_that_needs_it):
    assert notes("a,b,3", flag) == f"note: {flag.split()[0]} has no effect on in\n"
    assert "no effect" not in notes(text_that_needs_it, flag)


def test_a_flag_may_be_meant_for_the_answer_alone(notes):
    assert "no effect" not in notes(STAR, "--answer other --decimal comma", "a;b;1,5")
    assert "no effect on in or other" in notes(STAR, "--answer other --decimal comma", "a;b;1")


def test_python_warns_of_a_keyword_without_effect(tmp_path):
    (tmp_path / "in").write_text(STAR)
    with pytest.warns(UserWarning, match="--tolerance has no effect"):
        insp.read_instance(tmp_path / "in", requirement=2, tolerance=1)
