"""Check a proof that an answer is optimal, or that it is wrong. This file needs no other.

    python kernel.py INSTANCE.json ANSWER.json PROOF.json [--fractional | --no-fractional]

Exit 0: optimal. 1: rejected. 2: unreadable. 3: the proof does not hold. A proof says whether counts
may be fractional, and the verdict repeats that. With a flag, a proof of the other kind fails.

THE PROBLEM. An answer buys links between the terminals of a tree, each at the length of its path
there. It is feasible if every cut has as many links, new or existing, as any pair across it
requires. It is optimal if it is feasible and no feasible answer costs less.

HOW TO AUDIT. Each rule is one function, whose docstring argues why it is sound. The parts are:

1. Tools: failing, union-find, spanning forests.
2. The instance: prices, and what a cut needs.
3. Feasibility: the rules flow, split and undo.
4. Nothing is cheaper, by the closed form.
5. Nothing is cheaper, by branching: the rules cut, round, branch and leaf.
6. The claims, which put parts 3 to 5 together. ``verify`` is the way in.
7. Reading the files, and the program.

A proof is untrusted JSON of any shape. *Any* exception means that it is not proved, so a step that
is too short, or that names an unknown node or row, needs no test of its own.

THE COST. Arithmetic is exact and nothing is searched for. Time and memory are near-linear in the
proof. To keep them so, every dict and set is keyed by names: numbers can be chosen to have equal
hashes.
"""

import json
import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from operator import itemgetter
from pathlib import Path
from typing import Any
from unicodedata import normalize

if sys.version_info < (3, 10):  # noqa: UP036 - a lone copy would fail below, with exit code 1
    print("this needs Python 3.10 or later", file=sys.stderr)
    sys.exit(2)

Number = int | Fraction
Link = tuple[str, str, Number]  # also an edge with its length, or a pair with its requirement
Links = Sequence[Link]
Answer = tuple[Links, Number | None, bool]  # links, claimed cost, and whether that is rounded
ByParity = tuple[Number, Number]  # a value for the even case, and one for the odd case
Row = tuple[list[int], Number]  # a factor for each pair of terminals, and the least sum

FORMAT = "insp-proof/1"
CLAIM_SLACK = Fraction(1, 10**9)  # relative; a cost that was added up in floats may be off by this

# These limits only refuse. They bound the time and memory that a forged file can take.
MAX_TERMINALS = 40  # for branching, where each row has a factor for every pair
MAX_ROWS = 10_000  # in force at once
MAX_FACTOR = 10**18  # in a row, as repeated rounding could otherwise lengthen it without end
MAX_SUM = 10**4000  # of a row, likewise
MAX_DIGITS = 2_000  # of a number in an instance or an answer
MAX_COST_DIGITS = 10 * MAX_DIGITS  # a cost is a sum of products

# These two only save time, and decide nothing.
PAIRS_PER_BATCH = 16  # for each terminal, so that sorting the forest again is a small share
SHORT_NUMBER = 99  # digits, which ``int`` reads under any setting of Python's own limit

DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
RATIO = re.compile(r"([+-]?[0-9]+)/([0-9]+)")


# 1. Tools


class Invalid(ValueError):
    """A rule is broken."""


def require(holds: object, reason: str) -> None:
    """Raise ``Invalid`` unless the condition holds."""
    if not holds:
        raise Invalid(reason)


def whole(value: Any, least: int | None = 0) -> int:
    """Return the value if it is an integer from ``least`` up. A float or a bool is refused."""
    if type(value) is not int or (least is not None and value < least):
        raise Invalid("a number is not allowed")
    return value


class Classes(dict[Any, Any]):
    """Union-find. It maps each member that does not lead its class to one nearer the leader."""

    def find(self, member: Any) -> Any:
        """Return the leader of the member's class."""
        while member in self:
            parent = self[member]
            grandparent = self.get(parent, parent)
            self[member] = grandparent  # path halving keeps later searches short
            member = grandparent
        return member

    def merge(self, member: Any, into: Any) -> bool:
        """Join two classes under the leader of ``into``. Return whether they were apart."""
        old_leader = self.find(member)
        new_leader = self.find(into)
        if old_leader == new_leader:
            return False
        self[old_leader] = new_leader
        return True


def spanning_forest(pairs: Iterable[Link]) -> list[Link]:
    """Return a maximum spanning forest, largest pair first. Ties may fall either way."""
    classes = Classes()
    forest = []
    for a, b, value in sorted(pairs, key=itemgetter(2), reverse=True):
        if classes.merge(a, b):
            forest.append((a, b, value))
    return forest


def summed(links: Iterable[Link]) -> list[Link]:
    """Return one link for each pair, with the total of its counts."""
    totals: dict[tuple[str, str], Number] = defaultdict(int)
    for a, b, count in links:
        pair = (a, b) if a < b else (b, a)
        totals[pair] += count
    return [(a, b, count) for (a, b), count in totals.items()]


# 2. The instance


def essential_requirements(pairs: Links, terminals: int) -> list[Link]:
    """Return positive requirements, largest first, that ask as much of every cut as all do.

    They are a maximum spanning forest. The ends of any other pair are joined by a path of forest
    pairs that are no smaller, and a cut that parts those ends parts one pair of that path.
    """
    forest: list[Link] = []
    # The forest asks this much between any two terminals already. Starting at 0 leaves out the
    # requirements of 0, which ``shortfall`` must not count.
    floor: Number = 0
    batch_size = PAIRS_PER_BATCH * terminals + 1
    for start in range(0, len(pairs), batch_size):
        larger = [pair for pair in pairs[start : start + batch_size] if pair[2] > floor]
        if not larger:
            continue
        forest = spanning_forest(forest + larger)
        if len(forest) == terminals - 1:  # it joins all terminals, and its last pair is its least
            floor = forest[-1][2]
    return forest


def jump_pointers(parent: list[int]) -> list[int]:
    """Return an ancestor of each node. Any would be right; these make a climb logarithmic."""
    jump = [0]
    span = [0]  # the edges that each jump passes
    for up in parent[1:]:
        if span[up] == span[jump[up]]:  # two equal jumps and one edge make a longer jump
            span.append(2 * span[up] + 1)
            jump.append(jump[jump[up]])
        else:
            span.append(1)
            jump.append(up)
    return jump


class Problem:
    """A valid instance.

    Nodes are numbered in preorder: the root is 0, and each subtree is a range of numbers that
    begins with its top. Edge v is the one above node v.
    """

    def __init__(self, tree: Links, terminals: Sequence[str], pairs: Links, existing: Links):
        self.terminals = dict.fromkeys(terminals)  # a set that keeps its order
        self.existing = summed(existing)
        self.forest = essential_requirements(pairs, len(terminals))
        self.node: dict[str, int] = {}  # the number of each name, in the order of the numbers
        self.parent: list[int] = []
        self.depth: list[Number] = []  # the length of the path to the root
        self._number_nodes(tree)
        self.jump = jump_pointers(self.parent)
        # Names from a proof are looked up here before they are used, which refuses anything else.
        self.name = {name: name for name in self.node}

    def _number_nodes(self, tree: Links) -> None:
        """Fill in ``node``, ``parent`` and ``depth`` by a depth-first search."""
        around: dict[str, list[tuple[str, Number]]] = {name: [] for name in self.terminals}
        for a, b, length in tree:
            around.setdefault(a, []).append((b, length))
            around.setdefault(b, []).append((a, length))
        if not around:
            return
        root = next(iter(around))
        stack: list[tuple[str, int, Number]] = [(root, 0, 0)]
        while stack:
            name, parent, depth = stack.pop()
            v = len(self.parent)
            self.node[name] = v
            self.parent.append(parent)
            self.depth.append(depth)
            for neighbour, length in around[name]:
                if neighbour not in self.node:
                    stack.append((neighbour, v, depth + length))

    def common_ancestor(self, u: int, v: int) -> int:
        """Return the lowest common ancestor of two nodes.

        Subtrees are ranges. So an ancestor of the later node is one of the earlier node too
        exactly if its number is not above the earlier node's. The climb stops at the first such.
        """
        earlier = min(u, v)
        top = max(u, v)
        while top > earlier:
            far = self.jump[top]
            top = far if far > earlier else self.parent[top]
        return top

    def price(self, a: str, b: str) -> Number:
        """Return the length of the path between two nodes."""
        u = self.node[a]
        v = self.node[b]
        return self.depth[u] + self.depth[v] - 2 * self.depth[self.common_ancestor(u, v)]

    def cost(self, links: Iterable[Link]) -> Number:
        """Return the total price of the links."""
        return sum(count * self.price(a, b) for a, b, count in links)

    def joins_terminals(self, links: Iterable[Link]) -> bool:
        """Return whether both ends of every link are terminals."""
        return all(a in self.terminals and b in self.terminals for a, b, _ in links)

    def partition(self, parts: Any) -> dict[str, str]:
        """Return a label for each terminal, from a proof's lists of names.

        Those that are not listed are one more part, and one that is listed twice is in its last
        part. So whatever the lists are, each terminal is in exactly one.
        """
        listed = {}
        for place, names in enumerate(parts):
            for name in names:
                listed[self.name[name]] = str(place)
        return {name: listed.get(name, "the rest") for name in self.terminals}

    def shortfall(self, part: dict[str, str], present: Iterable[Link]) -> Number:
        """Return how many links must be added between the parts, beyond those that are present.

        Two parts are a cut, which needs its largest requirement. More parts are allowed only with
        whole counts. Parts with a requirement between them must then be connected, and that takes
        at least as many links as a spanning forest of those requirements has pairs. ``self.forest``
        holds only positive requirements, and connects the same parts as all of those do.
        """
        across = [(part[a], part[b], r) for a, b, r in self.forest if part[a] != part[b]]
        needed: Number
        if len(set(part.values())) <= 2:
            needed = max((required for _, _, required in across), default=0)
        else:
            needed = len(spanning_forest(across))
        return needed - sum(count for a, b, count in present if part[a] != part[b])


# 3. Feasibility


class FlowProof:
    """The state of a proof that some links are feasible. Each step keeps three things true.

    (A) No cut has more ``capacity`` than ``scale`` times its real links.
    (B) Every cut that splits one of the ``classes`` has at least ``level`` real links.
    (C) For each (u, v, n) in ``proved``, every cut between u and v has at least n real links.
    """

    def __init__(self, problem: Problem, links: Links, scale: int) -> None:
        """Start with the real links. Rounding down keeps (A), and no class has two members."""
        self.name = problem.name
        self.scale = scale
        self.capacity: dict[tuple[str, str], Number] = defaultdict(int)
        self.classes = Classes()
        self.level = 0
        self.proved: list[Link] = []
        self.splits: list[Any] = []  # those in force, oldest first
        for a, b, count in summed([*links, *problem.existing]):
            self.add(a, b, math.floor(count * scale))

    def add(self, first: str, second: str, amount: Number) -> None:
        """Change the capacity of a pair, in both directions. It must not become negative."""
        a = self.name[first]
        b = self.name[second]
        left = self.capacity[a, b] + amount
        require(left >= 0, "a split takes links that are not there")
        self.capacity[a, b] = left
        self.capacity[b, a] = left

    def flow(self, u: str, v: str, level: int, arcs: Any) -> None:
        """Apply the rule "flow": send ``level`` from u's class to v's, and merge the two.

        Take any cut between u and v. If it splits a class, it has the level by (B). If not, each
        class lies on one side. All classes but two are balanced, so the whole flow crosses the
        cut, which has the level by (A). That gives (C) for u and v. A cut that splits the merged
        class either splits one of the two or parts u from v, so (B) holds on.
        """
        whole(level, 1)
        if level > self.level:  # (B) is known only for the old level and those below it
            self.classes = Classes()
        self.level = level
        outflow = self.net_outflow(arcs)
        source = self.classes.find(self.name[u])
        sink = self.classes.find(self.name[v])
        sent = level * self.scale
        adds_up = source != sink and outflow == {source: sent, sink: -sent}
        require(adds_up, "a flow does not add up")
        self.classes.merge(source, sink)
        self.proved.append((u, v, level))

    def net_outflow(self, arcs: Any) -> dict[str, int]:
        """Hold a flow against the capacities. Return what leaves each unbalanced class."""
        name = self.name
        find = self.classes.find
        # An arc that is listed twice keeps only its last amount, so no capacity is used twice.
        amounts = {(name[tail], name[head]): whole(amount) for tail, head, amount in arcs}
        outflow: dict[str, int] = defaultdict(int)
        for (tail, head), amount in amounts.items():
            require(amount <= self.capacity[tail, head], "a flow exceeds the links that it uses")
            outflow[find(tail)] += amount
            outflow[find(head)] -= amount
        return {leader: amount for leader, amount in outflow.items() if amount != 0}

    def split(self, moves: Any) -> None:
        """Apply the rule "split": turn capacity on a-x and x-b into capacity on a-b.

        A cut that parts a from b also parts a from x or x from b. So it loses at least what it
        gains, and (A) holds on. (B) and (C) speak of the real links, which do not change.
        """
        for a, x, b, amount in moves:
            whole(amount)
            self.add(a, x, -amount)
            self.add(x, b, -amount)
            self.add(a, b, amount)
        self.splits.append(moves)

    def undo(self) -> None:
        """Apply the rule "undo": take back the last split that is in force.

        Flows change no capacity. So this restores the capacities of an earlier step, with (A).
        """
        for a, x, b, amount in reversed(self.splits.pop()):
            self.add(a, b, -amount)
            self.add(x, b, amount)
            self.add(a, x, amount)

    def conclude(self, requirements: Links) -> None:
        """Require a chain of proved pairs, none of them smaller, for each requirement.

        A cut between the ends of the chain parts one of its pairs, so by (C) it is large enough.
        """
        unused = sorted(self.proved, key=itemgetter(2))  # the largest is last
        chains = Classes()
        for u, v, required in sorted(requirements, key=itemgetter(2), reverse=True):
            # Requirements only fall, so all that was merged before is large enough for this one.
            while unused and unused[-1][2] >= required:
                a, b, _ = unused.pop()
                chains.merge(a, b)
            require(chains.find(u) == chains.find(v), "the flows leave a requirement unproved")


def check_feasible(problem: Problem, links: Links, proof: Any) -> None:
    """Require the proof to show that these links and the existing ones meet every requirement."""
    state = FlowProof(problem, links, whole(proof["scale"], 1))
    for kind, *given in proof["steps"]:
        if kind == "flow":
            u, v, level, arcs = given
            state.flow(u, v, level, arcs)
        elif kind == "split":
            [moves] = given
            state.split(moves)
        elif kind == "undo":
            state.undo()
        else:
            raise Invalid("a step of the flows is of no known kind")
    state.conclude(problem.forest)


# 4. Nothing is cheaper, by the closed form
#
# The *load* of a tree edge is the number of new links whose path uses it. An answer costs the sum
# of length times load, so the cheapest loads that obey some rules bound the cost of every answer.


def largest_requirements(problem: Problem) -> list[Number]:
    """Return, for each edge, the largest requirement whose path uses it, or 0.

    Requirements are taken largest first, so an edge's first is its largest. The edge is then
    contracted, and no later path visits it. Each class is a subtree that is led by its top node.
    """
    node = problem.node
    names = list(node)  # names[v] is node v, as a dict keeps the order of insertion
    largest: list[Number] = [0] * len(names)
    contracted = Classes()
    for a, b, required in sorted(problem.forest, key=itemgetter(2), reverse=True):
        while contracted.find(a) != contracted.find(b):
            # The later of the two tops is no ancestor of the other, so the path leaves it upwards.
            edge = max(node[contracted.find(a)], node[contracted.find(b)])
            largest[edge] = required
            contracted.merge(names[edge], into=names[problem.parent[edge]])
    return largest


def existing_loads(problem: Problem) -> list[Number]:
    """Return, for each edge, the number of existing links whose path uses it.

    A link counts once at each end and minus twice where its path turns. Over a subtree that adds
    up to 1 if just one end lies inside, and else to 0.
    """
    loads: list[Number] = [0] * len(problem.parent)
    for a, b, count in problem.existing:
        u = problem.node[a]
        v = problem.node[b]
        loads[u] += count
        loads[v] += count
        loads[problem.common_ancestor(u, v)] -= 2 * count
    for v in reversed(range(1, len(loads))):  # children before their parents
        loads[problem.parent[v]] += loads[v]
    return loads


def least_loads(required: Number, existing: Number, fractional: bool) -> ByParity:
    """Return the least even load and the least odd load that an edge can be taken to have.

    The edge is a cut, so its load is at least its largest requirement, less the existing links.
    Fractional counts have no parity, and get that bound for both.

    If no requirement and no existing link crosses the edge, a single link across it is a bridge
    that no pair uses. Dropping such links keeps an answer feasible and makes it no dearer. So some
    optimum has none, and its load there is 3 or more if it is odd.
    """
    needed = max(0, required - existing)
    if fractional:
        return needed, needed
    if required == 0 and existing == 0:
        return 0, 3
    if needed % 2 == 0:
        return needed, needed + 1
    return needed + 1, needed


def check_closed_form(problem: Problem, cost: Number, fractional: bool) -> None:
    """Require the cheapest loads to cost at least ``cost``, which no answer can then beat.

    In some optimum, each edge's load is at least the entry of ``least_loads`` for its parity. And
    no link ends at a non-terminal, so with whole counts the loads around one have an even sum. A
    dynamic program finds the cheapest loads that obey both rules, from the leaves up. With
    fractional counts an edge's two entries are equal, so the result is the plain sum of them.
    """
    names = list(problem.node)  # names[v] is node v, as a dict keeps the order of insertion
    required = largest_requirements(problem)
    existing = existing_loads(problem)
    # Nothing negative is ever added. So a total that includes ``impossible`` is at least ``cost``,
    # and passes just as infinity would.
    impossible = cost
    # For each node, the least cost of all below it, by the parity of the sum of the loads on its
    # child edges so far. With no child edge that sum is 0. The spare entry serves an empty tree.
    below: list[ByParity] = [(0, impossible)] * (len(names) + 1)
    for v in reversed(range(1, len(names))):  # children before their parents
        up = problem.parent[v]
        length = problem.depth[v] - problem.depth[up]
        even_load, odd_load = least_loads(required[v], existing[v], fractional)
        if names[v] in problem.terminals:  # links may end here, so any parity below will do
            if_even = even_load * length + min(below[v])
            if_odd = odd_load * length + min(below[v])
        else:  # the edge above has the parity of those below
            if_even = even_load * length + below[v][0]
            if_odd = odd_load * length + below[v][1]
        was_even, was_odd = below[up]
        now_even = min(was_even + if_even, was_odd + if_odd)
        now_odd = min(was_even + if_odd, was_odd + if_even)
        below[up] = (now_even, now_odd)
    # The root is allowed either parity, which can only lower the bound.
    require(min(below[0]) >= cost, "the closed form is below the cost")


# 5. Nothing is cheaper, by branching


def common_divisor(prices: list[Number]) -> Fraction:
    """Return the greatest number of which every price is a whole multiple, or 0 if all are 0."""
    denominator = math.lcm(*(price.denominator for price in prices))
    numerator = math.gcd(*(int(price * denominator) for price in prices))
    return Fraction(numerator, denominator)


def divide_up(value: Number, denominator: int) -> int:
    """Return the quotient, rounded up. Floor division is exact, where ``/`` would give a float."""
    return -(-value // denominator)


class BranchProof:
    """The state of a proof that no feasible answer costs less than ``cost``.

    A row says that the counts of new links, each times its factor, add up to at least some number.
    Branches divide the feasible answers into cases. Each step keeps two things true.

    (D) Every feasible answer of the current case meets all the ``rows``.
    (E) A feasible answer that costs less than ``cost`` is in the current case or a ``waiting`` one.
    """

    def __init__(self, problem: Problem, cost: Number, fractional: bool) -> None:
        """Start with one case, which holds all feasible answers, and with no rows."""
        self.problem = problem
        self.cost = cost
        self.fractional = fractional
        self.pairs = list(combinations(problem.terminals, 2))
        self.prices = [problem.price(a, b) for a, b in self.pairs]
        self.unit = common_divisor(self.prices)
        self.rows: list[Row] = []
        # For each case that is put off: how many of the rows hold in it, and what it assumes.
        self.waiting: list[tuple[int, Row]] = []

    def add(self, factors: list[int], least: Number) -> None:
        """Add a row, within the limits on size."""
        is_small = max(map(abs, factors)) <= MAX_FACTOR and -MAX_SUM < least < MAX_SUM
        require(is_small and len(self.rows) < MAX_ROWS, "the rows are too many or too large")
        self.rows.append((factors, least))

    def weighted_sum(self, weights: Any) -> Row:
        """Return a sum of rows. No weight is negative, so whatever meets the rows meets the sum."""
        total = [0] * len(self.pairs)
        total_least: Number = 0
        # Any order gives the same sum. With long numbers last, the other additions stay quick.
        for place, weight in sorted(weights, key=itemgetter(1)):
            factors, least = self.rows[whole(place)]
            whole(weight)
            total = [old + weight * factor for old, factor in zip(total, factors, strict=True)]
            total_least += weight * least
        return total, total_least

    def cut(self, parts: list[Any]) -> None:
        """Apply the rule "cut": the new links between the parts make up their shortfall.

        Every feasible answer meets that row, as ``Problem.shortfall`` argues. One listed part and
        the rest are two parts, which is all that fractional counts allow.
        """
        require(not self.fractional or len(parts) == 1, "more than two parts need whole counts")
        part = self.problem.partition(parts)
        factors = [1 if part[a] != part[b] else 0 for a, b in self.pairs]
        self.add(factors, self.problem.shortfall(part, self.problem.existing))

    def round(self, denominator: int, weights: Any) -> None:
        """Apply the rule "round": divide a sum of rows, and round every number in it up.

        No count is negative, so larger factors keep the row true. With whole counts its left side
        is then a whole number, which reaches the right side rounded up.
        """
        require(not self.fractional, "a step of the bound is not allowed")
        whole(denominator, 1)
        factors, least = self.weighted_sum(weights)
        rounded = [divide_up(factor, denominator) for factor in factors]
        self.add(rounded, divide_up(least, denominator))

    def branch(self, terms: Any, most: int) -> None:
        """Apply the rule "branch": assume that a combination of counts is at most ``most``.

        With whole counts and whole factors, it is otherwise at least ``most + 1``. That case is
        put off, with the rows so far, so no answer is lost to (E).
        """
        require(not self.fractional, "a step of the bound is not allowed")
        whole(most, least=None)
        factors = [0] * len(self.pairs)
        for a, b, factor in terms:
            pair = (a, b) if (a, b) in self.pairs else (b, a)
            factors[self.pairs.index(pair)] += whole(factor, least=None)
        self.waiting.append((len(self.rows), (factors, most + 1)))
        self.add([-factor for factor in factors], -most)  # "at most" is "at least", negated

    def leaf(self, denominator: int, weights: Any) -> None:
        """Apply the rule "leaf": require that nothing in the current case is cheaper.

        A sum of rows, over the denominator, charges no pair more than its price. No count is
        negative, so each answer of the case costs at least the right side of that sum. With whole
        counts, all costs are multiples of the ``unit``, and so is ``cost``, which is an answer's.
        A cheaper answer would then be cheaper by a whole unit.
        """
        whole(denominator, 1)
        factors, least = self.weighted_sum(weights)
        for factor, price in zip(factors, self.prices, strict=True):
            require(factor <= price * denominator, "a leaf charges a pair more than its price")
        bound = Fraction(least, denominator)
        if self.fractional:
            require(bound >= self.cost, "a leaf falls short")
        else:
            require(bound > self.cost - self.unit, "a leaf falls short")

    def next_case(self) -> None:
        """Go on from a leaf to the case that was put off last.

        Rows from its branch on may rest on the opposite assumption, so they go. That keeps (D).
        """
        rows_before, (factors, least) = self.waiting.pop()
        del self.rows[rows_before:]
        self.add(factors, least)


def check_branches(problem: Problem, cost: Number, fractional: bool, steps: Any) -> None:
    """Require the steps to end every case in a leaf. By (E), nothing costs less than ``cost``.

    Steps after the last leaf, and surplus arguments, are ignored: they can weaken nothing.
    """
    require(len(problem.terminals) <= MAX_TERMINALS, "there are too many terminals for branching")
    state = BranchProof(problem, cost, fractional)
    for kind, *given in steps:
        if kind == "cut":
            state.cut(given)
        elif kind == "round":
            state.round(given[0], given[1])
        elif kind == "branch":
            state.branch(given[0], given[1])
        elif kind == "leaf":
            state.leaf(given[0], given[1])
            if not state.waiting:
                return
            state.next_case()
        else:
            raise Invalid("a step of the bound is not allowed")
    raise Invalid("a branch has no leaf")


# 6. The claims


def is_malformed(problem: Problem, links: Links) -> bool:
    """Return whether a link has an end that is no terminal, or a negative count."""
    return not problem.joins_terminals(links) or any(count < 0 for _, _, count in links)


def has_forbidden_fraction(links: Links, fractional: bool) -> bool:
    """Return whether counts must be whole, and those of some pair add up to a fraction."""
    return not fractional and any(count.denominator > 1 for _, _, count in summed(links))


def is_mispriced(cost: Number, claimed: Number | None, is_rounded: bool) -> bool:
    """Return whether a cost is claimed, and differs from the true one by more than rounding."""
    if claimed is None:
        return False
    slack = CLAIM_SLACK * max(cost, -cost) if is_rounded else 0
    return not cost - slack <= claimed <= cost + slack


def check_infeasible(problem: Problem, links: Links, side: Any) -> None:
    """Require the cut around ``side`` to have fewer links than some pair across it requires."""
    part = problem.partition([side])
    require(problem.shortfall(part, [*links, *problem.existing]) > 0, "the cut is large enough")


def check_suboptimal(problem: Problem, cost: Number, fractional: bool, proof: Any) -> None:
    """Require the proof's own answer to be well formed, cheaper and feasible.

    Its counts are whole numbers from 0 up, which are divided only if fractions are allowed.
    """
    share = Fraction(1, whole(proof["denominator"], 1)) if fractional else 1
    other = [(a, b, whole(count) * share) for a, b, count in proof["cheaper"]]
    require(problem.joins_terminals(other), "a cheaper link does not join two terminals")
    require(problem.cost(other) < cost, "the other answer is not cheaper")
    check_feasible(problem, other, proof["feasible"])


def check_optimal(
    problem: Problem, links: Links, cost: Number, fractional: bool, proof: Any
) -> None:
    """Require the links to be allowed and feasible, and nothing to be below their ``cost``."""
    is_allowed = not is_malformed(problem, links) and not has_forbidden_fraction(links, fractional)
    require(is_allowed, "a count or the claimed cost is wrong")
    check_feasible(problem, links, proof["feasible"])
    if proof["bound"] == "closed-form":
        check_closed_form(problem, cost, fractional)
    else:
        check_branches(problem, cost, fractional, proof["bound"])


def verify(problem: Problem, answer: Answer, proof: Any, fractional: bool | None = None) -> str:
    """Return the proof's claim, which is "optimal" or a fault, if the proof holds.

    Any exception means that it does not. With ``fractional``, it must be about that kind of counts.
    """
    require(proof["format"] == FORMAT, f"the format is not {FORMAT}")
    claim = proof["claim"]
    require(fractional in (None, proof["fractional"]), "it is for the other kind of counts")
    require(type(proof["fractional"]) is bool, '"fractional" is not true or false')
    fractional = bool(proof["fractional"])

    listed, claimed_cost, is_rounded = answer
    # A loop at a node of the tree costs nothing and crosses no cut, so it is ignored.
    links = [(a, b, count) for a, b, count in listed if a != b or a not in problem.node]
    if claim == "malformed" and is_malformed(problem, links):
        return "malformed"
    require(problem.joins_terminals(links), "a link does not join two terminals")
    cost = problem.cost(links)
    mispriced = is_mispriced(cost, claimed_cost, is_rounded)

    if claim == "fractional":
        require(has_forbidden_fraction(links, fractional), "it has no such fault")
    elif claim == "wrong-cost":
        require(mispriced, "it has no such fault")
    elif claim == "infeasible":
        check_infeasible(problem, links, proof["side"])
    elif claim == "suboptimal":
        check_suboptimal(problem, cost, fractional, proof)
    elif claim == "optimal":
        require(not mispriced, "a count or the claimed cost is wrong")
        check_optimal(problem, links, cost, fractional, proof)
    else:
        raise Invalid("it has no such fault")
    return str(claim)


# 7. Reading the files, and the program


def number(text: str, digits: int = MAX_DIGITS) -> Number:
    """Read a whole number, a decimal or a ratio of whole numbers, exactly."""
    text = text.strip()
    if len(text) < SHORT_NUMBER and text.isascii() and text.isdecimal():
        return int(text)
    longest_ratio = 2 * digits + 2  # two numbers, a sign and a stroke
    require(len(text) <= longest_ratio, "a number is too long")
    if ratio := RATIO.fullmatch(text):
        exact = Fraction(Decimal(ratio[1])) / Fraction(Decimal(ratio[2]))
    elif decimal := DECIMAL.fullmatch(text):
        exponent = abs(Decimal(decimal[1] or 0))
        require(len(text) + exponent <= digits, "a number is too long")
        exact = Fraction(Decimal(text))
    else:
        raise Invalid(f"{text} is not a number")
    return exact.numerator if exact.denominator == 1 else exact


def decoded(data: bytes) -> str:
    """Return the text of a JSON object, in whichever encoding of Unicode it is."""
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        with suppress(UnicodeError):
            text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")  # marks of start and end
            # In a wrong encoding, the brace is another character or has zeros beside it.
            if text.lstrip().startswith("{") and "\0" not in text:
                return text
    raise Invalid("it is not a JSON object in Unicode")


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object. A repeated key is refused, as readers differ on which one counts."""
    members = dict(pairs)
    require(len(members) == len(pairs), "a key appears twice")
    return members


def integer_text(text: str) -> str:
    """Return a JSON integer as text. It may be a name, and -0 names the same node as 0."""
    return "0" if text == "-0" else text


def read(path: str, kind: str) -> Any:
    """Read a JSON object of this format. Its numbers stay text, so no digit is lost."""
    text = decoded(Path(path).read_bytes())
    data = json.loads(text, parse_int=integer_text, parse_float=str, object_pairs_hook=unique_keys)
    require(data.get("format", kind) == kind, f"the format is not {kind}")
    return data


def texts(row: Any) -> list[str]:
    """Return a JSON list that holds only names and numbers."""
    require(type(row) is list and set(map(type, row)) <= {str}, "expected names and numbers")
    return list(row)


def triples(rows: Any) -> list[Link]:
    """Read rows of two names and a number."""
    require(type(rows) is list, "expected a list of rows")
    links = [(a, b, number(text)) for a, b, text in map(texts, rows)]
    # Sums grow as long as their common denominator, so that is limited too.
    limit = 10**MAX_DIGITS
    common = 1
    for _, _, value in links:
        common = math.lcm(common, value.denominator)
        require(common <= limit, "the common denominator is too long")
    return links


def default_terminals(tree: Links, pairs: Links) -> list[str]:
    """Return the leaves, and the other nodes that a requirement names."""
    degree = Counter(name for edge in tree for name in edge[:2])
    named = {name for pair in pairs for name in pair[:2]}
    return [name for name in degree if degree[name] == 1 or name in named]


def check_instance(tree: Links, terminals: list[str], pairs: Links, existing: Links) -> None:
    """Require all that ``Problem`` takes for granted."""
    known = set(terminals)
    require(len(known) == len(terminals), "a terminal is listed twice")
    nodes = known | {name for edge in tree for name in edge[:2]}
    has_no_cycle = len(spanning_forest(tree)) == len(tree)
    # Without a cycle, it takes one edge fewer than there are nodes to connect them all.
    require(has_no_cycle and len(tree) >= len(nodes) - 1, "the edges are not one tree")
    require(all(length >= 0 for _, _, length in tree), "a length is negative")
    for a, b, value in [*pairs, *existing]:
        joins_two = a != b and a in known and b in known
        require(joins_two, "a requirement or an existing link does not join two terminals")
        whole(value)


def read_instance(path: str) -> Problem:
    """Read an instance, and refuse it unless it is valid."""
    data = read(path, "insp-instance/1")
    require(set(data) <= {"format", "tree", "terminals", "requirements", "existing"}, "unknown key")
    tree = triples(data["tree"])
    pairs = triples(data["requirements"])
    existing = [] if data.get("existing") is None else triples(data["existing"])
    if data.get("terminals") is None:
        terminals = default_terminals(tree, pairs)
    else:
        terminals = texts(data["terminals"])
    check_instance(tree, terminals, pairs, existing)
    return Problem(tree, terminals, pairs, existing)


def respelt(links: Links, problem: Problem) -> Links:
    """Replace each name that the instance lacks by its one name with the same NFC form, if any."""
    alike = defaultdict(list)
    for name in problem.node:
        alike[normalize("NFC", name)].append(name)

    def meant(name: str) -> str:
        matches = alike[normalize("NFC", name)]
        return matches[0] if len(matches) == 1 else name

    return [(meant(a), meant(b), count) for a, b, count in links]


def check_lost_digits(lost: Any, links: Links) -> None:
    """Refuse a damaged "lost_digits", as insp does. No proof uses that key."""
    errors = [number(text) for text in texts(lost["errors"])]
    is_valid = len(errors) == len(links) and min(errors, default=0) >= 0 and "remedy" in lost
    require(is_valid, '"lost_digits" needs an error for each link, and a remedy')


def read_answer(path: str, problem: Problem) -> Answer:
    """Read an answer. A cost with a point or an exponent counts as rounded."""
    data = read(path, "insp-realization/1")
    is_graph = not data["links"] and "nodes" in data and data.get("edges")
    require(not is_graph, 'it is a graph with "edges", and lists no "links"')
    links = respelt(triples(data["links"]), problem)
    if data.get("lost_digits") is not None:
        check_lost_digits(data["lost_digits"], links)
    cost = data.get("cost")
    if cost is None:
        return links, None, False
    require(type(cost) is str, "the cost is not a number")
    is_rounded = any(mark in cost for mark in ".eE")
    return links, number(cost, MAX_COST_DIGITS), is_rounded


def complain(place: str, error: Exception) -> None:
    """Say what went wrong, briefly and in ASCII, as the error may quote a forged file."""
    kinds = {Invalid: "", KeyError: "missing or unknown: "}
    kind = kinds.get(type(error), f"{type(error).__name__}: ")
    with suppress(OSError):  # the exit code must survive a closed stream
        print(f"{place}: {kind}{str(error)[:200]!a}", file=sys.stderr)


def main(words: list[str]) -> int:
    """Check the files that the command line names, and return the exit code."""
    flags = {(): None, ("--fractional",): True, ("--no-fractional",): False}
    # Every exception is caught. Python would give it exit code 1, which here means "rejected".
    place = "usage"
    try:
        require(len(words) >= 3 and tuple(words[3:]) in flags, "INSTANCE ANSWER PROOF")
        place = words[0]
        problem = read_instance(place)
        place = words[1]
        answer = read_answer(place, problem)
        place = words[2]
        proof_text = Path(place).read_bytes()
    except Exception as error:
        complain(place, error)
        return 2
    try:
        proof = json.loads(proof_text)
        claim = verify(problem, answer, proof, flags[tuple(words[3:])])
        counts = "fractional" if proof["fractional"] else "whole"
        print(f"proved: {claim}, for {counts} counts")
    except Exception as error:
        complain(f"{place} does not hold", error)
        return 3
    return 0 if claim == "optimal" else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
