"""How each site's share fluctuates in the stationary state."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import swarm_core as sc
from swarm_core.theory.gaussian import normal_density

from ..runtime.jobs import Task
from ..state.settings import WORLD_KEYS
from ..state.snapshot import Snapshot
from . import law
from .longrun import Sample, long_run_tasks
from .sampling import theory
from .study import Results, Study

_QUICK_EXACT_LAW = 1000  # Bees.
_FAINT = 1e-4  # Tails below this part of the peak are not kept.


class Density(NamedTuple):
    """A probability density over one site's share of the bees."""

    share: np.ndarray
    density: np.ndarray
    #: For a histogram, the edges of its bins. They lie half-way between whole bees.
    edges: np.ndarray | None = None

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        edges, share = self.edges, self.share
        weights = self.density if edges is None else self.density * (edges[1:] - edges[:-1])
        mean = share @ weights / (total := weights.sum())
        return float(mean), float((share - mean) ** 2 @ weights / total) ** 0.5


def _deviations(swarm: sc.Swarm) -> np.ndarray:
    return np.sqrt(law.covariance(swarm).diagonal())


def _widths(deviations: np.ndarray, n: int) -> np.ndarray:
    """Whole bees in a bin, for each site: about a third of a standard deviation."""
    return np.clip((deviations * n / 3).round(), 1, max(1, n // 25)).astype(int)


@lru_cache(maxsize=64)
def _bin_widths(swarm: sc.Swarm) -> np.ndarray:
    """The bins that the exact law and the histogram share."""
    try:
        return _widths(_deviations(swarm), swarm.n)
    except ValueError:  # Next to nothing holds the shares together.
        return _widths(np.ones(swarm.k), swarm.n)


def _binned(chances: np.ndarray, first: int, width: int, n: int) -> Density:
    """`chances` of the bins first, first + 1, ..., each `width` bees wide, as a density."""
    edges = (np.minimum((first + np.arange(len(chances) + 1)) * width, n + 1) - 0.5) / n
    return Density((edges[:-1] + edges[1:]) / 2, chances / np.diff(edges), edges)


def gaussians(swarm: sc.Swarm, start: str = "passive") -> list[Density] | None:
    if law.why_no_gaussian(swarm, start):
        return None
    curves = []
    for mean, sd in zip(sc.fixed_point(swarm)[1:], _deviations(swarm), strict=True):
        if sd == 0:  # The site is never found.
            curves.append(_binned(np.ones(1), 0, 1, swarm.n))
            continue
        share = np.linspace(mean - 4 * sd, mean + 4 * sd, 65)
        curves.append(Density(share, normal_density(share, mean, sd)))
    return curves


def exact_laws(swarm: sc.Swarm) -> list[Density]:
    laws = []
    for width, counts in zip(_bin_widths(swarm), sc.marginals(swarm)[1:], strict=True):
        chances = np.bincount(np.arange(len(counts)) // width, counts)
        first, last = np.flatnonzero(chances > _FAINT * chances.max())[[0, -1]]
        laws.append(_binned(chances[first : last + 1], first, width, swarm.n))
    return laws


@lru_cache(maxsize=32)  # A plot, its legend and its note all ask for the results.
def histograms(sample: Sample) -> list[Density]:
    swarm, dancers = sample.swarm, sample.counts[..., 1:].reshape(-1, sample.swarm.k)
    n = swarm.n
    widths = _bin_widths(swarm) if sample.lawful else _widths(dancers.std(axis=0) / n, n)
    return [
        _binned(np.bincount(own - own.min()) / len(own), own.min(), width, n)
        for own, width in zip((dancers // widths).T, widths, strict=True)
    ]


class FluctuationsModel(Study):
    inputs = (*WORLD_KEYS, "start", "update", "seed", "pin")
    pinnable = ("gaussian", "exact")

    def plan(self, s: Snapshot) -> dict[str, Task]:
        s = s.after_change()
        tasks = {"gaussian": theory(gaussians, s.swarm, s.start, quick=True)}
        if "exact" in law.methods(s.swarm, s.start):
            exact = theory(exact_laws, s.swarm, quick=s.n <= _QUICK_EXACT_LAW)
            tasks["exact"] = exact._replace(spare=True)
        return tasks | long_run_tasks(s)

    @property
    def results(self) -> Results:
        results = super().results
        if "sample" in results:
            results["simulation"] = histograms(results["sample"])
        return results

    def rows(self, results: Results) -> Iterator[pd.DataFrame]:
        for source in ("gaussian", "exact", "simulation"):
            for site, (share, density, edges) in enumerate(results.get(source, ()), 1):
                rows = {"source": source, "site": site, "share": share, "density": density}
                yield pd.DataFrame(rows | ({} if edges is None else {"bin_width": np.diff(edges)}))
