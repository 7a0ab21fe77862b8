"""How long a finite swarm takes to forget its start, and how widely it then scatters."""

import math

import numpy as np

from .._support.checks import Floats
from ..model.starts import StartArgument
from ..model.swarm import Swarm
from .exact_law import marginals
from .fixed_points import fixed_point, fixed_points, relaxation_time
from .gaussian import covariance
from .trajectory import trajectory
from .validity import lottery

#: What may be left of a start that is forgotten, in standard deviations of a share.
_FORGOTTEN = 0.1
#: The chance of an early extinction that is too small to wait out.
_RARE = 0.003
_LONGEST_LES_PATH = 20_000
_QUICK_EXACT_LAW = 1000  # Bees.


def _approach(swarm: Swarm, start: StartArgument, final: Floats, longest: float) -> float:
    """The steps until an infinite swarm is nearer its end than this one's noise could tell."""
    near = _FORGOTTEN * np.sqrt((final * (1 - final) + 0.1 / swarm.n) / swarm.n)
    ends = [longest]
    if swarm.timed:  # Its theory goes step by step, so look only as far as is needed.
        longest = min(longest, _LONGEST_LES_PATH)
        ends = [*(end for end in (1500, 6000) if end < longest), longest]
    for end in ends:
        times = np.unique(np.geomspace(1, max(end, 2), 120).round())
        away = np.abs(trajectory(swarm, times, start, progress=False) - final) > near
        if not away[-8:].any():
            return float(times[np.flatnonzero(away.any(axis=1)).max(initial=-1) + 1])
    return math.inf


def time_scales(swarm: Swarm, start: StartArgument, longest: float) -> tuple[float, float]:
    """The steps in which a swarm forgets its start, and those in which it forgets a moment.

    The first is infinite if the swarm has no single end, or is not near it after `longest` steps.
    """
    if not swarm.solvable:
        points = [point for point in fixed_points(swarm, progress=False) if point.stable]
        if len(points) != 1:
            return math.inf, math.inf
        memory = relaxation_time(swarm, at=points[0])
        if 3 * memory > longest:
            return math.inf, memory
        return max(_approach(swarm, start, points[0].fractions, longest), 3 * memory), memory
    final = fixed_point(swarm, start=start)
    approach = _approach(swarm, start, final, longest)
    if math.isinf(approach) or final[0] > 1 - 1e-15:
        return approach, approach
    memory = relaxation_time(swarm, start=start)
    burn_in = max(approach, 3 * memory)
    lost, back = lottery(swarm, trajectory(swarm, [0], start)[0], final)
    if lost > _RARE:
        burn_in, memory = max(burn_in, back * math.log(lost / _RARE)), max(memory, back * lost)
    return burn_in, memory


def share_variances(swarm: Swarm) -> Floats:
    """The stationary variance of each site's share, shape (k,). For many bees it is Gaussian."""
    if swarm.n > _QUICK_EXACT_LAW:
        try:
            return np.minimum(covariance(swarm).diagonal() / swarm.n, 0.25)
        except ValueError:  # Next to nothing holds the shares together.
            return np.full(swarm.k, 0.25)
    law, shares = marginals(swarm)[1:], np.arange(swarm.n + 1) / swarm.n
    return np.maximum(law @ shares**2 - (law @ shares) ** 2, 0)
