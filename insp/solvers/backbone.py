"""The construction of Theorem B: a cheapest network among those that connect all terminals.

Such a network consists of 2-edge-connected blocks, and of single links that belong to *borders*
(see ``blocks.borders``). A dynamic program goes up the tree and chooses the edges that blocks use.
The state of a node is the parity of the loads below it, and its status:

- *bare*: it is no terminal, and no block uses an edge to a child;
- *joined*: the part below it connects it to its nearest terminal;
- *loose*: it is neither.

docs/theorems.md has the rules, and shows that no others are needed.
"""

from collections.abc import Iterator
from operator import itemgetter

from certify.problem import Instance, Link
from insp.solvers.blocks import PricedLink, blocks, borders, requirement_groups, tied
from insp.solvers.rooted import Rooted

BARE = 0  # in this order, a parent's status is the greatest that its edges pass up
LOOSE = 1
JOINED = 2

State = tuple[int, int]  # a parity and a status
Chosen = int | tuple["Chosen", "Chosen"] | None  # edges, nested so that a union copies nothing
Plan = tuple[int, Chosen]  # a cost, and the edges that blocks use
Way = tuple[int, int, int, Chosen]  # the state that an edge passes up, and the plan for it
_NOTHING_BELOW: dict[State, Plan] = {(0, BARE): (0, None)}


def links(instance: Instance, tree: Rooted, largest: list[int]) -> list[Link] | None:
    """Return optimal links, or None if the requirements do not connect all terminals."""
    if len(requirement_groups(instance.terminals, instance.requirements)) != 1:
        return None
    _, bought = connected(instance, tree, largest)
    return bought


def connected(instance: Instance, tree: Rooted, largest: list[int]) -> tuple[int, list[Link]]:
    """Return the cost, in the tree's units, and the links of a cheapest connected network."""
    border_links = borders(tree, tree.terminals, tree.edges)
    plans = [_NOTHING_BELOW] * len(largest)  # by node: the cheapest plan for each state
    for v in reversed(tree.edges):
        below = plans.pop()  # those of v, which is the last node left
        if tree.names[v] in tree.terminals:  # links may end here, so it can have either parity
            best = _cheapest(below)
            below = {(0, JOINED): best, (1, JOINED): best}
        ways = list(_ways_up(v, below, tree.length[v], largest[v], border_links.get(v)))
        parent = tree.parent[v]
        plans[parent] = _combined(plans[parent], ways)

    cost, chosen = _cheapest(plans[0])
    in_block = _flattened(chosen, len(largest))
    return cost, tied(blocks(instance, tree, in_block), border_links.values())


def _cheapest(plans: dict[State, Plan]) -> Plan:
    return min(plans.values(), key=itemgetter(0))


def _ways_up(
    edge: int, below: dict[State, Plan], length: int, required: int, border: PricedLink | None
) -> Iterator[Way]:
    """Yield each way to treat an edge, given the plans for the node below it.

    ``border`` is the edge's single link, if the edge is a border.
    """
    link_price = border[0] if border else 0
    least_load = max(2, required)
    for (parity, status), (cost, chosen) in below.items():
        # No block uses the edge.
        if required < 2 and parity == 0 and status != LOOSE:
            yield 0, BARE, cost + link_price, chosen
        if status == BARE:
            continue
        # A block uses it, with the least load that has the parity from below.
        load = least_load + (least_load + parity) % 2
        cost_with_load = cost + length * load
        yield parity, status, cost_with_load + link_price, (edge, chosen)
        # The same, but the block stands in for the border's link.
        if border and status == JOINED:
            yield parity, LOOSE, cost_with_load, (edge, chosen)


def _combined(plans: dict[State, Plan], ways: list[Way]) -> dict[State, Plan]:
    """Add one more child edge to a node's plans, and keep the cheapest for each state."""
    best: dict[State, Plan] = {}
    for (parity, status), (cost, chosen) in plans.items():
        for edge_parity, edge_status, edge_cost, edge_chosen in ways:
            state = (parity ^ edge_parity, max(status, edge_status))
            total = cost + edge_cost
            if state not in best or total < best[state][0]:
                best[state] = (total, (chosen, edge_chosen))
    return best


def _flattened(chosen: Chosen, nodes: int) -> list[bool]:
    """Return for each edge whether it is among the nested chosen ones."""
    is_chosen = [False] * nodes
    stack = [chosen]
    while stack:
        item = stack.pop()
        if isinstance(item, tuple):
            stack += item
        elif item is not None:
            is_chosen[item] = True
    return is_chosen
