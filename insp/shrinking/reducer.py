"""The state of a reduction: the best instance so far, what has been tried, and the time left."""

from collections.abc import Callable
from time import monotonic

from certify import Instance
from certify.arithmetic import Number
from insp.cases.distinct import digest
from insp.strategies import edits, kinds


class ShrinkingTimeUp(BaseException):
    """Ends a reduction from inside any pass. No ``except Exception`` in a test may swallow it."""


def size(instance: Instance) -> tuple[int, ...]:
    """Smaller is simpler. Terminals count first."""
    pairs = instance.requirements + instance.existing
    return (
        len(instance.terminals),
        len(instance.tree),
        len(pairs),
        sum(value for _, _, value in pairs),
        sum(_weight(length) for _, _, length in instance.tree),
        sum(1 + len(name) for name in edits.nodes_of(instance) if not kinds.is_plain(name)),
    )


def _weight(length: Number) -> int:
    """1 is the simplest length, then 0, then the others by their digits."""
    return 2 * length.numerator + 10 * (length.denominator - 1) if length else 3


class Reducer:
    """Offers candidates to ``test``, and raises ``ShrinkingTimeUp`` when the time is up.

    No candidate is further from the theorem's condition than the first instance was.
    """

    def __init__(
        self,
        instance: Instance,
        test: Callable[[Instance], bool],
        seconds: float,
        improved: Callable[[Instance], None] = lambda instance: None,
        in_class: Callable[[Instance], Instance] = lambda instance: instance,
    ) -> None:
        self.best = instance
        self.level = kinds.condition_level(instance)
        self.deadline = monotonic() + seconds
        self.calls = 0
        self._fewest = min(2, len(instance.terminals))
        self._test, self._improved, self.in_class = test, improved, in_class
        self._failing = {instance}
        self._passing: set[bytes] = set()  # digests, as instances may be large

    def admitted(self, instance: Instance) -> Instance:
        instance = self.in_class(instance)
        if self.level and kinds.condition_level(instance) < self.level:
            instance = edits.repaired(instance)
        return self.in_class(instance)

    def fails(self, instance: Instance) -> bool:
        """Test an admitted instance, and keep it if it is the smallest yet."""
        self.check_time()
        if instance not in self._failing:
            if len(instance.terminals) < self._fewest or (key := digest(instance)) in self._passing:
                return False
            self.calls += 1
            if not self._test(instance):
                self._passing.add(key)
                return False
            if len(instance.tree) < 200:
                self._failing.add(instance)
        if size(instance) < size(self.best):
            self.keep(instance)
        return True

    def consider(self, instance: Instance) -> bool:
        """Is this a step forward? Only smaller candidates are tested."""
        self.check_time()
        instance = self.admitted(instance)
        return size(instance) < size(self.best) and self.fails(instance)

    def keep(self, instance: Instance) -> None:
        self.best = instance
        self._improved(instance)

    def check_time(self) -> None:
        if monotonic() > self.deadline:
            raise ShrinkingTimeUp
