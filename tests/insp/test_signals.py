import signal
import sys
import time

import pytest

from insp.campaign import loop
from insp.campaign.plan import Plan
from insp.signals import resend_lost_signal
from insp.targets.target import Target
from strategies.limits import Limits


class Finalized:
    def __init__(self, action):
        self.action = action

    def __del__(self):
        self.action()


@pytest.fixture
def handle():
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGUSR1)}
    yield signal.signal
    for number, handler in before.items():
        signal.signal(number, handler)


def test_ctrl_c_in_a_finalizer_stops_a_campaign(handle):
    handle(signal.SIGINT, signal.default_int_handler)
    once = [lambda: signal.raise_signal(signal.SIGINT)]
    plan = Plan(Target(), Limits(), seed=0, examples=3000)
    assert loop.run(plan, lambda event: once and Finalized(once.pop())).interrupted


def test_a_handler_that_disarms_itself_is_heard_again(handle):
    def leave(number, frame):
        signal.signal(number, signal.SIG_IGN)
        raise SystemExit

    def work():
        Finalized(lambda: signal.raise_signal(signal.SIGUSR1))
        time.sleep(20)

    handle(signal.SIGUSR1, leave)
    with pytest.raises(SystemExit), resend_lost_signal(SystemExit, signal.SIGUSR1):
        work()


def test_other_dropped_exceptions_are_still_reported(handle, monkeypatch):
    handle(signal.SIGINT, signal.default_int_handler)
    seen = []
    monkeypatch.setattr(sys, "unraisablehook", lambda dropped: seen.append(dropped.exc_type))
    with resend_lost_signal(KeyboardInterrupt, signal.SIGINT):
        Finalized(lambda: 1 / 0)
    assert seen == [ZeroDivisionError]
