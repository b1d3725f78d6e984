"""The lone kernel and ``insp verify`` give the same exit code for the same three JSON files."""

import json
from collections import Counter
from copy import deepcopy
from pathlib import Path
from random import Random

import pytest

import insp
from certify import Instance, Realization, kernel

PATHS = ["instance.json", "answer.json", "proof.json"]
EXAMPLES = 150  # for each of the three files
COMPOSED = "\u00e9"
DECOMPOSED = "e\u0301"
TREE = [("x", COMPOSED, 1), ("x", "1", 2), ("x", "0", 3), ("x", "spare", 1)]
INSTANCE = Instance(
    TREE, [COMPOSED, "1", "0"], [(COMPOSED, "1", 3), ("1", "0", 2)], [(COMPOSED, "0", 1)]
)


class Raw(str):
    """JSON text, which is written as it is."""


NUMBERS = ["1_5", "-1/-2", "1/-2", "+1/2", "1/2/3", "1/0", "0/00", "1.5/2", "1 / 2", "1/", "/", ""]
NUMBERS += ["inf", "nan", "sNaN", "0x1", "\u0661", "\u00b2", "1,5", ".", "1e", "e1", "--1", "1\0"]
NUMBERS += [f"1e{n}" for n in (1994, 1995, -1993, -1994, 19993, 19994, 10**9, 10**30, "0" * 3000)]
NUMBERS += ["0" * n for n in (599, 2000, 2001, 20_000, 20_001)]
NUMBERS += ["1/" + "7" * n for n in (2000, 2001)] + ["0" * n + "/1" for n in (4000, 4001)]
RAW = "true false null NaN Infinity -0 -0.0 0 1 -1 1.0 0.5 1e0 1E400 1e-400 1e9999 [] {} [[]]"
ODD = [*NUMBERS, *map(Raw, RAW.split()), *(Raw("9" * n) for n in (600, 2000, 2001, 4301))]
ODD += ["x", "spare", " 1", "01", "1.0", "ab1", COMPOSED, DECOMPOSED, "\ud800", '"links":', "-0"]
ODD += [[["1", "0", "1/" + "7" * 1500], ["1", "0", "1/1" + "0" * 1500]], {"links": []}]
ODD += [{"a": 1, "b": 2, "c": 3}, Raw('{"a": 1, "a": 2}'), [{"source": "1", "target": "0"}]]
SAME_NUMBER = ['"{}"', '" {}\\n"', '"+{}"', '"0{}"', "{}.0", '"{}."', "{}e0", '"{}/1"', '"{}0/10"']
KEYS = ["format", "tree", "terminals", "requirements", "existing", "links", "cost", "note"]
KEYS += [
    "nodes",
    "edges",
    "graph",
    "Vars",
    "lost_digits",
    "SolutionInfo",
    "fractional",
    "denominator",
    "",
]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def dumps(value, escaped):
    if isinstance(value, Raw):
        return value
    if isinstance(value, dict):
        items = (f"{json.dumps(key)}: {dumps(item, escaped)}" for key, item in value.items())
        return "{" + ", ".join(items) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(dumps(item, escaped) for item in value) + "]"
    return json.dumps(value, ensure_ascii=escaped or value == "\ud800")


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], list | dict):
            yield from places(value[key])


def change(random, document):
    """Make one odd change, which may or may not keep the meaning."""
    holder, key = random.choice(list(places(document)))
    old = holder[key]
    kind = random.choice(["replace", "replace", "respell", "respell", "key", "repeat", "drop"])
    if kind == "key":
        document[random.choice(KEYS)] = deepcopy(random.choice(ODD))
    elif kind == "drop":
        del holder[key]
    elif kind == "repeat" and isinstance(holder, list):
        holder.insert(key, deepcopy(old))
    elif kind == "respell" and (type(old) is int or old in ("0", "1")):
        holder[key] = Raw(random.choice(["{}", *SAME_NUMBER]).format(old))
    elif kind == "respell" and old == COMPOSED:
        holder[key] = DECOMPOSED
    else:
        holder[key] = deepcopy(random.choice(ODD))


def written(random, document):
    text = dumps(document, escaped=random.random() < 0.5)
    if document and random.random() < 0.02:
        key = random.choice(list(document))
        text = f"{text[:-1]}, {json.dumps(key)}: {dumps(document[key], True)}}}"
    text = random.choice(["", "", " \r\n"]) + text + random.choice(["", "\n", "\r\r\n\t"])
    return text.encode(random.choice(ENCODINGS) if random.random() < 0.1 else "utf-8")


def documents(instance, answer, fractional=False):
    proof = insp.prove(instance, answer, fractional=fractional)
    for path, item in zip(PATHS, (instance, answer, proof), strict=True):
        insp.write(path, item)
    return [json.loads(Path(path).read_bytes()) for path in PATHS]


def exit_code(cli):
    alone = kernel.main(PATHS)
    done = cli("verify", *PATHS)
    assert done.code == alone, (done.err, [Path(path).read_bytes()[:400] for path in PATHS])
    return alone


@pytest.mark.parametrize("place", range(3), ids=PATHS)
def test_odd_files_get_the_same_exit_code(cli, place):
    best = insp.solve(INSTANCE)
    bare = Instance(TREE, requirements=[])
    ones = insp.uniform_instance(["0", "1", "x", "y"], [("0", name, 1) for name in "1xy"])
    honest = [
        documents(INSTANCE, best),
        documents(ones, insp.solve(ones)),
        documents(bare, Realization([])),
        documents(INSTANCE, Realization([])),
        documents(INSTANCE, Realization([("x", "1", 1)])),
        documents(INSTANCE, Realization(best.links, 1)),
        documents(INSTANCE, Realization([*best.links, ("0", "1", "1/3")]), fractional=True),
    ]
    random = Random(place)
    codes = Counter()
    for _ in range(EXAMPLES):
        files = deepcopy(random.choice(honest))
        for _ in range(random.choice([1, 1, 2])):
            change(random, files[place])
        for path, document in zip(PATHS, files, strict=True):
            Path(path).write_bytes(written(random, document))
        codes[exit_code(cli)] += 1
    assert set(codes) == {0, 1, 2, 3}


@pytest.mark.parametrize("text", NUMBERS, ids=lambda text: f"{text[:12]!a}, {len(text)}")
def test_a_number_is_read_alike(cli, text):
    instance, answer, _ = documents(Instance(TREE, requirements=[]), Realization([]))
    Path(PATHS[1]).write_text(json.dumps({"links": [], "cost": text}))
    exit_code(cli)
    instance["tree"][0][2] = text
    Path(PATHS[0]).write_text(json.dumps(instance))
    Path(PATHS[1]).write_text(json.dumps(answer))
    exit_code(cli)


@pytest.mark.parametrize(
    ("errors", "code"), [([0.5], 1), ([], 2), ([-1], 2), ([True], 2), ("0", 2), ({"0": 0}, 2)]
)
def test_lost_digits_are_read_alike(cli, errors, code):
    _, answer, _ = documents(INSTANCE, Realization([("0", "1", 1)]))
    answer["lost_digits"] = {"errors": errors, "remedy": "print more"}
    Path(PATHS[1]).write_text(json.dumps(answer))
    assert exit_code(cli) == code


def test_the_edges_of_a_graph_are_not_taken_for_no_links(here):
    documents(Instance(TREE, requirements=[]), Realization([]))
    edges = [{"source": "0", "target": "1"}]
    Path(PATHS[1]).write_text(json.dumps({"nodes": ["0", "1"], "links": [], "edges": edges}))
    assert kernel.main(PATHS) == 2


@pytest.mark.parametrize(
    ("names", "given", "code"),
    [
        ([COMPOSED], DECOMPOSED, 0),
        ([DECOMPOSED], COMPOSED, 0),
        ([DECOMPOSED, COMPOSED], DECOMPOSED, 0),
        ([DECOMPOSED, COMPOSED], COMPOSED, 3),
        (["\u00c5", "\u212b"], "A\u030a", 3),  # three spellings of one letter
        (["fi"], "\ufb01", 3),  # a ligature is another name
    ],
)
def test_a_name_in_an_answer_may_be_in_another_unicode_form(cli, names, given, code):
    instance = Instance([("b", name, 1) for name in names], requirements=[("b", names[0], 2)])
    documents(instance, Realization([("b", names[0], 2)]))
    insp.write(PATHS[1], Realization([("b", given, 2)]))
    assert exit_code(cli) == code
