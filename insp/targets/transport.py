"""The half of a runner that takes a request to the target, and brings back its reply."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

from certify import Instance

Sent = TypeVar("Sent")
Received = TypeVar("Received")


class Transport(ABC, Generic[Sent, Received]):
    """Only ``ask`` must be written. The rest is for transports whose process outlives a case."""

    @abstractmethod
    def ask(self, request: Sent, case: Instance, timeout: float) -> Received:
        """Send the request that stands for a case, and wait for the reply."""

    @property
    def history(self) -> Sequence[Instance]:
        """The latest cases, oldest first, if they could have left state behind in the target.

        Those of a process that has ended stay until another process starts.
        """
        return ()

    def start(self) -> None:
        """Do now what would otherwise slow the first case."""

    def restart(self) -> None:
        """Make the next case independent of those before it."""

    def close(self) -> None:
        """End every process, and remove every file, that the cases have left."""
