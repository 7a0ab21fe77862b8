"""A swarm as the theory sees it: a discovery chance and a stop rate for each copy of each site."""

import numpy as np
from numpy.typing import NDArray

from .._support.checks import Floats
from .dances import mean_length
from .rules import discovery_chances, search_rates
from .swarm import Swarm


def rates(swarm: Swarm, mu: float | Floats | None = None) -> tuple[Floats, Floats]:
    """Return π, shape (k·copies,), and r, shape (*mu.shape, k·copies), before any rule.

    For LES, r is the inverse of the mean length of a dance. `mu` overrides the swarm's own.
    """
    if swarm.timed:
        stop = 1 / mean_length(swarm, swarm.mu if mu is None else mu)
    else:
        stop = np.minimum(swarm.copy_stop_rates(mu), 1)
        stop = stop.reshape(*stop.shape[:-2], swarm.k * swarm.copies)
    return (discovery_chances(swarm) / swarm.copies).repeat(swarm.copies), stop


def terms(swarm: Swarm) -> tuple[Floats, float, Floats, float]:
    """a, λ, r and β of df/dt = f₀ (a + λf) − (r + β Σ_others f) f, with a and r for each copy."""
    assert swarm.beta is not None
    discovery, stop = rates(swarm)
    return (1 - swarm.lam) * discovery, swarm.lam, stop, swarm.beta


def by_site(values: NDArray, k: int) -> NDArray:
    """Sum the last axis over the copies of each site."""
    return values.reshape(*values.shape[:-1], k, values.shape[-1] // k).sum(axis=-1)


def with_passive(dancing: Floats) -> Floats:
    """Put the passive share in front of the sites' shares, along the last axis."""
    passive = np.maximum(1 - dancing.sum(axis=-1, keepdims=True), 0)
    return np.concatenate([passive, dancing], axis=-1)


def dance_lengths(swarm: Swarm) -> Floats:
    """The mean number of steps for which a site's finder dances, before any rule, shape (k,)."""
    return by_site(1 / rates(swarm)[1], swarm.k) / swarm.copies


def routes(swarm: Swarm, shares: Floats) -> tuple[Floats, Floats]:
    """A passive bee's chances to be in each state next: by searching, and by copying `shares`."""
    found = search_rates(swarm)
    return np.append(max(1 - swarm.lam - found.sum(), 0), found), swarm.lam * shares
