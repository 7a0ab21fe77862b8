"""Condorcet's curve: the best site's chance against the number of bees."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from . import law
from .study import Results, Study
from .wins import predicted

SIZES = (
    10, 20, 50, 100, 200, 400, 1000, 2500, 5000, 10_000,
    20_000, 30_000, 50_000, 100_000, 200_000, 300_000, 500_000, 1_000_000,
)  # fmt: skip


class CondorcetCurve(NamedTuple):
    sizes: np.ndarray
    chances: np.ndarray
    site: int


def condorcet_curve(
    swarm: sc.Swarm, method: str, criterion: str, start: str
) -> Iterator[tuple[float, CondorcetCurve]]:
    if reason := law.why_no_gaussian(swarm, start):
        raise ValueError(reason)
    sizes, found = [n for n in SIZES if method == "gaussian" or n <= sc.EXACT_LIMIT], []
    for n in sizes:
        found.append(predicted(replace(swarm, n=n), method, criterion)[swarm.best])
        curve = CondorcetCurve(np.array(sizes[: len(found)]), np.array(found), swarm.best)
        yield len(found) / len(sizes), curve


class CondorcetModel(Study):
    inputs = (*WORLD_KEYS, "start", "criterion", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        s = s.after_change()
        any_size = s.swarm.replace(n=1)
        return {
            name: Task(
                condorcet_curve, (any_size, name, s.criterion, s.start), Pace.LATER, kernels=True
            )
            for name in (("gaussian", "exact") if s.swarm.solvable else ("gaussian",))
        }

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source, (sizes, found, _) in results.items():
            yield pd.DataFrame({"source": source, "n": sizes, "chance": found})
