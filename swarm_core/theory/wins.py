"""Each site's chance to be the winner at a random moment of the stationary state."""

import numpy as np

from .._support import checks as check
from .._support.arrays import SitesOnly
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.consensus import LEAD, QUORUM, checked_criterion
from ..model.swarm import Swarm, checked_swarm
from .exact_law import Weights, joint_weights, require_stationary_law, state_weights
from .fixed_points import FixedPoint
from .gaussian import gaussian_wins

_TOLERANCE = 1e-14
_BLOCK = 128  # Frequencies at a time: few enough to stay in the processor's cache.
#: Odd lengths with small factors, for which a Fourier transform is quick.
_QUICK = np.unique([3**a * 5**b * 7**c for a in range(8) for b in range(5) for c in range(4)])


def win_probabilities(
    swarm: Swarm,
    method: str = "exact",
    criterion: str = "weak",
    *,
    at: FixedPoint | Floats | None = None,
    progress: bool | None = None,
) -> Floats:
    """The chance that each site wins, shape (k,), so that entry 0 is site 1.

    What is left of 1 is the chance that none does. `method` is "exact" (the law of `marginals`,
    for n up to `EXACT_LIMIT`) or "gaussian" (van Kampen's, for any n and any rule, with `at` as in
    `covariance`). `criterion` is as in `winner`. For LES both are approximations.
    """
    check.choice("method", method, ("exact", "gaussian"))
    checked_criterion(criterion)
    if not checked_swarm(swarm).own_rule:
        require_stationary_law(swarm)
    if at is not None and method == "exact":
        raise ValueError("at is for method='gaussian': the exact law covers every state at once")
    if method == "exact":
        with Progress(None, progress, "Exact win chances") as bar:
            chances = _exact_wins(swarm, criterion, bar)
    else:
        with Progress(1, progress, "Gaussian win chances") as bar:
            chances = gaussian_wins(swarm, criterion, at, bar)
    return SitesOnly.of(chances)


def _exact_wins(swarm: Swarm, criterion: str, bar: Progress) -> Floats:
    """Sum, over the winner's count, the weight of all the ways in which its rivals have fewer.

    That weight is a convolution of truncated weights. After a Fourier transform it is a product,
    and raising the truncation by one bee adds a single term to each factor.
    """
    n, states = swarm.n, state_weights(swarm, bar)
    weights = np.array([state.dense(n) for state in states])
    total, period = _total(states, weights, bar)
    if criterion == "strong":
        weights[0, QUORUM * (n - np.arange(n + 1)) <= n] = 0
    by_count = np.ascontiguousarray(weights[1:].T)
    by_count[by_count < total * _TOLERANCE / n] = 0
    lead = LEAD[criterion]
    sure = _sure_count(by_count, lead)
    sums = _sure_wins(weights[1:], sure, _passive_spectrum(weights[0], period), period) / period

    # Below the sure count a winner and her rivals hold at most this many times her bees. So small
    # counts cannot win, and the sum cannot pass n by much, which allows a shorter period.
    crowd, resting = 1 + (swarm.k - 1) / lead, states[0].first + len(states[0].values)
    least = int((n - resting) / crowd)
    period = min(period, int(max(n, crowd * sure + resting - n) + 1) | 1)
    passive = _passive_spectrum(weights[0], period)
    audible = np.flatnonzero((np.abs(passive) > _TOLERANCE / 10) & (least < sure))
    from .wins_kernel import sum_over_counts

    for first in range(0, len(audible), _BLOCK):
        some = audible[first : first + _BLOCK]
        factors = passive[some], np.exp(np.multiply(some, -2j * np.pi / period))
        parts = (np.array([factor.real, factor.imag]) for factor in factors)
        sums += sum_over_counts(by_count[:sure], lead, least, *parts) / period
        bar.advance(1)
    chances = np.maximum(sums / total, 0)
    return chances / max(chances.sum(), 1)


def _passive_spectrum(weights: Floats, period: int) -> np.ndarray:
    """The transform of the passive count less n."""
    n = len(weights) - 1
    spectrum = np.fft.rfft(np.bincount((np.arange(n + 1) - n) % period, weights, period))
    spectrum[1:] *= 2  # The period is odd, so each frequency but 0 stands for its mirror too.
    return spectrum


def _sure_count(by_count: Floats, lead: int) -> int:
    """The count from which a site has won whatever its rivals do, for lack of bees or of weight."""
    n = len(by_count) - 1
    most = np.sort(((by_count > 0) * np.arange(n + 1)[:, None]).max(axis=0))
    runner_up = int(most[-2]) if len(most) > 1 else 0
    return min(lead * runner_up, lead * n // (lead + 1)) + 1


def _sure_wins(sites: Floats, sure: int, passive: np.ndarray, period: int) -> Floats:
    """The weight of each site's wins with `sure` bees or more, where no rival needs truncating."""
    whole = _spectra(sites, period)
    large = _spectra(np.where(np.arange(sites.shape[1]) >= sure, sites, 0), period)
    ones = np.ones_like(whole[:1])
    before = np.cumprod(np.vstack([ones, whole[:-1]]), axis=0)
    after = np.cumprod(np.vstack([ones, whole[:0:-1]]), axis=0)[::-1]
    return (passive * large * before * after).real.sum(axis=1)


def _spectra(weights: Floats, period: int) -> np.ndarray:
    folded = np.arange(weights.shape[1]) % period
    return np.fft.rfft([np.bincount(folded, state, period) for state in weights])


def _total(states: list[Weights], weights: Floats, bar: Progress) -> tuple[float, int]:
    """The weight of all the ways to have n bees, and a period for transforms that keeps its digits.

    A transform gives that weight far sooner than convolutions do, unless it is very small.
    """
    n = weights.shape[1] - 1
    least = 0.01 / n
    period = _period(states, n, least * _TOLERANCE)
    total = np.fft.irfft(_spectra(weights, period).prod(axis=0), period)[n % period]
    if total >= least:
        return total, period
    total = joint_weights(states, n, bar)[0].sum()
    return total, _period(states, n, total * _TOLERANCE)


def _period(states: list[Weights], n: int, tolerance: float) -> int:
    """An odd distance from n that the free sum of the counts all but never reaches (Chernoff)."""
    tilts = np.outer([1, -1], np.geomspace(0.5 / n, 4, 14)).reshape(-1, 1)
    log_bound = -tilts[:, 0] * n - np.log(tolerance)
    for first, values in states:
        logs = np.log(values + 1e-300) + tilts * np.arange(first, first + len(values))
        peak = logs.max(axis=1, keepdims=True)
        log_bound += peak[:, 0] + np.log(np.exp(np.maximum(logs - peak, -700)).sum(axis=1))
    least = int((log_bound / np.abs(tilts[:, 0])).reshape(2, -1).min(axis=1).max() + 1)
    return int(_QUICK[_QUICK.searchsorted(least)]) if least <= _QUICK[-1] else least | 1
