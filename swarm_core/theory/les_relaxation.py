"""The relaxation time of the LES model, from its renewal sum.

Near the fixed point a disturbance obeys

    δf_α(t) = Σ_j S_α(j) [λf₀ δf_α(t−1−j) − p_α Σ_β δf_β(t−1−j)],

a linear recurrence whose slowest mode is an eigenvalue of its companion matrix. That mode may
oscillate, as when many bees begin and end their dances together.
"""

import math

import numpy as np

from .._support.checks import Floats
from .._support.progress import Progress
from ..model import dances
from ..model.swarm import Swarm
from .balance import Steady

#: For σ > 0 no mode is slowest, since ever longer dances hold ever fewer bees. So the longest
#: dances are cut short, by as much as holds this share of a site's dancers.
TAIL = 0.01
_LARGEST_MATRIX = 600
_EXACT_AGES = 1024
_ALL_BUT_ONE = 1 - 1e-13


def les_times(swarm: Swarm, lams: Floats, mus: Floats, steady: Steady, bar: Progress) -> Floats:
    """The relaxation times, shape (len(mus), len(lams)), of the fixed points over that grid."""
    times = np.full((len(mus), len(lams)), np.inf)
    for row, mu in enumerate(mus):
        delays: dict[bytes, tuple[int, Floats]] = {}
        for column, lam in enumerate(lams):
            in_play = np.isfinite(steady.decay[:, row, column])
            if in_play.any():
                if (key := in_play.tobytes()) not in delays:
                    delays[key] = _delays(swarm, mu, in_play)
                width, weights = delays[key]
                recruitment = steady.recruitment[in_play, row, column]
                rate = _slowest_rate(weights, lam * steady.passive[row, column], recruitment)
                times[row, column] = max(width / rate, 1) if rate else np.inf
            bar.advance(1)
    return times


def _delays(swarm: Swarm, mu: float, sites: np.ndarray) -> tuple[int, Floats]:
    """A width h, and S as weights on delays of 0, h, 2h, ... steps, shape (sites, delays).

    With h = 1 these are S itself. Longer dances need a wider h, and each S(j) is then shared
    between the two nearest delays, which keeps the dances' mean length and mean age.
    """
    judged = np.array(swarm.qualities)[sites].max() if mu == 0 else max(swarm.qualities)
    longest = int(judged * math.exp(swarm.sigma * (4 + swarm.sigma))) + 1
    edges = np.arange(min(longest, _EXACT_AGES) + 1.0)
    if longest > _EXACT_AGES:
        edges = np.unique(np.append(edges, np.geomspace(_EXACT_AGES, float(longest), 4096).round()))
    ages = (edges[:-1] + edges[1:] - 1) / 2
    pure = dances.unmixed_survival(swarm, ages) * np.diff(edges)
    masses = dances.mixed(pure, swarm, mu)[sites]
    masses /= masses.sum(axis=1, keepdims=True)
    last, most = ages[-1], _LARGEST_MATRIX // len(masses)
    if swarm.sigma > 0:
        last = ages[(np.cumsum(masses, axis=1) < 1 - TAIL).sum(axis=1).max()]
        most = int(min(most, max(16, 3 / swarm.sigma)))  # Durations are blurred this much anyway.
    width = math.ceil((last + 1) / most)
    below, beyond = np.divmod((np.minimum(ages, last) + 1) / width, 1)
    size, lower = int(below[-1]) + 2, below.astype(int)
    weights = np.array(
        [
            np.bincount(lower, mass * (1 - beyond), size)
            + np.bincount(lower + 1, mass * beyond, size)
            for mass in masses
        ]
    )
    return width, weights * dances.mean_length(swarm, mu)[sites, None]


def _slowest_rate(weights: Floats, copying: float, recruitment: Floats) -> float:
    """The least rate of decay, per delay, of δf(t) = Σ_b weights_b [λf₀ δf − p Σδf](t − b)."""
    k, delays = weights.shape
    response = copying * np.eye(k) - recruitment[:, None]
    terms = (weights[:, :, None] * response[:, None, :]).reshape(k, -1)
    companion = np.eye(k * (delays - 1), k=-k)
    companion[:k] = np.linalg.solve(np.eye(k) - terms[:, :k], terms[:, k:])
    radius = np.abs(np.linalg.eigvals(companion)).max()
    return -math.log(max(radius, 1e-300)) if radius < _ALL_BUT_ONE else 0.0
