"""A swarm as the theory sees it: a discovery chance and a stop rate for each copy of each site."""

import numpy as np
from numpy.typing import NDArray

from ._checks import Floats
from ._dances import mean_length
from ._rule import refuse_rule
from ._swarm import Swarm, copies, discovery_chances, stop_rates


def rates(swarm: Swarm, mu: float | Floats | None = None) -> tuple[Floats, Floats]:
    """Return π, shape (k·copies,), and r, shape (*mu.shape, k·copies).

    For LES, r is the inverse of the mean length of a dance. `mu` overrides the swarm's own.
    """
    refuse_rule(swarm, "this calculation")
    mu = swarm.mu if mu is None else mu
    m = copies(swarm)
    if swarm.model == "les":
        stop = 1 / mean_length(swarm, mu)
    else:
        stop = np.minimum(stop_rates(swarm, mu), 1).reshape(*np.shape(mu), swarm.k * m)
    return np.repeat(discovery_chances(swarm) / m, m), stop


def by_site(values: NDArray, k: int) -> NDArray:
    """Sum the last axis over the copies of each site."""
    return values.reshape(*values.shape[:-1], k, values.shape[-1] // k).sum(axis=-1)


def with_passive(dancing: Floats) -> Floats:
    """Put the passive share in front of the sites' shares, along the last axis."""
    passive = np.maximum(1 - dancing.sum(axis=-1, keepdims=True), 0)
    return np.concatenate([passive, dancing], axis=-1)
