"""Tell a new case from one that a campaign has had, in eight bytes a case."""

import marshal
from hashlib import blake2b

from certify import Instance

_SIZE = 8  # bytes: two of a billion cases are then unlikely to collide


def digest(instance: Instance) -> bytes:
    """Return a fingerprint of the instance that is the same in every process.

    ``hash`` would take 2^61 for 1. Version 2 of marshal does not depend on objects' identity.
    """
    rows = instance.tree, instance.requirements, instance.existing
    whole = [[(u, v, n.numerator, n.denominator) for u, v, n in listed] for listed in rows]
    return blake2b(marshal.dumps((instance.terminals, whole), 2), digest_size=_SIZE).digest()


class Digests:
    """A set of digests. A Python set would take ten times the memory in a long campaign."""

    def __init__(self) -> None:
        self._buckets: dict[bytes, bytearray] = {}

    def add(self, item: bytes) -> bool:
        """Return whether it is new."""
        bucket = self._buckets.setdefault(item[:1], bytearray())
        if item in bucket:
            return False
        bucket += item
        return True
