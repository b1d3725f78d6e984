"""A misspelt keyword or value of a reader is a ValueError that lists the choices."""

import warnings
from dataclasses import fields

import pytest

import insp
from insp.formats.options import FLAGS, ReadOptions
from tests.reference import STAR


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"decimal": ","}, "decimal is ','; it takes 'point' or 'comma'"),
        ({"root_parent": "marks"}, "it takes 'mark' or 'node'"),
        ({"round_up": "no"}, "round_up is 'no'; it takes True or False"),
        ({"default_length": -1}, "default_length is -1; it must not be negative"),
        ({"tolerance": "small"}, "tolerance: 'small' is not a finite number"),
        ({"encoding": "latin-one"}, "such as utf-8"),
        ({"tree": "frist"}, "1 to 1, or first; did you mean 'first'"),
        ({"default_lenght": 1}, "only path, requirement, .*did you mean 'default_length'"),
    ],
)
def test_reading_an_instance(here, keywords, message):
    (here / "trees").write_text("#NEXUS\nbegin trees; tree first = (a:1,b:2); end;")
    with pytest.raises(ValueError, match=message):
        insp.read_instance("trees", requirement=2, **keywords)


def test_reading_a_realization():
    with pytest.raises(ValueError, match="'point' or 'comma'"):
        insp.read_realization("unread", STAR, decimal="komma")


def test_an_unknown_keyword_is_a_type_error_too():
    with pytest.raises(TypeError, match="did you mean 'columns'"):
        insp.read_realization("unread", STAR, column="a,b,c")


@pytest.mark.parametrize("option", [field.name for field in fields(ReadOptions)])
def test_no_option_is_ignored_in_silence(here, option):
    (here / "tree").write_text('{"tree": [["a", "b", 1]], "requirements": []}')
    flag = FLAGS[option]
    value = {"word": "ascii", "switch": True, "amount": 1, "repeated": "a,b,c"}[flag.kind]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises((UserWarning, ValueError), match=f"--{option.replace('_', '-')} "):
            insp.read_instance("tree", **{option: flag.choices[0] if flag.choices else value})
