"""The fixed points of the built-in models, from their rates, for one swarm or a whole grid."""

from typing import NamedTuple

import numpy as np

from .._support.checks import Floats

_ALMOST_ZERO = 1e-100


class Steady(NamedTuple):
    """A fixed point. Arrays have one entry for each copy of each site, along axis 0."""

    passive: Floats
    dancing: Floats
    #: p = a + λf, the chance that a passive bee takes up each dance.
    recruitment: Floats
    #: r − λf₀, the rate at which an excess of dancers fades; infinite for a copy out of play.
    decay: Floats


def solve(lam: float | Floats, discovery: Floats, stop: Floats) -> Steady:
    """Solve f₀ + Σf = 1 with f = a / (r/f₀ − λ). Sites lie along axis 0; other axes broadcast.

    The unknown is y = r_min/f₀ − λ, which keeps its precision as λ → 1. The total is then a sum of
    terms c/(y + b), whose inverse is concave, so Newton's method on the inverse climbs straight to
    the root. A trace of searching is kept at λ = 1, which picks out the limit λ → 1.
    """
    slowest = stop.min(axis=0)
    ratio = stop / slowest
    search = np.maximum(1 - lam, _ALMOST_ZERO) * np.maximum(discovery, _ALMOST_ZERO)
    weight, handicap = search / ratio, lam * (1 - 1 / ratio)
    y = np.maximum((weight - handicap).max(axis=0), slowest - lam)
    for _ in range(100):
        inverse = 1 / (y + handicap)
        dancing, passive = weight * inverse, slowest / (y + lam)
        total = passive + dancing.sum(axis=0)
        if np.abs(total - 1).max() < 1e-13:
            break
        y = y + total * (total - 1) / (passive / (y + lam) + (dancing * inverse).sum(axis=0))
    searching = lam < 1
    # With no searching only the longest dances live on, and only if they outlast a step.
    dancing = np.where(searching | ((handicap == 0) & (slowest < 1)), dancing, 0)
    decay = passive * ratio * (y * searching + handicap)
    return Steady(passive, dancing, search * searching + lam * dancing, decay)


def slowest_time(steady: Steady) -> Floats:
    """The inverse of the smallest eigenvalue s of −J = diag(decay) + p·1ᵀ.

    It lies between the two smallest decay rates and solves Σ p/(s − decay) = 1, which bisection
    finds for a whole grid at once. It is infinite if no copy is in play.
    """
    decay, recruitment = steady.decay, steady.recruitment
    ordered = np.sort(decay, axis=0)
    low, high = ordered[0], ordered[0] + recruitment.sum(axis=0)
    if len(decay) > 1:
        high = np.minimum(high, ordered[1])
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for _ in range(50):
            middle = (low + high) / 2
            below = (recruitment / (middle - decay)).sum(axis=0) > 1
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return np.where(np.isinf(low), np.inf, 1 / high)


def settle(lam: float | Floats, discovery: Floats, stop: Floats, seeds: Floats | None) -> Steady:
    """The fixed point that is reached from dancers `seeds`, with arguments as for `solve`.

    A copy that no search finds lives by recruitment alone. It lasts only if it has seeds and
    r < λf₀; the slowest such copy then grows until f₀ = r/λ, and those that tie with it keep the
    proportions of their seeds. With no `seeds`, λ = 1 stands for the limit λ → 1.
    """
    found = discovery.ravel() > 0
    if seeds is None and found.all():
        return solve(lam, discovery, stop)
    shape = np.broadcast_shapes(np.shape(lam), stop.shape)
    passive, dancing = np.ones(shape[1:]), np.zeros(shape)
    recruitment, decay = np.zeros(shape), np.full(shape, np.inf)
    if found.any():
        passive, dancing[found], recruitment[found], decay[found] = solve(
            lam, discovery[found], stop[found]
        )
    if seeds is None:
        return Steady(passive, dancing, recruitment, decay)

    search = (1 - lam) * discovery
    searched = search > 0
    passive, dancing = np.where(lam < 1, passive, 1), np.where(searched, dancing, 0)
    unaided = (seeds > 0) & ~searched
    slowest = np.where(unaided, stop, np.inf).min(axis=0)
    lasts = (lam * passive > slowest) & (slowest < np.where(searched, stop, np.inf).min(axis=0))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        passive = np.where(lasts, slowest / lam, passive)
        fading = stop - np.where(lasts, slowest, lam * passive)
        dancing = np.where(lasts & searched, search * passive / fading, dancing)
        heirs = np.where(lasts & unaided & (stop == slowest), seeds, 0)
        left = np.maximum(1 - passive - dancing.sum(axis=0), 0)
        dancing = np.where(heirs > 0, left * heirs / heirs.sum(axis=0), dancing)
    decay = np.where(unaided | (lasts & searched), fading, np.where(searched, decay, np.inf))
    return Steady(passive, dancing, search + lam * dancing, decay)


def every_steady(lam: float, discovery: Floats, stop: Floats) -> list[tuple[Steady, bool]]:
    """Each fixed point of one swarm, and whether it is stable.

    Beside the one that searching alone leads to, there is one for each copy that can outlast it by
    recruitment. Copies that tie span a line of fixed points, of which these are the ends.
    """
    unaided = (1 - lam) * discovery == 0
    points = [settle(lam, discovery, stop, np.zeros(len(stop)))]
    for seeds in np.eye(len(stop))[unaided]:
        if (point := settle(lam, discovery, stop, seeds)).dancing @ seeds > 0:
            points.append(point)
    stable = [not (unaided & (stop < lam * points[0].passive)).any()]
    for point in points[1:]:
        own = stop[unaided & (point.dancing > 0)]
        stable.append(np.count_nonzero(unaided & (stop <= own)) == 1)
    return list(zip(points, stable, strict=True))
