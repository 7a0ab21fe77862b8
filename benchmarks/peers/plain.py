"""The simplified model, without σ, and rules, by the methods that first come to hand."""

from itertools import combinations_with_replacement

import numba
import numpy as np
import rebop
from scipy.special import gammaln

from swarm_core import Swarm


def _chances(swarm: Swarm) -> tuple[np.ndarray, np.ndarray]:
    """Each site's discovery chance and stop rate."""
    qualities = np.array(swarm.qualities)
    stop = swarm.q0 * (swarm.mu / qualities.max() + (1 - swarm.mu) / qualities)
    return np.full(swarm.k, swarm.discovery), stop


def numpy_lattice(swarm: Swarm, side: int, steps: int, seed: int) -> np.ndarray:
    """The last shares of a lattice that is updated as a whole array, one draw for each bee."""
    rng, (discovery, stop) = np.random.default_rng(seed), _chances(swarm)
    cells = np.arange(side * side).reshape(side, side)
    around = np.stack([np.roll(cells, by, axis).ravel() for axis in (0, 1) for by in (1, -1)])
    found = swarm.lam + (1 - swarm.lam) * np.cumsum(discovery)
    stop, states = np.append(-1, stop), np.zeros(side * side, np.int8)
    for _ in range(steps):
        luck = rng.random(len(states))
        passive = np.flatnonzero(states == 0)
        own = luck[passive]
        copied = states[around[(4 * own / swarm.lam).astype(int) % 4, passive]]
        searched = (np.searchsorted(found, own) + 1) % (swarm.k + 1)
        states[luck < stop[states]] = 0
        states[passive] = np.where(own < swarm.lam, copied, searched)
    return np.bincount(states, minlength=swarm.k + 1) / len(states)


def numpy_rule_lattice(swarm: Swarm, side: int, steps: int, seed: int) -> np.ndarray:
    """The same under a rule, which is tabulated beforehand for every four neighbours."""
    assert swarm.rule is not None
    rng, kinds = np.random.default_rng(seed), swarm.k + 1
    digits = kinds * 5 ** np.arange(kinds)  # A neighbourhood's counts are a number in base 5.
    ladders = np.zeros((kinds * 5**kinds, kinds))
    for four in combinations_with_replacement(range(kinds), 4):
        counts = np.bincount(four, minlength=kinds)
        moves = np.array(swarm.rule(swarm, counts / 4))
        np.fill_diagonal(moves, 0)
        ladders[counts @ digits + np.arange(kinds)] = moves.cumsum(axis=1)
    leave, states = ladders[:, -1].copy(), np.zeros(side * side, np.int64)
    for _ in range(steps):
        marks = digits[states].reshape(side, side)
        rows = states + sum(np.roll(marks, by, axis).ravel() for axis in (0, 1) for by in (1, -1))
        luck = rng.random(len(states))
        movers = np.flatnonzero(luck < leave[rows])
        states[movers] = (luck[movers, None] < ladders[rows[movers]]).argmax(axis=1)
    return np.bincount(states, minlength=kinds) / len(states)


def rebop_counts(swarm: Swarm, end: int, seed: int) -> np.ndarray:
    """The counts at each whole time, with the swarm written as chemical reactions."""
    reactions, sites = rebop.Gillespie(), [f"site{i}" for i in range(swarm.k)]
    for site, discovery, stop in zip(sites, *_chances(swarm), strict=True):
        reactions.add_reaction((1 - swarm.lam) * discovery, ["passive"], [site])
        reactions.add_reaction(swarm.lam / swarm.n, ["passive", site], [site, site])
        reactions.add_reaction(stop, [site], ["passive"])
    run = reactions.run({"passive": swarm.n}, tmax=end, nb_steps=end, rng=seed)
    return np.column_stack([run[name] for name in ("passive", *sites)])


@numba.njit
def _euler(lam: float, discovery: np.ndarray, stop: np.ndarray, steps: int) -> np.ndarray:
    shares = np.zeros(len(stop))
    for _ in range(steps):
        passive = 1 - shares.sum()
        for site in range(len(stop)):
            gain = passive * ((1 - lam) * discovery[site] + lam * shares[site])
            shares[site] += 0.1 * (gain - stop[site] * shares[site])
    return shares


def euler_lead(swarm: Swarm) -> float:
    """Δ by the paper's method: Euler steps of 0.1 up to time 10⁵. Qualities must rise."""
    shares = _euler(swarm.lam, *_chances(swarm), 10**6)
    return float(shares[-1] - shares[-2])


def convolved_wins(swarm: Swarm, passive_share: float) -> np.ndarray:
    """Exact chances to lead, with the rivals' weights convolved afresh for each count.

    `passive_share` only scales the weights so that they do not overflow.
    """
    n, counts = swarm.n, np.arange(swarm.n + 1)
    base = counts * np.log(n * passive_share) - gammaln(counts + 1)
    logs = [base] + [
        base
        + np.append(0, np.cumsum(np.log(((1 - swarm.lam) * pi + swarm.lam * counts[:-1] / n) / r)))
        for pi, r in zip(*_chances(swarm), strict=True)
    ]
    passive, *sites = [np.exp(log - log.max()) for log in logs]
    for weights in (passive, *sites):
        weights[weights < 1e-60] = 0  # Subnormal numbers would slow the convolutions down.

    def weight(rivals: list[np.ndarray], total: int) -> float:
        ways = passive[: total + 1]
        for rival in rivals:
            ways = np.convolve(ways, rival[: total + 1])[: total + 1]
        return ways[total]

    wins = np.zeros(swarm.k)
    for site, own in enumerate(sites):
        for count in (np.flatnonzero(own[1:]) + 1).tolist():
            rivals = [other[:count] for other in sites if other is not own]
            wins[site] += own[count] * weight(rivals, n - count)
    return wins / weight(sites, n)
