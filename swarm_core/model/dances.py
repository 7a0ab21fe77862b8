"""How long dances last in the LES model.

A bee draws d = q exp(σT), with T standard normal and q replaced by K = max q with chance μ. Her
dance lasts floor(d) + 1 steps.
"""

import numpy as np

from .._support.checks import Floats, Ints
from .swarm import Swarm

#: A share of passive bees below this is only the rounding error of 1 − Σf.
NOBODY = 1e-14
_SUMMED_TERMS = 1024
_NEGLIGIBLE_Z = 8.0  # A normal variable exceeds this with a chance below 10⁻¹⁵.


def ndtr(z: Floats) -> Floats:
    """The standard normal distribution function."""
    from scipy import special  # Slow to import, and needed only for σ > 0.

    return special.ndtr(z)


def mixed(by_quality: Floats, swarm: Swarm, mu: float | Floats) -> Floats:
    return (1 - mu) * by_quality + mu * by_quality[swarm.best - 1]


def unmixed_survival(swarm: Swarm, ages: Ints | Floats) -> Floats:
    """S at `ages` for μ = 0, shape (k, len(ages))."""
    qualities = np.array(swarm.qualities)[:, None]
    if swarm.sigma == 0:
        return (qualities >= ages).astype(np.float64)
    with np.errstate(divide="ignore", over="ignore"):
        return ndtr(np.log(qualities / ages) / swarm.sigma)


def longest_dance(swarm: Swarm) -> int:
    """A number of steps that in effect no dance outlasts, not even one met while under way."""
    return int(max(swarm.qualities) * np.exp(swarm.sigma * (_NEGLIGIBLE_Z + swarm.sigma))) + 2


def survival(swarm: Swarm, length: int) -> Floats:
    """S(j) = P(d ≥ j), the chance that a dance goes on j steps after its first: (k, length)."""
    return mixed(unmixed_survival(swarm, np.arange(length)), swarm, swarm.mu)


def mean_length(swarm: Swarm, mu: float | Floats) -> Floats:
    """Σ_j S(j), shape (*mu.shape, k)."""
    qualities, sigma = np.array(swarm.qualities), swarm.sigma
    if sigma == 0:
        lengths = np.floor(qualities) + 1
    else:
        # Far out, the sum is the integral of the log-normal tail, E[max(d − edge, 0)].
        terms = min(longest_dance(swarm), _SUMMED_TERMS)
        edge = terms - 0.5
        with np.errstate(over="ignore"):
            z = np.log(qualities / edge) / sigma
        tail = qualities * np.exp(sigma**2 / 2) * ndtr(z + sigma) - edge * ndtr(z)
        lengths = unmixed_survival(swarm, np.arange(terms)).sum(axis=1) + tail
    return mixed(lengths, swarm, np.asarray(mu)[..., None])


def first_survival(swarm: Swarm, settled: Swarm | None, most: int) -> Floats:
    """`survival` of the dances at the start, for at most `most` steps.

    They have just begun, unless an LES swarm had `settled`: then each is met at a random moment.
    """
    if settled is None or not settled.timed:
        return survival(swarm, min(longest_dance(swarm) + 1, most))
    fresh = survival(settled, min(longest_dance(settled) + 1, most))
    elapsed = np.cumsum(fresh, axis=1) - fresh
    return np.maximum(1 - elapsed / mean_length(settled, settled.mu)[:, None], 0)


def draw_remainders(swarm: Swarm, sites: Ints, rng: np.random.Generator) -> Floats:
    """For each dancer, how many more steps a dance under way goes on; `sites` count from 0.

    Such a dance is met in proportion to its length floor(d) + 1. We propose in proportion to
    d + 1, which is a mixture of log-normals, and reject the excess.
    """
    qualities, sigma, mu = np.array(swarm.qualities), swarm.sigma, swarm.mu
    means = qualities * np.exp(sigma**2 / 2)
    best = swarm.best - 1
    blind_share = mu * (means[best] + 1) / (mixed(means, swarm, mu) + 1)
    lengths = np.zeros(len(sites))
    while (waiting := np.flatnonzero(lengths == 0)).size:
        blind, biased, accept = rng.random((3, waiting.size))
        judged = np.where(blind < blind_share[sites[waiting]], best, sites[waiting])
        shift = sigma * (biased * (means[judged] + 1) > 1)
        d = qualities[judged] * np.exp(sigma * (rng.standard_normal(waiting.size) + shift))
        lengths[waiting] = np.where(accept * (d + 1) < np.floor(d) + 1, np.floor(d) + 1, 0)
    return np.floor(rng.random(len(sites)) * lengths)


def lasting_seeds(swarm: Swarm, fractions: Floats, mu: float | Floats) -> Floats:
    """The sites' shares at the start, less those that end before they can recruit: (*mu.shape, k).

    If every bee dances at the start, nobody is there to follow until the shortest dances end. With
    σ = 0 all dances for a site end at once, and that can be too late for the site itself.
    """
    mus = np.asarray(mu)[..., None]
    seeds = fractions[1:] + 0 * mus
    if swarm.sigma > 0 or fractions[0] > NOBODY:
        return seeds
    own = np.floor(swarm.qualities)
    shortest, longest = np.where(mus < 1, own, own.max()), np.where(mus > 0, own.max(), own)
    first_end = np.where(seeds > 0, shortest, np.inf).min(axis=-1, keepdims=True)
    return np.where(longest > first_end, seeds, 0)
