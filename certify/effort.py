"""How much work goes into a verdict. More can settle an open question, and never changes one."""

from dataclasses import dataclass
from typing import Literal, Self

from certify.flow.feasibility import Progress
from certify.ilp.model import SMALL
from certify.problem import Instance

When = Literal["always", "if quick", "if needed", "never"]  # each includes those after it


@dataclass(frozen=True)
class Effort:
    all_pairs: bool  # confirm feasibility, with the kernel and with networkx
    ilp: When
    time_limit: float
    progress: Progress | None = None

    @classmethod
    def chosen(
        cls,
        instance: Instance,
        all_pairs: bool | None,
        ilp: bool | None,
        time_limit: float,
        progress: Progress | None,
    ) -> Self:
        """What the caller left open is decided by size: small instances get second opinions."""
        small = len(instance.terminals) <= SMALL
        usual: When = "if quick" if small else "if needed"
        choices: dict[bool | None, When] = {True: "always", False: "never", None: usual}
        when = choices[ilp]
        return cls(small if all_pairs is None else all_pairs, when, time_limit, progress)
