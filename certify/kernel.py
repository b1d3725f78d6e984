"""Check a proof that an answer is optimal, or that it is wrong. This file needs no other.

    python kernel.py INSTANCE.json ANSWER.json PROOF.json [--fractional | --no-fractional]

Exit 0: optimal. 1: rejected. 2: unreadable. 3: the proof does not hold. A proof says whether counts
may be fractional, and the verdict repeats that. With a flag, a proof of the other kind fails.

An answer buys links between the terminals of a tree, each at the length of its path there. It is
feasible if every cut has as many links, new or existing, as any pair across it requires. A cut that
parts u from w parts u from v or v from w, so a maximum spanning forest of the pairs asks the same.

WRONG. A link is malformed, a count is not whole, the claimed cost is not that of the links, a given
cut is too small, or a given answer is feasible and cheaper.

FEASIBLE. Terminals start in classes of their own, and every cut that splits a class has at least
the current level. Each step keeps that so.
  flow   sends the level from u's class to v's, with every other class balanced, and merges the two.
         A cut between u and v either splits an older class or carries that flow, so u and v have
         the level. A lower level keeps the classes; a higher one starts again from single ones.
  split  turns links a-x and x-b into a-b. No cut grows, so later flows still bound the real cuts.
  undo   takes back the last split.
The pairs that flows have joined must then imply every requirement.

NOTHING IS CHEAPER, by the closed form. A tree edge is a cut, so its load (the new links across it)
is at least its largest requirement, less the existing links. With whole counts, the loads around a
non-terminal have an even sum, as no link ends there. And if an edge is crossed by no requirement
and no existing link, a single link across it is a bridge that no pair uses. Dropping it costs
nothing, so an odd load there may be taken as 3 or more. The cheapest such loads bound the cost.

NOTHING IS CHEAPER, by branching. A row says that a weighted sum of counts is at least some number.
  cut     into two parts needs its largest requirement. With whole counts, a cut into more parts
          needs a forest that joins those with a requirement. Existing links are taken off both.
  round   adds up rows with weights from 0 up. With whole counts all may then be rounded up.
  branch  assumes that a whole combination of counts is at most b, and later at least b + 1.
  leaf    adds up rows likewise, charging no pair more than its price, which bounds the cost in its
          branch. Whole counts cost a multiple of the prices' common divisor, so that rounds it up.

Arithmetic is exact and nothing is searched for. Time and memory are near-linear in the proof.
To keep them so, every dict and set is keyed by names: numbers can be chosen to have equal hashes.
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
    sys.exit(print("this needs Python 3.10 or later", file=sys.stderr) or 2)

Number = int | Fraction
Link = tuple[str, str, Number]  # also an edge with its length, or a pair with its requirement
Links = Sequence[Link]
Answer = tuple[Links, Number | None, bool]  # links, claimed cost, and if that is rounded
Row = tuple[list[int], Number]  # a factor for each pair of terminals, and the least sum

FORMAT = "insp-proof/1"
MAX_TERMINALS, MAX_ROWS, MAX_FACTOR, MAX_SUM = 40, 10_000, 10**18, 10**4000
MAX_DIGITS = 2_000  # of a number in an instance or an answer, so that sums stay quick
MAX_COST_DIGITS = 10 * MAX_DIGITS  # a cost is a sum of products
DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
RATIO = re.compile(r"([+-]?[0-9]+)/([0-9]+)")


class Invalid(ValueError):
    """A rule is broken."""


def require(holds: object, reason: str) -> None:
    if not holds:
        raise Invalid(reason)


def whole(value: Any, least: int | None = 0) -> int:
    require(type(value) is int and (least is None or value >= least), "a number is not allowed")
    return int(value)


class Classes(dict[Any, Any]):
    """Union-find. A key is a member that does not lead its class."""

    def find(self, member: Any) -> Any:
        while member in self:
            self[member] = member = self.get(self[member], self[member])
        return member

    def merge(self, member: Any, into: Any) -> bool:
        member, into = self.find(member), self.find(into)
        if member != into:
            self[member] = into
        return bool(member != into)


def spanning_forest(pairs: Iterable[Link]) -> list[Link]:
    """The pairs that close no cycle with larger ones, or with equal and earlier ones."""
    merge = Classes().merge
    return [pair for pair in sorted(pairs, key=itemgetter(2), reverse=True) if merge(*pair[:2])]


def summed(links: Iterable[Link]) -> list[Link]:
    totals: dict[tuple[str, str], Number] = defaultdict(int)
    for a, b, count in links:
        totals[(a, b) if a < b else (b, a)] += count
    return [(a, b, count) for (a, b), count in totals.items()]


class Problem:
    """A valid instance. Nodes are numbered in preorder, and edge v lies above node v."""

    def __init__(self, tree: Links, terminals: Sequence[str], pairs: Links, existing: Links):
        self.terminals, self.existing = dict.fromkeys(terminals), summed(existing)
        self.forest: list[Link] = []
        floor: Number = 0  # every pair has this much in the forest, so smaller ones add nothing
        for start in range(0, len(pairs), step := 16 * len(terminals) + 1):
            larger = [pair for pair in pairs[start : start + step] if pair[2] > floor]
            self.forest = spanning_forest(self.forest + larger) if larger else self.forest
            floor = self.forest[-1][2] if len(self.forest) == len(terminals) - 1 else 0

        around: dict[str, list[tuple[str, Number]]] = {name: [] for name in terminals}
        for a, b, length in tree:
            around.setdefault(a, []).append((b, length))
            around.setdefault(b, []).append((a, length))
        self.node: dict[str, int] = {}
        self.parent: list[int] = []
        self.depth: list[Number] = []
        stack: list[tuple[str, int, Number]] = [(name, 0, 0) for name in list(around)[:1]]
        while stack:
            name, parent, depth = stack.pop()
            self.node[name] = v = len(self.parent)
            self.parent.append(parent)
            self.depth.append(depth)
            stack += [(b, v, depth + length) for b, length in around[name] if b not in self.node]
        self.name = {name: name for name in self.node}  # a look-up here refuses anything else
        self.jump, span = [0], [0]  # any ancestor would do; these make a climb logarithmic
        for up in self.parent[1:]:
            doubles = span[up] == span[self.jump[up]]
            span.append(2 * span[up] + 1 if doubles else 1)
            self.jump.append(self.jump[self.jump[up]] if doubles else up)

    def path(self, a: str, b: str) -> tuple[int, int, int]:
        """The two nodes, and their lowest common ancestor."""
        u, v = self.node[a], self.node[b]
        first, top = (u, v) if u < v else (v, u)
        while top > first:
            top = self.jump[top] if self.jump[top] > first else self.parent[top]
        return u, v, top

    def price(self, a: str, b: str) -> Number:
        u, v, top = self.path(a, b)
        return self.depth[u] + self.depth[v] - 2 * self.depth[top]

    def strays(self, links: Iterable[Link]) -> bool:
        return any(a not in self.terminals or b not in self.terminals for a, b, _ in links)

    def cost(self, links: Iterable[Link]) -> Number:
        return sum(count * self.price(a, b) for a, b, count in links)

    def needed(self, parts: Any, present: Iterable[Link]) -> tuple[dict[str, Any], Number]:
        """Each terminal's part, and the links that must be added between the parts."""
        listed = {self.name[name]: str(place) for place, part in enumerate(parts) for name in part}
        part = {name: listed.get(name, "the rest") for name in self.terminals}
        across = spanning_forest((part[a], part[b], r) for a, b, r in self.forest)
        least = len(across) if len(set(part.values())) > 2 else sum(r for _, _, r in across)
        return part, least - sum(count for a, b, count in present if part[a] != part[b])


def check_feasible(problem: Problem, links: Links, proof: Any) -> None:
    scale = whole(proof["scale"], 1)
    name = problem.name
    capacity: dict[tuple[str, str], Number] = defaultdict(int)  # times the scale, as flows are

    def add(first: str, second: str, amount: Number) -> None:
        a = name[first]
        b = name[second]
        left = capacity[a, b] + amount
        require(left >= 0, "a split takes links that are not there")
        capacity[a, b] = left
        capacity[b, a] = left

    for a, b, count in summed([*links, *problem.existing]):
        add(a, b, count * scale // 1)
    classes, splits = Classes(), []
    joined: list[Link] = []
    for kind, *given in proof["steps"]:
        if kind == "flow":
            u, v, level, arcs = given
            if joined and level > joined[-1][2]:
                classes = Classes()
            sent, find = whole(level, 1) * scale, classes.find
            balance: dict[str, int] = defaultdict(int)
            for arc, amount in {(name[a], name[b]): whole(n) for a, b, n in arcs}.items():
                require(amount <= capacity[arc], "a flow exceeds the links that it uses")
                balance[find(arc[0])] += amount
                balance[find(arc[1])] -= amount
            ends = {leader: amount for leader, amount in balance.items() if amount}
            require(ends == {find(name[u]): sent, find(name[v]): -sent}, "a flow does not add up")
            classes.merge(u, v)
            joined.append((u, v, level))
        elif kind == "split":
            [moves] = given
            splits.append(moves)
            for a, x, b, amount in moves:
                add(a, x, -whole(amount))
                add(x, b, -amount)
                add(a, b, amount)
        else:
            require(kind == "undo", "a step of the flows is of no known kind")
            for a, x, b, amount in reversed(splits.pop()):
                add(a, b, -amount)
                add(x, b, amount)
                add(a, x, amount)
    # Largest first, and flows before equal requirements: no requirement may join two classes.
    proved = [(level, True, u, v) for u, v, level in joined]
    wanted = [(required, False, u, v) for u, v, required in problem.forest]
    chains = Classes()
    for _, is_flow, u, v in sorted(proved + wanted, key=itemgetter(0), reverse=True):
        joins = chains.merge(u, v)
        require(is_flow or not joins, "the flows leave a requirement unproved")


def check_closed_form(problem: Problem, cost: Number, fractional: bool) -> None:
    parent, size = problem.parent, len(problem.parent)
    node = problem.node
    names = list(node)
    largest: list[Number] = [0] * size
    crossed = Classes()  # the edges that a larger requirement crosses are contracted
    for a, b, required in problem.forest:
        while crossed.find(a) != crossed.find(b):
            edge = max(node[crossed.find(a)], node[crossed.find(b)])
            largest[edge] = required
            crossed.merge(names[edge], names[parent[edge]])
    there: list[Number] = [0] * size  # the existing links, once summed over each subtree
    for a, b, count in problem.existing:
        for v, times in zip(problem.path(a, b), (1, 1, -2), strict=True):
            there[v] += times * count
    # The least cost below a node, with an even and an odd sum. ``cost`` stands in for "impossible".
    below: list[tuple[Number, Number]] = [(0, cost)] * (size + 1)
    for name, v in list(problem.node.items())[:0:-1]:
        up, need = parent[v], max(0, largest[v] - there[v])
        there[up] += there[v]
        odd_load = need + 1 - need % 2 if largest[v] or there[v] else 3
        loads = (need, need) if fractional else (need + need % 2, odd_load)
        inner = [min(below[v])] * 2 if name in problem.terminals else below[v]
        length = problem.depth[v] - problem.depth[up]
        if_even, if_odd = inner[0] + loads[0] * length, inner[1] + loads[1] * length
        even, odd = below[up]
        below[up] = min(even + if_even, odd + if_odd), min(even + if_odd, odd + if_even)
    require(min(below[0]) >= cost, "the closed form is below the cost")


def check_branches(problem: Problem, cost: Number, fractional: bool, steps: Any) -> None:
    require(len(problem.terminals) <= MAX_TERMINALS, "there are too many terminals for branching")
    pairs = list(combinations(problem.terminals, 2))
    prices = [problem.price(a, b) for a, b in pairs]
    common = math.lcm(*(price.denominator for price in prices))
    unit = Fraction(math.gcd(*(int(price * common) for price in prices)), common)
    rows: list[Row] = []
    waiting: list[tuple[int, Row]] = []  # each open branch: the rows before it, and its other side

    def weighted(weights: Any) -> Row:
        total: Row = [0] * len(pairs), 0
        for place, weight in sorted(weights, key=itemgetter(1)):  # long numbers last
            (factors, least), weight = rows[whole(place)], whole(weight)
            sums = [t + weight * n for t, n in zip(total[0], factors, strict=True)]
            total = sums, total[1] + weight * least
        return total

    for kind, *given in steps:
        if kind == "cut":
            require(not fractional or len(given) == 1, "more than two parts need whole counts")
            part, least = problem.needed(given, problem.existing)
            factors = [int(part[a] != part[b]) for a, b in pairs]
        elif kind == "leaf":
            denominator, (factors, least) = whole(given[0], 1), weighted(given[1])
            fair = all(n <= price * denominator for n, price in zip(factors, prices, strict=True))
            require(fair, "a leaf charges a pair more than its price")
            bound = Fraction(least, denominator)
            require(bound >= cost if fractional else bound > cost - unit, "a leaf falls short")
            if not waiting:
                return
            before, (factors, least) = waiting.pop()
            del rows[before:]
        elif kind == "round" and not fractional:
            denominator, (factors, least) = whole(given[0], 1), weighted(given[1])
            factors, least = [-(-n // denominator) for n in factors], -(-least // denominator)
        else:
            require(kind == "branch" and not fractional, "a step of the bound is not allowed")
            factors, most = [0] * len(pairs), whole(given[1], None)
            for a, b, factor in given[0]:
                factors[pairs.index((a, b) if (a, b) in pairs else (b, a))] += whole(factor, None)
            waiting.append((len(rows), (factors, most + 1)))
            factors, least = [-n for n in factors], -most
        small = max(map(abs, factors)) <= MAX_FACTOR and -MAX_SUM < least < MAX_SUM
        require(small and len(rows) < MAX_ROWS, "the rows are too many or too large")
        rows.append((factors, least))
    raise Invalid("a branch has no leaf")


def verify(problem: Problem, answer: Answer, proof: Any, fractional: bool | None = None) -> str:
    """The claim, which is "optimal" or a fault. Any exception means that it is not proved."""
    require(proof["format"] == FORMAT, f"the format is not {FORMAT}")
    claim, (given, claimed, rounded) = proof["claim"], answer
    require(fractional in (None, proof["fractional"]), "it is for the other kind of counts")
    require(type(fractional := proof["fractional"]) is bool, '"fractional" is not true or false')
    links = [(a, b, count) for a, b, count in given if a != b or a not in problem.node]
    malformed = problem.strays(links) or any(count < 0 for _, _, count in links)
    if claim == "malformed" and malformed:
        return "malformed"
    require(not problem.strays(links), "a link does not join two terminals")
    broken = not fractional and any(count.denominator > 1 for _, _, count in summed(links))
    cost = problem.cost(links)
    slack = Fraction(max(cost, -cost), 10**9) if rounded else 0
    mispriced = claimed is not None and not cost - slack <= claimed <= cost + slack
    if claim == "infeasible":
        _, short = problem.needed([proof["side"]], [*links, *problem.existing])
        require(short > 0, "the cut is large enough")
    elif claim == "suboptimal":
        share = Fraction(1, whole(proof["denominator"], 1)) if fractional else 1
        other = [(a, b, whole(count) * share) for a, b, count in proof["cheaper"]]
        require(not problem.strays(other), "a cheaper link does not join two terminals")
        require(problem.cost(other) < cost, "the other answer is not cheaper")
        check_feasible(problem, other, proof["feasible"])
    elif claim == "optimal":
        require(not (malformed or broken or mispriced), "a count or the claimed cost is wrong")
        check_feasible(problem, links, proof["feasible"])
        if proof["bound"] == "closed-form":
            check_closed_form(problem, cost, bool(fractional))
        else:
            check_branches(problem, cost, bool(fractional), proof["bound"])
    else:
        require({"fractional": broken, "wrong-cost": mispriced}.get(claim), "it has no such fault")
    return str(claim)


def number(text: str, digits: int = MAX_DIGITS) -> Number:
    """Read a whole number, a decimal or a ratio of whole numbers, exactly."""
    text = text.strip()
    if len(text) < 99 and text.isascii() and text.isdecimal():
        return int(text)
    require(len(text) <= 2 * digits + 2, "a number is too long")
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
            if text.lstrip().startswith("{") and "\0" not in text:
                return text
    raise Invalid("it is not a JSON object in Unicode")


def read(path: str, kind: str) -> Any:
    """Read a JSON object of this format. Its numbers stay text."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key appears twice")
        return dict(pairs)

    def digits(text: str) -> str:
        return "0" if text == "-0" else text

    text = decoded(Path(path).read_bytes())
    data = json.loads(text, parse_int=digits, parse_float=str, object_pairs_hook=unique)
    require(data.get("format", kind) == kind, f"the format is not {kind}")
    return data


def texts(row: Any) -> list[str]:
    require(type(row) is list and set(map(type, row)) <= {str}, "expected names and numbers")
    return list(row)


def triples(rows: Any) -> list[Link]:
    """Read rows of two names and a number. Sums grow as long as their common denominator."""
    require(type(rows) is list, "expected a list of rows")
    links = [(a, b, number(n)) for a, b, n in map(texts, rows)]
    common = 1
    limit = 10**MAX_DIGITS
    for _, _, value in links:
        common = math.lcm(common, value.denominator)
        require(common <= limit, "the common denominator is too long")
    return links


def read_instance(path: str) -> Problem:
    data = read(path, "insp-instance/1")
    require(set(data) <= {"format", "tree", "terminals", "requirements", "existing"}, "unknown key")
    tree, pairs = triples(data["tree"]), triples(data["requirements"])
    existing = [] if data.get("existing") is None else triples(data["existing"])
    degree = Counter(name for edge in tree for name in edge[:2])
    named = {name for pair in pairs for name in pair[:2]}
    usual = [name for name in degree if degree[name] == 1 or name in named]
    terminals = usual if data.get("terminals") is None else texts(data["terminals"])
    nodes, known = len(degree.keys() | terminals), set(terminals)
    require(len(known) == len(terminals), "a terminal is listed twice")
    require(len(spanning_forest(tree)) == len(tree) >= nodes - 1, "the edges are not one tree")
    require(all(length >= 0 for _, _, length in tree), "a length is negative")
    valid = (a != b and {a, b} <= known and whole(n) >= 0 for a, b, n in pairs + existing)
    require(all(valid), "a requirement or an existing link does not join two terminals")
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


def read_answer(path: str, problem: Problem) -> Answer:
    """Read an answer. A cost with a point or an exponent may be off by a billionth of itself."""
    data = read(path, "insp-realization/1")
    is_graph = not data["links"] and "nodes" in data and data.get("edges")
    require(not is_graph, 'it is a graph with "edges", and lists no "links"')
    links = respelt(triples(data["links"]), problem)
    lost = data.get("lost_digits")
    if lost is not None:  # no proof uses it, but a file that insp refuses is refused here too
        errors = [number(text) for text in texts(lost["errors"])]
        is_valid = len(errors) == len(links) and min(errors, default=0) >= 0 and "remedy" in lost
        require(is_valid, '"lost_digits" needs an error for each link, and a remedy')
    cost = data.get("cost")
    if cost is None:
        return links, None, False
    require(type(cost) is str, "the cost is not a number")
    rounded = any(mark in cost for mark in ".eE")
    return links, number(cost, MAX_COST_DIGITS), rounded


def main(words: list[str]) -> int:
    flags = {(): None, ("--fractional",): True, ("--no-fractional",): False}
    code, place = 2, "usage"
    try:
        require(len(words) >= 3 and tuple(words[3:]) in flags, "INSTANCE ANSWER PROOF")
        place = words[0]
        problem = read_instance(place)
        place = words[1]
        answer = read_answer(place, problem)
        text = Path(place := words[2]).read_bytes()
        code, place = 3, f"{place} does not hold"
        claim = verify(problem, answer, proof := json.loads(text), flags[tuple(words[3:])])
        print(f"proved: {claim}, for {'fractional' if proof['fractional'] else 'whole'} counts")
    except Exception as error:  # uncaught, it would give exit code 1, which means "rejected"
        kinds = {Invalid: "", KeyError: "missing or unknown: "}
        kind = kinds.get(type(error), f"{type(error).__name__}: ")
        with suppress(OSError):
            print(f"{place}: {kind}{str(error)[:200]!a}", file=sys.stderr)
        return code
    return 0 if claim == "optimal" else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
