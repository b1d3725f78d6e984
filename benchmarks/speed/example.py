"""The Python example as a solver function. It is alone here, so that its process starts quickly."""

from examples import solver


def solve(instance):
    """Return the example's links."""
    return solver.solve(instance.tree, instance.terminals, instance.requirements)
