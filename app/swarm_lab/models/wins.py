"""Which site leads, and how often."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from . import law
from .longrun import leads, long_run_tasks
from .sampling import Chances
from .study import Results, Study


def predicted(swarm: sc.Swarm, method: str, criterion: str) -> np.ndarray:
    """The chance that nobody (entry 0) and each site wins."""
    sites = sc.win_probabilities(swarm, method, criterion, progress=False)
    return np.append(max(1 - sites.sum(), 0), sites)


def _if_lawful(swarm: sc.Swarm, method: str, criterion: str, start: str) -> np.ndarray | None:
    return None if law.why_no_gaussian(swarm, start) else predicted(swarm, method, criterion)


def chance_rows(source: str, found: Chances) -> pd.DataFrame:
    columns = {"chance": found.mean, "low95": found.low, "high95": found.high}
    return pd.DataFrame({"source": source, "site": np.arange(len(found.mean))} | columns)


class WhoWinsModel(Study):
    inputs = (*WORLD_KEYS, "start", "update", "criterion", "seed", "pin")
    pinnable = ("gaussian", "exact")
    site_zero = "none"

    def plan(self, s: Snapshot) -> dict[str, Task]:
        s = s.after_change()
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
            rows = chance_rows("simulation", results["simulation"])
            yield rows.assign(settled=results["sample"].settled)
