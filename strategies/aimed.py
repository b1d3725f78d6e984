"""Cases built backwards: first the cut requirements and the join, then lengths that force them.

Constructions go wrong where a join runs through nodes at which small R(e) tie or nearly tie, and
random lengths seldom lead it there. A *pattern* is an inner edge of a binary tree with its four
neighbours, each with its R(e) and its place in or out of the join. A case starts from one pattern,
and grows outwards through nodes that are possible:

- the two greatest R(e) at a non-terminal node are equal, as a pair that enters it also leaves;
- its capacities, R(e) plus one in the join, have an even sum.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from certify.problem import Requirement
from strategies.dice import Dice
from strategies.shapes import Tree, named

FEWEST_TERMINALS = 4  # one for each outer edge of a pattern
LEAST_REQUIREMENT = 3  # with R(e) = 2 everywhere, all nodes are even and no join is needed
_TOPS = (3, 3, 4, 4, 5, 5, 6, 7)  # the greatest R(e) of a case: the fewer values, the more ties
_SPREAD = 3  # how many lengths an edge chooses from: a few, so that some tie and some do not


class AimedEdge(NamedTuple):
    """The role of an edge: its R(e), and whether it is in the join."""

    need: int
    joined: bool

    @property
    def capacity(self) -> int:
        return self.need + 1 if self.joined else self.need


Fork = tuple[AimedEdge, AimedEdge]  # the two other edges at a node
Pattern = tuple[AimedEdge, Fork, Fork]  # an inner edge, and the fork at each of its ends


@dataclass
class Design:
    """A tree with the role of each edge, and the requirements that give each its R(e)."""

    tree: Tree
    roles: list[AimedEdge]
    requirements: list[Requirement]


def roll_design(dice: Dice, fewest: int, most: int, max_requirement: int) -> Design | None:
    """Draw a tree around a pattern. Return None if it grew beyond ``most`` terminals."""
    top = min(dice.pick(_TOPS), max_requirement)
    growth = _grow(dice, top, fewest, most)
    if len(growth.leaves) > most:
        return None
    lift = _roll_lift(dice, top, max_requirement)

    edges = [(growth.parent[v], v) for v in range(1, len(growth.parent))]
    tree, name = named(dice, edges, list(growth.leaves))
    role_of = {}  # by the ends of the edge, as naming may turn and reorder the edges
    for u, v in edges:
        need, joined = growth.role[v]
        role_of[frozenset((name[u], name[v]))] = AimedEdge(need + lift, joined)
    roles = [role_of[frozenset(edge)] for edge in tree.edges]
    return Design(tree, roles, _most_demanding_pairs(dice, tree, roles))


def forcing_lengths(dice: Dice, roles: list[AimedEdge], max_length: int) -> list[int]:
    """Draw lengths under which the chosen join is the only shortest one.

    Any other join differs from it by paths between terminals, and each of those has an edge outside
    it. So it is enough that every such edge is longer than the whole join.
    """
    lengths = [dice.between(1, _SPREAD) if role.joined else 0 for role in roles]
    if sum(lengths) + _SPREAD > max_length:
        lengths = [0] * len(roles)
    join_length = sum(lengths)
    spread = min(_SPREAD, max_length - join_length)
    for place, role in enumerate(roles):
        if not role.joined:
            lengths[place] = join_length + dice.between(1, spread)
    return lengths


@cache
def patterns(top: int) -> list[Pattern]:
    """List every pattern around an edge of the join, with R(e) from 2 to ``top``."""
    found = []
    for need in range(2, top + 1):
        centre = AimedEdge(need, joined=True)
        for left, right in combinations_with_replacement(_forks(centre, top), 2):
            found.append((centre, left, right))
    return found


@cache
def _forks(edge: AimedEdge, top: int) -> list[Fork]:
    """List the pairs of edges that can meet ``edge`` at a non-terminal node."""
    roles = [AimedEdge(need, joined) for need in range(2, top + 1) for joined in (False, True)]
    forks = []
    for a, b in combinations_with_replacement(roles, 2):
        _, middle, greatest = sorted((edge.need, a.need, b.need))
        is_even = (edge.capacity + a.capacity + b.capacity) % 2 == 0
        if middle == greatest and is_even:
            forks.append((a, b))
    return forks


class _Growth:
    """A growing tree. Node ``v`` hangs from ``parent[v]`` by an edge with ``role[v]``."""

    def __init__(self) -> None:
        self.parent = [0]
        self.role = [AimedEdge(0, joined=False)]  # the root has no edge
        self.component = [0]  # the top node of each node's component of the join
        self.leaves: list[int] = []

    def fork(self, node: int, edges: tuple[AimedEdge, ...]) -> None:
        """Hang a new leaf from the node by each of the edges."""
        if node in self.leaves:
            self.leaves.remove(node)
        for edge in edges:
            leaf = len(self.parent)
            self.leaves.append(leaf)
            self.parent.append(node)
            self.role.append(edge)
            self.component.append(self.component[node] if edge.joined else leaf)

    def linked_leaves(self) -> list[int]:
        """Return the leaves that the join links to other leaves. A shortest join has none."""
        count = Counter(self.component[leaf] for leaf in self.leaves)
        return [leaf for leaf in self.leaves if count[self.component[leaf]] > 1]


def _grow(dice: Dice, top: int, fewest: int, most: int) -> _Growth:
    """Grow a tree from a pattern, mostly along the join, and then bring the join to an end."""
    centre, left, right = dice.pick(patterns(top))
    growth = _Growth()
    growth.fork(0, (centre, *left))
    growth.fork(1, right)

    largest = max(fewest, most - most // 5)  # ending the join takes a few more terminals
    # Most trees are in the top quarter of the range, where they hold the most patterns.
    smallest = fewest if dice.one_in(3) else (fewest + 3 * largest) // 4
    size = dice.between(smallest, largest)
    while len(growth.leaves) < size:
        joined = [leaf for leaf in growth.leaves if growth.role[leaf].joined]
        follows_join = bool(joined) and not dice.one_in(4)
        leaf = dice.pick(joined if follows_join else growth.leaves)
        growth.fork(leaf, _onward_fork(dice, growth.role[leaf], top))
    while linked := growth.linked_leaves():
        leaf = dice.pick(linked)
        growth.fork(leaf, _ending_fork(dice, growth.role[leaf], top))
    return growth


def _onward_fork(dice: Dice, edge: AimedEdge, top: int) -> Fork:
    """Draw any fork, with a few tries for one that the join passes through."""
    for _ in range(3):
        a, b = dice.pick(_forks(edge, top))
        if [edge.joined, a.joined, b.joined].count(True) == 2:
            break
    return a, b


def _ending_fork(dice: Dice, edge: AimedEdge, top: int) -> Fork:
    """Draw a fork at which the join stops, or else moves on to one edge where it can."""
    forks = _forks(edge, top)
    stops = [(a, b) for a, b in forks if not a.joined and not b.joined]
    if stops:
        return dice.pick(stops)
    return dice.pick([(a, b) for a, b in forks if a.joined != b.joined and a.need > 2])


def _roll_lift(dice: Dice, top: int, max_requirement: int) -> int:
    """Draw what to add to every R(e): mostly 0, and always even, to keep each tie and parity."""
    if not dice.one_in(8):
        return 0
    lift = 2 * dice.scale_free(1, max_requirement // 2)
    return lift if top + lift <= max_requirement else 0


def _most_demanding_pairs(dice: Dice, tree: Tree, roles: list[AimedEdge]) -> list[Requirement]:
    """Draw pairs that imply, between every two terminals, the least R(e) on their path.

    Nothing more can be asked with these R(e), so a wrong network has nowhere to hide. As in
    Kruskal's algorithm, the edges merge groups of nodes, greatest R(e) first.
    """
    group = {node: [node] for edge in tree.edges for node in edge}
    terminals = set(tree.terminals)
    role_of = dict(zip(tree.edges, roles, strict=True))
    pairs = []
    for u, v in sorted(tree.edges, key=lambda edge: -role_of[edge].need):
        near = [node for node in group[u] if node in terminals]
        far = [node for node in group[v] if node in terminals]
        if near and far:
            pairs.append((dice.pick(near), dice.pick(far), role_of[u, v].need))
        merged = group[u] + group[v]
        for node in merged:
            group[node] = merged
    return dice.shuffled(pairs)
