"""The same swarm on four kinds of network, and well mixed."""

from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..state.snapshot import Snapshot
from .animation import Animation
from .base import by_state
from .run import Frame, Run

if TYPE_CHECKING:
    import networkx as nx  # Slow to import, and the opening tab has no use for it.

#: Each kind of network, and the settings that shape it.
KNOBS = {
    "ring": ("reach",),
    "small_world": ("reach", "rewiring"),
    "random": ("degree",),
    "scale_free": ("attachments",),
}
TOPOLOGIES = (*KNOBS, "well_mixed")
#: One small swarm is too noisy to compare with another, so each curve is a mean over this many.
REPLICAS = 8
_LAG = 300  # Steps.


class Drawing(NamedTuple):
    positions: np.ndarray
    edges: np.ndarray
    degrees: np.ndarray


class NetworkScene(NamedTuple):
    drawing: Drawing
    states: np.ndarray
    fractions: np.ndarray


@lru_cache(maxsize=16)
def _graph(kind: str, nodes: int, seed: int, *knobs: float) -> "nx.Graph":
    import networkx as nx

    if kind == "random":
        return nx.gnm_random_graph(nodes, round(nodes * knobs[0] / 2), seed)
    if kind == "scale_free":
        return nx.barabasi_albert_graph(nodes, knobs[0], seed)
    return nx.watts_strogatz_graph(nodes, 2 * knobs[0], knobs[1] if kind != "ring" else 0, seed)


def _drawn(graph: "nx.Graph", angles: np.ndarray, radii: np.ndarray) -> Drawing:
    positions = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    edges = np.array(list(graph.edges()), dtype=np.int64).reshape(-1, 2)
    return Drawing(positions, edges, np.bincount(edges.ravel(), minlength=len(graph)))


def drawing_of(graph: "nx.Graph", seed: int = 1) -> Drawing:
    """Springs find the neighbourhoods; the radii are then evened out to fill the disc."""
    import networkx as nx

    numbered = nx.convert_node_labels_to_integers(graph)
    springs = nx.spring_layout(numbered, seed=seed, iterations=30, weight=None, method="force")
    x, y = (np.array(list(springs.values())) - np.median(list(springs.values()), axis=0)).T
    radii = np.sqrt((np.hypot(x, y).argsort().argsort() + 1) / len(graph))
    return _drawn(numbered, np.arctan2(y, x), radii)


@lru_cache(maxsize=16)
def _drawing(kind: str, nodes: int, seed: int, *knobs: float) -> Drawing:
    graph = _graph(kind, nodes, seed, *knobs)
    if kind not in ("ring", "small_world"):
        return drawing_of(graph, seed)
    zigzag = 1 - 0.12 * (np.arange(nodes) % 2)  # So that the short links show.
    return _drawn(graph, 2 * np.pi * np.arange(nodes) / nodes, zigzag)


def own_graph(s: Snapshot) -> "nx.Graph | None":
    return None if isinstance(s.graph, str) else s.graph


def topologies(s: Snapshot) -> tuple[str, ...]:
    """What a run compares: the four kinds of network, or a user's own, and a well-mixed swarm."""
    return TOPOLOGIES if own_graph(s) is None else ("own", "well_mixed")


def _recipe(s: Snapshot, kind: str) -> tuple:
    return kind, s.nodes, s.seed, *(getattr(s, knob) for knob in KNOBS[kind])


class NetworkRun(Run):
    """Its measurements have a row of k+1 mean shares for each of its `topologies`.

    A call costs a small world more than its steps do, so each may lag until it is looked at.
    """

    restarting = (*Run.restarting, "nodes", "reach", "rewiring", "degree", "attachments")

    def __init__(self, s: Snapshot) -> None:
        rng = np.random.default_rng(s.seed)
        own = own_graph(s)
        graphs = [_graph(*_recipe(s, kind)) for kind in KNOBS] if own is None else [own]
        self._own_drawing = None if own is None else drawing_of(own, s.seed)
        networks = [sc.Network(s.swarm, g, rng, s.start) for g in graphs for _ in range(REPLICAS)]
        mixed = [
            sc.WellMixed(replace(s.swarm, n=len(graphs[0])), rng, s.start) for _ in range(REPLICAS)
        ]
        super().__init__(s, [*networks, *mixed])

    def serves(self, s: Snapshot) -> bool:
        return own_graph(s) is own_graph(self.first) and super().serves(s)

    def _move(self, steps: int) -> None:
        goal = self.time + steps
        # A user's rule is slow, and must be asked in time.
        if goal - self.worlds[-1].time > _LAG * self.latest.swarm.cacheable:
            for world in self.worlds:
                world.advance(goal - world.time)

    def _current(self, world: Any) -> Any:
        world.advance(self.time - world.time)
        return world

    def _follow(self, s: Snapshot) -> None:
        for world in self.worlds:
            self._current(world)
        super()._follow(s)

    def measure(self) -> np.ndarray:
        shares = np.array([self._current(world).fractions for world in self.worlds])
        return shares.reshape(-1, REPLICAS, shares.shape[-1]).mean(axis=1)

    def scene(self, s: Snapshot) -> NetworkScene:
        own = self._own_drawing
        shown = self._current(self.worlds[0 if own else TOPOLOGIES.index(s.graph) * REPLICAS])
        return NetworkScene(own or _drawing(*_recipe(s, s.graph)), shown.states, shown.fractions)


class NetworksModel(Animation):
    run_type = NetworkRun
    inputs = (*NetworkRun.steering, *NetworkRun.restarting, "names", "graph")


def node_table(frame: Frame) -> pd.DataFrame:
    (positions, _, degrees), states, _ = frame.scene
    own = own_graph(frame.first)
    names = np.arange(len(states)) if own is None else list(own)
    nodes = {"node": names, "x": positions[:, 0], "y": positions[:, 1]}
    columns = {"time": frame.time} | nodes | {"neighbours": degrees, "site": states}
    return frame.named(pd.DataFrame(columns))


def topology_table(frame: Frame) -> pd.DataFrame:
    pieces = [
        by_state(name, "time", frame.times, share=frame.history[:, row])
        for row, name in enumerate(topologies(frame.first))
    ]
    return frame.named(pd.concat(pieces, ignore_index=True))
