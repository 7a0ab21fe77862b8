"""Leaving at a quorum: how soon, and how often for the best site."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Task
from ..state.settings import SWARM_KEYS
from ..state.snapshot import Snapshot
from .base import by_state
from .sampling import affordable_runs, simulation, sliced_runs
from .study import Results, Study

#: Each run is judged at all of these at once, so that the slider needs no new simulation.
LEVELS = tuple(level / 100 for level in range(5, 101))
WANTED_RUNS, BUDGET_SECONDS = 1000, 2.0
_REPORTS = 8


def bees_needed(share: float | np.ndarray, n: int) -> np.ndarray:
    """As `swarm_core.quorum` counts them."""
    return np.maximum(1, np.ceil(np.multiply(share, n) * (1 - 1e-14))).astype(np.int64)


def departures(counts: np.ndarray, needed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`swarm_core.quorum` for many quorums in one pass: sites and steps, (runs, len(needed))."""
    most, second = np.zeros((2, *counts.shape[:2]), dtype=counts.dtype)
    for site in range(1, counts.shape[2]):
        second = np.maximum(second, np.minimum(most, counts[..., site]))
        most = np.maximum(most, counts[..., site])
    record = np.maximum.accumulate(np.where(most > second, most, 0), axis=1)
    steps = np.array([row.searchsorted(needed) for row in record])
    left = steps < counts.shape[1]
    then = counts[np.arange(len(counts))[:, None], np.where(left, steps, 0), 1:]
    return np.where(left, then.argmax(axis=-1) + 1, 0), np.where(left, steps, np.nan)


@dataclass(frozen=True)
class Estimate:
    """A value for each quorum with its 95% interval; NaN where no run has decided."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True)
class Tradeoff:
    swarm: sc.Swarm
    horizon: int
    levels: np.ndarray
    runs: int
    #: For each quorum, how many runs never left (entry 0) and left for each site.
    choices: np.ndarray
    #: Among the runs that left: the share that chose a best site, and their median time.
    accuracy: Estimate
    time: Estimate
    #: Whether all the runs are here.
    complete: bool

    @property
    def decided(self) -> np.ndarray:
        return self.runs - self.choices[:, 0]

    def index(self, level: float) -> int:
        return int(np.abs(self.levels - level).argmin())


def _accuracy(right: np.ndarray, decided: np.ndarray) -> Estimate:
    """With Clopper and Pearson's interval."""
    from scipy.special import betaincinv

    wrong = decided - right
    low = np.where(right > 0, betaincinv(np.maximum(right, 1), wrong + 1, 0.025), 0)
    high = np.where(wrong > 0, betaincinv(right + 1, np.maximum(wrong, 1), 0.975), 1)
    parts = (right / np.maximum(decided, 1), low, high)
    return Estimate(*(np.where(decided > 0, part, np.nan) for part in parts))


def _median(times: np.ndarray, decided: np.ndarray, horizon: int) -> Estimate:
    """The interval lies between two of the sorted times, whatever their law.

    Fewer than six times cannot give one, and it is then all of the time that was simulated.
    """
    from scipy.special import bdtr

    ordered, columns = np.sort(times, axis=0), np.arange(len(decided))  # NaN comes last.
    ranks = np.arange(len(times))[:, None]
    outside = (bdtr(np.minimum(ranks, decided), np.maximum(decided, 1), 0.5) <= 0.025).sum(axis=0)
    middle = (ordered[(decided - 1) // 2, columns] + ordered[decided // 2, columns]) / 2
    low = np.where(outside > 0, ordered[outside - 1, columns], 0)
    high = np.where(outside > 0, ordered[(decided - outside) % len(times), columns], horizon)
    return Estimate(*(np.where(decided > 0, part, np.nan) for part in (middle, low, high)))


def tradeoff(
    swarm: sc.Swarm, start: str, update: str, horizon: int, seed: int, levels: tuple[float, ...]
) -> Iterator[tuple[float, Tradeoff | None]]:
    runs = affordable_runs(swarm, horizon, update, WANTED_RUNS, BUDGET_SECONDS)
    needed, best = bees_needed(np.array(levels), swarm.n), np.array(swarm.qualities)
    sites, times = np.zeros((runs, len(levels)), np.int8), np.zeros((runs, len(levels)))
    done, found = 0, None
    for batch in sliced_runs(swarm, horizon, runs, seed, start, update):
        rows = slice(done, done + len(batch))
        sites[rows], times[rows] = departures(batch, needed)
        done = rows.stop
        if found is None or done == runs or done - found.runs > runs / _REPORTS:
            choices = (sites[:done, :, None] == np.arange(swarm.k + 1)).sum(axis=0)
            decided = done - choices[:, 0]
            accuracy = _accuracy(choices[:, 1:][:, best == best.max()].sum(axis=1), decided)
            time = _median(times[:done], decided, horizon)
            found = Tradeoff(
                swarm, horizon, np.array(levels), done, choices, accuracy, time, done == runs
            )
        yield done / runs, found


class QuorumModel(Study):
    inputs = (*SWARM_KEYS, "start", "update", "seed", "horizon", "quorum", "pin")
    pinnable = ("simulation",)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        levels = tuple(sorted({*LEVELS, round(s.quorum, 12)}))
        update = "parallel" if s.model == "les" else s.update
        return {
            "simulation": simulation(tradeoff, s.swarm, s.start, update, s.horizon, s.seed, levels)
        }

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
        return by_state("simulation", "quorum", found.levels, runs=found.choices, chance=shares)
