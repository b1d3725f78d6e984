"""End the drawing of cases when a campaign's time is up, however long one draw takes."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic


class OutOfTime(BaseException):
    """No ``except Exception`` in a user's strategy may swallow it, and Hypothesis lets it pass."""


@contextmanager
def ending_at(deadline: float) -> Iterator[None]:
    """Raise ``OutOfTime`` in the block at this time of the monotonic clock.

    Only the main thread can be interrupted. Any other is stopped before the block, or not at all.
    """
    if monotonic() > deadline:
        raise OutOfTime
    main = threading.main_thread()
    if deadline == inf or threading.current_thread() is not main:
        yield
        return
    is_armed = True

    def interrupt(number: int, frame: object) -> None:
        nonlocal is_armed
        if is_armed:
            is_armed = False  # it may strike in the clean-up below, which must leave nothing armed
            raise OutOfTime

    # SIGALRM may be pytest-timeout's. SIGURG is free, and a late one does no harm.
    usual = signal.signal(signal.SIGURG, interrupt)
    left = deadline - monotonic()
    timer = threading.Timer(left, signal.pthread_kill, (main.ident, signal.SIGURG))
    timer.daemon = True
    try:
        timer.start()
        yield
    finally:
        is_armed = False
        timer.cancel()
        signal.signal(signal.SIGURG, usual)
