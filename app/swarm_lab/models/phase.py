"""The outcome over the whole square of λ and μ."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Task
from . import law
from .sampling import theory
from .settings import SWARM_KEYS
from .snapshot import Snapshot
from .study import Results, Study

GRID = np.linspace(0, 1, 201)
#: A rule's fixed points are searched for one cell at a time.
RULE_GRID = GRID[::20]


class Map(NamedTuple):
    quantity: str
    #: The values of λ along the columns, and of μ along the rows.
    grid: np.ndarray
    #: NaN where a rule has no single long run.
    values: np.ndarray


def phase_map(swarm: sc.Swarm, quantity: str, start: str) -> Map:
    law.require_every_mu(swarm)
    grid = GRID[::2] if quantity == "relaxation" else GRID
    return Map(quantity, grid, sc.phase_diagram(swarm, grid, grid, quantity, start=start))


def rule_map(swarm: sc.Swarm, quantity: str, start: str) -> Iterator[tuple[float, Map]]:
    law.require_every_mu(swarm)
    values = np.full((len(RULE_GRID),) * 2, np.nan)
    for done, (row, column) in enumerate(np.ndindex(values.shape), 1):
        here = replace(swarm, lam=RULE_GRID[column], mu=RULE_GRID[row])
        values[row, column] = value_here(here, quantity, start)
        yield done / values.size, Map(quantity, RULE_GRID, values.copy())


def value_here(swarm: sc.Swarm, quantity: str, start: str) -> float:
    if law.stable_points(swarm) != 1:
        return np.nan
    return float(sc.phase_diagram(swarm, [swarm.lam], [swarm.mu], quantity, start=start)[0, 0])


class Phase(Study):
    inputs = (*(key for key in SWARM_KEYS if key != "n"), "start", "colour", "pin")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        # λ and μ only move the marker, so they must not make the map's task differ.
        anywhere = replace(s.swarm, lam=0, mu=1, n=s.n if s.swarm.rule else 1)
        mapper = phase_map if s.swarm.rule is None else rule_map
        quick = s.model != "les" or s.colour != "relaxation"
        return {
            "map": theory(mapper, anywhere, s.colour, s.start, quick=False),
            "here": theory(value_here, s.swarm, s.colour, s.start, quick=quick),
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if found := results.get("map"):
            lam, mu = np.meshgrid(found.grid, found.grid)
            columns = {"lam": lam, "mu": mu, found.quantity: found.values}
            yield pd.DataFrame({"source": "theory"} | {k: v.ravel() for k, v in columns.items()})
