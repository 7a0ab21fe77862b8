"""Which site leads, and how often."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from . import law
from .longrun import leads, long_run_tasks
from .sampling import Chances, affordable_runs, chances, simulation, sliced_runs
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
    sites = sc.win_probabilities(swarm, method, criterion, progress=False)
    return np.append(max(1 - sites.sum(), 0), sites)


def _if_lawful(swarm: sc.Swarm, method: str, criterion: str, start: str) -> np.ndarray | None:
    return None if law.why_no_gaussian(swarm, start) else predicted(swarm, method, criterion)


def _chance_rows(source: str, found: Chances) -> pd.DataFrame:
    columns = {"chance": found.mean, "low95": found.low, "high95": found.high}
    return pd.DataFrame({"source": source, "site": np.arange(len(found.mean))} | columns)


class Wins(Study):
    inputs = (*SWARM_KEYS, "start", "update", "criterion", "seed", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        methods = law.methods(s.swarm, s.start)
        tasks = {
            name: Task(_if_lawful, (s.swarm, name, s.criterion, s.start), Pace.SOON, kernels=True)
            for name in methods
        }
        return tasks | long_run_tasks(s)

    @property
    def results(self) -> Results:
        results = super().results
        if "sample" in results:
            results["simulation"] = leads(results["sample"], self.settings.criterion)
        return results

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source in ("gaussian", "exact"):
            if (found := results.get(source)) is not None:
                yield pd.DataFrame({"source": source, "site": range(len(found)), "chance": found})
        if "simulation" in results:
            rows = _chance_rows("simulation", results["simulation"])
            yield rows.assign(settled=results["sample"].settled)


class JuryCurve(NamedTuple):
    sizes: np.ndarray
    chances: np.ndarray
    site: int


def jury_curve(
    swarm: sc.Swarm, method: str, criterion: str, start: str
) -> Iterator[tuple[float, JuryCurve]]:
    if reason := law.why_no_gaussian(swarm, start):
        raise ValueError(reason)
    sizes, found = [n for n in SIZES if method == "gaussian" or n <= sc.EXACT_LIMIT], []
    for n in sizes:
        found.append(predicted(replace(swarm, n=n), method, criterion)[swarm.best])
        curve = JuryCurve(np.array(sizes[: len(found)]), np.array(found), swarm.best)
        yield len(found) / len(sizes), curve


class Jury(Study):
    """Condorcet's curve: the best site's chance against the number of bees."""

    inputs = (*SWARM_KEYS, "start", "criterion", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        any_size = replace(s.swarm, n=1)
        return {
            name: Task(jury_curve, (any_size, name, s.criterion, s.start), Pace.LATER, kernels=True)
            for name in (("gaussian", "exact") if s.swarm.rule is None else ("gaussian",))
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source, (sizes, found, _) in results.items():
            yield pd.DataFrame({"source": source, "n": sizes, "chance": found})


def votes(
    swarm: sc.Swarm, start: str, update: str, deadline: int, criterion: str, seed: int
) -> Iterator[tuple[float, Chances]]:
    runs = affordable_runs(swarm, deadline, update, DEADLINE_RUNS, DEADLINE_SECONDS)
    counts = np.empty((0, 1, swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(swarm, deadline, runs, seed, start, update, deadline):
        counts = np.concatenate([counts, batch[:, -1:]])
        yield len(counts) / runs, chances(counts, criterion)


class Vote(Study):
    """The share of runs that each site has won at a deadline."""

    inputs = (*SWARM_KEYS, "start", "update", "deadline", "criterion", "seed", "pin")
    pinnable = ("simulation",)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        asked = s.start, law.update_of(s.swarm, s.update), s.deadline, s.criterion, s.seed
        return {"simulation": simulation(votes, s.swarm, *asked)}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if "simulation" in results:
            yield _chance_rows("simulation", results["simulation"])
