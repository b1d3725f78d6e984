"""How much work goes into a verdict. More can settle an open question, and never changes one.

Second opinions are cheap on a small instance and slow on a large one, so by default size decides.
"""

from dataclasses import dataclass
from typing import Literal, Self

from certify.flow.feasibility import Progress
from certify.ilp.model import SMALL
from certify.question import Question

When = Literal["always", "if quick", "if needed", "never"]  # each includes those after it


@dataclass(frozen=True)
class Effort:
    """Which checks to run beyond those that every answer gets, and for how long."""

    all_pairs: bool  # confirm feasibility, with the kernel and with networkx
    ilp: When
    time_limit: float  # in seconds
    progress: Progress | None = None

    @classmethod
    def chosen(
        cls,
        question: Question,
        all_pairs: bool | None,
        ilp: bool | None,
        time_limit: float,
        progress: Progress | None,
    ) -> Self:
        """Decide by size what the caller left open: small instances get second opinions."""
        is_small = len(question.nodes) <= SMALL
        if all_pairs is None:
            all_pairs = is_small
        usual: When = "if quick" if is_small else "if needed"
        choices: dict[bool | None, When] = {True: "always", False: "never", None: usual}
        return cls(all_pairs, choices[ilp], time_limit, progress)
