"""--proof and insp verify, as a user meets them."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import insp
from certify import Realization, kernel
from tests.reference import HARD, HARD_APART, HARD_OPTIMUM, STAR


@pytest.fixture
def examples(here, root):
    shutil.copytree(root / "examples", here, dirs_exist_ok=True)


def test_a_solved_tree_is_verified_from_the_same_files(cli, examples):
    source = "tree.newick --requirements demands.csv"
    assert cli(f"solve {source} -o answer.json --proof proof.json").code == 0
    done = cli(f"verify {source} answer.json proof.json")
    assert done.code == 0
    assert done.out == "proved: optimal, for whole counts\n"
    cli(f"convert {source} -o converted.json")
    assert kernel.main(["converted.json", "answer.json", "proof.json"]) == 0


def test_a_rejection_is_proved_with_exit_code_1(cli, examples):
    assert cli("certify instance.json wrong.json --proof proof.json").code == 1
    done = cli("verify instance.json wrong.json proof.json --json")
    assert done.code == 1
    assert done.json["fault"] == "infeasible"


def test_a_proof_is_bound_to_its_answer_by_being_checked(cli):
    for name, item in (("i", HARD), ("best", HARD_OPTIMUM), ("dear", HARD_APART)):
        insp.write(f"{name}.json", item)
    assert cli("certify i.json best.json --proof best.proof").code == 0
    assert cli("certify i.json dear.json --proof dear.proof").code == 1
    done = cli("verify i.json dear.json best.proof")
    assert done.code == 3
    assert done.out.startswith("best.proof does not hold: ")
    assert cli("verify i.json best.json dear.proof").code == 3


def test_the_kind_of_counts_is_said_and_can_be_required(cli, examples):
    cli("solve instance.json --fractional -o answer.json --proof proof.json")
    line = "verify instance.json answer.json proof.json"
    assert cli(line).out == "proved: optimal, for fractional counts\n"
    assert cli(line, "--fractional").code == 0
    assert cli(line, "--no-fractional").code == 3


def test_without_a_proof_the_verdict_stands_and_nothing_is_written(cli):
    names = [f"t{i}" for i in range(41)]
    insp.write("i.json", insp.uniform_instance(names, [("t0", name, 1) for name in names[1:]]))
    done = cli("solve i.json -o answer.json --proof proof.json")
    assert done.code == 3
    assert done.err.startswith("certified optimal: cost 40\nno proof: ")
    done = cli("certify i.json answer.json --proof proof.json --json")
    assert done.code == 3
    assert done.json["verdict"] == "optimal"
    assert not Path("proof.json").exists()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-9], "not valid JSON"),
        (lambda text: b"[" * 100_000, "nested too deeply"),
        (lambda text: b"9" * 5000, "4,300 digits"),
        (lambda text: b'{"\xff', "not Unicode"),
        (lambda text: gzip.compress(text)[:80], "cannot be unpacked"),
        (lambda text: b"[]", "does not follow the format"),
        (lambda text: text.replace(b'"flow"', b'"\\u001b[2J"'), "no known kind"),
    ],
)
def test_a_damaged_proof_gets_exit_code_3(cli, examples, damage, cause):
    cli("solve instance.json -o answer.json --proof proof.json")
    Path("proof.json").write_bytes(damage(Path("proof.json").read_bytes()))
    done = cli("verify instance.json answer.json proof.json")
    assert done.code == 3
    assert cause in done.out


def test_a_proof_may_be_packed_or_saved_by_windows(cli, examples):
    cli("solve instance.json -o answer.json --proof proof.json")
    text = Path("proof.json").read_text().replace("\n", "\r\n")
    for content in (gzip.compress(text.encode()), text.encode("utf-16"), text.encode("utf-8-sig")):
        Path("other").write_bytes(content)
        assert cli("verify instance.json answer.json other").code == 0


def test_a_proof_is_not_held_to_the_size_limit_of_other_files(cli, examples, monkeypatch):
    cli("solve instance.json -o answer.json --proof proof.json")
    monkeypatch.setattr("insp.formats.files.MAX_BYTES", 1000)
    Path("proof.json").write_text(Path("proof.json").read_text() + " " * 1000)
    assert cli("verify instance.json answer.json proof.json").code == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("verify instance.json wrong.json absent.json", "absent.json: cannot be read"),
        ("verify - wrong.json -", "only one file"),
        ("certify instance.json wrong.json --proof wrong.json", "also an input"),
        ("certify instance.json wrong.json --proof -", "name of a file"),
        ("solve instance.json -o a.json --proof ./a.json", "cannot both be written"),
        ("solve instance.json --no-check --proof p.json", "--no-check"),
    ],
)
def test_bad_usage_is_refused_before_the_work(cli, examples, line, cause):
    done = cli(line)
    assert done.code == 2
    assert cause in done.err


def test_names_stay_text_in_a_proof(cli):
    names = ['a"]', "\ud800\n", "\u00e9", "1"]
    instance = insp.uniform_instance(names, [(names[0], name, 3) for name in names[1:]])
    answer = insp.solve(instance)
    for name, item in (("i", instance), ("a", answer), ("p", insp.prove(instance, answer))):
        insp.write(name, item)
    assert cli("verify i a p").code == 0
    assert kernel.main(["i", "a", "p"]) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "claim"),
    [
        ("[]", "infeasible"),
        ("[*insp.solve(i).links] * 2", "suboptimal"),
        ("[(*i.terminals[:2], 0.5)]", "fractional"),
        ("[(*i.terminals[:2], -1)]", "malformed"),
        ("{'links': insp.solve(i).links, 'cost': -1}", "wrong-cost"),
        ("1 / 0", None),
    ],
)
def test_a_finding_with_a_wrong_answer_has_its_proof(cli, body, claim):
    insp.write("case.json", STAR)
    Path("mine.py").write_text(f"import insp\ndef solve(i):\n    return {body}\n")
    cli("shrink case.json --solver mine.py:solve --shrink-time 0.2 --out found")
    [folder] = Path("found").iterdir()
    paths = [str(folder / name) for name in ("instance.json", "answer.json", "proof.json")]
    if claim is None:
        assert not Path(paths[2]).exists()
    else:
        assert json.loads(Path(paths[2]).read_text())["claim"] == claim
        assert kernel.main(paths) == 1


def test_only_a_proof_of_an_optimum_is_true():
    answer = Realization([])
    assert not insp.verify(STAR, answer, insp.prove(STAR, answer))


@pytest.mark.parametrize("more", [{"nodes": 17}, {"nodes": [], "edges": []}, {"SolutionInfo": {}}])
def test_other_keys_of_an_answer_are_ignored_as_the_kernel_ignores_them(cli, more):
    insp.write("i.json", STAR)
    Path("a.json").write_text(json.dumps({"links": insp.solve(STAR).links, **more}))
    assert cli("certify i.json a.json --proof p.json").code == 0
    assert kernel.main(["i.json", "a.json", "p.json"]) == 0


def test_an_answer_in_any_format_can_be_put_to_the_lone_kernel(cli, examples):
    Path("links.csv").write_text("Oslo,Turku,2\nOslo,Lyon,1\n")
    assert cli("certify instance.json links.csv --proof proof.json").code == 1
    assert cli("convert instance.json --answer links.csv -o answer.json").code == 0
    assert kernel.main(["instance.json", "answer.json", "proof.json"]) == 1
    assert cli("convert instance.json --answer links.csv -o answer.lp").code == 2
