"""Fluctuations about the fixed point, in van Kampen's Gaussian approximation."""

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from ._checks import Floats
from ._consensus import LEAD, QUORUM
from ._rates import by_site, rates
from ._steady import fixed_point, slowest_time, solve
from ._swarm import Swarm, checked_swarm, discovery_chances

_CERTAIN_Z = 6.0  # A condition this many standard deviations away fails once in 10⁹.
_LONGEST_TIME = 1e13  # Past this, rounding errors swamp the Jacobian's slowest mode.


def covariance(swarm: Swarm) -> Floats:
    """Λ, shape (k, k): the covariance of the sites' shares is Λ/N.

    It solves JΛ + ΛJᵀ + Γ = 0 at the fixed point (Galla 2010), where Γ = diag(f₀p + rf). For LES
    it uses the mean length of the dances, and is an approximation.
    """
    discovery, stop = rates(checked_swarm(swarm))
    found = discovery > 0
    full = np.zeros((len(stop), len(stop)))
    if found.any():
        steady = solve(swarm.lam, discovery[found], stop[found])
        # No mode is slower than the least decay, which settles most cases at once.
        if steady.decay.min() < 1 / _LONGEST_TIME and slowest_time(steady) > _LONGEST_TIME:
            raise ValueError(
                f"at lam={swarm.lam} next to nothing pulls the shares back to the fixed point, as "
                "when sites tie, so they have no covariance: lower lam, or raise discovery or q0"
            )
        jacobian = -np.diag(steady.decay) - steady.recruitment[:, None]
        noise = np.diag(steady.passive * steady.recruitment + stop[found] * steady.dancing)
        full[np.ix_(found, found)] = solve_continuous_lyapunov(jacobian, -noise)
    summed = by_site(by_site(full, swarm.k).T, swarm.k)
    summed[np.diag_indices(swarm.k)] = np.maximum(summed.diagonal(), 0)
    return (summed + summed.T) / 2


def gaussian_wins(swarm: Swarm, criterion: str) -> Floats:
    """Each site's chance to win: a normal orthant probability over its leads on its rivals."""
    mean, spread = fixed_point(swarm)[1:], covariance(swarm) / swarm.n
    sites = np.flatnonzero(discovery_chances(swarm) > 0)
    unit = np.eye(swarm.k)
    chances = np.zeros(swarm.k)
    for site in sites:
        rivals = sites[sites != site]
        rows = unit[site] - LEAD[criterion] * unit[rivals] if len(rivals) else unit[[site]]
        margins = rows @ mean
        if criterion == "strong":
            rows = np.vstack([rows, np.ones(swarm.k)])
            margins = np.append(margins, mean.sum() - 1 / QUORUM)
        chances[site] = _all_positive(margins, rows @ spread @ rows.T)
    return chances / max(chances.sum(), 1)


def _all_positive(mean: Floats, spread: Floats) -> float:
    from scipy.stats import multivariate_normal  # Slow to import, and needed only here.

    deviation = np.sqrt(np.maximum(spread.diagonal(), 1e-300))
    z = mean / deviation
    in_doubt = z < _CERTAIN_Z
    if z.min() < -_CERTAIN_Z or not in_doubt.any():
        return float(z.min() > 0)
    correlation = (spread / np.outer(deviation, deviation))[np.ix_(in_doubt, in_doubt)]
    # The integral is taken on randomly shifted points; the seed makes it repeatable.
    normal = multivariate_normal(
        cov=correlation, allow_singular=True, seed=0, maxpts=20_000, abseps=5e-5
    )
    return float(normal.cdf(z[in_doubt]))
