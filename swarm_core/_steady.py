"""The steady state of an infinite swarm, and how slowly it is reached."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats
from ._rates import by_site, rates, with_passive
from ._swarm import Swarm, checked_swarm

MAX_GRID_POINTS = 25_000_000
_BLOCK = 40_000  # Values solved at a time: few enough to stay in the processor's cache.
_ALMOST_ZERO = 1e-100


class Steady(NamedTuple):
    """A fixed point. Arrays have one entry for each copy that can be found, along axis 0."""

    passive: Floats
    dancing: Floats
    #: p = a + λf, the chance that a passive bee takes up each dance.
    recruitment: Floats
    #: r − λf₀, the rate at which an excess of dancers fades.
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
    finds for a whole grid at once.
    """
    decay, recruitment = steady.decay, steady.recruitment
    ordered = np.sort(decay, axis=0)
    low, high = ordered[0], ordered[0] + recruitment.sum(axis=0)
    if len(decay) > 1:
        high = np.minimum(high, ordered[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(50):
            middle = (low + high) / 2
            below = (recruitment / (middle - decay)).sum(axis=0) > 1
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return 1 / high


def steady_dancers(swarm: Swarm) -> Floats:
    """The fixed point's share for each copy of each site."""
    discovery, stop = rates(swarm)
    dancing, found = np.zeros_like(stop), discovery > 0
    if found.any():
        dancing[found] = solve(swarm.lam, discovery[found], stop[found]).dancing
    return dancing


def fixed_point(swarm: Swarm) -> Floats:
    """The long-run shares of an infinite swarm, shape (k+1,), passive first.

    They solve r f = f₀ (a + λf) (Galla 2010). At λ = 1 this is the limit λ → 1, in which
    the best site takes every dancer. A site with discovery 0 is never found, and gets no bees.
    """
    return with_passive(by_site(steady_dancers(checked_swarm(swarm)), swarm.k))


def relaxation_time(swarm: Swarm) -> float:
    """The slowest time scale of the approach to the fixed point, in steps, from the Jacobian.

    It is infinite when nothing pulls the swarm back: at λ = 1 with tied sites or dances of one
    step, or when no site can be found. For LES it uses the mean length of the dances, and is an
    approximation.
    """
    discovery, stop = rates(checked_swarm(swarm))
    found = discovery > 0
    if not found.any():
        return np.inf
    return float(slowest_time(solve(swarm.lam, discovery[found], stop[found])))


def phase_diagram(swarm: Swarm, lam: ArrayLike, mu: ArrayLike, quantity: str = "delta") -> Floats:
    """A quantity of the fixed point over a grid, shape (len(mu), len(lam)).

    `quantity` is "delta" (Δ, the best site's share less that of the site of second-highest
    quality), "best" (the best site's share), "relaxation" (the relaxation time) or "fractions"
    (every share, on a third axis of length k+1). The swarm's own λ and μ are not used.
    """
    checked_swarm(swarm)
    lams, mus = check.numbers("lam", lam, 0, 1), check.numbers("mu", mu, 0, 1)
    check.choice("quantity", quantity, ("delta", "best", "relaxation", "fractions"))
    depth = (swarm.k + 1,) if quantity == "fractions" else ()
    values = len(lams) * len(mus) * max(depth, default=1)
    check.size("the number of values for lam × mu", values, MAX_GRID_POINTS, "use a coarser grid")
    result = np.empty((len(mus), len(lams), *depth))
    if not result.size:
        return result
    replace(swarm, mu=mus.min())  # Stop rates are highest there, so this refuses one above 1.
    columns = max(1, _BLOCK // len(rates(swarm)[0]))
    rows = max(1, columns // len(lams))
    for row in range(0, len(mus), rows):
        discovery, stop = rates(swarm, mus[row : row + rows])
        for column in range(0, len(lams), columns):
            block = _block(swarm, lams[column : column + columns], discovery, stop, quantity)
            result[row : row + rows, column : column + columns] = block
    return result


def _block(swarm: Swarm, lams: Floats, discovery: Floats, stop: Floats, quantity: str) -> Floats:
    found = discovery > 0
    dancing = np.zeros((len(found), len(stop), len(lams)))
    if found.any():
        steady = solve(lams, discovery[found, None, None], stop.T[found, :, None])
        dancing[found] = steady.dancing
    if quantity == "relaxation":
        return slowest_time(steady) if found.any() else np.array(np.inf)
    shares = dancing.reshape(swarm.k, -1, *dancing.shape[1:]).sum(axis=1)
    if quantity == "fractions":
        return with_passive(np.moveaxis(shares, 0, -1))
    ranked = np.argsort(np.negative(swarm.qualities), kind="stable")
    if quantity == "best" or swarm.k == 1:
        return shares[ranked[0]]
    return shares[ranked[0]] - shares[ranked[1]]
