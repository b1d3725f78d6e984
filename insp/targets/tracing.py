"""Measure which lines of a Python target run, in its own process and by coverage.py."""

import inspect
import os
import re
import resource
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from insp.loading.places import is_library, libraries
from insp.targets.code_coverage import Coverage, new_measurement

if TYPE_CHECKING:
    import coverage

# What the tracer can miss.
_CHILDREN = "the child processes that it started"
_THREADS = "threads that were running before the tracer"
_IMPORT = "the import of the solver"
_DISPLACED = "what ran under another tracer"
_COMPILED = "functions that Numba has compiled"
_NO_SOURCE = "a solver without Python source"


class Tracer:
    """Traces the package or folder that the function is from.

    Coverage.py is started once and then only paused, as a thread would not be traced again.
    """

    def __init__(self) -> None:
        self.function: Callable[..., Any] | None = None  # once it has been loaded
        self._measurement: coverage.Coverage | None = None
        self._installed_home: Path | None = None  # what is traced, if it lies among the libraries
        self._own_hook: Any = None  # coverage.py's, for this thread
        self._thread_hook: Any = None  # and for new threads
        self._traced_threads = {threading.current_thread()}
        self._unseen: set[str] = set()
        self._follows_function = False

    @contextmanager
    def importing(self, place: Path | None) -> Iterator[None]:
        """Trace the import of the solver, whose name leads to ``place``. With None, do not."""
        if place:
            self._start(_home_if_installed(place))
        with self._resumed():
            yield

    @contextmanager
    def tracing(self) -> Iterator[None]:
        """Trace a call of the function."""
        if not self._follows_function:
            self._follow_function()
        with self._resumed():
            yield

    def coverage(self) -> Coverage:
        """Return all that has been traced so far."""
        traced = Coverage(unseen=set(self._unseen))
        if _has_had_children():
            traced.unseen.add(_CHILDREN)
        if "numba" in sys.modules:
            traced.unseen.add(_COMPILED)
        source = _source_file(self.function)
        if not self._measurement or not source:
            return traced
        data = self._measurement.get_data()
        home = _home(source)
        for file in data.measured_files():
            if not Path(file).is_relative_to(home):
                continue
            if arcs := data.arcs(file):
                traced.arcs[file] = set(arcs)
        return traced

    def _follow_function(self) -> None:
        """Trace where the function is defined, which may not be where its name led."""
        self._follows_function = True
        file = _source_file(self.function)
        if not file:
            self._unseen.add(_NO_SOURCE)
            return
        installed_home = _home_if_installed(file)
        if self._measurement and installed_home != self._installed_home:
            self._unseen.add(_IMPORT)
            self._measurement.stop()
            self._measurement = None
            self._traced_threads = {threading.current_thread()}
        if not self._measurement:
            self._start(installed_home)

    def _start(self, installed_home: Path | None) -> None:
        """Start coverage.py, paused, on an installed solver or else on all but the libraries."""
        if _is_traced_already():
            self._unseen.add(_DISPLACED)
            return
        self._installed_home = installed_home
        if installed_home:
            include = [_pattern(installed_home)]
            omit = []
        else:
            include = ["*"]
            omit = [_pattern(library) for library in libraries()]
        try:
            measurement = new_measurement(include=include, omit=omit)
            measurement.start()
        except Exception as error:  # which is not the solver's fault
            self._unseen.add(f"anything, as coverage.py fails here with {type(error).__name__}")
            return
        self._measurement = measurement
        self._own_hook = sys.gettrace()
        self._thread_hook = threading.gettrace()
        _set_hooks(None, None)

    @contextmanager
    def _resumed(self) -> Iterator[None]:
        """Let coverage.py trace for a while, if it has been started."""
        if not self._measurement:
            yield
            return
        if not self._traced_threads.issuperset(threading.enumerate()):
            self._unseen.add(_THREADS)
        _set_hooks(self._own_hook, self._thread_hook)
        try:
            yield
        finally:
            if sys.gettrace() != self._own_hook:
                self._unseen.add(_DISPLACED)
            _set_hooks(None, None)
            self._traced_threads = set(threading.enumerate())


def _set_hooks(own: Any, of_new_threads: Any) -> None:
    threading.settrace(of_new_threads)
    sys.settrace(own)


def _is_traced_already() -> bool:
    """Return whether a debugger or the user's own coverage.py is tracing. Only one tool can."""
    if sys.gettrace():
        return True
    module = sys.modules.get("coverage")
    return module is not None and module.Coverage.current() is not None


def _has_had_children() -> bool:
    """Return whether this process has ever started another."""
    # A child that has been waited for shows in the accounts, as every process has page faults.
    if resource.getrusage(resource.RUSAGE_CHILDREN).ru_minflt:
        return True
    if not hasattr(os, "waitid"):  # as on macOS before Python 3.13
        return "multiprocessing.process" in sys.modules
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def _home_if_installed(place: Path) -> Path | None:
    return _home(place) if is_library(place) else None


def _home(place: Path) -> Path:
    """Return the code that belongs with a file: its outermost package, or else its folder."""
    home = place if place.is_dir() else place.parent
    while _is_package(home) and _is_package(home.parent):
        home = home.parent
    if home in libraries() and not _is_package(home):  # a single file among other people's
        return place
    return home


def _is_package(folder: Path) -> bool:
    return (folder / "__init__.py").exists()


def _source_file(function: Any) -> Path | None:
    """Return the file that defines a callable, behind any ``partial`` and decorators."""
    try:
        function = inspect.unwrap(getattr(function, "func", function))
        definition = function if inspect.isroutine(function) else type(function)
        name = inspect.getsourcefile(definition)
    except Exception:  # it is built in, or is an object whose attributes raise
        return None
    if not name or not os.path.isfile(name):
        return None
    return Path(name).resolve()


def _pattern(place: Path) -> str:
    """Return coverage.py's pattern for a file or a folder."""
    # Its patterns cannot quote their special characters, so any character will do for those.
    pattern = re.sub(r"[][*]", "?", str(place))
    return pattern if place.is_file() else f"{pattern}/*"
