"""A vote at a deadline."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from swarm_core.model.changes import Timeline

from ..runtime.jobs import Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from .sampling import Chances, affordable_runs, chances, simulation, sliced_runs
from .study import Results, Study
from .wins import chance_rows

DEADLINE_RUNS, DEADLINE_SECONDS = 1000, 0.8


def votes(
    timeline: Timeline, start: str, update: str, deadline: int, criterion: str, seed: int
) -> Iterator[tuple[float, Chances]]:
    swarm = timeline.first
    runs = affordable_runs(timeline, deadline, update, DEADLINE_RUNS, DEADLINE_SECONDS)
    counts = np.empty((0, 1, swarm.k + 1), dtype=np.int64)
    for batch in sliced_runs(
        swarm, deadline, runs, seed, start, update, deadline, timeline.changes
    ):
        counts = np.concatenate([counts, batch[:, -1:]])
        yield len(counts) / runs, chances(counts, criterion)


class DeadlineModel(Study):
    """The share of runs that each site has won at a deadline."""

    inputs = (*WORLD_KEYS, "start", "update", "deadline", "criterion", "seed", "pin")
    pinnable = ("simulation",)
    site_zero = "none"

    def plan(self, s: Snapshot) -> dict[str, Task]:
        asked = s.start, s.swarm.update_for(s.update), s.deadline, s.criterion, s.seed
        return {"simulation": simulation(votes, s.timeline, *asked)}

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        if "simulation" in results:
            yield chance_rows("simulation", results["simulation"])
