"""Estimates from runs, each with its 95% interval. SciPy is slow to load, so it waits for use."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import Floats, Ints
from ..model.consensus import winner

LEVEL = 0.95
#: How far a log-likelihood falls within such an interval: half the quantile of χ² with one degree.
LIKELIHOOD_FALL = NormalDist().inv_cdf((1 + LEVEL) / 2) ** 2 / 2
_TAIL = 0.025


class Interval(NamedTuple):
    """Each is NaN where there is nothing to go on."""

    value: Floats
    low: Floats
    high: Floats


def proportion(hits: ArrayLike, trials: ArrayLike) -> Interval:
    """With Clopper and Pearson's interval, which holds its level at 0 and 1 too."""
    from scipy.special import betaincinv

    misses = np.subtract(trials, hits)
    low = np.where(np.greater(hits, 0), betaincinv(np.maximum(hits, 1e-9), misses + 1, _TAIL), 0)
    high = np.where(misses > 0, betaincinv(np.add(hits, 1), np.maximum(misses, 1e-9), 1 - _TAIL), 1)
    parts = hits / np.maximum(trials, 1e-300), low, high
    return Interval(*(np.where(np.greater(trials, 0), part, np.nan) for part in parts))


def median(times: Floats, longest: float) -> Interval:
    """Over axis 0, leaving out NaN. The interval lies between two of the times, whatever their law.

    Fewer than six times cannot give one, and it is then from 0 to `longest`.
    """
    from scipy.special import bdtr

    ordered, known = np.sort(times, axis=0), (~np.isnan(times)).sum(axis=0)  # NaN comes last.
    ranks, columns = np.arange(len(times))[:, None], np.arange(times.shape[1])
    outside = (bdtr(np.minimum(ranks, known), np.maximum(known, 1), 0.5) <= _TAIL).sum(axis=0)
    middle = (ordered[(known - 1) // 2, columns] + ordered[known // 2, columns]) / 2
    low = np.where(outside > 0, ordered[outside - 1, columns], 0)
    high = np.where(outside > 0, ordered[(known - outside) % len(times), columns], longest)
    return Interval(*(np.where(known > 0, part, np.nan) for part in (middle, low, high)))


def mean_and_margin(by_run: Floats, least: ArrayLike = 0) -> tuple[Floats, Floats]:
    """The mean share over independent runs, along axis 0, and the half-width of Student's interval.

    `least` is the smallest variance between runs that is to be believed.
    """
    from scipy.special import stdtrit

    if (runs := len(by_run)) < 2:
        return by_run[0], np.ones_like(by_run[0])
    variance = np.maximum(by_run.var(axis=0, ddof=1), least)
    return by_run.mean(axis=0), stdtrit(runs - 1, 1 - _TAIL) * np.sqrt(variance / runs)


def counted_wins(counts: Ints, criterion: str, worth: float | None = None) -> Interval:
    """How often nobody (entry 0) and each site won, in counts of shape (runs, times, k+1).

    Moments of one run are correlated, so the spread between runs sets how many independent samples
    they are worth. Where a run is known to be `worth` only so many, it is never counted for more.
    """
    runs, times, states = counts.shape
    won = winner(counts, criterion)[..., None] == np.arange(states)
    p, margin = mean_and_margin(won.mean(axis=1))
    seen = np.where(margin > 0, p * (1 - p) * (1.96 / np.maximum(margin, 1e-12)) ** 2, np.inf)
    most = worth if worth is not None else np.where(margin > 0, times, 1)
    trials = np.clip(seen, runs, runs * most)
    return proportion(p * trials, trials)._replace(value=p)
