"""The long-run shares against λ or μ."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from . import law
from .base import by_state
from .longrun import FOR_A_DOT, long_run, mean_shares
from .sampling import simulation, theory
from .study import Results, Study

GRID = np.linspace(0, 1, 101)
#: A rule's fixed points are searched for one setting at a time.
RULE_GRID = np.append(GRID[:-1:4], GRID[-2:])
POINTS = {"lam": (*np.arange(10) / 10, 0.95), "mu": tuple(np.arange(11) / 10)}
#: Student's interval holds for so few, and is wide.
_FIRST_RUNS = 3


class Curves(NamedTuple):
    along: np.ndarray
    #: NaN where the swarm has no single long run.
    shares: np.ndarray

    @property
    def stalls(self) -> bool:
        """Whether all bees stay passive at the very end, though not just before it."""
        return bool(self.shares[-1, 0] == 1 and self.shares[-2, 0] < 0.9)


class Points(NamedTuple):
    along: np.ndarray
    shares: np.ndarray
    #: The half-width of the 95% interval, or NaN where the runs are no fair sample.
    margin: np.ndarray
    #: Whether each point's runs began away from the theory and had time to settle.
    settled: np.ndarray
    #: Whether they began from the theory instead.
    drawn: np.ndarray
    #: The fewest runs behind a point, or 0 while some are missing.
    runs: int


def curves(swarm: sc.Swarm, axis: str, start: str | None = None) -> Curves:
    """Without a `start`, λ = 1 stands for the limit λ → 1."""
    if axis == "mu":
        law.require_every_mu(swarm)
    lam, mu = (GRID, [swarm.mu]) if axis == "lam" else ([swarm.lam], GRID)
    shares = sc.phase_diagram(swarm, lam, mu, "fractions", start=start)
    return Curves(GRID, shares.reshape(len(GRID), -1))


def rule_curves(swarm: sc.Swarm, axis: str, start: str) -> Curves:
    if axis == "mu":
        law.require_every_mu(swarm)
    lam, mu = (RULE_GRID, [swarm.mu]) if axis == "lam" else ([swarm.lam], RULE_GRID)
    shares = law.rule_grid(swarm, lam, mu, "fractions", start)
    return Curves(RULE_GRID, shares.reshape(len(RULE_GRID), -1))


def points(
    swarm: sc.Swarm, axis: str, start: str, update: str, seed: int
) -> Iterator[tuple[float, Points | None]]:
    """Every point gets a few runs before any gets all."""
    if axis == "mu":
        law.require_every_mu(swarm)
    values, found = POINTS[axis], None
    here = (replace(swarm, lam=v) if axis == "lam" else replace(swarm, mu=v) for v in values)
    samples = [long_run(h, start, update, seed * 100 + i, FOR_A_DOT) for i, h in enumerate(here)]
    rows: dict[float, tuple] = {}
    done, runs = np.zeros(len(values)), np.zeros(len(values), int)
    for wanted in _FIRST_RUNS, math.inf:
        for index, (value, slices) in enumerate(zip(values, samples, strict=True)):
            for progress, sample in slices:
                done[index] = progress
                if shown := progress == 1 or sample.runs >= wanted:
                    rows[value] = value, *mean_shares(sample), sample.settled, sample.drawn
                    runs[index], columns = sample.runs, zip(*rows.values(), strict=True)
                    found = Points._make([*map(np.array, columns), int(runs.min())])
                yield float(done.mean()), found
                if shown:
                    break


class StationaryModel(Study):
    inputs = (*WORLD_KEYS, "start", "update", "sweep", "seed", "pin")
    pinnable = ("theory",)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        s = s.after_change()
        # The swept slider only moves the marker, so it must not make the tasks differ.
        swarm = replace(s.swarm, lam=0) if s.sweep == "lam" else replace(s.swarm, mu=1)
        if swarm.solvable:
            lines = theory(curves, swarm.any_size(), s.sweep, s.start, quick=True)
        else:
            lines = Task(rule_curves, (swarm, s.sweep, s.start), Pace.LATER)
        update = swarm.update_for(s.update)
        dots = simulation(points, swarm, s.sweep, s.start, update, s.seed, enough=_FIRST_RUNS)
        return {"theory": lines, "simulation": dots}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        axis = self.settings.sweep
        if lines := results.get("theory"):
            yield by_state("theory", axis, lines.along, share=lines.shares)
        if dots := results.get("simulation"):
            settled = np.broadcast_to(dots.settled[:, None], dots.shares.shape)
            columns = {"share": dots.shares, "margin95": dots.margin, "settled": settled}
            yield by_state("simulation", axis, dots.along, **columns)
