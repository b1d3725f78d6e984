"""Real crashes in each language. Every program has two bugs, which its argument chooses."""

import json
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from certify import Instance
from insp.targets import crashes
from insp.targets.judge import Judge
from insp.targets.target import Target

C = """#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void join(int n) { memset(malloc(4), 0, 8 * n); }
int split(int n) { return 2147483647 + n; }
int main(int n, char **v) { if (v[1][0] == 'j') join(n); else split(n); puts("l 1 2 2"); }
"""
CPP = """#include <cassert>
#include <vector>
int join(int n) { std::vector<int> a(1); int *p = a.data(); a.resize(99); return *p + n; }
void split(int n) { assert(n > 9); }
int main(int n, char **v) { if (v[1][0] == 'j') return join(n); split(n); }
"""
JAVA = """public class Main {
    static void join() { new java.util.ArrayList<Integer>().get(3); }
    static void split() { try { Integer.parseInt("x"); } catch (Exception e) {throw new Error(e);} }
    public static void main(String[] v) { if (v[0].equals("join")) join(); else split(); }
}
"""
RUST = """fn join(n: usize) -> i32 { vec![1][n] }
fn split(n: usize) -> usize { n.checked_sub(9).unwrap() }
fn main() { let v: Vec<String> = std::env::args().collect();
    if v[1] == "join" { join(v.len()); } else { split(v.len()); } }
"""
NODE = """function join() { return [][0].length; }
function split() { require("fs").readFileSync("missing"); }
process.argv[2] === "join" ? join() : split();
"""
PYTHON = """import json, sys
def join(): json.loads("{")
def split(): json.loads("[")
join() if sys.argv[1] == "join" else split()
"""
SANITIZED = "-g -fsanitize=address,undefined -o s"
LANGUAGES = {  # file, source, how to build and to run it, and the two signatures
    "c": (
        *("s.c", C, f"cc {SANITIZED} s.c", "./s"),
        "AddressSanitizer: heap-buffer-overflow in join (s.c:4)",
        "undefined behaviour: signed integer overflow in s.c:5",
    ),
    "c++": (
        *("s.cpp", CPP, f"c++ {SANITIZED} s.cpp", "./s"),
        "AddressSanitizer: heap-use-after-free in join (s.cpp:3)",
        "assertion in s.cpp:4",
    ),
    "java": (
        *("Main.java", JAVA, "javac Main.java", "java Main"),
        "IndexOutOfBoundsException in Main.join (Main.java:2)",
        "NumberFormatException in Main.split (Main.java:3)",
    ),
    "rust": ("s.rs", RUST, "rustc s.rs", "./s", "panic in s.rs:1", "panic in s.rs:2"),
    "node": (
        *("s.js", NODE, "node --check s.js", "node s.js"),
        "TypeError in join (s.js:1)",
        "Error in split (s.js:2)",
    ),
    "python": (
        *("s.py", PYTHON, "true", f"{sys.executable} s.py"),
        "json.decoder.JSONDecodeError in s.py:2",
        "json.decoder.JSONDecodeError in s.py:3",
    ),
}
EDGE = Instance([(1, 2, 1)], None, [(1, 2, 2)])


def outcome(target):
    judge = Judge(target)
    with closing(judge.runner):
        return judge.run_once(EDGE)


def built(language):
    file, source, build, run, *signatures = LANGUAGES[language]
    Path(file).write_text(source)
    if (
        not shutil.which(build.split()[0])
        or subprocess.run(build.split(), capture_output=True).returncode
    ):
        pytest.skip(f"needs {build}")
    return run, signatures


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_the_error_and_the_users_frame(here, language):
    run, signatures = built(language)
    for bug, signature in zip(("join", "split"), signatures, strict=True):
        found = outcome(Target(command=f"{run} {bug}", io="text"))
        assert found.identity[:2] == ("crash", signature)
        place = signature.rpartition(" in ")[2]
        assert found.message.endswith(f" in {place}")
        file = place.rpartition("(")[2].partition(":")[0]
        assert file in found.run.crash.excerpt
        assert "ABORTING" not in found.run.crash.excerpt


@pytest.mark.slow
def test_a_sanitizer_is_heard_although_the_answer_is_right_and_the_exit_code_0(cli):
    built("c")
    done = cli("fuzz --command './s split' --io text --examples 1 --shrink-time 0")
    assert done.code == 1
    assert "crash: runtime error: signed integer overflow: 2 + 2147483647" in done.out


def test_a_function_is_told_by_its_own_frame_and_old_findings_still_know_it(cli, here):
    (here / "mine.py").write_text("import json\nsolve = lambda i: json.loads('{')")
    crash = outcome(Target("mine:solve")).run.crash
    assert crash.signature == "JSONDecodeError in mine.py:2"

    fuzz = "fuzz --solver mine:solve --examples 2 --seed 1 --shrink-time 5 --json"
    cli(f"{fuzz} --out known")
    [file] = here.glob("known/*/finding.json")
    [older] = crash.older_signatures
    data = json.loads(file.read_text()) | {"signature": older}
    file.write_text(json.dumps({k: data[k] for k in data.keys() - {"traits", "stands_for"}}))
    (file.parent / "stderr.txt").write_text("")  # so that only the signature can tell
    assert older.startswith("JSONDecodeError in decoder.py:")
    assert cli(f"{fuzz} --known known").json["findings"] == []


SHARED = """
def require(holds, case):
    if not holds:
        raise RuntimeError(f"{case.terminals[-1]} has {case.requirements[0][2]}")
def descend(case, depth):
    if depth % 2:
        return descend(case, depth - 1)
    if depth:
        return descend(case, depth - 1)
    require(False, case)
def solve(case):
    require(len(case.terminals) != 3, case)
    descend(case, len(case.terminals) - 2)
"""


def test_a_crash_is_known_by_its_own_frames_and_not_by_its_message_or_depth(cli, here):
    (here / "mine.py").write_text(SHARED)
    done = cli("fuzz --solver mine:solve --examples 80 --seed 1 --shrink-time 0 --json")
    stored = [json.loads(file.read_text()) for file in here.glob("insp-findings/*/finding.json")]
    assert len(done.json["findings"]) == 2
    assert sorted(finding["stands_for"]["frames"] for finding in stored) == [
        ["mine.py:4", "mine.py:10", "mine.py:13"],
        ["mine.py:4", "mine.py:12"],
    ]


def test_the_words_of_an_uncaught_cpp_exception_do_not_split_it():
    def signature(name):
        text = f"terminate called after throwing an instance of 'E'\n  what():  no path to {name}\n"
        return crashes.of_process(-6, text.encode()).signature

    assert signature("Oslo") == signature("t0") == "E"


def crash_of(target):
    """Return the crash of a run, which its stored log must give again."""
    run = outcome(target).run
    again = crashes.of_log(run.errors)
    if again is not None or run.crash.frames:
        assert (again.signature, list(again.frames)) == (
            run.crash.signature,
            list(run.crash.frames),
        )
    return run.crash


RAISING = """import asyncio, json, sys, traceback
class Net:
    class Stuck(Exception): pass
def fail(message="no route"): raise Net.Stuck(message)
def plain(case): fail()
def lines(case): fail("a" + chr(10) + "KeyError: b")
def quoting(case):
    try: json.loads("{")
    except ValueError: fail(chr(10) + traceback.format_exc())
def silenced(case): sys.stderr.close(); fail()
async def task(): fail()
async def tasks():
    async with asyncio.TaskGroup() as group: group.create_task(task())
def grouped(case):
    try: asyncio.run(tasks())
    except Exception as error: raise ExceptionGroup("all", [error, KeyError()]) from None
def ping(n): return pong(n - 1) if n else fail()
def pong(n): return ping(n)
def deep(case): ping(450)
def greedy(case):
    rows = []
    while True: rows.append([0] * 999)
if __name__ == "__main__": globals()[sys.argv[1]](None)
"""


@pytest.mark.parametrize("name", ["plain", "lines", "quoting", "silenced", "grouped", "deep"])
def test_a_functions_own_error(here, name):
    (here / "mine.py").write_text(RAISING)
    crash = crash_of(Target(f"mine:{name}"))
    assert crash.signature == "Stuck in mine.py:4"
    assert crash.message.startswith("Stuck: ")


@pytest.mark.parametrize("persistent", [False, True])
@pytest.mark.parametrize("name", ["plain", "lines", "grouped", "deep"])
def test_a_scripts_own_error(here, name, persistent):
    (here / "my s.py").write_text(RAISING)
    crash = crash_of(Target(command=f"{sys.executable} 'my s.py' {name}", persistent=persistent))
    assert crash.signature == "Net.Stuck in my s.py:4"
    assert crash.frames[-1] == "my s.py:23"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_python_runs_out_of_memory_under_a_limit(here):
    (here / "mine.py").write_text(RAISING)
    script = Target(command=f"{sys.executable} mine.py greedy", memory=300)
    for target in (script, Target("mine:greedy", memory=300)):
        assert crash_of(target).message.startswith("out of memory: MemoryError")


@pytest.mark.parametrize(
    ("handler", "signature"),
    [
        ("except ImportError: traceback.print_exc()", "exit code 1"),
        ("except KeyError: pass", "ModuleNotFoundError in s.py:3"),
        ("except Exception: traceback.print_exc(); sys.exit(2)", "ModuleNotFoundError in s.py:3"),
    ],
)
def test_an_error_at_the_top_of_a_script_may_have_been_handled(here, handler, signature):
    (here / "s.py").write_text(
        "import atexit, sys, traceback\natexit.register(print, 'bye', file=sys.stderr)\n"
        f"try: import optional_part\n{handler}\nsys.exit(1)\n"
    )
    assert crash_of(Target(command=f"{sys.executable} s.py")).signature == signature


PROGRAMS = {  # file, source, how to build and to run it, and the signature
    "c outside its tree": (
        "../src/my s.c",
        "#include <stdlib.h>\nint main(int n, char **v) { return ((int *) malloc(4))[n]; }",
        "cc -g -fsanitize=address -o s '../src/my s.c'",
        "./s",
        "AddressSanitizer: heap-buffer-overflow in main (my s.c:2)",
    ),
    "undefined behaviour in a name with a space": (
        "my s.c",
        "int main(int n, char **v) { return n + 2147483647; }",
        "cc -g -fsanitize=undefined -o s 'my s.c'",
        "./s",
        "undefined behaviour: signed integer overflow in my s.c:1",
    ),
    "java after a long log": (
        "Main.java",
        "class Main { static int aNameThatMakesTheStackLongerThanTheLogThatIsKept() {"
        " return aNameThatMakesTheStackLongerThanTheLogThatIsKept() + 1; }"
        ' public static void main(String[] v) { System.err.print("step\\n".repeat(300000));'
        " aNameThatMakesTheStackLongerThanTheLogThatIsKept(); } }",
        "javac Main.java",
        "java Main",
        "StackOverflowError",
    ),
    "node after a handled error": (
        "s.js",
        "class Stuck extends Error {}\nconsole.error(new Error('handled'));\nthrow new Stuck();",
        "node --check s.js",
        "node s.js",
        "Stuck in Object.<anonymous> (s.js:3)",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROGRAMS)
def test_programs_as_they_are_really_built(here, monkeypatch, name):
    file, source, build, run, signature = PROGRAMS[name]
    for folder in ("src", "build"):
        (here / folder).mkdir()
    monkeypatch.chdir(here / "build")
    Path(file).write_text(source)
    if subprocess.run(build, shell=True, capture_output=True).returncode:
        pytest.skip(f"needs {build}")
    for persistent in (False, True):
        assert crash_of(Target(command=run, persistent=persistent)).signature == signature
