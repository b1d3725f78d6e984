"""Shorten a long log without losing the name of the error that is in it.

An error's name stands at one end of its stack, and either may be longer than what is kept. So the
middle of each long stack, message or log between stacks is left out before the end is taken.
"""

import re

KEPT = 64 * 1024  # bytes of a log
GAP = b"\t[insp: part of the log is left out here]\n"  # indented, so that a stack goes on after it

_SIDE = 5 * 1024  # bytes kept at each end of a long part: dozens of frames, and six parts fit
_LINE = 1024  # bytes; a longer line is cut in the middle, and not given up

# A stack of any language, or the start of a report whose message comes before any stack.
_LANDMARK = re.compile(
    rb'(\n[ \t|]+(?:at |File "|\d+: |#\d+ ).*(?:\n[ \t].*)*'
    rb"|\n[ \t]*\^+(?=\n)|Exception in thread |panicked at |terminate called |FATAL ERROR: )"
)


def shortened(log: bytes) -> bytes:
    """Return at most ``KEPT`` bytes: the end of the log, without the middle of its long parts."""
    if len(log) <= KEPT:
        return log
    before_any_report, *parts = _LANDMARK.split(log)
    return b"".join([before_any_report, *map(_without_middle, parts)])[-KEPT:]


def _without_middle(part: bytes) -> bytes:
    """Keep both ends of a long part, each cut at a line break if one is near."""
    if len(part) <= 2 * _SIDE + len(GAP):
        return part
    head = part[:_SIDE]
    tail = part[-_SIDE:]
    if b"\n" in head[-_LINE:]:
        head = head.rpartition(b"\n")[0]
    if b"\n" in tail[:_LINE]:
        tail = tail.partition(b"\n")[2]
    return head + b"\n" + GAP + tail
