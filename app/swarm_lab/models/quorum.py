"""Leaving at a quorum: how soon, and how often for the best site."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.measures.intervals import Interval, median, proportion
from swarm_core.measures.quorum import bees_needed, departures
from swarm_core.model.changes import Timeline

from ..runtime.jobs import Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from .base import by_state
from .sampling import affordable_runs, simulation, sliced_runs
from .study import Results, Study

#: Each run is judged at all of these at once, so that the slider needs no new simulation.
LEVELS = tuple(level / 100 for level in range(5, 101))
WANTED_RUNS, BUDGET_SECONDS = 1000, 2.0
#: Fewer runs than this are counted, and not given as a percentage.
FEW_RUNS = 30
_REPORTS = 8


@dataclass(frozen=True)
class Tradeoff:
    timeline: Timeline
    horizon: int
    levels: np.ndarray
    runs: int
    #: For each quorum, how many runs never left (entry 0) and left for each site.
    choices: np.ndarray
    #: Among the runs that left: the share that chose a site that was then a best one, and their
    #: median time.
    accuracy: Interval
    time: Interval
    #: Whether all the runs are here.
    complete: bool

    @property
    def swarm(self) -> sc.Swarm:
        """As it takes its first step."""
        return self.timeline.at(0)

    @property
    def decided(self) -> np.ndarray:
        return self.runs - self.choices[:, 0]

    def index(self, level: float) -> int:
        return int(np.abs(self.levels - level).argmin())


def _right(timeline: Timeline, horizon: int, sites: np.ndarray, times: np.ndarray) -> np.ndarray:
    """For each quorum, how many runs left for a site that was a best one at that time."""
    right = np.zeros(sites.shape, dtype=bool)
    for begin, end, swarm in timeline.spans(horizon):
        best = np.append(False, np.equal(swarm.qualities, max(swarm.qualities)))
        right |= best[sites] & (begin < np.maximum(times, 1)) & (times <= end)
    return right.sum(axis=0)


def tradeoff(
    timeline: Timeline, start: str, update: str, horizon: int, seed: int, levels: tuple[float, ...]
) -> Iterator[tuple[float, Tradeoff | None]]:
    runs = affordable_runs(timeline, horizon, update, WANTED_RUNS, BUDGET_SECONDS)
    swarm, changes = timeline.first, timeline.changes
    needed = bees_needed(np.array(levels), swarm.n)
    sites, times = np.zeros((runs, len(levels)), np.int8), np.zeros((runs, len(levels)))
    done, found = 0, None
    for batch in sliced_runs(swarm, horizon, runs, seed, start, update, changes=changes):
        rows = slice(done, done + len(batch))
        sites[rows], times[rows] = departures(batch, np.arange(horizon + 1), needed)
        done = rows.stop
        known = found.runs if found else 0
        if done == runs or done - known > min(known, runs / _REPORTS) or known < FEW_RUNS:
            choices = (sites[:done, :, None] == np.arange(swarm.k + 1)).sum(axis=0)
            decided = done - choices[:, 0]
            accuracy = proportion(_right(timeline, horizon, sites[:done], times[:done]), decided)
            time = median(times[:done], horizon)
            found = Tradeoff(
                timeline, horizon, np.array(levels), done, choices, accuracy, time, done == runs
            )
        yield done / runs, found


class QuorumModel(Study):
    inputs = (*WORLD_KEYS, "start", "update", "seed", "horizon", "quorum", "pin")
    pinnable = ("simulation",)
    site_zero = "undecided"

    def plan(self, s: Snapshot) -> dict[str, Task]:
        levels = tuple(sorted({*LEVELS, round(s.quorum, 12)}))
        update = s.swarm.update_for(s.update)
        asked = s.timeline, s.start, update, s.horizon, s.seed, levels
        return {"simulation": simulation(tradeoff, *asked, enough=FEW_RUNS)}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if found := results.get("simulation"):
            accuracy, time = found.accuracy, found.time
            yield pd.DataFrame({
                "source": "simulation", "quorum": found.levels,
                "bees": bees_needed(found.levels, found.swarm.n),
                "runs": found.runs, "undecided": found.choices[:, 0],
                "accuracy": accuracy.value, "low95": accuracy.low, "high95": accuracy.high,
                "time": time.value, "time_low95": time.low, "time_high95": time.high,
            })  # fmt: skip

    def choices_table(self) -> pd.DataFrame:
        if not (found := self.results.get("simulation")):
            raise ValueError(self.refusal or "there are no results yet")
        shares = found.choices / found.runs
        return self.named(
            by_state("simulation", "quorum", found.levels, runs=found.choices, chance=shares)
        )
