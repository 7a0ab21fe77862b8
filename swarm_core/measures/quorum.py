"""When a swarm leaves, and for which site."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support import checks as check
from .._support.checks import Floats, Ints
from ..simulation.run import Run


def quorum(run: Run, share: float) -> tuple[Ints, Floats]:
    """Where and when each run leaves: two arrays of shape (runs,), the sites and the times.

    A swarm leaves at the first recorded time at which one site has at least `share` of all the
    bees, and more than any other site. A run that never gets there has site 0 and time NaN.
    """
    if not isinstance(run, Run):
        raise TypeError(f"run must be the Run that simulate returns, not a {type(run).__name__}")
    needed = bees_needed([check.number("share", share, 0, 1)], run.swarm.n)
    sites, times = departures(run.counts, run.times, needed)
    return sites[:, 0], times[:, 0]


def bees_needed(share: ArrayLike, n: int) -> Ints:
    # The margin keeps 0.07 × 100 = 7.000000000000001 from asking for eight bees.
    return np.maximum(1, np.ceil(np.multiply(share, n) * (1 - 1e-14))).astype(np.int64)


def departures(counts: Ints, times: NDArray, needed: Ints) -> tuple[Ints, Floats]:
    """`quorum` for many numbers of bees in one pass: sites and times, shape (runs, len(needed))."""
    most, second = np.zeros((2, *counts.shape[:2]), dtype=counts.dtype)
    for site in range(1, counts.shape[2]):
        second = np.maximum(second, np.minimum(most, counts[..., site]))
        most = np.maximum(most, counts[..., site])
    record = np.maximum.accumulate(np.where(most > second, most, 0), axis=1)
    rows = np.array([run.searchsorted(needed) for run in record]).reshape(-1, len(needed))
    left, rows = rows < len(times), rows % len(times)
    then = counts[np.arange(len(counts))[:, None], rows, 1:]
    return np.where(left, then.argmax(axis=-1) + 1, 0), np.where(left, times[rows], np.nan)
