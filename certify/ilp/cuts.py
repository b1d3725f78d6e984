"""The constraints of the ILP and LP: every cut holds as many links as any pair across it needs.

There are 2^n cuts, so a model starts with a few and gains those that its solutions violate. Any
subset of them gives a lower bound on the optimum, and a solution that violates none is optimal.

Two-way cuts alone are weak where requirements are 1. With ``multiway``, cuts into several parts
are added too, which hold a forest on the parts that must be connected. Such rows owe nothing to any
theorem, and the kernel checks them. With ``counting`` they hold the fewest links of Theorem C at
equal costs instead, so a model with those is not independent of that theorem.

Looking for violated cuts takes a maximum flow or two for each pair of the forest.
"""

from collections.abc import Iterator
from operator import ne

from certify.flow.feasibility import Network
from certify.forest import fewest_links, kruskal
from certify.ilp.rows import Row
from certify.problem import Link
from certify.question import Partition, Question


class Cuts:
    """The rows so far, over the question's columns. It starts with those likely to bind."""

    def __init__(self, question: Question, multiway: bool, counting: bool = False) -> None:
        self._question = question
        self._multiway = multiway
        self._counting = counting
        self.pairs, self.prices, self.unit = question.columns()
        self._firsts = [u for u, _ in self.pairs]
        self._seconds = [v for _, v in self.pairs]
        self.rows: list[Row] = []
        self._seen: set[bytes] = set()  # the factors of each row

        for part in question.likely_cuts(multiway):
            self._add(part)
        if multiway:
            by_price = [pair for _, pair in sorted(zip(self.prices, self.pairs, strict=True))]
            for part in self._clusters(by_price):
                self._add(part)

    def add_violated(self, links: list[Link]) -> bool:
        """Add cuts that these links violate. Return False if there is none."""
        nodes = self._question.nodes
        present = [*links, *self._question.existing]
        network = Network(nodes, present)
        sides = []
        for u, v, required in self._question.forest:
            if side := network.short_side(u, v, required):
                sides.append(side)
                # The minimum cut that is nearest the other end is often another one.
                sides.append(network.short_side(v, u, required) or side)
        for side in sides:
            self._add({node: node in side for node in nodes})
        if self._multiway and sides:
            self._add({node: tuple(node in side for side in sides) for node in nodes})
            *_, components = self._clusters([(u, v) for u, v, _ in present])
            self._add(components)
        return bool(sides)

    def add_clusters(self, links: list[Link]) -> None:
        """Add a row for each partition that comes of merging nodes along ever thinner links.

        The existing links merge first, and then these by falling count. A fractional solution that
        meets every cut between two parts often violates such rows.
        """
        if not self._multiway:
            return
        by_count = sorted(links, key=lambda link: link[2], reverse=True)
        present = [(u, v) for u, v, count in [*self._question.existing, *by_count] if count]
        for part in self._clusters(present):
            self._add(part)

    def _add(self, part: Partition) -> None:
        """Add the row for the links between the parts, unless it is there already."""
        label = part.__getitem__
        # The factor of a column is 1 if its two ends have different labels, and else 0.
        factors = bytes(map(ne, map(label, self._firsts), map(label, self._seconds)))
        if factors in self._seen:
            return
        self._seen.add(factors)
        free = sum(count for u, v, count in self._question.existing if part[u] != part[v])
        self.rows.append(Row(list(factors), self._links_needed(part) - free, part))

    def _links_needed(self, part: Partition) -> int:
        """Return the fewest links, new or existing, that must run between the parts."""
        across = [pair for pair in self._question.forest if part[pair[0]] != part[pair[1]]]
        if len(set(part.values())) <= 2:
            return across[0][2] if across else 0  # the forest has the largest first
        member = {label: name for name, label in part.items()}  # one to stand for each part
        between = [(member[part[u]], member[part[v]], required) for u, v, required in across]
        return fewest_links(between) if self._counting else len(kruskal(between))

    def _clusters(self, pairs: list[tuple[str, str]]) -> Iterator[dict[str, str]]:
        """Yield the partitions that arise from single nodes as the pairs are merged in turn."""
        part = {name: name for name in self._question.nodes}
        yield part
        for u, v in pairs:
            kept = part[u]
            gone = part[v]
            if kept != gone:
                part = {name: kept if label == gone else label for name, label in part.items()}
                yield part


def has_requirement_of_one(question: Question) -> bool:
    """Return whether some requirement that matters is 1, for which two-way cuts are weak."""
    return any(required == 1 for _, _, required in question.forest)
