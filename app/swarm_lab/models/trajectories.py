"""The race between the sites over time."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.model.changes import Timeline

from ..runtime.jobs import Pace, Task
from ..state.settings import PIN_KEYS
from ..state.snapshot import Snapshot
from . import law
from .base import by_state
from .sampling import affordable_runs, simulation, sliced_runs, theory
from .study import Results, Study

BUDGET_SECONDS = 6.0
LONGEST_LES_THEORY = 20_000
#: The swarm has decided once the winner stays within this part of its final share.
SETTLED_WITHIN = 0.05


class Trajectory(NamedTuple):
    """The path of an infinite swarm, followed past the horizon until it has settled."""

    swarm: sc.Swarm
    horizon: int
    times: np.ndarray
    shares: np.ndarray
    #: Where it ends, or None if its rule has no single end.
    final: np.ndarray | None
    start: str = "passive"
    #: How many stable points the swarm has. Only a rule makes it other than one.
    outcomes: int = 1

    def shown(self) -> tuple[np.ndarray, np.ndarray]:
        within = self.times <= self.horizon
        return self.times[within], self.shares[within]

    def decision_time(self, site: int) -> int | None:
        """The time from which `site` stays near its final share, if that is within the path."""
        if self.final is None:
            return None
        away = np.abs(self.shares[:, site] - self.final[site]) > SETTLED_WITHIN * self.final[site]
        if away[-1]:
            return None
        return int(self.times[np.flatnonzero(away).max(initial=-1) + 1])


class Ensemble(NamedTuple):
    swarm: sc.Swarm
    times: np.ndarray
    mean: np.ndarray
    spread: np.ndarray
    runs: int
    #: Each run's counts at the last time, shape (runs, k+1).
    last: np.ndarray


@lru_cache(maxsize=32)
def log_times(first: int, last: float, per_decade: int) -> np.ndarray:
    """Whole steps from `first` to `last`, evenly spaced on a logarithmic axis."""
    count = int(per_decade * np.log10(last / first)) + 2
    times = np.unique(np.geomspace(first, last, count).round().astype(np.int64))
    times.flags.writeable = False  # It is shared.
    return times


def _record_times(timeline: Timeline, horizon: int, per_decade: int) -> np.ndarray:
    """Step 0, and `log_times` from the start and again from each change."""
    spans = timeline.spans(horizon)
    parts = [begin + log_times(1, end - begin, per_decade) for begin, end, _ in spans]
    return np.concatenate([[0], *parts])


def changing_trajectory(timeline: Timeline, start: str, horizon: int) -> Trajectory:
    """Up to the horizon. Its `final` and `outcomes` are those of the swarm that it becomes."""
    times = _record_times(timeline, horizon, 40 if timeline.final.solvable else 400)
    shares = sc.trajectory(timeline.first, times, start, progress=False, changes=timeline.changes)
    final, outcomes = law.ending(timeline.final, start)
    return Trajectory(timeline.first, horizon, times, shares, final, start, outcomes)


def trajectory(swarm: sc.Swarm, start: str, horizon: int) -> Trajectory:
    """It does not depend on the number of bees, unless a rule reads that."""
    return (_remembered if swarm.cacheable else _trajectory)(swarm.any_size(), start, horizon)


def _trajectory(swarm: sc.Swarm, start: str, horizon: int) -> Trajectory:
    final, outcomes = law.ending(swarm, start)
    settled = 20 * max(swarm.qualities)
    if swarm.timed:  # Its theory goes step by step, so look only as far as is needed.
        ends = [min(settled + 1000, LONGEST_LES_THEORY), LONGEST_LES_THEORY]
    elif final is None:
        ends = [horizon]
    else:
        ends = [min(settled + 30 * sc.relaxation_time(swarm, start=start), 1e9)]
    shown = log_times(
        1, horizon, 40 if final is not None or outcomes > 1 else 400
    )  # A cycle needs many more.
    for end in dict.fromkeys(max(end, horizon) for end in ends):
        times = np.unique(np.concatenate([[0], shown, log_times(horizon, end, 40)]))
        shares = sc.trajectory(swarm, times, start, progress=False)
        if final is None or np.abs(shares[-1] - final).max() < 0.002:
            break
    return Trajectory(swarm, horizon, times, shares, final, start, outcomes)


_remembered = lru_cache(maxsize=32)(_trajectory)  # The plot and the headline both ask.


def ensemble(
    timeline: Timeline, start: str, update: str, horizon: int, wanted: int, seed: int
) -> Iterator[tuple[float, Ensemble]]:
    swarm, changes = timeline.first, timeline.changes
    runs = affordable_runs(timeline, horizon, update, wanted, BUDGET_SECONDS)
    times = _record_times(timeline, horizon, 120 if runs == 1 else 12)
    counts = np.empty((0, len(times), swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(swarm, horizon, runs, seed, start, update, changes=changes):
        counts = np.concatenate([counts, batch[:, times]])
        shares = counts / swarm.n
        done, last = len(counts), counts[:, -1].copy()
        yield done / runs, Ensemble(swarm, times, shares.mean(0), shares.std(0), done, last)


def trajectory_task(s: Snapshot) -> Task:
    if any(step < s.horizon for step in s.timeline.steps):
        timeline = Timeline(s.swarm.any_size(), s.timeline.changes)
        quick = all(swarm.quick for swarm in timeline.swarms)
        arguments = timeline, s.start, s.horizon
        return Task(changing_trajectory, arguments, Pace.NOW if quick else Pace.SOON)
    return theory(trajectory, s.swarm.any_size(), s.start, s.horizon, quick=s.swarm.quick)


class TrajectoriesModel(Study):
    inputs = (*PIN_KEYS, "horizon", "pin")
    pinnable = ("theory", "simulation")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        update = s.swarm.update_for(s.update)
        runs = simulation(ensemble, s.timeline, s.start, update, s.horizon, s.runs, s.seed)
        return {"theory": trajectory_task(s), "simulation": runs}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if path := results.get("theory"):
            times, shares = path.shown()
            yield by_state("theory", "time", times, share=shares)
        if runs := results.get("simulation"):
            yield by_state("simulation", "time", runs.times, share=runs.mean, sd=runs.spread)
