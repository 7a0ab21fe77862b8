"""Which site leads, and how often."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from .sampling import (
    NO_LAW,
    Chances,
    affordable_runs,
    chances,
    simulation,
    sliced_runs,
    stationary_sample,
)
from .settings import SWARM_KEYS
from .snapshot import Snapshot
from .study import Results, Study

SIZES = (
    10, 20, 50, 100, 200, 400, 1000, 2500, 5000, 10_000,
    20_000, 30_000, 50_000, 100_000, 200_000, 300_000, 500_000, 1_000_000,
)  # fmt: skip
DEADLINE_RUNS, DEADLINE_SECONDS = 1000, 0.8


def predicted(swarm: sc.Swarm, method: str, criterion: str) -> np.ndarray:
    """The chance that nobody (entry 0) and each site wins."""
    if swarm.lam == 1:
        raise ValueError(NO_LAW)
    sites = sc.win_probabilities(swarm, method, criterion)
    return np.append(max(1 - sites.sum(), 0), sites)


def _methods(n: int) -> tuple[str, ...]:
    return ("gaussian", "exact") if n <= sc.EXACT_LIMIT else ("gaussian",)


def _chance_rows(source: str, found: Chances) -> pd.DataFrame:
    columns = {"chance": found.mean, "low95": found.low, "high95": found.high}
    return pd.DataFrame({"source": source, "site": np.arange(len(found.mean))} | columns)


class Wins(Study):
    inputs = (*SWARM_KEYS, "criterion", "seed", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        tasks = {
            method: Task(predicted, (s.swarm, method, s.criterion), Pace.SOON, kernels=True)
            for method in _methods(s.n)
        }
        return tasks | {"sample": simulation(stationary_sample, s.swarm, s.seed)}

    @property
    def results(self) -> Results:
        results = super().results
        if "sample" in results:
            results["simulation"] = chances(results["sample"].counts, self.settings.criterion)
        return results

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source in ("gaussian", "exact"):
            if (found := results.get(source)) is not None:
                yield pd.DataFrame({"source": source, "site": range(len(found)), "chance": found})
        if "simulation" in results:
            yield _chance_rows("simulation", results["simulation"])


class JuryCurve(NamedTuple):
    sizes: np.ndarray
    chances: np.ndarray


def jury_curve(swarm: sc.Swarm, method: str, criterion: str) -> Iterator[tuple[float, JuryCurve]]:
    sizes, found = [n for n in SIZES if method in _methods(n)], []
    for n in sizes:
        found.append(predicted(replace(swarm, n=n), method, criterion)[swarm.best])
        yield len(found) / len(sizes), JuryCurve(np.array(sizes[: len(found)]), np.array(found))


class Jury(Study):
    """Condorcet's curve: the best site's chance against the number of bees."""

    inputs = (*SWARM_KEYS, "criterion", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        any_size = replace(s.swarm, n=1)
        return {
            method: Task(jury_curve, (any_size, method, s.criterion), Pace.LATER, kernels=True)
            for method in ("gaussian", "exact")
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source, (sizes, found) in results.items():
            yield pd.DataFrame({"source": source, "n": sizes, "chance": found})


def votes(
    swarm: sc.Swarm, start: str, deadline: int, criterion: str, seed: int
) -> Iterator[tuple[float, Chances]]:
    runs = affordable_runs(swarm, deadline, "parallel", DEADLINE_RUNS, DEADLINE_SECONDS)
    counts = np.empty((0, 1, swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(swarm, deadline, runs, seed, start, every=deadline):
        counts = np.concatenate([counts, batch[:, -1:]])
        yield len(counts) / runs, chances(counts, criterion)


class Vote(Study):
    """The share of runs that each site has won at a deadline."""

    inputs = (*SWARM_KEYS, "start", "deadline", "criterion", "seed", "pin")
    pinnable = ("simulation",)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        return {"simulation": simulation(votes, s.swarm, s.start, s.deadline, s.criterion, s.seed)}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if "simulation" in results:
            yield _chance_rows("simulation", results["simulation"])
