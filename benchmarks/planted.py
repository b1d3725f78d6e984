"""The solvers of ``benchmarks.bugs.planted``, under the name that stored findings give them."""

from benchmarks.bugs.planted import *  # noqa: F403
