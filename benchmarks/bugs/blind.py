"""Twenty solvers and ten pairs of them, written without sight of the strategies.

This set is held out: nothing in insp has been changed because of it. Its functions have neutral
names, so that a finding can be read without knowing the cause. The docstrings give the causes.
"""

from functools import partial

from benchmarks.bugs.blind_solver import solve_with
from benchmarks.bugs.record import case, register
from certify import Instance

BUGS = {}
PAIRS = {
    "pair01": ("bug09", "bug17"),
    "pair02": ("bug04", "bug05"),
    "pair03": ("bug18", "bug20"),
    "pair04": ("bug06", "bug12"),
    "pair05": ("bug10", "bug19"),
    "pair06": ("bug03", "bug11"),
    "pair07": ("bug02", "bug13"),
    "pair08": ("bug01", "bug15"),
    "pair09": ("bug07", "bug16"),
    "pair10": ("bug08", "bug14"),
}
# The set was written for these numbers, which lie beyond the default limits.
FLAGS = ("--lengths", "mixed", "--max-requirement", "10^18")
bug = partial(register, BUGS)


@bug(Instance([("a ", "b", 1)], ["a ", "b"], [("a ", "b", 2)]), fewest=2)
def bug01(instance):
    """Gives an answer that is malformed.

    assign_labels strips whitespace from the names used in the answer, so a terminal name with
    leading or trailing whitespace comes back as an unknown name (or as another terminal).
    """
    return solve_with(instance, "bug01")


@bug(case("a b 1", "a b 4294967296"), fewest=2)
def bug02(instance):
    """Raises OverflowError.

    rank_demands sums the merged requirements at each terminal in an unsigned 32-bit array; it
    raises when the sum at one terminal is at least 2^32.
    """
    return solve_with(instance, "bug02")


@bug(case("hub a 1, hub b 1, hub c 1, hub d 2", "a b 2, a c 2, a d 2"), fewest=4)
def bug03(instance):
    """Raises TypeError.

    order_children sorts (length, Node) tuples; it raises when a node with at least 3 children
    (pruned tree, chains suppressed, rooted at the first terminal) has two child edges of equal
    length. Needs 4 terminals.
    """
    return solve_with(instance, "bug03")


@bug(case("hub a 4, hub b 4, hub x 1, x y 5, y c 1", "a b 3, a c 3"), fewest=3)
def bug04(instance):
    """Gives an answer that is suboptimal.

    suppress_chains keeps only the first and last length of a chain, so with two or more consecutive
    non-terminal nodes of degree 2 (after pruning) the middle edges are lost; shows when that
    changes the cheapest parity join, which needs 3 terminals.
    """
    return solve_with(instance, "bug04")


@bug(case("a b 1", "a b 1001"), fewest=2)
def bug05(instance):
    """Gives an answer that is suboptimal.

    size_trunks rounds an odd requirement of at least 1000 (in the maximum spanning forest) up to
    even.
    """
    return solve_with(instance, "bug05")


@bug(case("a b 1", "a b 3, b a 2"), fewest=2)
def bug06(instance):
    """Gives an answer that is infeasible.

    read_demands discards the stored value when a pair is listed again in the opposite orientation,
    instead of taking the larger. Shows when the later, reversed row is smaller and the larger is
    not implied by the rest.
    """
    return solve_with(instance, "bug06")


@bug(case("hub a 1/2, hub b 4/3, hub c 2", "a b 3, a c 3"), fewest=3)
def bug07(instance):
    """Gives an answer that is suboptimal.

    scale_lengths scales by the first denominator above 1 instead of the lcm, so a Fraction length
    whose denominator does not divide it shrinks (to 0 if the denominator is larger); shows when
    that changes the cheapest parity join, which needs 3 terminals.
    """
    return solve_with(instance, "bug07")


@bug(case("hub a 70000, hub b 80000, hub c 90000", "a b 3, a c 3"), fewest=3)
def bug08(instance):
    """Gives an answer that is suboptimal.

    scale_lengths saturates (chain-suppressed) lengths at 65535; shows when longer edges then look
    tied or too cheap and the wrong parity join is chosen, which needs 3 terminals.
    """
    return solve_with(instance, "bug08")


@bug(case("a b 1", "a b 1000000000001"), fewest=2)
def bug09(instance):
    """Gives an answer that is infeasible.

    spanning_forest starts its running bottleneck at INFINITY = 10^12, which caps every requirement
    above 10^12.
    """
    return solve_with(instance, "bug09")


@bug(case("1 b 1", "1 b 2"), fewest=2)
def bug10(instance):
    """Raises TypeError.

    sort_links uses a natural key that is an int for all-digit names and a str otherwise; it raises
    when the terminals include both kinds.
    """
    return solve_with(instance, "bug10")


@bug(case("a-1 b 1", "a-1 b 2"), fewest=2)
def bug11(instance):
    """Raises ValueError.

    sort_links joins the ends of a link with '-' and splits them again; it raises when a terminal
    name contains a hyphen.
    """
    return solve_with(instance, "bug11")


@bug(case("a b 0", "a b 2"), fewest=2)
def bug12(instance):
    """Gives an answer that is infeasible.

    tidy_links takes a link between two different terminals at tree distance 0 for a loop and drops
    it.
    """
    return solve_with(instance, "bug12")


@bug(case("a b 1, b c 1, c d 1, d e 1, e f 1, f g 1", "a g 2", "a b c d e f g"), fewest=7)
def bug13(instance):
    """Raises IndexError.

    locate_sites has only 6 levels; it raises when a node lies 6 or more edges from the first
    terminal after pruning and suppressing non-terminal nodes of degree 2, which needs 7 terminals.
    """
    return solve_with(instance, "bug13")


@bug(
    case(
        "hub a 1, hub b 1, hub c 1, hub d 1, hub e 1, hub f 1, hub g 1, hub h 1",
        "a b 2, a c 2, a d 2, a e 2, a f 2, a g 2, a h 2",
    ),
    fewest=8,
)
def bug14(instance):
    """Raises IndexError.

    spanning_forest sizes its 1-based union-find array as the next power of two (at least 8) for
    0-based indices; it raises when the number of terminals is exactly 8, 16, 32, ...
    """
    return solve_with(instance, "bug14")


@bug(case("a b 1, a c 1", "a b 2, a c 2"), fewest=3)
def bug15(instance):
    """Gives an answer that is malformed.

    attach_ports does not register the port of the root, so the internal name t0_port appears in the
    answer when the first listed terminal has other terminals in two or more directions (3
    terminals), unless the even uniform ring shortcut is taken.
    """
    return solve_with(instance, "bug15")


@bug(case("hub a 1, hub b 1, hub c 1, hub d 1", "a b 3, a c 3, a d 3"), fewest=4)
def bug16(instance):
    """Gives an answer that is suboptimal.

    uniform_ring takes its shortcut (a round trip ceil(k/2) times) for odd k as well. Needs at least
    4 terminals and a maximum spanning forest of the requirements that connects all terminals with
    one odd value k.
    """
    return solve_with(instance, "bug16")


@bug(
    case(
        "hub a 1, hub b 2, hub c 3, hub d 4, hub e 5, hub f 6, hub g 7, hub h 8, hub i 9, hub j"
        " 10, hub k 11",
        "a c 6, a b 2, a d 2, a e 2, a f 2, a g 2, a h 2, a i 2, a j 2, a k 2",
    ),
    fewest=11,
)
def bug17(instance):
    """Gives an answer that is infeasible (sometimes only suboptimal).

    assign_labels maps labels back to names in string order, so t10 sorts before t2 and the
    terminals from the third on are permuted in the answer. Needs at least 11 terminals.
    """
    return solve_with(instance, "bug17")


@bug(case("hub a 1, hub A 1, hub b 1", "a A 2, a b 2", "a A b"), fewest=3)
def bug18(instance):
    """Gives an answer that is infeasible (rarely only suboptimal).

    merge_parallel keys links by lower-cased names, so when two terminals differ only in case and
    both link to the same third, the counts all go to one of them. Needs 3 terminals.
    """
    return solve_with(instance, "bug18")


@bug(
    case(
        "hub a 3, hub b 6, hub c 5, hub d 5, hub e 6, hub f 1", "a b 5, a c 3, a d 3, a e 5, a f 2"
    ),
    fewest=6,
)
def bug19(instance):
    """Gives an answer that is suboptimal.

    split_hubs gives the helper edge the length of a moved child instead of 0 at a node of degree at
    least 6 (after pruning, one more if it is a terminal; hence 6 terminals); shows when that
    changes the cheapest parity join.
    """
    return solve_with(instance, "bug19")


@bug(
    case(
        "hub a 1, hub b 1, hub c 1, hub d 1, hub e 1, hub f 1, hub g 1",
        "a b 2, a c 2, a d 2, a e 2, a f 2, a g 2, b c 2, b d 2, b e 2, b f 2, b g 2, c d 2, c "
        "e 2, c f 2, c g 2, d e 2, f g 4",
    ),
    fewest=7,
)
def bug20(instance):
    """Gives an answer that is infeasible.

    rank_demands floors the number of batches of 16, so with more than 16 distinct positive pairs
    (hence 7 terminals) the last partial batch in listing order is dropped; shows if a dropped pair
    above 2 is not implied by the rest.
    """
    return solve_with(instance, "bug20")


def pair01(instance):
    return solve_with(instance, *PAIRS["pair01"])


def pair02(instance):
    return solve_with(instance, *PAIRS["pair02"])


def pair03(instance):
    return solve_with(instance, *PAIRS["pair03"])


def pair04(instance):
    return solve_with(instance, *PAIRS["pair04"])


def pair05(instance):
    return solve_with(instance, *PAIRS["pair05"])


def pair06(instance):
    return solve_with(instance, *PAIRS["pair06"])


def pair07(instance):
    return solve_with(instance, *PAIRS["pair07"])


def pair08(instance):
    return solve_with(instance, *PAIRS["pair08"])


def pair09(instance):
    return solve_with(instance, *PAIRS["pair09"])


def pair10(instance):
    return solve_with(instance, *PAIRS["pair10"])
