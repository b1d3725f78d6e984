"""Each language's reports, in short logs that are modelled on real ones."""

from time import monotonic

import pytest

from insp.targets import crashes, logs

ABORTED = -6


def read(log, status=1):
    """Read a log as a run does, and check that the stored log gives the same crash again."""
    errors = logs.shortened(log.encode())
    crash = crashes.of_process(status, errors)
    again = crashes.of_log(crashes.log_of_process(crash, status, errors))
    if crash.excerpt:
        assert (again.signature, again.frames) == (crash.signature, crash.frames)
    else:
        assert again is None
    return crash


def asan(*frames, what="heap-buffer-overflow on address 0x6020 at pc 0x55fe"):
    stack = "".join(f"    #{n} 0x55fe in {frame}\n" for n, frame in enumerate(frames))
    return f"==67==ERROR: AddressSanitizer: {what}\n{stack}\n"


def node(error, stack="    at route (/p/s.js:7:14)\n    at /p/s.js:9:1\n"):
    return f"/p/s.js:7\n  throw error;\n  ^\n\n{error}\n{stack}\nNode.js v20.20.2\n"


def java(error, stack="\tat Main.route(Main.java:6)\n\tat Main.main(Main.java:8)\n"):
    return f'Exception in thread "main" {error}\n{stack}'


def python(error, outermost="<module>", inner=""):
    return (
        f'Traceback (most recent call last):\n  File "/my p/s.py", line 9, in {outermost}\n'
        f'    route()\n{inner}  File "/my p/s.py", line 4, in route\n    fail()\n{error}\n'
    )


def panic(place, message="no route", thread="main"):
    return f"\nthread '{thread}' panicked at {place}:5:\n{message}\n"


NOTE = "note: run with `RUST_BACKTRACE=1` environment variable to display a backtrace\n"


@pytest.mark.parametrize(
    "folder", ["", "../src/", "../../src/", "/home/a b/src/", "my code (old)/", "library/"]
)
@pytest.mark.parametrize("name", ["s.c", "my s.c"])
def test_own_files_wherever_they_were_built(folder, name):
    crash = read(
        asan(
            "__interceptor_memcpy ../../../../src/libsanitizer/asan/interceptors.inc:827",
            "std::__throw(char const*) ../../../../../src/libstdc++-v3/src/functexcept.cc:86",
            f"route {folder}{name}:9",
            f"int net::run<int, long>(int, char**) const {folder}{name}:19:3",
            "start_thread nptl/pthread_create.c:442",
            "__libc_start_call_main ../sysdeps/nptl/libc_start_call_main.h:58",
            "_start (/p/a b+0xa410)",
        )
    )
    assert crash.signature == f"AddressSanitizer: heap-buffer-overflow in route ({name}:9)"
    assert crash.frames == (f"{name}:9", f"{name}:19")
    place = f"{folder}{name}:9"
    for log in (
        f"{place}:3: runtime error: division by zero\n",
        f"my solver: {place}: int f(int): Assertion `n > 9' failed.\n",
        panic(place),
    ):
        assert read(log, ABORTED).frames == (f"{name}:9",)


def test_an_unfinished_line_of_the_log_is_no_part_of_a_path():
    for before in ("case 17 ", "solving: ", "3/4 "):
        assert read(f"{before}s.c:7:3: runtime error: division by zero\n").frames == ("s.c:7",)


@pytest.mark.parametrize(
    "log",
    [
        "/usr/include/c++/12/bits/stl_vector.h:1123: T f(): Assertion '__n < size()' failed.\n",
        panic("/rustc/5980/library/alloc/src/raw_vec.rs:24"),
        asan("route (/p/s+0x11)", "_start (/p/s+0xa410)"),
        "terminate called after throwing an instance of 'net::Bad<int>'\n  what():  a\nit's b\n",
        python("KeyError: 1").replace("/my p/", "/usr/lib/python3.11/"),
    ],
)
def test_there_are_no_frames_where_none_is_the_users(log):
    crash = read(log, ABORTED)
    assert crash.excerpt
    assert crash.frames == ()


@pytest.mark.parametrize(
    ("log", "signature"),
    [
        (node("Infeasible [Error]: no route"), "Infeasible in route (s.js:7)"),
        (node("No route: to 5"), "No route in route (s.js:7)"),
        (node("Error: a\n\n" + "TypeError: b\n" * 20), "Error in route (s.js:7)"),
        (node("[TypeError: no stack]", ""), "TypeError in s.js:7"),
        (node("Error", "    at f (/a (2)/my s.js:3:1)\n"), "Error in f (my s.js:3)"),
        (node("Error", "    at file:///a%20b/my%20s.mjs:3:1\n"), "Error in my s.mjs:3"),
        ("\n/p/s.js:8\nthrow x\n^\n{ code: 5 }\n\nNode.js v20.1.0\n", "thrown value in s.js:8"),
        ("\n/p/s.js:8\nthrow x\n^\nPlain { n: 5 }\n\nNode.js v20.1.0\n", "Plain in s.js:8"),
        (java("a.Main$Stuck: a\nb\n\nc"), "Main$Stuck in Main.route (Main.java:6)"),
        (java("no way to 5"), "exception in Main.route (Main.java:6)"),
        (java("java.lang.NullPointerException", ""), "NullPointerException"),
        (java("Stuck", "\tat A.f(My Solver.java:2)\n"), "Stuck in A.f (My Solver.java:2)"),
        ("busy..." + java("Stuck: 5"), "Stuck in Main.route (Main.java:6)"),
        (python("net.f.<locals>.Stuck: a\nKeyError: b"), "net.f.<locals>.Stuck in s.py:4"),
        (python("ValueError: Recursion is no MemoryError"), "ValueError in s.py:4"),
    ],
)
def test_errors_of_any_name_and_message(log, signature):
    assert read(log).signature == signature


def test_a_java_error_is_known_by_its_root_cause_and_not_by_what_it_suppressed():
    stack = (
        "\tat Main.main(Main.java:10)\n\tSuppressed: java.lang.Error: s\n"
        "\t\tat Main.close(Main.java:2)\nCaused by: Stuck: a\nb\n"
        "\tat Main.route(Main.java:6)\n\t... 1 more\n"
    )
    crash = read(java("java.lang.Error: Stuck: a\nb", stack))
    assert crash.message == "Stuck: a in Main.route (Main.java:6)"
    assert crash.frames == ("Main.java:6", "Main.java:10")


LOGGED = {
    "python": python("KeyError: 1", outermost="load"),
    "java": "java.io.IOException: a\nb\n\tat Main.load(Main.java:2)\n",
    "java thread": 'Exception in thread "Thread-0" Stuck\n\tat Main.load(Main.java:2)\n',
    "node": "failed: Error: ENOENT\n    at load (/p/s.js:2:1) {\n  errno: -2\n}\n",
    "rust": panic("s.rs:2") + NOTE,
}
FATAL = [
    (python("ValueError: 5"), 1),
    (java("Stuck: 5"), 1),
    (node("TypeError: 5"), 1),
    (panic("s.rs:6"), 101),
    ("s: s.c:4: f: Assertion `n' failed.\n", ABORTED),
    ("terminate called after throwing an instance of 'int'\n", ABORTED),
]


@pytest.mark.parametrize("language", LOGGED)
def test_a_handled_error_is_not_the_crash(language):
    logged = LOGGED[language]
    for log, status in FATAL:
        alone = read(log, status)
        crash = read(logged + log + "statistics\n", status)
        assert (crash.signature, crash.frames) == (alone.signature, alone.frames)
    assert read(logged + "going on\n", -11).signature == "killed by SIGSEGV"
    assert read(logged + "going on\n", 1).message == "exit code 1: going on"


@pytest.mark.parametrize("language", LOGGED)
def test_a_logged_error_counts_if_it_is_the_last_thing_written(language):
    crash = read(LOGGED[language] + "make: *** [run] Error 3\n", 2)
    assert crash.frames
    assert crash.message.startswith("exit code 2 after ")


def test_what_follows_from_a_crash_is_not_the_crash():
    ignored = "Exception ignored in atexit callback: <f>\n" + python("KeyError", outermost="f")
    assert read(python("ValueError") + ignored).signature == "ValueError in s.py:4"
    assert read(java("Stuck") + LOGGED["java"]).signature.startswith("Stuck ")
    joined = panic("s.rs:1", thread="<unnamed>") + NOTE + panic("s.rs:9", "`Err` value: Any { .. }")
    assert read(joined, 101).signature == "panic in s.rs:1"
    relayed = java("Stuck") + python("subprocess.CalledProcessError: status 1")
    assert read(relayed).signature.startswith("Stuck ")


MEMORY = [
    python("MemoryError"),
    python("numpy._core._exceptions._ArrayMemoryError: Unable to allocate 7 TiB"),
    "MemoryError\n",
    java("java.lang.OutOfMemoryError: Java heap space"),
    java("java.lang.OutOfMemoryError: Java heap space", ""),
    node("RangeError: Array buffer allocation failed"),
    "FATAL ERROR: Reached heap limit Allocation failed - JavaScript heap out of memory\n 1: 0xb7\n",
    "memory allocation of 7036 bytes failed\n" + NOTE,
    "terminate called after throwing an instance of 'std::bad_alloc'\n  what():  std::bad_alloc\n",
    asan("main s.c:3", what="allocator is out of memory trying to allocate 0x80 bytes"),
    asan("main s.c:3", what="requested allocation size 0x40 (0x41 after adjustments) exceeds 0x1"),
    "==74==ERROR: AddressSanitizer failed to allocate 0x10 (16) bytes at address 7f (errno: 12)\n",
]


@pytest.mark.parametrize("log", MEMORY)
def test_every_lack_of_memory_is_one_crash(log):
    crash = read(LOGGED["node"] + log)
    assert (crash.signature, crash.frames) == ("out of memory", ())
    assert crash.message.startswith("out of memory: ")


def test_signatures_that_have_changed_are_remembered():
    assert read(python("MemoryError")).older_signatures[:2] == (
        "exit code 1, MemoryError, s.py:4",
        "MemoryError",
    )
    crash = read(asan("route ../src/s.c:9"))
    assert "AddressSanitizer: heap-buffer-overflow" in crash.older_signatures


@pytest.mark.parametrize("depth", [3, 900, 5000])
def test_the_error_outlasts_long_stacks_messages_and_logs(depth):
    log = "step\n" * 30 * depth
    calls = "\tat org.example.network.Solver.visit(Solver.java:3)\n" * 2 * depth
    stack = f"{calls}\tat Main.main(Main.java:8)\n"
    crash = read(log + java("java.lang.Error", f"{stack}Caused by: Stuck: {log}{stack}") + log)
    assert crash.signature == "Stuck in org.example.network.Solver.visit (Solver.java:3)"
    assert crash.frames == ("Solver.java:3", "Main.java:8")

    calls = "".join(f'  File "/p/s.py", line {n}, in f{n}\n    call()\n' for n in (1, 2)) * depth
    crash = read(log + python("KeyError: " + "x" * 100 * depth, inner=calls) + log)
    assert crash.signature == "KeyError in s.py:4"
    assert crash.frames == ("s.py:4", "s.py:2", "s.py:1", "s.py:9")

    assert read(log + node(f"Stuck: {log}")).signature == "Stuck in route (s.js:7)"
    assert read(log + panic("s.rs:6", log), 101).signature == "panic in s.rs:6"


@pytest.mark.parametrize("word", ["$", "a.", ": ", "a:1", " ", "thread '", "    at ", "\tat ", "("])
def test_no_log_takes_long_to_read(word):
    lines = (word * 1000 + "\n") * 20
    started = monotonic()
    for report, status in FATAL:
        read(lines + report + lines + LOGGED["java"] + lines, status)
    assert monotonic() - started < 5
