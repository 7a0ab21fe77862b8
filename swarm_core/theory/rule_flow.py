"""The mean-field equations of a rule: df_j/dt = Σ_i f_i M_ij − f_j Σ_l M_jl.

Shares here are whole, passive first, with shape (..., k+1). Derivatives are over the sites alone,
since the passive bees are whoever is left.
"""

import numpy as np

from .._support.checks import Floats
from ..model.moves import moves
from ..model.rates import with_passive
from ..model.rules import butting, paper_moves, paper_terms
from ..model.swarm import Swarm

_COARSE, _FINE = 1e-7, 1e-5  # The best steps for differences of the first and the second order.
_JUMP = 1e-3  # A rate that changes by this much of the largest within one such step has jumped.


class Flow:
    """The flow of a swarm that has a rule. The rule is only ever asked inside the simplex."""

    def __init__(self, swarm: Swarm) -> None:
        self.swarm, self.k = swarm, swarm.k
        self._beta = swarm.beta

    def rates(self, shares: Floats) -> Floats:
        """M, shape (..., k+1, k+1), with 0 on the diagonal."""
        if self._beta is None:
            return moves(self.swarm, shares, chances=False)
        rates = paper_moves(*paper_terms(self.swarm), self.swarm.lam, shares)
        rates[..., 1:, 0] += butting(self._beta, shares[..., 1:])
        return rates

    def slope(self, shares: Floats) -> Floats:
        """df/dt for the sites, shape (..., k). Shares may stray from the simplex by a hair."""
        return drift(shares, self.rates(inside(shares)))

    def jacobian(self, shares: Floats, rates: Floats, fine: bool = False) -> Floats:
        """J over the sites, shape (..., k, k), given the `rates` at these shares.

        M is differenced towards each corner of the simplex, a direction that never leaves it.
        """
        if self._beta is not None:
            return self._signals_jacobian(shares, rates, self._beta)
        here, base = shares[..., None, :], rates[..., None, :, :]
        towards = np.eye(self.k + 1) - here
        step = _FINE if fine else _COARSE
        change = self.rates(here + step * towards) - base
        if fine:
            change = 2 * change - (self.rates(here + 2 * step * towards) - base) / 2
        else:  # Across an `if` in the rule there is no derivative to take.
            change[np.abs(change) > _JUMP * base.max(axis=(-1, -2), keepdims=True) + 1e-6] = 0
        by_corner = drift(here, change / step) + drift(np.eye(self.k + 1), base)
        return np.swapaxes(by_corner[..., 1:, :] - by_corner[..., :1, :], -1, -2)

    def _signals_jacobian(self, shares: Floats, rates: Floats, beta: float) -> Floats:
        butted = beta * shares[..., 1:]
        own = self.swarm.lam * shares[..., :1] - rates[..., 1:, 0] + butted
        return own[..., None] * np.eye(self.k) - (rates[..., 0, 1:] + butted)[..., None]


def slope_at(swarm: Swarm, dancing: Floats) -> Floats:
    """df/dt at the sites' shares `dancing`, shape (..., k), for a swarm that has a rule."""
    return Flow(swarm).slope(with_passive(dancing))


def at_rest(swarm: Swarm, split: float) -> Floats | None:
    """Two sites' shares at which as many bees stop as begin, if site 1 has `split` of the dancers.

    The slow flow runs there. It is None if the secant method finds no such place.
    """
    mix = np.array([split, 1 - split])
    totals = [0.9, 1.0]
    gains = [slope_at(swarm, total * mix).sum() for total in totals]
    while len(totals) < 12 and gains[-1] != gains[-2]:
        step = gains[-1] * (totals[-1] - totals[-2]) / (gains[-1] - gains[-2])
        if not 0.05 < totals[-1] - step <= 1:
            break
        totals.append(totals[-1] - step)
        if abs(step) < 1e-7:
            return totals[-1] * mix
        gains.append(slope_at(swarm, totals[-1] * mix).sum())
    return None


def drift(shares: Floats, rates: Floats) -> Floats:
    """Each site's gains less its losses."""
    flux = shares[..., None] * rates
    return (flux.sum(axis=-2) - flux.sum(axis=-1))[..., 1:]


def noise(shares: Floats, rates: Floats) -> Floats:
    """Γ = Σ_{i≠j} f_i M_ij (e_j − e_i)(e_j − e_i)ᵀ over the sites, at one point."""
    flux = shares[:, None] * rates
    both_ways = flux + flux.T
    return (np.diag(both_ways.sum(axis=1)) - both_ways)[1:, 1:]


def inside(shares: Floats) -> Floats:
    """The shares with none below 0, scaled to sum to 1."""
    clipped = np.maximum(shares, 0)
    return clipped / clipped.sum(axis=-1, keepdims=True)
