"""When a swarm leaves, and for which site."""

import numpy as np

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
    # The margin keeps 0.07 × 100 = 7.000000000000001 from asking for eight bees.
    needed = max(1, np.ceil(check.number("share", share, 0, 1) * run.swarm.n * (1 - 1e-14)))
    dancers = run.counts[..., 1:]
    most = dancers.max(axis=-1, keepdims=True)
    met = (most[..., 0] >= needed) & (np.count_nonzero(dancers == most, axis=-1) == 1)
    left, row = met.any(axis=1), met.argmax(axis=1)
    sites = dancers[np.arange(len(dancers)), row].argmax(axis=-1) + 1
    return np.where(left, sites, 0), np.where(left, run.times[row], np.nan)
