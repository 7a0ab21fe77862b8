"""The outcome over the whole square of λ and μ."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from . import law
from .sampling import theory
from .study import Results, Study

GRID = np.linspace(0, 1, 201)
#: A rule's cells, and those of LES's relaxation time, cost milliseconds each.
COARSE_GRID = GRID[::10]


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


def les_relaxation_map(
    swarm: sc.Swarm, quantity: str, start: str
) -> Iterator[tuple[float, Map | None]]:
    rows: list[np.ndarray] = []
    for mu in COARSE_GRID:
        yield len(rows) / len(COARSE_GRID), None
        rows.append(sc.phase_diagram(swarm, COARSE_GRID, [mu], quantity, start=start)[0])
    yield 1, Map(quantity, COARSE_GRID, np.array(rows))


def rule_map(swarm: sc.Swarm, quantity: str, start: str) -> Iterator[tuple[float, Map]]:
    """A rough map first, so that there is soon something to see."""
    law.require_every_mu(swarm)
    for progress, grid in ((0.2, COARSE_GRID[::4]), (1, COARSE_GRID)):
        yield progress, Map(quantity, grid, law.rule_grid(swarm, grid, grid, quantity, start))


def value_here(swarm: sc.Swarm, quantity: str, start: str) -> tuple[str, float]:
    """The quantity comes too, since the last value stays on screen while the next is found."""
    if swarm.solvable:
        found = sc.phase_diagram(swarm, [swarm.lam], [swarm.mu], quantity, start=start)
    else:
        found = law.rule_grid(swarm, [swarm.lam], [swarm.mu], quantity, start)
    return quantity, float(found[0, 0])


class PhaseDiagramModel(Study):
    inputs = (*(key for key in WORLD_KEYS if key != "n"), "start", "colour", "pin")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        s = s.after_change()
        # λ and μ only move the marker, so they must not make the map's task differ.
        anywhere = s.swarm.any_size().replace(lam=0, mu=1)
        slow = s.swarm.timed and s.colour == "relaxation"
        mapper = rule_map if not s.swarm.solvable else les_relaxation_map if slow else phase_map
        pace = Pace.SOON if mapper is phase_map else Pace.LATER
        return {
            "map": Task(mapper, (anywhere, s.colour, s.start), pace),
            "here": theory(value_here, s.swarm.any_size(), s.colour, s.start, quick=not slow),
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if found := results.get("map"):
            lam, mu = np.meshgrid(found.grid, found.grid)
            columns = {"lam": lam, "mu": mu, found.quantity: found.values}
            yield pd.DataFrame({"source": "theory"} | {k: v.ravel() for k, v in columns.items()})
