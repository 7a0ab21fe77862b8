"""Who watches whom."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support import checks as check
from .._support.checks import Floats
from .._support.progress import Progress

MAX_BEES = 10_000_000
MAX_EDGES = 20_000_000


class Neighbours(NamedTuple):
    """On a network, bee i watches watched[offsets[i] : offsets[i+1]].

    With a `side` the bees sit on a torus, row by row, and with neither all watch all.
    """

    side: int = 0
    offsets: NDArray[np.int32] = np.zeros(0, np.int32)
    watched: NDArray[np.int32] = np.zeros(0, np.int32)
    #: The weight of each link; empty if they are all 1.
    weights: Floats = np.zeros(0)
    #: Each bee's running total of her links' weights, ending at 1; empty if they are all equal.
    attention: Floats = np.zeros(0)


def from_graph(graph: Any) -> Neighbours:
    if not (hasattr(graph, "adjacency") and hasattr(graph, "is_multigraph")):
        raise TypeError(f"graph must be a networkx graph, not a {type(graph).__name__}")
    if not 1 <= len(graph) <= MAX_BEES:
        raise ValueError(f"graph must have 1 to {MAX_BEES:,} nodes, not {len(graph):,}")
    check.size("the graph's number of edges", graph.number_of_edges(), MAX_EDGES, "use fewer")
    index = {node: i for i, node in enumerate(graph)}
    multiple, adjacent = graph.is_multigraph(), graph.adj
    ends, others, given = [0], [], []
    with Progress(len(graph), None, "Reading the graph") as bar:
        for node in graph:
            for other, data in adjacent[node].items():
                for edge in data.values() if multiple else (data,):
                    if (weight := edge.get("weight", 1)) != 0:
                        others.append(index[other])
                        given.append(1 if weight is True or weight is np.True_ else weight)
            ends.append(len(others))
            bar.advance()
    offsets, watched = np.array(ends, np.int32), np.array(others, np.int32)
    weights = check.numbers("the graph's edge weights", given, 0, 1e100)
    if (weights == 1).all():
        return Neighbours(0, offsets, watched)
    if (weights == weights[0]).all():
        return Neighbours(0, offsets, watched, weights)
    totals = [np.cumsum(own) for own in np.split(weights, offsets[1:-1]) if len(own)]
    attention = np.concatenate([own / own[-1] for own in totals])
    return Neighbours(0, offsets, watched, weights, attention)


def to_graph(neighbours: Neighbours, nodes: dict[Any, dict], directed: bool) -> Any:
    """A frozen networkx graph of these nodes and their attributes. Parallel links become one."""
    import networkx as nx

    _, offsets, watched, weights, _ = neighbours
    links = nx.DiGraph()
    links.add_nodes_from(nodes.items())
    names = list(nodes)
    watchers = np.repeat(np.arange(len(names)), np.diff(offsets))
    amounts = weights.tolist() if len(weights) else [1] * len(watched)
    for i, j, amount in zip(watchers.tolist(), watched.tolist(), amounts, strict=True):
        earlier = links.get_edge_data(names[i], names[j], {"weight": 0})["weight"]
        links.add_edge(names[i], names[j], weight=earlier + amount)
    return nx.freeze(links if directed else nx.Graph(links))
