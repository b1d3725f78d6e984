"""Every signal handler that insp installs in its own processes.

Python runs handlers in the main thread alone, and only that may install one. In any other thread,
the context managers here do nothing.
"""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from math import inf
from time import monotonic

Handler = Callable[[int, object], object]
_RESEND_DELAY = 0.01  # seconds, by which the finalizer that dropped an exception has returned
_interruptions: list[int] = []  # the signals that ``interruptible`` has had


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _send_later(seconds: float, number: signal.Signals) -> threading.Timer:
    """Return a timer, not yet started, that sends a signal to the main thread."""
    timer = threading.Timer(seconds, signal.pthread_kill, (threading.main_thread().ident, number))
    timer.daemon = True
    return timer


@contextmanager
def _handling(handler: Handler, *numbers: signal.Signals) -> Iterator[None]:
    """Install a handler for the block, and put the earlier ones back after it."""
    with ExitStack() as restore:
        for number in numbers if _on_main_thread() else ():
            earlier = signal.signal(number, handler)
            restore.callback(signal.signal, number, earlier)
        yield


@contextmanager
def interruptible() -> Iterator[None]:
    """Make Ctrl-C, and the SIGTERM with which CI cancels a job, raise ``KeyboardInterrupt``."""

    def interrupt(number: int, frame: object) -> None:
        _interruptions.append(number)
        raise KeyboardInterrupt

    _interruptions.clear()
    with _handling(interrupt, signal.SIGINT, signal.SIGTERM):
        yield


def raise_if_interrupted() -> None:
    """Raise again what ``interruptible`` has raised, since some libraries swallow it."""
    if _interruptions:
        raise KeyboardInterrupt


@contextmanager
def interrupted_by_sigterm() -> Iterator[None]:
    """Make SIGTERM act as Ctrl-C does, unless the program around us handles it itself."""
    if signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return

    def interrupt(number: int, frame: object) -> None:
        raise KeyboardInterrupt

    with _handling(interrupt, signal.SIGTERM):
        yield


@contextmanager
def held_back() -> Iterator[None]:
    """Delay Ctrl-C, SIGTERM and pytest-timeout's alarm until the block has ended."""
    held: list[int] = []

    def hold(number: int, frame: object) -> None:
        held.append(number)

    try:
        with _handling(hold, signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


@contextmanager
def resend_lost_signal(kind: type[BaseException], number: signal.Signals) -> Iterator[None]:
    """Send a signal again if the exception of this ``kind`` that it raised is dropped.

    Python drops an exception in a finalizer, or in a callback of the garbage collector. Hypothesis
    installs such a callback, so without this a Ctrl-C would now and then be lost.
    """
    handler = signal.getsignal(number)
    usual_hook = sys.unraisablehook
    if not _on_main_thread() or not callable(handler):
        yield
        return

    def hook(dropped: "sys.UnraisableHookArgs") -> None:
        if isinstance(dropped.exc_value, kind) and _on_main_thread():
            signal.signal(number, handler)  # it may have disarmed itself
            _send_later(_RESEND_DELAY, number).start()
        else:
            usual_hook(dropped)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook


@contextmanager
def raising_at(deadline: float, error: type[BaseException]) -> Iterator[None]:
    """Raise ``error`` in the block at this time of the monotonic clock, if need be at once."""
    if monotonic() > deadline:
        raise error
    if deadline == inf or not _on_main_thread():
        yield
        return
    is_armed = True

    def interrupt(number: int, frame: object) -> None:
        nonlocal is_armed
        if is_armed:
            is_armed = False  # it may strike in the clean-up below, which must leave nothing armed
            raise error

    # SIGALRM may be pytest-timeout's. SIGURG is free, and a late one does no harm.
    timer = _send_later(deadline - monotonic(), signal.SIGURG)
    with _handling(interrupt, signal.SIGURG):
        try:
            timer.start()
            yield
        finally:
            is_armed = False
            timer.cancel()


@contextmanager
def starting_a_worker() -> Iterator[None]:
    """Block Ctrl-C, so that a process that is started here is safe until it can ignore that."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def leave_ctrl_c_to_the_parent() -> None:
    """Make a worker deaf to Ctrl-C. With SIG_IGN, the solvers that it starts would be deaf too."""
    signal.signal(signal.SIGINT, lambda number, frame: None)
    if hasattr(signal, "pthread_sigmask"):  # POSIX alone has it
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """Make a worker's first SIGTERM raise ``SystemExit``, and ignore any after it or the block.

    So the worker stops its running solver on the way out, and is not disturbed while it does.
    """

    def leave(number: int, frame: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise SystemExit

    signal.signal(signal.SIGTERM, leave)
    try:
        with resend_lost_signal(SystemExit, signal.SIGTERM):
            yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
