"""How long shrinking tries at random before it gives up."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """Counts of runs. The time limit may end either search sooner."""

    # Steps of the walk that looks for a way out of a local minimum. Most cases are at their true
    # minimum already, so this is most of the runs that shrinking takes.
    wander_steps: int = 4000
    # Random neighbours of a shrunk case. A trait that is there by chance seldom outlasts a hundred.
    neighbours: int = 150


FULL_BUDGET = Budget()
