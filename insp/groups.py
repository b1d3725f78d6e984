"""Union-find, for the solvers. ``certify`` has its own, so that no bug can be in both."""

from typing import Generic, TypeVar

T = TypeVar("T")


class Groups(Generic[T]):
    """Disjoint groups of items. Each item starts in a group of its own."""

    def __init__(self) -> None:
        self._parent: dict[T, T] = {}  # the leader of a group has no entry

    def find(self, item: T) -> T:
        """Return the leader of the item's group."""
        while item in self._parent:
            parent = self._parent[item]
            grandparent = self._parent.get(parent, parent)
            self._parent[item] = grandparent  # path halving keeps later searches short
            item = grandparent
        return item

    def merge(self, a: T, b: T) -> bool:
        """Put two items into one group, and return whether they were in different ones."""
        leader_a = self.find(a)
        leader_b = self.find(b)
        if leader_a == leader_b:
            return False
        self._parent[leader_b] = leader_a
        return True
