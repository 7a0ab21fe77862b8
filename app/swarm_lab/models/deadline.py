"""A vote at a deadline."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Task
from ..state.settings import SWARM_KEYS
from ..state.snapshot import Snapshot
from .sampling import Chances, affordable_runs, chances, simulation, sliced_runs
from .study import Results, Study
from .wins import chance_rows

DEADLINE_RUNS, DEADLINE_SECONDS = 1000, 0.8


def votes(
    swarm: sc.Swarm, start: str, update: str, deadline: int, criterion: str, seed: int
) -> Iterator[tuple[float, Chances]]:
    runs = affordable_runs(swarm, deadline, update, DEADLINE_RUNS, DEADLINE_SECONDS)
    counts = np.empty((0, 1, swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(swarm, deadline, runs, seed, start, update, deadline):
        counts = np.concatenate([counts, batch[:, -1:]])
        yield len(counts) / runs, chances(counts, criterion)


class DeadlineModel(Study):
    """The share of runs that each site has won at a deadline."""

    inputs = (*SWARM_KEYS, "start", "update", "deadline", "criterion", "seed", "pin")
    pinnable = ("simulation",)

    def plan(self, s: Snapshot) -> dict[str, Task]:
        asked = s.start, s.swarm.update_for(s.update), s.deadline, s.criterion, s.seed
        return {"simulation": simulation(votes, s.swarm, *asked)}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if "simulation" in results:
            yield chance_rows("simulation", results["simulation"])
