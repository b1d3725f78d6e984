"""What a failure can depend on. Each trait is a number that can be measured on any case."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil, inf

from certify import Instance
from insp import theory
from insp.evidence import round_number
from insp.shrinking import variations
from insp.solvers.rooted import cut_requirements, root
from insp.strategies import edits, kinds, regularity


@dataclass(frozen=True)
class Trait:
    """``words`` completes "needs ...", and {} in it stands for the least that is needed.

    A trait without words is too vague to be listed among a finding's ``needs``.

    Up to ``baseline``, a trait is not worth a word. From ``unusual`` up, few cases have it.
    """

    words: str
    measure: Callable[[Instance], int]
    without: Callable[[Instance, int], variations.Variants] = variations.perturbed
    baseline: int = 0
    unusual: float = 1
    explains: tuple[str, ...] = ()  # traits that come with this one

    def is_unusual(self, amount: int) -> bool:
        return amount >= self.unusual and amount > self.baseline

    def phrase(self, least: int) -> str:
        return self.words.format(round_number(least))


def _degrees(instance: Instance) -> Counter[str]:
    return Counter(node for edge in instance.tree for node in edge[:2])


def _bare_nodes(instance: Instance, degree: int) -> bool:
    terminals = set(instance.terminals)
    return any(d == degree and name not in terminals for name, d in _degrees(instance).items())


def _inner_terminal(instance: Instance) -> bool:
    degrees = _degrees(instance)
    return any(degrees[name] > 1 for name in instance.terminals)


def _longest_path(instance: Instance) -> int:
    tree = root(instance, prune=False)
    below, longest = [0] * len(tree.names), 0
    for e in reversed(tree.edges):
        parent = tree.parent[e]
        longest = max(longest, below[parent] + below[e] + 1)
        below[parent] = max(below[parent], below[e] + 1)
    return longest


def _greatest(field: str) -> Callable[[Instance], int]:
    return lambda instance: ceil(max(edits.values(instance, field), default=0))


def _unequal(field: str) -> Callable[[Instance], int]:
    return lambda instance: len(set(edits.values(instance, field))) > 1


def _cut_sum(instance: Instance) -> int:
    tree = root(instance)
    largest = cut_requirements(tree, instance.requirements)
    return sum(n * r for n, r in zip(tree.length, largest, strict=True)) // tree.scale


def _join_reach(instance: Instance) -> int:
    """0 if no node is odd, 2 if the join passes through a branching node, else 1."""
    join = Counter(node for edge in theory.shortest_join(instance) for node in edge)
    degrees, terminals = _degrees(instance), set(instance.terminals)
    if any(n > 1 and degrees[node] > 2 and node not in terminals for node, n in join.items()):
        return 2
    return int(bool(join))


def _odd_requirement(instance: Instance) -> bool:
    return any(r % 2 for _, _, r in instance.requirements)


def _repeated_pair(instance: Instance) -> bool:
    return len({frozenset(pair[:2]) for pair in instance.requirements}) < len(instance.requirements)


def _out_of_order(instance: Instance) -> bool:
    place = {name: i for i, name in enumerate(instance.terminals)}
    reached = {edge[0] for edge in instance.tree[:1]}
    for u, v, _ in instance.tree:
        if u not in reached:
            return True
        reached.add(v)
    return any(place[u] > place[v] for u, v, _ in instance.requirements)


FEW = ("one terminal", "two terminals", "three terminals")
_PADDING = ("bare leaf", "bend")

# The keys are stored in findings, so they must keep their meaning.
TRAITS = {
    "terminals": Trait(
        "{} terminals or more", lambda i: len(i.terminals), variations.fewer_terminals, 2, 9
    ),
    "three terminals": Trait(
        "3 terminals or fewer", lambda i: len(i.terminals) <= 3, variations.more_terminals
    ),
    "two terminals": Trait(
        "2 terminals or fewer",
        lambda i: len(i.terminals) <= 2,
        variations.more_terminals,
        explains=("three terminals", "all pairs", "hub", "ultrametric"),
    ),
    "one terminal": Trait(
        "one terminal or none",
        lambda i: len(i.terminals) <= 1,
        variations.more_terminals,
        explains=("two terminals", "three terminals"),
    ),
    "nodes": Trait(
        "{} nodes or more", lambda i: len(i.tree) + 1, variations.fewer_nodes, 7, 20, _PADDING
    ),
    "path": Trait(
        "a path of {} edges or more",
        _longest_path,
        variations.shallower,
        baseline=7,
        unusual=12,
        explains=("nodes", *_PADDING),
    ),
    "degree": Trait(
        "a node with {} edges or more",
        lambda i: max(_degrees(i).values(), default=0),
        variations.narrower,
        3,
        unusual=5,
        explains=("nodes", "bare leaf"),
    ),
    "inner terminal": Trait(
        "a terminal inside the tree", _inner_terminal, variations.terminals_as_leaves, unusual=inf
    ),
    "bare leaf": Trait(
        "a leaf that is no terminal", lambda i: _bare_nodes(i, 1), variations.no_bare_leaf
    ),
    "bend": Trait(
        "a non-terminal node of degree 2", lambda i: _bare_nodes(i, 2), variations.no_bend
    ),
    "requirement": Trait(
        "a requirement of {} or more",
        _greatest("requirements"),
        variations.lower("requirements"),
        baseline=5,
        unusual=50,
    ),
    "length": Trait("a length of {} or more", _greatest("tree"), variations.lower("tree"), 9, 50),
    "cost": Trait(
        "a cost of {} or more",
        _cut_sum,
        variations.cheaper,
        baseline=99,
        explains=("requirement", "length", "odd", "unequal requirements", "unequal lengths"),
    ),
    "fraction": Trait(
        "a length that is not whole",
        lambda i: any(length.denominator > 1 for _, _, length in i.tree),
        variations.whole_lengths,
    ),
    "zero": Trait(
        "an edge of length 0",
        lambda i: 0 in edits.values(i, "tree"),
        variations.positive_lengths,
        explains=("unequal lengths",),
    ),
    "low edge": Trait(
        "an edge with R below 2",
        lambda i: kinds.condition_level(i) < 2,
        variations.no_low_edge,
        explains=("small",),
    ),
    "small": Trait(
        "a requirement of 0 or 1",
        lambda i: any(r < 2 for _, _, r in i.requirements),
        variations.no_small_pair,
        explains=("unequal requirements",),
    ),
    "repeated": Trait(
        "a pair that is listed twice",
        _repeated_pair,
        variations.spanning_pairs,
        explains=("cycle",),
    ),
    "cycle": Trait(
        "",
        lambda i: len(i.requirements) >= len(i.terminals) > 0,
        variations.spanning_pairs,
        unusual=inf,
    ),
    "existing": Trait("existing links", lambda i: bool(i.existing), variations.no_existing),
    "names": Trait(
        "names other than t0 and n0",
        lambda i: not all(map(kinds.is_plain, edits.nodes_of(i))),
        variations.plain_names,
    ),
    "order": Trait(
        "an edge or a pair listed out of order",
        _out_of_order,
        variations.parents_first,
        unusual=inf,
    ),
    "odd": Trait("an odd requirement", _odd_requirement, variations.even_requirements, unusual=inf),
    "join": Trait(
        "a join",
        lambda i: _join_reach(i) > 0,
        variations.even_requirements,
        0,
        inf,
        explains=("odd",),
    ),
    "long join": Trait(
        "a join through a branching node",
        lambda i: _join_reach(i) > 1,
        variations.short_join,
        unusual=inf,
        explains=("join", "odd"),
    ),
    "unequal requirements": Trait(
        "unequal requirements", _unequal("requirements"), variations.equal("requirements"), 0, inf
    ),
    "unequal lengths": Trait("unequal lengths", _unequal("tree"), variations.equal("tree"), 0, inf),
}

# Special cases, which most tiny instances are.
REGULAR = {
    "equal requirements": Trait(
        "equal requirements",
        partial(regularity.has_equal, field="requirements"),
        explains=("levels", "factor of requirements"),
    ),
    "all pairs": Trait("every pair listed", regularity.lists_all_pairs, explains=("cycle",)),
    "levels": Trait(
        "requirements that follow from a level for each terminal",
        regularity.has_levels,
        explains=("all pairs", "cycle"),
    ),
    "hub": Trait("one terminal in every pair", regularity.has_a_hub),
    "factor of requirements": Trait(
        "requirements with a common factor",
        partial(regularity.has_a_common_factor, field="requirements"),
    ),
    "equal lengths": Trait(
        "equal lengths",
        partial(regularity.has_equal, field="tree"),
        explains=("factor of lengths",),
    ),
    "factor of lengths": Trait(
        "lengths with a common factor", partial(regularity.has_a_common_factor, field="tree")
    ),
    "star": Trait("a tree that is a star", regularity.is_a_star),
    "no branching": Trait("a tree that is a path", regularity.is_a_path),
    "ultrametric": Trait("terminals equally far from one point", regularity.is_ultrametric),
    "twins": Trait("two branches that are alike", regularity.has_twin_subtrees),
}
TRAITS |= REGULAR
# Shrinking brings these about whatever the bug is, so that a shrunk case has them says nothing.
SPECIAL_CASES = frozenset([*FEW, *REGULAR])
# These grow with any terminal that is added, and so are no sign of another bug.
_SIZES = ("cost", "nodes", "terminals")


def adds_a_rare_trait(case: Instance, before: Instance) -> bool:
    """Return whether a variation has gained something through which another bug might strike."""
    odd = TRAITS["odd"].measure
    if odd(case) > odd(before):  # not rare, but every bug in the join needs it
        return True
    for key, trait in TRAITS.items():
        if key in _SIZES or trait.unusual == inf:
            continue
        if not trait.is_unusual(trait.measure(before)) and trait.is_unusual(trait.measure(case)):
            return True
    return False
