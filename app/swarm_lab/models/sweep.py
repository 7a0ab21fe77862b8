"""The long-run shares against λ or μ."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Task
from .base import by_state
from .sampling import mean_and_margin, simulation, stationary_sample
from .settings import SWARM_KEYS
from .snapshot import Snapshot
from .study import Results, Study

GRID = np.linspace(0, 1, 101)
POINTS = {"lam": (*np.arange(10) / 10, 0.95), "mu": tuple(np.arange(11) / 10)}
SECONDS_PER_POINT = 0.025


class Curves(NamedTuple):
    along: np.ndarray
    shares: np.ndarray


class Points(NamedTuple):
    along: np.ndarray
    shares: np.ndarray
    margin: np.ndarray


def curves(swarm: sc.Swarm, axis: str) -> Curves:
    lam, mu = (GRID, [swarm.mu]) if axis == "lam" else ([swarm.lam], GRID)
    return Curves(GRID, sc.phase_diagram(swarm, lam, mu, "fractions").reshape(len(GRID), -1))


def points(swarm: sc.Swarm, axis: str, seed: int) -> Iterator[tuple[float, Points]]:
    along, found = np.array(POINTS[axis]), []
    for index, value in enumerate(along):
        here = replace(swarm, lam=value) if axis == "lam" else replace(swarm, mu=value)
        *_, (_, sample) = stationary_sample(here, seed * 100 + index, SECONDS_PER_POINT, 24)
        found.append(mean_and_margin(sample.counts.mean(axis=1) / swarm.n))
        shares, margin = np.moveaxis(np.array(found), 1, 0)
        yield len(found) / len(along), Points(along[: len(found)], shares, margin)


class Sweep(Study):
    inputs = (*SWARM_KEYS, "sweep", "seed", "pin")
    pinnable = ("theory",)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        # The swept slider only moves the marker, so it must not make the tasks differ.
        swarm = replace(s.swarm, lam=0) if s.sweep == "lam" else replace(s.swarm, mu=1)
        return {
            "theory": Task(curves, (replace(swarm, n=1), s.sweep)),
            "simulation": simulation(points, swarm, s.sweep, s.seed),
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        axis = self.settings.sweep
        if theory := results.get("theory"):
            yield by_state("theory", axis, theory.along, share=theory.shares)
        if dots := results.get("simulation"):
            yield by_state("simulation", axis, dots.along, share=dots.shares, margin95=dots.margin)
