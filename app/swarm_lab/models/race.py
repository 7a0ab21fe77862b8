"""The race between the sites over time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from .base import by_state
from .sampling import affordable_runs, simulation, sliced_runs
from .settings import PIN_KEYS, SWARM_KEYS
from .snapshot import Snapshot
from .study import Results, Study

BUDGET_SECONDS = 6.0
LONGEST_LES_THEORY = 20_000


class Course(NamedTuple):
    """The path of an infinite swarm, followed past the horizon until it has settled."""

    swarm: sc.Swarm
    horizon: int
    times: np.ndarray
    shares: np.ndarray
    final: np.ndarray

    def shown(self) -> tuple[np.ndarray, np.ndarray]:
        within = self.times <= self.horizon
        return self.times[within], self.shares[within]


class Ensemble(NamedTuple):
    times: np.ndarray
    mean: np.ndarray
    spread: np.ndarray
    runs: int
    #: In how many runs nobody (entry 0) and each site led at the last time.
    leaders: np.ndarray


def log_times(first: int, last: float, per_decade: int) -> np.ndarray:
    """Whole steps from `first` to `last`, evenly spaced on a logarithmic axis."""
    count = int(per_decade * np.log10(last / first)) + 2
    return np.unique(np.geomspace(first, last, count).round().astype(np.int64))


def course(swarm: sc.Swarm, start: str, horizon: int) -> Course:
    longest = LONGEST_LES_THEORY if swarm.model == "les" else 1e9
    settled = 30 * min(sc.relaxation_time(swarm), longest) + 20 * max(swarm.qualities)
    end = max(min(settled, longest), horizon)
    times = np.unique(np.concatenate([[0], log_times(1, horizon, 40), log_times(horizon, end, 40)]))
    shares = sc.trajectory(swarm, times, start)
    cut_short = settled > longest and swarm.lam < 1
    return Course(swarm, horizon, times, shares, sc.fixed_point(swarm) if cut_short else shares[-1])


def ensemble(
    swarm: sc.Swarm, start: str, update: str, horizon: int, wanted: int, seed: int
) -> Iterator[tuple[float, Ensemble]]:
    runs = affordable_runs(swarm, horizon, update, wanted, BUDGET_SECONDS)
    times = np.append(0, log_times(1, horizon, 120 if runs == 1 else 12))
    counts = np.empty((0, len(times), swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(swarm, horizon, runs, seed, start, update):
        counts = np.concatenate([counts, batch[:, times]])
        shares = counts / swarm.n
        leaders = np.bincount(sc.winner(counts[:, -1]), minlength=swarm.k + 1)
        done = len(counts)
        yield done / runs, Ensemble(times, shares.mean(0), shares.std(0), done, leaders)


def _theory(s: Snapshot) -> Task:
    long_memory = s.model == "les" and max(s.qualities) * np.exp(6 * s.sigma) > 1000
    pace = Pace.SOON if long_memory else Pace.NOW
    return Task(course, (replace(s.swarm, n=1), s.start, s.horizon), pace)


class Outlook(Study):
    """The theory alone, for the sentence on top of every tab."""

    inputs = (*SWARM_KEYS, "start", "horizon")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        return {"theory": _theory(s)}


class Race(Study):
    inputs = (*PIN_KEYS, "horizon", "pin")
    pinnable = ("theory", "simulation")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        update = "parallel" if s.model == "les" else s.update
        runs = simulation(ensemble, s.swarm, s.start, update, s.horizon, s.runs, s.seed)
        return {"theory": _theory(s), "simulation": runs}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if theory := results.get("theory"):
            times, shares = theory.shown()
            yield by_state("theory", "time", times, share=shares)
        if runs := results.get("simulation"):
            yield by_state("simulation", "time", runs.times, share=runs.mean, sd=runs.spread)
