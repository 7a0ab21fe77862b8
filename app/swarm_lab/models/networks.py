"""The same swarm on four kinds of network, and well mixed."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

import swarm_core as sc

from .animation import Animation, Frame, Run
from .base import by_state
from .snapshot import Snapshot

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


class Drawing(NamedTuple):
    positions: np.ndarray
    edges: np.ndarray
    degrees: np.ndarray


class NetworkScene(NamedTuple):
    drawing: Drawing
    states: np.ndarray
    fractions: np.ndarray


@lru_cache(maxsize=16)
def _graph(kind: str, nodes: int, seed: int, *knobs: float) -> nx.Graph:
    if kind == "random":
        return nx.gnm_random_graph(nodes, round(nodes * knobs[0] / 2), seed)
    if kind == "scale_free":
        return nx.barabasi_albert_graph(nodes, knobs[0], seed)
    return nx.watts_strogatz_graph(nodes, 2 * knobs[0], knobs[1] if kind != "ring" else 0, seed)


@lru_cache(maxsize=16)
def _drawing(kind: str, nodes: int, seed: int, *knobs: float) -> Drawing:
    graph = _graph(kind, nodes, seed, *knobs)
    angles = 2 * np.pi * np.arange(nodes) / nodes
    if kind in ("ring", "small_world"):
        radii = 1 - 0.12 * (np.arange(nodes) % 2)  # A zigzag, so that the short links show.
    else:
        # Springs find the neighbourhoods; the radii are then evened out to fill the disc.
        springs = nx.spring_layout(graph, seed=seed, iterations=30, method="force")
        x, y = (np.array(list(springs.values())) - np.median(list(springs.values()), axis=0)).T
        angles, radii = np.arctan2(y, x), np.sqrt((np.hypot(x, y).argsort().argsort() + 1) / nodes)
    positions = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    edges = np.array(graph.edges, dtype=np.int64).reshape(-1, 2)
    return Drawing(positions, edges, np.bincount(edges.ravel(), minlength=nodes))


def _recipe(s: Snapshot, kind: str) -> tuple:
    return kind, s.nodes, s.seed, *(getattr(s, knob) for knob in KNOBS[kind])


class NetworkRun(Run):
    """Its measurements have a row of k+1 mean shares for each of `TOPOLOGIES`."""

    restarting = (*Run.restarting, "nodes", "reach", "rewiring", "degree", "attachments")

    def __init__(self, s: Snapshot) -> None:
        rng = np.random.default_rng(s.seed)
        graphs = [_graph(*_recipe(s, kind)) for kind in KNOBS]
        networks = [sc.Network(s.swarm, g, rng, s.start) for g in graphs for _ in range(REPLICAS)]
        mixed = [sc.WellMixed(replace(s.swarm, n=s.nodes), rng, s.start) for _ in range(REPLICAS)]
        super().__init__(s, [*networks, *mixed])

    def measure(self) -> np.ndarray:
        shares = np.array([world.fractions for world in self.worlds])
        return shares.reshape(len(TOPOLOGIES), REPLICAS, -1).mean(axis=1)

    def scene(self, s: Snapshot) -> NetworkScene:
        shown = self.worlds[TOPOLOGIES.index(s.graph) * REPLICAS]
        return NetworkScene(_drawing(*_recipe(s, s.graph)), shown.states, shown.fractions)


class NetworkModel(Animation):
    run_type = NetworkRun
    inputs = (*NetworkRun.steering, *NetworkRun.restarting, "graph")


def node_table(frame: Frame) -> pd.DataFrame:
    (positions, _, degrees), states, _ = frame.scene
    nodes = {"node": np.arange(len(states)), "x": positions[:, 0], "y": positions[:, 1]}
    return pd.DataFrame({"time": frame.time} | nodes | {"neighbours": degrees, "site": states})


def topology_table(frame: Frame) -> pd.DataFrame:
    pieces = [
        by_state(name, "time", frame.times, share=frame.history[:, row])
        for row, name in enumerate(TOPOLOGIES)
    ]
    return pd.concat(pieces, ignore_index=True)
