"""The exact stationary law of the master equation.

Detailed balance gives P(n) ∝ (1/n₀!) Π_α [Π_{j<n_α} (a_α + λj/N)] / (r_α^n_α n_α!). So the counts
are independent, a Poisson for the passive bees and a negative binomial for each site, but for the
condition that they sum to N.
"""

from collections.abc import Callable
from functools import cache, lru_cache, reduce
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._support import checks as check
from .._support.checks import Floats, Ints
from .._support.progress import Progress
from ..model.rates import rates
from ..model.swarm import Swarm, checked_swarm, refuse_rule
from .balance import solve

#: The largest swarm for which the exact law is computed.
EXACT_LIMIT = 10_000
_NEGLIGIBLE = 1e-60
_PIECE = 1024  # Counts convolved at a time, so that little work goes on sums past n.
_MAX_PROPOSED = 30_000_000


class Weights(NamedTuple):
    """Weights of the counts first, first + 1, ...; all other counts weigh next to nothing."""

    first: int
    values: Floats

    def dense(self, n: int) -> Floats:
        result = np.zeros(n + 1)
        result[self.first : self.first + len(self.values)] = self.values
        return result


def require_stationary_law(swarm: Swarm) -> None:
    if swarm.lam == 1:
        raise ValueError(
            "at lam=1 nobody searches, so a finite swarm ends all passive and has no stationary "
            "law to speak of: lam must be below 1"
        )


def _trimmed(first: int, values: Floats) -> Weights:
    kept = np.flatnonzero(values >= values.max() * _NEGLIGIBLE)
    return Weights(first + int(kept[0]), values[kept[0] : kept[-1] + 1])


def _adder(n: int, bar: Progress) -> Callable[[Weights, Weights], Weights]:
    """The weights of a sum of two counts. Direct convolution keeps small weights accurate."""

    def add(one: Weights, other: Weights) -> Weights:
        bar.advance(1)
        first = one.first + other.first
        total = np.zeros(min(len(one.values) + len(other.values) - 1, n + 1 - first))
        for at in range(0, min(len(one.values), len(total)), _PIECE):
            room = len(total) - at
            part = np.convolve(one.values[at : at + _PIECE], other.values[:room])[:room]
            total[at : at + len(part)] += part
        return _trimmed(first, total)

    return add


def state_weights(swarm: Swarm, bar: Progress) -> list[Weights]:
    """The weights of the passive count, then of each site's count summed over its copies.

    Each is multiplied by z^count with z = N f₀, which leaves the law as it is and makes the
    weights peak near their means.
    """
    refuse_rule(
        checked_swarm(swarm),
        "the exact law",
        "use the Gaussian (covariance, or method='gaussian'), or simulate",
    )
    require_stationary_law(swarm)
    check.size("for the exact law, n", swarm.n, EXACT_LIMIT, "use the Gaussian approximation")
    n, lam = swarm.n, swarm.lam
    discovery, stop = rates(swarm)
    found = discovery > 0
    # f₀ comes from the solver, since 1 − Σf loses its digits when nearly all bees dance.
    passive = solve(lam, discovery[found], stop[found]).passive if found.any() else 1
    j, z = np.arange(n), n * passive

    def weights(ratios: Floats) -> Weights:
        with np.errstate(divide="ignore"):
            logs = np.concatenate([[0], np.cumsum(np.log(z * ratios / (j + 1)))])
        values = np.exp(logs - logs.max())
        return _trimmed(0, values / values.sum())

    @cache  # Sites are often alike, as all are at μ = 1.
    def site(pi: float, *stops: float) -> Weights:
        return reduce(_adder(n, bar), (weights(((1 - lam) * pi + lam * j / n) / r) for r in stops))

    each = zip(discovery[:: swarm.copies], stop.reshape(swarm.k, -1), strict=True)
    return [weights(np.ones(n)), *(site(pi, *stops) for pi, stops in each)]


def joint_weights(states: list[Weights], n: int, bar: Progress) -> Floats:
    """For each state and count, the weight of all the ways to have that count among n bees."""
    add, nobody = _adder(n, bar), Weights(0, np.ones(1))
    before = list(accumulate(states[:-1], add, initial=nobody))
    after = list(accumulate(states[:0:-1], add, initial=nobody))[::-1]
    others = map(add, before, after)
    return np.array(
        [own.dense(n) * rest.dense(n)[::-1] for own, rest in zip(states, others, strict=True)]
    )


def marginals(swarm: Swarm, *, progress: bool | None = None) -> Floats:
    """P(n_α = j) in the stationary state, shape (k+1, n+1), for n up to `EXACT_LIMIT`.

    It is exact for the simplified model's sequential update, and close for its parallel update
    while stop rates are small. For LES it is an approximation. A rule has no such law.
    """
    additions = checked_swarm(swarm).k * (swarm.copies + 2) + 1
    with Progress(additions, progress, "Exact law") as bar:
        joint = joint_weights(state_weights(swarm, bar), swarm.n, bar)
    return joint / joint.sum(axis=1, keepdims=True)


@lru_cache(maxsize=32)
def stationary_sampler(swarm: Swarm, n: int) -> Callable[[np.random.Generator], Ints]:
    """A function that draws the dancers of each copy from the exact law, for any n.

    A negative binomial is a Poisson whose mean is Gamma-distributed. We draw those means, keep them
    with the chance that the Poissons sum to n, and share out the n bees in proportion.
    """
    refuse_rule(swarm, "start='stationary', a draw from the exact law,", "choose another start")
    require_stationary_law(swarm)
    discovery, stop = rates(swarm)
    found, lam = discovery > 0, max(swarm.lam, 1e-30)
    if not found.any():
        return lambda rng: np.zeros(len(stop), dtype=np.int64)
    steady = solve(swarm.lam, discovery[found], stop[found])
    passive = n * float(steady.passive)
    shape = n * (1 - lam) * discovery[found] / lam
    scale = lam * steady.passive / steady.decay

    def draw(rng: np.random.Generator) -> Ints:
        batch, proposed = 16, 0
        while proposed < _MAX_PROPOSED:
            means = rng.standard_gamma(shape, (batch, len(shape))) * scale
            excess = (passive + means.sum(axis=1)) / n
            accepted = rng.standard_exponential(batch) > n * (excess - 1 - np.log(excess))
            if accepted.any():
                shares = np.append(means[accepted.argmax()], passive)
                dancers = np.zeros(len(stop), dtype=np.int64)
                dancers[found] = rng.multinomial(n, shares / shares.sum())[:-1]
                return dancers
            proposed, batch = proposed + means.size, min(4 * batch, 4096)
        raise ValueError(
            f"at lam={swarm.lam} and n={n} sites are found too rarely to draw start='stationary': "
            "lower lam, or raise discovery or n"
        )

    return draw
