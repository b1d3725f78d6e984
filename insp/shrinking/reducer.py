"""The state of a reduction: the best instance so far, what has been tried, and the time left."""

from collections.abc import Callable
from time import monotonic

from certify import Instance
from insp.cases.deadline import TimeUp
from insp.cases.distinct import digest
from insp.cases.kind import kind_of
from insp.strategies import Domain

_REMEMBERED_NODES = 200  # failing cases are kept whole, so only small ones


def size(instance: Instance) -> tuple[int, ...]:
    """Return the key by which cases are compared. Smaller is simpler, and terminals count first."""
    return kind_of(instance).size(instance)


class Reducer:
    """Offers candidates to ``test``, and raises ``TimeUp`` when the time is up.

    Its ``domain`` is the given one, and as close to the condition as the first instance is.
    """

    def __init__(
        self,
        instance: Instance,
        test: Callable[[Instance], bool],
        seconds: float,
        improved: Callable[[Instance], None] = lambda instance: None,
        domain: Domain | None = None,
    ) -> None:
        self.best = instance
        self.kind = kind_of(instance)
        self.domain = self.kind.domain_of(instance, domain)
        self.deadline = monotonic() + seconds
        self.calls = 0
        self._fewest = min(2, self.terminals)
        self._test = test
        self._improved = improved
        self._failing = {instance}
        self._passing: set[bytes] = set()  # digests, as instances may be large

    @property
    def terminals(self) -> int:
        """Count the terminals of the best instance."""
        return self.kind.terminals(self.best)

    def consider(self, instance: Instance) -> bool:
        """Repair a candidate, test it if it is smaller, and return whether it became the best."""
        self.check_time()
        instance = self.domain.repair(instance)
        return size(instance) < size(self.best) and self.fails(instance)

    def fails(self, instance: Instance) -> bool:
        """Test a repaired instance of any size, and keep it if it is the smallest yet."""
        self.check_time()
        if instance not in self._failing and not self._fails_when_run(instance):
            return False
        if size(instance) < size(self.best):
            self.keep(instance)
        return True

    def _fails_when_run(self, instance: Instance) -> bool:
        """Run the test and remember the result, unless the instance is known to be of no use."""
        key = digest(instance)
        if self.kind.terminals(instance) < self._fewest or key in self._passing:
            return False
        self.calls += 1
        if not self._test(instance):
            self._passing.add(key)
            return False
        if self.kind.nodes(instance) <= _REMEMBERED_NODES:
            self._failing.add(instance)
        return True

    def keep(self, instance: Instance) -> None:
        """Make a failing instance the best, whatever its size."""
        self.best = instance
        self._improved(instance)

    def check_time(self) -> None:
        if monotonic() > self.deadline:
            raise TimeUp
