"""Time the libraries that build a Gomory-Hu tree of an answer, which decides its feasibility."""

import multiprocessing
from functools import partial

import networkx as nx

from benchmarks.speed.clock import timed
from certify import Realization


def by_networkx(answer, limit=0):
    """Return networkx's seconds, or the limit if it is reached."""
    return timed(partial(nx.gomory_hu_tree, answer.to_networkx()), limit)


def by_igraph(answer):
    """Return igraph's seconds."""
    import igraph  # only the extra "bench" installs it

    graph = igraph.Graph.TupleList((u, v) for u, v, _ in answer.links)
    return timed(partial(graph.gomory_hu_tree, [float(count) for _, _, count in answer.links]))


def by_igraph_within(answer, limit):
    """Return igraph's seconds, or None above the limit. It takes a process to stop its C code."""
    by_igraph(Realization(answer.links[:1]))  # a missing igraph must not pass for a slow one
    reader, writer = multiprocessing.Pipe(duplex=False)
    context = multiprocessing.get_context("fork")
    peer = context.Process(target=lambda: writer.send(by_igraph(answer)))
    peer.start()
    seconds = reader.recv() if reader.poll(limit) else None
    peer.kill()
    peer.join()
    return seconds
