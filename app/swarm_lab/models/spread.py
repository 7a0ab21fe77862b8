"""How each site's share fluctuates in the stationary state."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc

from ..runtime.jobs import Pace, Task
from .sampling import NO_LAW, Sample, simulation, stationary_sample
from .settings import SWARM_KEYS
from .snapshot import Snapshot
from .study import Results, Study

_QUICK_EXACT_LAW = 1000  # Bees.
_FAINT = 1e-4  # Tails below this part of the peak are not kept.


class Density(NamedTuple):
    """A probability density over one site's share of the bees."""

    share: np.ndarray
    density: np.ndarray
    #: For a histogram, the edges of its bins. They lie half-way between whole bees.
    edges: np.ndarray | None = None


@lru_cache(maxsize=64)
def _deviations(swarm: sc.Swarm) -> np.ndarray:
    if swarm.lam == 1:
        raise ValueError(NO_LAW)
    return np.sqrt(sc.covariance(swarm).diagonal() / swarm.n)


def _bin_widths(swarm: sc.Swarm) -> np.ndarray:
    """Whole bees in a bin, for each site: about a third of a standard deviation."""
    return np.clip((_deviations(swarm) * swarm.n / 3).round(), 1, max(1, swarm.n // 25)).astype(int)


def _binned(chances: np.ndarray, first: int, width: int, n: int) -> Density:
    """`chances` of the bins first, first + 1, ..., each `width` bees wide, as a density."""
    edges = (np.minimum((first + np.arange(len(chances) + 1)) * width, n + 1) - 0.5) / n
    return Density((edges[:-1] + edges[1:]) / 2, chances / np.diff(edges), edges)


def gaussians(swarm: sc.Swarm) -> list[Density]:
    curves = []
    for mean, sd in zip(sc.fixed_point(swarm)[1:], _deviations(swarm), strict=True):
        if sd == 0:  # The site is never found.
            curves.append(_binned(np.ones(1), 0, 1, swarm.n))
            continue
        share = np.linspace(max(mean - 4 * sd, -0.5 / swarm.n), min(mean + 4 * sd, 1), 65)
        density = np.exp(-(((share - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
        curves.append(Density(share, density))
    return curves


def exact_laws(swarm: sc.Swarm) -> list[Density]:
    laws = []
    for width, law in zip(_bin_widths(swarm), sc.marginals(swarm)[1:], strict=True):
        chances = np.bincount(np.arange(len(law)) // width, law)
        first, last = np.flatnonzero(chances > _FAINT * chances.max())[[0, -1]]
        laws.append(_binned(chances[first : last + 1], first, width, swarm.n))
    return laws


def histograms(swarm: sc.Swarm, sample: Sample) -> list[Density]:
    bins = sample.counts.reshape(-1, swarm.k + 1)[:, 1:] // _bin_widths(swarm)
    return [
        _binned(np.bincount(own - own.min()) / len(own), own.min(), width, swarm.n)
        for own, width in zip(bins.T, _bin_widths(swarm), strict=True)
    ]


class Spread(Study):
    inputs = (*SWARM_KEYS, "seed", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        tasks = {"gaussian": Task(gaussians, (s.swarm,))}
        if s.lam < 1:
            tasks["sample"] = simulation(stationary_sample, s.swarm, s.seed)
            if s.n <= sc.EXACT_LIMIT:
                pace = Pace.NOW if s.n <= _QUICK_EXACT_LAW else Pace.SOON
                tasks["exact"] = Task(exact_laws, (s.swarm,), pace)
        return tasks

    @property
    def results(self) -> Results:
        results = super().results
        if "sample" in results:
            (swarm,) = self._tasks["gaussian"].arguments
            results["simulation"] = histograms(swarm, results["sample"])
        return results

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source in ("gaussian", "exact", "simulation"):
            for site, (share, density, edges) in enumerate(results.get(source, ()), 1):
                rows = {"source": source, "site": site, "share": share, "density": density}
                yield pd.DataFrame(rows | ({} if edges is None else {"bin_width": np.diff(edges)}))
