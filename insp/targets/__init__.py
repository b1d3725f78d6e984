"""The *target* is the solver under test: naming it, running it, and judging what it did.

``insp.solvers`` holds our own constructions, which can be targets like any other.

A ``Target`` describes it. ``runners`` gives it a ``Runner``: a codec, which writes a case and reads
the reply, and a transport, which carries them. The ``Judge`` then makes
an ``Outcome`` of each ``Run``.
"""
