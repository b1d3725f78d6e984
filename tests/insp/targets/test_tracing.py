"""The summary calls no line "never ran" that did."""

import pytest

from insp.targets.code_coverage import Coverage, never_ran

FUZZ = "fuzz --solver s:solve --exhaustive --max-terminals 2 --no-ilp --shrink-time 0"
SOLVER = """import concurrent.futures, multiprocessing, os, sys, time
def table():
    return 1
def work(instance):
    return instance.requirements
def unused():
    return 0  # pragma: no cover
ONE = table()
POOL = concurrent.futures.ThreadPoolExecutor(1)
POOL.submit(int).result()
def solve(instance):
    {}
"""


def test_imports_and_threads_are_seen_in_any_folder(cli, here, monkeypatch):
    folder = here / "a[1]*?]"
    folder.mkdir()
    monkeypatch.chdir(folder)
    (folder / "s.py").write_text(SOLVER.format("return POOL.submit(work, instance).result()"))
    summary = cli(f"{FUZZ} --json").json
    assert [file["lines"] for file in summary["never_ran"]] == [[7]]
    assert summary["not_seen"] is None


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ("multiprocessing.Process(target=unused).start()", "child processes"),
        pytest.param("os.system('true')", "child processes", marks=pytest.mark.slow),
        pytest.param("sys.settrace(None)", "another tracer", marks=pytest.mark.slow),
        pytest.param("os._exit(unused())", "died or hung", marks=pytest.mark.slow),
    ],
)
def test_what_cannot_be_seen_is_not_said_never_to_have_run(cli, here, step, words):
    (here / "s.py").write_text(SOLVER.format(f"{step}; return work(instance)"))
    out = cli(f"{FUZZ} --max-findings 1 --verbose").out
    assert "never ran" not in out
    assert words in out.partition("not seen to run")[2]


@pytest.mark.slow
@pytest.mark.parametrize("step", ["sys.stdout = None", "os.fork() or sys.exit()"])
def test_a_right_solver_may_do_odd_things_to_its_process(cli, here, step):
    (here / "s.py").write_text(SOLVER.format(f"{step}; return work(instance)"))
    assert cli(FUZZ).code == 0


def test_a_file_that_is_gone_or_broken_is_no_error(here):
    (here / "broken.py").write_bytes(b"def (\xff")
    arcs = {str(here / name): {(1, 2)} for name in ("gone.py", "broken.py")}
    files, missed = never_ran(Coverage(arcs))
    assert files == []
    assert missed == ["files that cannot be read on this machine"]
