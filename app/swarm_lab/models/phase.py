"""The outcome over the whole square of λ and μ."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from .settings import SWARM_KEYS
from .snapshot import Snapshot
from .study import Results, Study

GRID = np.linspace(0, 1, 201)


class Map(NamedTuple):
    quantity: str
    #: The values of λ along the columns, and of μ along the rows.
    grid: np.ndarray
    values: np.ndarray


def phase_map(swarm: sc.Swarm, quantity: str) -> Map:
    grid = GRID[::2] if quantity == "relaxation" else GRID
    return Map(quantity, grid, sc.phase_diagram(swarm, grid, grid, quantity))


def value_here(swarm: sc.Swarm, quantity: str) -> float:
    return float(sc.phase_diagram(swarm, [swarm.lam], [swarm.mu], quantity)[0, 0])


class Phase(Study):
    inputs = (*(key for key in SWARM_KEYS if key != "n"), "colour", "pin")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        # λ and μ only move the marker, so they must not make the map's task differ.
        anywhere = replace(s.swarm, lam=0, mu=1, n=1)
        return {
            "map": Task(phase_map, (anywhere, s.colour), Pace.SOON),
            "here": Task(value_here, (s.swarm, s.colour)),
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if found := results.get("map"):
            lam, mu = np.meshgrid(found.grid, found.grid)
            columns = {"lam": lam, "mu": mu, found.quantity: found.values}
            yield pd.DataFrame({"source": "theory"} | {k: v.ravel() for k, v in columns.items()})
