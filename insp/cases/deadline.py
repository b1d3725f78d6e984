"""End the drawing of cases when a campaign's time is up, however long one draw takes."""

from contextlib import AbstractContextManager

from insp import signals


class TimeUp(BaseException):
    """Ends drawing, shrinking or climbing from deep inside, when its time is up.

    No ``except Exception`` in a user's code may swallow it, and Hypothesis lets it pass.
    """


def ending_at(deadline: float) -> AbstractContextManager[None]:
    """Raise ``TimeUp`` in the block at this time of the monotonic clock."""
    return signals.raising_at(deadline, TimeUp)
