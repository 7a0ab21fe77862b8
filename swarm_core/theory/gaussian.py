"""Fluctuations about the fixed point, in van Kampen's Gaussian approximation."""

import numpy as np

from .._support.arrays import SitesOnly
from .._support.checks import Floats
from .._support.progress import Progress
from ..model.consensus import conditions
from ..model.rates import by_site, rates
from ..model.rules import rule_name
from ..model.swarm import Swarm
from .balance import slowest_time
from .fixed_points import FixedPoint, root_at, steady_at, without_paper_rule
from .rule_flow import noise

_CERTAIN_Z = 6.0  # A condition this many standard deviations away fails once in 10⁹.
_POINTS = 20_000  # At most, for one orthant's integral.
_LONGEST_TIME = 1e13  # Past this, rounding errors swamp the Jacobian's slowest mode.


def covariance(swarm: Swarm, at: FixedPoint | Floats | None = None) -> Floats:
    """Λ, shape (k, k) with no passive entry: the covariance of the sites' shares is Λ/N.

    It solves JΛ + ΛJᵀ + Γ = 0 at the fixed point (Galla 2010), where Γ = diag(f₀p + rf), and for a
    rule Γ = Σ f_i M_ij (e_j − e_i)(e_j − e_i)ᵀ. With several stable points, `at` says which of
    `fixed_points`. For LES it uses the mean length of the dances, and is an approximation.
    """
    return SitesOnly.of(_gaussian(swarm, at)[1])


def normal_density(shares: Floats, mean: float, sd: float) -> Floats:
    return np.exp(-(((shares - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))


def _gaussian(swarm: Swarm, at: FixedPoint | Floats | None) -> tuple[Floats, Floats]:
    """The sites' mean shares, and Λ."""
    swarm = without_paper_rule(swarm)
    mean, spread = (_built_in if swarm.rule is None else _of_rule)(swarm, at)
    spread[np.diag_indices(swarm.k)] = np.maximum(spread.diagonal(), 0)
    return mean, (spread + spread.T) / 2


def _built_in(swarm: Swarm, at: FixedPoint | Floats | None) -> tuple[Floats, Floats]:
    steady, stop = steady_at(swarm, at), rates(swarm)[1]
    live = np.isfinite(steady.decay)
    full = np.zeros((len(stop), len(stop)))
    if live.any():
        # No mode is slower than the least decay, which settles most cases at once.
        if steady.decay.min() < 1 / _LONGEST_TIME and slowest_time(steady) > _LONGEST_TIME:
            raise ValueError(
                f"at lam={swarm.lam} next to nothing pulls the shares back to the fixed point, as "
                "when sites tie, so they have no covariance: lower lam, or raise discovery or q0"
            )
        jacobian = -np.diag(steady.decay[live]) - steady.recruitment[live, None]
        kicks = steady.passive * steady.recruitment + stop * steady.dancing
        full[np.ix_(live, live)] = _lyapunov(jacobian, np.diag(kicks[live]))
    return by_site(steady.dancing, swarm.k), by_site(by_site(full, swarm.k).T, swarm.k)


def _of_rule(swarm: Swarm, at: FixedPoint | Floats | None) -> tuple[Floats, Floats]:
    root = root_at(swarm, at)
    if root.growth == 0:
        raise ValueError(
            f"with the rule {rule_name(swarm.rule)} next to nothing pulls the shares back to the "
            "fixed point, as at a bifurcation, so they have no covariance: simulate instead"
        )
    return root.shares[1:], _lyapunov(root.jacobian, noise(root.shares, root.rates))


def _lyapunov(jacobian: Floats, kicks: Floats) -> Floats:
    from scipy.linalg import solve_continuous_lyapunov  # Slow to import, and needed only here.

    return solve_continuous_lyapunov(jacobian, -kicks)


def gaussian_wins(
    swarm: Swarm, criterion: str, at: FixedPoint | Floats | None, bar: Progress
) -> Floats:
    """Each site's chance to win: a normal orthant probability over its leads on its rivals."""
    mean, spread = _gaussian(swarm, at)
    spread /= swarm.n
    sites = np.flatnonzero(mean > 0)
    chances = np.zeros(swarm.k)
    for site in sites.tolist():
        rows, margins = conditions(mean, site, criterion)
        chances[site] = _all_positive(margins, rows @ spread @ rows.T)
        bar.advance(1 / len(sites))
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
        cov=correlation, allow_singular=True, seed=0, maxpts=_POINTS, abseps=5e-5
    )
    return float(normal.cdf(z[in_doubt]))
