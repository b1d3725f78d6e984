"""Our own solver, with one bug of a kind that people write.

Try one: insp fuzz --solver benchmarks.planted:greedy_join
"""

import struct
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import ceil

from benchmarks.bugs.record import case, named_pairs, path_case, register, star_case
from certify import Instance, Realization
from insp.solvers import direct, splitting
from insp.solvers.binary import binarize
from insp.solvers.join import inner_odd_join, parities, shortest_join
from insp.solvers.rooted import Rooted, cut_requirements, root
from strategies.edits import degrees

BUGS = {}
PAIRS = named_pairs(
    # Both give infeasible answers.
    ("planar_matching", "node_in_a_byte"),
    ("last_pair_wins", "own_root"),
    ("outer_swap", "last_pair_wins"),
    ("unchecked_splitting", "names_ignore_case"),
    ("splitting_keeps_one_hub", "node_in_a_byte"),
    # Both give suboptimal answers.
    ("parity_at_terminals", "join_in_32_bits"),
    ("float_lengths", "zero_is_missing"),
    ("wide_node", "cuts_from_endpoints"),
    ("greedy_join", "parity_at_terminals"),
    ("join_counts_edges", "cuts_from_endpoints"),
)
FLAGS = ()
bug = partial(register, BUGS)


def _prepared(instance: Instance) -> tuple[Rooted, list[int]]:
    """Return the binary tree, and the requirement of each edge, raised to 2."""
    tree = binarize(root(instance))
    return tree, [max(2, r) for r in cut_requirements(tree, instance.requirements)]


def _capacities(need: list[int], join: list[bool]) -> list[int]:
    """Return each edge's requirement, with one more on the edges of the join."""
    return [r + 1 if is_in_join else r for r, is_in_join in zip(need, join, strict=True)]


def _links(tree: Rooted, need: list[int], join: list[bool]) -> Realization:
    """Return the links that the direct construction makes from this join."""
    return Realization(direct.construct(tree, need, join).links)


def _with_lengths(instance: Instance, distort: Callable[[int], int]) -> Realization:
    """Solve with a join that is the shortest for distorted lengths."""
    tree, need = _prepared(instance)
    seen = replace(tree, length=[distort(length) for length in tree.length])
    return _links(tree, need, inner_odd_join(seen, need))


def _with_requirements(instance: Instance, pairs: list[tuple[str, str, int]]) -> Realization:
    """Solve for other requirements than those that were asked."""
    return Realization(direct.solve_raised(replace(instance, requirements=tuple(pairs))).links)


def _single(number: int) -> int:
    """Round a number to single precision."""
    return int(struct.unpack("f", struct.pack("f", number))[0])


@bug(case("h a 1, h b 1, h c 1, h d 1", "a b 3, a c 3, a d 3"), fewest=4)
def greedy_join(instance: Instance) -> Realization:
    """Sends each odd node to its nearest terminal, and never pairs two of them."""
    tree, need = _prepared(instance)
    terminals = set(tree.terminals.values())
    far = sum(tree.length) + 1
    distance = [0 if v in terminals else far for v in range(len(need))]
    towards_terminal = {}  # from a node to the next node, and the edge between them
    upwards = [(e, tree.parent[e], e) for e in reversed(tree.edges)]
    downwards = [(tree.parent[e], e, e) for e in tree.edges]
    for u, v, e in upwards + downwards:
        if distance[u] + tree.length[e] < distance[v]:
            distance[v] = distance[u] + tree.length[e]
            towards_terminal[v] = u, e
    join = [False] * len(need)
    for v, odd in enumerate(parities(tree, need)):
        while odd and v not in terminals:
            v, e = towards_terminal[v]
            join[e] = not join[e]
    return _links(tree, need, join)


def _planar(instance: Instance, swap: bool) -> Realization:
    """Link the ends in the order of a drawing. ``swap`` exchanges the outer two on the join."""
    tree, need = _prepared(instance)
    join = inner_odd_join(tree, need)
    capacity = _capacities(need, join)
    links: direct.Links = Counter()
    below: dict[int, list[tuple[direct.Ends, int]]] = {}
    for e in reversed(tree.edges):
        ends = [(tree.names[e], capacity[e])]
        if e in below:
            (left, a), (right, b) = below.pop(e)
            k = (capacity[a] + capacity[b] - capacity[e]) // 2
            right.reverse()
            direct.pair_off(direct.take(left, k), direct.take(right, k), links)
            ends = left + right[::-1]
            if swap and join[e]:
                last = direct.take(ends, 1)
                ends.reverse()
                first = direct.take(ends, 1)
                ends = last + ends[::-1] + first
        below.setdefault(tree.parent[e], []).append((ends, e))
    direct.pair_off([(tree.names[0], capacity[1])], below[0][0][0], links)
    return Realization((u, v, count) for (u, v), count in links.items())


@bug(case("a b 1, a c 1, a d 1", "a b 3, a c 3, a d 3"), fewest=4)
def planar_matching(instance: Instance) -> Realization:
    """Joins link ends in the order of a drawing of the tree."""
    return _planar(instance, swap=False)


@bug(case("a d 1, b d 1, c d 1, d e 1", "a c 2, b c 3, c e 3", "a b c d e"), fewest=5)
def outer_swap(instance: Instance) -> Realization:
    """Mends planar matching by swapping the outer two ends on join edges. Nearly right."""
    return _planar(instance, swap=True)


@bug(case("h b 1, a b 1", "a b 3"), fewest=2)
def parity_at_terminals(instance: Instance) -> Realization:
    """Wants an even degree at inner terminals, whose parity is free."""
    tree, need = _prepared(instance)
    degree = degrees(instance.tree)
    inner = [node for name, node in tree.terminals.items() if degree[name] > 1 and node]
    wanted = parities(tree, need)
    for node in inner:
        wanted[node] = need[node] % 2
    return _links(tree, need, shortest_join(tree, wanted) or [])


@bug(case("h a 10000, h b 10000, h c 10001", "a b 3, a c 3"), fewest=3)
def float_lengths(instance: Instance) -> Realization:
    """Compares lengths with a relative tolerance, as if they were floats with four good digits."""
    return _with_lengths(instance, lambda length: int(float(f"{length:.4g}")))


@bug(case("a b 1", "a b 16777217"), fewest=2)
def float_cost(instance: Instance) -> Realization:
    """Adds up its cost in single precision."""
    answer = direct.solve(instance)
    return Realization(answer.links, _single(int(answer.cost or 0)))


@bug(case("a b 1", "a b 4294967296"), fewest=2)
def overflow_32(instance: Instance) -> Realization:
    """Keeps link counts in signed 32-bit integers."""
    links = direct.solve(instance).links
    return Realization((u, v, (count + 2**31) % 2**32 - 2**31) for u, v, count in links)


@bug(case("a b 1, a c 1, a d 1", "a b 3, a c 3, a d 3"), fewest=4)
def unchecked_splitting(instance: Instance) -> Realization:
    """Splits off edges in turn, taking care to leave no loop but never testing connectivity."""
    tree, need = _prepared(instance)
    return _split_blindly(tree, need, inner_odd_join(tree, need))


def _split_blindly(tree: Rooted, need: list[int], join: list[bool]) -> Realization:
    """Split off all edges at each inner node, in the order in which they come."""
    graph: list[Counter[int]] = [Counter() for _ in need]
    capacity = _capacities(need, join)
    for e in tree.edges:
        graph[e][tree.parent[e]] = capacity[e]
        graph[tree.parent[e]][e] = capacity[e]
    for s in set(tree.edges) - set(tree.terminals.values()):
        ends = [(str(v), count) for v, count in graph[s].items() if count]
        for v in graph[s]:
            del graph[v][s]
        links: direct.Links = Counter()
        direct.pair_off(direct.take(ends, graph[s].total() // 2), ends, links)
        graph[s].clear()
        for (a, b), count in links.items():
            if a != b:
                graph[int(a)][int(b)] += count
                graph[int(b)][int(a)] += count
    names = tree.names
    return Realization(
        (names[u], names[v], n) for u in tree.edges for v, n in graph[u].items() if v < u
    )


@bug(case("h a 1, h b 1, h c 1", "a c 2, b c 4"), fewest=3)
def splitting_keeps_one_hub(instance: Instance) -> Realization:
    """While splitting off, tests connectivity only from the first terminal to the others."""
    tree = root(instance)
    need = [max(2, r) for r in cut_requirements(tree, instance.requirements)]
    capacity = _capacities(need, inner_odd_join(tree, need))
    least = [max(need)] * len(need)
    for e in tree.edges:
        least[e] = min(least[tree.parent[e]], need[e])
    pairs = [(0, v, least[v]) for v in tree.terminals.values() if v]
    return Realization(splitting.split_off(tree, capacity, pairs))


@bug(case("d h 2, h b 2, h c 1, h e 1, a h 1", "b a 3, a d 3, a c 2, a e 2"), fewest=5)
def wide_node(instance: Instance) -> Realization:
    """Splits a node with five or more terminal branches by edges of length 1, not 0."""
    plain = root(instance)
    degree = Counter(plain.names[v] for e in plain.edges for v in (e, plain.parent[e]))
    tree, need = _prepared(instance)
    lengths = list(tree.length)
    for e, name in enumerate(tree.names):
        is_helper_edge = name == tree.names[tree.parent[e]]
        if is_helper_edge and degree[name] > 4:
            lengths[e] += 1
    return _links(tree, need, inner_odd_join(replace(tree, length=lengths), need))


@bug(star_case(11, to_last=3), fewest=11)
def above_ten_terminals(instance: Instance) -> Realization:
    """Numbers its terminals, and sorts the numbers as text on the way back."""
    back = sorted(range(len(instance.terminals)), key=str)
    name = {old: instance.terminals[i] for old, i in zip(instance.terminals, back, strict=True)}
    return Realization((name[u], name[v], n) for u, v, n in direct.solve(instance).links)


@bug(case("a b 1", "a b 3, a b 2"), fewest=2)
def last_pair_wins(instance: Instance) -> Realization:
    """Lets a pair that is listed twice overwrite the larger value."""
    pairs = {(min(u, v), max(u, v)): required for u, v, required in instance.requirements}
    return _with_requirements(instance, [(u, v, r) for (u, v), r in pairs.items()])


@bug(case("a d 1, b c 1, c d 1", "a c 2, a d 3, b c 3"), fewest=4)
def cuts_from_endpoints(instance: Instance) -> Realization:
    """Takes R(e) from the neediest terminal on each side, whoever its partner is."""
    need: Counter[str] = Counter()
    for u, v, required in instance.requirements:
        need[u] = max(need[u], required)
        need[v] = max(need[v], required)
    hub = max(need, key=need.__getitem__)
    return _with_requirements(instance, [(hub, t, r) for t, r in need.items() if t != hub])


@bug(case("h n1 1, h a 1, h b 1, n1 c 1", "a b 3, a c 3"), fewest=3)
def join_counts_edges(instance: Instance) -> Realization:
    """Finds the join with the fewest edges, not the shortest."""
    return _with_lengths(instance, lambda length: min(length, 1))


@bug(case("h a 0, h b 1, h c 1", "a b 3, a c 3"), fewest=3)
def zero_is_missing(instance: Instance) -> Realization:
    """Reads lengths with ``length or 2``, meaning to fill in missing ones."""
    edges = tuple((u, v, length or 2) for u, v, length in instance.tree)
    return Realization(direct.solve(replace(instance, tree=edges)).links)


@bug(case("h a 1, a b 1", "a b 2"), fewest=2)
def leaves_are_terminals(instance: Instance) -> Realization:
    """Looks up a requirement for every leaf."""
    need = {name: required for u, v, required in instance.requirements for name in (u, v)}
    degree = degrees(instance.tree)
    min(need[name] for name in degree if degree[name] == 1)
    return direct.solve(instance)


@bug(case("a b 1, a c 1", "a b 3, a c 3"), fewest=3)
def half_integral(instance: Instance) -> Realization:
    """Returns the optimum of the relaxation."""
    return direct.solve_fractional(instance)


@bug(case("a b 1, a c 1", "a b 3, a c 3"), fewest=3)
def rounds_up(instance: Instance) -> Realization:
    """Rounds the optimum of the relaxation up."""
    return Realization((u, v, ceil(n)) for u, v, n in direct.solve_fractional(instance).links)


def _with_names(instance: Instance, misread: Callable[[str], str]) -> Realization:
    """Solve rightly, and then misread the names in the answer."""
    return Realization((misread(u), misread(v), n) for u, v, n in direct.solve(instance).links)


def _nodes(instance: Instance) -> list[str]:
    """Return the names of all nodes."""
    return list(dict.fromkeys(name for edge in instance.tree for name in edge[:2]))


@bug(Instance([("a b", "c", 1)], requirements=[("a b", "c", 2)]), fewest=2)
def name_ends_at_space(instance: Instance) -> Realization:
    """Reads names with scanf."""
    return _with_names(instance, lambda name: name.split(" ")[0])


@bug(case("a 014 1", "014 a 2"), fewest=2)
def names_as_integers(instance: Instance) -> Realization:
    """Converts the names that look like whole numbers, and so loses leading zeros."""
    return _with_names(instance, lambda name: str(int(name)) if name.isdecimal() else name)


@bug(case("S s 1", "S s 2"), fewest=2)
def names_ignore_case(instance: Instance) -> Realization:
    """Looks terminals up in a table that ignores case."""
    first = {name.lower(): name for name in reversed(instance.terminals)}
    return _with_names(instance, lambda name: first[name.lower()])


@bug(case("a root 1", "root a 2"), fewest=2)
def own_root(instance: Instance) -> Realization:
    """Adds a node called root, and drops the links to it at the end."""
    return Realization(link for link in direct.solve(instance).links if "root" not in link[:2])


@bug(path_case(32, 3), fewest=2)
def join_in_32_bits(instance: Instance) -> Realization:
    """Keeps the join as a bit mask over the nodes, and gives it up if they do not fit."""
    tree, need = _prepared(instance)
    if len(instance.tree) < 32:
        return direct.solve(instance)
    return _links(tree, [r + r % 2 for r in need], [False] * len(need))


@bug(path_case(256), fewest=2)
def node_in_a_byte(instance: Instance) -> Realization:
    """Numbers its nodes in one byte."""
    return direct.solve(instance) if len(_nodes(instance)) <= 256 else Realization([])


@bug(path_case(151), fewest=2)
def shallow_stack(instance: Instance) -> Realization:
    """Recurses over the tree, with room for 150 calls."""
    tree = root(instance, prune=False)
    depth = [0] * len(tree.names)
    for e in tree.edges:
        depth[e] = depth[tree.parent[e]] + 1
    if max(depth) > 150:
        raise RecursionError
    return direct.solve(instance)


@bug(Instance([("a", "b", 1)], []), fewest=0, tags=("wide",))
def no_terminal(instance: Instance) -> Realization:
    """Roots the tree at the first terminal, without asking whether there is one."""
    return direct.solve(
        replace(instance, terminals=(instance.terminals[0], *instance.terminals[1:]))
    )


@bug(Instance([("a", "b", 1)], ["a"]), fewest=1, tags=("wide",))
def one_terminal(instance: Instance) -> Realization:
    """Takes the largest of the requirements wherever there is a terminal."""
    if instance.terminals:
        max(range(1, len(instance.terminals)))
    return direct.solve(instance)


@bug(case("a b 0", "a b 0"), fewest=2, tags=("wide",))
def refuses_idle_edges(instance: Instance) -> Realization:
    """Insists on R(e) >= 2 even where an edge costs nothing."""
    assert min(cut_requirements(root(instance), instance.requirements)[1:], default=2) >= 2
    return direct.solve(instance)


@bug(case("h a 2e18, h b 2e18, h c 3e18", "a b 3, a c 3"), fewest=3, tags=("wide",))
def small_infinity(instance: Instance) -> Realization:
    """Takes 10^18 for infinity, and so cannot tell longer edges apart."""
    if len(instance.terminals) < 2:
        return Realization([])
    return _with_lengths(instance, lambda length: min(length, 10**18))


@bug(case("a b 1", f"a b {2**53 + 1}"), fewest=2, tags=("wide",))
def double_counts(instance: Instance) -> Realization:
    """Passes its counts through doubles, where they fit."""
    links = direct.solve(instance).links
    return Realization((u, v, int(float(n)) if n < 10**300 else n) for u, v, n in links)


@bug(Instance([("a\0b", "c", 1)], requirements=[("a\0b", "c", 2)]), fewest=2, tags=("wide",))
def name_ends_at_nul(instance: Instance) -> Realization:
    """Keeps names as C strings."""
    return _with_names(instance, lambda name: name.split("\0")[0])


@bug(star_case(1025), fewest=1025, tags=("wide",))
def room_for_1024(instance: Instance) -> Realization:
    """Has a fixed table for its terminals."""
    if len(instance.terminals) > 1024:
        raise IndexError("too many terminals")
    return direct.solve(instance)
