"""Each site's chance to be the winner at a random moment of the stationary state."""

import numpy as np

from . import _checks as check
from ._checks import Floats
from ._compile import vector_kernel
from ._consensus import LEAD, QUORUM, checked_criterion
from ._exact import Weights, joint_weights, require_stationary_law, state_weights
from ._gaussian import gaussian_wins
from ._swarm import Swarm, checked_swarm

_TOLERANCE = 1e-14


def win_probabilities(swarm: Swarm, method: str = "exact", criterion: str = "weak") -> Floats:
    """The chance that each site wins, shape (k,); what is left of 1 is the chance that none does.

    `method` is "exact" (the law of `marginals`, for n up to `EXACT_LIMIT`) or "gaussian" (van
    Kampen's, for any n). `criterion` is as in `winner`. For LES both are approximations.
    """
    check.choice("method", method, ("exact", "gaussian"))
    checked_criterion(criterion)
    require_stationary_law(checked_swarm(swarm))
    return (_exact_wins if method == "exact" else gaussian_wins)(swarm, criterion)


def _exact_wins(swarm: Swarm, criterion: str) -> Floats:
    """Sum, over the winner's count, the weight of all the ways in which its rivals have fewer.

    That weight is a convolution of truncated weights. After a Fourier transform it is a product,
    and raising the truncation by one bee adds a single term to each factor.
    """
    n, states = swarm.n, state_weights(swarm)
    total = joint_weights(states, n)[0].sum()
    weights = np.array([state.dense(n) for state in states])
    if criterion == "strong":
        weights[0, QUORUM * (n - np.arange(n + 1)) <= n] = 0
    period = _period(states, n, total * _TOLERANCE)
    folded = np.bincount((np.arange(n + 1) - n) % period, weights[0], period)
    passive = np.fft.rfft(folded)
    passive[1:] *= 2  # The period is odd, so each frequency but 0 stands for its mirror too.
    audible = np.flatnonzero(np.abs(passive) > _TOLERANCE / 10)
    by_count = np.ascontiguousarray(weights[1:].T)
    by_count[by_count < total * _TOLERANCE / n] = 0
    lead = LEAD[criterion]
    sums = _sum_over_counts(by_count, lead, passive[audible], 2 * np.pi * audible / period)
    chances = np.maximum(sums / (period * total), 0)
    return chances / max(chances.sum(), 1)


def _period(states: list[Weights], n: int, tolerance: float) -> int:
    """An odd distance from n that the free sum of the counts all but never reaches (Chernoff)."""
    tilts = np.outer([1, -1], np.geomspace(0.5 / n, 4, 14)).reshape(-1, 1)
    log_bound = -tilts[:, 0] * n - np.log(tolerance)
    for first, values in states:
        logs = np.log(values + 1e-300) + tilts * np.arange(first, first + len(values))
        peak = logs.max(axis=1, keepdims=True)
        log_bound += peak[:, 0] + np.log(np.exp(np.maximum(logs - peak, -700)).sum(axis=1))
    return int((log_bound / np.abs(tilts[:, 0])).reshape(2, -1).min(axis=1).max() + 1) | 1


@vector_kernel
def _sum_over_counts(weights: Floats, lead: int, passive: np.ndarray, angles: Floats) -> Floats:
    counts, k = weights.shape
    sums = np.zeros(k)
    fewer, before = np.zeros(k, np.complex128), np.zeros(k, np.complex128)
    for frequency in range(len(angles)):
        turn = np.exp(-1j * angles[frequency])
        own_phase, rival_phase = passive[frequency], 1 + 0j
        fewer[:] = 0
        rival_count = 0
        for count in range(1, counts):
            own_phase *= turn
            if lead * rival_count < count:  # Rivals may now have one bee more.
                for site in range(k):
                    fewer[site] += weights[rival_count, site] * rival_phase
                rival_phase *= turn
                rival_count += 1
            product = own_phase
            for site in range(k):
                before[site] = product
                product *= fewer[site]
            after = 1 + 0j
            for site in range(k - 1, -1, -1):
                sums[site] += weights[count, site] * (before[site] * after).real
                after *= fewer[site]
    return sums
