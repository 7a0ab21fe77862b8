"""Who watches whom."""

from itertools import chain
from typing import Any

import numpy as np

from . import _checks as check
from ._bees import Neighbours

MAX_BEES = 10_000_000
MAX_EDGES = 20_000_000


def everyone() -> Neighbours:
    return Neighbours(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


def torus(side: int) -> Neighbours:
    cells = np.arange(side * side, dtype=np.int32).reshape(side, side)
    around = [np.roll(cells, shift, axis) for axis in (0, 1) for shift in (1, -1)]
    offsets = np.arange(0, 4 * cells.size + 1, 4, dtype=np.int32)
    return Neighbours(offsets, np.stack(around, axis=-1).ravel(), np.zeros(0))


def from_graph(graph: Any) -> Neighbours:
    if not (hasattr(graph, "adjacency") and hasattr(graph, "is_multigraph")):
        raise TypeError(f"graph must be a networkx graph, not a {type(graph).__name__}")
    if not 1 <= len(graph) <= MAX_BEES:
        raise ValueError(f"graph must have 1 to {MAX_BEES:,} nodes, not {len(graph):,}")
    check.size("the graph's number of edges", graph.number_of_edges(), MAX_EDGES, "use fewer")
    index = {node: i for i, node in enumerate(graph)}
    multiple = graph.is_multigraph()
    links = [
        [
            (index[other], edge.get("weight", 1))
            for other, data in graph.adj[node].items()
            for edge in (data.values() if multiple else (data,))
            if edge.get("weight", 1) != 0
        ]
        for node in graph
    ]
    offsets = np.cumsum([0, *map(len, links)], dtype=np.int32)
    watched = np.array([other for other, _ in chain(*links)], dtype=np.int32)
    weights = check.numbers("the graph's edge weights", [w for _, w in chain(*links)], 0, 1e100)
    if len(np.unique(weights)) <= 1:
        return Neighbours(offsets, watched, np.zeros(0))
    totals = [np.cumsum(own) for own in np.split(weights, offsets[1:-1]) if len(own)]
    return Neighbours(offsets, watched, np.concatenate([own / own[-1] for own in totals]))
