"""How far the theory holds for a finite swarm with no rule."""

import math
from functools import lru_cache

import numpy as np

from .._support.checks import Floats
from ..model.consensus import conditions, winner
from ..model.rates import dance_lengths
from ..model.rules import search_rates
from ..model.swarm import Swarm
from .fixed_points import fixed_point

#: A lead of this many standard deviations holds over 95% of the time, whatever its law (Cantelli).
_CLEAR = 4.5


@lru_cache(maxsize=64)
def turnover(swarm: Swarm) -> tuple[float, float]:
    """The final passive share, and the chance that such a bee begins a dance."""
    passive = float(fixed_point(swarm)[0])
    return passive, float(search_rates(swarm).sum() + swarm.lam * (1 - passive))


def step_gap(swarm: Swarm, update: str) -> float:
    """How far bees that move all at once stray from the law of bees that move one at a time.

    It is λ times the share of the dancers who stop in a step: bees that never copy are
    independent, and have the same law under either update.
    """
    if swarm.update_for(update) == "sequential":
        return 0.0
    passive, begins = turnover(swarm)
    if swarm.timed and not swarm.sigma and begins > 0.999:
        return 1.0  # Nothing is left to chance, so bees that begin in step stay in step.
    return swarm.lam * passive * begins / (1 - passive) if passive < 1 else 0.0


def founders(swarm: Swarm, shares: Floats, site: int) -> float:
    """From about how many separate discoveries a site's dancers descend.

    With few, its count is skewed and its rise is a lottery, which no Gaussian or ODE describes.
    """
    found = swarm.n * search_rates(swarm)[site - 1] / swarm.copies
    return float(min(found / swarm.lam if swarm.lam else math.inf, swarm.n * shares[site]))


def lottery(swarm: Swarm, first: Floats, final: Floats) -> tuple[float, float]:
    """The chance that the site which should win dies out early, and the steps to its return.

    As in Moran's model, one dancer takes over with chance (1 − ρ)/(1 − ρᴺ), where ρ is the length
    of her rival's dances over that of her own. `first` and `final` are an infinite swarm's shares.
    """
    site = int(final[1:].argmax())
    if final[site + 1] < 1e-30 or founders(swarm, final, site + 1) >= 3 or swarm.lam == 0:
        return 0.0, 0.0
    lengths, search = dance_lengths(swarm), search_rates(swarm) / swarm.copies
    rivals = np.flatnonzero(((search > 0) | (first[1:] > 0)) & (np.arange(swarm.k) != site))
    rho = max([1 / swarm.lam, *lengths[rivals]]) / lengths[site]
    lost = min(rho, 1) ** (swarm.n * first[site + 1] / swarm.copies)
    exponent = min(swarm.n * math.log(rho), 500)
    takeover = (rho - 1) / math.expm1(exponent) if abs(exponent) > 1e-6 else 1 / swarm.n
    rate = swarm.n * final[0] * search[site] * takeover
    return float(lost), 1 / float(rate) if rate > 1e-300 else math.inf


def clear_winner(final: Floats, spread: Floats, criterion: str) -> int:
    """The site that wins nearly always, given the mean shares and their covariance; or 0."""
    if not (site := int(winner(final, criterion))):
        return 0
    rows, margins = conditions(final[1:], site - 1, criterion)
    return site if (margins**2 >= _CLEAR**2 * (rows @ spread @ rows.T).diagonal()).all() else 0


def highest_q0(swarm: Swarm) -> float:
    """The greatest q₀ at which no stop rate passes 1, whatever μ is."""
    if swarm.timed or swarm.own_rule:
        return math.inf
    return swarm.q0 / float(swarm.copy_stop_rates(0).max())
