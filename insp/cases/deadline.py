"""End the drawing of cases when a campaign's time is up, however long one draw takes."""

from contextlib import AbstractContextManager

from insp import signals


class OutOfTime(BaseException):
    """No ``except Exception`` in a user's strategy may swallow it, and Hypothesis lets it pass."""


def ending_at(deadline: float) -> AbstractContextManager[None]:
    """Raise ``OutOfTime`` in the block at this time of the monotonic clock."""
    return signals.raising_at(deadline, OutOfTime)
