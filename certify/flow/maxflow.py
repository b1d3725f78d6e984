"""Maximum flow, on whole numbers of any size.

The feasibility check asks for thousands of flows, most of which end a few links from where they
start. A library call costs time in the size of the whole graph; this one costs what it visits. It
moves a preflow along maximum-adjacency orders (after Fujishige), because the tight flows of an
optimal network take thousands of augmenting paths but only about ten such sweeps.
"""

from collections.abc import Container, Iterable, Mapping
from heapq import heapify, heappop, heappush

from certify.flow.hints import FAR, HUB, Work

Residual = dict[int, dict[int, int]]  # residual[u][v]: what more can go from u to v
Move = tuple[int, int, int]  # from, to, and how much
Split = tuple[int, int, int, int]  # so much of the links a-x and x-b becomes a-b

_SINK_RANK = -1
_MOST_TO_DESCEND = 4 * HUB  # neighbours; sorting more by height costs more than a sweep
_MOST_TO_THIN = 16  # neighbours; moving more links, perhaps again and again, is slow


def network(nodes: Iterable[int], links: Iterable[tuple[int, int, int]]) -> Residual:
    """Return the capacities of undirected links. Repeated ones add up, and loops are dropped."""
    residual: Residual = {node: {} for node in nodes}
    for u, v, count in links:
        if u != v and count:
            capacity = residual[u].get(v, 0) + count
            residual[u][v] = capacity
            residual[v][u] = capacity
    return residual


def push(
    residual: Residual,
    source: int,
    sinks: Container[int],
    amount: int,
    work: Work | None = None,
    height: Mapping[int, int] | None = None,
    moves: list[Move] | None = None,
) -> set[int] | None:
    """Send a positive ``amount`` from the source to the sinks, and return None.

    If that much does not fit, leave ``residual`` as it was and return the source's side of a
    minimum cut. ``height`` is a guess at the distance to the sinks. ``moves`` collects the flow.
    """
    work = work or Work()
    excess = {source: amount}
    moves = [] if moves is None else moves
    region: set[int] = set()
    if height and source in height:
        work.spend(_descend(residual, excess, sinks, height, moves))
    else:
        excess[source] = _send_nearby(residual, source, sinks, amount, moves)
        work.spend(1)
        if not excess[source]:
            return None
    while excess:
        # The region at least doubles, so exploring costs little more than its last round.
        reached, exits = _explore(residual, excess, sinks, 2 * len(region))
        work.spend(len(reached))
        if not exits:
            # All excess came from the source, so it can reach it again. Every arc that leaves is
            # full, and what they carry has gone to the sinks: this is a minimum cut.
            take_back(residual, moves)
            return reached
        region |= reached
        while excess and _sweep(residual, region, exits, excess, moves):
            work.spend(len(region))
    return None


def take_back(residual: Residual, moves: list[Move]) -> None:
    """Remove a flow from the network."""
    for u, v, step in moves:
        residual[u][v] += step
        residual[v][u] -= step


def close_up(residual: Residual, source: int, sinks: Container[int], moves: list[Move]) -> None:
    """Leave a flow in the network, and give the source room to each sink for what went there.

    The flow took room only from cuts that part the source from a sink, and this gives it back.
    So no cut has less room than before, and any other cut has exactly as much.
    """
    arcs = residual[source]
    for _, v, step in moves:
        if v in sinks:
            if v in arcs:
                arcs[v] += step
            else:
                arcs[v] = step
                residual[v][source] = 0


def _send_nearby(
    residual: Residual, source: int, sinks: Container[int], amount: int, moves: list[Move]
) -> int:
    """Send what fits along paths of one link or two, and return the amount that is left."""
    arcs = residual[source]
    for v, room in arcs.items():
        if room and v in sinks:
            step = min(room, amount)
            arcs[v] -= step
            residual[v][source] += step
            moves.append((source, v, step))
            amount -= step
            if not amount:
                return 0
    for x in arcs:
        onward = residual[x]
        if not arcs[x] or len(onward) > HUB:
            continue
        for v, room in onward.items():
            if room and v in sinks:
                step = min(room, arcs[x], amount)
                arcs[x] -= step
                onward[source] += step
                onward[v] -= step
                residual[v][x] += step
                moves += (source, x, step), (x, v, step)
                amount -= step
                if not amount:
                    return 0
                if not arcs[x]:
                    break
    return amount


def _descend(
    residual: Residual,
    excess: dict[int, int],
    sinks: Container[int],
    height: Mapping[int, int],
    moves: list[Move],
) -> int:
    """Let a few nodes, once each, hand their excess to their lowest neighbours. Return how many.

    The highest node goes first, so that excess gathers before it moves on.
    """
    [source] = excess
    done: set[int] = set()
    heap = [(0, source)]
    most = 2 * FAR * len(residual[source])  # a path down from each neighbour, with detours
    while heap and len(done) < most:
        _, u = heappop(heap)
        arcs = residual[u]
        if len(arcs) > _MOST_TO_DESCEND:
            continue
        done.add(u)
        left = excess.pop(u)
        for level, v in sorted([(height.get(v, FAR), v) for v in arcs if v not in done]):
            step = min(left, arcs[v])
            if not step:
                continue
            arcs[v] -= step
            residual[v][u] += step
            moves.append((u, v, step))
            if v not in sinks:
                if v not in excess:
                    heappush(heap, (-level, v))
                excess[v] = excess.get(v, 0) + step
            left -= step
            if not left:
                break
        if left:
            excess[u] = left
    return len(done)


def _explore(
    residual: Residual, excess: dict[int, int], sinks: Container[int], size: int
) -> tuple[set[int], set[tuple[int, int]]]:
    """Return the nodes that the excess can reach, and their arcs into sinks.

    The search may stop once it has ``size`` nodes and room for all the excess.
    """
    queue = list(excess)
    reached = set(excess)
    exits = set()
    wanted = sum(excess.values())
    for visited, u in enumerate(queue, 1):
        for v, room in residual[u].items():
            if room and v not in reached:
                if v in sinks:
                    exits.add((u, v))
                    wanted -= room
                else:
                    reached.add(v)
                    queue.append(v)
        if wanted <= 0 and visited >= size:
            break
    return reached, exits


def _sweep(
    residual: Residual,
    region: set[int],
    exits: set[tuple[int, int]],
    excess: dict[int, int],
    moves: list[Move],
) -> bool:
    """Move excess towards the exits. Return False if some has no way out within the region.

    From the last in the order to the first, each node hands its excess to earlier ones.
    """
    order, rank = _adjacency_order(residual, region, exits, excess)
    all_can_leave = excess.keys() <= rank.keys()
    for u in reversed(order):
        left = excess.pop(u, 0)
        if not left:
            continue
        arcs = residual[u]
        here = rank[u]
        earlier = [v for v in arcs if rank.get(v, here) < here]
        for v in sorted(earlier, key=rank.__getitem__):
            if step := min(left, arcs[v]):
                arcs[v] -= step
                residual[v][u] += step
                moves.append((u, v, step))
                left -= step
                if rank[v] != _SINK_RANK:
                    excess[v] = excess.get(v, 0) + step
        if left:
            excess[u] = left
    return all_can_leave


def _adjacency_order(
    residual: Residual, region: set[int], exits: set[tuple[int, int]], excess: dict[int, int]
) -> tuple[list[int], dict[int, int]]:
    """Return nodes of the region in order, and the rank of each. The sinks rank before them all.

    Next is always the node with the most room into those before it. The order ends once it has
    every node with excess.
    """
    rank = {sink: _SINK_RANK for _, sink in exits}
    room_ahead: dict[int, int] = {}
    for u, sink in exits:
        room_ahead[u] = room_ahead.get(u, 0) + residual[u][sink]
    heap = [(-room, u) for u, room in room_ahead.items() if room]
    heapify(heap)
    order: list[int] = []
    unranked = len(excess)
    while heap and unranked:
        _, u = heappop(heap)
        if u in rank:
            continue
        rank[u] = len(order)
        order.append(u)
        if u in excess:
            unranked -= 1
        for v in residual[u]:
            if v not in region or v in rank:
                continue
            if room := residual[v][u]:
                room += room_ahead.get(v, 0)
                room_ahead[v] = room
                heappush(heap, (-room, v))
    return order, rank


def thinned(graph: Residual, keep: Container[int], splits: list[Split] | None = None) -> Residual:
    """Return a smaller network with the same minimum cuts between any two sets of its nodes.

    A node with half of its capacity to one neighbour may as well lie on that neighbour's side of
    any cut. Any other node with three neighbours acts as a triangle on them. All degrees must be
    even, so that the triangle is whole; they stay even. ``splits`` collects what was done.
    """
    graph = {u: dict(arcs) for u, arcs in graph.items()}
    todo = list(graph)
    for x in todo:  # it grows: a node is tried again when it loses a neighbour
        if x in keep:
            continue
        arcs = graph.get(x)
        if not arcs or len(arcs) > _MOST_TO_THIN:
            continue
        half = sum(arcs.values()) // 2
        heaviest = max(arcs, key=arcs.__getitem__)
        if arcs[heaviest] >= half:
            links = [(heaviest, v, count) for v, count in arcs.items() if v != heaviest]
        elif len(arcs) == 3:
            a, b, c = arcs
            links = [(a, b, half - arcs[c]), (a, c, half - arcs[b]), (b, c, half - arcs[a])]
        else:
            continue
        if splits is not None:
            splits += [(u, x, v, count) for u, v, count in links]
        for v in graph.pop(x):
            del graph[v][x]
            todo.append(v)
        for u, v, count in links:
            capacity = graph[u].get(v, 0) + count
            graph[u][v] = capacity
            graph[v][u] = capacity
    return graph
